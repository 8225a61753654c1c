"""Read rules from spaCy's entity patterns."""

import json
import re
from collections.abc import Iterable, Mapping

from hmmtag.corpus.io.encodings import quote
from hmmtag.entities.rule_list import RuleList
from hmmtag.errors import CorpusError

_PATTERN_HINT = 'write each as {"label": "ORG", "pattern": "Acme"}.'


def json_values(text: str, path: str) -> list[tuple[int, object]]:
    """Return the values of JSON Lines, or of one array, each with its line."""
    is_array = text.lstrip().startswith("[")
    between = re.compile(r"[\s,\[\]]*" if is_array else r"\s*")
    decoder, values = json.JSONDecoder(), []
    line, counted, at = 1, 0, 0
    while (gap := between.match(text, at)) and gap.end() < len(text):
        line, counted = line + text.count("\n", counted, gap.end()), gap.end()
        try:
            value, at = decoder.raw_decode(text, gap.end())
        except (ValueError, RecursionError) as error:
            message = f"bad JSON: {getattr(error, 'msg', error)}"
            raise CorpusError(message, _PATTERN_HINT, path, line) from None
        values.append((line, value))
    return values


def from_patterns(path: str, values: Iterable[tuple[int, object]]) -> RuleList:
    rules = RuleList(path, lines=[], types=[], names=[], expressions={}, token_patterns={})
    for rule, (line, value) in enumerate(values):
        rules.lines.append(line)
        fields = value if isinstance(value, Mapping) else {}
        label, pattern = fields.get("label"), fields.get("pattern")
        if not (isinstance(label, str) and isinstance(pattern, str | list)):
            raise rules.error(rule, "expected a label and a pattern", _PATTERN_HINT)
        if isinstance(pattern, list):
            tokens = rules.token_patterns[rule] = [_token(item, rules, rule) for item in pattern]
            pattern = " ".join(word for word, _ in tokens)
        if not pattern.isascii() and re.search("[\ud800-\udfff]", pattern):
            raise rules.error(rule, "the pattern has half of a surrogate pair", "remove it.")
        rules.names.append(pattern.replace("\n", " ").strip())
        rules.types.append(label)
    return rules


def _token(item: object, rules: RuleList, rule: int) -> tuple[str, bool]:
    hint = 'give each token one string, as "lower", "text" or "orth".'
    attributes = item if isinstance(item, Mapping) else {}
    for key in attributes:
        if str(key).lower() not in ("lower", "text", "orth"):
            raise rules.error(rule, f"the token attribute {quote(str(key))} is not supported", hint)
    if len(attributes) != 1 or not isinstance(word := next(iter(attributes.values())), str):
        raise rules.error(rule, f"the token {item!r:.60} is not supported", hint)
    return word, next(iter(attributes)).lower() == "lower"
