"""Symbols on which the lexicon and the rules disagree, and tags that look mistyped. Each loses words."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from os.path import basename

from morphbear.errors import Diagnostic, Origin, suggestion
from morphbear.grammar import Grammar
from morphbear.lexicon.entries import Section
from morphbear.support.letters import INVISIBLE, named

_LONG = "\n"
"""Stands on both sides of a symbol of several characters, in the text of a form or gloss."""
_ABSTRACT = r"\{[^{}\s]{1,20}\}|\^[A-Z][A-Za-z0-9]{1,20}"
"""How archiphonemes and triggers are written by custom."""
_OFTEN = 3

_Texts = dict[str, list[tuple[Section, int]]]
"""Each form or gloss, with the entries that have it."""


class _Uses:
    """What a pattern finds in some side of the entries, how often, and in which entry first."""

    def __init__(self, texts: _Texts, find: Callable[[str], Iterable[str]]):
        self.counts: Counter[str] = Counter()
        self._first: dict[str, tuple[Section, int]] = {}
        for text, places in texts.items():
            for found in find(text):
                self.counts[found] += len(places)
                self._first.setdefault(found, places[0])

    def origin(self, found: str) -> Origin:
        section, row = self._first[found]
        line = section.listing[row].origin
        at = re.search(_written(found), line.text)
        return Origin(line.file, line.line, at.start() + 1, line.text, len(at[0])) if at else line

    def entries(self, found: str) -> str:
        count = self.counts[found]
        return "this entry" if count == 1 else f"{count:,} entries"


def symbol_findings(grammar: Grammar) -> Iterator[Diagnostic]:
    lexicon = grammar.words
    forms = _texts(grammar, lambda section, row: section.listing.forms[row])
    yield from _invisible(grammar, forms)
    if lexicon.long_symbols is not None:
        yield from _undeclared(grammar, forms)
        yield from _unspelt(grammar, forms)
        yield from _mistyped_tags(grammar, _texts(grammar, lexicon.glossing.symbols))


def _texts(grammar: Grammar, side: Callable[[Section, int], Sequence[str]]) -> _Texts:
    """Those of plain letters are left out, unless the rules make a symbol of some such letters."""
    has_digraphs = any(symbol.isalnum() for symbol in _ruled(grammar))
    texts: _Texts = {}
    for section in grammar.words.sections:
        for row in section.rows if section.pattern is None else ():
            text = side(section, row)
            if not isinstance(text, str):
                shown = (s for s in text if s not in grammar.words.flags and _LONG not in s)
                text = "".join([f"{_LONG}{s}{_LONG}" if len(s) > 1 else s for s in shown])
            if has_digraphs or not text.isalpha():
                texts.setdefault(text, []).append((section, row))
    return texts


def _long_symbols(text: str) -> list[str]:
    return text.split(_LONG)[1::2]


def _letters(text: str) -> list[str]:
    return text.split(_LONG)[::2]


def _written(symbol: str) -> str:
    """A pattern for a symbol as a file may have it."""
    return "".join(f"%?{re.escape(character)}" for character in symbol)


def _escaped(symbol: str) -> str:
    return re.sub(r"[\W_0]", r"%\g<0>", symbol)


def _rule_names(grammar: Grammar) -> list[str]:
    rules = grammar.rules
    return [
        *(label.origin.file for label in rules.labels()),
        *(script.source.name for script in rules.scripts),
    ]


def _ruled(grammar: Grammar) -> set[str]:
    """The symbols of several characters that the first level of rules reads."""
    first = (grammar.rules.levels or [grammar.rules])[0]
    named = {pair.lexical for pair in first.pairs}.union(*(script.regex.symbols for script in first.scripts))
    return {symbol for symbol in named if len(symbol) > 1 and _LONG not in symbol}


def rewritten_symbols(grammar: Grammar) -> set[str]:
    """The symbols that some level may turn into others."""
    rules = grammar.rules
    pairs = (pair for level in rules.levels or [rules] for pair in level.pairs)
    return {pair.lexical for pair in pairs if pair.lexical != pair.surface}.union(
        *(script.regex.symbols for script in rules.scripts)
    )


def _rule_files(grammar: Grammar, symbol: str = "") -> str:
    """Those that name a symbol, or else the first."""
    names = _rule_names(grammar)
    sources = [source for source in grammar.files if source.name in names]
    naming = [source for source in sources if symbol and symbol in source.text.replace("%", "")]
    return " and ".join(basename(source.name) for source in naming or sources[:1]) or "the rule file"


def _invisible(grammar: Grammar, forms: _Texts) -> Iterator[Diagnostic]:
    """Some readers have told of theirs already."""
    told = {warning.origin.file for warning in grammar.warnings if "U+" in warning.cause}
    uses = _Uses(forms, lambda text: re.findall(INVISIBLE, text) if len(text) > 1 else ())
    for character in uses.counts:
        origin = uses.origin(character)
        if origin.file not in told and origin.text[origin.column - 1 : origin.column] not in "%\\":
            cause = f"the invisible {named(character)} is read as a letter in {uses.entries(character)}"
            yield Diagnostic(origin, cause)


def _undeclared(grammar: Grammar, forms: _Texts) -> Iterator[Diagnostic]:
    """A symbol that the lexicon cuts into its characters."""
    declared = grammar.words.long_symbols or frozenset()
    ruled = _ruled(grammar) - declared
    wanted = re.compile("|".join([*map(re.escape, sorted(ruled, key=len, reverse=True)), _ABSTRACT]))
    uses = _Uses(forms, lambda text: [found for run in _letters(text) for found in wanted.findall(run)])
    for symbol in uses.counts:
        origin = uses.origin(symbol)
        cause = f'{basename(origin.file)} reads "{symbol}" as separate characters in {uses.entries(symbol)}'
        cure = f"add {_escaped(symbol)} to Multichar_Symbols"
        if origin.file.endswith(".lexd"):
            cure = f"write {{{symbol}}} in both"
        if symbol in ruled:
            cause += f", but {_rule_files(grammar, symbol)} has it as one"
            yield Diagnostic(origin, f"{cause}; if it is meant as one here too, {cure}")
        elif symbol[0] not in rewritten_symbols(grammar) and _rule_names(grammar):
            cure = f"if it is meant as one symbol, {cure} and to {_rule_files(grammar)}"
            yield Diagnostic(origin, f"{cause}, which no rule spells; {cure}{_nearest(symbol, declared)}")


def _unspelt(grammar: Grammar, forms: _Texts) -> Iterator[Diagnostic]:
    """A symbol that cannot be typed, and that the rules can only leave in the word."""
    if not _rule_names(grammar):
        return
    uses = _Uses(forms, lambda text: [*_long_symbols(text), *re.findall(r"(?<![^\w\n])>(?=[\w\n])", text)])
    ruled, spelt = _ruled(grammar), rewritten_symbols(grammar)
    for symbol in uses.counts:
        is_abstract = symbol == ">" or re.fullmatch(r"\{.+\}|<.+>|\[.+\]|[\^+]\w.*", symbol)
        if is_abstract and symbol not in spelt:
            origin = uses.origin(symbol)
            yield Diagnostic(
                origin,
                f'{basename(origin.file)} has "{symbol}" in {uses.entries(symbol)}, but '
                f"{_rule_files(grammar)} gives it no spelling, so it stays in their words; "
                f"if it should not, give it one there, such as {_escaped(symbol)}:0"
                f"{_nearest(symbol, ruled - uses.counts.keys())}",
            )


def _nearest(symbol: str, known: Iterable[str]) -> str:
    return suggestion(symbol, (other for other in known if other != symbol))


def _mistyped_tags(grammar: Grammar, glosses: _Texts) -> Iterator[Diagnostic]:
    """A tag that is not one symbol, as the others of its shape are, or one that stands just once."""
    tags = _Uses(glosses, _long_symbols)
    shapes = Counter(tag[0] for tag in tags.counts.elements())
    patterns = [r"<[^<>\s]+>"] * bool(shapes["<"])
    if shapes["+"] > shapes["<"]:
        # "+Pll" is cut as +Pl and l.
        patterns += [r"\+[A-Z1-9][\w/]*", rf"{_LONG}\+[\w/]+{_LONG}\w+(?=$|{_LONG}\+)"]
    wanted = re.compile("|".join([*patterns, f"{_LONG}[^{_LONG}]+{_LONG}()"]))
    cut = _Uses(
        glosses, lambda text: [m[0].replace(_LONG, "") for m in wanted.finditer(text) if m[1] is None]
    )
    for tag in cut.counts:
        origin = cut.origin(tag)
        cause = f'the tag "{tag}" in {cut.entries(tag)} is not in Multichar_Symbols'
        yield Diagnostic(
            origin, f"{cause}; if it is one tag, add {_escaped(tag)} there{_nearest(tag, tags.counts)}"
        )
    common = [tag for tag, count in tags.counts.items() if count >= _OFTEN]
    for tag in (tag for tag, count in tags.counts.items() if count == 1):
        for other in [other for other in common if _is_typo(tag, other)][:1]:
            if sum(len(re.findall(_written(tag), source.text)) for source in grammar.files) == 1:
                cause = f'the tag "{tag}" stands only here; did you mean "{other}"?'
                yield Diagnostic(tags.origin(tag), cause)


def _is_typo(tag: str, other: str) -> bool:
    """Short tags are all alike, so only another case, a doubled letter or a swap of two letters counts."""
    swaps = (other[:at] + other[at + 1] + other[at] + other[at + 2 :] for at in range(len(other) - 1))
    doubled = (other[: at + 1] + other[at:] for at in range(len(other)))
    return tag.lower() == other.lower() or (tag in (*swaps, *doubled) and not re.search(r"\d", tag))
