#!/usr/bin/env bash
# Plants a regression in each of twenty functions in turn, and counts how often the gate fails and
# names the guilty function first. Only one small file is compiled each time.
# Usage: measure_blame.sh [BUILD_DIR]
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
program=${1:-$root/build}/ndevm-planted
if (($# > 1)) || [[ ! -x $program ]]; then
  echo "usage: $0 [BUILD_DIR], after ./run_all.sh build" >&2
  exit 2
fi
stages=$root/cli/tests/planted/stages.cpp
wanted=18

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cat >"$scratch/spec.json" <<'SPEC'
{"measures": ["instructions"],
 "workloads": [{"name": "w", "generator": "diagonal", "dimension": 2,
                "sweep": {"count": [50, 400], "steps": 3}}],
 "algorithms": [{"operation": "measure", "variant": "stages"}]}
SPEC

measure() {
  "${CXX:-c++}" -std=c++20 -O2 -shared -fPIC "-DGUILTY=\"$1\"" "$stages" -o "$scratch/stages.so"
  NDEVM_STAGES=$scratch/stages.so "$program" run "$scratch/spec.json" --out "$scratch/$1" \
    --no-report >"$scratch/log" 2>&1 || { cat "$scratch/log" >&2 && exit 2; }
}

measure nobody
mapfile -t functions < <(sed -nE 's/^(Number|Value) ([a-z]+)\(.*/\2/p' "$stages")
right=0
printf '| Planted in | Named first |\n|---|---|\n'
for guilty in "${functions[@]}"; do
  measure "$guilty"
  status=0
  "$program" compare "$scratch/nobody" "$scratch/$guilty" --json >"$scratch/verdict" || status=$?
  # A plant that changes the result is a fault of this trial.
  if ((status > 1)) || grep 'the result of shape' "$scratch/verdict" >&2; then exit 2; fi
  first=$(sed -nE 's/.*"functions":\[\{"name":"([^"]*)".*/\1/p' "$scratch/verdict")
  if [[ $first == "stages::$guilty" ]]; then right=$((right + 1)); fi
  printf '| %s | %s |\n' "$guilty" "${first:-nothing}"
done
echo "The guilty function came first in $right of ${#functions[@]}; wanted: at least $wanted."
((right >= wanted))
