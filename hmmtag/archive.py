"""The .npz container: reproducible bytes out, and nothing but checked plain arrays in."""

import io
import json
import os
import struct
import zlib
from collections.abc import Mapping
from math import inf, prod
from typing import Any, BinaryIO, Literal, NamedTuple

import numpy as np

from hmmtag.errors import ModelError
from hmmtag.inference._table import from_halves
from hmmtag.support.arrays import Array, IntArray, bounds_of
from hmmtag.support.limits import MAX_MODEL_BYTES

# The ranges that numbers in a file may have.
LOG_RANGE = (-inf, 1e3)
FINITE_RANGE = (-1e4, 1e4)
COUNT_RANGE = (0, 1e15)

_PIPE_BYTES = 2**28  # read at once
_ALIGNMENT = 64  # bytes; the header of a .npy is a multiple of this too
_PADDING = struct.Struct("<3H")  # zip's field for that: an id, its length and the alignment
_PADDING_ID = 0xD935
_REMEDY = "copy the model again, or train it again."
_HEADER_ERRORS = (ValueError, SyntaxError, TypeError, MemoryError, RecursionError)
_DIRECTORY_END = struct.Struct("<4s6xH2I2x")
_DIRECTORY_ENTRY = struct.Struct("<4s6xH4x3I3H8xI")
_LOCAL_HEADER = struct.Struct("<26x2H")


def json_array(value: object) -> Array:
    return np.frombuffer(json.dumps(value, separators=(",", ":")).encode(), np.uint8)


def _narrowed(array: Array) -> Array:
    """Return the array in the smallest type that loses nothing, little-endian."""
    narrower = ("<f2", "<f4") if array.dtype.kind == "f" else ("u1", "<u2", "<i2", "<i4")
    for dtype in narrower:
        if np.dtype(dtype).itemsize < array.itemsize:
            with np.errstate(all="ignore"):  # A first look at a few values spares most of the work.
                parts = (array.ravel()[:1000], array)
                if all(np.array_equal(part.astype(dtype), part) for part in parts):
                    return array.astype(dtype, order="C")
    return array.astype(array.dtype.newbyteorder("<"), order="C", copy=False)


def write_archive(file: BinaryIO, arrays: Mapping[str, Array], levels: Mapping[str, int]) -> None:
    """Write arrays, deflating those that `levels` names."""
    import zipfile

    if sum(array.nbytes for array in arrays.values()) > MAX_MODEL_BYTES:
        message = f"the model is over the limit of {MAX_MODEL_BYTES:,} bytes, and could not be read"
        raise ModelError(message, "train on fewer words or tags.")
    buffer = io.BytesIO()  # Through a pipe, zipfile would write other bytes.
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, array in arrays.items():
            member = io.BytesIO()
            np.lib.format.write_array(member, _narrowed(array), allow_pickle=False)
            info = zipfile.ZipInfo(f"{name}.npy")  # dated 1980
            info.create_system = 3
            level = levels.get(name)
            if not level:
                info.extra = _padding(buffer.tell() + _LOCAL_HEADER.size + len(info.filename))
            method = zipfile.ZIP_DEFLATED if level else zipfile.ZIP_STORED
            archive.writestr(info, member.getbuffer(), method, compresslevel=level)
    file.write(buffer.getbuffer())


def _padding(offset: int) -> bytes:
    """Return a field to put at `offset`, after which an array can be used where it lies."""
    zeros = -(offset + _PADDING.size) % _ALIGNMENT
    return _PADDING.pack(_PADDING_ID, 2 + zeros, _ALIGNMENT) + bytes(zeros)


class Member(NamedTuple):
    data: bytes | memoryview
    is_deflated: bool
    size: int
    checksum: int | None  # None if there is no need to check it


