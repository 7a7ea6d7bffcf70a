"""Runs one engine alone."""

from pathlib import Path

from logicfifo.formats import from_dict
from tests.methods import strategies

ENGINES = ("trails", "links", "widening", "subwords")
MODELS = Path(__file__).parents[3] / "models"
EXPANDED = Path(__file__).parents[2] / "cases" / "expanded"


def find(model, query, engine, seconds=20):
    return strategies.alone(f"invariant ({engine})", model, query, seconds)


def answer(model, query, engine, seconds=20):
    return strategies.answer(f"invariant ({engine})", model, query, seconds)


def system(query, channels=None, final=(), **processes):
    """A model and its one query. Each process starts where its first transition does."""
    document = {
        "processes": {
            name: {"initial": lines[0].split()[0], "transitions": lines}
            | ({"final": list(final)} if final else {})
            for name, lines in processes.items()
        },
        "queries": {"q": query},
    }
    model = from_dict(document | ({"channels": channels} if channels else {}))
    return model, model.queries["q"]
