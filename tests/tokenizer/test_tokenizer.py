import random
import string
import sys
import unicodedata
from itertools import pairwise

import pytest

import hmmtag
from hmmtag.tokenizer.characters import CharacterKind, kind_of
from hmmtag.tokenizer.segmentation import segment

PIECES = [
    *string.punctuation,
    *"     \n\t\r\xa0\u2003\0\u200d\u0301\u093f’“”…—।。éßİ字😀🇫🇷",
    *["a", "I", "Mr", "etc", "no", "The", "cat", "U.S", "n't", "'s", "co", "cannot", "12", "3.5"],
    *["http://", "www.", ".com", ":)", "...", "pm", ". ", '." '],
]


def tokens(text):
    return [word for sentence in segment(text).words.to_lists() for word in sentence]


def visible(text):
    return "".join(
        char for char in text if kind_of(char) not in (CharacterKind.SPACE, CharacterKind.INVISIBLE)
    )


def sentences(text, **options):
    return [" ".join(words) for words in segment(text, **options).words.to_lists()]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Janet will back the bill.", "Janet will back the bill ."),
        ("I can't, won't and cannot", "I ca n't , wo n't and can not"),
        ("She’s sure they’d've GONE", "She ’s sure they ’d 've GONE"),
        ("the dogs' bowls at O'Neill's", "the dogs ' bowls at O'Neill 's"),
        ("“Well” (she said)", "“ Well ” ( she said )"),
        ("Dr. Lee of Acme Inc. left the U.S. today", "Dr. Lee of Acme Inc. left the U.S. today"),
        ("pens, ink, etc., and so on", "pens , ink , etc. , and so on"),
        ("$1,250.50 is 3.5% of it", "$ 1,250.50 is 3.5 % of it"),
        ("at 10:30pm on 4/7/1999, the 3rd", "at 10:30 pm on 4/7/1999 , the 3rd"),
        ("call 202-555-0142 for pages 4-12", "call 202-555-0142 for pages 4 - 12"),
        ("a well-known e-mail co-author", "a well - known e-mail co-author"),
        ("(see https://example.org/a_(b)?c=1).", "( see https://example.org/a_(b)?c=1 ) ."),
        ("<ann.lee@example.org>, notes.txt", "< ann.lee@example.org > , notes.txt"),
        ("thanks:) @ann #rain ;-( <3", "thanks :) @ann #rain ;-( <3"),
        ("wait...what?! no--never", "wait ... what ?! no -- never"),
        ("donʼt touch the ʻukulele", "do nʼt touch the ʻukulele"),
        ("is\xadn't co\u2011own \u200b \ufe0f", "is\xad n't co\u2011own"),
        ("AT&T and/or -LRB-", "AT&T and / or -LRB-"),
    ],
)
def test_tokens_follow_ud_english(text, expected):
    assert tokens(text) == expected.split()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("It rains. We stay! Why? no idea", ["It rains .", "We stay !", "Why ?", "no idea"]),
        ("Ask Mr. J. Hill. He knows.", ["Ask Mr. J. Hill .", "He knows ."]),
        ("She left the U.S. Then she wrote.", ["She left the U.S .", "Then she wrote ."]),
        ("The U.S. Navy sailed.", ["The U.S. Navy sailed ."]),
        ("See fig. 3 now. I said no. Ann left.", ["See fig. 3 now .", "I said no .", "Ann left ."]),
        ('"Why?" she asked. "Go." He went.', ['" Why ? " she asked .', '" Go . "', "He went ."]),
        ("Good. :) See you", ["Good . :)", "See you"]),
        ("Thanks :) We won 😀 It was fun", ["Thanks :)", "We won 😀", "It was fun"]),
        ("I ❤ Oslo. * Go there", ["I ❤ Oslo .", "* Go there"]),
        ('He said "no." Ann left.', ['He said " no . "', "Ann left ."]),
        ("Well... maybe", ["Well ... maybe"]),
        ("1. Preheat it. 2. Wait.", ["1 . Preheat it .", "2 . Wait ."]),
        ("2.3. Results", ["2.3 . Results"]),
        ("iv. the rest", ["iv . the rest"]),
        ("A. The oven", ["A. The oven"]),
        ("Buy: 1. eggs 2. milk", ["Buy : 1 . eggs 2 . milk"]),
        ("I counted to 2. Then I left.", ["I counted to 2 .", "Then I left ."]),
        ("He paused. . . and spoke.", ["He paused . . . and spoke ."]),
        ("He paused . . . . . or not . . . Then", ["He paused . . . . . or not . . .", "Then"]),
        (". . . And so on", [". . . And so on"]),
        ('It "fell."[3][a] Men came.', ['It " fell . " [ 3 ] [ a ]', "Men came ."]),
        ("It fell.[citation needed] Men came.", ["It fell . [ citation needed ]", "Men came ."]),
        ("It fell. [3] Men came.", ["It fell . [ 3 ]", "Men came ."]),
        ("It fell.² Men came.12 Few left.", ["It fell . ²", "Men came . 12", "Few left ."]),
        (
            "It fell.(12) Men came.1–3 Few left.",
            ["It fell . ( 12 )", "Men came . 1 – 3", "Few left ."],
        ),
        ("It fell.[3]:45 Men came.", ["It fell . [ 3 ] : 45", "Men came ."]),
        ("It grew.[3] 1903 was worse.", ["It grew . [ 3 ]", "1903 was worse ."]),
        (
            "It fell (12) Men came at 3:45 On Monday.",
            ["It fell ( 12 ) Men came at 3:45 On Monday ."],
        ),
        ("It fell[3] in May.", ["It fell [ 3 ] in May ."]),
        ("Take vitamin C. Doctors agree.", ["Take vitamin C .", "Doctors agree ."]),
        ("It is by J. A. Hill.", ["It is by J. A. Hill ."]),
        ("Good! 😀 See you.😀 Bye", ["Good ! 😀", "See you . 😀", "Bye"]),
        ("Done.\u200b \ufeffNext \u2060 one.", ["Done .\u200b", "\ufeffNext one ."]),
        ("Done.\u200bNext one.", ["Done .\u200b", "Next one ."]),
        ("Ｄｒ． Ｌｅｅ saw ﬁg. 3 ﬁrst．", ["Ｄｒ． Ｌｅｅ saw ﬁg. 3 ﬁrst ．"]),
        ("_It rained._ We left.", ["_ It rained . _", "We left ."]),
        ("वह गया। मैं आया।", ["वह गया ।", "मैं आया ।"]),
    ],
)
def test_sentences(text, expected):
    assert sentences(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ann Lee\tBo Dahl \tOslo", ["Ann Lee", "Bo Dahl", "Oslo"]),
        ("Ann Lee   Bo Dahl\u2003Oslo \xa0\xa0Rome", ["Ann Lee", "Bo Dahl", "Oslo", "Rome"]),
        ("ann lee\tbo dahl", ["ann lee", "bo dahl"]),
        ("Acme Inc.\tBo Dahl\t42", ["Acme Inc.", "Bo Dahl", "42"]),
        ("Ann  Lee", ["Ann Lee"]),
        ("We went\tto the    shop", ["We went to the shop"]),
        ("\t1.\tAsk Dr.   Lee\t", ["1 . Ask Dr. Lee"]),
        ("Name:\tAnn J.   Lee   , Oslo", ["Name : Ann J. Lee , Oslo"]),
    ],
)
def test_a_wide_gap_parts_cells(text, expected):
    assert sentences(text) == expected


