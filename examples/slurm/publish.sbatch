#!/bin/bash
#SBATCH --job-name=nbody
#SBATCH --array=0-999%50
# One pair for each task. sbatch passes on CARPOOL_URL and CARPOOL_TOKEN from your shell.
set -euo pipefail
seed=$SLURM_ARRAY_TASK_ID
mkdir -p "runs/$seed"

# Your two codes, from the same seed.
run_surrogate "$seed" >"runs/$seed/Pk_cola.txt"
run_nbody "$seed" >"runs/$seed/Pk_nbody.txt"

carpool publish pk --seed "$seed" --retry-for 900 \
  --simulations "runs/$seed/Pk_nbody.txt" --surrogates "runs/$seed/Pk_cola.txt"
