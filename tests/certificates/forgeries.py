"""For each condition of the checker, a false certificate that only that condition stops."""

from logicfifo.formats import from_dict
from tests.certificates.forging import Forgery, asked, forged, with_dead_ends

DEADLOCK, RECEPTION, UNBOUNDED = ({"ask": ask} for ask in ("deadlock", "reception", "unbounded"))
BAG, LOSSY, ONE = {"ordered": False}, {"lossy": True}, {"capacity": 1}


def reach(**state):
    return {"ask": "reach", "state": state}


def where(text):
    return {"ask": "reach", "where": text}


def failing():
    process = {"initial": "a", "transitions": ["a -> b: assert false"]}
    model = from_dict(
        {"version": 2, "processes": {"p": process}, "queries": {"q": {"ask": "failure"}}}
    )
    forgery = forged({"ask": "deadlock"}, ["a /", "b /"], p="a tau b")
    states = {"p": list(map(str, model.processes["p"].states))}
    return Forgery(model, model.queries["q"], forgery.document | {"states": states})


# The text of a condition, what stands there without it, and the forgery.
CONDITIONS = {
    "a question that certificates answer": (
        "if query.ask not in ASKS:",
        "if False:",
        asked(forged(reach(p="b"), ["a /"], p="a tau a; b tau b"), ask="terminates"),
    ),
    "each fault is ruled out": ("if left:", "if False:", forged(reach(p="b"), [], p="a tau b")),
    "each alternative is a fault": (
        "for case in query.target.cases()]",
        "for case in query.target.cases()][:1]",
        forged(
            {"ask": "reach", "any": [{"state": {"p": "e"}}, {"state": {"p": "b"}}]},
            ["a /", "b /"],
            p="a tau b; e tau e",
        ),
    ),
    "each process is a fault": (
        "for process in model.processes]",
        "for process in model.processes][:1]",
        forged(RECEPTION, ["a a / eps", "b a / x"], p="a c!x b", q="a c?y b"),
    ),
    "each channel is a fault": (
        "for c in model.channels]",
        "for c in model.channels][:1]",
        forged(UNBOUNDED, ["a / eps, x*"], p="a c?x a; a d!x a"),
    ),
    # The start and the view
    "initial states": (
        "if at is None or any(at[p] != machines.each[p].start for p in view.everyone):",
        "if False:",
        forged(reach(p="a"), ["b /"], p="a tau b"),
    ),
    "empty channels": (
        "if not all(languages.accepting[at[slot]] for slot in view.slots.values()):",
        "if False:",
        forged(DEADLOCK, ["a / x", "b / eps"], p="a c?x b; b c!x a"),
    ),
    "the whole bound": (
        "if not languages.includes(at[slot], bounds[name].tree):",
        "if False:",
        forged(reach(p="b"), ["a / eps, eps"], {"bound": "x?"}, "p / c / c", p="a c!x b"),
    ),
    "all who use a channel": (
        "if names := self.overlooked():",
        "if False:",
        forged(reach(q="b"), ["a / eps"], None, "q / / c", p="a c!x b", q="a c?x b"),
    ),
    "an unlisted state may use any channel": (
        "{self.unlisted: -1}",
        "{}",
        forged(
            reach(q="b"),
            ["a / eps"],
            None,
            "q / / c",
            unlisted="u",
            p="a tau u; u c!x u",
            q="a c?x b",
        ),
    ),
    "an unlisted state may send any message": (
        "self.sent = {name: set(channel.messages) for name, channel in model.channels.items()}",
        "pass",
        forged(
            reach(q="b"), ["a /"], None, "q / /", unlisted="u", p="a tau u; u c!x u", q="a c?x b"
        ),
    ),
    "an unlisted state may be any": (
        "return self.unlisted in states or any(fits(self.names[state]) for state in states)",
        "return any(fits(self.names[state]) for state in states - {self.unlisted})",
        forged(reach(p="u"), ["/"], None, "/ /", unlisted="u", p="a tau u"),
    ),
    "an unlisted state may have any value": (
        "return terms.span(term)",
        "return 0, 0",
        forged(where("p@u"), ["/"], None, "/ /", unlisted="u", p="a tau u"),
    ),
    "the future goes on": (
        "masks[source] |= masks[state]\n                    waiting.append(source)",
        "pass",
        forged(reach(q="b"), ["a / eps"], None, "q / / c", p="a tau b; b c!x b", q="a c?x b"),
    ),
    "a channel that is not followed never holds a step up": (
        'found.append(Step(process, target, "tau", name, message, False, None, None))',
        "pass",
        forged(reach(p="b"), ["a /"], None, "p / /", p="a c!x b"),
    ),
    "output bounds count receives": (
        '"?" if query.runs == "output" else "!"',
        '"!"',
        forged(
            reach(p="b") | {"runs": "output"},
            ["a / x?, eps"],
            {"bound": "x?"},
            "p / c / c",
            p="a c!y b; a c?x a",
        ),
    ),
    # Closed
    "closed": (
        "if not view.stays_inside(self.at[number], step, others):",
        "if False:",
        forged(reach(p="b"), ["a /"], p="a tau b"),
    ),
    "the right control": (
        "others.get(control, ())",
        "[at for some in others.values() for at in some]",
        forged(reach(p="b"), ["a /"], p="a tau b"),
    ),
    "the other channels": (
        "covers(frozenset([other[c]]), at[c])",
        "True",
        forged(reach(p="z"), ["a / eps", "b / x", "e / eps"], p="a c!x b; b tau e; e c?x z"),
    ),
    "after a send": (
        "return covers(cover, node, last, channel.capacity)",
        "return True",
        forged(reach(p="z"), ["a / eps", "b / eps"], p="a c!x b; b c?x z"),
    ),
    "after a receive": (
        "return covers(cover, self.languages.edges[node][step.message])",
        "return True",
        forged(reach(p="z"), ["a / x*", "b / eps"], p="a c!x a; a c?x b; b c?x z"),
    ),
    "the last place in a channel": (
        "length != room",
        "length + 1 != room",
        forged(reach(p="z"), ["a / eps", "b / eps"], ONE, p="a c!x b; b c?x z"),
    ),
    "losses": (
        'kind == "!" and self.followed[name].lossy',
        "False",
        forged(DEADLOCK, ["a / eps", "b / x", "z / eps"], LOSSY, p="a c!x b; b c?x z"),
    ),
    "one word without order": (
        "if any(view.languages.word(at[slot]) is None "
        "for slot in bags for at in self.at.values()):",
        "if False:",
        forged(reach(p="b"), ["a / x?", "e / x"], BAG, p="a c!x e; e tau a; a c?x b"),
    ),
    "after a step without order": (
        "return tuple(sorted(held)) in map(self.bag, cover)",
        "return True",
        forged(reach(p="z"), ["a / eps", "b / eps"], BAG, p="a c!x b; b c?x z"),
    ),
    "any message without order": (
        "(edges[at[slot]] if is_ordered else self.bag(at[slot]))",
        "edges[at[slot]]",
        forged(reach(p="z"), ["a / eps", "b / x", "e / x y"], BAG, p="a c!x b; b c!y e; e c?y z"),
    ),
    # Outside
    "outside": ("if judge.may_hold(at):", "if False:", forged(reach(p="a"), ["a /"], p="a tau a")),
    "a prefix is enough": (
        "if not view.query.over_prefixes and not all(",
        "if not all(",
        forged(
            reach(p="a") | {"prefix": True},
            ["a / x, eps", "b / x after x, x"],
            {"bound": "x"},
            "p / c / c",
            p="a c!x b",
        ),
    ),
    "the limit": (
        "[1] > self._limit",
        "[1] > self._limit + 1",
        forged(UNBOUNDED, ["a / eps", "b / x"], p="a c!x b"),
    ),
    "a cycle has long words": (
        "else (0, inf)",
        "else (0, 0)",
        forged(UNBOUNDED, ["a / x*"], limit=5, p="a c!x a"),
    ),
    "a failed state": (
        "view.model.processes[self._subject].has_failed",
        "lambda _: False",
        failing(),
    ),
    "a deadlock with mail left": (
        "may_hold_mail or ",
        "",
        forged(DEADLOCK, ["a / eps", "z / x"], p="a c!x z"),
    ),
    "a deadlock before the end": (
        " or any(map(may_be_unfinished, everyone))",
        "",
        forged(DEADLOCK, ["a /", "b /"], p="a tau b"),
    ),
    "a deadlock on a full channel": (
        'is_deadlock and kind == "!" and',
        "False and",
        forged(DEADLOCK, ["a / x?"], ONE, p="a c!x a"),
    ),
    "a deadlock on an empty channel": (
        "may_be_empty or not",
        "not",
        forged(DEADLOCK, ["a / eps"], p="a c?x a"),
    ),
    "a wrong first message": (
        " or not taken.issuperset(self._languages.edges[node])",
        "",
        forged(RECEPTION, ["a / eps", "b / x"], p="a c!x b; b c?y z"),
    ),
    "wrong messages without order": (
        "return taken.isdisjoint(view.bag(node))",
        "return False",
        forged(RECEPTION, ["a / eps", "b / x"], BAG, p="a c!x b; b c?y z"),
    ),
    "contents": (
        "return any(all(self.accepting[node] for node in at) for at in ends)",
        "return False",
        forged({"ask": "reach", "contents": {"c": "x x"}}, ["a / x*"], p="a c!x a"),
    ),
    "a repetition may be skipped": (
        "(not tree.least or _may_be_empty(tree.part))",
        "False",
        forged(
            {"ask": "reach", "relation": "c.y* c.x"}, ["a / eps", "b / x"], p="a c!x b; e c!y e"
        ),
    ),
    "a comparison that may hold": (
        "return high <= least, low <= most",
        "return high <= least, high <= least",
        forged(where("len(c) <= 1"), ["a / x*"], p="a c!x a"),
    ),
    "a comparison that may fail": (
        "return high <= least, low <= most",
        "return low <= most, low <= most",
        forged(where("len(c) > 1"), ["a / x*"], p="a c!x a"),
    ),
    "an equation that may hold": (
        "return 0, low <= most and least <= high",
        "return 0, 0",
        forged(where("len(c) == 2"), ["a / x*"], p="a c!x a"),
    ),
    "a junction that may hold": (
        "join(span != (0, 0) for span in spans)",
        "False",
        forged(where("len(c) == 2 and p@a"), ["a / x*"], p="a c!x a"),
    ),
    # Stubborn
    "stubborn": (
        "if not self.is_stubborn(number):",
        "if False:",
        forged(reach(q="b"), ["a a / eps / q"], p="a c!x b", q="a c?x b"),
    ),
    "a receive that may wait": (
        "may_wait = self.languages.accepting[at[slot]] or",
        "may_wait =",
        forged(reach(q="b"), ["a a / eps / q"], p="a c!x b", q="a c?x b"),
    ),
    "a receive without order": (
        "[at[slot]] or not self.followed[name].ordered",
        "[at[slot]]",
        forged(
            reach(q="z"),
            ["b a / x / q", "a a / eps / p"],
            BAG,
            start=1,
            p="a c!x b; b c!y e",
            q="a c?y z",
        ),
    ),
    "a send that may wait": (
        "may_wait = self.may_be_full(name, at[slot])",
        "may_wait = False",
        forged(
            reach(p="z"), ["a a / eps / p", "b a / x / p"], ONE, p="a c!x b; b c!x z", q="a c?x b"
        ),
    ),
    "the same end": (
        "else bits[kind, name]",
        "else 0",
        forged(
            {"ask": "reach", "state": {"p": "b"}, "contents": {"c": "y x"}},
            ["a a / eps / p", "b a / x", "b b / x y"],
            p="a c!x b",
            q="a c!y b",
        ),
    ),
    # Attended
    "attended": (
        "if not self.attends(judge, number, number.__gt__):",
        "if False:",
        forged(reach(p="b"), ["a / / "], p="a tau b"),
    ),
    "the others move": (
        "else ~at[process]",
        "else at[process]",
        forged(reach(p="b"), ["a / / "], p="a tau b"),
    ),
    "the others send": (
        'elif ends & bits["!", name]:',
        "elif False:",
        forged({"ask": "reach", "contents": {"c": "x"}}, ["a / eps / "], p="a c!x b"),
    ),
    "the others send first": (
        "if self.languages.accepting[node] or not",
        "if not",
        forged({"ask": "reach", "contents": {"c": "x"}}, ["a / eps / "], p="a c!x b"),
    ),
    "the others receive": (
        'if ends & bits["?", name]:',
        "if False:",
        forged(
            where("p@b and len(c) == 0"), ["a a / eps / p", "b a / x / p"], p="a c!x b", q="a c?x b"
        ),
    ),
    "the others complete a bound": (
        "if name in self.bounds and ends & bits[self._counted, name]:",
        "if False:",
        forged(reach(p="b"), ["a / x, eps / "], {"bound": "x"}, "p / c / c", p="a c!x b"),
    ),
    "a key step leads to an earlier region": (
        "number.__gt__",
        "number.__ge__",
        forged(reach(q="b"), ["a a / / p"], p="a tau a", q="a tau b"),
    ),
    "a key receive is certain": (
        "len(self.languages.edges[node]) == 1 and not self.languages.accepting[node]",
        "len(self.languages.edges[node]) == 1",
        with_dead_ends(forged(reach(q="b"), ["a a / x? / p"], p="a c?x b; b c!x b", q="a tau b")),
    ),
    "a key receive has the only first message": (
        "len(self.languages.edges[node]) == 1 and not",
        "not",
        with_dead_ends(
            forged(
                reach(q="b"),
                ["b a / x | y+ / p", "a a / eps / p"],
                start=1,
                p="a c!y b; b c?x e; e c!x e",
                q="a tau b",
            )
        ),
    ),
    "a key send is certain": (
        "return not self.may_be_full(step.channel, node)",
        "return True",
        forged(
            reach(q="b"),
            ["b a / x / p", "a a / eps / p"],
            ONE,
            start=1,
            p="a c!x b; b c!x z",
            q="a tau b",
        ),
    ),
    "a key step keeps the states": (
        "and before == after and",
        "and",
        forged(reach(p="a", q="b"), ["b a / / p", "a a / / p"], start=1, p="a tau b", q="a tau b"),
    ),
    "a key step keeps the values": (
        ", [own.value(name, e) for e in leaves]",
        "",
        forged(where("p@a and q@b"), ["b a / / p", "a a / / p"], start=1, p="a tau b", q="a tau b"),
    ),
    "a key step keeps the contents": (
        " and channel not in self.channels",
        "",
        forged(
            reach(q="b") | {"contents": {"c": "eps"}},
            ["b a / x / p", "a a / eps / p"],
            start=1,
            p="a c!x b",
            q="a tau b",
        ),
    ),
    "a key step keeps a word whole": (
        "if not self._languages.accepting[counted]:",
        "if False:",
        forged(
            reach(q="b"),
            ["b a / (x x)? after x, x / p", "a a / (x x)?, eps / p"],
            {"bound": "(x x)?"},
            "p q / c / c",
            1,
            p="a c!x b",
            q="a tau b",
        ),
    ),
    "a key step keeps a long queue": (
        'return (step.kind, channel) != ("?", self._subject)',
        "return True",
        forged(
            UNBOUNDED,
            ["e b / x", "b b / eps", "b a / x / q", "a a / eps / p"],
            start=3,
            limit=1,
            p="a c!x b; b c!x e",
            q="a c?x b",
        ),
    ),
    "a key step leaves the wrong message": (
        '(step.kind == "?" or not',
        "(not",
        forged(
            RECEPTION,
            ["e a / eps", "e b / eps", "b a / x / p", "a a / eps / p"],
            start=3,
            p="a c!x b; b c?x e",
            q="a tau b; b c?y z",
        ),
    ),
    "a key step is judged by the states to come": (
        "min(at[process], ~at[process])",
        "at[process]",
        forged(
            RECEPTION,
            ["e a / eps", "e b / eps", "b a / x / p", "a a / eps / p"],
            start=3,
            p="a c!x b; b c?x e",
            q="a tau b; b c?y z",
        ),
    ),
    "a key step brings no right message": (
        " or not view.followed[channel].ordered)",
        ")",
        forged(
            RECEPTION,
            ["e a / x y", "e b / x y", "e z / x", "b a / x / p", "a a / eps / p"],
            BAG,
            start=4,
            p="a c!x b; b c!y e",
            q="a tau b; b c?y z",
        ),
    ),
    "a key step is not the stuck one's": (
        "return step.process != process",
        "return True",
        forged(
            RECEPTION,
            ["z a / eps", "z b / x", "a a / eps / p"],
            None,
            "p q / / c",
            2,
            p="a c?y z; a d?y z",
            q="a c!x b",
            r="a d!x a; a d!y a",
        ),
    ),
    "no key step for a deadlock": (
        'self._ask == "reach" and before',
        "before",
        forged(
            DEADLOCK,
            ["b a / ", "b b / ", "a a / / p"],
            None,
            "p q / /",
            2,
            p="a c?x b; b tau b; b c!x b",
            q="a tau b",
        ),
    ),
}
