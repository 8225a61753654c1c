"""Read the entities of one .ann file, and the text that they stand in."""

import re
from collections.abc import Iterator

from hmmtag.corpus.annotated.aligner import Aligner
from hmmtag.corpus.annotated.marked_text import BadRecordError, Mark, MarkedText
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats.base import OpenFile
from hmmtag.corpus.formats.spans.export_file import aligned_batch, raw_batch, reject
from hmmtag.corpus.io.encodings import quote, read_blocks
from hmmtag.corpus.io.pairs import partner_of
from hmmtag.corpus.options import Purpose, ReadOptions, column_name
from hmmtag.corpus.remarks import Topic
from hmmtag.errors import CorpusError

_ENTITY = r"T\S*\t(\S+) (\d{1,12} \d{1,12}(?:;\d{1,12} \d{1,12})*) *(?:\t(.*))?"
# A damaged entity must not pass for one of the other lines, which have no offsets.
_MEANT_AS_ENTITY = r"T\S*\d\s|T\S*\t|[^#\t][^\t]*\t\S+ \d+ \d"
_FRAGMENTS = Topic("span", "joined the fragments of {}, with the words between them")


def read_pair(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Iterator[Batch]:
    text_path = partner_of(file.path, ".ann", ".txt")
    if text_path is None:
        hint = "give a brat folder, or a NAME.ann that has its NAME.txt beside it."
        raise CorpusError("found no .txt file for these brat annotations", hint, file.path)
    text = "".join(block.raw for block in read_blocks(text_path, options.encoding))
    if purpose == "words":
        yield raw_batch([text], [1], options)
        return
    asked = None if purpose == "predicted" else column_name(options.column)
    if asked not in (None, "ner"):
        message = f"read as brat, which has no column {quote(str(asked))}"
        raise CorpusError(message, "leave out --column.", file.path)

    marks, line = [], 0
    aligner = Aligner(file.remarks, options.conventions)
    try:
        for block in file.blocks:
            for line, content in enumerate(block.lines(), block.line):
                if re.match(_MEANT_AS_ENTITY, content):
                    marks.append(_mark(content.lstrip(), text, file, line))
        line = 0
        draft = aligner.prepare(MarkedText(text, marks, file.path))
    except BadRecordError as error:
        reject(file, error, line)
        return
    yield from aligned_batch(aligner, [draft])
    aligner.warn_of_inclusive_ends(file.path)


def _mark(content: str, text: str, file: OpenFile, line: int) -> Mark:
    entity = re.fullmatch(_ENTITY, content)
    if entity is None:
        hint = "an entity is like T1<TAB>LOC 7 11<TAB>Oslo."
        raise BadRecordError(f"expected an entity: {quote(content)}", hint)
    type_, places, copy = entity.groups()
    offsets = [int(offset) for offset in re.split("[ ;]", places)]
    if len(offsets) == 2:
        return Mark(offsets[0], offsets[1], type_, copy)
    offsets.sort()
    gaps = zip(offsets[1:-1:2], offsets[2::2], strict=True)
    # brat also stores a span over a line break in fragments, and nothing is added to that one.
    if any(end - start > 1 and text[start:end].strip() for start, end in gaps):
        whole = quote(text[offsets[0] : offsets[-1]])
        detail = f"the span {quote(copy or places)} is in fragments, so took all of {whole}"
        file.remarks.add(_FRAGMENTS, f"{file.path}:{line}", detail)
        copy = None
    return Mark(offsets[0], offsets[-1], type_, copy)
