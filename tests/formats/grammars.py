"""What McScM and KMC accept, from their grammars. Nothing here comes from our readers."""

import re

SCM_KEYWORDS = (
    "scm|nb_channels|lossy|parameters|int|real|automaton|initial|state|to|when|with|in|threshold|"
    "bad_states|true|false|and|or|not|cast|sqrt|uncontrollable"
)


def uncommented(text, line_comment):
    kept, depth = [], 0
    while text:
        if text.startswith("/*") or (depth and text.startswith("*/")):
            depth += 1 if text[0] == "/" else -1
            text = " " + text[2:]
        elif not depth and text.startswith(line_comment):
            text = text.partition("\n")[2]
        else:
            kept += [] if depth else [text[0]]
            text = text[1:]
    assert not depth
    return "".join(kept)


def check_kmc(text):
    name = r"(?!graph\b)[A-Za-z0-9]+"
    step = rf"{name}\s+(\d+)\s*[!?]\s*{name}\s+{name}\s+"
    machine = rf"\s*\.outputs\s+\.state graph\s+(?:{step})+\.marking\s+{name}\s+\.end\s*"
    code = uncommented(text, "--")
    assert re.fullmatch(f"(?:{machine})+", code)
    machines = code.split(".outputs")[1:]
    for position, body in enumerate(machines):
        assert set(map(int, re.findall(step, body))) <= set(range(len(machines))) - {position}


def check_scm(text):
    """McScM ignores guards and crashes without a channel, so neither `false` nor 0 passes."""
    code = " ".join(re.findall(r"\w+|\^[*+]|\S", uncommented(text, "//"), re.ASCII)) + " "
    name = rf"(?!(?:{SCM_KEYWORDS}) )[A-Za-z][A-Za-z0-9_]* "
    step = rf"to \d+ : when true (?:, \d+ [!?] {name})?; "
    automaton = rf"automaton {name}: initial : \d+ (?:state \d+ : (?:{step})*)+"
    system, _, bad = code.partition(" bad_states : ")
    head = rf"scm {name}: nb_channels = ([1-9]\d*) ; (?:lossy : \d+ (?:, \d+ )*)?parameters : "
    match = re.fullmatch(rf"{head}(?:real {name}; )*(?:{automaton})+ ?", system + " ")
    assert match
    declared = re.findall(r" real (\w+)", system)
    for channel, message in re.findall(r"(\d+) [!?] (\w+)", system):
        assert int(channel) < int(match[1])
        assert message in declared
    bad = re.sub(rf"\( (?:automaton {name}: (?:in \d+ : true )+)+", "[ ", bad)
    bad = "".join("@" if word in (*declared, "_", "#") else word for word in bad.split())
    while (shorter := re.sub(r"@\^[*+]|@[.|]@|\(@\)", "@", bad)) != bad:
        bad = shorter
    assert re.fullmatch(r"(?:\[(?:with@)?\))*", bad)
