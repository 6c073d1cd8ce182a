#!/usr/bin/env bash
#SBATCH --job-name=ndevm-shard
#SBATCH --ntasks=1
#SBATCH --requeue
#SBATCH --open-mode=append
# One shard. Arguments: PROGRAM SPEC OUT [FIRST+]SHARDS [flags of `ndevm run`]
# Task 0 of the array runs shard FIRST.
set -euo pipefail
shard=$SLURM_ARRAY_TASK_ID
if [[ $4 == *+* ]]; then shard=$((${4%+*} + shard)); fi
exec "$1" run "$2" --out "$3/shard-$shard" --shard "$shard/${4#*+}" --no-report "${@:5}"
