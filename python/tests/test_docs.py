"""Runs the code that the docs show."""
import re

import numpy as np
import pytest
from conftest import DOCS, toy_runs

import carpool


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
    with pytest.warns(carpool.CarpoolWarning, match="WAITING: .* seed 17"):
        service.campaign("pk").status()


@pytest.mark.filterwarnings("ignore::carpool.CarpoolWarning")
def test_the_lines_for_a_likelihood(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    simulations, surrogates = toy_runs()
    for runs in (simulations, surrogates):
        runs[:, 1], runs[:, 4] = np.nan, 7
    results = carpool.estimate(simulations, surrogates, out="results")
    names = {"info": {}, "data": simulations[0], "model": lambda Om, sigma8: Om * sigma8 * results.mean}
    for block in python_blocks("likelihoods.md")[:2]:
        exec(block, names)
    used = [0, 2, 3, 5]
    residual = (simulations[0] - results.mean)[used]
    expected = -0.5 * residual @ results.precision[np.ix_(used, used)] @ residual
    assert names["info"]["likelihood"]["pk"]["external"](Om=2, sigma8=0.5) == pytest.approx(expected)
