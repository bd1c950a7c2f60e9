"""Small random grammars over three letters, each as the texts of its files."""

from itertools import product

LETTERS = "abi"
WORDS = ["".join(letters) for length in range(1, 6) for letters in product(LETTERS, repeat=length)]

SPELLING = [
    "+ -> i / b _ b",
    "a -> 0 / _ + {a | i}",
    "i -> a / _ +/= b",
    "b/0 allowed in context + _ #",
    "E -> i / _ = * + a\ndefault E/a",
]
RULES = [
    "Rule {prefix} Stem -> Prefix Root: <Stem class> = <Root class>.",
    "Rule {compound} Stem -> Root_1 Root_2: <Stem class> = <Root_2 class>.",
    "Rule {derivation} Stem -> Root Suffix: <Stem class> = <Suffix class>.",
    "Rule {circumfix} W -> (Prefix) Before Root Ending: <W form> = participle <Ending class> = <Root class>.",
    "Rule {inner} W -> Root_1 Ending Root_2: <W form> = <Ending form>.",
    "Rule {two endings} W -> Stem Ending_1 Ending_2: <W form> = <Ending_1 form>.",
    "Rule {bare} W -> Stem: <Stem class> = one <W class> = one.",
    "Rule {headed} Stem -> Root_1 Root_2: <Stem lemma> = <Root_1 lemma> <Stem class> = <Root_1 class>.",
    "Rule {particle} W -> Prefix Stem Ending: <W lemma> = <Stem lemma> <W form> = <Ending form>.",
    "Rule {suppletion} Stem -> Root Suffix: <Stem lemma> = bib <Stem class> = two.",
]
ALWAYS = """
Parameter: Start symbol is W.
Rule {inflection} W -> Stem Ending: <W form> = <Ending form> <Ending class> = <Stem class>.
Rule {root} Stem -> Root: <Stem class> = <Root class>.
"""


def native(chance):
    """Prefixes, circumfixes, compounds, bound stems, stated lemmas and empty morphemes."""

    def form(may_be_empty=True):
        letters = "".join(chance.choices(LETTERS, k=chance.randint(1, 2)))
        return "0" if may_be_empty and chance.random() < 0.25 else letters

    def kind():
        return chance.choice(["one", "two", "{one two}"])

    spelling = chance.sample(SPELLING, chance.randint(0, 2))
    inflection = " = 0" * (chance.random() < 0.75)
    lines = [f"{form()} [cat: Prefix]", f"{form()} [cat: Suffix, class: {kind()}]"]
    for _ in range(3):
        stem = "bE" if SPELLING[-1] in spelling and chance.random() < 0.5 else form(False)
        gloss = ", gloss: thing" * (chance.random() < 0.2)
        lemma = f" = {form(False)}b" * (chance.random() < 0.4)
        lines.append(
            f"{stem}{lemma} [cat: Root, class: {kind()}{', tag: IRR' * (chance.random() < 0.2)}{gloss}]"
        )
    for number in range(3):
        tag = f", tag: T{number}" * (chance.random() < 0.7)
        lines.append(
            f"{form()}{inflection} [cat: Ending, class: {kind()}, form: f{chance.randint(1, 2)}{tag}]"
        )
    lines.append(f"{form()}{inflection} [cat: Before]")
    rules = chance.sample(RULES, chance.randint(1, 4))
    fallback = f"Fallback {rules[0][5 : rules[0].index('}') + 1]}.\n" * (chance.random() < 0.3)
    return {
        "rules": "\n".join(spelling),
        "lexicon": "\n".join(lines),
        "patr": ALWAYS + fallback + "\n".join(rules),
    }


def lexc(chance):
    def form():
        return "".join(chance.choices(LETTERS, k=chance.randint(0, 2))) or "0"

    stems = "".join(f"{form()}b:{form()}a {chance.choice(['Number', 'Case'])} ;\n" for _ in range(4))
    return {
        "lexc": f"""Multichar_Symbols +N +Pl +Acc +Neg
        LEXICON Root\n+Neg:{form()} Stems ;\nStems ;
        LEXICON Stems\n{stems}
        LEXICON Number\n+N:{form()} Case ;\n+N+Pl:{form()} Case ;
        LEXICON Case\n+Acc:{form()} # ;\n# ;"""
    }


def kimmo(chance):
    def entries(sublexicon, alternation, glosses):
        forms = ("".join(chance.choices(LETTERS, k=chance.randint(1, 2))) for _ in glosses)
        return "".join(
            f"\\lf {f}\n\\lx {sublexicon}\n\\alt {alternation}\n\\gl {g}\n\n"
            for f, g in zip(forms, glosses, strict=True)
        )

    return {
        "lex": "ALTERNATION Stem ROOT\nALTERNATION After ENDING End\nALTERNATION Last End\n"
        "FIELDCODE lf U\nFIELDCODE lx L\nFIELDCODE alt A\nFIELDCODE gl G\nINCLUDE g.words\nEND",
        "words": "\\lf 0\n\\lx INITIAL\n\\alt Stem\n\n\\lf 0\n\\lx End\n\\alt #\n\n"
        + entries("ROOT", "After", ["dog", "cat", "run"])
        + entries("ENDING", "Last", ["+PL", "+GEN"]),
    }


def looping(chance):
    """Flags, empty entries, silent loops, deletions and insertions."""

    def entry():
        flag = chance.choice(["", "", "", "@P.F.x@", "@R.F.x@", "@D.F@", "@U.F.y@"])
        upper, lower = ("".join(chance.choices(LETTERS, k=chance.randint(0, 2))) or "0" for _ in "ul")
        return f"{flag}{upper}:{flag}{lower} {chance.choice(['Root', 'A', 'B', '#', '#'])} ;\n"

    blocks = "".join(f"LEXICON {name}\n{entry()}{entry()}{entry()}" for name in ("Root", "A", "B"))
    rules = chance.sample(
        ["0 -> i / b _ b", "a/0 allowed in context b _", "i -> b / _ a"], chance.randint(0, 2)
    )
    return {"lexc": f"Multichar_Symbols @P.F.x@ @R.F.x@ @D.F@ @U.F.y@\n{blocks}", "rules": "\n".join(rules)}


def cascade(chance):
    """The second level takes out some of what the first puts in."""
    return native(chance) | {
        "rules": "0 -> i / b _ '+'/'+' b\n" + chance.choice(["", "a -> i / _ b"]),
        "toml": 'files = ["g.lexicon", "g.patr"]\nlevels = ["g.rules", "g.2.rules"]',
        "2.rules": chance.choice(["i -> 0 / b _ +", "b -> a / i + _"]),
    }


def patterned(chance):
    """Patterns among the stems and endings, with deletions that may go round a loop in one."""
    texts = native(chance)
    for pattern in chance.sample(["[ab]+", "b[abi]*a", "(ab)+i?", "a*b", "i", "[ai]{2}"], 2):
        features = chance.choice(["cat: Root, class: one", "cat: Root", "cat: Ending, form: f1"])
        texts["lexicon"] += f"\n/{pattern}/ [{features}]{chance.choice(['', ' -drop'])}"
    drop = chance.choice(["a -> 0 / _ +", "a/0 allowed in context b _", "a/0 allowed in context _ {a/0 | +}"])
    insertion = "\n0/i allowed in context a _ b" * (chance.random() < 0.3)
    return texts | {"rules": f"drop: {drop}\n{chance.choice(SPELLING[:1] + SPELLING[2:])}{insertion}"}
