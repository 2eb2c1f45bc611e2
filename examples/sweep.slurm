#!/bin/sh
# sbatch examples/sweep.slurm plan.toml results
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
#SBATCH --requeue

# Match the tasks on a node to its GPUs, if it has any. If the time runs out, submit it again: it resumes.
mpirun --bind-to none blastopt sweep "$1" --out "$2" --threads "$SLURM_CPUS_PER_TASK"

# Or, without MPI, as a job array (sbatch --array=1-100); then run the sweep once more without --shard to merge:
# blastopt sweep "$1" --out "$2" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT"
