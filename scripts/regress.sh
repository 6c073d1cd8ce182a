#!/usr/bin/env bash
# Gates ndevm's own working tree against another commit, on the regression spec.
# Usage: regress.sh [REF] [flags of `ndevm regress`]
# NDEVM_MEASURES, such as "instructions,memory", replaces the spec's measures.
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/setup.sh
source "$root/scripts/setup.sh"

install_packages "${required_packages[@]}"
build_project ndevm

# Only the source may differ between the two programs. The base leaves out the tests and the Python
# package, which is why --trust-builds is given.
mapfile -t settings < <(sed -nE \
  's/^(CMAKE_(BUILD_TYPE|PREFIX_PATH|CXX_(COMPILER|COMPILER_LAUNCHER|FLAGS[A-Z_]*))|NDEVM_(UNITY|SANITIZE|ASSERTIONS|PEERS)):[A-Z]+=/-D\1=/p' \
  "$root/build/CMakeCache.txt")
configure="cmake -S . -B build -G Ninja --log-level=WARNING -DNDEVM_BUILD_TESTS=OFF ${settings[*]@Q}"
compile="cmake --build build --target ndevm --parallel ${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"

exec "$root/build/ndevm" regress --directory "$root" --trust-builds \
  --build "[ -f build/CMakeCache.txt ] || $configure && $compile" --program build/ndevm \
  --spec "$root/experiments/specs/regression.json" --accept "$root/.ci/accept.json" \
  --out "$root/results/regress" ${NDEVM_MEASURES:+--measures "$NDEVM_MEASURES"} "$@"
