"""The model file: what all kinds hold alike. Each family adds its own arrays.

docs/architecture.md describes the format. Files of every released version must keep opening.
"""

import io
import os
from dataclasses import replace
from math import inf

import numpy as np

from hmmtag.archive import (
    COUNT_RANGE,
    Archive,
    json_array,
    open_archive,
    write_archive,
)
from hmmtag.errors import ModelError, OptionError
from hmmtag.model.base import Model, family_of
from hmmtag.model.kinds import KINDS
from hmmtag.model.model_settings import (
    FEATURE_SET,
    SHARED_FIELDS,
    Settings,
    has_valid_shared_fields,
    options_in,
)
from hmmtag.model.words._vocabulary import Index
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support.limits import MAX_TAGS

FORMAT_VERSION = 3
BUNDLED = ("en-upos", "en-xpos", "en-ner")
WHAT_TO_GIVE = (
    f"give a .npz that hmmtag saved, a hand-written .json, or one of {', '.join(BUNDLED)}."
)


def save_model(model: Model, path: str | os.PathLike[str], *, compress: bool = False) -> None:
    from hmmtag.support.atomic import replacing

    data = model_bytes(model, compress=compress)
    with replacing(path) as file:
        file.write(data)


def model_bytes(model: Model, *, compress: bool = False) -> bytes:
    """Most tables are not compressed by default, so that they load quickly."""
    arrays = {
        "format_version": np.array(FORMAT_VERSION, np.int64),
        "settings": json_array(model.settings.as_saved()),
        "tags": json_array(model.tags),
        "words": json_array(model.vocabulary.words),
        "frequency": model.vocabulary.frequency,
        **model.arrays(),
    }
    if model.vocabulary.entities is not None:
        arrays["entities"] = model.vocabulary.entities
    if model.vocabulary.conventions is not None:
        from hmmtag.model.storage.splitting import conventions_arrays

        arrays |= conventions_arrays(model.vocabulary.conventions)
    if compress:
        levels = dict.fromkeys(arrays, 9)
    else:
        packed = ("clitics.", *model.packed_arrays)
        levels = {name: 1 for name in arrays if name.startswith(packed)}
    file = io.BytesIO()
    write_archive(file, arrays, levels)
    return file.getvalue()


def model_from_bytes(data: bytes | memoryview, path: str, *, checksums: bool = True) -> Model:
    """Undo `model_bytes`. `path` is for error messages."""
    archive = open_archive(data, path, checksums=checksums)
    if "format_version" not in archive:
        raise ModelError("this archive is not an hmmtag model", WHAT_TO_GIVE, path)
    version = int(archive.numbers("format_version", "i8", 1, inf))
    if version > FORMAT_VERSION:
        message = f"the model has format {version}, newer than this hmmtag's {FORMAT_VERSION}"
        raise ModelError(message, "upgrade hmmtag.", path)

    settings = _read_settings(archive, version)
    tags = archive.strings("tags")
    words = Index.from_json(archive.array("words", "u1", None)) or Index(archive.strings("words"))
    archive.require(0 < len(set(tags)) == len(tags) <= 4 * MAX_TAGS, "tags", "has a wrong length")
    frequency = archive.numbers("frequency", "f8", *COUNT_RANGE, words.count)
    entities = archive.array("entities", "i8", None) if "entities" in archive else None
    vocabulary = Vocabulary(words, frequency, entities)
    if "splitting.keys" in archive:
        from hmmtag.model.storage.splitting import read_conventions

        vocabulary.conventions = read_conventions(archive)
    archive.require(0 < len(words) == words.count, "words", "has a wrong length")
    model = family_of(settings.kind).read(archive, settings, tags, vocabulary)
    model.format_version = version
    return model


def _read_settings(archive: Archive, version: int) -> Settings:
    """A setting that the file lacks takes its kind's default."""
    stored = archive.json("settings", dict)
    if version < 3:
        # Those formats have one feature set. Of their models only the bundled ones, and those made
        # from them, keep to the English rules, and only they have a licence.
        stored |= {"feature_set": 1, "splitting": "english" if stored.get("licence") else "corpus"}
    kind = stored.get("kind")
    archive.require(isinstance(kind, str) and kind in KINDS, "settings", "names no known kind")
    shared = {name: stored[name] for name in SHARED_FIELDS if name in stored}
    try:
        settings = replace(family_of(kind).make_settings(kind, options_in(stored)), **shared)
    except (OptionError, TypeError, OverflowError):
        raise archive.damage("settings", "has a wrong key or value") from None
    archive.require(has_valid_shared_fields(settings), "settings", "has a wrong value")
    if settings.feature_set > FEATURE_SET:
        message = f"the model has feature set {settings.feature_set}, which this hmmtag lacks"
        raise ModelError(message, "upgrade hmmtag.", archive.path)
    return settings
