import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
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


def test_a_damaged_file_is_rebuilt(home):
    calls = []
    for _ in range(2):
        cache.stored_arrays("key", counting(calls))
    (file,) = (home / "cache" / "arrays").iterdir()
    file.write_bytes(file.read_bytes()[:-40])
    assert cache.stored_arrays("key", counting(calls))["values"].tolist() == [0, 1, 2]
    assert len(calls) == 2


def test_a_folder_that_cannot_be_written_only_costs_time(home):
    home.write_text("a file where the folder should be")
    assert cache.stored_arrays("key", counting([]))["values"].tolist() == [0, 1, 2]


def test_the_disk_is_bounded(home, monkeypatch):
    monkeypatch.setattr(cache, "DISK_BYTES", 20_000)
    for key in "abcde":
        cache.stored_arrays(key, counting([], 1000))
    assert len(list((home / "cache" / "arrays").iterdir())) == 2
