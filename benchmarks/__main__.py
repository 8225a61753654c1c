"""`python -m benchmarks [SECTION...]` prints tables, and saves each as RESULTS/bench-SECTION.md.

Folders come from the environment, under the Makefile's names.
"""

import io
import os
import sys
from contextlib import redirect_stdout
from time import perf_counter

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["RAYON_NUM_THREADS"] = "1"

from benchmarks import choosing, evidence, kernels, scale, tagging
from benchmarks.inputs import RESULTS, Missing
from experiments.output import NOT_RUN, run

SECTIONS = {
    "choosing": choosing.accuracy_against_speed,
    "pipeline": choosing.beside_pipeline,
    "peers": tagging.beside_peers,
    "calls": tagging.library_calls,
    "large": tagging.large_file,
    "cores": scale.two_cores,
    "output": tagging.output_forms,
    "bundled": tagging.bundled_models,
    "annotate": tagging.annotating,
    "entities": tagging.entities,
    "rules": evidence.rules,
    "several": evidence.several_models,
    "records": tagging.records,
    "spacy": tagging.beside_spacy,
    "kernels": kernels.beside_hmmlearn,
    "growth": scale.growth,
    "tags": scale.many_tags,
    "update": scale.updating,
    "cluster": scale.clustering,
}


def main(*names: str) -> None:
    for name in names:
        if name not in SECTIONS:
            sys.exit(f"Error: no section {name!r}. Choose from {', '.join(SECTIONS)}.")
    (RESULTS / "bench").mkdir(parents=True, exist_ok=True)
    os.chdir(RESULTS / "bench")
    for name in names or SECTIONS:
        print(f"== {name} ==", flush=True)
        start = perf_counter()
        with redirect_stdout(io.StringIO()) as tables:
            try:
                SECTIONS[name]()
            except Missing as missing:
                print(f"{NOT_RUN} {missing}.\n")
        (RESULTS / f"bench-{name}.md").write_text(tables.getvalue(), "utf-8")
        print(f"{tables.getvalue()}({perf_counter() - start:.0f} s)\n", flush=True)


if __name__ == "__main__":
    run(main, *sys.argv[1:])
