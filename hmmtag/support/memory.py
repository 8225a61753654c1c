"""How much more memory the process may take, so that hopeless work is refused before it starts."""

import os
import sys
from math import inf
from pathlib import Path

from hmmtag.support import cgroups

_SMALL = 2**26  # bytes that any machine can spare, and that are not worth the look


def shortfall(needed: float) -> str | None:
    """If so many more bytes cannot be had, say so in words that follow "it needs"."""
    if needed <= _SMALL or needed <= (free := available()):
        return None
    return f"about {_in_words(needed)} of memory, and this process may take {_in_words(free)} more"


def available() -> float:
    """Return the bytes left under the tightest known limit, or inf if none is known."""
    used = _memory_in_use()
    resident = used.get("VmRSS", 0)
    room = [_physical_memory() - resident, cgroups.memory_limit() - resident]
    if sys.platform != "win32":
        import resource

        for kind, name in (resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData"):
            limit = resource.getrlimit(kind)[0]
            if limit != resource.RLIM_INFINITY:
                room.append(limit - used.get(name, 0))
    return max(min(room), 0)


def _in_words(size: float) -> str:
    return f"{size / 2**30:,.1f} GB" if size >= 2**30 else f"{size / 2**20:,.0f} MB"


def _sizes_in(path: Path) -> dict[str, int]:
    """Read the lines such as "VmRSS: 1234 kB", as bytes."""
    rows = (line.split() for line in cgroups.lines_of(path))
    return {row[0].rstrip(":"): 1024 * int(row[1]) for row in rows if row[2:] == ["kB"]}


def _memory_in_use() -> dict[str, int]:
    return _sizes_in(cgroups.PROC / "self/status")


def _physical_memory() -> float:
    if sys.platform == "win32":
        return inf
    try:
        size = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (ValueError, OSError):
        return inf
    return size + _sizes_in(cgroups.PROC / "meminfo").get("SwapTotal", 0) if size > 0 else inf
