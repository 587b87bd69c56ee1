"""Shows the HTTP API: publishes arrays and loads the covariance, with only NumPy installed.

For your own work, use the carpool package (docs/python.md).

    python3 publish_and_load.py CAMPAIGN SIMULATIONS.npy SURROGATES.npy
"""
from __future__ import annotations

import io
import json
import os
import sys
import time
import urllib.error
import urllib.request

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
URL = os.environ.get("CARPOOL_URL", "http://127.0.0.1:8080")
HEADERS = {"Authorization": "Bearer " + os.environ.get("CARPOOL_TOKEN", "none")}
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def ask(method: str, path: str, body: bytes | None = None) -> bytes:
    """Keeps trying for ten minutes while the service is away or busy."""
    request = urllib.request.Request(f"{URL}/api/campaigns/{path}", body, HEADERS, method=method)
    for _ in range(600):
        try:
            with DIRECT.open(request) as answer:
                return bytes(answer.read())
        except urllib.error.HTTPError as refusal:
            if refusal.code != 503:
                raise ValueError(refusal.read().decode()) from None
        except OSError:
            pass
        time.sleep(1)
    raise TimeoutError(f"no service answers at {URL}")


def publish(campaign: str, role: str, seed: int, values: Array) -> None:
    """Sends one run, as a "simulation" or a "surrogate"."""
    ask("PUT", f"{campaign}/{role}s/{seed}", json.dumps(values.tolist()).encode())


def load(campaign: str, array: str) -> Array:
    """Any array of the results folder, from all the runs so far."""
    return np.asarray(np.load(io.BytesIO(ask("GET", f"{campaign}/arrays/{array}.npy"))))


if __name__ == "__main__":
    name, simulations, surrogates = sys.argv[1:]
    for kind, file in (("surrogate", surrogates), ("simulation", simulations)):
        for row, run in enumerate(np.load(file)):
            publish(name, kind, row, run)
    print("variances:", *np.diag(load(name, "covariance")))
