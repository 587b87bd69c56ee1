"""Prints, as JSON, what NumPy, h5py or json read from each file given: oracle.py FILE..."""

import json
import sys
from typing import Any, Iterator

import h5py
import numpy as np


def columns(array: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    """Each numeric column, under the name or number that selects it."""
    if array.dtype.names is None:
        for index, column in enumerate(array.reshape(len(array), -1).T):
            yield str(index + 1), column
        return
    for name in array.dtype.names:
        if array[name].dtype.kind in "fciu":
            yield name, array[name].real.reshape(len(array), -1).T.ravel()


def arrays(path: str) -> dict[str, np.ndarray]:
    if h5py.is_hdf5(path):
        with h5py.File(path) as file:
            keys: list[str] = []
            file.visit(keys.append)
            return {key: file[key][()] for key in keys if getattr(file[key], "size", 0)}
    if path.endswith(".json"):
        with open(path) as text:
            data = json.load(text, object_hook=decode_complex)["data"]
        rows = [tuple(row) for row in data["__data__"]]
        return {"": np.array(rows, dtype=[tuple(field) for field in data["__dtype__"]])}
    return {"": np.load(path) if path.endswith(".npy") else np.loadtxt(path)}


def decode_complex(value: dict[str, Any]) -> Any:
    return complex(*value["__complex__"]) if "__complex__" in value else value


print(
    json.dumps(
        [
            {"file": path, "key": key, "column": name, "values": [repr(float(v)) for v in values]}
            for path in sys.argv[1:]
            for key, array in arrays(path).items()
            for name, values in columns(array)
        ]
    )
)
