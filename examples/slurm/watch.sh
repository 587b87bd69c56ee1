#!/bin/bash
# Publishes the files of jobs that know nothing of Carpool. Run it where the files can be seen.
exec carpool publish pk --watch \
  --simulations 'runs/{seed}/Pk_nbody.txt' --surrogates 'runs/{seed}/Pk_cola.txt'
