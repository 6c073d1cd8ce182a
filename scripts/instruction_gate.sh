#!/usr/bin/env bash
# Counts instructions and peak bytes on the regression spec and compares them with the committed
# baseline, or with the parent commit where the baseline is not comparable.
# Usage: instruction_gate.sh [--refresh] [BUILD_DIR]
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
baseline=$root/.ci/baseline
measures=instructions,memory
out=$root/results/instruction-gate

refresh=false
if [[ ${1:-} == --refresh ]]; then
  refresh=true
  shift
fi
ndevm=${1:-$root/build}/ndevm
if (($# > 1)) || [[ ! -x $ndevm ]]; then
  echo "usage: $0 [--refresh] [BUILD_DIR], after ./run_all.sh build (found no $ndevm)" >&2
  exit 2
fi

# A failed sample stops a refresh, but is for the comparison to name.
status=0
"$ndevm" run "$root/experiments/specs/regression.json" --measures "$measures" --jobs "$(nproc)" \
  --out "$out" --fresh --no-report >&2 || status=$?
if ((status > 1)) || { $refresh && ((status != 0)); }; then exit "$status"; fi

if $refresh; then
  mkdir -p "$baseline"
  # Call trees are large, and name the files of this checkout.
  sed 's/,"calls":{"names":.*]]}//' "$out/samples.jsonl" | LC_ALL=C sort | gzip -9n >"$out/baseline.gz"
  mv "$out/baseline.gz" "$baseline/samples.jsonl.gz"
  cp "$out/manifest.json" "$baseline/manifest.json"
  echo "Refreshed $baseline; commit it."
  exit 0
fi

status=2
if [[ -f $baseline/manifest.json ]]; then
  status=0
  "$ndevm" compare "$baseline" "$out" --require-instructions --require-memory \
    --accept "$root/.ci/accept.json" --markdown "$out/compare.md" || status=$?
fi
if ((status != 2)); then exit "$status"; fi

# The parent of uncommitted work is the last commit.
parent=HEAD^
git -C "$root" diff --quiet HEAD 2>/dev/null || parent=HEAD
echo "The committed baseline does not apply here; comparing with $parent instead." >&2
NDEVM_MEASURES=$measures exec "$root/scripts/regress.sh" "$parent"
