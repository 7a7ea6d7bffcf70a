"""The predicates of the first release. This list never grows.

A user's own definition wins over any predicate that came later, so that old programs keep working.
"""

from __future__ import annotations

from logicfifo.datalog.syntax import Predicate

_SIGNATURES = """
    process/1 state/2 initial/2 final/2 transition/4 channel/1 message/2 lossy/1 bound/2
    complete/1 bound_edge/4 bound_accepting/2 bound_letter/4 sends/5 receives/5 action/4
    unnamed/2 component/3 bound_text/2 query/2 expects/2 letter/3 word_letter/4
    language_initial/2 language_edge/4 language_accepting/2 relabelled/4 automaton_initial/2
    automaton_state/2 automaton_edge/4 automaton_accepting/2 factor/3 product_initial/2
    product_state/2 product_accepting/2 product_transition/5 trimmed_state/2
    trimmed_transition/5 removed_state/2 removed_transition/5 counter/2 counts/3 counter_state/2
    counter_transition/6 zero_test/2 vass_state/2 vass_rule/6 must_be_zero/3 origin/3
    reachable/2 unreachable/2 live_transition/4 dead_transition/4 capacity/2 answer/2
    undecided/2 fills/2 witness_length/3 witness_step/6 sends/3 receives/3 sender/2 receiver/2
    talks_to/2 never_received/2 never_sent/2 mixed_state/2 nondeterministic_state/2
    deterministic/1 accessible/2 flat/1 flat/0 graph_class/2 input_bounded/1 letter_bounded/1
    monogeneous/1 linear/1 input_bounded/0 letter_bounded/0 monogeneous/0 linear/0
    outside_normal_form/2 normal_form/1 normal_form/0
"""
_KNOWN = frozenset(_SIGNATURES.split())


def is_in_first_release(predicate: Predicate) -> bool:
    return f"{predicate.name}/{predicate.arity}" in _KNOWN
