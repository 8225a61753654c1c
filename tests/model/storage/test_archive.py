import io
import zipfile

import numpy as np

from hmmtag.archive import open_archive, read_whole, write_archive
from hmmtag.inference._table import from_halves

ARRAYS = {
    "odd": np.arange(7, dtype=np.uint8),
    "packed": np.arange(100, dtype=np.int64),
    "a.longer.name": np.random.default_rng(0).random((5, 3)),
}


def written():
    file = io.BytesIO()
    write_archive(file, ARRAYS, {"packed": 9})
    return file.getvalue()


def test_other_programs_read_the_padded_file():
    assert zipfile.ZipFile(io.BytesIO(written())).testzip() is None
    with np.load(io.BytesIO(written())) as loaded:
        assert all(np.array_equal(loaded[name], array) for name, array in ARRAYS.items())


def test_a_stored_table_is_used_where_it_lies(tmp_path):
    (tmp_path / "file.npz").write_bytes(written())
    with open(tmp_path / "file.npz", "rb") as file:
        data = read_whole(file)
    table = open_archive(data, "file.npz").array("a.longer.name", "f8", 5, 3)
    assert np.array_equal(table, ARRAYS["a.longer.name"])
    assert np.shares_memory(table, np.frombuffer(data, np.uint8))
    assert written().index(table.tobytes()) % 64 == 0


def test_arrays_from_bytes_are_writable_as_kernels_need():
    archive = open_archive(written(), "file.npz")
    assert archive.array("a.longer.name", "f8", 5, 3).flags.writeable
    assert archive.array("packed", "u1", 100).flags.writeable


def test_half_precision_is_widened_as_numpy_widens_it():
    bits = np.arange(2**16, dtype=np.uint16)
    expected = bits.view(np.float16).astype(np.float32)
    assert np.array_equal(from_halves(bits), expected, equal_nan=True)
    assert np.array_equal(np.signbit(from_halves(bits)), np.signbit(expected))
