"""Runs the code that the docs show."""
import re

import numpy as np
from conftest import DOCS


def python_blocks(page):
    return re.findall(r"^```python\n(.*?)^```", (DOCS / page).read_text("utf-8"), re.MULTILINE | re.DOTALL)


def test_the_tutorial(service, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CARPOOL_URL", service.url)
    monkeypatch.setenv("CARPOOL_TOKEN", service.token)
    names = {}
    for block in python_blocks("python.md"):
        exec(block, names)
    assert abs(names["chi2"] - 79) < 3 * np.sqrt(2 * 79)
    assert names["results"].report.inverse.bound < 0.05
    assert (names["live"].report.pairs, names["live"].report.surrogates) == (149, 2999)
    assert "sigma8 0.0" in capsys.readouterr().out
    assert service.campaign("pk").status().waiting_simulations == 1
