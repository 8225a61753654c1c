"""The Dask example of docs/python.md, on a real cluster of local processes."""

import re
from pathlib import Path

import pytest
from dask.distributed import Client, LocalCluster
from specimens import tagged

import hmmtag

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        local_directory=str(tmp_path_factory.mktemp("dask")),
    )
    with cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def example():
    page, names = (ROOT / "docs/python.md").read_text(encoding="utf-8"), {}
    exec(re.search(r"(?s)```python\n(.*?)```", page)[1], names)
    return names


@pytest.mark.parametrize(("name", "end"), [("pos-train.txt", "\n"), ("ner-train.conll", "\n\n")])
def test_shards_give_the_model_of_the_whole(client, example, tmp_path, name, end):
    corpus = ROOT / "corpora/sample" / name
    sentences = corpus.read_text(encoding="utf-8").strip().split(end)
    shards = [tmp_path / f"shard{i}" for i in range(3)]
    for i, shard in enumerate(shards):
        shard.write_text(end.join(sentences[i::3]) + end, encoding="utf-8")

    sharded, whole = example["train_on_cluster"](client, shards), hmmtag.train(hmmtag.read(corpus))
    sharded.save(tmp_path / "sharded.npz")
    whole.save(tmp_path / "whole.npz")
    assert (tmp_path / "sharded.npz").read_bytes() == (tmp_path / "whole.npz").read_bytes()


def test_a_folder_is_tagged_again_and_again(client, example, tmp_path):
    tagger = hmmtag.train(hmmtag.read(ROOT / "corpora/sample/ner-train.conll"))
    sentences = hmmtag.read(ROOT / "corpora/sample/ner-test.conll")
    texts = {f"{i}.txt": " ".join(s.words) + "\n" for i, s in enumerate(sentences)} | {"0.txt": ""}
    for name, text in texts.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    expected = {name: tagger.annotate(text).entities for name, text in texts.items()}
    assert sum(map(len, expected.values())) > 5

    for _ in range(10):  # A call must not depend on what is left of the one before.
        assert example["tag_folder"](client, tagger, tmp_path, files_per_task=5) == expected


def test_rules_context_and_several_models_travel_with_a_tagger(client, example, tmp_path):
    names = tmp_path / "names.tsv"
    names.write_text("blue widget\tPRODUCT\n/SKU-\\d+/\tPART\n", encoding="utf-8")
    text = "Mr Zxqv left\n" * 4 + "we saw Zxqv\nwe paid $5 for a Blue Widget, SKU-7"
    # Only its other mentions show that the last Zxqv is a person.
    corpus = tagged(
        *(f"Mr/O {name}/B-PER left/O" for name in ["Abel", "Bron", "Cato", "Dunn", "Ebbs", "Fisk"]),
        *(f"we/O saw/O {name}/B-LOC" for name in ["Gent", "Hull", "Ipoh", "Jena", "Kiel", "Linz"]),
        *(f"we/O saw/O {name}/B-PER" for name in ["Mott", "Nash", "Opie", "Pyle"]),
    )
    model = hmmtag.train(corpus, kind="crf")
    (tmp_path / "story.txt").write_text(text, encoding="utf-8")
    by_sentence = model.with_options(rules=["en", names], ignore_case=True)
    names.unlink()  # A worker may not have the file.
    tagger = by_sentence.with_options(context="document")
    expected = tagger.annotate(text).entities
    assert {"MONEY", "PRODUCT", "PART"} <= {entity.type for entity in expected}
    assert expected != by_sentence.annotate(text).entities

    for shared in tagger, hmmtag.combine(hmmtag.train(tagged("we/PRON left/VERB")), tagger):
        assert example["tag_folder"](client, shared, tmp_path) == {"story.txt": expected}
