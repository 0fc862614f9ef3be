#!/usr/bin/env bash
# Builds the release, installs check from its archive and from a clone, and uses each
# from an empty folder. It needs git and zip.
set -euo pipefail

root=$PWD
dir=$(mktemp -d)
trap 'rm -rf "$dir"' EXIT
version=0.0.0-ci

# use BIN runs the main job, and a script that loads the bundled library, with only BIN on the PATH.
use() (
  cd "$(mktemp -d "$dir/empty.XXXXXX")"
  cat >walk.star <<'EOF'
load("@gathercheck/uxs.star", "explore")

problem = "exploration"

def run(r):
    explore(r)
EOF
  PATH=$1
  check verify faster-gathering
  check verify walk.star -k 1
)

DIST=$dir/dist tools/release.sh "$version"
cd "$dir/dist"
sha256sum --check --strict "gathercheck-$version-checksums.txt"
name=gathercheck-$version-$(go env GOOS)-$(go env GOARCH)
tar -xzf "$name.tar.gz"
[[ $("$name/check" --version) == "check version $version" ]]
go version -m "$name/check" | grep -x $'\tbuild\tCGO_ENABLED=0'
use "$dir/dist/$name"

git clone --quiet "file://$root" "$dir/clone"
GOBIN=$dir/bin CGO_ENABLED=0 go install -C "$dir/clone" -trimpath ./cmd/check
use "$dir/bin"
