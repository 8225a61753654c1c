"""Files that belong together by name, as brat's NAME.ann and NAME.txt do."""

import os

from hmmtag.corpus.io.files import PACKED_ENDINGS


def stem_of(path: str, ending: str) -> str | None:
    """Return a path without `ending`, if it has that. The file may be compressed."""
    for packed in ("", *PACKED_ENDINGS):
        if path.lower().endswith(ending + packed):
            return path[: -len(ending + packed)]
    return None


def partner_of(path: str, ending: str, other_ending: str) -> str | None:
    """Return the file that has the same name as `path`, but for its ending."""
    stem = stem_of(path, ending)
    if stem is None:
        return None
    endings = other_ending, other_ending.upper()
    names = (stem + other + packed for other in endings for packed in ("", *PACKED_ENDINGS))
    return next(filter(os.path.isfile, names), None)
