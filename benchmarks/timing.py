"""Time whole processes, pinned to cores, and read their peak memory."""

import os
import subprocess
import sys
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

HMMTAG = Path(sys.executable).with_name("hmmtag")
RUNS = 5
FEWEST_RUNS = 3  # of a program that has taken ENOUGH_SECONDS in all
ENOUGH_SECONDS = 45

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
    stdin: str | None = None
    stdout: str = "out.txt"
    cores: int = 1


class Cost(NamedTuple):
    times: Sequence[float]  # of each run, in seconds
    megabytes: float = 0

    @property
    def seconds(self) -> float:
        return median(self.times)

    @property
    def time(self) -> str:
        return self.in_units("s", 1)

    def in_units(self, unit: str, per_second: float) -> str:
        """Return the median, and the range if there were several runs."""
        values = self.seconds, min(self.times), max(self.times)
        places = 3 - bisect([0.5, 9.5], per_second * self.seconds)
        middle, least, most = (f"{per_second * value:.{places}f}" for value in values)
        return f"{middle} {unit}" + (f" ({least}–{most})" if len(self.times) > 1 else "")

    @property
    def memory(self) -> str:
        return f"{self.megabytes:,.0f} MB"


def tagging(model: str, file: str, *flags: object) -> Job:
    """Tag a file: raw text if its name ends in .txt, and else a sentence of tokens a line."""
    form = "text" if file.endswith(".txt") else "tokens"
    return Job([HMMTAG, "tag", "-m", model, "--format", form, file, *flags])


def training(corpus: object, model: str, *flags: object) -> Job:
    return Job([HMMTAG, "train", corpus, "-o", model, *flags])


def run(job: Job) -> Cost:
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
    command = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, (job.cores, *job.arguments))]
    with open(job.stdin or os.devnull) as stdin, open(job.stdout, "w") as stdout:
        done = subprocess.run(
            command, stdin=stdin, stdout=stdout, stderr=subprocess.PIPE, env=environment, text=True
        )
    if done.returncode:
        sys.exit(f"{' '.join(map(str, job.arguments))} failed:\n{done.stderr}")
    seconds, peak = map(float, done.stderr.split()[-2:])
    peak_bytes = peak if sys.platform == "darwin" else peak * 1024
    return Cost([seconds], peak_bytes / 1e6)


def medians(jobs: Sequence[Job], runs: int = RUNS) -> list[Cost]:
    """Run the jobs in turn, so that a slow spell of the machine hits them all."""
    costs: list[list[Cost]] = [[] for _ in jobs]
    for _ in range(runs):
        for job, so_far in zip(jobs, costs, strict=True):
            if len(so_far) < FEWEST_RUNS or sum(cost.seconds for cost in so_far) < ENOUGH_SECONDS:
                so_far.append(run(job))
    return [
        Cost([cost.seconds for cost in each], median(cost.megabytes for cost in each))
        for each in costs
    ]


def seconds_of(function: Callable[..., object], *arguments: object) -> float:
    start = perf_counter()
    function(*arguments)
    return perf_counter() - start


def median_calls(functions: Sequence[Callable[[], object]], runs: int) -> list[Cost]:
    """The same as `medians`, for functions in this process."""
    rounds = [list(map(seconds_of, functions)) for _ in range(runs)]
    return list(map(Cost, zip(*rounds, strict=True)))


@contextmanager
def one_core() -> Iterator[None]:
    """Pin this process to one core, where the system can."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def as_fast(ours: float, theirs: float) -> str:
    return f"{theirs / ours:.2f}× as fast"


def as_long(ours: float, theirs: float) -> str:
    return f"{ours / theirs:.2f}× as long"
