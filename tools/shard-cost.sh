#!/usr/bin/env bash
# Runs a sample of a check's shards, one by one on one core, and prints their CPU times,
# their balance, and a projection for all of them: see docs/cluster.md.
set -euo pipefail
export LC_ALL=C GOMAXPROCS=1

if (($# < 3)) || [[ ! $1$2 =~ ^[0-9]+$ ]] || (($2 < 1 || $2 > $1)); then
  echo "usage: [CHECK=PROGRAM] tools/shard-cost.sh SHARDS SAMPLES ALGORITHM [FLAGS OF VERIFY...]" >&2
  exit 2
fi
shards=$1 samples=$2
shift 2
dir=$(mktemp -d)
trap 'rm -rf "$dir"' EXIT

# seconds I ARGS... prints the CPU time of shard I, if that finishes with no violation.
seconds() {
  local index=$1 TIMEFORMAT='%U %S'
  shift
  { time "${CHECK:-check}" verify "$@" --shard "$index/$shards" --out "$dir/$index.shard" >"$dir/log" 2>&1; } 2>"$dir/time" || true
  if ! grep -q '^incomplete: shard .* is finished' "$dir/log"; then
    cat "$dir/log" >&2
    return 1
  fi
  awk '{ print $1 + $2 }' "$dir/time"
}

for ((i = 0; i < samples; i++)); do
  index=$(((2 * i + 1) * shards / (2 * samples)))
  cost=$(seconds "$index" "$@")
  echo "shard $index/$shards: $cost s"
  echo "$cost" >>"$dir/costs"
done

# A finished shard, run again, only divides the work: that is what each shard pays anew.
overhead=$(seconds "$index" "$@")

awk -v shards="$shards" -v overhead="$overhead" '
  { sum += $1; if ($1 > slowest) slowest = $1; if (NR == 1 || $1 < fastest) fastest = $1 }
  END {
    mean = sum / NR
    printf "%d of %d shards: fastest %.2f s, mean %.2f s, slowest %.2f s (%.2f times the mean)\n",
      NR, shards, fastest, mean, slowest, slowest / mean
    printf "projection: %.3g core-hours of search, and %.2f s more for each shard\n", (mean - overhead) * shards / 3600, overhead
  }' "$dir/costs"
