"""How a model was made. Each family adds its own options in a subclass of `Settings`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from hmmtag.errors import OptionError
from hmmtag.model.kinds import KINDS
from hmmtag.support.arrays import BoolArray
from hmmtag.tags import notations, schemes
from hmmtag.text.text import Text

# The hashes and features of `model/features/`. Raise it when one of them changes its meaning.
FEATURE_SET = 1
SPLITTINGS = ("corpus", "english")

# Programs may read these keys of any model's settings, so a kind that lacks one shows it unset.
_ALWAYS_SHOWN: dict[str, Any] = {
    "kind": None,
    "boundary": None,
    "unknown": None,
    "alpha_emit": None,
    "alpha_trans": None,
    "lambdas": None,
    "column": None,
    "tag_map": None,
    "scheme": None,
    "arcs": False,
}
# Where to send a user who gives an option to a kind that lacks it.
_HINTS = {
    "lambdas": "add --kind trigram.",
    "alpha_emit": "--alpha smooths the counts of an HMM: use --kind lexicalized or hybrid.",
    "alpha_trans": "--alpha smooths the counts of an HMM: use --kind lexicalized or hybrid.",
    "boundary": "leave out --boundary, or use an HMM: --kind lexicalized or hybrid.",
    "encoder": "add --kind deep, or leave out --encoder.",
    "device": "only --kind deep runs on another device; leave out --device.",
    "epochs": "it is counted in one pass; --kind hybrid, crf and memm train in several.",
    "feature_columns": "only --kind crf, memm and hybrid read other columns.",
    "seed": "nothing in its training is random; --kind hybrid, crf and memm take a seed.",
}


@dataclass(frozen=True, kw_only=True, repr=False)
class Settings:
    """What every model records: its kind, how its corpus was read, and how it reads text."""

    kind: str
    column: str | None = None
    tag_map: Mapping[str, str] | None = None
    scheme: str | None = None  # of the training corpus, if its tags mark entities
    notation: Mapping[str, str] | None = None  # standard entity tag → the corpus's spelling of it
    word_column: str | None = None
    licence: str | None = None  # of a bundled model, and of any model that is made from one
    feature_set: int = FEATURE_SET  # the one that its weights were trained on
    # Raw text is split as the "corpus" was, also after an update, or by the rules for "english".
    splitting: str = "corpus"

    def as_saved(self) -> dict[str, Any]:
        """Return the settings as plain data."""
        saved = dict(_ALWAYS_SHOWN)
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not None:
                saved[field.name] = dict(value) if isinstance(value, Mapping) else value
        return saved

    def as_dict(self) -> dict[str, Any]:
        """Return the settings as users see them."""
        shown = self.as_saved()
        del shown["feature_set"], shown["splitting"]
        return shown

    def shared(self) -> dict[str, Any]:
        """Return the fields that every kind has, other than the kind itself."""
        return {name: getattr(self, name) for name in SHARED_FIELDS}

    def of_kind(self) -> dict[str, Any]:
        """Return the options from which the kind's `make_settings` would make these again."""
        return options_in(self.as_saved())

    @property
    def inner_scheme(self) -> str:
        """The scheme of the model's own tags, if they mark entities."""
        return KINDS[self.kind].inner_scheme

    def swaps_marks(self, text: Text | None = None) -> bool:
        """Say whether one mark may stand for another, such as `(` for `-LRB-`. See `Respeller`.

        Running text may be spelt otherwise than a corpus, which is meant where there is no text.
        """
        return text is not None and text.raw is not None


SHARED_FIELDS = tuple(field.name for field in fields(Settings) if field.name != "kind")


def options_in(saved: Mapping[str, Any]) -> dict[str, Any]:
    """Return a kind's own options. Saved settings also list those of other kinds, as unset."""
    return {
        name: value
        for name, value in saved.items()
        if name not in ("kind", *SHARED_FIELDS) and value is not _ALWAYS_SHOWN.get(name)
    }


def with_defaults(
    kind: str, given: Mapping[str, Any], defaults: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the arguments of a kind's settings. Refuse an option that has no default."""
    for name in given:
        if name not in defaults:
            hint = _HINTS.get(name, f"leave out --{name.replace('_', '-')}.")
            raise OptionError(f"a {kind} model has no {name}", hint)
    return {"kind": kind, **defaults, **given}


def legal_pairs(settings: Settings, tags: Sequence[str]) -> BoolArray:
    """Say which of a model's tags may follow which, with the sentence boundary last."""
    if settings.scheme is None:
        return np.ones((len(tags) + 1, len(tags) + 1), bool)
    may_touch = not notations.lacks_markers(settings.notation)
    return schemes.legal_pairs(tags, settings.inner_scheme, may_touch=may_touch)


def has_valid_shared_fields(settings: Settings) -> bool:
    """Say whether what a file gave for `SHARED_FIELDS` is of the right types."""
    return (
        settings.scheme in (None, *schemes.SCHEMES)
        and settings.splitting in SPLITTINGS
        and type(settings.feature_set) is int
        and settings.feature_set >= 1
        and isinstance(settings.column, str | None)
        and isinstance(settings.word_column, str | None)
        and isinstance(settings.licence, str | None)
        and _is_renaming(settings.tag_map)
        and _is_renaming(settings.notation)
    )


def _is_renaming(names: object) -> bool:
    if names is None:
        return True
    return isinstance(names, dict) and all(isinstance(tag, str) for tag in names.values())
