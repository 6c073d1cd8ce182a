#!/usr/bin/env bash
#SBATCH --job-name=ndevm-shard
#SBATCH --ntasks=1
#SBATCH --requeue
#SBATCH --open-mode=append
# One shard. Arguments: PROGRAM SPEC OUT SHARDS [flags of `ndevm run`]
set -euo pipefail
exec "$1" run "$2" --out "$3/shard-$SLURM_ARRAY_TASK_ID" --shard "$SLURM_ARRAY_TASK_ID/$4" \
  --no-report "${@:5}"
