import random
from dataclasses import replace

import pytest
from hypothesis import given, settings

import logicfifo
from logicfifo.model.queries import Query, Target
from logicfifo.model.terms import Length, apply
from tests.builders import build, pipeline
from tests.generators import seeds
from tests.liveness import is_finite, truth
from tests.methods.stable.strategies import STRATEGIES, answer, case, finding, verdict

BLOCKED, ORPHAN = Query("blocked", "blocked"), Query("orphan", "orphan")
SEARCHES = [name for name in STRATEGIES if name != "regions"]

# Each round leaves one more message behind, in every order of steps.
GROWING = {"p": "0 c!a 1, 1 c!a 2, 2 d?b 0", "q": "0 d!b 1, 1 c?a 0"}
# Its z never comes to the front, which no process's own graph shows.
DECOY = "0 e!y 1, 1 e!z end"


@pytest.mark.parametrize("name", STRATEGIES)
def test_no_answer_contradicts_brute_force(name):
    wanted, checked = settings().max_examples, 0
    first = 0 if settings().derandomize else random.randrange(2**32)
    for seed in range(first, first + 100 * wanted):
        checked += verdict(name, seed) is not None
        if checked == wanted:
            break
    assert checked == wanted, "it should be put to the test"


@given(seeds)
def test_a_search_on_demand_decides_a_finite_system(seed):
    model, query = case(seed)
    if is_finite(model, query):
        assert answer(["on demand"], model, query, None) == truth(model, query)


def test_the_strategies_agree_and_settle_nearly_everything():
    unsettled = 0
    for seed in range(1, 60, 2):
        answers = {answer([name], *case(seed), 20) for name in STRATEGIES} - {"unknown"}
        assert len(answers) <= 1, seed
        unsettled += not answers
    assert unsettled <= 4


@pytest.mark.parametrize("name", SEARCHES)
def test_a_process_that_spins_hides_no_fault_of_the_others(name):
    model = build(p="0 c!a 1, 1 c!b end", q="0 c?a 1, 1 c?a end, 1 d?x 1", r="0 tau 0, 1 d!x 1")
    assert finding([name], model, BLOCKED).witness.stuck == "q"
    assert finding([name], model, ORPHAN).witness.stuck == "c"


@pytest.mark.parametrize("name", SEARCHES)
def test_a_process_that_is_ignored_in_a_final_state_may_still_get_stuck(name):
    model = build(p="0 c!a end, end c!a 1, 1 d?x end", r="0 tau 0, 0 e?z 1, 1 d!x 1", decoy=DECOY)
    assert finding([name], model, BLOCKED).witness.stuck == "p"


@pytest.mark.parametrize("query", [BLOCKED, ORPHAN])
def test_draining_makes_a_pipeline_finite(query):
    assert answer(["draining"], pipeline(6), query, 500) == "no"


@pytest.mark.parametrize("query", [BLOCKED, ORPHAN])
def test_regions_settle_queues_that_grow_in_every_run(query):
    assert answer(SEARCHES, build(**GROWING), query) == "unknown"
    assert answer(["regions"], build(**GROWING), query) == "no"


def test_a_queue_that_is_not_refilled_comes_to_its_end():
    model = build(
        p="0 c!a 0, 0 c!z 1, 1 d?a 1, 1 d?z 2, 2 e!done end",
        q="0 d!a 0, 0 d!z 1, 1 c?a 1, 1 c?z end",
        r="0 e?done end",
    )
    assert answer(["regions"], model, BLOCKED) == "no"


def test_a_message_in_a_queue_that_is_read_comes_to_the_front():
    model = build(p="0 c!a 1, 1 c!a 0, 0 c!b 0", q="0 c?a 0, 0 c?b 1, 1 d!x 0", r="0 d?x 0")
    assert answer(["regions"], model, BLOCKED) == "no"


def test_a_fault_is_proved_although_endless_growth_follows():
    # The x is sent only if q finds a z, which p might have sent had it chosen otherwise.
    model = build(
        p="s c!z 0, s tau 0, " + GROWING["p"],
        q=GROWING["q"] + ", 1 c?z 2, 2 e!x 0",
        r="0 e?x end",
    )
    found = finding(["on demand"], model, BLOCKED, 400)
    assert found.witness.stuck == "r"
    assert "invariant" in found.proof


def test_the_alternating_bit_protocol_never_gets_stuck_over_lossy_channels():
    model = build(
        sender="0 c!m0 0, 0 d?a1 0, 0 d?a0 1, 1 c!m1 1, 1 d?a0 1, 1 d?a1 0",
        receiver="0 c?m1 2, 2 d!a1 0, 0 c?m0 3, 3 d!a0 4, 4 c?m0 3, 4 c?m1 5, 5 e!bit 2",
        user="0 e?bit 0",
    )
    lossy = {name: replace(c, lossy=name != "e") for name, c in model.channels.items()}
    assert answer(["regions"], replace(model, channels=lossy), BLOCKED, 500) == "no"


BOUNDED = """
channels:
  c: {bound: "%s"}
processes:
  p: {initial: s, transitions: ["s -> s: c!a", "s -> s: c!b"]}
  q: {initial: s, transitions: ["s -> s: c?a"]}
queries:
  orphan: {ask: orphan, runs: input}
"""


@pytest.mark.parametrize(("bound", "right"), [("a*", "no"), ("a a", "no"), ("a* b", "yes")])
def test_bounds_select_the_first_run(bound, right):
    model = logicfifo.loads(BOUNDED % bound)
    assert answer(STRATEGIES, model, model.queries["orphan"], 400) == right


def test_it_can_be_picked_by_name():
    model = replace(build(**GROWING), queries={"blocked": BLOCKED})
    (result,) = logicfifo.check(model, method="stable")
    assert (result.answer, result.method) == ("no", "stable")


def _without_order(model):
    return replace(
        model, channels={n: replace(c, ordered=False) for n, c in model.channels.items()}
    )


@pytest.mark.parametrize("query", [BLOCKED, ORPHAN])
def test_regions_count_the_messages_in_a_channel_without_order(query):
    assert answer(["regions"], _without_order(build(**GROWING)), query) == "no"


def test_a_message_may_be_passed_over_for_ever_without_order():
    model = build(
        p="0 c!a 1, 1 c!b 0", q="0 c?a 0, 0 e?z 1, 1 c?b 1, 1 d!x 1", r="0 d?x 0", decoy=DECOY
    )
    channels = {**model.channels, "c": replace(model.channels["c"], ordered=False)}
    assert answer(["regions"], replace(model, channels=channels), BLOCKED) == "unknown"


def test_regions_do_not_count_on_a_send_that_may_find_no_room():
    model = build(("2", "end"), p="0 c!a 1, 1 c!a 2, 2 c!a 3, 3 d!x end", r="0 d?x end")
    channels = {**model.channels, "c": replace(model.channels["c"], capacity=2)}
    model = replace(model, channels=channels)
    assert answer(["regions"], model, BLOCKED) == "unknown"
    assert answer(STRATEGIES, model, BLOCKED) == "yes"


@pytest.mark.parametrize("name", STRATEGIES)
def test_a_target_beyond_the_search_is_not_taken_for_lost(name):
    query = Query("long", "recovers", Target(where=apply(">=", Length("c"), 150)))
    assert answer([name], build(p="0 c!a 0"), query) != "no"


def test_a_long_queue_that_nobody_reads_never_gets_short_again():
    model = build(p="0 c!a 0", q="0 tau 0, 1 c?a 1")
    query = Query("short", "recovers", Target(where=apply("<=", Length("c"), 1)))
    assert answer(["on demand"], model, query) == "no"
