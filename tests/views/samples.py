"""Models and witnesses for the views, made without the verifier."""

import random
from dataclasses import replace

from logicfifo.formats import loads
from logicfifo.model import semantics
from logicfifo.model.machines import Action, Channel, Model, Process, Transition
from logicfifo.model.queries import Query
from logicfifo.model.results import Report, Result
from logicfifo.model.runs import Repeat, Step, Witness, unroll
from logicfifo.views.simulation import Simulation
from logicfifo.witnesses.tracker import InvalidWitness, Tracker

CONNECTION = loads("""
name: connection
channels: {c1: {}, c2: {lossy: true}}
processes:
  client:
    initial: closed
    transitions:
      - closed -> open: c1!a
      - open -> closed: c1!b
      - open -> closed: c2?e
  server:
    initial: idle
    transitions:
      - idle -> busy: c1?a
      - busy -> idle: c1?b
      - busy -> idle: c2!e
      - idle -> idle: tau
""")


def step(model, action, lost=False):
    """The model's one transition with this action."""
    (found,) = (
        Step(process.name, *transition, lost)
        for process in model.processes.values()
        for transition in process.transitions
        if str(transition.action) == action
    )
    return found


OPEN, CLOSE, OBEY, ACCEPT, FINISH, ASK, IDLE = (
    step(CONNECTION, action) for action in ("c1!a", "c1!b", "c2?e", "c1?a", "c1?b", "c2!e", "tau")
)
LOSE = replace(ASK, lost=True)
CROSSING = Witness((OPEN, ACCEPT, CLOSE, ASK))
LOOPING = Witness((OPEN, ACCEPT, LOSE, IDLE, CLOSE), (OPEN, CLOSE))
HUGE = Witness((Repeat(2**40, (Repeat(2**30, (OPEN, CLOSE)), ACCEPT, FINISH)), OPEN))

POOL = loads("""version: 2
types: {Id: 1..2}
messages: {job: [Id]}
channels:
  jobs: {ordered: false, capacity: 2}
  back[Id]: {}
processes:
  worker[i in Id]:
    initial: idle
    transitions:
      - idle -> done: jobs!job(i); back[i]?thanks
  boss:
    variables: {total: 0..2}
    initial: run
    transitions:
      - run -> run: if total == 2; back[2]!thanks
      - run -> run: jobs?job(j); total := total + j
""")
OVERFLOW = ("jobs!job(1)", "jobs!job(2)", "jobs?job(2)", "jobs?job(1)")


def picked(model, *actions):
    simulation = Simulation(model, 0)
    for action in actions:
        simulation.take(next(c for c in simulation.choices() if str(c.step.action) == action))
    return simulation.ending().witness


HOSTILE = [
    "</script><script>document.title='owned'</script>",
    "<img src=x onerror=\"document.title='owned'\">",
    'a" ] ; x -> y [label="\\N &lt; \\',
    "end; %% #35; $x$ `b` <!--",
    "\x1b[31m\r\n\x07\x9b\u202e\0",
    "日本語 e\u0301tat",
]


def hostile(name):
    """A model with this in every name, and a report on it."""
    send, receive = Action("!", name, name), Action("?", name, name)
    moves = (Transition(name, send, f"{name}2"), Transition(f"{name}2", receive, name))
    model = Model(
        name,
        {name: Channel(name, (name,))},
        {name: Process(name, name, moves)},
        {name: Query(name, "reach")},
    )
    first, second = (Step(name, *move) for move in moves)
    witness = Witness((first, second, first))
    found = Result(name, "reach", "yes", name, 0, name, witness=witness, bounds={name: name})
    return Report(name, (found,), model)


def result(witness=None, ask="reach", answer="yes", **fields):
    return Result("q", ask, answer, "search", 0.01, "all runs", witness=witness, **fields)


def chain(size):
    """A message passed along `size` processes."""
    moves = [[] for _ in range(size)]
    for index in range(size - 1):
        moves[index].append(Transition("has", Action("!", f"c{index}", "m"), "done"))
        moves[index + 1].append(Transition("waits", Action("?", f"c{index}", "m"), "has"))
    processes = [Process(f"p{i}", own[0].source, tuple(own)) for i, own in enumerate(moves)]
    channels = {f"c{i}": Channel(f"c{i}", ("m",)) for i in range(size - 1)}
    model = Model("chain", channels, {process.name: process for process in processes}, {})
    return model, Witness(tuple(Step(p.name, *t) for p in processes for t in p.transitions))


def random_case(seed):
    """A model with shared and lossy channels, and a run of it with nested repeats."""
    rng = random.Random(seed)
    channels = {name: Channel(name, ("a", "b"), lossy=rng.random() < 0.3) for name in "cd"}
    actions = [Action(k, c, m) for k in "!??" for c in channels for m in "ab"] + [Action("tau")]
    processes = {}
    for name in "pqr"[: rng.randint(1, 3)]:
        moves = (
            Transition(rng.choice("01"), rng.choice(actions), rng.choice("01")) for _ in range(12)
        )
        processes[name] = Process(name, "0", tuple(dict.fromkeys(moves)))
    model, run = Model("random", channels, processes, {}), ()
    for _ in range(rng.randint(1, 60)):
        choices = [step for step, _ in semantics.successors(model, configurations(model, run)[-1])]
        longer = (*run, rng.choice(choices)) if choices else run
        cut = max(0, len(longer) - rng.randint(1, 3))
        repeated = (*longer[:cut], Repeat(rng.randint(0, 3), longer[cut:]))
        short = sum(1 for _ in unroll(repeated)) < 120
        run = repeated if short and rng.random() < 0.4 and _possible(model, repeated) else longer
    return model, Witness(run)


def _possible(model, run):
    try:
        Tracker(model).take(*run)
    except InvalidWitness:
        return False
    return True


def configurations(model, run):
    """Before the first step and after each, by the plain semantics."""
    trail = [semantics.initial(model)]
    for taken in unroll(run):
        trail.append(dict(semantics.successors(model, trail[-1]))[taken])
    return trail
