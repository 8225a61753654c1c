"""Words in, tags out, a batch at a time. Nothing here keeps state, so threads may share it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from itertools import pairwise
from math import inf
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from hmmtag.corpus.sentence import words_of
from hmmtag.corpus.writer import NBest, Tagging, entity_types, find_entities
from hmmtag.errors import warn
from hmmtag.inference import decode
from hmmtag.inference.lattice import Lattice
from hmmtag.model.base import Lexicon, Model
from hmmtag.model.compiled._pipeline import ListTagger
from hmmtag.model.compiled.naming import tabulate_names
from hmmtag.model.model_settings import legal_pairs
from hmmtag.support.arrays import FloatArray, IntArray, bounds_of, row_batches
from hmmtag.tags import schemes
from hmmtag.tags.levels import cut_levels
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

if TYPE_CHECKING:
    from hmmtag.entities.rules import Rules
    from hmmtag.inference.searches import CellCounts, Search

DECODERS = ("viterbi", "posterior", "greedy", "astar")
CONTEXTS = ("sentence", "document")
_LATTICE_TOKENS = 30_000  # A conditional model may have dozens of candidates for each.


class Decoding(NamedTuple):
    """A model, and how to decode with it."""

    model: Model
    decoder: str = "viterbi"
    beam: float | None = None
    lexicon: Lexicon | None = None
    scheme: str | None = None
    tag_level: int | None = None
    tag_map: Mapping[str, str] | None = None
    context: str = "sentence"
    rules: "Rules | None" = None  # `Lineup` merges their entities with the model's.
    ignore_case: bool = False  # of the rules
    beam_size: int | None = None  # the cells that Viterbi search keeps at each word
    report_cells: "Callable[[CellCounts], object] | None" = None  # is told the work of A* search

    @property
    def output_scheme(self) -> str | None:
        return self.scheme or self.model.settings.scheme

    @property
    def path_beam(self) -> float:
        """The beam of the search for one best path."""
        if self.decoder == "greedy":
            return 0.0
        if self.beam is not None and self.decoder != "astar":
            return self.beam
        return self.model.default_beam if self.is_plain_viterbi else inf

    @property
    def is_plain_viterbi(self) -> bool:
        return self.decoder == "viterbi" and self.beam_size is None

    @property
    def course_search(self) -> "Search | None":
        """A* search or a beam of a fixed size, if one of them takes the place of Viterbi's."""
        if self.is_plain_viterbi or self.decoder not in ("viterbi", "astar"):
            return None
        from hmmtag.inference.searches import Search

        size = self.beam_size if self.decoder == "viterbi" else None
        return Search(size, self.path_beam, self.report_cells)

    @property
    def search_beam(self) -> float | None:
        """The same, or None to let the model prune as it sees fit."""
        return None if self.beam is None and self.is_plain_viterbi else self.path_beam

    @property
    def sum_beam(self) -> float:
        """The beam for probabilities, which are exact unless the user gives one."""
        return inf if self.beam is None else self.beam

    @property
    def needs_lattice(self) -> bool:
        """Whether the decoder reads every candidate, so that a model's own search will not do."""
        return self.decoder == "posterior" or self.course_search is not None

    def list_tagger(self) -> ListTagger | None:
        """Return one compiled call that does the work of `tag_batch`, if there is one."""
        if self.needs_lattice or self.context == "document" or self.rules:
            return None
        naming = tabulate_names(self.model.tags, self.named, has_spans=bool(self.output_scheme))
        return self.model.list_tagger(self.lexicon, self.search_beam, naming)

    def named(self, tags: IntArray, bounds: IntArray) -> Tokens:
        """Turn the model's tag numbers into the tags that are printed."""
        tokens = Tokens(self.model.tags, tags, bounds)
        scheme = self.output_scheme
        return self.renamed(schemes.convert(tokens, scheme) if scheme else tokens)

    def renamed(self, tags: Tokens) -> Tokens:
        notation = self.model.settings.notation
        if notation and not self.scheme:  # A scheme that is asked for is written the standard way.
            tags = tags.renamed([notation.get(tag, tag) for tag in tags.types])
        if self.tag_map:
            tags = tags.renamed([self.tag_map.get(tag, tag) for tag in tags.types])
        return cut_levels(tags, self.tag_level) if self.tag_level else tags


def tag_batch(
    decoding: Decoding,
    text: Text,
    *,
    evidence: FloatArray | None = None,
    confidence: bool = False,
    nbest: int = 0,
) -> tuple[Tagging, int]:
    """Return the tags, and the number of sentences to which the model gives probability 0.

    `evidence` is a score for each token and each of the model's tags. See `Lattice.plus`.
    """
    model, bounds = decoding.model, text.words.bounds
    if confidence or nbest:
        model.require_probabilities("give confidences or n-best lists")
    if decoding.context == "document":
        assert evidence is None  # The documents are the evidence.
        return _tag_in_context(decoding, text, confidence=confidence, nbest=nbest)
    if evidence is None and not (confidence or nbest or decoding.needs_lattice):
        states, scores = model.best_paths(text, decoding.lexicon, decoding.search_beam)
        tagging = Tagging(decoding.named(model.state_tags.take(states), bounds))
        return tagging, _count_impossible(scores, bounds)

    runs = row_batches(bounds, _LATTICE_TOKENS)
    if len(runs) <= 1 or not model.is_conditional:
        return _tag_in_lattice(decoding, text, evidence, confidence=confidence, nbest=nbest)
    results = []
    for start, end in runs:
        part, part_evidence = _select(text, evidence, np.arange(start, end))
        results.append(
            _tag_in_lattice(decoding, part, part_evidence, confidence=confidence, nbest=nbest)
        )
    return _joined(results, bounds)


