"""`make corpora`, against a server on loopback."""

import hashlib
import json
import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from experiments import download
from experiments.download import all_checksums, checksums, fetch, source_of
from experiments.extracts import EXTRACTS

pytestmark = pytest.mark.slow

EWT = "/UniversalDependencies/UD_English-EWT/15d613d8447b3478787d4c278730a1e48a945efb"
FIRST = f"{EWT}/en_ewt-ud-dev.conllu"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if len(self.server.asked) <= self.server.failures:
            self.send_error(503)
            return
        if self.path not in self.server.files:
            self.send_error(404)
            return
        content = self.server.files[self.path]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content) + self.server.withheld))
        self.end_headers()
        self.wfile.write(content)


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.asked, server.withheld, server.failures = {}, [], 0, 0
        server.setting = f"CORPORA_URL=http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_each_file_is_downloaded_once(make, server, corpora, tmp_path):
    expected = {}
    for name in checksums():
        content = (corpora / name).read_bytes()
        server.files[f"/{source_of(name)}"] = expected[tmp_path / "corpora" / name] = content
    for name in EXTRACTS:  # Their sources are not among the corpora, so the next test covers them.
        path = tmp_path / "corpora" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(expected.setdefault(path, b"kept"))
    make("corpora", server.setting)
    make("corpora", server.setting)
    assert server.asked == list(server.files)
    assert {path: path.read_bytes() for path in tmp_path.glob("corpora/*/*")} == expected


def test_extracts_are_made_from_checked_sources(server, tmp_path, monkeypatch):
    parts = [{"name": "dateline", "value": "May 1"}, {"name": "body_0", "value": "Tea &amp; cake"}]
    document = {"title": "Gulls", "sents": [["Gulls"]], "vertexSet": []}
    sources = {
        "wikinews/wikinews_2019.csv": 'url,title,text\nu,Rain,"It fell. \n\n\nIt stopped.\n"\n',
        "wikinews/wikinews_2020.csv": "url,title,text\nu,Snow,It lay.\n",
        "dexter/saliency-dataset.json": json.dumps({"title": "Fair", "document": parts}) + "\n",
        "redocred/dev_revised.json": json.dumps([document | {"labels": []}]),
        "redocred/test_revised.json": "[]",
    }
    assert set(sources) == set(all_checksums()) - set(checksums())
    server.files = {f"/{source_of(name)}": text.encode() for name, text in sources.items()}
    address = f"http://127.0.0.1:{server.server_port}"
    monkeypatch.setattr(download, "CORPORA", tmp_path)
    monkeypatch.setattr(download, "PAUSES", ())
    with pytest.raises(download.CorpusError, match="wrong checksum"):
        download.write_missing_extracts(address)
    assert not list(tmp_path.iterdir())

    sums = {name: hashlib.sha256(text.encode()).hexdigest() for name, text in sources.items()}
    monkeypatch.setattr(download, "all_checksums", lambda: sums)
    download.write_missing_extracts(address)
    lines = (tmp_path / "wikinews/articles.jsonl").read_text().splitlines()
    texts = [json.loads(line)["text"] for line in lines]
    assert texts == ["Rain\nIt fell.\nIt stopped.", "Snow\nIt lay.", "Fair\nTea & cake"]
    assert json.loads((tmp_path / "redocred/dev.json").read_text()) == [document]


def test_a_failed_download_is_tried_again(server):
    server.files, server.failures = {"/file": b"text"}, 1
    address = f"http://127.0.0.1:{server.server_port}/file"
    assert fetch(address, hashlib.sha256(b"text").hexdigest()) == b"text"
    assert server.asked == ["/file", "/file"]


def test_every_file_has_a_checksum_and_a_pinned_address():
    for name, checksum in all_checksums().items():
        assert re.fullmatch("[0-9a-f]{64}", checksum)
        assert re.fullmatch(r"[\w-]+/[\w-]+/[0-9a-f]{40}/[\w./-]+", source_of(name))
        assert "None" not in source_of(name)
    assert source_of("crossner/ai-dev.txt").endswith("/ner_data/ai/dev.txt")
    assert source_of("wnut17/emerging.dev.conll").endswith("/data/dev/emerging.dev.conll")


@pytest.mark.parametrize(
    ("files", "withheld", "message"),
    [({}, 0, "404"), ({FIRST: b"other"}, 0, "wrong checksum"), ({FIRST: b"cut"}, 9, "Incomplete")],
)
def test_a_bad_download_leaves_nothing(make, server, tmp_path, files, withheld, message):
    server.files, server.withheld = files, withheld
    assert message in make("corpora", server.setting, fails=True)
    assert server.asked == [FIRST] * 3
    assert not list(tmp_path.iterdir())


def test_a_different_file_is_not_overwritten(make, server, small_ewt):
    before = (small_ewt / "dev.conllu").read_bytes()
    assert "not the published one" in make("corpora", server.setting, fails=True)
    assert (small_ewt / "dev.conllu").read_bytes() == before
    assert not server.asked
