"""Every strategy of the VASS module that can settle a question, run alone against brute force.

The methods, the rivals at each call of `first`, the simplifying passes and the tasks for maxima
are all read from the product. `check(name, seed)` tests one of `STRATEGIES` on one question.
"""

import ast
import importlib
import inspect
import io
import math
import pkgutil
import random
from collections.abc import Callable
from functools import partial
from typing import NamedTuple
from unittest import mock

import logicfifo.vass
from logicfifo.vass import maximum, simplify
from logicfifo.vass.methods import (
    abstraction,
    acceleration,
    klmst,
    pdr,
    portfolio,
    ranking,
    search,
    state_equation,
)
from logicfifo.vass.methods.klmst import decomposition
from logicfifo.vass.questions import Lasso, Reach, Verdict, confirm
from logicfifo.vass.runs import BrokenRun
from logicfifo.vass.simplify.draft import Draft
from logicfifo.vass.solve import METHODS
from logicfifo.vass.symbolic import lassos
from logicfifo.vass.symbolic.jobs import finish
from logicfifo.vass.symbolic.net import Net
from tests.reduction import counter_search
from tests.vass import brute, questions
from tests.vass.alone import budgeted, only

SECONDS = 0.3  # of processor time, for one question

REACH = frozenset({(Reach, True), (Reach, False)})
LASSO = frozenset({(Lasso, True), (Lasso, False)})
MAXIMUM = frozenset({"maximum"})


class Strategy(NamedTuple):
    run: Callable  # on a question, or for maxima on a system, its sums and a log
    gives: frozenset  # the kinds of answer


MODULES = [
    importlib.import_module(found.name)
    for found in pkgutil.walk_packages(logicfifo.vass.__path__, "logicfifo.vass.")
]


def calls(module, function):
    tree = ast.parse(inspect.getsource(module))
    found = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    names = (function, f"jobs.{function}", f"runtime.{function}")
    return [call for call in found if ast.unparse(call.func) in names]


def _methods():
    for name, entry in METHODS.items():
        module = importlib.import_module(f"logicfifo.vass.methods.{entry.module}")
        gives = frozenset(kind for kind in REACH | LASSO if kind[0] in entry.answers)
        yield name, Strategy(module.prove, gives)


def _by_search(question):
    with mock.patch.object(search, "_HEAD_START", 0):  # it only runs two of the rivals earlier
        return search.prove(question)


def _by_portfolio(question):
    net = Net(question.vass)
    return finish(portfolio.reach(net, net.formula(question.target)))


def _by_equation(question):
    passes = question.vass.passes_zero_tests(question.vass.start)
    return state_equation._decide(question) if passes else None


def _by_task(name, *arguments):
    return next(task for task in maximum.rivals(*arguments) if task.name == name).run()


# How to get to each module's rivals, and what they answer unless `_NARROWER` says otherwise.
_DOORS = {
    search: Strategy(_by_search, REACH),
    state_equation: Strategy(_by_equation, REACH),
    acceleration: Strategy(acceleration.prove, REACH),
    pdr: Strategy(pdr.prove, REACH),
    portfolio: Strategy(_by_portfolio, REACH),
    lassos: Strategy(ranking.prove, LASSO),
    maximum: Strategy(partial(_by_task, "bisection"), MAXIMUM),
}
_NARROWER = {
    "search/any_lasso": LASSO,
    "search/cycles": LASSO,
    "search/short_lasso": {(Lasso, True)},
    "search/flow": {(Reach, True)},
    "search/flow_backward": {(Reach, True)},
}


def _among(module, *names):
    """An answer counts only if it came from these rivals, and not from a step before them."""

    def run(*arguments):
        with only(module, names) as answered:
            found = _DOORS[module].run(*arguments)
        return found if answered or not names else None

    return Strategy(run, _DOORS[module].gives)


def _rivals():
    for module in MODULES:
        for rival in (keyword.arg for call in calls(module, "first") for keyword in call.keywords):
            assert module in _DOORS, f"say in _DOORS how to run the rivals of {module.__name__}"
            assert rival, f"{module.__name__} must name each rival in its call of first"
            name, strategy = f"{module.__name__.split('.')[-1]}/{rival}", _among(module, rival)
            yield name, strategy._replace(gives=_NARROWER.get(name, strategy.gives))
    for task in maximum.rivals(None, None, None):
        yield f"maximum/{task.name}", Strategy(partial(_by_task, task.name), MAXIMUM)


def _with(method, module, gives, **settings):
    def run(question):
        with mock.patch.multiple(module, **settings):
            return method.prove(question)

    return Strategy(run, gives)


