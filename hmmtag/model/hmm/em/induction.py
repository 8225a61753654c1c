"""First-order models from text alone, or from text and a dictionary."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from hmmtag.inference.lattice import Candidates, Transitions
from hmmtag.model.counts import EventCounts, check_tag_count, places_in
from hmmtag.model.hmm.em import small_alphabets
from hmmtag.model.hmm.em.baum_welch import (
    UNSEEN,
    Parameters,
    Progress,
    Round,
    iterate,
    with_trace_of,
)
from hmmtag.model.hmm.em.rare_words import Symbols, choose_symbols
from hmmtag.model.hmm.em.starting_classes import cluster, count_pairs
from hmmtag.model.hmm.emissions import Emissions
from hmmtag.model.hmm.estimate.emission_estimates import plain_spelling
from hmmtag.model.hmm.estimate.smoothing import normalized
from hmmtag.model.hmm.hmm_settings import HmmSettings
from hmmtag.model.hmm.nucleotides import are_bases, is_ambiguous
from hmmtag.model.hmm.tables import Hmm
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support.arrays import FloatArray, bounds_of, log, row_of
from hmmtag.text.tokens import Tokens

STARTS = ("clusters", "random")
NEGLIGIBLE = -40.0  # A state this many nats behind a word's best one is not saved.


def induce(
    text: Tokens, n_states: int, start: str | None, rng: np.random.Generator, alpha: float
) -> Iterator[Progress]:
    """Without a `start`, try several on a small alphabet, and take clusters on any other."""
    is_by_trial = start is None and small_alphabets.is_small_alphabet(text, n_states)
    text, observed = _with_gaps(text)
    symbols = choose_symbols(observed)
    pairs = count_pairs(symbols.encode(observed), len(symbols.unknown_shares))
    first = _start(start or "clusters", symbols, pairs, n_states, rng)
    if is_by_trial:  # In so small an alphabet, each word is its own symbol.
        sample = small_alphabets.sample_of(observed)
        runs = [_parameters(*counts) for counts in small_alphabets.counts_of_runs(sample, n_states)]
        blind = _start("random", symbols, pairs, n_states, rng)
        first = small_alphabets.most_promising([first, *runs, blind], sample)
    settings = HmmSettings(
        kind="induced", boundary="stop", unknown="spelling", alpha_emit=alpha, alpha_trans=alpha
    )
    tags = [f"S{number + 1:0{len(str(n_states))}}" for number in range(n_states)]
    return _learn(text, symbols, first, settings, tags, {})


def _with_gaps(text: Tokens) -> tuple[Tokens, Tokens]:
    """Return the text with each N of DNA as a gap (see `iterate`), and the text without those.

    As a symbol, N would get a state to itself, for it comes in long runs.
    """
    bases = [word for word in text.types if not is_ambiguous(word)] if are_bases(text.types) else []
    if len(bases) in (0, len(text.types)):
        return text, text
    numbers = [bases.index(word) if word in bases else len(bases) for word in text.types]
    ids = np.array(numbers, np.int32)[text.ids]
    is_base = ids < len(bases)
    observed = Tokens(bases, ids[is_base], bounds_of(is_base)[text.bounds])
    return Tokens(bases, ids, text.bounds), observed


def _start(
    start: str, symbols: Symbols, pairs: EventCounts, n_states: int, rng: np.random.Generator
) -> Parameters:
    n_symbols = len(symbols.unknown_shares)
    noise = rng.exponential(size=(n_symbols, n_states))  # It also parts states that start alike.
    belief = normalized(noise)
    if start == "clusters":  # The fewer the symbols, the more states each is likely to have.
        belief /= n_symbols
        belief[np.arange(n_symbols), cluster(pairs, n_symbols, n_states, rng)] += 1
        belief = normalized(belief)
    steps = _expected_steps(belief, pairs)
    if start == "random":
        steps *= rng.exponential(size=steps.shape)
    emitted = belief * np.bincount(symbols.of_word, symbols.frequency)[:, None]
    return _parameters(steps, emitted)


def from_dictionary(
    text: Tokens, lexicon: Mapping[str, Sequence[str]], alpha: float
) -> Iterator[Progress]:
    """Start with each tag's words equally likely, and with transitions from the surest pairs."""
    tags = sorted({tag for entry in lexicon.values() for tag in entry})
    check_tag_count(tags)
    symbols = choose_symbols(text, lexicon)
    allowed = np.zeros((len(symbols.unknown_shares), len(tags)))
    listed = _entries([lexicon.get(word, tags) for word in text.types], tags)
    allowed[symbols.of_word[row_of(listed.bounds)], listed.states] = 1
    pairs = count_pairs(symbols.encode(text), len(allowed))
    ambiguity = np.append(allowed.sum(1), 1)[pairs.keys].prod(0)
    steps = _expected_steps(
        normalized(allowed), EventCounts(pairs.keys, pairs.counts / ambiguity**3)
    )
    start = _parameters(steps, allowed * np.bincount(symbols.of_word)[:, None])
    present = set(text.types)
    absent = {word: entry for word, entry in lexicon.items() if word not in present}
    settings = HmmSettings(
        kind="dictionary", boundary="stop", unknown="spelling", alpha_emit=alpha, alpha_trans=alpha
    )
    return _learn(text, symbols, start, settings, tags, absent)


