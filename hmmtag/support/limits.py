"""Sizes past which input is refused. docs/formats.md lists them for users."""

MAX_LINE_LENGTH = 64 * 2**20  # characters
MAX_TREE_DEPTH = 10_000
MAX_COLUMNS = 1_000
MAX_RECORD_FIELDS = 16_384  # the columns of a table of documents, as in a spreadsheet
MAX_JSON_DEPTH = 1_000
MAX_TAGS = 4_000
MAX_STATES = 1_000  # induced by `em --states`
MAX_ARC_STATES = 100_000  # distinct (symbol, state entered) of a hand-written model
MAX_MODEL_BYTES = 2 * 2**30  # unpacked

# Not a refusal: past this many transition probabilities, the rarest contexts use their back-off.
MAX_TRANSITION_CELLS = 2**24
# Nor this: with so many tags, a message says that their column is probably the wrong one.
MANY_TAGS = 1_000
