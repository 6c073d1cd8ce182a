#!/usr/bin/env bash
set -euo pipefail

usage() {
  cat <<'TEXT'
Usage: ./run_all.sh [--full] [FLAG...]   reproduce the paper into results/latest/
       ./run_all.sh build                set up and build only
       ./run_all.sh packages             install missing packages only
       ./run_all.sh test                 set up, build, run the tests
       ./run_all.sh python               build the Python package into build/python/
       ./run_all.sh reference            build the reference for C++ and Python into build/reference/
       ./run_all.sh peers [FLAG...]      time the engine beside its peers, into results/peers/
       ./run_all.sh regress [REF] [FLAG...]   check the working tree against another commit

Missing packages are installed first. --full runs every variant on all 10,000 shapes a dimension.
Flags go to `ndevm run`, or for regress to `ndevm regress`. An unfinished run is resumed; a finished
one is kept under its date. The papers' worked examples are drawn into results/latest/examples/.
PYTHON names the interpreter to build the package for.

Example: ./run_all.sh peers --data ~/volumes
TEXT
}

root=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
# shellcheck source=scripts/setup.sh
source "$root/scripts/setup.sh"

# Runs a bundled spec into results/NAME. An unfinished run leaves a marker that says what it was,
# and is resumed when the program, the spec and the flags are the same again.
run_spec() {
  local out=$root/results/$1 spec=$root/experiments/specs/$2.json wanted marker status=0
  shift 2
  mkdir -p "$root/results"
  exec 9>"$root/results/.lock"
  flock -n 9 || fail "another run_all.sh is measuring in $root/results"
  wanted="$(cat "$root/build/ndevm" "$spec" | cksum) $*"

  if [[ -e $out && $(cat "$out/.unfinished" 2>/dev/null) != "$wanted" ]]; then
    set_aside "$out"
  fi
  for marker in "$out"-*/.unfinished; do
    if [[ ! -e $out && -f $marker && $(<"$marker") == "$wanted" ]]; then
      mv "$(dirname "$marker")" "$out"
    fi
  done
  mkdir -p "$out"
  echo "$wanted" >"$out/.unfinished"
  "$root/build/ndevm" run "$spec" --out "$out" "$@" || status=$?
  if ((status > 1)); then return "$status"; fi
  rm "$out/.unfinished"
  if [[ $spec == */paper.json ]]; then
    "$root/scripts/worked_examples.sh" "$root/build/ndevm" "$out/examples" || status=$?
  fi
  return "$status"
}

set_aside() {
  local kept
  if [[ ! -e $1/manifest.json ]]; then
    rm -f "$1/.unfinished" "$1/.lock"
    if rmdir "$1" 2>/dev/null; then return; fi
  fi
  kept=$1-$(date -r "$1" +%Y%m%d-%H%M%S)
  while [[ -e $kept ]]; do kept+=+; done
  mv "$1" "$kept"
  say "the previous run is kept in $kept"
}

case ${1:-} in
  -h | --help | help)
    usage
    ;;
  packages | build | test)
    (($# == 1)) || fail "$1 takes no arguments"
    install_packages "${required_packages[@]}"
    # Once the Python package has been built here, its tests run with the others.
    if [[ $1 == test ]] && grep -qs '^NDEVM_PYTHON:BOOL=ON' "$root/build/CMakeCache.txt"; then
      set_up_python numpy scipy pytest
    fi
    if [[ $1 != packages ]]; then build_project all "${python_settings[@]}"; fi
    if [[ $1 == test ]]; then ctest --test-dir "$root/build" --output-on-failure || exit 1; fi
    ;;
  python | reference)
    (($# == 1)) || fail "$1 takes no arguments"
    install_packages "${required_packages[@]}"
    set_up_python numpy
    build_project ndevm_python "${python_settings[@]}"
    if [[ $1 == reference ]]; then
      install_packages doxygen:doxygen
      "$root/scripts/build_reference.sh" "$root/build" "$python" "$root/build/reference"
      say "open $root/build/reference/index.html for C++, and ndevm.html beside it for Python"
    fi
    say "try it: PYTHONPATH=$root/build/python $python -c 'import ndevm; help(ndevm)'"
    ;;
  peers)
    install_packages "${required_packages[@]}" "${peer_packages[@]}"
    build_project ndevm -DNDEVM_PEERS=ON
    run_spec peers peers "${@:2}"
    ;;
  regress)
    exec "$root/scripts/regress.sh" "${@:2}"
    ;;
  "" | --*)
    install_packages "${required_packages[@]}"
    build_project ndevm
    run_spec latest paper "$@"
    ;;
  *)
    usage >&2
    fail "unknown command \"$1\""
    ;;
esac
