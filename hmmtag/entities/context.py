"""`--context document`: the other mentions of a word in its document vote on its entity type.

The document is tagged once. Each capitalised word then gets a score for the types that its other
mentions have, and a sentence in which the votes dispute a tag is searched again with those scores.
"""

from functools import partial
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from hmmtag.inference import decode
from hmmtag.inference.lattice import Candidates, Lattice
from hmmtag.model.base import Lexicon, Model
from hmmtag.support.arrays import Array, FloatArray, IntArray, distinct, row_batches, row_of
from hmmtag.tags import schemes
from hmmtag.text.surroundings import with_short_documents
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

if TYPE_CHECKING:
    from hmmtag.inference.searches import Search

# The weight of a mention's vote; a name of one word has 1. A surname is often used alone later, but
# "Paris" in "Paris Opera" says little about "Paris". All these were chosen on dev splits.
IN_PERSON_NAME, IN_OTHER_NAME, OUTSIDE_NAMES = 2.0, 0.3, 0.3
# A type's score is SCALE × log(1 + votes / PRIOR), and less for a word inside a longer name.
SCALE, PRIOR, INSIDE_SHARE = 0.7, 0.3, 0.5
# Votes say more about a name's type than about whether a word is a name at all. So this share of
# the leading type's score is taken from every type.
OFFSET_SHARE = 0.3
LEAST_DISPUTE = 0.3  # nats by which the votes must prefer another type to a word's own
_PERSON = ("per", "pers", "person")
_SEARCH_TOKENS = 30_000


class Votes(NamedTuple):
    """Token t has the scores `table[rows[t]]`, one for each tag. Row 0 holds zeros."""

    rows: IntArray
    table: FloatArray

    def of(self, tokens: IntArray) -> FloatArray:
        scores: FloatArray = self.table[self.rows[tokens]]
        return scores


class InContext(NamedTuple):
    """What a text's documents say about it. The decoders search `model`, with `evidence` added."""

    model: Model
    evidence: Votes
    paths: decode.Paths  # the best ones


def in_context(
    model: Model,
    text: Text,
    lexicon: Lexicon | None,
    beam: float | None,
    search: "Search | None" = None,
) -> InContext:
    """Both passes use `search`, or else Viterbi search with `beam`."""
    around = text.surroundings
    if around is None:
        return _read_documents(model, with_short_documents(text)[0], lexicon, beam, search)
    key = id(model), id(lexicon), beam, search
    if key not in around.found:  # The texts that share these surroundings share the work too.
        around.found[key] = _read_documents(model, around.text, lexicon, beam, search)
    scorer, evidence, paths = cast(InContext, around.found[key])
    sentences = slice(around.first_sentence, around.first_sentence + len(text.words.bounds) - 1)
    tokens = slice(*around.text.words.bounds[[sentences.start, sentences.stop]])
    paths = decode.Paths(paths.states[tokens], paths.log_probs[sentences])
    return InContext(scorer, evidence._replace(rows=evidence.rows[tokens]), paths)


def _read_documents(
    model: Model, text: Text, lexicon: Lexicon | None, beam: float | None, search: "Search | None"
) -> InContext:
    size = len(text.words.ids)
    own = Votes(np.zeros(size, np.int32), np.zeros((1, len(model.tags))))
    reader = model.with_neighbours()
    default_beam = model.default_beam if reader is model else inf
    find_paths = search or partial(decode.viterbi, beam=default_beam if beam is None else beam)
    if reader is not model:
        # Reading neighbours is slow, so it is done once, and the scores are kept as evidence.
        lattice = reader.lattice(text, lexicon)
        own, model = Votes(np.arange(size), _scores_by_tag(model, lattice)), _Blank(model)
        paths = find_paths(model.transitions, lattice)
    elif search:
        paths = search(model.transitions, model.lattice(text, lexicon))
    else:
        paths = model.best_paths(text, lexicon, beam)
    if not schemes.are_entity_tags(model.tags):
        return InContext(model, own, paths)

    tags = Tokens(model.tags, model.state_tags.take(paths.states), text.words.bounds)
    evidence, disputed = count_votes(text, tags)
    if isinstance(model, _Blank):
        evidence = own._replace(table=own.table + evidence.of(own.rows))
    sentences = distinct(text.words.bounds.searchsorted(disputed, "right") - 1)
    lengths = np.diff(text.words.bounds)[sentences]
    for start, end in row_batches(np.append(0, np.cumsum(lengths)), _SEARCH_TOKENS):
        part, tokens = text.select(sentences[start:end])
        part = part._replace(words=part.words.compacted())
        lattice = model.lattice(part, lexicon).plus(evidence.of(tokens), model.state_tags)
        found = find_paths(model.transitions, lattice)
        paths.states[tokens], paths.log_probs[sentences[start:end]] = found
    return InContext(model, evidence, paths)


