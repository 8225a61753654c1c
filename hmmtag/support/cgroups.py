"""The limits that a container or a batch system set, in either version of Linux's cgroups."""

from collections.abc import Iterator
from math import ceil, inf
from pathlib import Path

PROC = Path("/proc")
_CGROUPS = Path("/sys/fs/cgroup")


def memory_limit() -> float:
    """Return bytes, or inf."""
    limits = [inf]
    for folder in _groups("memory"):
        texts = lines_of(folder / "memory.max") + lines_of(folder / "memory.limit_in_bytes")
        limits += [int(text) for text in texts if text.isdecimal()]
    return min(limits)


def core_limit() -> float:
    """Return how many cores the process can keep busy, or inf."""
    limits = [inf]
    for folder in _groups("cpu"):
        names = "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"
        words = " ".join(line for name in names for line in lines_of(folder / name)).split()
        if len(words) == 2 and all(word.isdecimal() and int(word) > 0 for word in words):
            quota, period = map(int, words)
            limits.append(ceil(quota / period))
    return min(limits)


def lines_of(path: Path) -> list[str]:
    try:
        return path.read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:  # Only Linux has these files.
        return []


def _groups(controller: str) -> Iterator[Path]:
    """Yield the folder of the process's group, and those around it, whose limits hold too."""
    for line in lines_of(PROC / "self/cgroup"):
        _, controllers, group = line.split(":", 2)
        if not controllers:
            root = _CGROUPS
        elif controller in controllers.split(","):
            root = _CGROUPS / controller
        else:
            continue
        own = Path(group.lstrip("/"))
        for folder in own, *own.parents:
            yield root / folder
