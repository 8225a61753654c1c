"""Progress of long steps. It shows only inside `shown`, which the commands use on a terminal."""

from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

DELAY = 0.5  # seconds before a step shows, so that a quick one never does
_BAR = "{l_bar}{bar}| {n}/{total} {unit} [{elapsed}<{remaining}]"
_is_wanted: ContextVar[Callable[[], bool]] = ContextVar("is_wanted", default=lambda: False)


@contextmanager
def shown(is_wanted: Callable[[], bool]) -> Iterator[None]:
    """Show on standard error each step at whose start `is_wanted` says yes."""
    token = _is_wanted.set(is_wanted)
    try:
        yield
    finally:
        _is_wanted.reset(token)


def tracked(
    items: Iterable[Item], doing: str, unit: str, total: int | None = None
) -> Iterable[Item]:
    """Count the items as they are used, with a bar if their number is known."""
    if not _is_wanted.get()():
        return items
    from tqdm import tqdm

    is_known = total is not None or isinstance(items, Sized)
    layout = _BAR if is_known else "{desc}: {n:,} {unit} [{elapsed}]"
    return tqdm(items, doing, total, unit=unit, bar_format=layout, delay=DELAY, leave=False)


@contextmanager
def counting(doing: str, unit: str, total: int | None = None) -> Iterator[Callable[[int], object]]:
    """Yield a function that adds to a running count, for work that is done a batch at a time."""
    if not _is_wanted.get()():
        yield lambda count: None
        return
    from tqdm import tqdm

    with tqdm(
        desc=doing, total=total, unit=f" {unit}", unit_scale=True, delay=DELAY, leave=False
    ) as bar:
        yield bar.update


@contextmanager
def working(doing: str) -> Iterator[None]:
    """Show the time that a step has taken so far, for one that has nothing to count."""
    if not _is_wanted.get()():
        yield
        return
    from threading import Event, Thread

    from tqdm import tqdm

    layout, finished = "{desc}: {elapsed}", Event()
    with tqdm(desc=doing, bar_format=layout, miniters=0, delay=DELAY, leave=False) as bar:

        def tick() -> None:
            while not finished.wait(DELAY):
                bar.update(0)

        clock = Thread(target=tick, daemon=True)
        clock.start()
        try:
            with shown(lambda: False):  # One line is enough for the steps within it.
                yield
        finally:
            finished.set()
            clock.join()
