"""How much input is read before it is refused. docs/limits.md states these."""

MAX_FILE_BYTES = 32 << 20
MAX_NESTING = 100
MAX_VALUES = 2_000_000  # keys, texts, lists and mappings, with aliases expanded
MAX_TOKENS = 4_000_000  # in the other tools' formats
MAX_TRANSITIONS = 500_000  # of one action each, over all processes
MAX_CHANNELS = 100_000
MAX_NAME = 1_000  # characters
MAX_ACCENTS = 100  # in a row; Unicode normalisation is quadratic in their number
MAX_EXPRESSION = 500_000  # characters, with each `_` counted once for each message
MAX_ALTERNATIVES = 10_000  # that one `#` expression of McScM comes to
MAX_TOTAL_STATES = 300_000  # over the automata of a file's distinct expressions
