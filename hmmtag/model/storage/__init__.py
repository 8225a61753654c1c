"""The parts of a model file that every family has."""

from typing import TYPE_CHECKING

from hmmtag import compat

if not TYPE_CHECKING:
    __getattr__ = compat.old_names(__name__)
