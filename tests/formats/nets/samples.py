from logicfifo.formats.nets.plain import PlainNet
from logicfifo.vass import formulas as f
from logicfifo.vass.system import Configuration
from tests.vass import brute

SPEC = """# a lock
vars idle busy lock
rules
  idle >= 1, lock >= 1 -> idle' = idle - 1, lock' = lock - 1, busy' = busy + 1;
  busy >= 1 -> busy' = busy-1, idle' = idle+1, lock' = lock+1;
init idle >= 1, busy = 0, lock in [1, 2]
target
  busy >= 2
  busy = 1, idle in [5, 6]
invariants busy = 1, lock = 1
"""

PNML = """<?xml version="1.0" encoding="utf-8"?>
<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">
<net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="top">
<place id="a"><initialMarking><text> 3 </text></initialMarking></place>
<page id="inner"><place id="b"/><referencePlace id="also-a" ref="a"/></page>
<transition id="t"/>
<arc id="1" source="also-a" target="t"><inscription><text>2</text></inscription></arc>
<arc id="2" source="t" target="b"/>
</page></net></pnml>
"""

PIPE = """<pnml><net id="n" type="P/T net">
<token id="Default" enabled="true"/><token id="Red" enabled="true"/>
<place id="a"><initialMarking><value>Default,1,Red,2</value></initialMarking></place>
<place id="b"><initialMarking><value/></initialMarking><capacity><value>2</value></capacity></place>
<transition id="t"><timed><value>false</value></timed><priority><value>1</value></priority>
</transition><transition id="u"/>
<arc id="1" source="a" target="t"><inscription><value>Red,1</value></inscription></arc>
<arc id="2" source="t" target="b"><inscription><value>Default,2</value></inscription></arc>
<arc id="3" source="b" target="u"><type value="inhibitor"/></arc>
</net></pnml>
"""

WOPED = """<pnml><net id="n" type="http://www.informatik.hu-berlin.de/top/pntd/ptNetb">
<place id="a"><initialMarking><text>1</text></initialMarking></place><place id="b"/>
<transition id="sub"/><arc source="a" target="sub"/><arc source="sub" target="b"/>
<page id="sub"><net>
<place id="a"/><place id="mid"/><place id="b"/><transition id="go"/><transition id="inner"/>
<arc source="a" target="go"/><arc source="go" target="mid"/>
<arc source="mid" target="inner"/><arc source="inner" target="b"/>
<page id="inner"><net><place id="b"/><place id="mid"/><transition id="end"/>
<arc source="mid" target="end"/><arc source="end" target="b"/></net></page>
</net></page></net></pnml>
"""

AT_LEAST_ONE_B = """<integer-le><integer-constant>1</integer-constant>
<tokens-count><place>b</place></tokens-count></integer-le>"""


def property_of(body, path="exists-path", moment="finally"):
    formula = f"<formula><{path}><{moment}>{body}</{moment}></{path}></formula>"
    return f"<property-set>\n<property><id>p</id>\n{formula}</property></property-set>"


def at(*counters):
    return Configuration((), counters)


def awkward_net(rng):
    """A small question, as a net whose counters have names that other tools cannot take."""
    question = brute.random_reach(rng, dimension=rng.randint(1, 3))
    if len(f.nodes(question.target)) > 8 or not brute.explore(question.vass, 20)[1]:
        return None
    odd = ["c.a", "c_a", "in", "true", "invariants", "0", "é<", "rule-0", "the-net", ""]
    return PlainNet(question, rng.choices(odd, k=question.vass.dimension)), brute.oracle(question)


def reaches(start, rules, inside, limit=3000):
    """Brute force on markings by name. None if there are too many."""
    found, seen = [start], {frozenset(start.items())}
    for marking in found:
        if inside(marking):
            return True
        for guard, change in rules:
            after = {name: value + change.get(name, 0) for name, value in marking.items()}
            enabled = all(marking[name] >= least for name, least in guard.items())
            if enabled and frozenset(after.items()) not in seen:
                seen.add(frozenset(after.items()))
                found.append(after)
        if len(found) > limit:
            return None
    return False