class Archive:
    """The arrays of a model file. Each is unpacked and checked when asked for."""

    def __init__(self, members: Mapping[str, Member], path: str) -> None:
        self.members = members
        self.path = path

    def __contains__(self, name: str) -> bool:
        return name in self.members

    def part(self, prefix: str) -> "Archive":
        """Return some of the members, still packed."""
        chosen = {name: m for name, m in self.members.items() if name.startswith(prefix)}
        return Archive(chosen, self.path)

    def damage(self, name: str, fault: str) -> ModelError:
        return ModelError(f'the model is damaged: "{name}" {fault}', _REMEDY, self.path)

    def require(self, condition: object, name: str, fault: str) -> None:
        if not condition:
            raise self.damage(name, fault)

    def array(self, name: str, type_: str, *shape: int | None) -> Array:
        """Return an array, widened to a type such as "f8". In `shape`, None is any size.

        One that is stored in that very type, and not deflated, shares the memory of the file.
        """
        self.require(name in self, name, "is missing")
        data = self._unpack(name)
        try:
            dtype, found, is_fortran, offset = _read_header(data)
        except _HEADER_ERRORS:
            dtype, found, is_fortran, offset = np.dtype("V1"), (), False, 0
        self.require(not dtype.hasobject, name, "holds pickled objects, which hmmtag never loads")
        kinds = "f" if type_.startswith("f") else "iu"
        is_like = dtype.kind in kinds and np.can_cast(dtype, type_)
        self.require(is_like, name, "has the wrong type")
        fits = len(found) == len(shape) and all(
            size >= 0 and wanted in (None, size) for size, wanted in zip(found, shape, strict=True)
        )
        fits = fits and max(found, default=0) < 2**31
        fits = fits and prod(found) * dtype.itemsize == len(data) - offset
        self.require(fits, name, "has the wrong shape")
        order: Literal["C", "F"] = "F" if is_fortran else "C"
        array = np.frombuffer(data, dtype, offset=offset).reshape(found, order=order)
        if dtype == np.float16 and not is_fortran:  # NumPy converts these slowly.
            halves = np.require(array, requirements=["ALIGNED"]).view(np.uint16)
            array = from_halves(halves.ravel()).reshape(found)
        usable: Array = np.require(array, type_, ["C_CONTIGUOUS", "ALIGNED", "WRITEABLE"])
        return usable

    def item_size(self, name: str) -> int:
        """Return the bytes of each of an array's numbers as it is stored, or 8 if it is damaged."""
        try:
            data, is_deflated, _, _ = self.members[name]
            start = zlib.decompressobj(-15).decompress(data, 10_000) if is_deflated else data
            return _read_header(start)[0].itemsize
        except (KeyError, zlib.error, *_HEADER_ERRORS):
            return 8

    def indices(
        self, name: str, type_: str, size: int, *shape: int | None, least: int = 0
    ) -> Array:
        """Return an array of places in something of `size`."""
        array = self.array(name, type_, *shape)
        in_range = not array.size or (array.min() >= least and array.max() < size)
        self.require(in_range, name, "points outside its table")
        return array

    def numbers(self, name: str, type_: str, low: float, high: float, *shape: int | None) -> Array:
        array = self.array(name, type_, *shape)
        in_range = not array.size or (array.min() >= low and array.max() <= high)  # NaN is not.
        self.require(in_range, name, "holds NaN or a number out of range")
        return array

    def bounds(self, name: str, rows: int | None, total: int, *, least: int = 0) -> IntArray:
        """Return bounds, from the lengths of `rows` rows that have `total` values in all."""
        type_ = "u1" if self.item_size(name) == 1 else "i8"  # Widening bytes would cost a copy.
        bounds = bounds_of(self.indices(name, type_, total + 1, rows, least=least))
        self.require(bounds[-1] == total, name, "does not add up")
        return bounds

    def json(self, name: str, kind: type) -> Any:
        try:
            value = json.loads(self.array(name, "u1", None).tobytes())
        except (ValueError, RecursionError):
            value = None
        self.require(isinstance(value, kind), name, "is not the JSON that it should be")
        return value

    def strings(self, name: str) -> list[str]:
        strings: list[str] = self.json(name, list)
        self.require(set(map(type, strings)) <= {str}, name, "is not a list of strings")
        return strings

    def _unpack(self, name: str) -> bytes | memoryview:
        data, is_deflated, size, checksum = self.members[name]
        if is_deflated:
            try:
                data = zlib.decompressobj(-15).decompress(data, size + 1)
            except zlib.error:
                data = b""
        is_whole = len(data) == size and (checksum is None or zlib.crc32(data) == checksum)
        self.require(is_whole, name, "fails its checksum")
        return data


