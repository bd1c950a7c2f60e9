"""A small sample for every reader, with a command that shows what was read."""

import shutil

from support import EXAMPLES, ROOT

FORMATS = ROOT / "tests" / "promises" / "formats"
BORROWED = {
    "g.twolc": "Alphabet a b c é s %+:0 a:é ;\nSets\nC = b c ;\nRules\n"
    '"accent" ! a note\na:é <=> C _ %+: ;\n',
    "g.lexc": "Multichar_Symbols +Pl @U.N.A@\nLEXICON Root\nba@U.N.A@ N ; ! a note\ncé N ;\n"
    'LEXICON N\n# ;\n+Pl:%+s # "weight: 1" ;\n<c+> # ;\n',
    "g.rul": 'ALPHABET a b c é s +\nNULL 0\nANY @\nBOUNDARY #\nSUBSET C b c\nRULE "defaults" 1 7\n'
    "a b c é s + @\na b c é s 0 @\n1: 1 1 1 1 1 1 1\nEND\n",
    "g.lex": "ALTERNATION Start N\nALTERNATION Next S End\nALTERNATION Last End\n"
    "FIELDCODE lf U\nFIELDCODE lx L\n"
    "FIELDCODE alt A\nFIELDCODE gl G\nINCLUDE entries.lex\nEND\n",
    "entries.lex": "\\lf 0\n\\lx INITIAL\n\\alt Start\n\n\\lf cé\n\\lx N\n\\alt Next\n\\gl key\n\n"
    "\\lf +s\n\\lx S\n\\alt Last\n\\gl +PL\n\n\\lf 0\n\\lx End\n\\alt #\n",
    "s.grm": "Let sg be <nbr> = sg\nRule {café} S -> N V\n  <N nbr> = <V nbr> ; agreement\n",
    "s.lex": "\\w café\n\\c N\n\\f sg\n\n\\w opens\n\\c V\n\\f sg\n",
}
BORROWED_USES = {
    "g.twolc g.lexc": ("analyze", "bés", "cés", "bas"),
    "g.rul g.lex": ("analyze", "cés", "cé", "s"),
    "s.grm s.lex": ("parse", "café opens"),
}


def lay_out(name, folder):
    """Put a grammar in `folder`, and give its files and the arguments of a command that uses them all."""
    if name in BORROWED_USES:
        names = [*name.split(), *(["entries.lex"] if "g.lex" in name.split() else [])]
        folder.mkdir()
        for own in names:
            (folder / own).write_text(BORROWED[own], "utf-8")
        command, *items = BORROWED_USES[name]
        grammar = [part for own in name.split() for part in ("-g", folder / own)]
        arguments = [command, *grammar, "--format", "json", *items]
    else:
        shutil.copytree(FORMATS / name if (FORMATS / name).is_dir() else EXAMPLES / name, folder)
        arguments = ["test", "-g", folder, *folder.glob("test_*.words")]
    return sorted(path for path in folder.iterdir() if path.is_file()), arguments


NATIVE = sorted(path.name for path in FORMATS.iterdir() if path.is_dir())
EVERY_READER = [*NATIVE, *BORROWED_USES]
