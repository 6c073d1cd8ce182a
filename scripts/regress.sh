#!/usr/bin/env bash
# Builds another commit in a temporary worktree, measures it and the working tree in alternation,
# and compares them. Usage: regress.sh [REF] [flags of `ndevm compare`]
# NDEVM_MEASURES, such as "instructions,memory", replaces the spec's measures.
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/setup.sh
source "$root/scripts/setup.sh"

in_repository() { git --no-optional-locks -C "$root" "$@"; }

fail_for_history() {
  if [[ $(in_repository rev-parse --is-shallow-repository) == true ]]; then
    fail "$1: this clone is shallow; fetch more history with \`git fetch --unshallow\`"
  fi
  fail "$1"
}

default_ref() {
  local main base
  if [[ $(in_repository branch --show-current) == main ]]; then
    echo HEAD^
    return
  fi
  for main in main origin/main; do
    base=$(in_repository merge-base HEAD "$main" 2>/dev/null) || continue
    # A checkout of main under no name, as in CI, would otherwise be compared with itself.
    if [[ $base == "$(in_repository rev-parse HEAD)" && -z $(in_repository status --porcelain) ]]; then
      base=HEAD^
    fi
    echo "$base"
    return
  done
  fail_for_history "found no merge base with main, so name a REF"
}

in_repository rev-parse HEAD >/dev/null 2>&1 || fail "regress needs a git checkout"
if [[ ${1:--} == -* ]]; then
  ref=$(default_ref)
else
  ref=$1
  shift
fi
commit=$(in_repository rev-parse --verify --quiet "$ref^{commit}") ||
  fail_for_history "there is no commit $ref"
in_repository grep -q protocol_version "$commit" -- experiments ||
  fail "$ref is too old: it has no worker that takes these measures"

install_packages "${required_packages[@]}"
build_project ndevm

scratch=$(mktemp -d)
clean_up() {
  in_repository worktree remove --force "$scratch/base" 2>/dev/null || true
  rm -rf "$scratch"
}
trap clean_up EXIT
say "building $(in_repository log -1 --format='%h (%s)' "$commit")"
in_repository -c core.hooksPath=/dev/null worktree add --quiet --detach "$scratch/base" "$commit"

# Only the source may differ between the two builds.
mapfile -t settings < <(sed -nE \
  's/^(CMAKE_(BUILD_TYPE|PREFIX_PATH|CXX_(COMPILER|COMPILER_LAUNCHER|FLAGS[A-Z_]*))|NDEVM_(UNITY|SANITIZE)):[A-Z]+=/-D\1=/p' \
  "$root/build/CMakeCache.txt")
build_checkout "$scratch/base" ndevm "${settings[@]}" -DNDEVM_BUILD_TESTS=OFF ||
  fail "$ref does not build"

out=$root/results/regress
"$root/build/ndevm" pair "$root/experiments/specs/regression.json" \
  --base "$scratch/base/build/ndevm" --out "$out" --fresh \
  ${NDEVM_MEASURES:+--measures "$NDEVM_MEASURES"} >&2
"$root/build/ndevm" compare "$out/base" "$out/new" --accept "$root/.ci/accept.json" \
  --markdown "$out/compare.md" "$@"
