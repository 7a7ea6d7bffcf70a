import json
import random
from pathlib import Path

import pytest

import logicfifo
from logicfifo.cli.main import main
from logicfifo.files.limits import MAX_FILE_BYTES
from logicfifo.methods.certifying import exact
from logicfifo.model.results import Finding
from logicfifo.verify import certify

CREDITS = "models/credits.yaml"
PING = """
processes:
  p: {initial: a, transitions: ["a -> b: c!x", "b -> a: d?y"]}
  q: {initial: a, transitions: ["a -> b: c?x", "b -> a: d!y"]}
queries:
  deadlock: {ask: deadlock}
  ../up: {ask: reach, contents: {c: x x}}
  both: {ask: reach, state: {p: b, q: b}}
  terminates: {ask: terminates}
"""


@pytest.fixture
def ping(tmp_path):
    (tmp_path / "ping.yaml").write_text(PING)
    return str(tmp_path / "ping.yaml")


@pytest.fixture
def proof(ping, tmp_path):
    (result,) = logicfifo.check(logicfifo.load(ping), "deadlock", certify=tmp_path / "proofs")
    return Path(result.certificate)


def results(capsys, *arguments):
    main(["check", "--json", *map(str, arguments)])
    lines = capsys.readouterr().out.splitlines()
    return {result["query"]: result for line in lines for result in json.loads(line)["results"]}


def test_each_result_has_a_path_or_a_reason(ping, tmp_path, capsys):
    found = results(capsys, ping, "--certify", tmp_path / "new/proofs")
    assert found["deadlock"]["certificate"] == str(tmp_path / "new/proofs/deadlock.json")
    assert found["../up"]["certificate"] == str(tmp_path / "new/proofs/%2E.%2Fup.json")
    assert found["both"]["certificate"] is found["terminates"]["certificate"] is None
    assert "witness" in found["both"]["uncertified"]
    assert not any("certificate_text" in result for result in found.values())
    assert main(["recheck", ping, *map(str, (tmp_path / "new/proofs").iterdir())]) == 0
    assert capsys.readouterr().out.count("'no' holds") == 2
    assert "certificate" not in results(capsys, ping)["deadlock"]


def test_several_files_keep_their_certificates_apart(ping, tmp_path, capsys):
    (tmp_path / "other.yaml").write_text(PING)
    results(capsys, ping, tmp_path / "other.yaml", "-j", 2, "--certify", tmp_path / "out")
    assert sorted(path.parent.name for path in tmp_path.glob("out/*/deadlock.json")) == [
        "other.yaml.d",
        "ping.yaml.d",
    ]


def test_the_text_and_the_report_show_what_is_certified(ping, tmp_path, capsys):
    for command in (["check"], ["report", "-o", "-"]):
        main([*command, ping, "--certify", str(tmp_path)])
        text = capsys.readouterr().out
        assert ", certified, " in text and "deadlock.json" in text and "No certificate" in text


def test_a_folder_that_cannot_be_written_is_bad_input(ping, tmp_path, capsys):
    assert main(["check", ping, "--certify", ping]) == 2
    assert "cannot make a folder" in capsys.readouterr().err
    model = tmp_path / "deadlock.json"
    model.write_text(PING)
    assert main(["check", str(model), "--certify", str(tmp_path)]) == 2
    assert "overwrite" in capsys.readouterr().err and model.read_text() == PING


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [
        ('"b -> a: d!y"', '"b -> a: d!y", "z -> a: d!y"', 0),
        ('"a -> b: c?x"', '"a -> b: c?x", "a -> z: c?w"', 0),
        ("queries:", '  r: {initial: a, transitions: ["a -> b: e!x"]}\nqueries:', 0),
        ("d!y", "d!z", 1),
        ('"b -> a: d!y"', '"b -> a: d!y", "b -> z: tau"', 1),
        ("{ask: deadlock}", "{ask: reach, state: {p: b}}", 1),
        ("{ask: deadlock}", "{ask: terminates}", 1),
    ],
)
def test_it_is_judged_by_its_content(old, new, status, ping, proof):
    assert old in PING
    Path(ping).write_text(PING.replace(old, new))
    assert main(["recheck", ping, str(proof)]) == status


def test_ask_takes_the_place_of_the_files_query(ping, proof):
    Path(ping).write_text(PING.replace("{ask: deadlock}", "{ask: reach, state: {p: b}}"))
    assert main(["recheck", ping, str(proof), "--ask", "deadlock"]) == 0


def test_capacity_and_constants_count(tmp_path, capsys):
    (model := tmp_path / "m.yaml").write_text(
        'processes: {p: {initial: a, transitions: ["a -> a: c!x"]}}'
    )
    found = results(capsys, model, "--capacity", 2, "--ask", "unbounded", "--certify", tmp_path)
    arguments = ["recheck", str(model), found["unbounded"]["certificate"]]
    assert (main([*arguments, "--capacity", "2"]), main(arguments)) == (0, 1)
    capsys.readouterr()
    found = results(capsys, CREDITS, "--set", "K=2", "--query", "failure", "--certify", tmp_path)
    arguments = ["recheck", CREDITS, found["failure"]["certificate"], "--set", "K=2"]
    assert (main(arguments), main([*arguments, "--set", "EXTRA=1"])) == (0, 1)


