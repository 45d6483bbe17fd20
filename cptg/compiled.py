"""The decorators for compiled kernels, and the threads that run them side by side."""

import contextlib
import hashlib
import sys
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

# Fixed, so that work is divided the same way, and answers are the same, on every machine.
THREADS = 2
# Kept, because starting a thread takes as long as a round of annealing.
_helpers = ThreadPoolExecutor(4 * THREADS, "kernels")
_LEAN = {"_nrt": False, "error_model": "numpy", "no_rewrites": True}


def kernel(function: Function) -> Function:
    """Compile with numba on first call, without the GIL, and keep the code on disk."""
    return _compiled(function)


def lean(function: Function) -> Function:
    """A kernel that allocates nothing, and so needs no reference counts.

    Counting references to each array of a tuple at every call costs more than a search's inner
    loop does, and doubles the time to compile it.
    """
    return _compiled(function, **_LEAN)


def step(function: Function) -> Function:
    """A part of a lean kernel. Python cannot call it."""
    return _compiled(function, **_LEAN, no_cpython_wrapper=True, forceinline=True)


def in_parallel(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`map` on threads. numba's own `parallel=True` aborts when two visitors call at once."""
    waiting, results = deque(enumerate(items)), dict[int, Result]()

    def work_through() -> None:
        try:
            while True:
                try:
                    index, item = waiting.popleft()
                except IndexError:
                    return
                results[index] = work(item)
        finally:
            waiting.clear()  # after an error or Ctrl+C, the other threads stop too

    helpers = [_helpers.submit(work_through) for _ in range(min(THREADS, len(waiting)) - 1)]
    work_through()
    for helper in helpers:
        if not helper.cancel():  # on a busy server the caller may have done it all
            helper.result()
    return [results[index] for index in range(len(results))]


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher = cast(Any, njit)(nogil=True, no_cfunc_wrapper=True, **options)(function)
    with contextlib.suppress(RuntimeError):  # no writable folder: compile in every process
        dispatcher._cache = _KernelCache(function)
    return cast(Function, dispatcher)


class _KernelCache(FunctionCache):
    """numba's cache, but it notices edits to kernels in other files and survives damage."""

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return super()._index_key(signature, codegen), _sources_digest(self._py_func.__module__)

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        try:
            # numba would first import all that it needs to compile, which takes longer than this.
            rtsys.initialize(target_context)
            return self._load_overload(signature, target_context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, data)


@cache
def _sources_digest(module: str) -> str:
    """Hash of a module and of every module whose kernels or array tuples it uses."""
    found, waiting = set(), [module]
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            waiting += [
                value.__module__
                for value in vars(sys.modules[name]).values()
                if hasattr(value, "py_func") or hasattr(value, "_fields")
            ]
    files = (getattr(sys.modules[name], "__file__", None) for name in sorted(found))
    return hashlib.sha256(b"".join(Path(file).read_bytes() for file in files if file)).hexdigest()