def _stages():
    """What runs before or after the rivals, and rivals that help one another."""
    plain = {"order": lambda vass, stay: None, "_SMALL_PART": math.inf}
    yield "klmst/perfect", _with(klmst, decomposition, REACH | LASSO, **plain)
    yield "klmst/parts", _with(klmst, decomposition, REACH | LASSO, _SMALL_PART=1)
    yield "abstraction/views", _with(abstraction, abstraction, REACH, _PATIENCE=0)
    yield "abstraction/guided", _with(abstraction, abstraction, REACH, _PATIENCE=100)
    yield "lassos/weights", _among(lassos)._replace(gives={(Lasso, False)})
    yield "search/meeting", _among(search, "shortest", "nearest_backward", "flow")
    yield "acceleration/sharing", _among(acceleration, "counts", "schemes")


def _after_simplifying(simplified, question):
    """Brute force decides what is left."""
    if not question.vass.passes_zero_tests(question.vass.start):
        return None
    if isinstance(question, Lasso) and question.through:
        return None  # no pass takes these: see test_recurrence.py
    if (smaller := simplified(question)) is None:
        return None
    if (verdict := counter_search.search(smaller.question, 300)).exists:
        return smaller.lift(verdict, question.vass)
    return Verdict(False) if brute.oracle(smaller.question, 300) is False else None


def _by_pass(step, question):
    draft = Draft.of(question)
    return None if (after := step(draft)) is draft else after.finish()


def _passes():
    for module in (module for module in MODULES if module.__name__.startswith(simplify.__name__)):
        for name, step in inspect.getmembers(module, inspect.isfunction):
            if step.__annotations__ == {"draft": "Draft", "return": "Draft"}:
                gives = REACH | LASSO if step in simplify._steps(Lasso(None, False)) else REACH
                yield f"simplify/{name}", Strategy(partial(_if_it_applies, step), gives)
    for name, thorough in (("simplify", False), ("simplify/thorough", True)):
        whole = partial(simplify.simplify, thorough=thorough)
        yield name, Strategy(partial(_after_simplifying, whole), REACH | LASSO)


def _if_it_applies(step, question):
    applies = isinstance(question, Reach) or step in simplify._steps(question)
    return _after_simplifying(partial(_by_pass, step), question) if applies else None


STRATEGIES = dict([*_methods(), *_rivals(), *_stages(), *_passes()])


def check(name, seed):
    """How many answers were checked. Raises AssertionError at a wrong one."""
    return sum(is_known for _, is_known in answers(name, seed))


def answers(name, seed):
    """The kind of each answer, and whether it is known to be right, not merely unrefuted."""
    rng, strategy = random.Random(seed), STRATEGIES[name]
    if strategy.gives == MAXIMUM:
        return _maxima(strategy, rng, f"{name}, seed {seed}")
    asked = {kind for kind, _ in strategy.gives}
    makers = [(Reach, questions.reach), (Reach, questions.reach), (Lasso, questions.lasso)]
    question, truth = rng.choice([make for kind, make in makers if kind in asked])(rng)
    if (verdict := budgeted(SECONDS, lambda: strategy.run(question))) is None:
        return []
    kind, case = (type(question), verdict.exists), f"{name}, seed {seed}: {verdict} for {question}"
    assert kind in strategy.gives, case
    truth = brute.oracle(question, 600) if truth is None else truth
    assert truth in (None, verdict.exists), case
    if verdict.exists:
        try:
            confirm(question, verdict)
        except BrokenRun as error:
            raise AssertionError(f"{error}: {case}") from error
    return [(kind, verdict.exists or truth is False)]


def _maxima(strategy, rng, case):
    for _ in range(rng.choice((1, 10, 10, 10))):  # an infinite system mostly just uses up the time
        reached, complete = brute.explore(vass := questions.system(rng), 600)
        if complete and len(reached) > 2:
            break
    if not reached:
        return []
    sums = [{c: rng.choice((0, 1, 1, 2, -1)) for c in range(vass.dimension)} for _ in range(3)]
    log = io.BytesIO()
    found = budgeted(SECONDS, lambda: strategy.run(vass, sums, log))
    claims = {*enumerate(found or ()), *maximum.settled(log).items()}
    for index, value in claims:
        seen = max(sum(k * at.counters[c] for c, k in sums[index].items()) for at in reached)
        assert value == seen if complete else value >= seen, f"{case}: {sums[index]} in {vass}"
    return [("maximum", complete)] * len(claims)
