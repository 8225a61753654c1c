import os
import warnings
from difflib import get_close_matches
from typing import Any

import click
import numpy as np

from hmmtag.cli import options
from hmmtag.cli.messages import note, quiet_option
from hmmtag.cli.output import tables
from hmmtag.cli.output.working import print_steps, print_trellis
from hmmtag.errors import ModelError, OptionError, warn
from hmmtag.model.hmm.hmm_summary import tag_matrices
from hmmtag.model.hmm.tables import Hmm
from hmmtag.model.missing_symbols import missing_symbol
from hmmtag.support.progress import working
from hmmtag.tagger import Tagger, model_of
from hmmtag.text.text import Text
from hmmtag.tokenizer.segmentation import segment


def _as_text(_: click.Context, __: click.Parameter, value: str | None) -> str | None:
    """Read as UTF-8 the bytes that the locale could not."""
    if value is None or not any("\udc80" <= char <= "\udcff" for char in value):
        return value
    return os.fsencode(value).decode(errors="replace")


@click.command(
    "inspect",
    epilog="""\b
Examples:
  hmmtag inspect -m model.npz --plot transitions.png
  hmmtag inspect --word back
  hmmtag inspect -m models/janet.json --trellis "Janet will back the bill"
  hmmtag inspect -m models/ice-cream.json --trellis "3 1 3" --plot trellis.svg
  hmmtag inspect -m models/ice-cream.json --diagram model.svg
""",
)
@options.no_inputs
@options.model
@options.as_json
@click.option(
    "--word",
    metavar="W",
    callback=_as_text,
    help="Show this word's tags, and where they come from.",
)
@click.option(
    "--tag", metavar="T", callback=_as_text, help="Show the features that weigh most for this tag."
)
@click.option(
    "--trellis",
    metavar="SENTENCE",
    callback=_as_text,
    help="Show the tables of decoding this sentence.",
)
@click.option(
    "--steps", is_flag=True, help="Add the potentials, transition posteriors and expected counts."
)
@click.option(
    "--export", type=options.FILE, metavar="FILE", help="Write a first-order HMM as JSON."
)
@options.plot("the transitions, or the --trellis")
@click.option(
    "--diagram", type=options.FILE, metavar="FILE", help="Draw a small HMM's states and arcs."
)
@quiet_option
def command(
    model: str | None,
    as_json: bool,
    word: str | None,
    tag: str | None,
    trellis: str | None,
    steps: bool,
    export: str | None,
    plot: str | None,
    diagram: str | None,
) -> None:
    """Show what is in a model."""
    if word is not None and trellis is not None:
        raise OptionError("--word and --trellis do not go together", "run them one at a time.")
    if tag is not None and (word is not None or trellis is not None):
        raise OptionError("--tag does not go with --word or --trellis", "run them one at a time.")
    if steps and trellis is None:
        raise OptionError("--steps shows the working of a trellis", 'add --trellis "SENTENCE".')
    if word is not None and not word.strip():
        raise OptionError("--word needs a word")
    if export is not None and export.endswith(".npz"):
        raise OptionError("--export writes JSON", "give a name that ends in .json.", export)
    options.check_plot(plot)
    options.check_plot(diagram)
    tagger = options.load_tagger(model)
    if diagram is not None:
        from hmmtag.cli.output.diagram import plot_diagram

        options.save_plot(diagram, plot_diagram(model_of(tagger), diagram))
    if export is not None:
        tagger.export(export)
        note(f"Saved {export}")
    if plot is not None and trellis is None:
        _plot(model_of(tagger).hmm("have its transition probabilities drawn"), plot)
    if trellis is not None:
        _show_trellis(tagger, _split(trellis, tagger), plot, steps=steps, as_json=as_json)
    elif tag is not None:
        show = options.print_json if as_json else tables.print_tag
        show(_describe_tag(tagger, tag))
    elif as_json:
        options.print_json(_describe(tagger, word))
    elif word is not None:
        tables.print_word(_describe(tagger, word))
    elif export is None and plot is None and diagram is None:
        tables.print_model(_describe(tagger, None), model_of(tagger).transitions.order)


def _show_trellis(
    tagger: Tagger, words: list[str], plot: str | None, *, steps: bool, as_json: bool
) -> None:
    found = tagger.trellis(words)
    if cause := missing_symbol(model_of(tagger), Text.from_lists([words])):
        warn(cause)
    if plot is not None:
        from hmmtag.cli.output.trellis_plot import plot_trellis

        with warnings.catch_warnings(action="ignore"):  # The tables say if no path is possible.
            pairs = tagger.posteriors(words).transitions
        options.save_plot(plot, plot_trellis(words, found, pairs, plot))
    more = tagger.steps(words) if steps else None
    if as_json:
        fields = found._asdict() | (more._asdict() if more else {})
        for name, value in fields.items():
            fields[name] = value.tolist() if isinstance(value, np.ndarray) else value
        options.print_json({"words": words, **fields})
        return
    print_trellis(words, found)
    if more:
        print_steps(words, found, more)


def _describe(tagger: Tagger, word: str | None) -> dict[str, Any]:
    with working("Inspecting"):
        return tagger.inspect(word)


def _describe_tag(tagger: Tagger, tag: str) -> dict[str, Any]:
    summary = _describe(tagger, None)
    if "features" not in summary:
        hint = "hybrid, crf and memm models do; `inspect` alone shows what this one has."
        raise ModelError(f"a {tagger.settings['kind']} model weighs no features", hint)
    if tag not in tagger.tags:
        nearest = get_close_matches(tag.upper(), tagger.tags, n=5, cutoff=0)
        raise OptionError(f"the model has no tag {tag!r}", f"the nearest are {', '.join(nearest)}.")
    return {"tag": tag, "features": summary["features"].get(tag, [])}


def _split(sentence: str, tagger: Tagger) -> list[str]:
    """Tokenise, unless the model knows every word as it stands."""
    words, known = sentence.split(), model_of(tagger).vocabulary.index
    if not words:
        raise OptionError("--trellis needs a sentence")
    if all(word in known for word in words):
        return words
    return segment(" ".join(words), model_of(tagger).vocabulary.conventions).words.flat()


def _plot(model: Hmm, path: str) -> None:
    from hmmtag.cli.output.plots import plot_transitions

    with working("Inspecting"):
        matrix = np.roll(tag_matrices(model)[0], 1, axis=0)  # The row of the start goes first.
    rows, columns = [tables.START, *model.tags], list(model.tags)
    if model.settings.boundary == "stop":
        columns.append(tables.STOP)
    options.save_plot(path, plot_transitions(matrix[:, : len(columns)], rows, columns, path))
