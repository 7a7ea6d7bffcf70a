"""The tests fail when any one condition of the checker is removed."""

import ast

import pytest

from tests.certificates.forgeries import CONDITIONS
from tests.certificates.forging import SOURCES, verdict
from tests.certificates.strategies import in_safety_form
from tests.oracle import brute_force


@pytest.mark.parametrize("name", CONDITIONS)
def test_a_forgery_passes_only_without_its_condition(name):
    old, new, forgery = CONDITIONS[name]
    asked = in_safety_form(*forgery)
    assert brute_force(forgery.model, asked).answer == asked.answer_if(witness_exists=True)
    assert verdict(forgery) is not None
    assert verdict(forgery, old, new) is None


def test_every_rejection_has_a_forgery():
    tests = [
        ast.get_source_segment(SOURCES["checker"], node.test)
        for node in ast.walk(ast.parse(SOURCES["checker"]))
        if isinstance(node, ast.If)
        and any(
            isinstance(each, ast.Raise) or "return f'" in ast.unparse(each) for each in node.body
        )
    ]
    assert len(tests) > 10
    assert {f"if {test}:" for test in tests} <= {old for old, _, _ in CONDITIONS.values()}
