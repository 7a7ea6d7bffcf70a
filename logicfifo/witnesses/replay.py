"""The check that every witness passes before it is reported."""

from __future__ import annotations

from logicfifo.languages.compile import automaton
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.model.runs import Repeat, Run, Witness
from logicfifo.witnesses.goals import Readings, is_goal
from logicfifo.witnesses.ropes import accepts, join
from logicfifo.witnesses.tracker import InvalidWitness, Tracker, effect_of

__all__ = ["InvalidWitness", "confirm", "filled_channels", "replayed"]


def confirm(model: Model, query: Query, witness: Witness, readings: Readings = ()) -> None:
    """Raise InvalidWitness unless this is a run that the query asks about."""
    tracker = Tracker(model)
    tracker.take(*witness.stem)
    run = witness.stem
    if query.wants_loop or (query.ask == "ltl" and witness.loop):
        for_ever = Repeat(_enough_rounds(tracker, query, witness), witness.loop)
        tracker.take(for_ever)
        run += (for_ever,)
    elif witness.loop:
        raise InvalidWitness("the query asks for no loop")
    elif query.is_stable:
        from logicfifo.witnesses.stuck import confirm_stuck

        confirm_stuck(query, witness.stuck, tracker)
    else:
        contents = {channel: tracker.contents(channel) for channel in model.channels}
        if not is_goal(model, query, tracker.states, contents, readings):
            raise InvalidWitness("the run does not end where the query asks")
    _check_bounds(model, query, run)
    if query.ask == "ltl":
        _check_violation(model, query, witness)


def replayed(
    model: Model, machines: Model, query: Query, witness: Witness, readings: Readings = ()
) -> Witness:
    """Confirmed, and as the user is to see it. It is a run of `machines`, the model unfolded."""
    if model.program is None:
        confirm(model, query, witness, readings)
        return witness
    from logicfifo.witnesses.written import in_own_words, interpreted

    witness = interpreted(model, machines, witness)
    confirm(model, query, witness, readings)
    return in_own_words(model, witness)


def filled_channels(witness: Witness) -> tuple[str, ...]:
    traffic = effect_of(witness.loop).traffic
    return tuple(channel for channel in traffic if traffic[channel].growth > 0)


def _enough_rounds(tracker: Tracker, query: Query, witness: Witness) -> int:
    """A loop that lasts this long lasts for ever.

    By then the words sent and received have agreed for both their periods, past the contents left
    by the stem, and every bound's automaton has gone round a cycle.
    """
    effect = effect_of(witness.loop, tracker.unordered)
    flows = (*effect.traffic.values(), *effect.singly.values())
    if not effect.moves or any(traffic.growth < 0 for traffic in flows):
        raise InvalidWitness("the loop is empty, or drains a channel")
    channels = tracker.model.channels
    if any(c in channels and channels[c].capacity is not None for c in filled_channels(witness)):
        raise InvalidWitness("the loop fills a channel that has a capacity")
    if query.ask == "unbounded" and not filled_channels(witness):
        raise InvalidWitness("the loop fills no channel")
    rounds = 2 + sum(len(automaton(bound)) for bound in tracker.model.bounds(query).values())
    for channel, traffic in effect.traffic.items():
        rounds += tracker.contents(channel).size + join(traffic.delivered).size
    return rounds


def _check_violation(model: Model, query: Query, witness: Witness) -> None:
    from logicfifo.witnesses.fairness import is_fair
    from logicfifo.witnesses.temporal import holds

    if holds(model, query.formula, witness):
        raise InvalidWitness("the formula holds on the run")
    if not is_fair(model, witness, query.fairness):
        raise InvalidWitness(f"the loop breaks {query.fairness} fairness")


def _check_bounds(model: Model, query: Query, run: Run) -> None:
    traffic = effect_of(run).traffic
    for channel, bound in model.bounds(query).items():
        language = automaton(bound).prefixes() if query.over_prefixes else automaton(bound)
        word = traffic[channel].sent if query.runs == "input" else traffic[channel].received
        if not accepts(language, join(word)):
            raise InvalidWitness(f"the run is outside the bound of {channel}")
