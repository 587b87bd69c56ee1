import os
import re
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest
from conftest import toy_runs

import carpool

Y, C = toy_runs()


def test_a_data_folder_in_use_is_refused(service, data_dir):
    with pytest.raises(carpool.CarpoolError, match=re.escape(str(data_dir))):
        carpool.serve(data_dir)


def test_a_service_ends_with_a_killed_python_and_calls_wait_for_the_next_one(tmp_path):
    notebook = "import carpool, sys; print(carpool.serve(sys.argv[1], token='t').url, flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", notebook, tmp_path], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as kernel:
        url = kernel.stdout.readline().strip()
        assert url
        campaign = carpool.Campaign("pk", url, token="t", retry_for=300)
        campaign.configure(target_error=0.5)
        campaign.add_surrogates(C)
        os.kill(kernel.pid, signal.SIGKILL)

    with ThreadPoolExecutor() as threads:
        # Until the old service has stopped, it holds the folder and the port.
        deadline = time.monotonic() + 120
        while answers(url):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        sent = threads.submit(campaign.add_simulations, Y)
        waited = threads.submit(campaign.wait, timeout=300)
        with serve_once_free(tmp_path, deadline, token="t", port=urlsplit(url).port) as service:
            sent.result()
            assert (waited.result().pairs, waited.result().surrogates) == (40, 400)
    assert "stopped" in repr(service) and not answers(url)


def answers(url):
    try:
        return bool(carpool.Campaign("pk", url, token="t", retry_for=0).status())
    except carpool.Unavailable:
        return False


def serve_once_free(folder, deadline, **options):
    while True:
        try:
            return carpool.serve(folder, **options)
        except carpool.CarpoolError:
            if time.monotonic() > deadline:
                raise
