"""Named arrays in one .npy file, which can be mapped into memory instead of read."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from cptg.limits import MB

Arrays = Mapping[str, np.ndarray]

# A mapping holds its file open, and a process may not hold many.
MAPPED_FROM_BYTES = 16 * MB
_CHECK = "checksum"


def write_arrays(path: Path, arrays: Arrays) -> None:
    """As the fields of one record. The widest types come first, so that all are aligned."""
    fields = {_CHECK: np.array(_checksum(arrays), np.uint64)} | dict(arrays)
    names = sorted(fields, key=lambda name: -fields[name].dtype.alignment)
    record = [(name, fields[name].dtype.str, fields[name].shape) for name in names]
    with path.open("wb") as file:
        header = {"descr": record, "fortran_order": False, "shape": ()}
        np.lib.format.write_array_header_2_0(file, header)
        for name in names:
            file.write(_bytes_of(fields[name]).data)


def read_arrays(path: Path) -> Arrays:
    """A damaged file raises one of many kinds of error."""
    is_large = path.stat().st_size >= MAPPED_FROM_BYTES
    record = np.asarray(np.load(path, "c" if is_large else None, allow_pickle=False))
    arrays = {name: record[name] for name in record.dtype.names or ()}
    if arrays.pop(_CHECK) != _checksum(arrays):
        raise ValueError(f"{path} is damaged")
    return arrays


def _checksum(arrays: Arrays) -> int:
    """A plain sum, which is as fast as memory. It is for accidents, not for attacks."""
    total = 0
    for octets in map(_bytes_of, arrays.values()):
        words, rest = np.split(octets, [len(octets) // 8 * 8])
        total += int(words.view(np.uint64).sum()) + int(rest.sum()) + len(octets)
    return total % 2**64


def _bytes_of(array: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(array).reshape(-1).view(np.uint8)
