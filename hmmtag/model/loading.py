"""Open whatever a user names as a model: a file, a hand-written HMM, or a bundled model."""

import os

import hmmtag
from hmmtag.archive import map_whole, read_whole
from hmmtag.errors import ModelError
from hmmtag.model.base import Model
from hmmtag.model.storage.model_file import BUNDLED, WHAT_TO_GIVE, model_from_bytes

READY_MADE = "hf:"  # before the name or folder of a Hugging Face token classifier


def load_model(name: str | os.PathLike[str]) -> Model:
    """Read a .npz, a hand-written .json, a bundled model, or a Hugging Face classifier."""
    path = shown = os.fspath(name)
    if isinstance(name, str) and name.startswith(READY_MADE):
        from hmmtag.model.deep.deep_model import open_ready_made

        return open_ready_made(name.removeprefix(READY_MADE))
    is_bundled = path in BUNDLED and not os.path.isfile(path)
    if is_bundled:
        path = os.path.join(os.path.dirname(hmmtag.__file__), "bundled", f"{path}.npz")
    try:
        with open(path, "rb") as file:
            # Users may overwrite their own models at any time, but installers replace a file.
            data = map_whole(file) if is_bundled else read_whole(file)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        hint = WHAT_TO_GIVE
        if not path.lower().endswith((".npz", ".json")) and ("/" in path or os.path.isdir(path)):
            hint += f" For a Hugging Face model or its folder, write {READY_MADE} before the name."
        raise ModelError(f"cannot read the model: {reason}", hint, shown) from None
    opening = bytes(data[:100])
    if opening.startswith(b"PK"):
        return model_from_bytes(data, shown, checksums=not is_bundled)  # The installer checked it.
    if path.lower().endswith(".json") or opening.strip(b"\xef\xbb\xbf \r\n\t")[:1] == b"{":
        from hmmtag.model.hmm.handwritten import read_handwritten
        from hmmtag.model.hmm.hmm_model import HmmModel

        return HmmModel(read_handwritten(bytes(data), shown))
    if not data:
        raise ModelError("this file is empty", WHAT_TO_GIVE, shown)
    if opening.startswith(b"\x80"):
        raise ModelError("this file is a pickle, which hmmtag never loads", WHAT_TO_GIVE, shown)
    raise ModelError("this file is not a model", WHAT_TO_GIVE, shown)
