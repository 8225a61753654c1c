"""The oldest releases that the project accepts have what its code relies on."""

import re
import tomllib
from pathlib import Path

import Cython
import pytest

from hmmtag.corpus.packed._packed import Packed

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())


def oldest(name, requirements):
    found = (re.fullmatch(rf"{name}>=([\d.]+)", requirement) for requirement in requirements)
    [version] = [match[1] for match in found if match]
    return tuple(map(int, version.split(".")))


def test_the_build_asks_for_a_cython_that_checks_for_errors():
    assert oldest("Cython", PROJECT["build-system"]["requires"]) >= (3, 3)


@pytest.mark.parametrize(
    ("module", "function"),
    [("unicode", "PyUnicode_AsUTF8AndSize"), ("bytearray", "PyByteArray_Resize")],
)
def test_cython_declares_the_errors_of_the_calls_that_we_make(module, function):
    declarations = (Path(Cython.__file__).parent / f"Includes/cpython/{module}.pxd").read_text()
    assert re.search(rf"{function}\(.*\) except", declarations)


def test_half_a_character_is_an_error_and_no_crash():
    with pytest.raises(UnicodeEncodeError):
        Packed(["\ud800"])


def test_the_oldest_numpy_opens_the_pickles_of_numpy_2():
    assert oldest("numpy", PROJECT["project"]["dependencies"]) >= (1, 26, 1)
