"""`--rules en`. In each text, brackets mark exactly what must be found."""

import re

import numpy as np
import pytest

import hmmtag
from hmmtag.corpus.formats.plain import as_batch
from hmmtag.entities import english, english_patterns
from hmmtag.entities.running_text import as_written

EXAMPLES = {
    "DATE": [
        "It opened on [March 3, 2021], closed on [3 March 2022] and reopened on [2023-03-04].",
        "Due [Jan. 5th], [5th of January], [Sept 12], [12 Sept. 2020] or [Friday, 13 May].",
        "Written [03/04/2021], [3/4/21], [31.12.1999], [12-31-1999] and [04-Mar-2021].",
        "Logged at [2021-03-04T10:30:00Z] and [2021-03-04T10:30:00+01:00].",
        "We met on [Monday], in [May], in [May 2020], on [May 5] and on [5 May].",
        "From [March] to [June], and [July 4-6, 1976].",
        "In [1999], the [1980s], the [1960s] and [70s], the ['90s] and the [19th century].",
        "Sales in [Q3 2022] beat [2019/20]. It fell in [44 BC] or [AD 79].",
        "The [first of May], [mid-February] and [Christmas Day].",
        "SHIPPED [MARCH 3, 2021]",
        "we met on [march 3, 2021] and on [monday]",
    ],
    "TIME": [
        "Come at [5pm], [5 p.m.] or [10:30 AM], and leave by [17:45].",
        "At [9.30am], [10:30:15], [14:00 GMT] or [3 PM EST].",
        "At [five o'clock], [6 o’clock], [half past two], [noon] or [midnight].",
        "Open [9-5pm] or [09:00-17:00].",
    ],
    "MONEY": [
        "It cost [$5], [$1,250.50], [£3.2bn], [€40 million] or [US$10m].",
        "Pay [20 dollars], [five hundred pounds], [50p], [99 cents] or [30 euros].",
        "Pay [USD 40], [40 USD], [EUR 1.5 billion], [Rs 500], [¥1000] or [12,50 €].",
        "Pay [5 Canadian dollars], [$5-10], [S/ 479 million] or [0.5 BTC].",
    ],
    "PERCENT": [
        "Up [5%], [2.5 %], [10 percent], [ten per cent], [5-10%] or [3 percentage points].",
        "It moved [-0.4%] and then [+2%].",
    ],
    "EMAIL": ["Write to [ann.lee+news@mail.example.co.uk], or <[bo@example.org]>."],
    "URL": [
        "See [https://example.org/a?b=1&c=2#d], ([www.example.com]) or [example.org/help].",
        "See [https://example.org/wiki/Bank_(river)]. Or [example.com].",
    ],
    "PHONE": [
        "Call [(555) 123-4567], [555-123-4567], [555.123.4567] or [1-800-555-0199].",
        "Call [+1 555 123 4567], [+44 20 7946 0958], [+44 (0)20 7946 0958] or [+442079460958].",
        "Ring [020 7946 0958], [(01632) 960 001], [07700 900123] or [555-123-4567 ext. 12].",
    ],
    "": [
        "Theresa May may march with August Wilson, and April said so.",
        "May I come? You may 3 times. May said no. They march 20 miles.",
        "About 2000 people ate 3/4 of it in room 2010, with 20 pounds of flour.",
        "Version 1.2.3 of file.txt runs at 192.168.0.1 in 720p, as COP 27 heard.",
        "One of the first two won 3-1, with ISBN 978-0-306-40615-7.",
        "The sun sat on a second quarter, as in Luke 2:10-14.",
    ],
}
CASES = [(type_, text) for type_, texts in EXAMPLES.items() for text in texts]


def without_marks(marked):
    return re.sub(r"[\[\]]", "", marked)


@pytest.mark.parametrize(("type_", "marked"), CASES)
def test_usual_spellings(found, type_, marked):
    expected = [(text, type_) for text in re.findall(r"\[(.*?)\]", marked)]
    assert found(without_marks(marked), "en") == expected


def test_words_that_came_already_split(plain):
    tagger = plain.with_options(rules="en")
    words = "Paid $ 1,500 ( 5 % ) on Oct . 3 , 2001 and 9 / 9 / 2001".split()  # noqa: SIM905
    tags = "O B-MONEY I-MONEY O B-PERCENT I-PERCENT O O B-DATE".split()  # noqa: SIM905
    tags += [*["I-DATE"] * 4, "O", "B-DATE", *["I-DATE"] * 4]
    assert hmmtag.evaluate(tagger, [list(zip(words, tags, strict=True))]).accuracy == 1


def test_a_match_depends_on_its_sentence_alone(found):
    assert found("We came in\nMay said so.\nIt cost 5\ndollars", "en") == []


def test_skipping_words_loses_nothing():
    """The patterns are tried only where the next words suit them. Here they are tried anyway."""
    text = as_batch("".join(f"{without_marks(t)}\n" for _, t in CASES), 1, "text", None, False).text
    kinds = [english._KINDS.get(word) or english._kind_of_mixed(word) for word in text.words.flat()]
    kinds = np.array([english._BEFORE_A_UNIT.get(kind, kind) for kind in kinds])
    places = np.flatnonzero(kinds >= english._Kind.MARK)
    expected = english.match_at(as_written(text), text.words.bounds, places, kinds[places])
    spans = english.find_english(text)
    assert len(expected.firsts) > 80
    assert spans.firsts.tolist() == expected.firsts.tolist()
    assert spans.ends.tolist() == expected.ends.tolist()


@pytest.mark.parametrize("name", [name for name in vars(english_patterns) if name[:3] == "AT_"])
def test_no_repeat_can_backtrack_far(name):
    pattern = re.sub(r"\\.|\[(?:\\.|[^\]])+\]", "x", getattr(english_patterns, name))
    assert not re.search(r"\)(?:[?*+]|\{[\d,]+\})\+", pattern)  # Python 3.11.2 gets these wrong.
    pattern = pattern.replace(")+)", "))")  # the end of an atomic group
    unbounded = re.findall(r"(?<![*+?}])[*+](?!\+)|\{\d*,\}", pattern)
    assert unbounded == []
    assert all(int(most) <= 20 for most in re.findall(r",(\d+)\}(?!\+)", pattern))
