"""The rules of junit-10.xsd, the schema of the Jenkins xUnit plugin, for what we write."""

import re
from xml.etree import ElementTree

from logicfifo import InputError, LimitError, Result, loads
from logicfifo.batch.junit import JUnit
from logicfifo.batch.schedule import Closed
from logicfifo.model.results import Crash
from tests.batch.processes import EASY

# An element's required attributes, its other attributes, and its children.
RULES = {
    "testsuites": ("", "name time tests failures errors", "testsuite"),
    "testsuite": ("name tests failures errors", "time skipped file", "testcase"),
    "testcase": ("name", "time classname", "error failure skipped system-out system-err"),
    "failure": ("", "type message", ""),
    "error": ("", "type message", ""),
    "system-out": ("", "", ""),
    "system-err": ("", "", ""),
}


def test_every_kind_of_outcome_keeps_to_the_schema():
    crashes = (Crash("pdr", "KeyError: \x00"),)
    results = tuple(
        Result("stuck", "deadlock", answer, "none", 1234.56789, "all runs", "no", crashes=crashes)
        for answer in ("yes", "no", "unknown")
    )
    junit = JUnit()
    junit.add(Closed("a.yaml", loads(EASY), results, None))
    junit.add(Closed("b.yaml", None, (), InputError("bad \x1b", "b.yaml", 3)))
    junit.add(Closed("c.yaml", None, (), LimitError("slow")))
    junit.add(Closed("d.yaml", loads(EASY), (), None))
    root = ElementTree.fromstring(junit.text())
    assert {element.tag for element in root.iter()} == set(RULES)
    for element in root.iter():
        required, optional, children = (set(names.split()) for names in RULES[element.tag])
        assert required <= set(element.attrib) <= required | optional
        assert {child.tag for child in element} <= children
        assert not (children and (element.text or "").strip())
        assert re.fullmatch(r"[0-9]+(\.[0-9]{1,3})?", element.get("time", "0"))
    assert [error.get("type") for error in root.iter("error")] == [
        "unknown",
        "bad input",
        "unknown",
    ]
