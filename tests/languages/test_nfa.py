from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from logicfifo.languages.nfa import Nfa

states = st.frozensets(st.integers(0, 1))
rows = st.dictionaries(st.sampled_from("ab"), states)
automata = st.builds(Nfa, st.tuples(rows, rows), states, states)
WORDS = [word for size in range(8) for word in product("ab", repeat=size)]


@given(automata, st.lists(automata, max_size=2))
def test_inclusion(inner, parts):
    escapes = any(inner.accepts(w) and not any(p.accepts(w) for p in parts) for w in WORDS)
    assert inner.is_within(parts) != escapes


@given(automata, automata)
def test_operations_on_contents(left, right):
    both = left.intersection(right)
    sent, received = left.appended("a"), left.after("a")
    for word in WORDS[:63]:
        assert both.accepts(word) == (left.accepts(word) and right.accepts(word))
        assert received.accepts(word) == left.accepts(("a", *word))
        arrived = word[-1:] == ("a",) and left.accepts(word[:-1])
        assert sent.accepts(word) == arrived
        assert left.minimal().accepts(word) == left.accepts(word)
