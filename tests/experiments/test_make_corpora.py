"""`make corpora`, against a server on loopback."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

EWT = "/UniversalDependencies/UD_English-EWT/15d613d8447b3478787d4c278730a1e48a945efb"
UNER = "/UniversalNER/UNER_English-EWT/8ed072de2fd24022cc62458997fe96a8fe191ea4"
FIRST = f"{EWT}/en_ewt-ud-train.conllu"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if self.path not in self.server.files:
            self.send_error(404)
            return
        content = self.server.files[self.path]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content) + self.server.withheld))
        self.end_headers()
        self.wfile.write(content)


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.asked, server.withheld = {}, [], 0
        server.setting = f"CORPORA_URL=http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_each_file_is_downloaded_once(make, server, corpora, tmp_path):
    expected = {}
    for folder, address, suffix in ("ewt", EWT, "conllu"), ("uner-ewt", UNER, "iob2"):
        for name in (f"{split}.{suffix}" for split in ("train", "dev", "test")):
            is_unchecked = name == "train.iob2"
            content = b"1\tHi\tO\n" if is_unchecked else (corpora / folder / name).read_bytes()
            server.files[f"{address}/en_ewt-ud-{name}"] = content
            expected[tmp_path / "corpora" / folder / name] = content
    make("corpora", server.setting)
    make("corpora", server.setting)
    assert server.asked == list(server.files)
    assert {path: path.read_bytes() for path in tmp_path.glob("corpora/*/*")} == expected


@pytest.mark.parametrize(
    ("files", "withheld", "message"),
    [({}, 0, "404"), ({FIRST: b"other"}, 0, "wrong checksum"), ({FIRST: b"cut"}, 9, "Incomplete")],
)
def test_a_bad_download_leaves_nothing(make, server, tmp_path, files, withheld, message):
    server.files, server.withheld = files, withheld
    assert message in make("corpora", server.setting, fails=True)
    assert not list(tmp_path.iterdir())


def test_a_different_file_is_not_overwritten(make, server, small_ewt):
    before = (small_ewt / "train.conllu").read_bytes()
    assert "not the published one" in make("corpora", server.setting, fails=True)
    assert (small_ewt / "train.conllu").read_bytes() == before
    assert not server.asked
