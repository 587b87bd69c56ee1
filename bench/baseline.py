"""The best that a user could write in NumPy, timed on one thread for `bench/run kernels`.

    python3 baseline.py BINS PAIRS                      the q = 1 estimate and its errors, recomputed
    python3 baseline.py BINS PAIRS SURROGATES ORACLE    the regularised estimate of the oracle in that folder

Prints the time in microseconds that the fastest tenth of the repeats stay under.
"""
import importlib
import os
import sys
import time
from collections.abc import Callable

# Before NumPy loads: one thread, and the best kernel for this processor.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
for name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
    os.environ.pop(name, None)

import numpy as np  # noqa: E402
from numpy.typing import NDArray  # noqa: E402

Array = NDArray[np.float64]


def estimate(y: Array, c: Array, pool: Array, pool_size: int, work: Array) -> tuple[Array, Array]:
    """The paper's estimate and its standard errors, by five matrix products, with no large allocation."""
    n = len(y)
    a, b = np.subtract(y, y.mean(0), out=work[0]), np.subtract(c, c.mean(0), out=work[1])
    s_yy, s_cc = a.T @ a, b.T @ b
    ab, aa, bb = np.multiply(a, b, out=work[2]), np.square(a, out=a), np.square(b, out=b)
    total = aa.T @ aa - s_yy * s_yy / n
    cross = ab.T @ ab - s_yy * s_cc / n
    beta = cross / (bb.T @ bb - s_cc * s_cc / n)
    explained = beta * cross
    variance = (total - explained) / (n - 3) / n + explained / (n - 1) / pool_size
    return s_yy / (n - 1) - beta * (s_cc / (n - 1) - pool), n / (n - 1) * np.sqrt(variance)


def lognormal(bins: int, runs: int) -> tuple[Array, Array]:
    """Runs of the model that the Java benchmarks use."""
    lags = np.abs(np.subtract.outer(np.arange(bins), np.arange(bins)))
    g, noise = np.random.default_rng(1).standard_normal((2, runs, bins)) @ np.linalg.cholesky(0.6**lags).T
    return np.exp(0.3 * g), np.exp(0.3 * (0.98 * g + np.sqrt(1 - 0.98**2) * noise)) / 2


def microseconds(work: Callable[[], object]) -> float:
    times: list[float] = []
    while len(times) < 3 or sum(times) < 2:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return 1e6 * sorted(times)[len(times) // 10]


def main(arguments: list[str]) -> float:
    bins, pairs = int(arguments[0]), int(arguments[1])
    if len(arguments) == 2:
        y, c = lognormal(bins, pairs)
        pool, work = np.cov(c.T), np.empty((3, pairs, bins))
        return microseconds(lambda: estimate(y, c, pool, pairs, work))
    sys.path.insert(0, arguments[3])
    oracle = importlib.import_module("carpool_reference")
    y, c = lognormal(bins, int(arguments[2]))
    runs = oracle.runs_of(y[:pairs], c)
    return microseconds(lambda: oracle.regularised(runs))


if __name__ == "__main__":
    print(main(sys.argv[1:]))