def _read_header(data: bytes | memoryview) -> tuple[np.dtype[Any], tuple[int, ...], bool, int]:
    stream = io.BytesIO(data[:10_000])
    if np.lib.format.read_magic(stream) != (1, 0):
        raise ValueError("not the header of a plain array")
    shape, is_fortran, dtype = np.lib.format.read_array_header_1_0(stream)
    return dtype, shape, is_fortran, stream.tell()


def read_whole(file: io.BufferedReader) -> memoryview:
    """Read a file into memory that kernels may use as it is. They ask for writable arrays."""
    size = os.fstat(file.fileno()).st_size
    if not size:  # It may be a pipe.
        data = bytearray(file.read(_PIPE_BYTES))
        # Only an archive may be larger, as a deep model is.
        while data.startswith(b"PK") and len(data) <= MAX_MODEL_BYTES:
            if not (more := file.read(_PIPE_BYTES)):
                break
            data += more
        return memoryview(data)
    buffer = np.empty(min(size, MAX_MODEL_BYTES + 2**20), np.uint8).data
    return buffer[: file.readinto(buffer)]


def map_whole(file: io.BufferedReader) -> memoryview:
    """The same without a copy. The process would crash if the file were cut short meanwhile."""
    import mmap

    try:
        return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY))
    except (OSError, ValueError):  # Not every file system can, and no empty file.
        return read_whole(file)


def open_archive(data: bytes | memoryview, path: str, *, checksums: bool = True) -> Archive:
    """Find the members of a zip file.

    Importing zipfile would add a tenth to the time that one sentence takes from a cold start.
    A model is too small to need any of the format's extensions.
    """
    data, members = memoryview(data), {}
    try:
        tail = bytes(data[-(2**16 + _DIRECTORY_END.size) :])  # A comment may follow the directory.
        _, count, length, at = _DIRECTORY_END.unpack_from(tail, tail.rindex(b"PK\5\6"))
        end = at + length
        for _ in range(count):
            magic, method, checksum, packed, size, *lengths, start = _DIRECTORY_ENTRY.unpack_from(
                data, at
            )
            if magic != b"PK\1\2":
                raise ValueError(magic)
            at += _DIRECTORY_ENTRY.size
            name = bytes(data[at : at + lengths[0]])
            at += sum(lengths)
            # No checksum covers a name, and an optional array with a wrong one would not be missed.
            if data[start + _LOCAL_HEADER.size :][: len(name)] != name:
                raise ValueError(name)
            start += _LOCAL_HEADER.size + sum(_LOCAL_HEADER.unpack_from(data, start))
            body = data[start : start + packed]
            member = Member(body, method != 0, size, checksum if checksums else None)
            members[name.decode().removesuffix(".npy")] = member
        if at != end:
            raise ValueError(count)
    except (ValueError, struct.error):
        raise ModelError("the model is truncated or damaged", _REMEDY, path) from None
    if sum(member.size for member in members.values()) > MAX_MODEL_BYTES:
        message = f"the model unpacks to more than the limit of {MAX_MODEL_BYTES:,} bytes"
        raise ModelError(message, _REMEDY, path)
    return Archive(members, path)


def named_arrays(prefix: str, record: Any) -> dict[str, Array]:
    """Name a record's arrays. Rows are stored by their lengths, which are small numbers."""
    arrays = {f"{prefix}.{name}": array for name, array in record._asdict().items()}
    if f"{prefix}.bounds" in arrays:
        arrays[f"{prefix}.lengths"] = np.diff(arrays.pop(f"{prefix}.bounds"))
    return arrays
