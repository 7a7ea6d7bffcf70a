import contextlib
import random

import clingo
import pytest
from hypothesis import given
from hypothesis import strategies as st

from logicfifo import InputError, check, knowledge_base
from logicfifo.constructions import Formula, parse_dimacs, read_dimacs, sat_machine
from logicfifo.languages.bounded import words_of
from logicfifo.runtime import FORK_LOCK
from tests.generators import seeds
from tests.oracle import brute_force

VARIANTS = ["general", "distinct-letter", "flat"]
SATISFIABLE = Formula(3, ((1, -2, -3), (-1, 2), (3,)))
CONTRADICTION = Formula(2, ((1, 2), (-1, 2), (1, -2), (-1, -2)))


def clingos_verdict(formula):
    constraints = (
        ":- " + ", ".join(["#true", *(f"{'not ' * (x > 0)}v({abs(x)})" for x in clause)]) + "."
        for clause in formula.clauses
    )
    with FORK_LOCK:
        control = clingo.Control(["--warn=none"])
        control.add("base", [], f"{{ v(1..{formula.variables}) }}." + " ".join(constraints))
        control.ground([("base", [])])
        return "yes" if control.solve().satisfiable else "no"


def random_dimacs(rng):
    variables = rng.choice([0, 1, 2, 3, 3, 3])
    literals = [sign * v for v in range(1, variables + 1) for sign in (1, -1)]
    widths = rng.choices(range(4), [1, 10, 15, 20], k=rng.randint(0, 7))
    clauses = (
        " ".join(map(str, [*rng.choices(literals, k=w * bool(variables)), 0])) for w in widths
    )
    return "\n".join([f"p cnf {variables} {len(widths)}", *clauses])


@given(seeds, st.sampled_from(VARIANTS))
def test_the_machines_agree_with_clingo(seed, variant):
    formula = parse_dimacs(random_dimacs(random.Random(seed)))
    model = sat_machine(formula, variant)
    truth = brute_force(model, model.queries["satisfiable"], limit=100_000)
    assert truth.answer == clingos_verdict(formula)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("formula", [SATISFIABLE, CONTRADICTION])
def test_the_verifier_agrees_with_clingo_on_all_three_questions(formula, variant):
    report = check(sat_machine(formula, variant, pump=True), timeout=300)
    verdict = clingos_verdict(formula)
    opposite = {"yes": "no", "no": "yes"}[verdict]
    assert [result.answer for result in report] == [verdict, verdict, opposite]


def test_each_variant_is_in_its_class():
    general, distinct, flat = (sat_machine(SATISFIABLE, v, pump=True) for v in VARIANTS)
    assert {len(word) for word in words_of(general.channels["c"].bound)} == {1}
    words = words_of(distinct.channels["c"].bound)
    assert len(words) == len(set(words)) == len(distinct.channels["c"].messages)
    assert knowledge_base(flat).ask("flat, letter_bounded") == [{}]
    assert knowledge_base(general).ask("flat") == []


def test_a_huge_formula_is_refused_before_it_is_built():
    with pytest.raises(InputError, match="limit"):
        sat_machine(parse_dimacs("p cnf 999999999 0"))


def test_files_as_people_save_them(tmp_path):
    text = "c état\r\np  cnf 3 3\r\n1 -2\r\n -3 0 -1 2 0\r\nc last\r\n3 0\r\n%\r\n0\r\n"
    (tmp_path / "f.cnf").write_bytes(text.encode("utf-16"))
    assert read_dimacs(tmp_path / "f.cnf") == SATISFIABLE


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "no formula"),
        ("c x\n1 2 0", 2, "not a DIMACS header"),
        ("p cnf 2 1\n\n1 x 0", 3, "'x' is no literal"),
        ("p cnf 2 1\n1 3 0", 2, "past the header's 2"),
        ("p cnf 2 1\n1 2", 2, "no end"),
        ("p cnf 2 2\n1 2 0", 1, "says 2 clauses"),
    ],
)
def test_errors_have_a_line(tmp_path, text, line, cause):
    (tmp_path / "f.cnf").write_text(text)
    with pytest.raises(InputError, match=cause) as caught:
        read_dimacs(tmp_path / "f.cnf")
    assert (caught.value.file, caught.value.line) == (str(tmp_path / "f.cnf"), line)


@given(seeds, st.lists(st.text("pcnf 01-9%\n٣²\0", max_size=4) | st.text(max_size=2), max_size=3))
def test_fuzzed_text_is_read_or_refused(seed, insertions):
    rng = random.Random(seed)
    text = random_dimacs(rng)
    for insertion in insertions:
        at = rng.randrange(len(text) + 1)
        text = text[:at] + insertion + text[at + rng.randint(0, 2) :]
    with contextlib.suppress(InputError):
        formula = parse_dimacs(text)
        assert all(0 < abs(x) <= formula.variables for clause in formula.clauses for x in clause)
