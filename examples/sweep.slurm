#!/bin/sh
# sbatch examples/sweep.slurm plan.toml results
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
#SBATCH --requeue

# Match the tasks on a node to its GPUs, if it has any. If the time runs out, submit it again: it resumes.
# With --mpi=pmix and a build that has MPI, the tasks take runs as they become free. Otherwise each makes a shard.
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" blastopt sweep "$1" --out "$2" --threads "$SLURM_CPUS_PER_TASK"
