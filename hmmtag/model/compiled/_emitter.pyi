from hmmtag.model.hmm.emissions import Emissions
from hmmtag.support.arrays import IntArray

class Emitter:
    def __init__(
        self, emissions: Emissions, state_tags: IntArray, n_tags: int, guess: bool
    ) -> None: ...
