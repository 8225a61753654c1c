"""The data sets. `python -m experiments.data SET` records which files a set now stands for."""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import hmmtag
from experiments import CONLL2003, CORPORA, MODELS, PTB

RARE_WORD = "<rare>"
CONLL_NAMES = {"dev": "testa", "test": "testb"}
PTB_SECTIONS = {"train": range(19), "dev": range(19, 22), "test": range(22, 25)}


@dataclass(frozen=True)
class Dataset:
    name: str
    title: str
    splits: Mapping[str, Sequence[Path]]
    needs: str  # what to tell a user who lacks it
    column: str | None = None
    tag_map: Path | None = None
    max_length: int | None = None
    max_training: int | None = None  # sentences
    is_closed: bool = False  # Words that training has at most once become RARE_WORD.
    is_english: bool = True
    is_tuned: bool = False  # Smoothing is chosen on the dev split.

    @property
    def paths(self) -> list[Path]:
        paths = [path for split in self.splits.values() for path in split]
        return [*paths, self.tag_map] if self.tag_map else paths

    @property
    def is_present(self) -> bool:
        return all(self.splits.values()) and all(path.exists() for path in self.paths)

    @property
    def record(self) -> Path:
        """The file whose date tells make when this set last changed."""
        return MODELS / self.name / "data.txt"

    def model_path(self, recipe: str) -> Path:
        return MODELS / self.name / f"{recipe}.npz"

    def model(self, recipe: str) -> hmmtag.Tagger:
        return hmmtag.load(self.model_path(recipe))

    def read(self, split: str) -> list[hmmtag.Sentence]:
        sentences = self._read(split)
        if self.is_closed:
            counts = Counter(word for sentence in self._read("train") for word in sentence.words)
            for sentence in sentences:
                sentence.words = [w if counts[w] > 1 else RARE_WORD for w in sentence.words]
        return sentences

    def _read(self, split: str) -> list[hmmtag.Sentence]:
        return list(
            hmmtag.read(
                self.splits[split],
                column=self.column,
                tag_map=self.tag_map,
                max_length=self.max_length,
                max_sentences=self.max_training if split == "train" else None,
            )
        )


def ptb_section(path: Path) -> int:
    return int(path.name[4:6])


def _ptb_splits() -> dict[str, list[Path]]:
    """Find the WSJ files anywhere under PTB. Take trees, unless tagged files are more."""
    found: dict[str, dict[str, Path]] = {"mrg": {}, "pos": {}}
    for path in sorted([*PTB.glob("*"), *PTB.glob("*/**/*")]):  # `**` alone skips linked folders.
        if match := re.fullmatch(r"(wsj_\d{4})\.(mrg|pos)", path.name.lower()):
            found[match[2]].setdefault(match[1], path)
    fuller = max(found.values(), key=len)
    files = [fuller[name] for name in sorted(fuller)]
    return {
        split: [path for path in files if ptb_section(path) in sections]
        for split, sections in PTB_SECTIONS.items()
    }


def _conll_splits() -> dict[str, list[Path]]:
    names = {
        "train": ["eng.train", "train.txt"],
        "dev": ["eng.testa", "valid.txt", "dev.txt"],
        "test": ["eng.testb", "test.txt"],
    }
    splits = {}
    for split, choices in names.items():
        found = [CONLL2003 / name for name in choices if (CONLL2003 / name).exists()]
        splits[split] = found[:1]
    return splits


def _ud_splits(folder: str) -> dict[str, list[Path]]:
    return {split: [CORPORA / folder / f"{split}.conllu"] for split in ("train", "dev", "test")}


