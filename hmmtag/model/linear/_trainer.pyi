from typing import Any

from hmmtag.model.linear._adagrad import AdaGrad
from hmmtag.support.arrays import BoolArray, FloatArray

class Trainer:
    features: AdaGrad
    transitions: AdaGrad | None
    def __init__(self, examples: Any, legal: BoolArray, loss: str, recipe: Any) -> None: ...
    def start_steps_from(self, steps: FloatArray) -> None: ...
    def learn(self, sample: Any) -> None: ...
