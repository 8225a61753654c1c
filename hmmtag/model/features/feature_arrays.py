"""The tag dictionary and the word clusters of a model file."""

from hmmtag.archive import Archive
from hmmtag.model.features.guesser import LEVELS, ClusterTable, TagDictionary


def read_dictionary(archive: Archive, prefix: str) -> TagDictionary:
    keys = archive.array(f"{prefix}.keys", "u4", None)
    codes = archive.array(f"{prefix}.codes", "u4", None)
    return TagDictionary(keys, archive.bounds(f"{prefix}.lengths", len(keys), len(codes)), codes)


def read_clusters(archive: Archive) -> ClusterTable | None:
    if "clusters.keys" not in archive and "clusters.classes" not in archive:
        return None
    keys = archive.array("clusters.keys", "u4", None)
    classes = archive.array("clusters.classes", "u2", len(keys), None)
    archive.require(1 <= classes.shape[1] <= LEVELS, "clusters.classes", "has the wrong shape")
    return ClusterTable(keys, classes)
