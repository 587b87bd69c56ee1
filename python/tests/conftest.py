import os
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import carpool

COMMAND = Path(sys.executable).with_name("carpool")
DOCS = Path(__file__).resolve().parents[2] / "docs"

K = np.linspace(0.05, 0.3, 6)


def toy_runs(pairs=40, pool=400, bins=6):
    """Simulations that are their surrogates, scaled, with a little noise of their own."""
    random = np.random.default_rng(1)
    surrogates = 10 + random.normal(size=(pool, bins)) + 0.5 * random.normal(size=(pool, 1))
    return 1.2 * surrogates[:pairs] + 0.1 * random.normal(size=(pairs, bins)), surrogates


def command(*arguments, service=None):
    variables = {"CARPOOL_URL": service.url, "CARPOOL_TOKEN": service.token} if service else {}
    return subprocess.run(
        [COMMAND, *map(str, arguments)], capture_output=True, text=True, env={**os.environ, **variables}
    )


@pytest.fixture(scope="session", autouse=True)
def dead_url():
    """A port of our own that refuses connections. As CARPOOL_URL, it keeps tests off the default."""
    with socket.socket() as reserved, pytest.MonkeyPatch.context() as patch:
        reserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{reserved.getsockname()[1]}"
        patch.setenv("CARPOOL_URL", url)
        patch.delenv("CARPOOL_TOKEN", raising=False)
        patch.delenv("CARPOOL_CA_CERT", raising=False)
        yield url


@pytest.fixture(scope="session")
def data_dir(tmp_path_factory):
    return tmp_path_factory.mktemp("service") / "data"


@pytest.fixture(scope="session")
def service(data_dir, dead_url):
    with carpool.serve(data_dir) as running:
        yield running


@pytest.fixture
def campaign(service, request):
    return service.campaign("".join(filter(str.isalnum, request.node.name))[:100])


@pytest.fixture(scope="session")
def toy_results():
    return carpool.estimate(*toy_runs(), target_inflation=0.5)