def _entries(entries: Sequence[Sequence[str]], tags: list[str]) -> Candidates:
    """Return a row of distinct tags for each entry, with equal shares."""
    rows = [sorted(set(entry)) for entry in entries]
    sizes = np.array(list(map(len, rows)), np.int64)
    states = places_in(tags, (tag for row in rows for tag in row))
    return Candidates(bounds_of(sizes), states, 1 / sizes.repeat(sizes))


def _expected_steps(belief: FloatArray, pairs: EventCounts) -> FloatArray:
    """Count transitions as if each token took its state from P(state | symbol), and smooth them."""
    (left, right), counts = pairs
    padded = np.pad(belief, (0, 1))
    padded[-1, -1] = 1
    steps = np.full((padded.shape[1],) * 2, 0.1)
    for start in range(0, len(counts), 10_000):
        part = slice(start, start + 10_000)
        steps += (padded[left[part]].T * counts[part]) @ padded[right[part]]
    steps[-1, -1] = 0
    return steps


def _parameters(steps: FloatArray, emitted: FloatArray) -> Parameters:
    emissions = Candidates.from_dense(log(normalized(emitted.T).T))
    return Parameters(Transitions.first_order(log(normalized(steps))[None]), emissions)


def _learn(
    text: Tokens,
    symbols: Symbols,
    start: Parameters,
    settings: HmmSettings,
    tags: list[str],
    absent: Mapping[str, Sequence[str]],
) -> Iterator[Progress]:
    of_words = float(symbols.frequency @ np.log(symbols.shares))  # given their symbols
    of_word = np.append(symbols.of_word, len(symbols.unknown_shares))  # A gap stays a gap.
    encoded = symbols._replace(of_word=of_word).encode(text)
    for found in iterate(start, encoded, settings.alpha_emit or 0, has_stop=True):
        likelihood = found.expected.log_likelihood + of_words
        build = partial(_build, start, found, list(text.types), symbols, settings, tags, absent)
        yield Progress(likelihood, likelihood + found.prior, build)


def _build(
    start: Parameters,
    found: Round,
    words: list[str],
    symbols: Symbols,
    settings: HmmSettings,
    tags: list[str],
    absent: Mapping[str, Sequence[str]],
) -> Hmm:
    """Spell the symbols out as words, and teach a guesser the states of the rare ones."""
    emitted, n_states = found.parameters.emissions, len(tags)
    symbol = row_of(emitted.bounds)
    unknown = UNSEEN + np.bincount(
        emitted.states, np.exp(emitted.scores) * symbols.unknown_shares[symbol], n_states
    )
    best = np.maximum.reduceat(emitted.scores, emitted.bounds[:-1])
    listed = emitted.where(emitted.scores >= best[symbol] + NEGLIGIBLE).take(symbols.of_word)
    listed = listed._replace(scores=listed.scores + np.log(symbols.shares)[row_of(listed.bounds)])

    beliefs = found.expected.emissions / np.bincount(symbol, found.expected.emissions)[symbol]
    likeliest = np.maximum.reduceat(beliefs, emitted.bounds[:-1])[symbol]
    counts = emitted._replace(scores=beliefs).where(beliefs >= likeliest / 20).take(symbols.of_word)
    counts = counts._replace(scores=counts.scores * symbols.frequency[row_of(counts.bounds)])
    spelling = plain_spelling(words, counts, n_states, -1)

    extra = _entries(list(absent.values()), tags)
    extra = extra._replace(scores=np.log(UNSEEN * extra.scores) - spelling.log_counts[extra.states])
    listed = Candidates.join([listed, extra])
    totals = np.log(np.bincount(listed.states, np.exp(listed.scores), n_states) + unknown)
    listed = listed._replace(scores=listed.scores - totals[listed.states])
    return Hmm(
        settings,
        tags,
        np.arange(n_states, dtype=np.int32),
        Vocabulary([*words, *absent], np.append(symbols.frequency, np.zeros(len(absent)))),
        with_trace_of(start, found.parameters).transitions,
        Emissions(listed, np.log(unknown) - totals, None, spelling),
    )
