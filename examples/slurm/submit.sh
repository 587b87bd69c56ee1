#!/bin/bash
# Sets the campaign's target, and then submits the jobs. The target comes first, so that no decision
# is ever made against the default one.
set -euo pipefail
here=$(dirname "$0")

carpool configure pk --target-inflation 0.05
sbatch "$here/publish.sbatch"
sbatch "$here/publish-with-curl.sbatch"
