"""What KMC's two formats share: a channel for each ordered pair of machines."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from logicfifo.files.text import warn
from logicfifo.formats.common.assembly import Budget, default_name, limit_channels
from logicfifo.formats.common.oversize import refuse_oversize
from logicfifo.formats.common.tokens import Tokens, UnclosedCommentError
from logicfifo.model import machines
from logicfifo.model.errors import InputError
from logicfifo.model.machines import Action, Channel, Model, Process, Transition
from logicfifo.model.queries import default_queries


class KmcReader:
    def __init__(self, text: str, nested_comments: bool) -> None:
        self.tokens = Tokens(text, "--", nested_comments)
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
        message, spelling = self._message()
        if (other := self._spellings.setdefault((channel, message), spelling)) != spelling:
            cause = f"the messages '{other}' and '{spelling}' would both be '{message}'"
            raise self.tokens.error(cause, "rename one of them", offset)
        try:
            self._budget.add_transitions(1)
            limit_channels(len(self._pairs))
        except InputError as error:
            raise self.tokens.error(error.cause, offset=offset) from None
        return Action("!" if sends else "?", channel, message)

    def _message(self) -> tuple[str, str]:
        """Our name for `a`, `a<int>` or ChorGram's `<a,b>`, and the file's."""
        tokens = self.tokens
        label = "" if tokens.next == "<" else tokens.name("a message")
        if not tokens.skip("<"):
            return label, label
        parts = [tokens.name("the message's type" if label else "a message")]
        while tokens.skip(","):
            parts.append(tokens.name("the next part of the message"))
        tokens.expect(">")
        return "_".join([label, *parts] if label else parts), f"{label}<{','.join(parts)}>"


def read_with(
    grammar: Callable[[KmcReader, str | None], Model], text: str, file: str | None
) -> Model:
    """Comments nest, as in KMC. A file that makes sense only if they do not is read that way."""
    refuse_oversize(text, "--", ("!", "?"))
    try:
        return grammar(KmcReader(text, nested_comments=True), file)
    except UnclosedCommentError as unclosed:
        try:
            model = grammar(KmcReader(text, nested_comments=False), file)
        except InputError:
            raise unclosed from None
        cause = "KMC's comments nest, so it never closes this one; read as ending at the first */"
        warn(cause, file, unclosed.line)
        return model


def machine(name: str, initial: str, transitions: Iterable[Transition]) -> Process:
    """A state with no way out is final."""
    distinct = tuple(dict.fromkeys(transitions))
    final = {initial, *(t.target for t in distinct)} - {t.source for t in distinct}
    return Process(name, initial, distinct, frozenset(final))


def system(processes: dict[str, Process], file: str | None) -> Model:
    messages = machines.messages_by_channel(processes.values())
    channels = {name: Channel(name, names) for name, names in messages.items()}
    return Model(default_name(file), channels, processes, default_queries(), file)