def _tag_in_context(
    decoding: Decoding, text: Text, *, confidence: bool, nbest: int
) -> tuple[Tagging, int]:
    from hmmtag.entities.context import in_context

    found = in_context(
        decoding.model, text, decoding.lexicon, decoding.search_beam, decoding.course_search
    )
    decoding, bounds = decoding._replace(model=found.model), text.words.bounds
    has_paths = decoding.decoder != "posterior"  # Those are what it searched for.
    if has_paths and not (confidence or nbest):
        tagging = Tagging(decoding.named(found.model.state_tags.take(found.paths.states), bounds))
        return tagging, _count_impossible(found.paths.log_probs, bounds)
    results = []
    for start, end in row_batches(bounds, _LATTICE_TOKENS) or [(0, len(bounds) - 1)]:
        part, tokens = text.select(np.arange(start, end))
        paths = decode.Paths(found.paths.states[tokens], found.paths.log_probs[start:end])
        results.append(
            _tag_in_lattice(
                decoding,
                part,
                found.evidence.of(tokens),
                confidence=confidence,
                nbest=nbest,
                paths=paths if has_paths else None,
            )
        )
    return _joined(results, bounds)


def lattice_with(decoding: Decoding, text: Text, evidence: FloatArray | None) -> Lattice:
    lattice = decoding.model.lattice(text, decoding.lexicon)
    return lattice if evidence is None else lattice.plus(evidence, decoding.model.state_tags)


def _select(
    text: Text, evidence: FloatArray | None, sentences: IntArray
) -> tuple[Text, FloatArray | None]:
    part, tokens = text.select(sentences)
    return part, None if evidence is None else evidence[tokens]


def tag_lists(
    decoding: Decoding, list_tagger: ListTagger | None, sentences: list[list[str]]
) -> tuple[list[list[tuple[str, str]]], int]:
    """The same for lists of words. `tag_batch` takes the sentences that `list_tagger` leaves."""
    found: list[list[tuple[str, str]] | None] = [None] * len(sentences)
    if list_tagger is not None:
        with suppress(TypeError):  # `words_of` explains what is wrong with the words.
            found = list_tagger.tag(sentences)
    left = [i for i, tagged in enumerate(found) if tagged is None]
    impossible = 0
    if left:
        text = Text.from_lists([words_of(sentences[i]) for i in left])
        tagging, impossible = tag_batch(decoding, text)
        for i, tags in zip(left, tagging.tags.to_lists(), strict=True):
            found[i] = list(zip(sentences[i], tags, strict=True))
    return cast(list[list[tuple[str, str]]], found), impossible


def _tag_in_lattice(
    decoding: Decoding,
    text: Text,
    evidence: FloatArray | None,
    *,
    confidence: bool,
    nbest: int,
    paths: decode.Paths | None = None,
) -> tuple[Tagging, int]:
    """Do the work that needs every candidate of every token. The best `paths` may be known."""
    model, transitions = decoding.model, decoding.model.transitions
    bounds = text.words.bounds
    if nbest:
        from hmmtag.model.nbest_memory import check_long_sentences

        check_long_sentences(text, nbest, partial(model.lattice, lexicon=decoding.lexicon))
    lattice = lattice_with(decoding, text, evidence)

    if decoding.decoder == "posterior":
        posteriors, scores, _ = decode.forward_backward(transitions, lattice, decoding.sum_beam)
        outcomes = np.append(model.state_tags, np.int32(len(model.tags)))
        legal = legal_pairs(model.settings, model.tags) if model.settings.scheme else None
        states = decode.likeliest_states(posteriors, bounds, outcomes, legal)
    elif nbest and decoding.is_plain_viterbi:  # The tags must be the list's first entry.
        states, scores = decode.viterbi(transitions, lattice, decoding.sum_beam)
    elif paths is not None:
        states, scores = paths
    elif search := decoding.course_search:
        states, scores = search(transitions, lattice)
    elif evidence is not None:
        states, scores = decode.viterbi(transitions, lattice, decoding.path_beam)
    else:
        states, scores = model.best_paths(text, decoding.lexicon, decoding.search_beam)

    tagging = Tagging(decoding.named(model.state_tags[states], bounds))
    if confidence:
        groups = _printed_alike(decoding)[model.state_tags]
        sure = decode.confidence(transitions, lattice, decoding.sum_beam, groups, states)
        tagging = tagging._replace(confidence=sure)
    if confidence and schemes.are_entity_tags(model.tags):
        spans = _entity_confidence(decoding, lattice, states, tagging)
        tagging = tagging._replace(entity_confidence=spans)
    if nbest:
        lists = _n_best(decoding, lattice, nbest)
        _lengthen_short_lists(lists, decoding, text, evidence, nbest)
        tagging = tagging._replace(nbest=lists)
    return tagging, _count_impossible(scores, bounds)


