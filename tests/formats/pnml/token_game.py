"""Random nets in PIPE's dialect, and PIPE's firing rule. Shares no code with the reader."""

from collections import Counter


class TokenGame:
    def __init__(self, rng):
        self.places = [f"p{index}" for index in range(rng.randint(1, 4))]
        self.transitions = [f"t{index}" for index in range(rng.randint(1, 4))]
        classes = ["Default", "Red"][: rng.randint(1, 2)]

        def amounts(*choices):
            return {kind: rng.choice(choices) for kind in classes}

        def arcs():
            chosen = (rng.choices(self.places, k=rng.randint(0, 2)) for _ in self.transitions)
            return {
                name: {place: amounts(0, 1, 1, 2) for place in places}
                for name, places in zip(self.transitions, chosen, strict=True)
            }

        self.tokens = {place: amounts(0, 1, 2, 3) for place in self.places}
        self.capacity = {
            place: sum(held.values()) + rng.randint(0, 3) if rng.random() < 0.7 else 0
            for place, held in self.tokens.items()
        }
        self.take, self.give = arcs(), arcs()
        limited = [place for place in self.places if self.capacity[place]]
        self.inhibitors = [(p, t) for p in limited for t in self.transitions if rng.random() < 0.15]

    def pnml(self):
        def label(tag, amounts):
            value = ",".join(f"{kind},{amount}" for kind, amount in amounts.items())
            return f"<{tag}><value>{value}</value></{tag}>"

        def arc(source, target, inside):
            return f'<arc source="{source}" target="{target}">{inside}</arc>'

        parts = [
            f'<place id="{place}">{label("initialMarking", held)}'
            f"<capacity><value>{self.capacity[place]}</value></capacity></place>"
            for place, held in self.tokens.items()
        ]
        for name in self.transitions:
            parts.append(f'<transition id="{name}"/>')
            parts += [arc(p, name, label("inscription", n)) for p, n in self.take[name].items()]
            parts += [arc(name, p, label("inscription", n)) for p, n in self.give[name].items()]
        parts += [arc(*ends, '<type value="inhibitor"/>') for ends in self.inhibitors]
        return f"<pnml><net>{''.join(parts)}</net></pnml>"

    def held(self, marking, place):
        return sum(amount for (where, _), amount in marking if where == place)

    def after(self, marking, name):
        """A list of the next marking, or an empty one."""
        if any(self.held(marking, place) for place, other in self.inhibitors if other == name):
            return []
        tokens, taken = Counter(dict(marking)), flat(self.take[name])
        result = frozenset((tokens - taken + flat(self.give[name])).items())
        fits = all(self.held(result, p) <= most for p, most in self.capacity.items() if most)
        return [result] if taken <= tokens and fits else []

    def reachable(self, limit=300):
        found = [frozenset(flat(self.tokens).items())]
        for marking in found:
            for name in self.transitions:
                found += [new for new in self.after(marking, name) if new not in found]
            if len(found) > limit:
                return None
        return found


def flat(amounts):
    return +Counter({(p, kind): n for p, held in amounts.items() for kind, n in held.items()})