def test_the_indent_of_a_wrapped_line_ends_no_sentence(tmp_path):
    (tmp_path / "notes.txt").write_text("We met Ann\n    Lee.\n")
    (tmp_path / "notes.jsonl").write_text('{"text": "We met Ann\\n\\tLee."}\n')
    tagger = hmmtag.load("en-upos")
    for name, options in ("notes.txt", {}), ("notes.jsonl", {"text_column": "text"}):
        output = hmmtag.tag_files(tagger, tmp_path / name, to="conllu", paragraphs=True, **options)
        assert b"".join(output).count(b"# sent_id") == 1


def test_every_line_has_bounds_and_no_sentence_crosses_one():
    text = "One. Two\n\n \t\nthree four\n"
    assert sentences(text) == ["One .", "Two", "three four"]
    assert sentences(text, split_sentences=False) == ["One . Two", "three four"]
    assert segment(text).lines.tolist() == [0, 3, 3, 3, 5]


@pytest.mark.parametrize(("text", "lines"), [("", [0]), ("\n", [0, 0]), (" ", [0, 0])])
def test_text_without_tokens(text, lines):
    assert sentences(text) == []
    assert segment(text).lines.tolist() == lines


@pytest.mark.parametrize(
    "word",
    ["cafe\u0301", "हिन्दी", "தமிழ்", "كَتَبَ", "שָׁלוֹם", "น้ำ", "അവന്\u200d", "👩🏽\u200d🚀", "🇫🇷"],
)
def test_marks_stay_with_their_letters(word):
    assert tokens(f"({word}), {word}.") == ["(", word, ")", ",", word, "."]


