#!/usr/bin/env bash
# Measures both error rates of the gate's verdict on growth, by instructions: how often a linear
# cost is called growth, and how often a quadratic one is not. Each trial plants the cost in
# boundary, components and union on the four workloads of the regression spec that they run on.
# Usage: measure_growth.sh [BUILD_DIR [SEED...]]      the seeds are 1 2 3 unless given
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
program=${1:-$root/build}/ndevm-planted
if [[ ! -x $program ]]; then
  echo "usage: $0 [BUILD_DIR [SEED...]], after ./run_all.sh build" >&2
  exit 2
fi
seeds=("${@:2}")
((${#seeds[@]} > 0)) || seeds=(1 2 3)

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
sed -E '/"label": "(boundary|components|union)"/s/"fast"/"planted"/' \
  "$root/experiments/specs/regression.json" >"$scratch/spec.json"

measure() {
  NDEVM_PLANT=$1 "$program" run "$scratch/spec.json" --variant planted --measures instructions \
    --seed "$2" --samples 1 --out "$scratch/$1-$2" --no-report >"$scratch/log" 2>&1 ||
    { cat "$scratch/log" >&2 && exit 2; }
}

missed=0
# A row is met if at most a tenth of its cases get the wrong verdict. To pass a cost that is under
# the threshold is not wrong; such cases have their own column.
trial() {
  local title=$1 plant=$2 is_growth=$3 cases=0 called=0 small=0 seed status wrong
  for seed in "${seeds[@]}"; do
    measure "$plant" "$seed"
    status=0
    "$program" compare "$scratch/none-$seed" "$scratch/$plant-$seed" --json >"$scratch/verdicts" ||
      status=$?
    if ((status > 1)); then exit 2; fi
    grep -o '"instructions":{[^}]*},"instructions_growth":{"verdict":"[a-z]*"' \
      "$scratch/verdicts" >"$scratch/growth"
    cases=$((cases + $(wc -l <"$scratch/growth")))
    called=$((called + $(grep -c 'regression"$' "$scratch/growth" || true)))
    small=$((small + $(grep -c 'unchanged.*unchanged' "$scratch/growth" || true)))
  done
  wrong=$((is_growth ? cases - called - small : called))
  ((10 * wrong <= cases)) || missed=1
  printf '| %s | %s of %s | %s | %s |\n' "$title" "$called" "$cases" "$small" "$wrong"
}

for seed in "${seeds[@]}"; do measure none "$seed"; done
printf '| Added cost | Called growth | Passed, as under 1%% | Wrong |\n|---|---|---|---|\n'
trial "10 instructions a vertex" linear:10 0
trial "100 instructions a vertex" linear:100 0
trial "20% of the call's own" work:0.2 0
trial "x²/500 instructions, for x vertices" square:500 1
trial "A share of the call's own that is 1.5% at 700 vertices, and grows with x" quadratic:700 1
exit "$missed"
