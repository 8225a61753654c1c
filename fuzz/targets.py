"""The parsers, each with the files that its inputs are made from.

A target may raise HmmtagError, as any bad input does. Anything else is a fault.
"""

import bz2
import gzip
import io
import lzma
import random
import warnings
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import hmmtag
from fuzz.mutations import mutate
from hmmtag.clusters.cluster_file import load_clusters
from hmmtag.corpus.io import files
from hmmtag.corpus.lexicon import read_lexicon
from hmmtag.corpus.options import OUTPUT_FORMATS, ReadOptions
from hmmtag.corpus.reader import read_predicted, read_sentences
from hmmtag.corpus.tagmap import read_tag_map

INPUTS = Path(__file__).resolve().parent.parent / "tests" / "inputs"
TEXT = (
    'Dr. Ames didn\'t pay $3.50 (or €4)... "Why?" See http://example.org/a?b=1, or a@b.org :-)\n'
    "1. Près du far-fetched ﬁx in 1902.[3] Plan B. We can't . . . stop!\n\n猫。😀 U.S.A. it’s\n"
)
MULTIWORD = (
    "# text = Près du far-fetched.\n1\tPrès\t_\tADV\t_\t_\t_\t_\t_\t_\n"
    "2-3\tdu\t_\t_\t_\t_\t_\t_\t_\t_\n2\tde\t_\tADP\t_\t_\t_\t_\t_\tNER=B-LOC\n"
    "3\tle\t_\tDET\t_\t_\t_\t_\t_\t_\n4\tfar-fetched\t_\tADJ\t_\t_\t_\t_\t_\tSpaceAfter=No\n"
    "5\t.\t_\tPUNCT\t_\t_\t_\t_\t_\t_\n\n"
)
FASTA = (
    "; made up\n>one first\nACGTNNacgt\nGGC\n\n>empty\n> two|2\r\n  1 acgtacgtac gt\r\nMKV-*\r\n"
)
ARRAYS = ',tokens,tags\n0,"[\'It\' ""n\'t""\n \'\\xe9\']",[1 2 0]\n'
OBJECTS = '{"id": 1, "text": "It rains.\\n\\u00e9 \\ud83d\\ude00", "more": [1.5e3, {"a": null}]}\n'
NESTED = '{"text": "Ada <b>King</b>", "note": {"id": [1, {}], "text": "Oslo &amp; Rome\\t"}}'
ARRAY = f"[\n  {NESTED},\r\n  {OBJECTS}, {NESTED}]\n"
PAGE = (
    '<!DOCTYPE html><html><head><meta charset="latin1"><title>A &lt; B</title><style>p {}</style>\n'
    "</head><body><!-- x --><p>Ada <a href='a>b'>O&#39;King</a>&nbsp;of &copy2020 Os&shy;lo<br/>\n"
    "<pre>a\r\n&#x1F600;</pre><![CDATA[x]]><script>1 < 2</script><template><p>a</template></html>"
)
NAMES = '# Names\nname,type\n"Ames, Dr.",PER\nPlan B,O\n/\\$[0-9.]+/,MONEY\ndidn\'t pay,X\n'
PATTERNS = (
    '{"label": "PER", "pattern": [{"LOWER": "dr."}, {"text": "Ames"}]}\n'
    '{"label": "O", "pattern": "Pr\\u00e8s du"}\n'
)
DATES = (
    "On Fri., Jan. 5th 2021 (2021-01-05T10:30Z) at 9.30 a.m., pay US$1,250.50 or 5-10% of €4m.\n"
    "Call +44 (0)20 7946 0958, or see www.example.org/a_(b). In the '90s, twenty-five pounds.\n"
)

VECTORS = "the 0.5 -1e-2 \ncafé\t1\t2\r\n. . . -0.25 3\n".encode()


class Target(NamedTuple):
    seeds: list[bytes]
    run: Callable[[Path, random.Random], None]


def _files(*patterns: str) -> list[bytes]:
    return [path.read_bytes() for pattern in patterns for path in sorted(INPUTS.glob(pattern))]


def _zipped() -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(zipfile.ZipInfo("all.jsonl"), *_files("annotations/doccano*"))
    return data.getvalue()


@cache
def _taggers(folder: Path) -> list[hmmtag.Tagger]:
    """Return an entity model, and one that has learnt its corpus's way of splitting text."""
    corpus = folder / "multiword.conllu"
    corpus.write_text(MULTIWORD * 300, encoding="utf-8")
    return [hmmtag.train(hmmtag.read(path)) for path in (INPUTS / "tag-first.bio", corpus)]


