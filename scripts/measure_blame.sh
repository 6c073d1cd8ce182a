#!/usr/bin/env bash
# Gates sixteen planted faults, with debug information and without, and counts how often the guilty
# function and line come first. One small file is compiled twice.
# Usage: measure_blame.sh [BUILD_DIR]
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
ndevm=$(readlink -f "${1:-$root/build}")/ndevm
if (($# > 1)) || [[ ! -x $ndevm ]] || ! command -v jq >/dev/null; then
  echo "usage: $0 [BUILD_DIR], after ./run_all.sh build; it needs jq" >&2
  exit 2
fi
faults=$root/cli/tests/planted/faults.cpp
wanted=13

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
marks=$(sed -n 's|.*// guilty: ||p' "$faults" | uniq)

# The other side's lines are cut out, so that the two sources differ in their line numbers too.
for side in base new; do
  mkdir "$side"
  awk -v planted="$([[ $side == new ]] && echo 1 || echo 0)" '
    /^#ifdef PLANTED/ { cut = !planted; next }
    /^#ifndef PLANTED/ { cut = planted; next }
    /^#else/ { cut = !cut; next }
    /^#endif/ { cut = 0; next }
    !cut' "$faults" >"$side/faults.cpp"
  g++ -std=c++20 -O2 -g "$side/faults.cpp" -o "$side/debug"
  strip --strip-debug "$side/debug" -o "$side/plain"
  jq -Rn '[inputs | split(" ")[0]] as $jobs | {
    name: "faults", measures: ["instructions"], check: false,
    workloads: [{name: "debug"}, {name: "plain"}],
    algorithms: [("debug", "plain") as $build | $jobs[] |
      {label: "\($build)-\(.)", run: ["./\($build)", .], workloads: [$build]}]}' \
    <<<"$marks" >"$side/spec.json"
  "$ndevm" run "$side/spec.json" --out "$side/run" --no-report >log 2>&1 || { cat log >&2 && exit 2; }
done
"$ndevm" compare base/run new/run --json >verdict.json || (($? == 1))

first() { # CASE FIELD
  jq -r --arg case "$1" ".cases[] | select(.case == \$case) | .functions[0].$2 // \"\"" verdict.json
}
is_named() { [[ ${1%% in *} == "$2" || $1 == *"::$2" ]]; } # FOUND GUILTY

jobs=0 functions=0 lines=0 plain_functions=0
printf '| Job | Planted in | Named first | Line | Without -g |\n|---|---|---|---|---|\n'
while read -r job guilty; do
  named=$(first "debug/debug-$job" name)
  place=$(first "debug/debug-$job" source)
  plain=$(first "plain/plain-$job" name)
  line=wrong
  if [[ $place == new/faults.cpp:* && $(sed -n "${place##*:}p" new/faults.cpp) == *"guilty: $job "* ]]; then
    line=right lines=$((lines + 1))
  fi
  if is_named "$named" "$guilty"; then functions=$((functions + 1)); fi
  if is_named "$plain" "$guilty"; then plain_functions=$((plain_functions + 1)); fi
  jobs=$((jobs + 1))
  echo "| $job | $guilty | ${named:-nothing} | $line | ${plain:-nothing} |"
done <<<"$marks"
echo "Of $jobs, with -g: the function came first in $functions and the line in $lines; wanted: $wanted."
echo "Without -g: the function came first in $plain_functions."
((functions >= wanted && lines >= wanted))
