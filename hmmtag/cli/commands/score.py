import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import pairwise
from math import exp, inf
from typing import TYPE_CHECKING, Any, cast

import click
import numpy as np

from hmmtag.cli import options
from hmmtag.cli.messages import invite_typing, note, quiet_option
from hmmtag.cli.output.terminal import print_lines
from hmmtag.corpus.batch import Batch, as_batches
from hmmtag.corpus.batches import batches
from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.options import ReadOptions, Sources
from hmmtag.corpus.reader import read_sentences
from hmmtag.decoding import warn_impossible
from hmmtag.errors import OptionError
from hmmtag.model.hmm.language import joint_log_probabilities, log_likelihoods
from hmmtag.model.missing_symbols import missing_symbol
from hmmtag.support import progress
from hmmtag.tagger import BATCH_TOKENS, Tagger, model_of, reading_for

if TYPE_CHECKING:
    from hmmtag.corpus.formats.columns.roles import ColumnRoles

_TAGGED_FORMATS = ("conllu", "slash", "layers", "trees", "lists", "webanno", "spans", "brat")


@click.command(
    "score",
    epilog="""\b
Examples:
  hmmtag score -m model.npz test.txt
  echo "3/H 1/C" | hmmtag score -m models/ice-cream.json --tagged
  echo "I would like to" | hmmtag score --next 5
""",
)
@options.inputs("FILE", required=False)
@options.model
@options.as_json
@options.whole("--next", 1, "Print the N likeliest words after each line instead.")
@click.option("--tagged", is_flag=True, help="Score the words together with the input's tags.")
@options.paragraphs
@options.reading
@options.skip_bad
@quiet_option
def command(
    sources: tuple[str, ...],
    model: str | None,
    as_json: bool,
    next: int | None,
    tagged: bool,
    **rest: Any,
) -> None:
    """Print each sentence's log-likelihood, and the perplexity of all."""
    if tagged and next:
        raise OptionError("--tagged and --next do not go together", "run them one at a time.")
    if rest["skip_bad"] and not tagged:
        raise OptionError("--skip-bad goes with --tagged only", "add --tagged, or drop it.")
    tagger = options.load_tagger(model)
    hmm = model_of(tagger).hmm("score text")
    invite_typing(sources)
    sentences = tokens = impossible = 0
    total, cause = 0.0, ""
    all_scores: list[float] = []  # These two are kept only for JSON.
    all_predictions: list[dict[str, Any]] = []
    reading = reading_for(tagger, options.take_reading(rest))
    # Lines that arrive on a terminal show the progress themselves, and a count would garble them.
    with _counting(is_wanted=as_json or not (sys.stdout and sys.stdout.isatty())) as count_tokens:
        for batch, scores in (_joint if tagged else _marginal)(tagger, sources or "-", reading):
            sentences += len(scores)
            tokens += len(batch.words.ids)
            total += sum(scores)
            impossible += scores.count(-inf)
            if -inf in scores and not cause:
                path = batch.source.path if batch.source else None
                cause = missing_symbol(model_of(tagger), batch.text, path=path, lines=batch.lines)
            if as_json:
                all_scores += scores
                if next:
                    all_predictions += [_predict(tagger, words, next) for words in _prefixes(batch)]
            elif next:
                _print_next_words(tagger, batch, next)
            else:
                rows = zip(scores, _as_printed(batch), strict=True)
                print_lines("".join(f"{score:.6f}\t{text}\n" for score, text in rows), end="")
            print(end="", flush=True)
            count_tokens(len(batch.words.ids))

    events = tokens
    if hmm.settings.boundary == "stop":  # The end of each sentence is predicted too.
        events += sentences
    perplexity = _perplexity(total, events)
    if as_json:
        summary = {
            "sentences": sentences,
            "tokens": tokens,
            "log_likelihood": total,
            "perplexity": perplexity,
            "log_likelihoods": all_scores,
        }
        options.print_json(summary | ({"next": all_predictions} if next else {}))
    elif perplexity and not next:
        sizes = f"sentences {sentences}  tokens {tokens}"
        print(f"# {sizes}  log-likelihood {total:.6f}  perplexity {perplexity:.6g}")
    print(end="", flush=True)
    if as_json or not next:
        warn_impossible(model_of(tagger), impossible, "scored -inf", cause=cause)


def _marginal(
    tagger: Tagger, sources: Sources, reading: ReadOptions
) -> Iterator[tuple[InputBatch, list[float]]]:
    hmm = model_of(tagger).hmm("score text")
    has_noted = False
    for batch in batches(sources, reading, model_of(tagger).vocabulary.conventions):
        if not has_noted and _may_have_tags(batch):
            note(f"{batch.source.path}: scored its words, not its tags; --tagged scores both.")
            has_noted = True
        yield batch, log_likelihoods(hmm, batch.words).tolist()


def _may_have_tags(batch: InputBatch) -> bool:
    format = batch.source.format
    if format == "jsonl":
        return batch.records is not None and bool(batch.records.tag_names)
    if format == "columns" and batch.original:
        return cast("ColumnRoles", batch.original.layout).width > 1
    return format in _TAGGED_FORMATS


def _joint(
    tagger: Tagger, sources: Sources, reading: ReadOptions
) -> Iterator[tuple[Batch, list[float]]]:
    hmm = model_of(tagger).hmm("score text")
    for batch in as_batches(read_sentences(sources, reading, need_tags=True), BATCH_TOKENS):
        assert batch.tags is not None
        yield batch, joint_log_probabilities(hmm, batch.words, batch.tags).tolist()


def _as_printed(batch: Batch | InputBatch) -> Iterable[str]:
    """Return each sentence's words, with any tags that were scored, or else its record's name."""
    if isinstance(batch, Batch) and batch.tags:
        sentences = zip(batch.words.to_lists(), batch.tags.to_lists(), strict=True)
        return (" ".join(map("{}/{}".format, words, tags)) for words, tags in sentences)
    if (raw := batch.text.raw) and raw.names:
        return [raw.names[i] for i in raw.word_bounds.searchsorted(batch.words.bounds[1:]) - 1]
    return map(" ".join, batch.words.to_lists())


def _counting(*, is_wanted: bool) -> AbstractContextManager[Callable[[int], object]]:
    return progress.counting("Scoring", "tokens") if is_wanted else nullcontext(lambda count: None)


def _print_next_words(tagger: Tagger, batch: Batch | InputBatch, n: int) -> None:
    for words in _prefixes(batch):
        cells = [f"{word} {p:.6g}" for word, p in tagger.next_words(words, n)]
        print_lines("\t".join([" ".join(words), *cells]))


def _predict(tagger: Tagger, words: list[str], n: int) -> dict[str, Any]:
    candidates = [{"word": word, "probability": p} for word, p in tagger.next_words(words, n)]
    return {"prefix": words, "candidates": candidates}


def _perplexity(log_likelihood: float, events: int) -> float | None:
    if not events:
        return None
    try:
        return exp(-log_likelihood / events)
    except OverflowError:
        return inf


def _prefixes(batch: Batch | InputBatch) -> Iterator[list[str]]:
    """Yield the last sentence of each line, which is empty for an empty line."""
    assert isinstance(batch, InputBatch)  # --next does not go with --tagged.
    words, starts = batch.words.flat(), batch.words.bounds
    for start, end in pairwise(batch.line_bounds.tolist()):
        last = starts[max(np.searchsorted(starts, end) - 1, 0)]
        yield words[max(start, last) : end]
