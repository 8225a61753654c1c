"""Compile the Cython modules. Everything else is declared in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Cython's own support code is most of what there is to compile, so all the modules share one copy.
RUNTIME = "hmmtag._cython_runtime"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
}
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def extension(name: str, sources: list[str], optimisation: str) -> Extension:
    # Fused multiply-adds would make trained models differ from one processor to the next. Without
    # errno, square roots are taken four at a time, with the same results.
    flags = [optimisation, "-g0", "-ffp-contract=off", "-fno-math-errno"]
    # Otherwise a function that the shared code lacks would be missed only when the module is used.
    flags.append("-Werror=implicit-function-declaration")
    return Extension(name, sources, extra_compile_args=[] if sys.platform == "win32" else flags)


if __name__ == "__main__":  # Cython's worker processes may import this file.
    # The support code has no loops for -O3 to speed up.
    extensions = [extension(RUNTIME, [], "-O1")]
    for path in sorted(Path("hmmtag").rglob("*.pyx")):
        name = ".".join(path.with_suffix("").parts)
        extensions.append(extension(name, [path.as_posix()], "-O3"))
    setup(
        ext_modules=cythonize(
            extensions,
            build_dir="build",
            nthreads=CORES,
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=RUNTIME,
        ),
        options={"build_ext": {"parallel": CORES}},
    )
