import random

import pytest
from hypothesis import settings

from tests.methods.shaped import STRATEGIES, verdict


@pytest.mark.parametrize("name", STRATEGIES)
def test_no_answer_contradicts_brute_force(name):
    wanted, proofs = settings().max_examples // 6, 0
    first = 0 if settings().derandomize else random.randrange(2**32)
    for seed in range(first, first + 100 * wanted):
        proofs += verdict(name, seed) == "no"
        if proofs == wanted:
            break
    assert proofs == wanted, "it should be put to the test"
