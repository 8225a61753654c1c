"""The table of model kinds. A new kind is one folder beside this file, and one row here."""

from typing import NamedTuple

DEFAULT_ENCODER = "distilbert/distilroberta-base"  # of a deep model
DEVICES = ("cpu", "cuda")


class Kind(NamedTuple):
    # The module in `hmmtag.model` that has the kind's default settings, its training and its file
    # layout (see `base.Family`). It is imported only when the kind is used.
    module: str
    made_by: str  # the command that makes such a model, or "hand"
    inner_scheme: str = "iob2"  # the scheme of the model's own tags, if they mark entities
    has_named_tags: bool = True  # False if the tags are states that the model made up


KINDS = {
    "lexicalized": Kind("hmm.hmm_model", "train", inner_scheme="bioes"),
    "trigram": Kind("hmm.hmm_model", "train", inner_scheme="bioes"),
    "bigram": Kind("hmm.hmm_model", "train"),
    "hybrid": Kind("hybrid.hybrid_model", "train", inner_scheme="bioes"),
    "crf": Kind("linear.chain_model", "train", inner_scheme="bioes"),
    "memm": Kind("linear.chain_model", "train", inner_scheme="bioes"),
    "deep": Kind("deep.deep_model", "train", inner_scheme="bioes"),
    "arcs": Kind("hmm.hmm_model", "train"),
    "word": Kind("baseline.baseline_model", "baseline"),
    "phrase": Kind("baseline.baseline_model", "baseline"),
    "induced": Kind("hmm.hmm_model", "em", has_named_tags=False),
    "dictionary": Kind("hmm.hmm_model", "em"),
    "handwritten": Kind("hmm.hmm_model", "hand"),
}
DEFAULT_KIND = "lexicalized"
TRAIN_CHOICES = tuple(name for name, kind in KINDS.items() if kind.made_by == "train")
# The taggers of tagged sentences. An arcs model reads labelled paths instead, and a deep model
# also needs a pretrained encoder.
TRAINED_KINDS = tuple(name for name in TRAIN_CHOICES if name not in ("arcs", "deep"))
BASELINE_KINDS = tuple(name for name, kind in KINDS.items() if kind.made_by == "baseline")
