"""Give the flags about decoding to one model, or to each of several."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from hmmtag.cli.messages import describe_cells, note
from hmmtag.corpus.options import ReadOptions
from hmmtag.errors import CorpusError, OptionError
from hmmtag.tagger import Tagger, decoding_of, model_of, reading_for, reads_documents
from hmmtag.tags.schemes import are_entity_tags

if TYPE_CHECKING:
    from hmmtag.combination import Combination


def take_decoding(arguments: dict[str, Any]) -> dict[str, Any]:
    """Remove the flags about decoding, but for --scheme, from a command's arguments."""
    names = ("decoder", "beam", "beam_size", "lexicon", "context")
    decoding = {name: arguments.pop(name) for name in names}
    sources, ignore_case = arguments.pop("rules"), arguments.pop("ignore_case")
    if ignore_case and not sources:
        raise OptionError("--ignore-case is for the names of --rules", "add --rules, or drop it.")
    rules = None
    if sources:  # They are read once for all the models, since one may be a pipe.
        from hmmtag.entities.rule_files import read_sources

        rules = read_sources(sources)
    return decoding | {"rules": rules, "ignore_case": ignore_case or None}


def with_decoding(
    tagger: Tagger, reading: ReadOptions, lexicon: str | None, **decoding: Any
) -> Tagger:
    if decoding["decoder"] == "greedy" and decoding["beam"] is not None:
        raise OptionError("the greedy decoder keeps one path, so it has no beam", "drop --beam.")
    if decoding["decoder"] == "astar" and decoding["beam"] is not None:
        raise OptionError("A* search is exact, so it has no beam", "drop --beam.")
    tagger = tagger.with_options(**decoding)
    if decoding["decoder"] == "astar":
        tagger = _noting_cells(tagger)
    if lexicon is None:
        return tagger
    from hmmtag.corpus.lexicon import read_lexicon

    entries = read_lexicon(lexicon, reading_for(tagger, reading))
    try:
        return tagger.with_options(lexicon=entries)
    except CorpusError as error:
        raise CorpusError(error.message, error.hint, lexicon) from None


def _noting_cells(tagger: Tagger) -> Tagger:
    """Say, when the command ends, how much work A* search did."""
    ctx = click.get_current_context()
    counts: list[tuple[int, int]] = []  # of each batch, from any thread

    def report() -> None:
        if counts:
            note(describe_cells(*map(sum, zip(*counts, strict=True))), ctx)

    ctx.call_on_close(report)
    return Tagger(decoding_of(tagger)._replace(report_cells=counts.append))


def for_comparison(tagger: Tagger, reading: ReadOptions, decoding: dict[str, Any]) -> Tagger:
    """Give one of several systems the flags about decoding. A baseline takes only the rules."""
    if model_of(tagger).has_probabilities:
        return with_decoding(tagger, reading, **decoding)
    return tagger.with_options(rules=decoding["rules"], ignore_case=decoding["ignore_case"])


def refuse_decoding(decoding: dict[str, Any]) -> None:
    if any(value is not None for value in decoding.values()):
        flags = "--decoder, --beam, --beam-size, --lexicon, --context and --rules"
        raise OptionError(f"{flags} need a model", "leave them out.")


def combined(
    taggers: Sequence[Tagger], reading: ReadOptions, decoding: dict[str, Any]
) -> "Combination":
    """Give each model the flags that suit it.

    A flag that suits none goes to the last model, which says what is wrong with it.
    """
    from hmmtag.combination import combine

    decodes = [model_of(tagger).has_probabilities for tagger in taggers]
    has_entities = [are_entity_tags(tagger.tags) for tagger in taggers]
    is_first = [number == 0 for number in range(len(taggers))]  # It splits the text.
    suits = {
        "rules": is_first,
        "ignore_case": is_first,
        "scheme": is_first if decoding["rules"] and not any(has_entities) else has_entities,
        "context": [ok and reads_documents(one) for ok, one in zip(decodes, taggers, strict=True)],
    }
    flags: list[dict[str, Any]] = [dict.fromkeys(decoding) for _ in taggers]
    for name in decoding.keys() - {"lexicon"}:
        suited = [own for own, ok in zip(flags, suits.get(name, decodes), strict=True) if ok]
        for own in suited or flags[-1:]:
            own[name] = decoding[name]
    if (lexicon := decoding["lexicon"]) is not None:
        flags[_lexicon_owner(taggers, reading, lexicon)]["lexicon"] = lexicon
    pairs = zip(taggers, flags, strict=True)
    return combine(*(with_decoding(tagger, reading, **own) for tagger, own in pairs))


def _lexicon_owner(taggers: Sequence[Tagger], reading: ReadOptions, path: str) -> int:
    """Return the number of the model that has most of the lexicon's tags; in a tie, the last."""
    from hmmtag.corpus.lexicon import read_lexicon

    listed = [tag for tags in read_lexicon(path, reading).values() for tag in tags]
    shared = [sum(map(set(tagger.tags).__contains__, listed)) for tagger in taggers]
    return max(reversed(range(len(taggers))), key=shared.__getitem__)
