"""How kernels are compiled, and a way to tell the user when that happens."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numba
from numba.core import event

_ALWAYS = {"cache": True, "error_model": "numpy"}

prange = numba.prange
thread_count = numba.get_num_threads


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use and keep the result on disk."""
    return numba.njit(**_ALWAYS)(function)


def lean_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that allocates nothing, and so need not count references to its arrays.

    In a function called once per ray or segment, the threads' atomic counting costs more than
    the work itself.
    """
    return numba.njit(**_ALWAYS, _nrt=False, forceinline=True, fastmath={"contract"})(function)


def parallel_kernel(function: Callable[..., Any]) -> Any:
    """A kernel whose `prange` loops run on all cores.

    Results must not depend on the thread count, so such a loop never sums floats across
    its iterations.
    """
    loops_only = dict.fromkeys(
        ("comprehension", "reduction", "inplace_binop", "setitem", "numpy", "stencil", "fusion"),
        False,
    )
    return numba.njit(**_ALWAYS, parallel=loops_only)(function)


@contextmanager
def on_first_compile(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` once if a kernel has to be compiled, which loading from disk does not."""

    class Listener(event.Listener):
        told = False

        def on_start(self, started: Any) -> None:
            module = started.data["dispatcher"].py_func.__module__ or ""
            if module.startswith("fspm.") and not self.told:
                self.told = True
                notify()

        def on_end(self, ended: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
