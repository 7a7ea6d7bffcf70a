import itertools
import random
import re

import pytest
from hypothesis import given

from logicfifo.formats import load, loads
from logicfifo.model.errors import InputError
from logicfifo.model.queries import default_queries
from tests.formats.samples import FILES, refusal, steps
from tests.generators import seeds
from tests.oracle import brute_force, in_target


def test_scm():
    model = load(FILES / "cafe.scm")
    client, waiter = model.processes.values()
    assert [channel.lossy for channel in model.channels.values()] == [False, True]
    assert steps(client) == ["0 c0!café 1", "0 c0!thé 2", "1 c1?merci 0", "1 tau 0"]
    assert steps(waiter) == ["start tau 0", "start tau 1", "0 c0?café 1", "1 c1!merci 0"]
    (query,) = model.queries.values()
    assert (query.name, query.ask, query.expect) == ("bad_states", "reach", "no")
    assert query.target.state == {"client": {"2"}}
    assert brute_force(model, query).answer == "yes"


def scm(step="to 1 : when true , 0 ! a ;", bad=None, channels=2, lossy=""):
    """The step is on line 4, and the bad states are on line 5."""
    return (
        f"scm m : nb_channels = {channels} ; {lossy}\nparameters : real a ; real b ;\n"
        f"automaton p : int x = 1 ; initial : 0 state 0 :\n{step}\n"
    ) + (f"threshold : x >= 1 bad_states : {bad}" if bad else "")


def test_scm_without_bad_states_and_a_lossy_comment():
    model = loads(scm(lossy="/* lossy : 0 */"))
    assert model.queries == default_queries()
    assert not model.channels["c0"].lossy


@pytest.mark.parametrize("group", ["in 0 : false", "in 0 : true with b^+.#"])
def test_bad_states_that_never_hold(group):
    model = loads(scm(bad=f"(automaton p : {group})"))
    assert brute_force(model, model.queries["bad_states"]).answer == "no"


def random_pattern(rng, depth):
    """In McScM's syntax and in Python's."""
    if not depth or rng.random() < 0.2:
        atom = rng.choice("ab##_")
        return atom, atom.replace("_", "")
    (left, first), (right, second) = random_pattern(rng, depth - 1), random_pattern(rng, depth - 1)
    return rng.choice(
        [
            (f"{left}.{right}", first + second),
            (f"{left}.{right}", first + second),
            (f"({left}|{right})", f"(?:{first}|{second})"),
            (f"({left})^*", f"(?:{first})*"),
            (f"({left})^+", f"(?:{first})+"),
        ]
    )


@given(seeds)
def test_separators_are_converted_exactly(seed):
    rng = random.Random(seed)
    alphabets = [rng.choice(["ab", "ab", "a"]) for _ in range(rng.randint(1, 3))]
    sends = (f"to 0 : when true , {c} ! {m} ;" for c, ms in enumerate(alphabets) for m in ms)
    written, pattern = random_pattern(rng, 4)
    try:
        model = loads(
            scm(" ".join(sends), f"(automaton p : in 0 : true with {written})", len(alphabets))
        )
        target = model.queries["bad_states"].target
    except InputError as error:
        assert "does not describe" in error.cause
        target = None
    short = ([w for n in range(3) for w in itertools.product(ms, repeat=n)] for ms in alphabets)
    for words in itertools.product(*short):
        contents = {f"c{index}": word for index, word in enumerate(words)}
        expected = re.fullmatch(pattern, "#".join(map("".join, words))) is not None
        assert (target is not None and in_target(target, {"p": "0"}, contents)) == expected


BAD = [
    ("/* a system */ oops\n" + scm(), 1, "found 'oops'"),
    (scm("to 1 : when x > 0 , 0 ! a ;"), 4, "guard 'x > 0'"),
    (scm("to 1 : when true and x > 0 ;"), 4, "guard 'true and"),
    (scm("to 1 : when true , 0 ! a with x = 2 ;"), 4, "assignments"),
    (scm("to 1 : when true , 2 ! a ;"), 4, "no channel 2"),
    (scm("to 1 : when true , 0 ! c ;"), 4, "no message 'c'"),
    (scm("to 1 : when true ; automaton p : initial : 0"), 4, "two automata"),
    (scm("to 1 : when true ; lossy : 0"), 4, "'lossy'"),
    (scm(lossy="lossy : 0 , 2"), 1, "no channel 2"),
    (scm(bad="(automaton q : in 0 : true)"), 5, "unknown automaton 'q'"),
    (scm(bad="(automaton p : in 7 : true)"), 5, "unknown state 7"),
    (scm(bad="(automaton p : in 0 : x = 1)"), 5, "guard 'x = 1'"),
    (scm(bad="(automaton p : in 0 : true with a)"), 5, "does not describe 2 channels"),
    (scm(bad="(automaton p : in 0 : true with a*.#)"), 5, "found '*'"),
]


@pytest.mark.parametrize(("text", "line", "cause"), BAD, ids=[case[2] for case in BAD])
def test_errors_have_their_line(text, line, cause):
    error = refusal(text)
    assert cause in error.cause
    assert error.line == line


@pytest.mark.parametrize(("last", "answer"), [("0 ? a", "no"), ("0 ? b", "yes"), ("0 ! b", "yes")])
def test_only_a_clean_end_is_no_deadlock(last, answer):
    model = loads(scm(f"to 1 : when true , 0 ! a ; state 1 : to 2 : when true , {last} ;"))
    assert brute_force(model, model.queries["deadlock"]).answer == answer


def test_a_false_guard_gets_a_warning(caplog):
    assert not loads(scm("to 1 : when false , 0 ! a ;")).processes["p"].transitions
    assert "line 4: 'false' is read as never holding" in caplog.text
