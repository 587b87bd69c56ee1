"""Runs the oracle's own check on many results folders in one process.

    python3 check.py ORACLE_FOLDER CASES.json

Prints one line for each difference, and then the number of folders checked.
"""
import json
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, sys.argv[1])
from expected import differences, expected  # noqa: E402

cases = json.loads(Path(sys.argv[2]).read_text())
for case in cases:
    y, c = (np.load(case[role]).astype(float) for role in ("simulations", "surrogates"))
    derivatives = np.array(case["derivatives"]) if case["derivatives"] else None
    wanted = expected(
        y[: case["pairs"]],
        c,
        case["neighbours"],
        case["pool"],
        derivatives=derivatives,
        transfer=True,
        target_inflation=case["targetInflation"],
    )
    folder = Path(case["folder"])
    for line in differences(folder, *wanted):
        print(f"{folder.name}: {line}")
print(f"checked {len(cases)}")