def test_every_kind_of_white_space_separates():
    spaces = [char for char in map(chr, range(sys.maxunicode + 1)) if char.isspace()]
    assert tokens("ab".join(spaces)) == ["ab"] * (len(spaces) - 1)


def test_offsets_count_from_the_start_of_each_line():
    found = segment("😀\n  no, no\xa0isn’t")
    assert found.starts.tolist() == [0, 2, 4, 6, 9, 11]
    assert found.ends.tolist() == [1, 4, 5, 8, 11, 14]


def test_clitics_and_fused_words_make_multiword_tokens():
    found = segment("I cannot see the dogs' bowls, can't 'bones' do")
    later = [word for word, joined in zip(found.words.flat(), found.joined, strict=True) if joined]
    assert later == ["not", "'", "n't"]


def test_random_text_loses_nothing_and_lines_are_independent():
    rng = random.Random(0)
    for _ in range(500):
        lines = "".join(rng.choices(PIECES, k=rng.randrange(40))).split("\n")
        found = segment("".join(line + "\n" for line in lines))
        assert all(found.words.to_lists())
        assert found.words.to_lists() == [
            words for line in lines for words in hmmtag.tokenize(line)
        ]
        flat = found.words.flat()
        assert all(map(visible, flat))
        for line, (first, end) in zip(lines, pairwise(found.lines), strict=True):
            assert visible("".join(flat[first:end])) == visible(line)
            for i in range(first, end):
                at = found.starts[i]
                assert line[at : found.ends[i]] == flat[i]
                if unicodedata.category(line[at]).startswith("M"):
                    assert at == 0 or line[at - 1].isspace()


def test_invisible_characters_move_no_cut():
    rng = random.Random(0)
    plain = [piece for piece in PIECES if piece.isascii() and piece != "\0"]
    for _ in range(500):
        text = "".join(rng.choices(plain, k=rng.randrange(30)))
        soiled = "".join(char + rng.choice(["", "", "\xad", "\u2060", "\ufe0f"]) for char in text)
        cleaned = [list(map(visible, words)) for words in hmmtag.tokenize(soiled)]
        assert cleaned == hmmtag.tokenize(text)


def test_many_word_types_keep_their_numbers_apart():
    words = [f"w{i}é" for i in range(3000)] * 2
    found = segment(" ".join(words)).words
    assert found.flat() == words
    assert len(found.types) == 3000


def test_text_without_stops_is_cut_into_sentences_of_bounded_length():
    assert segment("a," * 110_000).words.bounds.tolist() == [0, 100_000, 200_000, 220_000]


@pytest.mark.parametrize("text", [None, b"bytes", ["a", "list"], 3.5])
def test_only_a_string_is_raw_text(text):
    with pytest.raises(hmmtag.CorpusError, match="expected raw text as a string"):
        hmmtag.tokenize(text)


@pytest.mark.parametrize(
    "unit", [*".-'(_@a1\u0301", "a.", "1,", "co-", "a@", "www.(", ":)", "n't", ". ", "Mr. "]
)
def test_a_long_run_of_one_thing_comes_through(unit):
    line = unit * (50_000 // len(unit)) + "é"
    assert "".join(tokens(line)) == line.replace(" ", "")


def offsets(text, words):
    spans, end = [], 0
    for word in words:
        start = text.index(word, end)
        end = start + len(word)
        spans.append((start, end))
    return spans


def test_token_f1_on_ewt(corpora):
    texts, gold = [], []
    for block in (corpora / "ewt/test.conllu").read_text("utf-8").strip().split("\n\n"):
        lines = block.split("\n")
        texts += [line.removeprefix("# text = ") for line in lines if line.startswith("# text = ")]
        rows = [line.split("\t") for line in lines]
        gold += [row[1] for row in rows if row[0].isdigit()]
    text = "\n".join(texts)
    expected, found = set(offsets(text, gold)), set(offsets(text, tokens(text)))
    assert 2 * len(expected & found) / (len(expected) + len(found)) >= 0.98
