from dataclasses import replace
from typing import Any

import click

from hmmtag.cli import options
from hmmtag.cli.messages import note, quiet_option
from hmmtag.clustering import cluster_batches
from hmmtag.clusters.levels import MAX_WORDS, MIN_COUNT
from hmmtag.corpus.batches import batches
from hmmtag.errors import several


@click.command(
    "cluster",
    epilog="""\b
Examples:
  hmmtag cluster wikipedia.txt.xz -o clusters.npz
  hmmtag cluster --vectors cc.hu.300.vec.gz -o clusters.npz
  hmmtag train train.conllu --kind hybrid --clusters clusters.npz -o model.npz
""",
)
@options.inputs("TEXT", required=False)
@options.output("The clusters to write, a .npz.", required=True)
@click.option(
    "--vectors",
    type=options.FILE,
    metavar="FILE",
    help="Word vectors as text, from word2vec, GloVe or fastText.",
)
@options.whole("--min-count", 1, "List only words that occur N times or more.", MIN_COUNT)
@options.whole("--max-words", 1, "List only the N commonest words.", MAX_WORDS)
@options.whole("--seed", 0, "For the random start.", 0, "S")
@options.paragraphs
@options.reading
@quiet_option
def command(
    sources: tuple[str, ...],
    output: str,
    vectors: str | None,
    min_count: int,
    max_words: int,
    seed: int,
    **rest: Any,
) -> None:
    """Group the words of untagged text or of --vectors, for train --clusters."""
    reading = replace(options.take_reading(rest), column=None, tag_map=None)
    if not sources and vectors is None:
        raise click.UsageError("Missing argument 'TEXT...', or --vectors.")
    options.check_model_output(output)
    text = (batch.words for batch in batches(sources, reading)) if sources else None
    clusters = cluster_batches(text, min_count, max_words, seed, vectors)
    clusters.save(output)
    note(f"Saved the clusters of {several(len(clusters.words), 'word')} as {output}")
