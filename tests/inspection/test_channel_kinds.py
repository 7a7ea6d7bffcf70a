import json
from dataclasses import replace

import logicfifo
from logicfifo.inspection.run_tables import runs_text
from logicfifo.inspection.side_by_side import three_runs
from logicfifo.inspection.tables import stage_text
from logicfifo.inspection.why import Reasons
from logicfifo.reduction.plans import plan_for
from logicfifo.runtime import Limits
from logicfifo.views.stages import stage_graphs


def swapping(**kind):
    """It sends a and b, and wants b first."""
    model = logicfifo.from_dict(
        {
            "channels": ["c"],
            "processes": {
                "p": {"initial": "s", "transitions": ["s -> t: c!a", "t -> u: c!b", "u -> v: c?b"]}
            },
            "queries": {"swapped": {"ask": "reach", "state": {"p": "v"}}},
        }
    )
    return replace(model, channels={"c": replace(model.channels["c"], **kind)})


def explained(model):
    return three_runs(model, model.queries["swapped"], Limits.of(60), "search", lambda _: None)


def test_a_capacity_shows_in_tables_json_and_drawings():
    model = swapping(capacity=2, lossy=True)
    answer = logicfifo.reduce(model)
    document = json.loads(json.dumps(answer.to_json()))
    assert {"name": "room(c)", "channel": "c", "word": [], "start": 2} in document["counters"]
    on_room = {(t["relabelled"], t["room"]["operation"]) for t in document["transitions"]}
    assert {("c!a#0", "dec"), ("c?b#0", "inc"), ("c!a (lost)", "positive")} <= on_room
    assert next(stage_text(answer)).endswith("5 counters")
    (graph,) = stage_graphs(model, "vass", plan_for(model))
    labels = {label for edge in graph.edges for label in edge.labels}
    assert {"c!a#0: inc x(c,slot(0,a)); dec room(c)", "c!a (lost); room(c) > 0"} <= labels


def test_witnesses_need_no_bound():
    assert explained(swapping(capacity=2))["answer"] == "no"
    assert explained(swapping(capacity=1, ordered=False))["answer"] == "no"
    document = explained(swapping(capacity=2, ordered=False))
    steps = [(e["fifo"]["contents"], e["counter"]["room"]) for e in document["stem"]]
    assert steps == [("a", 1), ("a b", 0), ("a", 1)]
    assert "room for 1" in list(runs_text(document))[-1]


def test_initial_and_accepting_states_are_marked():
    model = logicfifo.load("tests/cases/paper/normal-form.yaml")
    rows = list(stage_text(logicfifo.reduce(model, show="counter_state")))
    marked = {" ".join(row.split()) for row in rows}
    assert {"m q0, 0.1.0, 0.1.0 initial", "m q1, 2.2.0, 2.2.0 accepting"} <= marked
    reasons = Reasons(model, plan_for(model))
    assert [each.marks for each in reasons.of_state("q0, 0.1.0, 0.1.0")] == [("initial",)]


def test_a_named_state_stands_for_all_its_values():
    model = logicfifo.loads("""
    version: 2
    processes:
      p: {variables: {x: 0..1}, initial: s, transitions: ["s -> busy: choose v in 0..1; x := v"]}
    """)
    found = Reasons(model, plan_for(model)).of_state("busy")
    assert [each.subject for each in found] == ["(busy{x=0})", "(busy{x=1})"]
