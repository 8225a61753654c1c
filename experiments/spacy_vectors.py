"""`python experiments/spacy_vectors.py MODEL > FILE` writes a spaCy model's vectors as text.

MODEL is the folder that holds `vocab/`. This needs spaCy, and nothing of hmmtag.
"""

import sys
from pathlib import Path

from spacy.vocab import Vocab


def main(model: str) -> None:
    vocab = Vocab().from_disk(Path(model, "vocab"))
    layout = " %.5g" * vocab.vectors.shape[1] + "\n"
    for key, row in vocab.vectors.key2row.items():  # commonest first
        word = vocab.strings[key]
        if word.split() == [word]:
            numbers = layout % tuple(vocab.vectors.data[row].tolist())
            sys.stdout.buffer.write((word + numbers).encode())


if __name__ == "__main__":
    main(*sys.argv[1:])
