from benchmarks import protocols
from tests.spin import needs_spin

COUNTER = """
version: 2
constants: {N: 1}
processes:
  p:
    initial: s
    transitions:
      - s -> t: c!a for j in 1..N
      - LOOP
queries:
  stuck: {ask: reach, where: p@t and len(c) < N}
  blocked: {ask: blocked}
"""


@needs_spin
def test_spin_decides_only_what_fits_or_fails(tmp_path, monkeypatch, capsys):
    (tmp_path / "ends.yaml").write_text(COUNTER.replace("LOOP", "t -> t: tau"))
    (tmp_path / "grows.yaml").write_text(COUNTER.replace("LOOP", "t -> t: c!a"))
    rows = [
        "file set query answer size kind",
        "ends.yaml N=3 stuck no small safety",
        "grows.yaml N=3 stuck no small safety",
        "ends.yaml N=3 blocked no small liveness",
    ]
    (tmp_path / "expected.tsv").write_text("\n".join(rows).replace(" ", "\t"))
    flags = "--tools spin --variants plain --optimise 0 --most-capacity 4 --timeout 60"
    monkeypatch.setattr("sys.argv", ["protocols", str(tmp_path), *flags.split()])
    assert protocols.main() == 0
    table = [line.split("\t") for line in capsys.readouterr().out.splitlines()[1:4]]
    assert [(row[6], row[10]) for row in table] == [("no", "4"), ("bounded", "4"), ("cannot", "0")]
