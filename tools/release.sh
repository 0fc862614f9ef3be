#!/usr/bin/env bash
# Builds the release archives and their checksums: see docs/install.md.
set -euo pipefail

if [[ ! ${1-} =~ ^[0-9A-Za-z][0-9A-Za-z.+-]*$ ]]; then
  echo "usage: [DIST=FOLDER] tools/release.sh VERSION [OS/ARCH...], with a version such as 1.0.0" >&2
  exit 2
fi
version=$1
shift
if (($# == 0)); then
  set -- linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
fi

root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "${DIST:=$root/dist}"
dist=$(cd "$DIST" && pwd)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

archives=()
for target; do
  os=${target%/*} arch=${target#*/}
  name=gathercheck-$version-$os-$arch
  mkdir "$stage/$name"
  CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -C "$root" -trimpath -buildvcs=false \
    -ldflags "-s -w -X gathercheck/cmd/check/commands.version=$version" -o "$stage/$name/" ./cmd/check
  git -C "$root" ls-files -z README.md 'LICENSE*' docs examples | tar -C "$root" --null -T - -cf - | tar -C "$stage/$name" -xf -
  if [[ $os == windows ]]; then
    archive=$name.zip
    (cd "$stage" && zip -qrX "$archive" "$name")
  else
    archive=$name.tar.gz
    tar -C "$stage" --owner=0 --group=0 --numeric-owner -czf "$stage/$archive" "$name"
  fi
  mv "$stage/$archive" "$dist/"
  archives+=("$archive")
  echo "$dist/$archive"
done

sum=(sha256sum)
command -v sha256sum >/dev/null || sum=(shasum -a 256)
(cd "$dist" && "${sum[@]}" "${archives[@]}" >"gathercheck-$version-checksums.txt")
echo "$dist/gathercheck-$version-checksums.txt"
