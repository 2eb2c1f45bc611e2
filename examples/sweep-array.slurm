#!/bin/sh
# sbatch examples/sweep-array.slurm plan.toml results
# When all have ended, this merges them: blastopt sweep plan.toml --out results
#SBATCH --array=1-100
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
#SBATCH --requeue

# The array must count from 1. Submit all of it again to resume: a shard that is finished ends at once.
blastopt sweep "$1" --out "$2" --threads "$SLURM_CPUS_PER_TASK" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT"
