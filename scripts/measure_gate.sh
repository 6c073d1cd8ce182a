#!/usr/bin/env bash
# Measures the gate itself, at its default thresholds and on every case of the regression spec:
# how often it raises a false alarm, and how often it catches a planted fault.
# Usage: measure_gate.sh [--quick] [BUILD_DIR]      --quick runs a tenth of the trials
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
divisor=1
if [[ ${1:-} == --quick ]]; then
  divisor=10
  shift
fi
build=${1:-$root/build}
if (($# > 1)) || [[ ! -x $build/ndevm-planted-edited ]]; then
  echo "usage: $0 [--quick] [BUILD_DIR], after ./run_all.sh build" >&2
  exit 2
fi

scratch=$(mktemp -d)
load=
trap 'rm -rf "$scratch"; [[ -z $load ]] || kill "$load"' EXIT
while :; do :; done &
load=$!

labels=(boundary components union)
missed=0

# One trial: the seed draws the shapes, and chooses the label that carries the plant. The two sides
# are different programs, which differ by a harmless edit. Sets `label` and `status`.
trial() {
  local measures=$1 plant=$2 seed=$3 shapes=()
  label=${labels[seed % ${#labels[@]}]}
  sed "/\"label\": \"$label\"/s/\"fast\"/\"planted\"/" "$root/experiments/specs/regression.json" \
    >"$scratch/spec.json"
  # Valgrind is slow, and counts need no averaging: one shape of each size does.
  if [[ $measures != time ]]; then shapes=(--samples 1); fi
  "$build/ndevm-planted" pair "$scratch/spec.json" --base "$build/ndevm-planted" \
    --new "$build/ndevm-planted-edited" --new-env "NDEVM_PLANT=$plant" --measures "$measures" \
    --seed "$seed" "${shapes[@]}" --out "$scratch/runs" --fresh >"$scratch/log" 2>&1 ||
    { cat "$scratch/log" >&2 && exit 2; }
  status=0
  "$build/ndevm" compare "$scratch/runs/base" "$scratch/runs/new" >"$scratch/verdicts" || status=$?
  if ((status > 1)); then exit 2; fi
}

print_row() {
  local title=$1 count=$2 wanted=$3 met=$4
  ((met)) || missed=1
  printf '| %s | %s | %s%s |\n' "$title" "$count" "$wanted" "$( ((met)) || echo ': MISSED')"
}

false_alarms() {
  local title=$1 measures=$2 trials=$(($3 / divisor)) allowed=$(($4 / divisor)) alarms=0 seed
  for ((seed = 1; seed <= trials; seed++)); do
    trial "$measures" none "$seed"
    if ((status == 1)); then
      alarms=$((alarms + 1))
      grep -E '^ +[^ ]+ +regression ' "$scratch/verdicts" >&2
    fi
  done
  print_row "$title" "$alarms alarms in $trials" "at most $allowed" $((alarms <= allowed))
}

# A catch fails the gate on a planted case, for the reason given as a pattern.
catches() {
  local title=$1 measures=$2 plant=$3 reason=$4 trials=$((($5 + divisor - 1) / divisor))
  local needed=$((trials - $6 / divisor)) caught=0 flagged=0 planted=0 hits seed
  for ((seed = 1; seed <= trials; seed++)); do
    trial "$measures" "$plant" "$seed"
    hits=$(grep -cE "/$label +regression .*($reason)" "$scratch/verdicts" || true)
    flagged=$((flagged + hits))
    planted=$((planted + $(grep -cE "/$label " "$scratch/verdicts")))
    if ((status == 1 && hits > 0)); then caught=$((caught + 1)); fi
  done
  print_row "$title" "caught $caught in $trials ($flagged of $planted planted cases)" \
    "at least $needed" $((caught >= needed))
}

# The quadratic term is 1.5% at this many vertices; every case's smallest shape has fewer.
smallest=700

printf '| Trial, with one core loaded | Result | Wanted |\n|---|---|---|\n'
false_alarms "Harmless edit, by instructions and memory" instructions,memory 20 0
false_alarms "Harmless edit, by paired time" time 100 5
catches "2% more work, by instructions" instructions work:0.02 'instructions \+' 10 0
catches "10% more work, by paired time" time work:0.10 '  time \+' 20 2
catches "A quadratic term, as growth" instructions "quadratic:$smallest" \
  'growth exponent by instructions \+' 3 0
catches "A wrong answer" memory wrong 'the result of shape|now fails' 3 0
catches "Twice the peak memory" memory memory 'memory \+' 3 0

covered=1
"$build/analysis/analysis_tests" --gtest_filter='Coverage.*' >"$scratch/coverage" || covered=0
while read -r line; do
  print_row "95% interval for a known b" "$line" "920 to 980" "$covered"
done < <(grep '^covered' "$scratch/coverage")
echo "Took $SECONDS s." >&2
exit "$missed"
