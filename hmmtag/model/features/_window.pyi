from hmmtag.model.features._spelling import FeatureTables
from hmmtag.support.arrays import IntArray

N_PLACES: int

def extract(
    types: list[str], ids: IntArray, bounds: IntArray, tables: FeatureTables
) -> tuple[IntArray, IntArray, IntArray, IntArray]: ...
