#!/usr/bin/env bash
#SBATCH --job-name=ndevm-merge
#SBATCH --ntasks=1
# Merges the shards and writes the report. Arguments: PROGRAM OUT SHARDS
set -euo pipefail
folders=()
for ((shard = 0; shard < $3; ++shard)); do folders+=("$2/shard-$shard"); done
exec "$1" merge "${folders[@]}" --out "$2/merged" --fresh
