"""Sizes past which input is refused. docs/formats.md lists them for users."""

MAX_LINE_LENGTH = 64 * 2**20  # characters
MAX_TREE_DEPTH = 10_000
MAX_TAGS = 4_000
MAX_STATES = 1_000  # induced by `em --states`
MAX_MODEL_BYTES = 2 * 2**30  # unpacked
