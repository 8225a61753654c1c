from hmmtag.support.arrays import IntArray

UNIT: int
SHAPE_FEATURE_COUNT: int

def open_places(text: str) -> list[int]: ...
def describe_places(
    examples: list[tuple[str, int, dict[int, int]]],
) -> tuple[IntArray, IntArray, IntArray, IntArray]: ...
