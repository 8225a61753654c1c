"""Check the values that users give to options."""

from collections.abc import Sequence
from numbers import Real

from hmmtag.errors import OptionError


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise OptionError(f"unknown {name} {value!r}", f"choose from {', '.join(choices)}.")


def check_count(name: str, value: int, least: int) -> int:
    if not hasattr(value, "__index__") or value < least:
        raise OptionError(f"{name} cannot be {value!r}", f"give a whole number from {least} up.")
    return int(value)


def check_alpha(value: object) -> float:
    if not (isinstance(value, Real) and value <= 1e12 and float(value) >= 0):
        raise OptionError(f"alpha cannot be {value!r}", "give 0 or a positive number, such as 0.1.")
    return float(value)
