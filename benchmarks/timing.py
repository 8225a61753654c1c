"""Time whole processes, pinned to cores, and read their peak memory."""

import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

# A child's peak memory starts at its parent's, so the parent is a bare interpreter.
_LAUNCHER = """
import os, sys, time
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-int(sys.argv[1]):])
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss, file=sys.stderr)
sys.exit(status != 0)
"""


class Job(NamedTuple):
    arguments: Sequence[object]
    stdin: Path | None = None
    stdout: Path | None = None
    cores: int = 1


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run(job: Job) -> Cost:
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
    command = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, (job.cores, *job.arguments))]
    with open(job.stdin or os.devnull) as stdin, open(job.stdout or os.devnull, "w") as stdout:
        done = subprocess.run(
            command, stdin=stdin, stdout=stdout, stderr=subprocess.PIPE, env=environment, text=True
        )
    if done.returncode:
        sys.exit(f"{' '.join(map(str, job.arguments))} failed:\n{done.stderr}")
    seconds, peak = map(float, done.stderr.split()[-2:])
    return Cost(seconds, peak / 1e6 * (1 if sys.platform == "darwin" else 1024))


def medians(jobs: Sequence[Job], runs: int) -> list[Cost]:
    """Run the jobs in turn, so that a slow spell of the machine hits them all."""
    rounds = [list(map(run, jobs)) for _ in range(runs)]
    return [Cost(*map(median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]


def median_seconds(functions: Sequence[Callable[[], object]], runs: int) -> list[float]:
    """The same, for functions in this process."""

    def seconds(function: Callable[[], object]) -> float:
        start = perf_counter()
        function()
        return perf_counter() - start

    rounds = [list(map(seconds, functions)) for _ in range(runs)]
    return list(map(median, zip(*rounds, strict=True)))
