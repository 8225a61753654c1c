"""Learn where a corpus cuts its chunks otherwise than the rules for English do."""

from collections import Counter
from collections.abc import Mapping
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from hmmtag.support.arrays import BoolArray, FloatArray, IntArray
from hmmtag.tokenizer import _cuts, english
from hmmtag.tokenizer._scanner import Scan
from hmmtag.tokenizer.learning._margin import fit_weights
from hmmtag.tokenizer.learning.evidence import LONGEST_CHUNK, Following

CUT, CUT_IN_TOKEN = 2, 3  # as in _chunk.pxd
COST = 0.4  # of a chunk that was seen once and is cut wrongly
MOST_COUNTED = 4  # sightings of one chunk. Unseen chunks resemble the rare ones.
LEAST_DEPARTURES = 3  # chunks that must depart from the rules before others of their shape do
LEAST_WEIGHT = 10  # in thousandths
LEAST_USES = 5  # of a word, before it means something that it never had a full stop
LEAST_TOKENS = 5_000  # of a corpus, before it means something that it lacks a word
# How many distinct words must hold a mark, for a corpus to keep such words whole as a rule.
LEAST_JOINED_WORDS = 5
JOINED_SHARE_OF_WORDS = 0.003  # of the vocabulary
JOINED_SHARE_OF_MARKS = 0.05  # of the times that the mark stands alone
SAMPLE_SIZE = 1_000  # words from which examples are made up
CARELESS_WORDS = 200
LONG_WORD = 5  # letters. Few abbreviations have as many.
_INSIDE = (Following.BEFORE_LOWER, Following.BEFORE_DIGIT, Following.BEFORE_CAPITAL)


class CutChunk(NamedTuple):
    text: str
    context: int
    cuts: dict[int, int]  # the kind of cut at each offset that has one
    sightings: int


def inner_cuts(form: str, words: list[str]) -> list[int]:
    """Return the offsets between a token's words, if they are its pieces and can be cut apart."""
    if "".join(words) != form:
        return []
    offsets = list(accumulate(map(len, words[:-1])))
    return offsets if set(offsets) <= set(_cuts.open_places(form)) else []


def examples_from_chunks(
    chunks: Counter[tuple[int, str]], cuts_in: Mapping[str, list[int]]
) -> list[CutChunk]:
    examples = []
    for (context, chunk), count in sorted(chunks.items()):
        cuts, start = {}, 0
        for token in chunk.split(" "):
            cuts[start] = CUT
            for offset in cuts_in.get(token, ()):
                cuts[start + offset] = CUT_IN_TOKEN
            start += len(token)
        text = chunk.replace(" ", "")
        examples.append(CutChunk(text, context, cuts, count))
        # In running text a capital would follow, and there only a cut can end the sentence.
        if context == Following.AT_SENTENCE_END and text.endswith(".") and text[-2:-1].isalnum():
            examples.append(
                CutChunk(text, Following.BEFORE_CAPITAL, cuts | {start - 1: CUT}, count)
            )
    return examples + _examples_of_careless_text(chunks)