@pytest.mark.parametrize(
    ("damage", "says"),
    [
        (lambda text: text[: len(text) // 2], "not JSON"),
        (lambda text: "", "no certificate"),
        (lambda text: text + text, "no certificate"),
        (lambda text: "[" * 100_000, "nested too deeply"),
        (lambda text: "1" * 5000, "too many digits"),
        (lambda text: " " * (MAX_FILE_BYTES + 1), "larger than the limit"),
        (lambda text: text.replace('"version":1', '"version":2'), "version 2"),
        (lambda text: text.replace('"deadlock"', '"dedlock"'), "did you mean 'deadlock'"),
        (lambda text: text.replace('"start":', '"start":-1,"x":'), "'start'"),
    ],
)
def test_a_damaged_file_is_refused(damage, says, ping, proof, capsys):
    proof.write_text(damage(proof.read_text()))
    assert main(["recheck", ping, str(proof)]) == 2
    error = capsys.readouterr().err
    assert says in error and str(proof) in error


def _spoiled(rng, value):
    if isinstance(value, dict | list) and value and rng.random() < 0.88:
        key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
        copy = value.copy()
        copy[key] = _spoiled(rng, value[key])
        if rng.random() < 0.05:
            del copy[key]
        return copy
    return rng.choice(
        [None, True, -1, 0, 1, 10**30, 1.5, "", "p", "c!x", [], [0], [[]], {}, {"x": 0}]
    )


def test_no_damage_gives_a_traceback(tmp_path, capsys):
    saved = results(capsys, CREDITS, "--set", "K=1", "--set", "EXTRA=1", "--certify", tmp_path)
    model = logicfifo.load(CREDITS, constants={"K": 1, "EXTRA": 1})
    documents = [
        json.loads((tmp_path / "unbounded.json").read_text()),
        {"results": [saved["failure"]]},
    ]
    rng, outcomes = random.Random(0), set()
    for document in documents * 60:
        (tmp_path / "bad.json").write_text(json.dumps(_spoiled(rng, document)))
        try:
            outcomes.update(v.holds for v in logicfifo.recheck(model, tmp_path / "bad.json"))
        except logicfifo.InputError:
            outcomes.add("refused")
    assert outcomes >= {False, "refused"}


def test_saved_witnesses_are_replayed(ping, tmp_path, capsys):
    main(["check", ping, CREDITS, "--json"])
    text, saved = capsys.readouterr().out, tmp_path / "saved.json"
    saved.write_text(text)
    assert [v.holds for v in logicfifo.recheck(logicfifo.load(ping), saved)] == [
        None,
        None,
        True,
        True,
    ]
    for old, new in [
        ('"c?x"', '"d?y"'),
        ('"answer": "yes"', '"answer": "no"'),
        ('"witness"', '"w"'),
    ]:
        saved.write_text(text.replace(old, new))
        assert main(["recheck", ping, str(saved)]) == 1


def test_a_rejected_certificate_makes_the_answer_unknown(ping, tmp_path, capsys, monkeypatch):
    def careless(claim):
        invariant, settled = part = exact.whole(claim)
        regions = [region._replace(onward=[]) for region in invariant.regions]
        return part._replace(invariant=invariant._replace(regions=regions), settled=settled)

    monkeypatch.setattr(certify.certificate_text, "__defaults__", ({"careless": (careless, 1)},))
    assert main(["check", ping, "--query", "deadlock", "--certify", str(tmp_path)]) == 3
    assert "please report" in " ".join(capsys.readouterr().out.split())
    assert not (tmp_path / "deadlock.json").exists()


def test_a_wrong_no_becomes_unknown(ping, tmp_path, monkeypatch):
    monkeypatch.setattr("logicfifo.methods.table.Method.prove", lambda *_: Finding(proof="Wrong."))
    (result,) = logicfifo.check(logicfifo.load(ping), "both", certify=tmp_path)
    assert (result.answer, result.certificate, result.proof) == ("unknown", None, None)
    assert "refutes" in result.reason


def test_a_no_without_a_certificate_stays_and_says_why(ping, tmp_path, monkeypatch):
    monkeypatch.setattr(certify.certificate_text, "__defaults__", ({"idle": (lambda _: None, 1)},))
    (result,) = logicfifo.check(logicfifo.load(ping), "deadlock", certify=tmp_path)
    assert (result.answer, result.certificate) == ("no", None)
    assert "none was found" in result.uncertified


@pytest.mark.parametrize("version", ["", "version: 2\nchannels: [c, d]\n"])
def test_a_run_to_a_blocked_process_replays_but_proves_only_so_much(version, tmp_path, capsys):
    text = PING.partition("queries")[0].replace("d!y", "d!z")
    (model := tmp_path / "m.yaml").write_text(version + text)
    main(["check", str(model), "--ask", "blocked", "--ask", "orphan", "--json"])
    (saved := tmp_path / "saved.json").write_text(output := capsys.readouterr().out)
    assert main(["recheck", str(model), str(saved)]) == 0
    assert capsys.readouterr().out.count("is not checked: the run replays") == 2
    saved.write_text(output.replace('"channel": "d"', '"channel": "c"'))
    assert main(["recheck", str(model), str(saved)]) == 1
