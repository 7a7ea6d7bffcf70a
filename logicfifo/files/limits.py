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
MAX_STATEMENTS = 20_000  # characters of one transition, or of one expression of version 2
MAX_STATEMENT_COUNT = 100  # in one transition
MAX_STATEMENT_NESTING = 30
MAX_OPERATOR_DEPTH = 100
MAX_DIGITS = 18
MAX_MEMBERS = 10_000  # of one family or array, and processes in all
MAX_ELEMENTS = 200_000  # of all processes' variables
MAX_MESSAGES = 100_000  # on one channel, with each value of the fields counted
MAX_ALL_MESSAGES = 3_000_000  # the same, summed over all channels
MAX_LOOP = 100_000  # values that a `choose`, or a `for` with those around it, goes through
MAX_CONSTANT_ROUNDS = 500_000  # of all, any and sum in declarations, over all members
MAX_GROUND = 300_000  # terms in a file's queries, once written out
MAX_ALTERNATIVES = 10_000  # that one `#` expression of McScM comes to
MAX_TOTAL_STATES = 300_000  # over the automata of a file's distinct expressions
