"""word/TAG and word_TAG, a sentence a line; and Penn .pos files, where sentences span lines."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import lru_cache
from itertools import pairwise
from sys import intern
from typing import NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats import stops
from hmmtag.corpus.formats.base import (
    Claim,
    OpenFile,
    Reading,
    read_only_column,
)
from hmmtag.corpus.formats.builder import BatchBuilder
from hmmtag.corpus.formats.columns.cells import MARKUP
from hmmtag.corpus.formats.slash.penn import PennEnds
from hmmtag.corpus.io.encodings import BLANK, quote, split_at_spaces
from hmmtag.corpus.options import Purpose, ReadOptions, needs_tags
from hmmtag.errors import CorpusError
from hmmtag.tags.tagsets import (
    Evidence,
    first_choice,
    is_entity_tag,
    is_familiar,
    is_punctuation,
    is_tag_shaped,
    share,
    weigh_tags,
)

_SEPARATORS = "/\\_"
_NOT_TOKENS = rf"={{5,}}|(?>\*x)++\*(?:\s.*)?|(?:{MARKUP}\s*)+|# .*"
_LONG_LINE = 2**16
_RANK = r"(\d{1,9})\t-?(?:[\d.]+|inf)\t"  # as `tag --nbest` writes it
_CONFIDENCE = r"/[01]\.\d{4}(?!\S)"


class TokenStyle(NamedTuple):
    separator: str = "/"
    is_penn: bool = False  # Sentences span lines, and [ ] mark chunks.
    is_vertical: bool = False  # a token a line
    has_confidence: bool = False
    evidence: Evidence = Evidence.NONE
    could_be_names: bool = False  # as in Austin/TX Dallas/TX


class _Ends(Enum):
    """What ends a sentence."""

    LINES = auto()
    BLANKS = auto()
    BLANKS_AFTER_STOPS = auto()  # Penn's files also have blank lines between two chunks.
    STOPS = auto()


def detect(head: list[str], options: ReadOptions, purpose: Purpose) -> Claim:
    style = find_style(head)
    evidence = style.evidence
    if purpose == "words" and style.could_be_names:
        evidence = min(evidence, Evidence.WEAK)
    if evidence == Evidence.STRONG:
        # With one token a line, "word,N_NN" looks like word_TAG too.
        rows = [split_at_spaces(line) for line in head[:5]]
        counts = [sum(style.separator in token for token in row) for row in rows]
        return Claim.CERTAIN if max(counts) > 1 else Claim.LIKELY
    if evidence == Evidence.WEAK:
        return Claim.LIKELY if needs_tags(purpose) else Claim.POSSIBLE
    if needs_tags(purpose) and _has_only_tags_of(options.model_tags, head):
        return Claim.LIKELY  # A textbook's states, such as "rainy" or "+", look like no tags.
    return Claim.NONE


def _has_only_tags_of(tags: Sequence[str], head: list[str]) -> bool:
    tokens = [token for line in head[:5] for token in line.split(maxsplit=50)[:50]]
    return all(word and tag in tags for word, _, tag in _split(tokens, "/"))


def read(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Reading:
    style = find_style(file.head)
    ends = _Ends.LINES
    if style.is_penn:
        ends = _Ends.BLANKS_AFTER_STOPS
    elif style.is_vertical:
        words, breaks = _first_words(file.head, style)
        is_unbroken = stops.lacks_breaks(words, breaks, may_go_on=False)
        if is_unbroken or stops.is_double_spaced(words, breaks):
            ends = _Ends.STOPS
        elif 0 < 2 * breaks < len(words) or (not breaks and _is_one_sentence(words, file.head)):
            ends = _Ends.BLANKS
    reading = read_only_column(_parse(file, style, ends), file, options, purpose)
    notes = {"breaks": stops.stops_note(words)} if ends == _Ends.STOPS else {}
    is_guessed = purpose == "words" and options.format is None
    if is_guessed and options.model_tags and _could_be_prose(file.head, style, options.model_tags):
        notes["tags"] = (
            f"read as word{style.separator}TAG, and so dropped what follows each "
            f"{style.separator}; if that is part of the text, add --format text"
        )
    return reading._replace(notes=notes)


def _could_be_prose(head: list[str], style: TokenStyle, model_tags: Sequence[str]) -> bool:
    """Say whether nothing but their shape speaks for the tags, as in km/h mi/h."""
    if style.has_confidence:
        return False
    lines = [_tokens_only(line[:2000].strip(BLANK), style) for line in head[:50]]
    tokens = _split(split_at_spaces(" ".join(lines)), style.separator)
    if not tokens or any(is_punctuation(word) for word, _, _ in tokens if word):
        return False
    known = set(model_tags)
    tags = [tag for _, _, tag in tokens]
    return share(tags, lambda tag: tag in known or is_familiar(tag) or is_entity_tag(tag)) <= 0.5


def _first_words(head: list[str], style: TokenStyle) -> tuple[list[str], int]:
    """Return the first words of a file that has a token a line, and the breaks between them."""
    lines = [_tokens_only(line.strip(BLANK), style) for line in head[:1000]]
    words = [word for word, _, _ in _split(list(filter(None, lines)), style.separator) if word]
    return words, sum(bool(line) and not before for before, line in pairwise(lines))


def _is_one_sentence(words: list[str], head: list[str]) -> bool:
    return len(words) > 2 and (stops.is_stop(words[-1]) or not head[-1].strip(BLANK))


def find_style(head: list[str]) -> TokenStyle:
    """Return the likeliest reading of the first lines, with the evidence for it."""
    return _find_style(tuple(line[:2000].strip(BLANK) for line in head[:200]))


@lru_cache(maxsize=1)  # A file is looked at once to detect its format, and again to read it.
def _find_style(lines: tuple[str, ...]) -> TokenStyle:
    rows: list[list[str]] = []
    size = 0
    for line in lines:
        if size >= 120:
            break
        rank = re.match(_RANK, line)
        if rank and rank[1] != "1":  # Only the best tagging has confidences.
            continue
        if line and not re.fullmatch(_NOT_TOKENS, line):
            rows.append(split_at_spaces(re.sub(f"^{_RANK}", "", line)))
            size += len(rows[-1])
    is_penn = any(map(re.compile(r"={5,}|\[ [^/]*/.* \]").fullmatch, lines))
    if is_penn:
        rows = [[token for token in row if token not in ("[", "]")] for row in rows]
    rows = [row for row in rows if row]
    tokens = [token for row in rows for token in row]
    has_confidence = share(tokens, re.compile(f"[^/]*+/.+{_CONFIDENCE}").match) > 0.9
    if has_confidence:
        tokens = [token.rpartition("/")[0] for token in tokens]
    is_vertical = len(tokens) == len(rows) > 1
    firsts = [row[0] for row in rows]
    # Ties go to the separator that more tokens have, and then to the slash.
    counts = {mark: sum(mark in token for token in tokens) for mark in _SEPARATORS}
    marks = sorted(_SEPARATORS, key=lambda mark: -counts[mark])
    evidence = {mark: _weigh(tokens, firsts, mark) for mark in marks if counts[mark]}
    best = max(evidence, key=evidence.__getitem__, default="/")
    weight = evidence.get(best, Evidence.NONE)
    could_be_names = _could_be_names(_split(tokens, best))
    return TokenStyle(best, is_penn, is_vertical, has_confidence, weight, could_be_names)


def _could_be_names(tokens: list[tuple[str, str, str]]) -> bool:
    """Say whether each token may be a name and a state or currency, or a pair such as km/h."""
    pairs = {(word, tag) for word, _, tag in tokens if word}
    word_counts = Counter(tag for _, tag in pairs)

    def is_plain_pair(word: str, tag: str) -> bool:
        is_like_a_tag = is_tag_shaped(tag) or is_familiar(tag) or word_counts[tag] > 1
        return word.isalnum() and not is_like_a_tag

    rest = [(word, tag) for word, _, tag in tokens if word and not is_plain_pair(word, tag)]
    if not all(word[:1].isupper() for word, _ in rest):
        return False
    return share([tag for _, tag in rest], is_familiar) < 0.8


def _parse(file: OpenFile, style: TokenStyle, ends: _Ends) -> Iterator[Batch]:
    builder, separator = BatchBuilder(file.bad_lines), style.separator
    tracker = stops.StopTracker()
    penn = PennEnds()
    for block in file.blocks:
        text = re.sub(_CONFIDENCE, "", block.text) if style.has_confidence else block.text
        for number, written in enumerate(text.split("\n")[:-1], block.line):
            line = _tokens_only(written.strip(BLANK), style)
            if not line:
                penn.follows_blank = True
                if ends in (_Ends.LINES, _Ends.BLANKS) or written.strip(BLANK):  # or markup
                    builder.end_sentence(number)
                continue
            tokens = _tokens_of(line)
            if style.is_penn and ("[" in line or "]" in line):
                tokens = [token for token in tokens if token not in ("[", "]")]
            if not tokens:
                continue
            words, tags = _words_and_tags(tokens, separator)
            if ends == _Ends.STOPS and tracker.starts_sentence(words[0]):
                builder.end_sentence(number - 1)
            # A closing quote or bracket may share its line with the start of the next sentence.
            start = penn.find_start(words, tags) if ends == _Ends.BLANKS_AFTER_STOPS else None
            if not (all(words) and all(tags)):
                if start is not None:
                    builder.end_sentence(number - 1)
                builder.reject(_untagged(tokens, separator, file.path, number))
            else:
                builder.words += map(unescape, words) if "\\" in line else words
                builder.tags += map(first_choice, tags) if "|" in line else tags
                builder.lines += [number] * len(words)
                if start is not None:
                    builder.end_sentence(number - 1, keep=len(words) - start)
            if ends == _Ends.LINES:
                builder.end_sentence(number)
        yield builder.take()
    yield builder.finish()


def _tokens_of(line: str) -> list[str]:
    """A line may be a whole chromosome. Equal tokens of such a line share one string."""
    if len(line) <= _LONG_LINE:
        return split_at_spaces(line)
    pieces = re.finditer(rf".{{1,{_LONG_LINE}}}[^ \t]*", line)
    return [intern(token) for piece in pieces for token in split_at_spaces(piece[0])]


def _words_and_tags(tokens: list[str], separator: str) -> tuple[Sequence[str], Sequence[str]]:
    if len(tokens) <= _LONG_LINE:
        words, _, tags = zip(*_split(tokens, separator), strict=True)
        return words, tags
    distinct = list(set(tokens))
    parts = dict(zip(distinct, _split(distinct, separator), strict=True))
    return [parts[token][0] for token in tokens], [parts[token][2] for token in tokens]


def _untagged(tokens: list[str], separator: str, path: str, number: int) -> CorpusError:
    parts = zip(tokens, _split(tokens, separator), strict=True)
    bad = next(token for token, (word, _, tag) in parts if not (word and tag))
    hint = "give every word a tag; for untagged input, use --format text or tokens."
    return CorpusError(f"expected word{separator}TAG, found {quote(bad)}", hint, path, number)


def unescape(word: str) -> str:
    """Undo the Penn Treebank's escapes. The drawn arms in \\o/ and \\/ are not among them."""
    if "\\" not in word or word == "\\/":
        return word
    return word.replace("\\/", "/").replace("\\*", "*")


