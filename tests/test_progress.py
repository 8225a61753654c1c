import time

import pytest

from hmmtag.support import progress


def three_steps():
    assert list(progress.tracked(range(3), "Training", "passes")) == [0, 1, 2]
    with progress.counting("Counting", "tokens") as add:
        add(5)
    with progress.working("Estimating"):
        time.sleep(0.01)


@pytest.mark.parametrize("is_wanted", [True, False])
def test_steps_show_only_when_wanted(is_wanted, capsys, monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 0)
    with progress.shown(lambda: is_wanted):
        three_steps()
    printed = capsys.readouterr()
    assert not printed.out
    for step in "Training", "Counting", "Estimating":
        assert (step in printed.err) == is_wanted
    three_steps()
    assert not capsys.readouterr().err
