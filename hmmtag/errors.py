"""What hmmtag raises and warns with."""

import warnings


class HmmtagError(Exception):
    """Bad input. `str()` gives "path:line: message", and the remedy on a second line."""

    def __init__(
        self, message: str, hint: str = "", path: str | None = None, line: int | None = None
    ) -> None:
        super().__init__(message, hint, path, line)  # All four, so that the error pickles.
        self.message = message
        self.hint = hint
        self.path = path
        self.line = line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.path, self.line) if part is not None)
        text = f"{place}: {self.message}" if place else self.message
        return f"{text}\nHint: {self.hint}" if self.hint else text


class CorpusError(HmmtagError):
    """A corpus, lexicon or tag map cannot be read or used."""


class ModelError(HmmtagError):
    """A model cannot be read, or cannot do what was asked."""


class OutputError(HmmtagError):
    """A result cannot be written."""


class OptionError(HmmtagError, ValueError):
    """An option has a bad value, or does not go with another."""


class HmmtagWarning(UserWarning):
    """The work goes on, but the result may not be what the user meant."""


def warn(message: str) -> None:
    warnings.warn(message, HmmtagWarning, stacklevel=2)


def several(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
