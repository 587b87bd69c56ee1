#!/bin/bash
# Cancels the N-body jobs when no more are needed, then the surrogates, and saves the results.
set -euo pipefail

carpool wait pk
scancel --user "$USER" --name nbody

carpool wait pk --until converged
scancel --user "$USER" --name surrogates

carpool export pk --out results