def count_votes(text: Text, tags: Tokens) -> tuple[Votes, IntArray]:
    """Return the scores that the mentions give one another, and the tokens that those dispute."""
    prefixes, tag_types = zip(*map(schemes.split_tag, tags.types), strict=True)
    types = sorted({"", *tag_types})  # The first stands for no entity.
    type_of_tag = np.array([types.index(name) for name in tag_types])
    mentions, names = _repeated_mentions(text)
    own_types = type_of_tag[tags.ids[mentions]]

    is_first, is_last, _ = schemes.span_edges(tags)
    in_name = [IN_PERSON_NAME if name.lower() in _PERSON else IN_OTHER_NAME for name in types]
    weights = np.where(is_first[mentions] & is_last[mentions], 1.0, np.take(in_name, own_types))
    weights[own_types == 0] = OUTSIDE_NAMES
    cells = names * len(types) + own_types
    totals = np.bincount(cells, weights, (names.max(initial=0) + 1) * len(types))
    votes = totals.reshape(-1, len(types))[names].astype(np.float64, copy=False)
    each = np.arange(len(mentions))
    votes[each, own_types] -= weights  # A mention has no vote on itself.

    scores = SCALE * np.log1p(np.maximum(votes, 0) / PRIOR)
    scores[:, 1:] -= OFFSET_SHARE * scores[:, 1:].max(1, keepdims=True)
    is_disputed = scores.max(1) > scores[each, own_types] + LEAST_DISPUTE
    # Without tags for names of one word, as in IOB2, B- stands for those too.
    alone = "OS" if "S" in prefixes else "OB"
    shares = np.array([1.0 if prefix in alone else INSIDE_SHARE for prefix in prefixes])
    table = np.zeros((len(mentions) + 1, len(prefixes)))
    table[1:] = scores[:, type_of_tag] * shares
    rows = np.zeros(len(tags.ids), np.int32)
    rows[mentions] = each + 1
    return Votes(rows, table), mentions[is_disputed]


def _repeated_mentions(text: Text) -> tuple[IntArray, IntArray]:
    """Find the capitalised words that their document has again, in any letter case.

    Return their positions, and a number for each that only its other mentions share. In a script
    without capitals, every word counts.
    """
    words = text.words
    is_capital = np.array([word[:1].isalpha() and not word[0].islower() for word in words.types])
    capitals = np.flatnonzero(is_capital)
    folded = np.full(len(words.types), -1, np.int64)
    folded[capitals] = Tokens.from_lists([[words.types[i].lower() for i in capitals.tolist()]]).ids
    mentions = np.flatnonzero(folded.take(words.ids) >= 0)
    documents = np.searchsorted(text.document_starts, mentions, "right")
    keys = documents * len(words.types) + folded[words.ids[mentions]]
    _, names, counts = np.unique(keys, return_inverse=True, return_counts=True)
    is_repeated = counts[names] > 1
    return mentions[is_repeated], names[is_repeated]


def _scores_by_tag(model: Model, lattice: Lattice) -> FloatArray:
    rows = lattice.candidates.take(lattice.ids)
    scores = np.full((len(lattice.ids), len(model.tags)), -inf)
    scores[row_of(rows.bounds), model.state_tags[rows.states]] = rows.scores
    return scores


class _Blank(Model):
    """A model's tags and transitions without its scores, which then arrive as evidence."""

    is_conditional = True

    def __init__(self, model: Model) -> None:
        self.settings = model.settings
        self.tags = model.tags
        self.vocabulary = model.vocabulary
        self.state_tags = model.state_tags
        self.transitions = model.transitions

    def lattice(self, text: Text, lexicon: Lexicon | None = None) -> Lattice:
        every_state = Candidates.from_dense(np.zeros((1, len(self.state_tags))))
        return Lattice(every_state, np.zeros_like(text.words.ids), text.words.bounds)

    def arrays(self) -> dict[str, Array]:
        return {}

    def describe(self) -> dict[str, Any]:
        return {}

    def describe_word(self, spelling: str, number: int) -> dict[str, Any]:
        return {}
