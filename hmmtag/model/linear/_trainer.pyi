from typing import Any

from hmmtag.model.linear._adagrad import AdaGrad
from hmmtag.support.arrays import BoolArray, IntArray

def renumber(hashes: IntArray) -> IntArray: ...

class Trainer:
    features: AdaGrad
    transitions: AdaGrad | None
    def __init__(
        self, examples: Any, legal: BoolArray, loss: str, recipe: Any, seed: int
    ) -> None: ...
    def shuffled(self) -> IntArray: ...
    def learn(self, sentences: IntArray) -> None: ...
