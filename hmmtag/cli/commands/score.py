import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import pairwise
from math import exp, inf
from typing import Any

import click
import numpy as np

from hmmtag.cli import options
from hmmtag.cli.messages import invite_typing, quiet_option
from hmmtag.cli.output.terminal import print_lines
from hmmtag.corpus.batches import batches
from hmmtag.corpus.input_batch import InputBatch
from hmmtag.decoding import warn_impossible
from hmmtag.support import progress
from hmmtag.tagger import Tagger, model_of, reading_for


@click.command(
    "score",
    epilog="""\b
Examples:
  hmmtag score -m model.npz test.txt
  echo "I would like to" | hmmtag score --next 5
""",
)
@options.inputs("FILE", required=False)
@options.model
@options.as_json
@options.whole("--next", 1, "Print the N likeliest words after each line instead.")
@options.paragraphs
@options.reading
@quiet_option
def command(
    sources: tuple[str, ...], model: str | None, as_json: bool, next: int | None, **rest: Any
) -> None:
    """Print each sentence's log-likelihood, and the perplexity of all."""
    tagger = options.load_tagger(model)
    hmm = model_of(tagger).hmm("score text")
    invite_typing(sources)
    sentences = tokens = impossible = 0
    total = 0.0
    all_scores: list[float] = []  # These two are kept only for JSON.
    all_predictions: list[dict[str, Any]] = []
    reading = reading_for(tagger, options.take_reading(rest))
    # Lines that arrive on a terminal show the progress themselves, and a count would garble them.
    with _counting(is_wanted=as_json or not (sys.stdout and sys.stdout.isatty())) as count_tokens:
        for batch in batches(sources or "-", reading, model_of(tagger).vocabulary.conventions):
            lists = batch.words.to_lists()
            scores = tagger.score_sents(lists)
            sentences += len(lists)
            tokens += len(batch.words.ids)
            total += sum(scores)
            impossible += scores.count(-inf)
            if as_json:
                all_scores += scores
                if next:
                    all_predictions += [_predict(tagger, words, next) for words in _prefixes(batch)]
            elif next:
                for words in _prefixes(batch):
                    best = tagger.next_words(words, next)
                    cells = [" ".join(words), *(f"{word} {p:.6g}" for word, p in best)]
                    print_lines("\t".join(cells))
            else:
                rows = zip(scores, map(" ".join, lists), strict=True)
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
        warn_impossible(model_of(tagger), impossible, "scored -inf")


def _counting(*, is_wanted: bool) -> AbstractContextManager[Callable[[int], object]]:
    return progress.counting("Scoring", "tokens") if is_wanted else nullcontext(lambda count: None)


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


def _prefixes(batch: InputBatch) -> Iterator[list[str]]:
    """Yield the last sentence of each line, which is empty for an empty line."""
    words, starts = batch.words.flat(), batch.words.bounds
    for start, end in pairwise(batch.line_bounds.tolist()):
        last = starts[max(np.searchsorted(starts, end) - 1, 0)]
        yield words[max(start, last) : end]
