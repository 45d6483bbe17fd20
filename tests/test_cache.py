import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from cachetools import LRUCache

from cptg import cache


def counting(calls, size=3):
    def compute():
        calls.append(1)
        return {"values": np.arange(size)}

    return compute


def test_threads_that_ask_together_share_one_computation():
    calls, gate = [], threading.Barrier(4)

    def ask(_):
        gate.wait()
        return cache.remembered("asked together", counting(calls))

    with ThreadPoolExecutor(4) as pool:
        assert len({id(value) for value in pool.map(ask, range(4))}) == len(calls) == 1


def test_memory_is_bounded(monkeypatch):
    small = LRUCache(3_000_000, lambda entry: entry[1])
    monkeypatch.setattr(cache, "_memory", small)
    for key in range(10):
        cache.remembered(key, counting([], 125_000))
    assert list(small) == [8, 9]


@pytest.mark.parametrize("size", [3, 3_000_000], ids=["read", "mapped"])
@pytest.mark.parametrize("ending", [b"", b"\1" * 9], ids=["cut short", "overwritten"])
def test_a_damaged_file_is_rebuilt(home, size, ending):
    calls = []
    for _ in range(2):
        cache.stored_arrays("key", counting(calls, size))
    (file,) = (home / "cache" / "arrays").iterdir()
    file.write_bytes(file.read_bytes()[:-9] + ending)
    assert (cache.stored_arrays("key", counting(calls, size))["values"] == np.arange(size)).all()
    assert len(calls) == 2


def test_arrays_of_any_type_and_shape_come_back_ready_for_kernels(home):
    arrays = {
        "flags": np.array([True, False, True]),
        "text": np.array("José"),
        "none": np.empty((0, 3), np.int32),
        "turned": np.arange(6, dtype=np.uint16).reshape(2, 3).T,
        "wide": np.arange(3.0),
    }
    cache.stored_arrays("key", lambda: arrays)
    stored = cache.stored_arrays("key", dict)
    assert stored.keys() == arrays.keys()
    for name, array in stored.items():
        np.testing.assert_array_equal(array, arrays[name], strict=True)
        assert array.flags.aligned and array.flags.c_contiguous and array.flags.writeable


def test_a_folder_that_cannot_be_written_only_costs_time(home):
    home.write_text("a file where the folder should be")
    assert cache.stored_arrays("key", counting([]))["values"].tolist() == [0, 1, 2]


def test_the_disk_is_bounded(home, monkeypatch):
    monkeypatch.setattr(cache, "DISK_BYTES", 20_000)
    for key in "abcde":
        cache.stored_arrays(key, counting([], 1000))
    assert len(list((home / "cache" / "arrays").iterdir())) == 2
