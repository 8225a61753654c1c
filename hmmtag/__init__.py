"""Part-of-speech and named-entity tagging, from hidden Markov models to deep CRFs.

The names in `__all__` are the public API; docs/python.md describes them. Submodules are private.
"""

from typing import TYPE_CHECKING

from hmmtag.compat import register_old_modules
from hmmtag.errors import (
    CorpusError,
    HmmtagError,
    HmmtagWarning,
    ModelError,
    OptionError,
    OutputError,
)

register_old_modules()

__version__ = "1.2.0"
__all__ = [
    "Clusters",
    "CorpusError",
    "Counts",
    "Document",
    "Entity",
    "HmmtagError",
    "HmmtagWarning",
    "Iteration",
    "ModelError",
    "OptionError",
    "OutputError",
    "Report",
    "Sentence",
    "Tagger",
    "Token",
    "baseline",
    "cluster",
    "combine",
    "count",
    "em",
    "evaluate",
    "load",
    "read",
    "tag_files",
    "tokenize",
    "train",
]

if TYPE_CHECKING:
    from hmmtag.clustering import cluster
    from hmmtag.clusters.cluster_file import Clusters
    from hmmtag.combination import combine
    from hmmtag.corpus.reader import read
    from hmmtag.corpus.sentence import Sentence
    from hmmtag.documents import Document, Entity, Token
    from hmmtag.evaluation.evaluate import evaluate
    from hmmtag.evaluation.report import Report
    from hmmtag.model.counts import Counts
    from hmmtag.streaming import tag_files
    from hmmtag.tagger import Tagger, load
    from hmmtag.tokenizer.segmentation import tokenize
    from hmmtag.training import baseline, count, train
    from hmmtag.unsupervised import Iteration, em
else:
    # Each name is imported on first use, so that a command loads only what it needs.
    _MODULES = {
        "clustering": ["cluster"],
        "clusters.cluster_file": ["Clusters"],
        "combination": ["combine"],
        "corpus.reader": ["read"],
        "corpus.sentence": ["Sentence"],
        "tokenizer.segmentation": ["tokenize"],
        "documents": ["Document", "Entity", "Token"],
        "evaluation.evaluate": ["evaluate"],
        "evaluation.report": ["Report"],
        "unsupervised": ["Iteration", "em"],
        "model.counts": ["Counts"],
        "streaming": ["tag_files"],
        "tagger": ["Tagger", "load"],
        "training": ["baseline", "count", "train"],
    }

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for module, names in _MODULES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"hmmtag.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'hmmtag' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
