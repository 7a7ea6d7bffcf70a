"""What KMC's two formats share: a channel for each ordered pair of machines."""

from __future__ import annotations

from collections.abc import Iterable

from logicfifo.formats.common.assembly import Budget, default_name
from logicfifo.formats.common.tokens import Tokens
from logicfifo.model.errors import InputError
from logicfifo.model.machines import (
    Action,
    Channel,
    Model,
    Process,
    Transition,
    messages_by_channel,
)
from logicfifo.model.queries import default_queries


class KmcReader:
    def __init__(self, text: str) -> None:
        self.tokens = Tokens(text, "--", nested_comments=False)
        self.peers: dict[str, int] = {}  # where each is first named
        self._budget = Budget()
        self._pairs: dict[str, tuple[str, str]] = {}
        self._spellings: dict[tuple[str, str], str] = {}

    def action(self, machine: str, peer: str, offset: int) -> Action:
        """Read `!message` or `?message`, which follows the peer at `offset`."""
        self.peers.setdefault(peer, offset)
        sends = self.tokens.direction()
        pair = (machine, peer) if sends else (peer, machine)
        channel = "_".join(pair)
        if self._pairs.setdefault(channel, pair) != pair:
            cause = f"two pairs of roles would share the channel name '{channel}'"
            raise self.tokens.error(cause, "rename a role, to have no _", offset)
        message = spelling = self.tokens.name("a message")
        if self.tokens.skip("<"):
            sort = self.tokens.name("the message's type")
            self.tokens.expect(">")
            message, spelling = f"{message}_{sort}", f"{message}<{sort}>"
        if (other := self._spellings.setdefault((channel, message), spelling)) != spelling:
            cause = f"the messages '{other}' and '{spelling}' would both be '{message}'"
            raise self.tokens.error(cause, "rename one of them", offset)
        try:
            self._budget.add_transitions(1)
        except InputError as error:
            raise self.tokens.error(error.cause, offset=offset) from None
        return Action("!" if sends else "?", channel, message)


def machine(name: str, initial: str, transitions: Iterable[Transition]) -> Process:
    """A state with no way out is final."""
    distinct = tuple(dict.fromkeys(transitions))
    final = {initial, *(t.target for t in distinct)} - {t.source for t in distinct}
    return Process(name, initial, distinct, frozenset(final))


def system(processes: dict[str, Process], file: str | None) -> Model:
    messages = messages_by_channel(processes.values())
    channels = {name: Channel(name, names) for name, names in messages.items()}
    return Model(default_name(file), channels, processes, default_queries(), file)
