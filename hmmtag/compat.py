"""Keep old pickles loading. Every shim for them is here.

A pickle names the module of each class, and some have moved. A module that is gone gets a stand-in,
and one that still exists asks `old_names`. Classes are imported only when a pickle asks for them.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

_TRELLIS = {"Posteriors": "model.trellis.Posteriors", "Trellis": "model.trellis.Trellis"}
# Old module → old name → present module and name, all within the package.
_GONE = {
    "search": {"Search": "compat.Search"},
    "corpus.tokens": {"Tokens": "text.tokens.Tokens"},
    "model.analysis.trellis": _TRELLIS,
    "model.archive": {"Archive": "archive.Archive", "Member": "archive.Member"},
    "model.emissions": {
        "Classes": "model.hmm.emissions.Classes",
        "Emissions": "model.hmm.emissions.Emissions",
        "Spelling": "model.hmm.emissions.Spelling",
    },
    "model.features.clusters": {"Clusters": "clusters.cluster_file.Clusters"},
    "model.guesser": {
        "Facts": "model.features.guesser.TagDictionary",
        "Guesser": "model.features.guesser.Guesser",
        "Weights": "model.features.guesser.Weights",
    },
    "model.settings": {"Settings": "compat.FirstSettings"},
    "model.vocabulary": {"Vocabulary": "model.words.vocabulary.Vocabulary"},
}
_STILL_THERE = {
    "model.baseline": {"Baseline": "compat.FirstBaseline"},
    "model.counts": {"Tally": "model.counts.EventCounts"},
    "model.hmm": {"Hmm": "model.hmm.tables.Hmm"},
    "model.storage": {"_read_counts": "compat.read_first_counts"},
}


def _present(path: str) -> Any:
    module, _, name = path.rpartition(".")
    return getattr(import_module(f"hmmtag.{module}"), name)


def old_names(module: str) -> Callable[[str], object]:
    """Return the `__getattr__` of a module that old pickles name."""
    homes = (_GONE | _STILL_THERE)[module.removeprefix("hmmtag.")]

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return _present(homes[name])

    return find


def register_numpy_2_modules(numpy_version: str) -> None:
    """NumPy 1.26 has stand-ins for what NumPy 2's pickles name, except in protocol 5."""
    if numpy_version.startswith("1."):
        sys.modules.setdefault("numpy._core.numeric", import_module("numpy.core.numeric"))


def register_old_modules() -> None:
    for module in _GONE:
        stand_in = ModuleType(f"hmmtag.{module}")
        vars(stand_in)["__getattr__"] = old_names(stand_in.__name__)
        sys.modules[stand_in.__name__] = stand_in


def restore_source(source: object, state: dict[str, Any] | list[Any]) -> None:
    """The `__setstate__` of `Source`. Release 1.0.0 pickled its fields as a list."""
    if isinstance(state, list):
        state = dict(zip(("path", "format", "column", "tag_map"), state, strict=True))
    vars(source).update(state)


def restore_sentence(sentence: object, state: tuple[None, dict[str, Any]]) -> None:
    """The `__setstate__` of `Sentence`, which has gained fields."""
    gained = {"spacing": None, "starts_document": False, "columns": None, "passage": None}
    for name, value in (gained | state[1]).items():
        setattr(sentence, name, value)


# Release 1.0.0 pickled a tagger's objects themselves: the tables of an HMM, or a baseline.


class Search(NamedTuple):
    """What a Tagger held."""

    model: Any
    decoder: str
    beam: float | None
    lexicon: Any
    scheme: str | None
    tag_level: None
    tag_map: None


class FirstSettings(NamedTuple):
    kind: str
    boundary: str | None
    unknown: str | None
    alpha_emit: float | None
    alpha_trans: float | None
    lambdas: Any
    column: str | None
    tag_map: Any
    scheme: str | None
    arcs: bool

    def in_present_form(self) -> Any:
        family = _present("model.base.family_of")(self.kind)
        options = _present("model.model_settings.options_in")(self._asdict())
        settings = family.make_settings(self.kind, options)
        return replace(
            settings, column=self.column, tag_map=self.tag_map, scheme=self.scheme, feature_set=1
        )


class FirstBaseline:
    """Its attributes are the arguments of `Baseline`."""


def read_first_counts(archive: Any, settings: FirstSettings, words: list[str]) -> object:
    """A model that was loaded and then pickled names this function to read its counts."""
    # Counts do not read the frequencies.
    vocabulary = _present("model.words.vocabulary.Vocabulary")(words, [0.0] * len(words))
    read_counts = _present("model.hmm.hmm_arrays.read_counts")
    return read_counts(archive, settings.in_present_form(), vocabulary)


def first_release_tagger(search: Search) -> tuple[Any, dict[str, Any]]:
    """Return the model and the decoding options."""
    old = search.model
    if isinstance(old, FirstBaseline):
        names = ("tags", "vocabulary", "phrases", "phrase_tags", "default")
        settings = vars(old)["settings"].in_present_form()
        baseline = _present("model.baseline.baseline_model.Baseline")
        model = baseline(settings, *(vars(old)[name] for name in names))
    else:
        # The oldest pickle protocols restore a named tuple without the fields that it has gained.
        hmm = type(old)(old.settings.in_present_form(), *old[1:])
        model = _present("model.hmm.hmm_model.HmmModel")(hmm)
    return model, {name: getattr(search, name) for name in ("decoder", "beam", "lexicon", "scheme")}
