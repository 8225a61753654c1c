from hmmtag.support.arrays import FloatArray, IntArray

class AdaGrad:
    def averages(self, least: float) -> tuple[IntArray, IntArray, FloatArray]: ...