def _datasets() -> list[Dataset]:
    needs = f"UD English EWT in {CORPORA / 'ewt'}; `make corpora` downloads it"
    upos = Dataset("ewt-upos", "EWT UPOS", _ud_splits("ewt"), needs, "upos")
    xpos = replace(upos, name="ewt-xpos", title="EWT XPOS", column="xpos")

    needs = f"UD Hungarian Szeged as {CORPORA / 'hungarian'}/{{train,dev,test}}.conllu"
    splits = _ud_splits("hungarian")
    hungarian = Dataset("hungarian-upos", "Hungarian UPOS", splits, needs, "upos", is_english=False)

    folder = CORPORA / "wsj"
    needs = f"the Penn Treebank sample in {folder}, laid out as docs/results.md says"
    splits = {"train": [folder / "combined"], "test": [folder / "dev-22.conll"]}
    wsj = Dataset("wsj", "WSJ", splits, needs)

    needs_conll = (
        f"CoNLL-2003, which is not in {CONLL2003}; give CONLL2003=DIR, a folder with eng.train,"
        " eng.testa and eng.testb, or train.txt, valid.txt and test.txt"
    )
    needs_ptb = (
        f"WSJ sections 0-18, 19-21 and 22-24 of the Penn Treebank, which are not in {PTB};"
        " give PTB=DIR, a folder with wsj_NNNN.mrg or wsj_NNNN.pos files under it"
    )
    needs_uner = f"Universal NER in {CORPORA / 'uner-ewt'}; `make corpora` downloads it"
    uner = {split: [CORPORA / "uner-ewt" / f"{split}.iob2"] for split in ("dev", "test")}
    needs_news = f"English Worldwide Newswire in {CORPORA / 'world-news'}, as docs/results.md says"
    news = {split: [CORPORA / "world-news" / f"{split}.conll"] for split in ("train", "dev")}
    needs_chunks = f"CoNLL-2000 as {CORPORA / 'conll2000'}/{{train,test}}.txt"
    chunks = {split: [CORPORA / "conll2000" / f"{split}.txt"] for split in ("train", "test")}
    folder_of_brands = CORPORA / "annotated"
    needs_brands = f"the fashion brands in {folder_of_brands}, as docs/results.md says"
    brands = {
        "train": [folder_of_brands / "fashion-training.jsonl"],
        "test": [folder_of_brands / "fashion-eval.jsonl"],
    }
    vectors = CORPORA / "vectors" / "en_core_web_lg.txt"
    needs_vectors = f"word vectors in {vectors}, as docs/results.md says"
    needs_text = f"Wikipedia text in {CORPORA / 'wikipedia'}, as docs/results.md says"
    return [
        upos,
        xpos,
        *(replace(ewt, name=f"{ewt.name}-closed", is_closed=True) for ewt in (upos, xpos)),
        hungarian,
        replace(
            hungarian, name="hungarian-feats", title="Hungarian UPOS+FEATS", column="upos+feats"
        ),
        wsj,
        replace(
            wsj, name="wsj-short", tag_map=folder / "en-ptb.map", max_length=15, max_training=1000
        ),
        Dataset("conll2003", "CoNLL-2003", _conll_splits(), needs_conll),
        Dataset("uner-ewt", "Universal NER", uner, needs_uner),
        Dataset("world-news", "World news", news, needs_news),
        Dataset("conll2000", "CoNLL-2000 chunks", chunks, needs_chunks),
        Dataset("fashion", "Fashion", brands, needs_brands),
        Dataset("vectors", "Word vectors", {"words": [vectors]}, needs_vectors),
        Dataset("wikipedia", "Wikipedia", {"text": [CORPORA / "wikipedia"]}, needs_text),
        Dataset("ptb", "Penn Treebank", _ptb_splits(), needs_ptb, is_tuned=True),
    ]


DATASETS = {dataset.name: dataset for dataset in _datasets()}


def record(dataset: Dataset) -> None:
    """List the place, size and date of each file, and leave an equal list untouched."""
    lines = [] if dataset.is_present else [f"Needs {dataset.needs}\n"]
    for path in dataset.paths:
        for file in filter(Path.is_file, [path, *sorted(path.rglob("*"))]):
            lines.append(f"{file.resolve()}\t{file.stat().st_size}\t{file.stat().st_mtime_ns}\n")
    listing = "".join(lines).encode(errors="backslashreplace")
    if not dataset.record.exists() or dataset.record.read_bytes() != listing:
        dataset.record.parent.mkdir(parents=True, exist_ok=True)
        dataset.record.write_bytes(listing)


if __name__ == "__main__":
    record(DATASETS[sys.argv[1]])
