"""Publishes arrays and loads the covariance, with NumPy and the standard library alone.

    python3 publish_and_load.py CAMPAIGN SIMULATIONS.npy SURROGATES.npy
"""
import io
import json
import os
import sys
import urllib.request

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
URL = os.environ.get("CARPOOL_URL", "http://127.0.0.1:8080")
HEADERS = {"Authorization": "Bearer " + os.environ.get("CARPOOL_TOKEN", "none")}
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def publish(campaign: str, role: str, seed: int, values: Array) -> None:
    """Sends one run, as a "simulation" or a "surrogate". A refusal raises HTTPError."""
    url = f"{URL}/api/campaigns/{campaign}/{role}s/{seed}"
    body = json.dumps(values.tolist()).encode()
    DIRECT.open(urllib.request.Request(url, body, HEADERS, method="PUT")).close()


def load(campaign: str, array: str) -> Array:
    """Any array of the results folder, from all the runs so far."""
    url = f"{URL}/api/campaigns/{campaign}/arrays/{array}.npy"
    with DIRECT.open(urllib.request.Request(url, headers=HEADERS)) as answer:
        return np.asarray(np.load(io.BytesIO(answer.read())))


if __name__ == "__main__":
    name, simulations, surrogates = sys.argv[1:]
    for kind, file in (("surrogate", surrogates), ("simulation", simulations)):
        for row, run in enumerate(np.load(file)):
            publish(name, kind, row, run)
    print("variances:", *np.diag(load(name, "covariance")))
