"""List the files of a corpus, without the notes and scripts that its folder also holds."""

import os
import warnings
from collections import defaultdict

from hmmtag.corpus.detect import open_file
from hmmtag.corpus.io.encodings import read_blocks
from hmmtag.corpus.io.files import PACKED_ENDINGS, NotTextError, list_files, name_some, paths_of
from hmmtag.corpus.io.pairs import partner_of, stem_of
from hmmtag.corpus.options import UNTAGGED_FORMATS, Purpose, ReadOptions, Sources
from hmmtag.errors import CorpusError, warn

_MOST_NOTES = 20  # More files than this with one ending are meant to be read.


def list_corpus_files(sources: Sources, options: ReadOptions, purpose: Purpose) -> list[str]:
    """Return the files to read. In a folder of tagged files, those of other kinds are left out.

    Files that have the same ending stay or go together, so a damaged corpus file is still an error.
    """
    paths: list[str] = []
    for source in paths_of(sources):
        found = with_brat_pairs_as_one(list_files(source), options)
        found = _without_binary_files(found, options)
        if len(found) > 1 and purpose != "words" and options.format not in UNTAGGED_FORMATS:
            found = _without_other_kinds(found, options)
        paths += found
    return with_brat_pairs_as_one(paths, options)  # The shell may have listed the folder.


def list_text_files(sources: Sources, options: ReadOptions) -> list[str]:
    """Return the files to tag. The pictures and the like in a folder are left out."""
    found = [list_files(source) for source in paths_of(sources)]
    return [path for paths in found for path in _without_binary_files(paths, options)]


def with_brat_pairs_as_one(paths: list[str], options: ReadOptions) -> list[str]:
    """Keep the .ann of each brat pair, which brings its .txt, and drop brat's own settings."""
    if options.format == "brat":
        paths = list(dict.fromkeys(partner_of(path, ".txt", ".ann") or path for path in paths))
    elif options.format is not None or len(paths) < 2:
        return paths
    texts = {partner_of(path, ".ann", ".txt") for path in paths if _is_brat(path, options)}
    if not texts:
        return paths
    paths = [path for path in paths if path not in texts and not path.endswith(".conf")]
    if options.format == "brat" and (others := [p for p in paths if stem_of(p, ".ann") is None]):
        warn(f"skipped {name_some(others)}: found no .ann file")
        return [path for path in paths if stem_of(path, ".ann") is not None]
    return paths


def _is_brat(path: str, options: ReadOptions) -> bool:
    if stem_of(path, ".ann") is None or not os.path.isfile(path):
        return False
    with warnings.catch_warnings(action="ignore"):  # They come again when the file is read.
        return open_file(path, options, "any").format == "brat"


def _by_ending(paths: list[str]) -> dict[str, list[str]]:
    by_ending: dict[str, list[str]] = defaultdict(list)
    for path in paths:
        name = os.path.basename(path).lower()
        for packed in PACKED_ENDINGS:
            name = name.removesuffix(packed)
        by_ending[os.path.splitext(name)[1]].append(path)
    return by_ending


def _without_binary_files(paths: list[str], options: ReadOptions) -> list[str]:
    by_ending = _by_ending(paths)
    if len(by_ending) == 1:
        return paths
    binary = {
        path
        for group in by_ending.values()
        if all(_is_binary(path, options) for path in group)
        for path in group
    }
    if not binary or binary == set(paths):  # Reading the first one will say what it is.
        return paths
    warn(f"skipped {name_some(sorted(binary))}: not text")
    return [path for path in paths if path not in binary]


def _is_binary(path: str, options: ReadOptions) -> bool:
    if not os.path.isfile(path):  # Looking into a pipe would use it up.
        return False
    with warnings.catch_warnings(action="ignore"):  # They come again if the file is read.
        try:
            next(read_blocks(path, options.encoding, batched=False), None)
        except CorpusError as error:
            return isinstance(error, NotTextError)
    return False


def _without_other_kinds(paths: list[str], options: ReadOptions) -> list[str]:
    by_ending = _by_ending(paths)
    if len(by_ending) == 1:
        return paths
    untagged = {
        ending: all(_is_untagged(path, options) for path in group[:_MOST_NOTES])
        for ending, group in by_ending.items()
    }
    if all(untagged.values()):
        return paths
    others = {
        path
        for ending, group in by_ending.items()
        if untagged[ending] and len(group) <= _MOST_NOTES
        for path in group
    }
    if others:
        warn(f"skipped {name_some(sorted(others))}: found no tags; to read such a file, name it")
    return [path for path in paths if path not in others]


def _is_untagged(path: str, options: ReadOptions) -> bool:
    if not os.path.isfile(path):  # Looking into a pipe would use it up.
        return False
    with warnings.catch_warnings(action="ignore"):  # They come again if the file is read.
        try:
            file = open_file(path, ReadOptions(encoding=options.encoding), "any")
            if file.format == "columns":  # A list of bare words is no tagged corpus.
                return not any(char in line for line in file.head for char in " \t,;|")
            return file.format == "text" and bool(file.head)
        except NotTextError:
            return True
        except CorpusError:
            return False
