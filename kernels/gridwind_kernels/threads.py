"""Sharing work among the cores. Kernels are serial and release the GIL; Python threads run them side by side.

Such kernels compile several times faster than Numba's parallel ones, and may be called from many threads at
once. Work is shared only with cores that are idle, so tiles side by side leave none for the loops in them.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, TypeVar

import numba

Item = TypeVar("Item")
Result = TypeVar("Result")

_LEAST_SHARED = 150_000  # values; for fewer, waking a thread takes longer than it saves
_stop: ContextVar[threading.Event | None] = ContextVar("stop", default=None)


class _Cores:
    """How many cores there are, and how many of them run a task or help with one."""

    def __init__(self) -> None:
        self.count: int = numba.config.NUMBA_NUM_THREADS
        self.reset()

    def reset(self) -> None:
        self.tasks = self.helpers = 0
        self.lock, self.pool = threading.Lock(), ThreadPoolExecutor(self.count, "gridwind")

    @property
    def idle(self) -> int:
        return max(self.count - max(self.tasks, 1) - self.helpers, 0)


cores = _Cores()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=cores.reset)  # a forked process has none of the threads


@contextmanager
def own_core(stop: threading.Event) -> Iterator[None]:
    """Count this thread as busy with a task. Once `stop` is set, its next shared loop ends the task."""
    token = _stop.set(stop)
    with cores.lock:
        cores.tasks += 1
    try:
        yield
    finally:
        _stop.reset(token)
        with cores.lock:
            cores.tasks -= 1


def side_by_side(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """The function's result for each item, in order. Cores help this thread as they fall idle."""
    waiting, stop = deque(enumerate(items)), _stop.get()
    results: list[Any] = [None] * len(waiting)
    helpers: list[Future] = []

    def do(number: int, item: Item) -> None:
        if stop and stop.is_set():
            raise CancelledError
        results[number] = function(item)

    def assist() -> None:
        try:
            while turn := _take(waiting):
                do(*turn)
        finally:
            waiting.clear()
            with cores.lock:
                cores.helpers -= 1

    try:
        while turn := _take(waiting):
            with cores.lock:
                count = min(cores.idle, len(waiting))
                cores.helpers += count
            helpers += [cores.pool.submit(copy_context().run, assist) for _ in range(count)]
            do(*turn)
    finally:
        waiting.clear()
        for helper in helpers:
            helper.exception()  # waits, in less time than `concurrent.futures.wait`
    for helper in helpers:
        helper.result()
    return results


def _take(waiting: deque[tuple[int, Item]]) -> tuple[int, Item] | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def in_blocks(kernel: Callable[..., None], start: int, stop: int, size: int, *arguments: Any) -> None:
    """Call `kernel(first, last, *arguments)` on blocks that cover range(start, stop), one for each idle core.

    `size` is about the number of values that the whole range works on. The kernel's result must not depend
    on where the blocks part.
    """
    parts = max(min(cores.idle + 1, stop - start, 2 * size // _LEAST_SHARED), 1)
    if parts == 1 and size < _LEAST_SHARED:
        return kernel(start, stop, *arguments)
    edges = [start + (stop - start) * part // parts for part in range(parts + 1)]
    side_by_side(lambda part: kernel(edges[part], edges[part + 1], *arguments), range(parts))
