"""Bounded caches that all visitors share: one in memory, one of arrays on disk.

A key holds everything its value depends on, so for a city that includes its fingerprint.
"""

import contextlib
import hashlib
import itertools
import math
import os
import tempfile
import threading
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

import numpy as np
from cachetools import LRUCache

from cptg import settings
from cptg.array_file import Arrays, read_arrays, write_arrays
from cptg.limits import GB, MB

Value = TypeVar("Value")


def _memory_at_hand() -> float:
    """The machine's, or its container's if that has less."""
    sizes = [math.inf]
    with contextlib.suppress(AttributeError, ValueError, OSError):  # Windows has no sysconf
        sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with contextlib.suppress(OSError, ValueError):  # "max" is no limit
            sizes.append(int(Path("/sys/fs/cgroup", name).read_text()))
    return min(size for size in sizes if size > 0)


MEMORY_BYTES = int(min(1200 * MB, _memory_at_hand() / 4))
DISK_BYTES = 2 * GB
SMALLEST_ENTRY_BYTES = MB // 4
_WRITES_PER_TRIM = 100  # of small files: trimming looks at every file there is

_memory: LRUCache[Hashable, tuple[Any, int]] = LRUCache(MEMORY_BYTES, lambda entry: entry[1])
_guard = threading.Lock()
_writes = itertools.count()
_pending_writes = ContextVar[list[threading.Thread] | None]("pending_writes", default=None)
_key_locks: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()


def remembered(key: Hashable, compute: Callable[[], Value]) -> Value:
    """The value for `key`, computed once even when several threads ask together."""
    with _guard:
        if (entry := _memory.get(key)) is not None:
            return cast(Value, entry[0])
        key_lock = _key_locks.setdefault(key, threading.RLock())
    with key_lock:
        with _guard:
            entry = _memory.get(key)
        if entry is None:
            value = compute()
            entry = value, min(SMALLEST_ENTRY_BYTES + _array_bytes(value), MEMORY_BYTES // 2)
            with _guard:
                _memory[key] = entry
        return cast(Value, entry[0])


def is_remembered(key: Hashable) -> bool:
    with _guard:
        return key in _memory


def forget_all() -> None:
    """Empty the cache in memory."""
    with _guard:
        _memory.clear()


def stored_arrays(key: str, compute: Callable[[], Arrays]) -> Arrays:
    """Arrays kept on disk between runs. A damaged or unwritable cache only costs time."""
    if settings.is_public():  # a visitor's upload must leave nothing behind
        return compute()
    digest = hashlib.sha256(f"{_code_digest()} {key}".encode()).hexdigest()[:32]
    path = settings.cache_dir() / "arrays" / f"{digest}.npy"
    with contextlib.suppress(Exception):
        arrays = read_arrays(path)
        with contextlib.suppress(OSError):
            path.touch()
        return arrays
    computed = compute()
    if (pending := _pending_writes.get()) is None:
        _keep(path, computed)
    else:
        pending.append(threading.Thread(target=_keep, args=(path, computed)))
        pending[-1].start()
    return computed


@contextlib.contextmanager
def writing_meanwhile() -> Iterator[None]:
    """Within this, work goes on while arrays are written to disk."""
    pending: list[threading.Thread] = []
    token = _pending_writes.set(pending)
    try:
        yield
    finally:
        _pending_writes.reset(token)
        for writer in pending:
            writer.join()


def kept_array(key: Hashable, compute: Callable[[], np.ndarray]) -> np.ndarray:
    """One array, in memory and on disk. The key's `repr` must tell it from any other."""
    return remembered(key, lambda: stored_arrays(repr(key), lambda: {"array": compute()})["array"])


@cache
def _code_digest() -> str:
    """Arrays worked out by another version of the code could make a bound false."""
    package = Path(__file__).parent
    files = sorted(
        file
        for part in ("city", "hours", "routing", "tour")
        for file in (package / part).rglob("*.py")
    )
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _keep(path: Path, arrays: Arrays) -> None:
    with contextlib.suppress(OSError):
        _write(path, arrays)
        if next(_writes) % _WRITES_PER_TRIM == 0 or path.stat().st_size > DISK_BYTES / 2000:
            _trim(path.parent)


def _write(path: Path, arrays: Arrays) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder) / path.name
        write_arrays(draft, arrays)
        draft.replace(path)


def _trim(folder: Path) -> None:
    total = 0  # of .npz files too, which older releases have left
    for path in sorted(folder.glob("*.np[yz]"), key=lambda path: -path.stat().st_mtime):
        total += path.stat().st_size
        if total > DISK_BYTES:
            path.unlink()


def _array_bytes(value: Any, depth: int = 3) -> int:
    """Bytes in the arrays that a value holds, looking a few containers deep."""
    if hasattr(value, "nbytes"):
        return int(value.nbytes)
    if isinstance(value, bytes):
        return len(value)
    fields = value if isinstance(value, Mapping) else getattr(value, "__dict__", {})
    parts = value if isinstance(value, tuple) else fields.values()
    return sum(_array_bytes(part, depth - 1) for part in parts) if depth else 0
