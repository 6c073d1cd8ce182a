#!/usr/bin/env bash
# Submits a spec as a Slurm job array of shards, and a merge that waits for them.
set -euo pipefail

if (($# < 3)) || [[ ! $3 =~ ^[1-9][0-9]*$ ]]; then
  cat >&2 <<'TEXT'
Usage: submit.sh SPEC OUT SHARDS [flags of `ndevm run`]

Shards go to OUT/shard-I, and the merged run and its report to OUT/merged. Submitting again resumes.
NDEVM names the program, if it is not on the PATH. Slurm's own variables, such as SBATCH_PARTITION,
SBATCH_TIMELIMIT and SBATCH_EXCLUSIVE=exclusive, choose the resources. A shard asks for a CPU for each
thread of each of its --jobs, or for NDEVM_CPUS. Prints the merge's job id.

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
# This also finds a fault in the spec or the flags before anything waits in the queue.
cpus=$("$program" run "$spec" --out "$out" --print-cpus "$@")
mkdir -p "$out/logs"
logs=${out//%/%%}/logs

# A cluster limits an array's indices and its tasks, so many shards take several arrays.
config=$(scontrol show config 2>/dev/null) || config=
longest=1001
if [[ $config =~ MaxArraySize\ *=\ *([1-9][0-9]*) ]]; then longest=${BASH_REMATCH[1]}; fi
if [[ $config =~ max_array_tasks=([1-9][0-9]*) ]] && ((BASH_REMATCH[1] < longest)); then
  longest=${BASH_REMATCH[1]}
fi

arrays=()
withdraw() { if ((${#arrays[@]} > 0)); then scancel "${arrays[@]}"; fi; }
trap withdraw EXIT
for ((first = 0; first < shards; first += longest)); do
  count=$((shards - first < longest ? shards - first : longest))
  log=shard-%a.log
  if ((first > 0)); then log=shard-$first+%a.log; fi
  array=$(sbatch --parsable --array="0-$((count - 1))" --cpus-per-task="${NDEVM_CPUS:-$cpus}" \
    --output="$logs/$log" "$here/shard.sbatch" "$program" "$spec" "$out" "$first+$shards" "$@")
  arrays+=("${array%%;*}")
done
# A shard that records a failed case exits 1, and is merged all the same. The merge itself names
# any shard that did not finish.
sbatch --parsable --dependency="afterany$(printf ':%s' "${arrays[@]}")" --output="$logs/merge.log" \
  "$here/merge.sbatch" "$program" "$out" "$shards"
trap - EXIT
