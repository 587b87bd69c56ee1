#!/bin/bash
#SBATCH --job-name=surrogates
#SBATCH --array=0-3999%200
# One surrogate for each task, on nodes that have no Java.
set -euo pipefail
seed=$SLURM_ARRAY_TASK_ID
mkdir -p "runs/$seed"

run_surrogate "$seed" >"runs/$seed/Pk_cola.txt"

# The token goes in on stdin, because other users can read a command line.
echo "Authorization: Bearer ${CARPOOL_TOKEN:-none}" |
  curl -sS --fail --noproxy '*' --retry 900 --retry-max-time 900 --retry-connrefused -H @- \
    -T "runs/$seed/Pk_cola.txt" "$CARPOOL_URL/api/campaigns/pk/surrogates/$seed"
