"""Read the labelled corpora, and mix them with made-up sentences."""

import json
from collections.abc import Iterator
from itertools import chain, groupby, pairwise
from pathlib import Path

import hmmtag
from experiments.en_ner import mending
from experiments.en_ner.everyday import with_everyday_text
from experiments.en_ner.listings import with_listings
from experiments.en_ner.spans import Name, Span, count_types, with_spans
from experiments.english import folder, in_iob2, tags_of, with_case_copies, with_types
from hmmtag import Sentence

CASE_SHARES = (0.15, 0.1, 0.07)  # see `with_case_copies`
NEWS = "wikinews.conll"
# These count twice, since there is little news or web text beside so much of Wikipedia.
DOUBLED = (NEWS, "ewt.conll")
# The types of CrossNER and WNUT17 that each of our four stands for.
ENTITY_TYPES = {
    "PER": "person politician writer musicalartist scientist researcher",
    "LOC": "location country astronomicalobject",
    "ORG": "organisation politicalparty band university academicjournal magazine corporation group",
    "MISC": "misc award book event album song poem product programlang conference creative-work",
}
OUR_TYPE = {
    theirs: ours for ours, names in ENTITY_TYPES.items() for theirs in [ours, *names.split()]
}


def entity_corpus() -> list[Sentence]:
    corpus = with_listings(with_everyday_text(labelled_corpus()), countries())
    return with_case_copies(corpus, CASE_SHARES)


def countries() -> set[Name]:
    """CrossNER tells them from other places."""
    counts = count_types(in_iob2(hmmtag.read(folder("crossner"))))
    return {name for name, types in counts.items() if types["country"]}


def labelled_corpus() -> list[Sentence]:
    """Return the sentences that people or the labelling model marked."""

    def read(name: str) -> list[Sentence]:
        return in_iob2(hmmtag.read(folder(name)))

    silver = read_silver()
    corpus = [*map(from_crossner, read("crossner")), *read("wikigold")]
    corpus += read_redocred(count_types(silver))
    corpus += [with_types(sentence, OUR_TYPE) for sentence in read("wnut17")]
    corpus += read_twitter()
    return list(map(mending.without_titles, silver + in_iob2(corpus)))


def read_silver() -> list[Sentence]:
    """Read and mend the model-labelled sentences."""
    files = {}
    for path in sorted(folder("silver-ner").iterdir()):
        files[path.name] = read_news(path) if path.name == NEWS else in_iob2(hmmtag.read(path))
    counts = count_types(sentence for sentences in files.values() for sentence in sentences)
    treebanks = hmmtag.read([folder("ewt") / "train.conllu", folder("gum-open")], column="upos")
    upos = {tuple(sentence.words): tags_of(sentence) for sentence in treebanks}
    corpus = []
    for name, sentences in files.items():
        for sentence in sentences:
            sentence = mending.with_hyphens_joined(sentence, counts)
            sentence = mending.with_types_before_hyphens(sentence, counts)
            if mending.is_doubtful(sentence, counts):
                continue
            if its_upos := upos.get(tuple(sentence.words)):
                sentence = mending.with_proper_nouns(sentence, its_upos, counts)
                if mending.cuts_a_name_short(sentence, its_upos):
                    continue
            corpus += [sentence] * (2 if name in DOUBLED else 1)
    return corpus


def read_news(path: Path) -> list[Sentence]:
    sentences = list(hmmtag.read(path))
    starts = [i for i, sentence in enumerate(sentences) if i == 0 or sentence.starts_document]
    sentences = in_iob2(sentences)
    articles = (sentences[start:end] for start, end in pairwise([*starts, len(sentences)]))
    return [sentence for article in articles for sentence in mending.with_one_type_a_name(article)]


def read_redocred(counts: mending.TypeCounts) -> Iterator[Sentence]:
    """Read Re-DocRED without its dates and numbers.

    It calls "French" a place and "Catholic" an organisation, which `counts` shows to be MISC.
    """
    for path in sorted(folder("redocred").iterdir()):
        for document in json.loads(path.read_text("utf-8")):
            spans: list[list[Span]] = [[] for _ in document["sents"]]
            for mention in chain.from_iterable(document["vertexSet"]):
                span = Span(*mention["pos"], mention["type"])
                name = span.name_in(document["sents"][mention["sent_id"]])
                if span.type not in ENTITY_TYPES or " ".join(name).islower():
                    continue
                if mending.usual_type(name, counts, least=1) == "MISC" and len(name) == 1:
                    span = span._replace(type="MISC")
                spans[mention["sent_id"]].append(span)
            for words, its_spans in zip(document["sents"], spans, strict=True):
                if all(word.split() == [word] for word in words):
                    yield with_spans(words, without_overlaps(its_spans))


def without_overlaps(spans: list[Span]) -> list[Span]:
    kept: list[Span] = []
    for span in sorted(spans, key=lambda span: (span.start, -span.end)):
        if not kept or span.start >= kept[-1].end:
            kept.append(span)
    return kept


def from_crossner(sentence: Sentence) -> Sentence:
    """CrossNER also marks common nouns, such as genres. Of those, keep only capitalised words."""
    tags = tags_of(with_types(sentence, OUR_TYPE))
    for i, (word, tag) in enumerate(zip(sentence.words, tags_of(sentence), strict=True)):
        if tag != "O" and tags[i] == "O" and word[0].isupper() and i > 0:
            continues = tag.startswith("I-") and tags[i - 1] != "O"
            tags[i] = "I-MISC" if continues else "B-MISC"
    return Sentence(sentence.words, tags)


def read_twitter() -> Iterator[Sentence]:
    """Read Broad Twitter, leaving out its rows with no word.

    It cuts "@name" in two and marks it as an entity. hmmtag's tokeniser and WNUT17 do neither.
    """
    for path in sorted(folder("btc").iterdir()):
        lines = path.read_text("utf-8").split("\n")
        for is_sentence, rows in groupby(lines, lambda line: bool(line.strip())):
            if not is_sentence:
                continue
            words: list[str] = []
            tags: list[str] = []
            for word, _, tag in (row.rpartition("\t") for row in rows):
                if words[-1:] == ["@"] and tags[-1] != "O":
                    words[-1], tags[-1] = "@" + word, "O"
                elif word.strip():
                    is_mention = word.startswith("@") and word != "@"
                    words.append(word)
                    tags.append("O" if is_mention else tag.strip())
            yield Sentence(words, tags)
