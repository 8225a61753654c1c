import re

import click

from hmmtag.cli import options
from hmmtag.cli.messages import quiet_option
from hmmtag.cli.output.terminal import print_lines
from hmmtag.support import progress


@click.command(
    "sample",
    epilog="""\b
Examples:
  hmmtag sample -n 3 --seed 7
  hmmtag sample -m models/urns.json --length 8
""",
)
@options.no_inputs
@options.model
@options.whole("-n", 0, "How many sentences.", 5)
@options.whole("--seed", 0, "The same seed gives the same sentences.", 0, "S")
@options.whole("--length", 1, "Words a sentence, for a model with no stop state.  [default: 20]")
@quiet_option
def command(model: str | None, n: int, seed: int, length: int | None) -> None:
    """Draw tagged sentences from a model. <unk> is any word that it does not know."""
    space = re.compile(r"\s", re.ASCII)  # within a word, which would split it
    with progress.working("Sampling"):
        sentences = options.load_tagger(model).sample(n, seed=seed, length=length)
    for sentence in sentences:
        print_lines(" ".join(space.sub("\xa0", f"{word}/{tag}") for word, tag in sentence))
