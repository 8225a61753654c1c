import sys
from typing import Any

import click

from hmmtag.atomic import replacing
from hmmtag.cli import options
from hmmtag.cli.messages import note, quiet_option
from hmmtag.corpus.options import OUTPUT_FORMATS, ReadOptions
from hmmtag.streaming import tag_files


@click.command(
    "tag",
    epilog="""\b
Examples:
  echo "Janet will back the bill." | hmmtag tag
  hmmtag tag -m model.npz test.conllu -o tagged.conllu
  hmmtag tag -m en-xpos --to jsonl --confidence --nbest 3 story.txt
""",
)
@options.inputs("FILE", required=False)
@options.model
@options.output("Write here, not to standard output. It may be the input.")
@click.option("--to", type=click.Choice(OUTPUT_FORMATS), help="[default: like the input]")
@click.option("--confidence", is_flag=True, help="Add each tag's posterior probability.")
@options.whole("--nbest", 1, "Add the N likeliest tag sequences.")
@options.whole("--tag-level", 1, "Print the first N levels of tags such as V__VM__VF.")
@options.paragraphs
@options.whole("--jobs", 1, "Tag in N threads; the output is the same.", 1)
@options.decoding
@options.reading
@quiet_option
def command(
    sources: tuple[str, ...],
    model: str | None,
    output: str | None,
    decoder: str | None,
    beam: float | None,
    lexicon: str | None,
    scheme: str | None,
    **rest: Any,
) -> None:
    """Tag text, from files or standard input."""
    for_lexicon = ReadOptions(encoding=rest["encoding"], column=rest["column"])
    tagger = options.load_tagger(
        model, for_lexicon, lexicon, decoder=decoder, beam=beam, scheme=scheme
    )
    if not sources and sys.stdin and sys.stdin.isatty():
        note("Type a sentence and press Enter. Ctrl-D ends.")
    chunks = tag_files(tagger, sources or "-", **rest)
    with replacing(output or "-") as file:
        for chunk in chunks:
            file.write(chunk)
            file.flush()