def _split(tokens: list[str], separator: str) -> list[tuple[str, str, str]]:
    if separator != "_":
        return [token.rpartition(separator) for token in tokens]
    # A double underscore joins the levels of a tag, unless the token has no other.
    cuts = [token.replace("__", "..").rfind("_") for token in tokens]
    cuts = [cut if cut > 0 else _end_of_run(t) for t, cut in zip(tokens, cuts, strict=True)]
    return [(token[:cut], "_", token[cut + 1 :]) for token, cut in zip(tokens, cuts, strict=True)]


def _end_of_run(token: str) -> int:
    """Return the place of the last underscore in the first run of them, or 0."""
    run = re.search("__+", token)
    return run.end() - 1 if run else 0


def _tokens_only(line: str, style: TokenStyle) -> str:
    """Return a line without its markup; nothing of a rule, a comment or a second-best tagging."""
    if line[:1] in "=*<#" and re.fullmatch(_NOT_TOKENS, line):
        # <b>/X is no markup, and neither is the start of "# 1/CD": that has lost a tag.
        tagged = line[0] == "#" and all(style.separator in token for token in line.split()[1:])
        return line if tagged else ""
    if "\t" in line and (rank := re.match(_RANK, line)):
        return line[rank.end() :] if rank[1] == "1" else ""
    if line[:1] == "<" and line[-1] == ">":
        return re.sub(rf"^{MARKUP}\s|\s{MARKUP}$", "", line)
    return line


