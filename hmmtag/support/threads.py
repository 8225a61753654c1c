"""Spread work over the cores. The kernels release the GIL, so threads run side by side."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def usable_cores() -> int:
    """Count the cores that this process may run on, and that any container gives it time for."""
    from hmmtag.support.cgroups import core_limit

    own = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return int(min(own or 1, core_limit()))


def made_ahead(items: Iterable[Item]) -> Iterator[Item]:
    """Yield the items, and make the next ones meanwhile if there is a core to spare."""
    return iter(items) if usable_cores() == 1 else in_threads(lambda item: item, items, 2)


def in_threads(
    function: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Iterator[Result]:
    """Map in order, a few items ahead.

    A thread of its own reads the items, so that a result never waits for more input.
    """
    if jobs == 1:
        yield from map(function, items)
        return
    from concurrent.futures import Future, ThreadPoolExecutor
    from queue import Empty, Queue
    from threading import Event, Thread

    pending: Queue[Future[Result] | None] = Queue(jobs)
    pool, stopped = ThreadPoolExecutor(jobs), Event()

    def feed() -> None:
        last: Future[Result] | None = None
        try:
            for item in items:
                if stopped.is_set():
                    return
                pending.put(pool.submit(function, item))
        except BaseException as error:  # It is raised in its turn, after the results before it.
            last = Future()
            last.set_exception(error)
        if not stopped.is_set():
            pending.put(last)

    Thread(target=feed, daemon=True).start()
    try:
        while future := pending.get():
            yield future.result()
    finally:
        stopped.set()
        pool.shutdown(cancel_futures=True)
        with suppress(Empty):  # Make room, in case the feeder waits for it.
            pending.get_nowait()
