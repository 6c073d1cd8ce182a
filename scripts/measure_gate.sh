#!/usr/bin/env bash
# Measures the gate itself, at its default thresholds: how often it raises a false alarm, and how
# often it catches a planted fault. It does so on every case of the regression spec, and on the
# Google Benchmark executable in gate_trials/. It exits with 0 only if every row is as wanted.
# Usage: measure_gate.sh [--quick] [--no-load] [--only spec|slowdowns|harmless] [BUILD_DIR]
# --quick runs a tenth of the trials. --no-load starts no busy loop, for a machine that is busy already.
set -euo pipefail

usage() {
  echo "usage: $0 [--quick] [--no-load] [--only spec|slowdowns|harmless] [BUILD_DIR], after ./run_all.sh build" >&2
  exit 2
}

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
divisor=1
only="spec slowdowns harmless"
loaded=1
while [[ ${1:-} == --* ]]; do
  case $1 in
    --quick) divisor=10 ;;
    --no-load) loaded=0 ;;
    --only)
      only=${2:-}
      [[ $only =~ ^(spec|slowdowns|harmless)$ ]] || usage
      shift
      ;;
    *) usage ;;
  esac
  shift
done
build=$(readlink -m "${1:-$root/build}")
if (($# > 1)) || [[ ! -x $build/ndevm ]]; then usage; fi
if [[ $only == *spec* && ! -x $build/ndevm-planted-edited ]]; then usage; fi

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
cxx=${CXX:-c++}
in_lab() { git -C "$lab" -c user.name=A -c user.email=a@example.org "$@"; }

# Code that is never called, data and a block of the heap, which move all that comes after them.
edit_harmlessly() {
  printf 'void unused() { asm(".skip %d"); }\nchar unread[%d] = {1};\nchar* block = new char[%d];\n' \
    $((RANDOM % 4096 + 1)) $((RANDOM % 4096 + 1)) $((RANDOM % 4096 + 1)) >"$lab/edit.cpp"
}

# Runs `ndevm regress` on the benchmarks that match, between two layouts that the seed draws. Without
# counts, trials take turns to leave them out and to use --run with --results. Sets `status`.
benchmark_trial() {
  local counts=$1 seed=$2 filter=$3 slowed=$4 how=(--program bench --filter "$3")
  RANDOM=$seed
  edit_harmlessly
  echo 0 >"$lab/slowed"
  in_lab add edit.cpp slowed
  in_lab commit -q --allow-empty -m "Trial $seed"
  edit_harmlessly
  echo "$slowed" >"$lab/slowed"
  if [[ $counts == without ]] && ((seed / 2 % 2)); then
    how=(--results - --run "./bench --benchmark_filter='$filter' --benchmark_min_time=0.01 --benchmark_format=json")
  elif [[ $counts == without ]]; then
    how+=(--measures "time,resident_memory")
  fi
  status=0
  "$build/ndevm" regress HEAD -C "$lab" "${how[@]}" --out "$scratch/verdict" \
    --build "$cxx edit.cpp ${scratch@Q}/work\$(cat slowed).o ${scratch@Q}/main.o -lbenchmark -o bench" \
    >"$scratch/verdicts" 2>"$scratch/log" || status=$?
  if [[ ! -s $scratch/verdicts ]]; then cat "$scratch/log" >&2 && exit 2; fi
  echo "Seed $seed, $counts counts, exit $status:$(grep '/real_time  ' "$scratch/verdicts" | tr -s ' \n' ' ')" >&2
}

# The percentage by which the time rose in the last trial.
slowdown() { "$build/ndevm" compare "$scratch"/verdict/{base,new} --json 2>/dev/null | tr -d ' \n"' |
  sed -E 's/.*time:\{verdict:[a-z]*,ratio:([^,]*),.*/\1/' | awk '{ printf "%.1f\n", 100 * ($1 - 1) }' || true; }

# The least nanoseconds of an iteration, for a program, a benchmark and its passes of ballast.
nanoseconds() {
  BALLAST=$3 "$scratch/$1" --benchmark_filter="$2" --benchmark_min_time=0.02 --benchmark_repetitions=9 \
    --benchmark_format=csv 2>/dev/null | grep "^\"$2\"," | cut -d, -f3 | sort -g | sed -n 1p
}

# The passes of ballast with which the slowed benchmark takes 15% longer on this machine.
ballast_for() {
  awk -v plain="$(nanoseconds plain "$1" 0)" -v slowed="$(nanoseconds slowed "$1" 0)" \
    -v laden="$(nanoseconds plain "$1" 100)" 'BEGIN {
      passes = ((slowed - plain) / 0.15 - plain) / ((laden - plain) / 100)
      printf "%.0f\n", (passes > 0 ? passes : 0) }'
}

# A case that could not be judged stops the user too, so any status but 0 is an alarm.
harmless_edits() {
  local counts=$1 trials=$((100 / divisor)) allowed=$((5 / divisor)) alarms=0 names seed
  mapfile -t names < <("$scratch/plain" --benchmark_list_tests)
  for ((seed = 1; seed <= trials; seed++)); do
    benchmark_trial "$counts" "$((200 + seed))" "${names[seed % ${#names[@]}]}" 0
    alarms=$((alarms + (status != 0)))
  done
  print_row "Harmless edit, $counts counts" "$alarms alarms in $trials" "at most $allowed" $((alarms <= allowed))
}

causes_named() {
  "$build/ndevm" compare "$scratch"/verdict/{base,new} --json | tr -d ' \n"' | sed -nE 's/.*causes:\[([^]]*)\].*/\1/p'
}

# Two benchmarks take turns. With counts, a catch must name the cause and no other.
slowdowns() {
  local title=$1 cause=$2 names=("$3" "$4") trials=$((20 / divisor)) ballast counts caught seed sizes
  local needed=$((trials - 2 / divisor))
  ballast=("$(ballast_for "$3")" "$(ballast_for "$4")")
  for counts in with without; do
    caught=0 sizes=()
    for ((seed = 1; seed <= trials; seed++)); do
      BALLAST=${ballast[seed % 2]} benchmark_trial "$counts" "$((400 + seed))" "${names[seed % 2]}" 1
      sizes+=("$(slowdown)")
      if ((status == 1)) && [[ $counts == without || $(causes_named) == "$cause" ]]; then
        caught=$((caught + 1))
      fi
    done
    mapfile -t sizes < <(printf '%s\n' "${sizes[@]}" | sort -g)
    print_row "Slower by $title, $counts counts" "caught $caught in $trials (median ${sizes[trials / 2]}% slower)" \
      "at least $needed" $((caught >= needed))
    needed=0
  done
}

build_benchmarks() {
  local sources=$root/scripts/gate_trials
  git init -q "$lab"
  "$cxx" -std=c++20 -O2 -c "$sources/main.cpp" -o "$scratch/main.o"
  "$cxx" -std=c++20 -O2 -c "$sources/work.cpp" -DSLOWED=0 -o "$scratch/work0.o"
  "$cxx" -std=c++20 -O2 -c "$sources/work.cpp" -DSLOWED=1 -o "$scratch/work1.o"
  "$cxx" "$scratch"/{work0,main}.o -lbenchmark -o "$scratch/plain"
  "$cxx" "$scratch"/{work1,main}.o -lbenchmark -o "$scratch/slowed"
}

printf '| %s | Result | Wanted |\n|---|---|---|\n' "$heading"
if [[ $only == *spec* ]]; then measure_on_spec; fi
if [[ $only != spec ]]; then build_benchmarks; fi
if [[ $only == *slowdowns* ]]; then
  slowdowns "a padded struct" cache_misses particles links
  slowdowns "an unpredictable branch" branch_mispredictions select interpret
  slowdowns "a slower instruction" machine_code smooth checksum
  slowdowns "a longer wait" waiting poll backoff
fi
if [[ $only == *harmless* ]]; then
  harmless_edits with
  harmless_edits without
fi
echo "Took $SECONDS s." >&2
exit "$missed"