def _tag(path: Path, rng: random.Random, **options: Any) -> None:
    extras = rng.choice([{}, {}, {}, {"confidence": True}, {"nbest": 2}, {"max_length": 2}])
    to = rng.choice([None, None, None, *OUTPUT_FORMATS])
    with suppress(hmmtag.HmmtagError):
        tagger = rng.choice(_taggers(path.parent))
        output = b"".join(hmmtag.tag_files(tagger, path, to=to, **extras, **options))
        if to != "redacted":  # That has the encoding of its input.
            output.decode()


def _corpus(format: str | None, path: Path, rng: random.Random) -> None:
    given: dict[str, Any] = {
        "format": rng.choice([format, None]),
        "encoding": rng.choice([None] * 20 + ["utf-16", "latin-1", "utf-7", "gbk"]),
        "column": rng.choice([None] * 9 + ["2", "ner", "pos", "upos+feats"]),
        "word_column": rng.choice([None] * 12 + ["2"]),
        "max_sentences": rng.choice([None] * 5 + [1]),
    }
    features = dict.fromkeys(rng.choice([[]] * 4 + [["2"], ["3", "pos"]]), ("NN",))
    options = ReadOptions(**given, skip_bad=rng.random() < 0.5, feature_columns=features)
    reader = rng.choice([read_predicted, partial(read_sentences, need_tags=True)])
    with suppress(hmmtag.HmmtagError):
        for sentence in reader(path, options):
            assert len(sentence.words) == len(sentence.tags) == len(sentence.lines) > 0
            assert all(sentence.words) and all(sentence.tags)
            for name in () if reader is read_predicted else features:
                assert len(sentence.columns[name]) == len(sentence.words)
    _tag(path, rng, **given)


def _annotated(path: Path, rng: random.Random) -> None:
    _corpus("spans", path, rng)
    _score(path, rng)


def _brat(path: Path, rng: random.Random) -> None:
    text = (INPUTS / "annotations/brat/a.txt").read_bytes()
    path.with_suffix(".txt").write_bytes(rng.choice([text, text, mutate(rng, [text])]))
    annotations = path.with_suffix(".ann")
    annotations.write_bytes(path.read_bytes())
    _score(annotations, rng)
    _tag(annotations, rng)


def _score(path: Path, rng: random.Random) -> None:
    """Every span that is read counts as gold, whichever tokens the model makes."""
    try:
        gold = list(hmmtag.read(path, skip_bad=rng.random() < 0.5))
        report = hmmtag.evaluate(_taggers(path.parent)[0], gold)
    except hmmtag.HmmtagError:
        return
    if gold[0].passage and report.entities:
        firsts = [tag for sentence in gold for tag in sentence.tags or () if tag.startswith("B-")]
        assert report.entities.gold == len(firsts)


def _text(path: Path, rng: random.Random) -> None:
    text = path.read_bytes().decode(errors="replace")
    path.write_bytes(text.encode())
    hmmtag.tokenize(text)
    rng.choice(_taggers(path.parent)).annotate(text)
    _tag(path, rng, format=rng.choice(["text", "text", "tokens"]), paragraphs=rng.random() < 0.3)


def _documents(path: Path, rng: random.Random) -> None:
    fields = rng.choice(["text", "text", "2", ["text", "1"], ["note.text", "text"]])
    _tag(path, rng, text_column=fields, format=rng.choice([None, None, "html"]))


def _sequences(format: str, path: Path, rng: random.Random) -> None:
    with suppress(hmmtag.HmmtagError):
        for sentence in hmmtag.read(path, format=format):
            assert set(map(len, sentence.words)) == {1}
    given = {"max_sentences": rng.choice([None] * 5 + [1]), "paragraphs": rng.random() < 0.2}
    _tag(path, rng, format=rng.choice([format, format, None]), **given)


def _page(path: Path, rng: random.Random) -> None:
    _tag(path, rng, format=rng.choice(["html", None]), paragraphs=rng.random() < 0.3)


def _redaction(path: Path, rng: random.Random) -> None:
    """Where there is nothing to replace, the copy of any input is that input."""
    options = rng.choice(
        [{"format": "text"}, {"format": "text", "paragraphs": True}, {"format": "html"}]
        + 2 * [{"text_column": "text"}]
    )
    data, tagger, idle = path.read_bytes(), _taggers(path.parent)[0], _finding_nothing(path.parent)
    with suppress(hmmtag.HmmtagError):
        b"".join(hmmtag.tag_files(tagger, path, to="redacted", **options))
        copy = b"".join(hmmtag.tag_files(idle, path, to="redacted", **options))
        assert copy == data or not data.strip(b' \t\r\n\v\f\x1a\xef\xbb\xbf,;|"')


@cache
def _finding_nothing(folder: Path) -> hmmtag.Tagger:
    rules = folder / "rules.tsv"
    rules.write_text("A name that no input has\tPER\n", encoding="utf-8")
    return hmmtag.train([[("a", "X")]]).with_options(rules=[rules])


