from logicfifo.runtime import Limits
from logicfifo.vass.maximum import maxima
from tests.vass.families import multiplier, multiplier_chain, petri_net


def test_maxima_too_large_to_count_to():
    for made in (multiplier(24), multiplier_chain(24)):
        found = maxima(made.build(), [{stage: 1} for stage in range(25)], Limits.of(300))
        assert found == [2**stage for stage in range(25)]


def test_a_maximum_below_the_state_equations():
    vass = petri_net([10**9, 0], ({0: 1000}, {0: 999, 1: 1}))
    assert maxima(vass, [{1: 1}, {}], Limits.of(300)) == [10**9 - 999, 0]


def test_what_is_settled_survives_the_time_limit():
    vass = petri_net([5, 0, 0], ({0: 1}, {1: 1}), ({}, {2: 1}))
    for seconds in (1.5, 6, 24, 96):  # longer only on a loaded machine
        if (found := maxima(vass, [{2: 1}, {1: 1}], Limits.of(seconds))) != [None, None]:
            break
    assert found == [None, 5]
