"""Tag paths such as -/S1 a/S2 b/S1, whose first token only stands for the starting state."""

import numpy as np

from hmmtag.decoding import Decoding, tag_batch
from hmmtag.model.hmm.language import are_symbols, joint_log_probabilities
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens


def tag_paths(decoding: Decoding, words: Tokens) -> tuple[Tokens, int]:
    """Return an arcs model's tags, and how many sentences have probability 0.

    A first token that is no symbol gets the state from which the rest of the path is likeliest.
    """
    hmm, sentences = decoding.model.hmm("tag paths"), words.to_lists()
    is_symbol = np.append(are_symbols(hmm, words), True)
    has_start = (~is_symbol[words.bounds[:-1]] & (np.diff(words.bounds) > 0)).tolist()
    symbols = [one[1:] if cut else one for one, cut in zip(sentences, has_start, strict=True)]
    tagging, impossible = tag_batch(decoding._replace(tag_map=None), Text.from_lists(symbols))
    paths = tagging.tags.to_lists()

    def starting_in(states: list[str]) -> Tokens:
        rows = zip(states, paths, has_start, strict=True)
        return Tokens.from_lists([[state, *path] if cut else path for state, path, cut in rows])

    tags = starting_in([hmm.tags[0]] * len(paths))
    if any(has_start):
        starts = (starting_in([state] * len(paths)) for state in hmm.tags)
        best = np.argmax([joint_log_probabilities(hmm, words, one) for one in starts], axis=0)
        tags = starting_in([hmm.tags[number] for number in best])
    renaming = decoding.tag_map or {}
    return tags.renamed([renaming.get(tag, tag) for tag in tags.types]), impossible