def _count_impossible(scores: FloatArray, bounds: IntArray) -> int:
    return int(np.count_nonzero((scores == -inf) & (np.diff(bounds) > 0)))


def _joined(results: list[tuple[Tagging, int]], bounds: IntArray) -> tuple[Tagging, int]:
    """Join the taggings of consecutive sentences. One decoding gives them all the same types."""

    def joined(arrays: list[FloatArray | None]) -> FloatArray | None:
        present = [array for array in arrays if array is not None]
        return np.concatenate(present) if present else None

    parts = [tagging for tagging, _ in results]
    tags = Tokens(parts[0].tags.types, np.concatenate([part.tags.ids for part in parts]), bounds)
    lists = [paths for part in parts for paths in part.nbest or []]
    tagging = Tagging(
        tags,
        joined([part.confidence for part in parts]),
        None if parts[0].nbest is None else lists,
        joined([part.entity_confidence for part in parts]),
    )
    return tagging, sum(impossible for _, impossible in results)


def _entity_confidence(
    decoding: Decoding, lattice: Lattice, states: IntArray, tagging: Tagging
) -> FloatArray:
    """Return the probability of each printed entity, with its type and both its ends."""
    model = decoding.model
    numbers = np.arange(len(model.tags), dtype=np.int32)
    each_alone = decoding.named(numbers, bounds_of(np.ones_like(numbers))).flat()
    types = Tokens.from_lists([[*entity_types(each_alone), ""]]).ids
    rules = decode.SpanRules(
        np.append(model.state_tags, np.int32(len(model.tags))),
        types,
        schemes.links([*model.tags, "O"]) == schemes.JOINED,
    )
    spans = find_entities(tagging)
    starts, ends = spans.firsts.astype(np.int64), spans.ends.astype(np.int64)
    span_types = types[model.state_tags[states[starts]]]
    return decode.span_probabilities(
        model.transitions, lattice, decoding.sum_beam, rules, starts, ends, span_types
    )


def _printed_alike(decoding: Decoding) -> IntArray:
    """Number the model's tags so that, say, S-PER and B-PER are one when printed in IOB2."""
    tags = decoding.model.tags
    if decoding.output_scheme in ("iob1", "iob2"):
        opens = [schemes.split_tag(tag)[0] in "BSU" for tag in tags]
        tags = [
            schemes.rewrite(t, first, False, "iob2") for t, first in zip(tags, opens, strict=True)
        ]
    return decoding.renamed(Tokens.from_lists([tags])).ids


def _lengthen_short_lists(
    lists: list[NBest], decoding: Decoding, text: Text, evidence: FloatArray | None, n: int
) -> None:
    """Search again, among all tags, where a limit on candidates left fewer than n sequences."""
    short = [i for i, paths in enumerate(lists) if 0 < len(paths) < n]
    if not short or (model := decoding.model.with_every_tag()) is decoding.model:
        return
    decoding = decoding._replace(model=model)
    lattice = lattice_with(decoding, *_select(text, evidence, np.array(short, np.int64)))
    for i, paths in zip(short, _n_best(decoding, lattice, n), strict=True):
        lists[i] = paths


def _n_best(decoding: Decoding, lattice: Lattice, n: int) -> list[NBest]:
    from hmmtag.model.nbest_memory import check_nbest_fits

    check_nbest_fits(lattice, n)
    model = decoding.model
    least = n if model.is_conditional else 1  # An HMM's list has always been as short as its beam.
    found = decode.n_best(model.transitions, lattice, n, decoding.sum_beam, least=least)
    if model.is_conditional:
        totals = decode.log_likelihoods(model.transitions, lattice).tolist()
        found = [
            [(states, min(score - total, 0.0)) for states, score in sentence]
            for sentence, total in zip(found, totals, strict=True)
        ]
    paths = [path for sentence in found for path in sentence]
    states = np.concatenate([np.zeros(0, np.int32), *(states for states, _ in paths)])
    tags = decoding.named(model.state_tags[states], bounds_of([len(states) for states, _ in paths]))
    named = list(zip(tags.to_lists(), [score for _, score in paths], strict=True))
    return [named[start:end] for start, end in pairwise(bounds_of(list(map(len, found))))]


def warn_impossible(
    model: Model, count: int, outcome: str = "tagged as well as can be", *, cause: str = ""
) -> None:
    if not count:
        return
    if count == 1:
        subject = "1 sentence has probability 0, and is"
    else:
        subject = f"{count:,} sentences have probability 0, and are"
    warn("; ".join(filter(None, [f"{subject} {outcome}", cause, model.remedy_for_zeros])))
