"""The deep models of `make deep`. Each takes minutes to train, so a saved one is used again."""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import hmmtag
from experiments import MODELS
from experiments.data import DATASETS, Dataset

READY_MADE = "dslim/bert-base-NER"


class Task(NamedTuple):
    title: str
    dataset: Dataset
    rival: str  # the recipe of another kind that suits it
    split: str = "test"  # on which it is scored
    encoder: str | None = None  # None is the default one

    @property
    def model_path(self) -> Path:
        return MODELS / "deep" / f"{self.dataset.name}.npz"

    def model(self) -> hmmtag.Tagger:
        if not self.model_path.exists():
            print(f"Training {self.model_path}", file=sys.stderr)
            tagger = hmmtag.train(self.dataset.read("train"), kind="deep", encoder=self.encoder)
            self.model_path.parent.mkdir(parents=True, exist_ok=True)
            tagger.save(self.model_path)
        return hmmtag.load(self.model_path)


_FEW_NEWS = replace(DATASETS["world-news"], name="world-news-400", max_training=400)
CONLL = Task("CoNLL-2003 testb", DATASETS["conll2003"], "crf-en")
NEWS = Task("World news dev, from 400 sentences", _FEW_NEWS, "crf-en", split="dev")
FASHION = Task("Fashion brands", DATASETS["fashion"], "crf-en")
EWT = Task("EWT UPOS", DATASETS["ewt-upos"], "hybrid-en")
HUNGARIAN = Task(
    "Hungarian UPOS, with `xlm-roberta-base`",
    DATASETS["hungarian-upos"],
    "hybrid",
    encoder="FacebookAI/xlm-roberta-base",
)
