"""Tag maps: read one, and apply it."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence

from hmmtag.corpus.io.encodings import BLANK, quote, read_blocks
from hmmtag.corpus.options import PathLike, ReadOptions
from hmmtag.errors import CorpusError, warn
from hmmtag.text.tokens import Tokens


def read_tag_map(path: PathLike) -> dict[str, str]:
    """Read lines of a tag and what it becomes. "bis" is built in, unless a file has that name."""
    name = os.fspath(path)
    if name == "bis" and not os.path.isfile(name):
        from hmmtag.tags.bis import full_paths

        return full_paths()
    mapping: dict[str, str] = {}
    for block in read_blocks(name):
        for number, line in enumerate(block.lines(), block.line):
            cells = _cells(line.strip(BLANK))
            if not cells or (len(cells) != 2 and line.startswith("#")):  # "#" is also a Penn tag.
                continue
            if len(cells) != 2:
                hint = "a tag map has a tag, a tab and its new name on each line."
                raise CorpusError(f"expected two tags: {quote(line)}", hint, name, number)
            if mapping.setdefault(cells[0], cells[1]) != cells[1]:
                message = f"{quote(cells[0])} is already mapped to {quote(mapping[cells[0]])}"
                raise CorpusError(message, "keep one of the two lines.", name, number)
    if not mapping:
        raise CorpusError("the tag map is empty", "list a tag and its new name on each line.", name)
    return mapping


def _cells(line: str) -> list[str]:
    if "\t" in line:
        return [cell.strip(" ") for cell in line.split("\t") if cell.strip(" ")]
    if len(line.split()) == 1:
        import csv

        return [
            cell for cell in next(csv.reader([line[:1000]], delimiter=",;"[";" in line])) if cell
        ]
    return line.split()


class TagMapper:
    """Renames tags, and keeps count of those that the map does not list."""

    def __init__(self, options: ReadOptions, *, lenient: bool) -> None:
        given = options.tag_map
        self.is_strict = given is not None and not lenient
        if given is None or isinstance(given, Mapping):
            self.mapping = options.default_tag_map if given is None else given
        else:
            self.mapping = read_tag_map(given)
        self.unlisted: Counter[str] = Counter()
        self.has_matched = False

    def suits(self, tags: Sequence[str]) -> bool:
        """Say whether to map a file that starts with these tags. They may be mapped already."""
        if not self.mapping:
            return False
        targets = set(self.mapping.values())
        is_harmless = all(self.mapping.get(tag, tag) == tag for tag in targets)
        return self.is_strict or is_harmless or not targets.issuperset(tags)

    def apply(self, tags: list[str]) -> list[str]:
        return self.rename(Tokens.from_lists([tags])).flat()

    def rename(self, tags: Tokens) -> Tokens:
        mapping = self.mapping or {}
        if self.is_strict:
            known, kinds = {*mapping, *mapping.values()}, set(tags.types)
            self.has_matched = self.has_matched or any(map(_is_named, kinds & known))
            if not kinds <= known:
                self.unlisted.update(tag for tag in tags.flat() if tag not in known)
        return tags.renamed([mapping.get(tag, tag) for tag in tags.types])

    def report(self, path: str | None) -> None:
        if not self.unlisted:
            return
        names = quote(" ".join(tag for tag, _ in self.unlisted.most_common(12)))
        if not self.has_matched:
            hint = "check --tag-map and --column."
            raise CorpusError(f"the tag map lists none of the tags {names}", hint, path)
        warn(f"--tag-map does not list {len(self.unlisted)} of the tags, which are kept: {names}")


def _is_named(tag: str) -> bool:
    return any(map(str.isalnum, tag))
