"""Make taggers from untagged text: run EM, decide when to stop, and which model to keep."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import chain, count, islice, pairwise
from math import inf, isfinite

import numpy as np

from hmmtag.corpus.batch import SentenceStream
from hmmtag.corpus.examples import tagged_sentences
from hmmtag.corpus.lexicon import read_lexicon
from hmmtag.corpus.options import PathLike
from hmmtag.corpus.sentence import Sentence, Tagged, in_batches, sentences_in, words_of
from hmmtag.decoding import Decoding
from hmmtag.errors import CorpusError, OptionError
from hmmtag.evaluation.evaluate import evaluate
from hmmtag.model.base import Model
from hmmtag.model.hmm.em import adaptation, baum_welch, induction, small_alphabets
from hmmtag.model.hmm.em.baum_welch import Progress
from hmmtag.model.hmm.hmm_model import HmmModel
from hmmtag.model.hmm.tables import Hmm
from hmmtag.model.lexicon import normalized_lexicon
from hmmtag.support.arrays import bounds_of
from hmmtag.support.limits import MAX_STATES
from hmmtag.support.progress import counting, working
from hmmtag.support.validation import check_alpha, check_choice, check_count
from hmmtag.tagger import BATCH_TOKENS, Tagger, check_tagger, model_of
from hmmtag.text.tokens import Tokens

# From a good start, more iterations raise the likelihood but lower the accuracy.
ITERATIONS, BLIND_ITERATIONS = 20, 100
TOLERANCE = 1e-7
WEIGHT = 0.2
_SAMPLE_SENTENCES, _SAMPLE_TAGS = 100, 1000  # enough to tell which tags a text has


@dataclass(frozen=True)
class Iteration:
    """What `em` tells its `progress` function. Iteration 0 is the starting model."""

    run: int  # from 1
    number: int
    log_likelihood: float  # of the text
    objective: float  # that, plus any prior and labelled data
    dev_score: float | None  # entity F1, or accuracy (many-to-one for induced states)
    kept: tuple[int, int]  # the run and number of the model that `em` would return now
    tagger: Callable[[], Tagger] = field(repr=False, compare=False)  # builds that model


def em(
    text: Iterable[Sentence | Sequence[str]],
    *,
    states: int | None = None,
    lexicon: PathLike | Mapping[str, Iterable[str]] | None = None,
    lexicon_share: float | None = None,
    init: Tagger | None = None,
    iterations: int | None = None,
    tolerance: float = TOLERANCE,
    restarts: int = 1,
    seed: int = 0,
    start: str | None = None,
    alpha: float | None = None,
    weight: float | None = None,
    dev: Tagged | None = None,
    progress: Callable[[Iteration], object] | None = None,
) -> Tagger:
    """Learn by Baum-Welch: induce `states`, use the tags of a `lexicon`, or continue `init`.

    It stops when the objective changes by less than `tolerance` nats a token. The last iteration
    is kept, or with `dev` the best one; of several `restarts`, the likeliest.

    If `lexicon` is a corpus, a word keeps the tags that have `lexicon_share` of its uses.
    A new model remembers the column and tag map that `dev`, or else `text`, was read with.
    """
    check_one_way(states, lexicon, init)
    check_share(lexicon, lexicon_share)
    check_tagger("init", init)
    if states is None and (start is not None or restarts != 1):
        raise OptionError("--start and --restarts go with --states only")
    if not tolerance >= 0:
        raise OptionError(f"the tolerance cannot be {tolerance}", "give 0 or more.")
    if iterations is not None:
        check_count("iterations", iterations, 0)
    if lexicon is not None and not isinstance(lexicon, Mapping):
        lexicon = read_lexicon(os.fspath(lexicon), least_share=lexicon_share)
    rng = np.random.default_rng(check_count("seed", seed, 0))
    begin = _choose_learner(states, lexicon, init, start, alpha, weight, rng)
    runs = range(1, check_count("restarts", restarts, 1) + 1)
    gold = None if dev is None else list(tagged_sentences(dev))
    tokens, opening = _read(text)
    if iterations is None:
        is_blind = start == "random" or (init and init.settings["kind"] == "handwritten")
        is_by_trial = states and not start and small_alphabets.is_small_alphabet(tokens, states)
        iterations = BLIND_ITERATIONS if is_blind or is_by_trial else ITERATIONS
    as_model: Callable[[Hmm], Model]
    if init is None:
        as_model = partial(_new_model, sample=gold[:_SAMPLE_SENTENCES] if gold else opening)
    else:
        as_model = model_of(init).with_hmm
    least_gain = tolerance * len(tokens.ids)

    best: tuple[float, Iteration] | None = None  # of the finished runs, by objective
    for run in runs:
        with working("Finding a start"):
            steps = begin(tokens)
        for latest in _run(steps, as_model, run, iterations, least_gain, gold):
            leader = latest if best is None or latest.objective > best[0] else best[1]
            if progress:
                progress(replace(latest, kept=leader.kept, tagger=leader.tagger))
        if leader is latest:
            best = latest.objective, latest
    with working("Building the model"):
        return leader.tagger()


def check_one_way(states: object, lexicon: object, init: object) -> None:
    if [states, lexicon, init].count(None) != 2:
        hint = "they induce states, use a dictionary's tags, and continue a model, in that order."
        raise OptionError("give exactly one of --states, --lexicon and --init", hint)


def check_share(lexicon: object, share: float | None) -> None:
    if share is not None and (lexicon is None or isinstance(lexicon, Mapping)):
        message = "--lexicon-share needs a --lexicon that is a tagged corpus"
        raise OptionError(message, "name that corpus's file.")


def _new_model(hmm: Hmm, sample: Sequence[object]) -> Model:
    """Remember how some sentences were read."""
    first = sample[0]
    if not isinstance(first, Sentence) or first.source is None:
        return HmmModel(hmm)
    source, model = first.source, HmmModel(hmm)
    # A dictionary may have another tag set than the column that the text came with.
    tags = [tag for item in sample if isinstance(item, Sentence) for tag in item.tags or ()]
    known = set(model.tags)
    shared = [tag for tag in tags if tag in known]
    if not model.has_named_tags or 2 * len(shared) >= len(tags):
        model = model.with_settings(column=source.column, tag_map=source.tag_map)
    return model.with_settings(word_column=source.word_column)


def _run(
    steps: Iterator[Progress],
    as_model: Callable[[Hmm], Model],
    run: int,
    iterations: int,
    least: float,
    gold: list[Sentence] | None,
) -> Iterator[Iteration]:
    previous = best = -inf
    for number in count():
        with working(f"Iteration {number}"):
            step = next(steps)
            tagger = cache(partial(_tagger_of, step, as_model))
            score = None if gold is None else evaluate(tagger(), gold).headline
        if score is None or score > best:
            best, kept, keep = score or 0.0, (run, number), tagger
        yield Iteration(run, number, step.log_likelihood, step.objective, score, kept, keep)
        if number == iterations or abs(step.objective - previous) < least:
            return
        previous = step.objective


def _tagger_of(step: Progress, as_model: Callable[[Hmm], Model]) -> Tagger:
    return Tagger(Decoding(as_model(step.model())))


def _choose_learner(
    states: int | None,
    lexicon: Mapping[str, Iterable[str]] | None,
    init: Tagger | None,
    start: str | None,
    alpha: float | None,
    weight: float | None,
    rng: np.random.Generator,
) -> Callable[[Tokens], Iterator[Progress]]:
    k = check_alpha(alpha or 0.0)
    model = init and model_of(init).hmm("be a start for EM")
    if model and (counts := model.counts()):
        if alpha is not None:
            raise OptionError("a trained model keeps its own smoothing", "leave out --alpha.")
        share = WEIGHT if weight is None else weight
        if not (isfinite(share) and 1e-6 <= share <= 1e6):
            raise OptionError(f"the weight cannot be {weight}", "give a number such as 0.1.")
        return lambda text: adaptation.adapt(model, counts, text, share)
    if weight is not None:
        raise OptionError("--weight goes with --init and a model from `train` only")
    if model:
        return lambda text: baum_welch.continue_from(model, text, k)
    if lexicon is not None:
        entries = _entries(lexicon)
        return lambda text: induction.from_dictionary(text, entries, k)
    size = check_count("states", states or 0, 1)
    if size > MAX_STATES:
        raise OptionError(f"more than the limit of {MAX_STATES:,} states", "ask for fewer.")
    check_choice("start", start or "clusters", induction.STARTS)
    return lambda text: induction.induce(text, size, start, rng, k)


def _entries(lexicon: Mapping[str, Iterable[str]]) -> dict[str, list[str]]:
    entries = normalized_lexicon(lexicon)
    if not entries:
        raise CorpusError("the lexicon lists no word with a tag")
    return entries


def _read(text: Iterable[Sentence | Sequence[str]]) -> tuple[Tokens, Sequence[object]]:
    """Return all the words, and the first sentences, which tell how the text was read."""
    if not isinstance(text, SentenceStream):
        sentences = sentences_in(text)
        opening = list(islice(sentences, _SAMPLE_SENTENCES))
        lists = filter(None, map(words_of, chain(opening, sentences)))
        return _encode(map(Tokens.from_lists, in_batches(lists, BATCH_TOKENS, len))), opening

    sample: list[Sentence] = []

    def words() -> Iterator[Tokens]:
        """Make no list of a file's words, for one sentence may be a whole chromosome."""
        for batch in text.batches():
            bounds = batch.words.bounds[: _SAMPLE_SENTENCES - len(sample) + 1]
            for start, end in pairwise(bounds.tolist()):
                tags = None
                if batch.tags:
                    tags = [batch.tags.types[i] for i in batch.tags.ids[start:end][:_SAMPLE_TAGS]]
                sample.append(Sentence([], tags, batch.source))
            yield batch.words

    return _encode(words()), sample


def _encode(batches: Iterable[Tokens]) -> Tokens:
    """Hold the whole text as word numbers: four bytes a token."""
    numbers: dict[str, int] = {}
    parts, lengths = [], []
    with counting("Reading", "tokens") as add_progress:
        for batch in batches:
            types, ids, bounds = batch.normalized()
            add_progress(len(ids))
            # Words are numbered as they first appear, so a start does not depend on the reader.
            used, firsts = np.unique(ids, return_index=True)
            renumbered = np.zeros(len(types), np.int32)
            for i in used[np.argsort(firsts)].tolist():
                renumbered[i] = numbers.setdefault(types[i], len(numbers))
            parts.append(renumbered[ids])
            lengths.append(np.diff(bounds))
    if not parts:
        raise CorpusError("the text is empty: found no sentences", "give text to learn from.")
    return Tokens(list(numbers), np.concatenate(parts), bounds_of(np.concatenate(lengths)))
