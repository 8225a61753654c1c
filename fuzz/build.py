"""Copy the package, and compile its parsers again under AddressSanitizer."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PARSERS = ("corpus", "entities", "text", "tokenizer")  # within the package
FLAGS = "-fsanitize=address -fno-omit-frame-pointer"


def build(folder: Path) -> dict[str, str]:
    """Build in `folder`, and return the environment in which Python runs that copy."""

    def left_out(directory: str, names: list[str]) -> list[str]:
        """Keep the sources of the parsers, and the finished modules of everything else."""
        parts = Path(directory).relative_to(ROOT / "hmmtag").parts
        unwanted = ["__pycache__"]
        for name in names:
            is_parser = bool(parts) and parts[0] in PARSERS
            if name.endswith(".so" if is_parser else ".pyx"):
                unwanted.append(name)
        return unwanted

    shutil.rmtree(folder / "hmmtag", ignore_errors=True)
    shutil.copytree(ROOT / "hmmtag", folder / "hmmtag", ignore=left_out)
    shutil.copy2(ROOT / "setup.py", folder)
    subprocess.run(
        [sys.executable, "setup.py", "--quiet", "build_ext", "--inplace"],
        cwd=folder,
        env=os.environ | {"CFLAGS": FLAGS, "LDFLAGS": FLAGS},
        check=True,
    )
    compiler = os.environ.get("CC", sysconfig.get_config_var("CC")).split()[0]
    runtime = subprocess.check_output([compiler, "-print-file-name=libasan.so"], text=True).strip()
    if not os.path.isabs(runtime):
        sys.exit(f"{compiler} has no libasan.so; the fuzzer needs Linux and GCC.")
    return os.environ | {
        "PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)]),
        "LD_PRELOAD": runtime,
        "PYTHONMALLOC": "malloc",  # Python's own pools would hide a read past a small object.
        "ASAN_OPTIONS": "detect_leaks=0:quarantine_size_mb=32",
        "OPENBLAS_NUM_THREADS": "1",
    }
