"""The Java distribution, and the `carpool` command that runs it.

This is a package of its own so that the command starts without importing NumPy.
"""
import os
import sys
from pathlib import Path

HOME = Path(__file__).resolve().parent / "dist"
LAUNCHER = HOME / "bin" / "carpool"


def main() -> None:
    # Java takes this process's place, so signals and exit codes need no forwarding.
    os.execv(LAUNCHER, [str(LAUNCHER), *sys.argv[1:]])