def _examples_of_careless_text(chunks: Counter[tuple[int, str]]) -> list[CutChunk]:
    """In edited text, only abbreviations have a stop before lower case. In other text any word may.

    So the long words that end the corpus's sentences also show what is no abbreviation there.
    """
    words = sorted(
        chunk.removesuffix(" .")
        for context, chunk in chunks
        if context == Following.AT_SENTENCE_END and chunk.endswith(" .")
    )
    words = [word for word in words if word.isalpha() and len(word) >= LONG_WORD]
    contexts = (Following.BEFORE_LOWER, Following.BEFORE_DIGIT)
    sample = words[:: 1 + len(words) // CARELESS_WORDS]
    return [example for word in sample for example in _with_stop_cut_off(word, contexts)]


def examples_of_foreign_words(frequency: Counter[str], has_clitics: bool) -> list[CutChunk]:
    """Take words out of the lists for English where they are ordinary, as French `dont` is.

    `has_clitics` says whether the corpus parts n't from its verb, as UD English does.
    """
    examples = []
    if has_clitics:
        least_uses = LEAST_USES
    elif frequency.total() < LEAST_TOKENS:
        least_uses = 1
    else:  # This is not English, or not English as UD splits it.
        least_uses = 0
    for pair in sorted(english.FUSED):
        word = pair.replace("+", "")
        is_whole = frequency[word] >= least_uses
        cuts = {} if is_whole else {pair.index("+"): CUT_IN_TOKEN}
        examples.append(CutChunk(word, Following.BEFORE_LOWER, cuts, MOST_COUNTED))
    if has_clitics:  # A few whole words must not teach that no letters are ever parted.
        for stem in ("do", "did", "is", "ca", "would"):
            cuts = {len(stem): CUT_IN_TOKEN}
            examples.append(CutChunk(f"{stem}n't", Following.BEFORE_LOWER, cuts, 1))
    for word in sorted(english.TITLES | english.ABBREVIATIONS | english.BEFORE_NUMBERS):
        dotted = frequency[f"{word}."] + frequency[f"{word.capitalize()}."]
        if frequency[word] >= LEAST_USES and dotted == 0:
            examples += _with_stop_cut_off(word, (Following.BEFORE_LOWER, Following.BEFORE_CAPITAL))
    return examples


def _with_stop_cut_off(word: str, contexts: tuple[Following, ...]) -> list[CutChunk]:
    return [CutChunk(f"{word}.", context, {len(word): CUT}, 1) for context in contexts]


def examples_from_vocabulary(frequency: Counter[str]) -> list[CutChunk]:
    """Make examples for a corpus that does not show its spaces, from the words that it has."""
    words = sorted(word for word, count in frequency.items() if count > 0)
    marked = [word for word in words if not word.isalnum() and any(map(str.isalnum, word))]
    marked = [word for word in marked if len(word) <= LONGEST_CHUNK and word.split() == [word]]
    common = sorted(filter(str.isalnum, words), key=lambda word: -frequency[word])[:SAMPLE_SIZE]

    examples = _words_kept_whole(marked, frequency)
    for word in marked:
        if word[:-1].isalpha() and word[-1] in "'’" and frequency[word] >= LEAST_USES:
            # An elided word, such as French l', is written onto the next one.
            count = frequency[word]
            following = [other for other in common if other.isalpha()][:20]
            cuts = {len(word): CUT}
            examples += [
                CutChunk(word + other, Following.BEFORE_LOWER, cuts, count) for other in following
            ]
    if frequency["."] > 0:
        # Without these, the abbreviations would teach that no full stop is ever cut off.
        for word in common:
            if frequency[f"{word}."] == 0 and len(word) > 1:
                examples += _with_stop_cut_off(word, _INSIDE if word.isalpha() else _INSIDE[2:])
        # Nor may U.S. teach that of every word that ends in one letter after a mark.
        for clitic in ("'s", "n't"):
            for word in common[:20] if frequency[clitic] > 0 else []:
                cuts = {len(word): CUT_IN_TOKEN, len(word + clitic): CUT}
                examples += [CutChunk(f"{word}{clitic}.", context, cuts, 1) for context in _INSIDE]
    return examples


def _words_kept_whole(words: list[str], frequency: Counter[str]) -> list[CutChunk]:
    """Return examples of the words that hold punctuation.

    A word is left out if the rules cut a mark off it that more often stands alone. If hyphens are
    mostly tokens, `e-mail` is an exception, and teaches nothing about `far-fetched`. But many
    such words are no exceptions: then the lone hyphens are dashes.
    """
    marks_of: dict[str, set[str]] = {}
    inside: Counter[str] = Counter()
    for word in words:
        pieces = [
            piece for sentence in Scan(f"{_unescaped(word)} ,").sentences() for piece in sentence
        ]
        # An abbreviation is no mark: U.S.-based is kept whole for its hyphen.
        marks = {piece for piece in pieces[:-1] if not piece.replace(".", "").isalnum()}
        marks_of[word] = marks - {word}
        inside.update(dict.fromkeys(marks_of[word], frequency[word]))
    joining = _joining_marks(marks_of, frequency)
    examples = []
    for word in words:
        text, count = _unescaped(word), frequency[word]
        if word.endswith(".") and frequency["."] > 0:
            if count >= frequency[word[:-1]] / 2:
                examples += [CutChunk(text, context, {}, count) for context in _INSIDE]
        elif all(mark in joining or inside[mark] >= frequency[mark] for mark in marks_of[word]):
            examples.append(CutChunk(text, Following.BEFORE_LOWER, {}, count))
    return examples


def _joining_marks(marks_of: Mapping[str, set[str]], frequency: Counter[str]) -> set[str]:
    """Return the marks that stand between letters in too many words for those to be slips."""
    counts = Counter(
        mark
        for word, marks in marks_of.items()
        for mark in marks
        if any(a[-1:].isalpha() and b[:1].isalpha() for a, b in pairwise(word.split(mark)))
    )
    least = max(LEAST_JOINED_WORDS, JOINED_SHARE_OF_WORDS * len(frequency))
    return {
        mark
        for mark, count in counts.items()
        if count >= max(least, JOINED_SHARE_OF_MARKS * frequency[mark])
    }


def _unescaped(word: str) -> str:
    return word.replace("\\/", "/")  # the Penn Treebank's escape


def fit_cuts(examples: list[CutChunk]) -> tuple[IntArray, IntArray]:
    """Return the keys and weights of the features with which _cuts.pyx overrules the rules."""
    owners, features, by_rule, true = _cuts.describe_places([example[:3] for example in examples])
    counts = np.array([min(example.sightings, MOST_COUNTED) for example in examples], np.float64)
    costs = COST * counts[owners]
    is_cut = true >= CUT
    whether_cut = _fit_question(features, by_rule >= CUT, is_cut, costs)
    whether_in_token = _fit_question(
        features[is_cut] + np.uint64(1),
        by_rule[is_cut] == CUT_IN_TOKEN,
        true[is_cut] == CUT_IN_TOKEN,
        costs[is_cut],
    )
    keys, weights = map(np.concatenate, zip(whether_cut, whether_in_token, strict=True))
    return keys, weights


def _fit_question(
    features: IntArray, by_rule: BoolArray, true: BoolArray, costs: FloatArray
) -> tuple[IntArray, IntArray]:
    departs = by_rule != true
    # Places of a kind at which the corpus always follows the rules have nothing to teach.
    kinds = features[:, 0]
    rows = np.flatnonzero(np.isin(kinds, kinds[departs]))
    features, true, departs = features[rows], true[rows], departs[rows]

    keys, numbers = np.unique(features, return_inverse=True)
    numbers = (numbers.reshape(features.shape) + 1).astype(np.int32)
    shapes = numbers[:, : _cuts.SHAPE_FEATURE_COUNT]
    departures = np.bincount(shapes[departs].ravel(), minlength=len(keys) + 1)
    shapes[departures[shapes] < LEAST_DEPARTURES] = 0

    gains = np.where(true[:, None], numbers, np.int32(0))
    losses = np.where(true[:, None], np.int32(0), numbers)
    margins = np.where(departs, 2.0, 0.0)  # The rules' answer starts with 1, for or against.
    fitted = fit_weights(gains, losses, margins, costs[rows], len(keys) + 1)[1:]
    weights = np.rint(fitted * _cuts.UNIT).astype(np.int32)
    kept = np.abs(weights) >= LEAST_WEIGHT
    return keys[kept], weights[kept]
