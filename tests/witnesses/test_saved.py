import json

import pytest
from hypothesis import given

import logicfifo
from logicfifo.runtime import Limits
from logicfifo.verify.check import check_query
from logicfifo.witnesses.replay import InvalidWitness
from logicfifo.witnesses.saved import confirm_saved
from tests.generators import seeds
from tests.networks import case_with_truth

CHOOSING = """
version: 2
messages: {m: [0..1]}
channels: [c, d]
processes:
  p:
    variables: {x: 0..1}
    initial: a
    final: [b]
    transitions: ["a -> b: choose j in 0..1; c!m(0); c?m(j); x := j", "b -> b: d!m(x); x := 1 - x"]
queries: {deadlock: {ask: deadlock}, unbounded: {ask: unbounded}}
"""


def saved(model, name):
    (result,) = logicfifo.check(model, name)
    return json.loads(json.dumps(result.to_json()))["witness"]


@given(seeds)
def test_every_witness_survives_saving(seed):
    model, query, _ = case_with_truth(seed)
    if witness := check_query(model, query, Limits.of(1)).witness:
        confirm_saved(model, query, json.loads(json.dumps(witness.to_json())))


def test_a_choice_that_no_step_shows_is_tried_in_each_way():
    model = logicfifo.loads(CHOOSING)
    witness = saved(model, "deadlock")
    assert [step["action"] for step in witness["stem"]] == ["c!m(0)"]
    confirm_saved(model, model.queries["deadlock"], witness)
    mended = logicfifo.loads(CHOOSING.replace("j in 0..1", "j in 0..0"))
    with pytest.raises(InvalidWitness):
        confirm_saved(mended, mended.queries["deadlock"], witness)


def test_a_loop_and_a_repeat_must_bring_the_variables_back():
    model = logicfifo.loads(CHOOSING)
    query, witness = model.queries["unbounded"], saved(model, "unbounded")
    stem, loop = witness["stem"], witness["loop"]
    confirm_saved(model, query, {"stem": [*stem, {"repeat": 2**40, "steps": loop}], "loop": loop})
    for wrong in (
        {"stem": stem, "loop": loop[:1]},
        {"stem": [*stem, {"repeat": 2, "steps": loop[:1]}], "loop": loop},
        {"stem": stem, "loop": [step | {"changes": {}} for step in loop]},
    ):
        with pytest.raises(InvalidWitness):
            confirm_saved(model, query, wrong)
