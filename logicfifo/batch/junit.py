"""JUnit XML: a suite for each file, and a test case for each query.

It keeps to junit-10.xsd of the Jenkins xUnit plugin, which allows few attributes.
"""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from logicfifo.batch.schedule import Closed
from logicfifo.model.errors import InputError
from logicfifo.model.machines import Model
from logicfifo.model.results import Result
from logicfifo.views.answers import Answers, error_text
from logicfifo.views.endings import faults
from logicfifo.views.text import clean
from logicfifo.views.wording import cautions, verdict

_COUNTS = {"tests": "testcase", "failures": "failure", "errors": "error"}


class JUnit:
    def __init__(self) -> None:
        self._root = Element("testsuites", name="logicfifo")

    def add(self, closed: Closed) -> None:
        file = clean(closed.file)
        suite = SubElement(self._root, "testsuite", name=file, file=file, skipped="0")
        for result in closed.results:
            assert closed.model
            suite.append(_case(file, closed.model, result))
        if closed.error:
            case = SubElement(suite, "testcase", classname=file, name="input", time="0")
            if isinstance(fault := closed.error, InputError):
                error = SubElement(case, "error", type="bad input", message=clean(fault.cause))
                error.text = error_text(fault)
            else:
                SubElement(case, "error", type="unknown", message=clean(str(fault)))
        _count(suite)

    def text(self) -> str:
        _count(self._root)
        indent(self._root)
        return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(self._root, "unicode")}\n'


def _case(file: str, model: Model, result: Result) -> Element:
    case = Element(
        "testcase",
        classname=file,
        name=clean(result.query),
        time=f"{result.seconds:.3f}",
    )
    if result.failed:
        causes = [cause.removesuffix(".") for _, cause in faults(model, result)]
        message = "; ".join([verdict(result), *causes])
        details = SubElement(case, "failure", type="expectation", message=message)
    elif result.answer == "unknown":
        details = SubElement(case, "error", type="unknown", message=clean(result.reason or ""))
    else:
        details = SubElement(case, "system-out")
    details.text = Answers().text(model, result)
    if remarks := list(cautions(result)):
        SubElement(case, "system-err").text = "\n".join(map(": ".join, remarks))
    return case


def _count(element: Element) -> None:
    for attribute, tag in _COUNTS.items():
        element.set(attribute, str(sum(1 for _ in element.iter(tag))))
    seconds = sum(float(case.attrib["time"]) for case in element.iter("testcase"))
    element.set("time", f"{seconds:.3f}")
