"""Kernels that allocate nothing, and so need no reference counts.

Counting references to each array of a tuple at every call costs more than a search's inner
loop does, and doubles the time to compile it.
"""

from typing import Any

from cptg.compiled import Function, kernel


def lean(function: Function) -> Function:
    """A kernel that works in the arrays it is given."""
    return _with_options(function)


def step(function: Function) -> Function:
    """A part of a lean kernel. Python cannot call it."""
    return _with_options(function, no_cpython_wrapper=True, forceinline=True)


def _with_options(function: Function, **options: bool) -> Function:
    dispatcher: Any = kernel(function)
    dispatcher.targetoptions.update(_nrt=False, error_model="numpy", no_rewrites=True, **options)
    return dispatcher