def _weigh(tokens: list[str], firsts: list[str], separator: str) -> Evidence:
    pairs = [(word, tag) for word, _, tag in _split(tokens, separator) if word and tag]
    if 3 * len(pairs) < 2 * len(tokens):
        return Evidence.NONE
    # In columns, tags such as N_NN may hold a separator; the words do not.
    could_be_columns = separator != "/" and len(tokens) < 5 * len(firsts)
    if could_be_columns and share(firsts, lambda token: separator in token) < 0.5:
        return Evidence.NONE
    words, tags = zip(*pairs, strict=True)
    if share(words, lambda word: "://" in word or word.count(separator) > 1) > 0.5:
        return Evidence.NONE  # Addresses and paths.
    evidence = weigh_tags(words, tags)
    if len(pairs) < len(tokens):
        return evidence
    # Prose has no slash in every word.
    is_shaped = evidence and share(tags, is_tag_shaped) >= 0.5
    if len(tokens) > len(firsts) and (is_shaped or (".", ".") in pairs):
        return Evidence.STRONG
    if len(tokens) > 1 and separator == "/":
        is_lettered = share(tags, lambda tag: tag[0].isalpha()) > 0.5
        # Tags of any spelling recur, as the second halves of "and/or" and "km/h" do not.
        if is_lettered and len(tokens) > max(len(firsts), 5) and 2 * len(set(tags)) <= len(tags):
            return Evidence.STRONG
        if is_lettered and (len(pairs) > 2 or share(tags, is_tag_shaped) == 1):
            return max(evidence, Evidence.WEAK)
    return evidence
