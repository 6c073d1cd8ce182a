#!/usr/bin/env bash
# Submits a spec as a Slurm job array of shards, and a merge that waits for them.
set -euo pipefail

if (($# < 3)) || [[ ! $3 =~ ^[1-9][0-9]*$ ]]; then
  cat >&2 <<'TEXT'
Usage: submit.sh SPEC OUT SHARDS [flags of `ndevm run`]

Shards go to OUT/shard-I, and the merged run and its report to OUT/merged. Submitting again resumes.
NDEVM names the program, if it is not on the PATH. Slurm's own variables, such as SBATCH_PARTITION,
SBATCH_TIMELIMIT and SBATCH_EXCLUSIVE, choose the resources. Prints the merge's job id.

Example: SBATCH_TIMELIMIT=2:00:00 submit.sh paper sweep 16 --full
TEXT
  exit 2
fi
spec=$1 out=$2 shards=$3
shift 3
here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
program=$(command -v "${NDEVM:-ndevm}") || {
  echo "submit.sh: cannot find ${NDEVM:-ndevm}; set NDEVM to the program's path" >&2
  exit 2
}
mkdir -p "$out/logs"
logs=${out//%/%%}/logs

array=$(sbatch --parsable --array="0-$((shards - 1))" --output="$logs/shard-%a.log" \
  "$here/shard.sbatch" "$program" "$spec" "$out" "$shards" "$@")
# A shard that records a failed case exits 1, and is merged all the same. The merge itself names
# any shard that did not finish.
sbatch --parsable --dependency="afterany:${array%%;*}" --output="$logs/merge.log" \
  "$here/merge.sbatch" "$program" "$out" "$shards"
