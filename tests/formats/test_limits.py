import re

import pytest

from logicfifo.files import limits
from logicfifo.formats import from_dict, load, loads
from logicfifo.formats.common import assembly, tokens
from logicfifo.formats.yaml.oversize import refuse_oversize
from logicfifo.languages import automata, syntax
from logicfifo.model.errors import InputError
from tests.formats.samples import ONE_OF_EACH_FORMAT, ROOT, model_text, refusal
from tests.formats.scm.test_reader import scm


def doubling(shape, levels):
    return "a0: &a0 {x: y}\n" + "".join(
        f"a{n + 1}: &a{n + 1} {shape.replace('@', f'*a{n}')}\n" for n in range(levels)
    )


def contents(expression):
    return model_text(query=f"{{ask: reach, contents: {{c: '{expression}'}}}}")


MANY_MESSAGES = "s -> t: " + " ".join(f"c!m{n}" for n in range(3000))
PAST_A_LIMIT = {
    "brackets": "[" * 200_000,
    "braces": "a: " + "{a: " * 200_000,
    "dashes": "- " * 200_000,
    "alias bomb": doubling("[@, @, @, @]", 40),
    "merge bomb": doubling("{<<: [@, @], k: @}", 40),
    "aliases that nest": doubling("[@]", 500),
    "one long text, many times": f"a: &a {'x' * 100_000}\nb: [{'*a, ' * 1000}]",
    "name": model_text(f"{{from: s, action: tau, to: {'t' * 2000}}}"),
    "accents": model_text("s -> t: c!a" + "\u0301\u0316" * 100_000),
    "parentheses": contents("(" * 5000 + "a" + ")" * 5000),
    "stars": contents("a" + "*" * 5000),
    "count": contents("a{1000000}"),
    "counts that multiply": contents("((eps{1000}){1000}){1000}"),
    "long expression": contents("a " * 600_000),
    "wildcards": model_text(
        MANY_MESSAGES, query=f"{{ask: reach, contents: {{c: {'_ ' * 20_000}}}}}"
    ),
    "scm channels": scm(channels=10**9),
    "scm parentheses": scm(bad=f"(automaton p : in 0 : true with {'(' * 5000}"),
    "scm parts": scm(bad=f"(automaton p : in 0 : true with {'a.' * 1_100_000}#)"),
    "scm separators": scm(bad="(automaton p : in 0 : true with (a.#|b.#)^*)", channels=40),
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_past_a_limit(case):
    error = refusal(PAST_A_LIMIT[case])
    assert "limit" in error.cause
    assert error.line


def test_many_quotes_that_never_close():
    assert "never closed" in refusal(contents('\\"' * 100_000).replace("'\\", "'", 1)).cause


def test_cycles():
    assert "inside the value" in refusal("processes: &p {p: *p}").cause
    data = {}
    data["processes"] = data
    with pytest.raises(InputError, match="nesting"):
        from_dict(data)


def test_an_endless_file():
    with pytest.raises(InputError, match="32 MiB"):
        load("/dev/zero")


@pytest.mark.parametrize("sample", ONE_OF_EACH_FORMAT, ids=lambda path: path.suffix)
def test_every_format_counts_transitions(sample, monkeypatch):
    monkeypatch.setattr(assembly, "MAX_TRANSITIONS", 2)
    assert "2 transitions" in refusal(sample.read_text("utf-8")).cause


def test_totals(monkeypatch):
    monkeypatch.setattr(assembly, "MAX_TOTAL_STATES", 10)
    targets = "[{contents: {c: 'a{6}'}}, {contents: {c: 'b{6}'}}]"
    assert "together" in refusal(model_text(query=f"{{ask: reach, any: {targets}}}")).cause
    monkeypatch.setattr(tokens, "MAX_TOKENS", 20)
    assert "20 words" in refusal(scm()).cause


def test_the_page_states_each_limit():
    stated = set(re.findall(r"\d[\d,]*", (ROOT / "docs/limits.md").read_text("utf-8")))
    values = [value for name, value in vars(limits).items() if name.startswith("MAX_")]
    for value in [*values, syntax.MAX_NESTING, syntax.MAX_REPEAT, automata.MAX_STATES]:
        assert f"{value:,}" in stated or str(value >> 20) in stated - {"0"}


@pytest.mark.parametrize(
    "text", ["A: B!a; B?b; end B: end", ".outputs .state graph a 1!a a a 1?a a"]
)
def test_kmc_counts_channels(text, monkeypatch):
    monkeypatch.setattr(assembly, "MAX_CHANNELS", 1)
    assert "1 channels" in refusal(text).cause


@pytest.mark.parametrize(
    ("opening", "item", "count", "limit"),
    [
        ("processes:\n", " - s -> t: c!a\n", 600_000, "transitions"),
        ('{"processes": [', '{"action": "c!a"},', 600_000, "transitions"),
        ("processes: [", "a,", 3_000_000, "values"),
        ("A: ", "B!a;", 600_000, "transitions"),
        ("A: rec x . ", "{", 5_000_000, "words"),
        (".outputs /* /* */ */", "a 1 ? a a\n", 600_000, "transitions"),
        ("scm m : nb_channels", " to 0 : when true ;", 600_000, "transitions"),
    ],
)
def test_far_past_a_limit_is_seen_before_parsing(opening, item, count, limit):
    error = refusal(opening + item * count)
    assert (limit in error.cause, error.line) == (True, None)


def test_comments_and_names_count_towards_no_limit():
    assert loads(f"A: A!a; /* /* */ {'!' * 600_000} */ end -- {'?' * 600_000}").processes
    assert loads(model_text() + "# s -> t: c!a, a: b\n" * 600_000).processes
    assert refuse_oversize("  - (1,2,3,4,5,6) -> (1,2,3,4,5,6): tau\n" * 250_000) is None
