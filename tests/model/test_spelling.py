import pytest

from logicfifo.model.errors import suggestion

OTHER_MEANINGS = (
    "integer-ge:integer-le integer-lt:integer-le disjunction:conjunction bounded:unbounded "
    "deadlock-free:deadlock deadlock:deadlock_free lossless:lossy nack:ack ack:nack c!a:c?a "
    "nonterminates:terminates increment:decrement output:input min:max get:set 17:1 s10:s11 "
    "unreach:reach unlock:lock livelock:deadlock isGe:isLe"
)
SLIPS = (
    "deadlok:deadlock form:from Initial:initial intial:initial trasnitons:transitions opn:open "
    "integer_le:integer-le intger-le:integer-le chan:channels état:etat tokenscount:tokens-count"
)


@pytest.mark.parametrize("pair", OTHER_MEANINGS.split())
def test_another_meaning_is_only_listed(pair):
    written, known = pair.split(":")
    assert suggestion(written, [known, "other"]) == f"use one of: {known}, other"


@pytest.mark.parametrize("pair", SLIPS.split())
def test_a_slip_gets_its_hint(pair):
    written, known = pair.split(":")
    assert suggestion(written, ["other", known]) == f"did you mean '{known}'?"


def test_a_tie_is_no_hint():
    assert suggestion("sen", ["other", "send", "sent"]) == "use one of: send, sent, other"
