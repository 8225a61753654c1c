"""The options that all kinds which train in passes have."""

from dataclasses import dataclass
from typing import Any

from hmmtag.corpus.options import feature_column_names
from hmmtag.model.model_settings import Settings
from hmmtag.support.validation import check_count

PASS_DEFAULTS = {"epochs": 6, "seed": 0, "feature_columns": None}


@dataclass(frozen=True, kw_only=True, repr=False)
class PassSettings(Settings):
    """The number of passes, and the seed that orders them."""

    epochs: int
    seed: int
    feature_columns: tuple[str, ...] | None


def checked_passes(options: dict[str, Any]) -> dict[str, Any]:
    return {
        "epochs": check_count("epochs", options["epochs"], 1),
        "seed": check_count("seed", options["seed"], 0),
        "feature_columns": feature_column_names(options["feature_columns"]) or None,
    }
