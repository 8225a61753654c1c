"""The part of the English clusters that comes from text."""

import numpy as np

from hmmtag.clusters.cluster_file import Clusters, ClusterSource, load_clusters
from hmmtag.clusters.published import CLASSES_BESIDE_TEXT


def without_vectors(source: ClusterSource) -> Clusters:
    """Undo `hmmtag.clusters.published.joined`."""
    both = load_clusters(source)
    words, classes = both.words, both.classes
    of_text = np.hstack([classes[:, : -1 - len(CLASSES_BESIDE_TEXT)], classes[:, -1:]])
    count = np.count_nonzero(of_text[:, 0])  # The text's words come first.
    return Clusters(words[:count], of_text[:count])
