"""The hmmtag command. This package alone prints and exits; each command is a module of it."""

import gc
import io
import os
import sys


def main() -> None:
    # Starting BLAS threads takes longer than tagging a sentence, and no matrix here gains by them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(500_000)  # The work makes many objects and few cycles.
    from hmmtag.cli.group import cli, stop_quietly_on_signals

    stop_quietly_on_signals()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        cli.main(prog_name="hmmtag")
    except SystemExit as end:
        # Everything is flushed. An orderly shutdown would only cost time, or wait on a thread
        # that is still reading standard input.
        if sys.gettrace() is None and sys.getprofile() is None and isinstance(end.code, int):
            os._exit(end.code)
        raise