def _vectors(path: Path, rng: random.Random) -> None:
    with suppress(hmmtag.HmmtagError):
        clusters = hmmtag.cluster(vectors=path, max_words=rng.choice([2, 100]))
        clusters.save(path.with_name("clusters.npz"))
        assert load_clusters(path.with_name("clusters.npz")).words == clusters.words


def _word_lists(path: Path, rng: random.Random) -> None:
    for reader in read_lexicon, read_tag_map:
        with suppress(hmmtag.HmmtagError):
            reader(path)


def _with_rules(rules: object, text: str, folder: Path, rng: random.Random) -> None:
    """Apply rules to raw text, and to words that came already split."""
    options: dict[str, Any] = {"rules": rules, "ignore_case": rng.random() < 0.3}
    tagger = rng.choice(_taggers(folder)).with_options(**options)
    entities = tagger.annotate(text, confidence=rng.random() < 0.3).entities
    assert all(first.start <= second.start for first, second in pairwise(entities))
    assert all(entity.text and entity.type for entity in entities)
    tagger.tag_sents(line.split() for line in text.split("\n"))


def _rule_files(path: Path, rng: random.Random) -> None:
    with suppress(hmmtag.HmmtagError):
        _with_rules(rng.choice([path, path, f"ORG={path}"]), TEXT, path.parent, rng)


def _english_rules(path: Path, rng: random.Random) -> None:
    _with_rules("en", path.read_bytes().decode(errors="replace"), path.parent, rng)


_PACKED = [
    pack(TEXT.encode()) for pack in (partial(gzip.compress, mtime=0), bz2.compress, lzma.compress)
]
TARGETS = {
    "conllu": Target(
        [MULTIWORD.encode(), *_files("*.conllu", "*.cupt")], partial(_corpus, "conllu")
    ),
    "columns": Target(
        _files("[a-v]*.tsv", "*conll", "*.bio", "*.dp", "spreadsheet.csv"),
        partial(_corpus, "columns"),
    ),
    "slash": Target(_files("*.pos", "s*.txt", "t*.txt", "u*.txt"), partial(_corpus, "slash")),
    "layers": Target(_files("*.iob"), partial(_corpus, "layers")),
    "lists": Target([ARRAYS.encode(), *_files("lists*.csv")], partial(_corpus, "lists")),
    "webanno": Target(_files("webanno.tsv"), partial(_corpus, "webanno")),
    "trees": Target(_files("*.mrg"), partial(_corpus, "trees")),
    "jsonl": Target(_files("*.jsonl"), partial(_corpus, "jsonl")),
    "spans": Target([_zipped(), *_files("annotations/*.json*")], _annotated),
    "brat": Target(_files("annotations/brat/*.ann"), _brat),
    "encodings": Target(
        [*_PACKED, *_files("*.gz", "utf16.tsv", "cp1252.tsv", "gbk.txt", "bom*")],
        partial(_corpus, None),
    ),
    "tokenizer": Target([TEXT.encode()], _text),
    "chars": Target([TEXT.encode(), b"3151\r\n\r\n6 6\t\r\n"], partial(_sequences, "chars")),
    "fasta": Target([FASTA.encode()], partial(_sequences, "fasta")),
    "csv-documents": Target([b"Notes\nid;text\n1;a b\n", *_files("reviews.csv")], _documents),
    "json-documents": Target([2 * OBJECTS.encode(), f"{NESTED}\n".encode()], _documents),
    "json-array": Target([ARRAY.encode()], _documents),
    "html": Target([PAGE.encode()], _page),
    "redaction": Target(
        [TEXT.encode(), PAGE.encode(), ARRAY.encode(), OBJECTS.encode(), *_files("reviews.csv")],
        _redaction,
    ),
    "rule-files": Target(
        [NAMES.encode(), NAMES.replace(",", "\t").encode(), PATTERNS.encode(), b"Ames\nU.S.A.\n"],
        _rule_files,
    ),
    "english-rules": Target([DATES.encode(), TEXT.encode()], _english_rules),
    "vectors": Target([VECTORS, b"3 2\n" + VECTORS, gzip.compress(VECTORS, mtime=0)], _vectors),
    "word-lists": Target([b"can\tMD\tNN\nthe DT\n", b"NN,N\nVBD,V\n"], _word_lists),
}


def try_input(name: str, seed: int, folder: Path) -> None:
    """Make one input and run it. The file stays in `folder`, and the same seed makes it again."""
    rng = random.Random(seed)
    path = folder / "input"
    path.write_bytes(mutate(rng, TARGETS[name].seeds))
    usual = files.BATCH_BYTES
    if path.stat().st_size < 2000 and rng.random() < 0.3:
        files.BATCH_BYTES = rng.choice([7, 50])  # A read may end anywhere.
    try:
        with warnings.catch_warnings(action="ignore", category=hmmtag.HmmtagWarning):
            TARGETS[name].run(path, rng)
    finally:
        files.BATCH_BYTES = usual
