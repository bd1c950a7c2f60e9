"""How the commands of a script may be written."""

import re
from functools import lru_cache

_NET = "( n.et)?"
_PRINTED = (
    "cma.trix|def.ined(?! )|dot|low.er-words|upp.er-words|na.me|net|random-(lower|upper|words|pairs)"
    "|sig.ma|siz.e|stack-siz.e|pairs|words|shortest-string(-size)?"
)

COMMANDS = {
    "define": r"de.fine(?=[ \t]+\S)",
    "regex": r"(re.ad )?re.gex(?!\s+(att|lexc|text|spaced-text|prol.og|cmatrix|re.gex)\s)",
    "source": "sou.rce",
    "lexc": "(re.ad )?lexc",
    "text": "(re.ad )?text",
    "spaced-text": "(re.ad )?spaced-text",
    "att": "re.ad att|ratt",
    "set": "set",
    "push": "pu.sh( def.ined)?",
    "pop": "po.p( st.ack)?",
    "clear": "clear( st.ack)?",
    "turn": "tu.rn( st.ack)?",
    "rotate": "rot.ate( st.ack)?",
    "undefine": "und.efine",
    "eliminate flags": "eliminate flags",
    "eliminate flag": "eliminate flag",
    "substitute defined": "sub.stitute def.ined",
    "substitute symbol": "sub.stitute sym.bol",
    "compose": f"compo.se{_NET}",
    "concatenate": f"conc.atenate{_NET}",
    "crossproduct": f"cross.product{_NET}",
    "ignore": f"igno.re{_NET}",
    "intersect": f"intersect{_NET}",
    "invert": f"inv.ert{_NET}",
    "minus": f"minus{_NET}",
    "negate": f"neg.ate{_NET}",
    "reverse": f"rev.erse{_NET}",
    "shuffle": f"shu.ffle{_NET}",
    "union": f"uni.on{_NET}",
    "upper-side": f"upper-side{_NET}",
    "lower-side": f"lower-side{_NET}",
    "one-plus": f"on.e-plus{_NET}",
    "zero-plus": f"ze.ro-plus{_NET}",
    "optimise": f"(compl.ete|det.erminize|min.imize|pru.ne|cleanup|epsilon-remove){_NET}"
    f"|so.rt( in.put| out.put)?{_NET}|comp.act sig.ma|twosided flag-diacritics|tfd",
    "quit": "quit|exit|bye|stop|au revoir|hyvästi",
    "system": "sy.stem",
    "load defined": "load def.ined|loadd",
    "load": "load( st.ack)?",
    "save defined": "save def.ined|saved",
    "save": "save( st.ack)?|ss",
    "uncovered": "(re.ad )?(prol.og|cmatrix)(?= <?\\s*[^\\s>])|rpl|(label|sigma) n.et"
    "|clos.e|letter machine|ambiguous|extract|examb|exunamb|fac.torize|seq.uentialize"
    "|sub.stitute label|compile-replace|list|unlist|alias",
    "print": f"(pr.int )?({_PRINTED})|pr.int|echo|(apply )?(up|down|med)"
    "|wr.ite|wpl|watt|prolog|att|view|show|help|apr.opos|test|export|assert-stack|pss|psz|equ|tunam|tfu"
    "|tid|tnn|tnu|tlu|tuu|tseq|inspect",
}
"""A word may be cut short after its full stop. `print` stands for all that leave the network alone."""


@lru_cache
def _patterns(first_letters: str) -> list[tuple[str, re.Pattern[str]]]:
    """The commands that may begin with these two letters. Compiling them all would delay the first answer."""
    possible = (name for name, written in COMMANDS.items() if first_letters in written.replace(".", ""))
    return [(name, _compiled(COMMANDS[name])) for name in possible]


def _compiled(written: str) -> re.Pattern[str]:
    def shortened(word: re.Match[str]) -> str:
        return "(?:" + "|".join(word[1][:end] for end in range(len(word[1]), -1, -1)) + ")"

    choices = re.sub(r"\.([a-z-]+)", shortened, written).replace("[ \\t]", "\\t").replace(" ", "\\t+")
    return re.compile(f"(?:{choices})(?![\\w-])\\t*".replace("\\t", "[ \\t]"))


def file_in(rest: str) -> str:
    """The file that a command names, given the rest of its line."""
    return re.sub(r"(^|\s+)[!#].*", "", rest).lstrip("<> \t").strip(' \t;"')


def command_at(text: str, start: int) -> tuple[str, int] | None:
    """The command that is written here, and where what follows it begins."""
    for name, pattern in _patterns(text[start : start + 2]):
        if match := pattern.match(text, start):
            return name, match.end()
    return None
