"""Compiled kernels and the threads that run them.

Kernels are serial and release the GIL, because numba's own `parallel=True` does not survive a fork.
A kernel calls only kernels of its own file: numba's cache does not notice changes in another.
"""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba.core import cgutils

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Output = TypeVar("Output")

MACHINE_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_ASKED = os.environ.get("SISMOSCOPIO_THREADS", "")
CORES = max(int(_ASKED), 1) if _ASKED.isdecimal() else MACHINE_CORES
_thread = threading.local()


def kernel(function: Function) -> Function:
    compile_: Any = numba.njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})
    return compile_(function)


def inlined(function: Function) -> Function:
    """A helper of kernels, merged into its callers so that passing it arrays costs nothing."""
    compile_: Any = numba.njit(inline="always", error_model="numpy", fastmath={"contract"})
    return compile_(function)


@numba.extending.intrinsic
def _prefetch(_typing: Any, array: Any, offset: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        start = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.gep(builder.bitcast(start, cgutils.voidptr_t), [arguments[1]])
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        for_reading, locality, of_data = map(cgutils.int32_t, (0, 3, 1))
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, for_reading, locality, of_data])

    return numba.void(array, offset), emit


# prefetch(array, offset in bytes): ask for memory that a kernel will soon read. Past the end does no harm.
prefetch: Any = _prefetch


def slices(count: int, worthwhile: int) -> list[slice]:
    """Cut `count` items into parts of at least `worthwhile`.

    The cuts do not depend on the machine, so neither does the order in which sums are rounded.
    """
    parts = 4 if count >= 16 * worthwhile else 2 if count >= 2 * worthwhile else 1
    return [slice(count * part // parts, count * (part + 1) // parts) for part in range(parts)]


def in_parallel(work: Callable[[Item], Output], items: Iterable[Item]) -> list[Output]:
    """Map over all cores, this thread included. Work that is itself parallel then runs serially."""
    listed = list(items)
    lanes = min(CORES, len(listed))
    if lanes <= 1 or getattr(_thread, "busy", False):
        return [work(item) for item in listed]

    def run_lane(lane: int) -> list[Output]:
        with _busy():
            return [work(item) for item in listed[lane::lanes]]

    others = [_pool().submit(run_lane, lane) for lane in range(1, lanes)]
    outputs = [run_lane(0), *(future.result() for future in others)]
    return [outputs[index % lanes][index // lanes] for index in range(len(listed))]


@contextmanager
def _busy() -> Iterator[None]:
    _thread.busy = True
    try:
        yield
    finally:
        _thread.busy = False


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(CORES - 1, thread_name_prefix="kernel")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)
