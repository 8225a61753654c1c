"""A sentence a line, with several tags on each word: word|POS|entity, or word/POS/chunk."""

from collections import Counter
from collections.abc import Iterator

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats.base import Claim, OpenFile, Reading
from hmmtag.corpus.formats.builder import BatchBuilder
from hmmtag.corpus.formats.columns.choice import Choice, choose_columns
from hmmtag.corpus.formats.columns.contents import KNOWN_TAGS, is_score
from hmmtag.corpus.formats.columns.first_rows import FirstRows
from hmmtag.corpus.io.encodings import BLANK, quote, split_at_spaces
from hmmtag.corpus.options import Purpose, ReadOptions
from hmmtag.errors import CorpusError
from hmmtag.tags.tagsets import Evidence, share, weigh_tags

_FEWEST_PARTS = {"|": 2, "/": 3}  # With two parts, slashes are the `slash` format.
_SAMPLE_TOKENS = 1000


def detect(head: list[str], options: ReadOptions, purpose: Purpose) -> Claim:
    sentences = _first_sentences(head, 100)
    tokens = [token for sentence in sentences for token in sentence]
    separator, width = _find_parts(tokens)
    if not width or len(tokens) < 1.5 * len(sentences):  # A token a line is `columns`.
        return Claim.NONE
    if share(tokens, lambda token: token.count(separator) >= width - 1) < 0.8:
        return Claim.NONE
    sample = _sample(sentences, separator, width)
    words, *others = sample.columns
    if separator == "/" and share(others[-1], is_score) > 0.9:  # as `tag --confidence` writes
        return Claim.NONE
    if separator == "|" and share(words, lambda word: "/" in word) > 0.8:  # word/NOUN|Case=Nom
        return Claim.NONE
    if any(content in KNOWN_TAGS for content in sample.contents[1:]):
        return Claim.CERTAIN
    evidence = max(weigh_tags(words, cells) for cells in others[:12])
    return Claim.CERTAIN if separator == "|" and evidence == Evidence.STRONG else Claim.NONE


def read(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Reading:
    sentences = _first_sentences(file.head, _SAMPLE_TOKENS)
    separator, width = _find_parts([token for sentence in sentences for token in sentence])
    width = max(width, 2)
    choice = choose_columns(_sample(sentences, separator, width), file.path, options, purpose)
    return Reading(_parse(file, separator, width, choice), choice.column, notes=choice.notes)


def _first_sentences(head: list[str], most: int) -> list[list[str]]:
    sentences, size = [], 0
    for line in head:
        if size >= most:
            break
        if tokens := _tokens(line[:4000]):
            sentences.append(tokens)
            size += len(tokens)
    return sentences


def _tokens(line: str) -> list[str]:
    line = line.strip(BLANK)
    return [] if line.startswith(("# ", "-DOCSTART-")) else split_at_spaces(line)


def _find_parts(tokens: list[str]) -> tuple[str, int]:
    """Return the separator, and the number of parts that most tokens have; 0 if too few."""
    for separator, fewest in _FEWEST_PARTS.items():
        for marks, _ in Counter(token.count(separator) for token in tokens).most_common(1):
            if marks + 1 >= fewest:
                return separator, marks + 1
    return "|", 0


def _sample(sentences: list[list[str]], separator: str, width: int) -> FirstRows:
    rows, starts = [], []
    for sentence in sentences:
        parts = [token.rsplit(separator, width - 1) for token in sentence]
        whole = [row for row in parts if len(row) == width]
        rows += whole
        starts += [i == 0 for i in range(len(whole))]
    return FirstRows([[row[i] for row in rows] for i in range(width)], starts, [])


def _parse(file: OpenFile, separator: str, width: int, choice: Choice) -> Iterator[Batch]:
    builder = BatchBuilder(file.bad_lines)
    for block in file.blocks:
        for number, line in enumerate(block.lines(), block.line):
            for token in _tokens(line):
                parts = token.rsplit(separator, width - 1)
                is_whole = len(parts) == width and parts[choice.word]
                if not is_whole or (choice.tag is not None and not parts[choice.tag]):
                    message = (
                        f"expected {width} parts with {separator} between, found {quote(token)}"
                    )
                    hint = "give every word the same tags as the others."
                    builder.reject(CorpusError(message, hint, file.path, number))
                    break
                builder.words.append(parts[choice.word])
                builder.lines.append(number)
                if choice.tag is not None:
                    builder.tags.append(parts[choice.tag])
                for name, index in choice.features.items():
                    builder.column(name).append(parts[index])
            builder.end_sentence(number)
        yield builder.take()
