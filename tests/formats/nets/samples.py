from logicfifo.vass.system import Configuration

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

AT_LEAST_ONE_B = """<integer-le><integer-constant>1</integer-constant>
<tokens-count><place>b</place></tokens-count></integer-le>"""


def property_of(body, path="exists-path", moment="finally"):
    formula = f"<formula><{path}><{moment}>{body}</{moment}></{path}></formula>"
    return f"<property-set>\n<property><id>p</id>\n{formula}</property></property-set>"


def at(*counters):
    return Configuration((), counters)
