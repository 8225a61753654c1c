import os
import stat

import pytest

from hmmtag import OutputError
from hmmtag.support.atomic import check_writable, replacing


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old").write_bytes(b"old")
    return tmp_path / "old"


def write(path):
    with replacing(path) as file:
        file.write(b"new")


def test_the_old_file_stays_until_the_new_one_is_whole(old):
    old.chmod(0o640)
    with replacing(old) as file:
        file.write(b"new")
        file.flush()
        assert old.read_bytes() == b"old"
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (b"new", 0o640)
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize("failure", [ValueError, KeyboardInterrupt, SystemExit])
def test_a_failure_leaves_the_old_file_and_no_other(old, failure):
    with pytest.raises(failure), replacing(old) as file:
        file.write(b"half")
        raise failure
    assert (old.read_bytes(), list(old.parent.iterdir())) == (b"old", [old])


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_disk_that_fails_at_the_last_moment(old, monkeypatch, step):
    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, step, fail)
    with pytest.raises(OutputError, match="No space left"):
        write(old)
    assert (old.read_bytes(), list(old.parent.iterdir())) == (b"old", [old])


def test_a_link_stays_a_link(old):
    link = old.with_name("link")
    link.symlink_to(old)
    write(link)
    assert link.is_symlink() and old.read_bytes() == b"new"


def test_a_named_pipe_is_written_through(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write(tmp_path / "pipe")
        assert reader.read() == b"new"


def test_a_descriptor_is_not_truncated_or_closed(old):
    with open(old, "ab") as file:
        write(f"/dev/fd/{file.fileno()}")
        file.write(b"!")
    assert old.read_bytes() == b"oldnew!"


@pytest.mark.parametrize("attempt", [write, check_writable])
@pytest.mark.parametrize(
    ("name", "reason"),
    [("", "is empty"), (".", "is a folder"), ("new/", "is a folder"), ("a/b", "does not exist")],
)
def test_names_that_cannot_be_written(tmp_path, monkeypatch, attempt, name, reason):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(OutputError, match=reason):
        attempt(name)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write any file")
def test_a_read_only_file_is_not_replaced(old):
    old.chmod(0o444)
    with pytest.raises(OutputError, match="read-only"):
        write(old)
