import pytest
from hypothesis import given

from logicfifo.methods.invariants import certificate
from logicfifo.methods.invariants.certificate import InvalidInvariant
from logicfifo.methods.invariants.trails.certificate import confirm
from logicfifo.methods.invariants.trails.domain import Trail, has_trail
from logicfifo.methods.invariants.trails.prover import tracked
from logicfifo.runtime import Limits
from logicfifo.system.stepping import Stepper
from logicfifo.system.steps import members
from logicfifo.verify.schedule import ask
from tests.generators import seeds
from tests.methods.invariants.helpers import answer, system
from tests.methods.invariants.windows import (
    LOSSY,
    bounded_retries,
    random_window,
    restarting,
    timed_acks,
    with_data,
)
from tests.networks import generated

KINDS = pytest.mark.parametrize("channel", [LOSSY, {}], ids=["lossy", "reliable"])


def question(model, query):
    return ask(model, query, Limits())


@KINDS
@pytest.mark.parametrize(
    ("protocol", "size", "numbers"),
    [(restarting, 4, 5), (timed_acks, 8, 9), (with_data, 6, 2), (bounded_retries, 9, 2)],
)
def test_a_protocol_needs_just_so_many_sequence_numbers(protocol, size, numbers, channel):
    assert answer(*protocol(size, numbers, (channel, channel)), "trails") == "no"
    assert answer(*protocol(size, numbers - 1, (channel, channel)), "trails") == "yes"


@pytest.mark.parametrize("by_edges", [False, True])
@given(seed=seeds)
def test_the_regions_hold_what_is_reachable_and_pass_the_general_check(by_edges, seed):
    whole = question(*(generated(seed) if seed % 4 else random_window(seed))).system
    tracker, is_invariant = tracked(
        whole, None, [c for c in whole.queues if has_trail(whole, c)], by_edges
    )
    assert is_invariant
    if len(tracker.values) > 150:
        return
    view, regions = tracker.view, tracker.regions()
    certificate.confirm(view, regions)
    processes, stepper = len(whole.machines), Stepper(whole, whole.everyone)
    by_states = {region.control[:processes]: region for region in regions}
    found = [whole.initial]
    for at in found:
        languages = by_states[at[:processes]].contents
        assert all(words.accepts(at[c]) for c, words in zip(view.channels, languages, strict=True))
        steps = [step for p in range(processes) for step in stepper.look(at, p)[0]]
        found += {step.applied(at) for step in steps if len(found) < 300} - {*found}


@KINDS
@pytest.mark.parametrize("by_edges", [False, True])
def test_every_region_and_every_node_of_a_trail_is_needed(channel, by_edges):
    asked = question(*timed_acks(2, 3, (channel, channel)))
    tracker, is_invariant = tracked(asked.system, asked.goal, asked.system.queues, by_edges)
    assert is_invariant
    regions = {tracker.control(code): tracker.fields(code) for code in tracker.values}
    for control, (data, acks) in list(regions.items())[::3]:
        fewer = [[data ^ 1 << bit, acks] for bit in members(data)]
        fewer += [[data, acks ^ 1 << bit] for bit in members(acks)]
        without = {other: values for other, values in regions.items() if other != control}
        for damaged in [without, *(regions | {control: values} for values in fewer)]:
            with pytest.raises(InvalidInvariant):
                confirm(tracker.view, tracker.trails, damaged)


def test_trails_that_meet_the_goal_are_refused():
    asked = question(*timed_acks(2, 2))
    view = tracked(asked.system, asked.goal, asked.system.queues)[0].view
    tracker, _ = tracked(asked.system, None, asked.system.queues)
    regions = {tracker.control(code): tracker.fields(code) for code in tracker.values}
    with pytest.raises(InvalidInvariant, match="meets the goal"):
        confirm(view, tracker.trails, regions)


def test_a_graph_that_lacks_a_send_is_refused():
    whole = question(*timed_acks(2, 3)).system
    tracker, _ = tracked(whole, None, whole.queues)
    regions = {tracker.control(code): tracker.fields(code) for code in tracker.values}
    tracker.trails[0].arcs[0].pop("\0")
    with pytest.raises(InvalidInvariant, match="no arc"):
        confirm(tracker.view, tracker.trails, regions)


def test_a_receive_that_forgets_proves_nothing(monkeypatch):
    monkeypatch.setattr(Trail, "_after", lambda self, sending, value: 0)
    with pytest.raises(InvalidInvariant):
        answer(*timed_acks(2, 2), "trails")


def test_a_channel_with_two_writers_is_not_followed():
    query = {"ask": "reach", "state": {"r": "error"}}
    case = system(query, p=["s -> t: c!a"], q=["s -> t: c!b"], r=["s -> error: c?b c?b"])
    assert answer(*case, "trails") == "unknown"
