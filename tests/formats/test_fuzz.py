"""Damaged input is read or refused, with a line. Whatever is read can be written and read again."""

import random
import re

from hypothesis import given

from logicfifo.formats import load, loads
from logicfifo.formats.common.request import Request
from logicfifo.formats.writing import export
from logicfifo.languages.bounded import validate_bound
from logicfifo.languages.compile import automaton, relation_automaton
from logicfifo.languages.syntax import expression, parse_expression, parse_relation
from logicfifo.model.errors import InputError
from tests.formats.samples import FILES
from tests.generators import seeds

SAMPLES = [path.read_text("utf-8") for path in sorted(FILES.iterdir())]
PIECES = [
    *"{}[](),:;.!?*+|#&<>-_~'\"\\%@`=^/ \t\n0²ε→\x00\u0301\u2028\ufeff",
    *["->", ": ", "- ", "<<: ", "*sender", "&x ", "!!str ", "---\n", "/*", "*/", "--", "null"],
    *["rec x .", "end", "eps", "tau", "true", "9" * 30, "{2,1}", "{0}", '"\\0"', "[]", "{}"],
]


def damaged(rng, text):
    parts = re.findall(r"\w+|\s+|.", text)
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        at = rng.randrange(len(parts))
        kind = rng.randrange(6)
        if kind == 0:
            parts[at] = ""
        elif kind == 1:
            parts[at] = rng.choice(parts)
        elif kind == 2:
            parts[at] = rng.choice(PIECES)
        elif kind == 3:
            parts[at] += rng.choice(PIECES)
        elif kind == 4:
            parts[at:at] = parts[at : at + rng.randrange(30)]
        else:
            del parts[at + 1 : at + rng.choice([5, 20, 1000])]
    return "".join(parts)


@given(seeds)
def test_damaged_models(seed):
    rng = random.Random(seed)
    for sample in SAMPLES * 5:
        text = damaged(rng, sample)
        try:
            model = loads(text)
        except InputError as error:
            assert error.line, text
            continue
        again = loads(export(Request(model, "yaml")).text)
        assert again == model, text


@given(seeds)
def test_damaged_bytes(tmp_path_factory, seed):
    rng = random.Random(seed)
    file = tmp_path_factory.getbasetemp() / "damaged"
    for sample in SAMPLES:
        data = bytearray(sample.encode(rng.choice(["utf-8", "utf-16", "utf-16-be", "utf-32"])))
        at = rng.randrange(len(data))
        data[at : at + rng.randrange(3)] = rng.randbytes(rng.randrange(4))
        file.write_bytes(data)
        try:
            assert load(file).processes
        except InputError as error:
            assert error.file and error.line


@given(seeds)
def test_expressions(seed):
    rng = random.Random(seed)
    words = [
        "a",
        "b",
        "ab",
        "c.a",
        "c._",
        "d.x.y",
        '"eps"',
        '"a"',
        "_",
        "eps",
        "{2}",
        "{1,}",
        "{0,2}",
    ]
    messages = rng.choice([["a", "b"], ["a", "b", "eps", "_", "(", '"'], ["ε", "_", "a"], []])
    channels = {"c": messages, "d": ["x.y"], "d.x": ["z"]}
    readers = [
        (lambda text: parse_expression(text, messages), automaton),
        (lambda text: parse_relation(text, channels), relation_automaton),
    ]
    for _ in range(100):
        pool = [*words * 3, *"()|*+?" * 3, *rng.choices(PIECES, k=5)]
        text = "".join(rng.choice(pool) + rng.choice(["", " "]) for _ in range(rng.randint(0, 7)))
        for parse, compiled in readers:
            try:
                read = parse(text)
                if compiled is automaton and rng.random() < 0.5:
                    validate_bound(read)
            except InputError as error:
                assert error.cause
                continue
            if messages:
                assert compiled(parse(expression(read.tree).text)) == compiled(read), text
