#!/usr/bin/env bash
# Measures the gate itself, at its default thresholds: how often it raises a false alarm, and how
# often it catches a planted fault. It does so on every case of the regression spec, and on a plain
# Google Benchmark executable.
# Usage: measure_gate.sh [--quick] [--no-load] [--only spec|benchmarks] [BUILD_DIR]
# --quick runs a tenth of the trials. --no-load starts no busy loop, for a machine that is busy already.
set -euo pipefail

usage() {
  echo "usage: $0 [--quick] [--no-load] [--only spec|benchmarks] [BUILD_DIR], after ./run_all.sh build" >&2
  exit 2
}

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
divisor=1
only=
loaded=1
while [[ ${1:-} == --* ]]; do
  case $1 in
    --quick) divisor=10 ;;
    --no-load) loaded=0 ;;
    --only)
      only=${2:-}
      [[ $only =~ ^(spec|benchmarks)$ ]] || usage
      shift
      ;;
    *) usage ;;
  esac
  shift
done
build=$(readlink -m "${1:-$root/build}")
if (($# > 1)) || [[ ! -x $build/ndevm ]]; then usage; fi
if [[ $only != benchmarks && ! -x $build/ndevm-planted-edited ]]; then usage; fi

scratch=$(mktemp -d)
load=
trap 'rm -rf "$scratch"; [[ -z $load ]] || kill "$load"' EXIT
heading=Trial
if ((loaded)); then
  while :; do :; done &
  load=$!
  heading+=", with one core loaded"
fi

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

measure_on_spec() {
  # The quadratic term is 1.5% at this many vertices; every case's smallest shape has fewer.
  local smallest=700

  false_alarms "Harmless edit, by instructions and memory" instructions,memory 20 0
  false_alarms "Harmless edit, by paired time" time 100 5
  catches "2% more work, by instructions" instructions work:0.02 'instructions \+' 10 0
  catches "10% more work, by paired time" time work:0.10 '  time \+' 20 2
  catches "A quadratic term, as growth" instructions "quadratic:$smallest" \
    'growth exponent by instructions \+' 3 0
  catches "A wrong answer" memory wrong 'the result of shape|now fails' 3 0
  catches "Twice the peak memory" memory memory 'memory \+' 3 0

  local covered=1 line
  "$build/analysis/analysis_tests" --gtest_filter='Coverage.*' >"$scratch/coverage" || covered=0
  while read -r line; do
    print_row "95% interval for a known b" "$line" "920 to 980" "$covered"
  done < <(grep '^covered' "$scratch/coverage")
}

lab=$scratch/lab
benchmarks=(BM_Hash BM_Sort BM_Tally)
in_lab() { git -C "$lab" -c user.name=A -c user.email=a@example.org "$@"; }

# A harmless edit: code that is never called, and data, which move all that is linked after them.
edit_harmlessly() {
  printf 'void unused() { asm(".skip %d"); }\nchar unread[%d] = {1};\n' \
    $((RANDOM % 4096 + 1)) $((RANDOM % 4096 + 1)) >"$lab/edit.cpp"
}

# Runs `ndevm regress` with its defaults, between two layouts that the seed draws. The same times
# are then judged without the counts, as where Valgrind is absent. Adds the trial to `flagged` and
# `flagged_by_time` if the gate fails on the slowed benchmark or, where none is slowed, on any.
benchmark_trial() {
  local seed=$1 slowed=$2 runs=$scratch/runs
  local pattern="^ +${slowed}[^ ]+ +regression "
  RANDOM=$seed
  edit_harmlessly
  : >"$lab/slowed"
  in_lab add edit.cpp slowed
  in_lab commit -q --allow-empty -m "Trial $seed"
  edit_harmlessly
  echo "$slowed" >"$lab/slowed"
  "$build/ndevm" regress HEAD -C "$lab" --program bench --out "$runs" \
    --build "${CXX:-c++} -O2 edit.cpp ${scratch@Q}/benchmarks.o -lbenchmark -pthread -o bench" \
    >"$scratch/verdicts" 2>"$scratch/log" || (($? == 1)) || { cat "$scratch/log" >&2 && exit 2; }
  "$build/ndevm" compare "$runs/base" "$runs/new" --instructions-threshold 1000% --layout-threshold 0% \
    >"$scratch/by-time" || (($? == 1)) || exit 2
  if grep -qE "$pattern" "$scratch/verdicts"; then flagged=$((flagged + 1)); fi
  if grep -qE "$pattern" "$scratch/by-time"; then flagged_by_time=$((flagged_by_time + 1)); fi
  if [[ -z $slowed ]]; then grep -E "$pattern" "$scratch/verdicts" >&2 || true; fi
}

measure_on_benchmarks() {
  local trials=$((100 / divisor)) allowed=$((5 / divisor)) flagged=0 flagged_by_time=0 needed seed
  git init -q "$lab"
  "${CXX:-c++}" -std=c++20 -O2 -c "$root/cli/tests/planted/benchmarks.cpp" -o "$scratch/benchmarks.o"
  for ((seed = 1; seed <= trials; seed++)); do benchmark_trial "$seed" ""; done
  print_row "Google Benchmark: harmless edit" "$flagged alarms in $trials" "at most $allowed" \
    $((flagged <= allowed))
  print_row "The same, by time alone" "$flagged_by_time alarms in $trials" "at most $allowed" \
    $((flagged_by_time <= allowed))

  trials=$((20 / divisor)) needed=$((trials - 2 / divisor)) flagged=0 flagged_by_time=0
  for ((seed = 1; seed <= trials; seed++)); do
    benchmark_trial "$seed" "${benchmarks[seed % ${#benchmarks[@]}]}"
  done
  print_row "Google Benchmark: 10% more work" "caught $flagged in $trials" "at least $needed" \
    $((flagged >= needed))
  print_row "The same, by time alone" "caught $flagged_by_time in $trials" "at least $needed" \
    $((flagged_by_time >= needed))
}

printf '| %s | Result | Wanted |\n|---|---|---|\n' "$heading"
if [[ $only != benchmarks ]]; then measure_on_spec; fi
if [[ $only != spec ]]; then measure_on_benchmarks; fi
echo "Took $SECONDS s." >&2
exit "$missed"
