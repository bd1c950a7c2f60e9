"""Dividing a `.lexicon` file into entries.

It can run to megabytes, so this uses regular expressions, not lark.
"""

import re
from array import array
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import accumulate, chain, compress, count, filterfalse
from operator import itemgetter
from typing import NamedTuple

from morphbear.errors import GrammarError
from morphbear.lexicon.parts import BY_RULE
from morphbear.orthography.pairs import BOUNDARY
from morphbear.support.caching import WORTH_CACHING, digest, noted, remembered
from morphbear.support.source import Source
from morphbear.support.symbols import PLUS_SIGN, unescaped

_FORM = r'"(?:[^"\\\n]|\\.)+"|“[^”\s][^”\n]*”|[^\s%]\S*+'
_NONCONCATENATIVE = r"(?:copy|interlock)[^\S\n]+/\S*/(?>[^\S\n]+(?:of|with|as)[^\S\n]+[^\s%]+)*+"
_QUOTED = r'"[^"\n]*+"'
# In a description, "<" opens a path or starts "<=". Any other "<" comes before the entry's parts.
_LINE = re.compile(
    rf"""^[^\S\n]*+ (?P<form>guess[^\S\n]+/\S+/|{_NONCONCATENATIVE}|{_FORM})? [^\S\n]*+
    (?:=[^\S\n]++(?P<lemma>{_FORM}) [^\S\n]*+)?
    (?P<description>(?>[^\n@%"<]++|{_QUOTED}|<(?:=|(?=(?>[^\n%">]++|{_QUOTED})*+>)))*+)
    (?:@(?P<weight>-?\d{{1,30}}+(?:\.\d++)?)(?P<seldom>\?)?[^\S\n]*+)?
    (?:<[^\S\n]*+(?P<parts>[^\s%]++)[^\S\n]*+)? (?:%.*+)? (.*+)""",
    re.MULTILINE | re.VERBOSE,
)
_SPECIAL_FORM = re.compile(r'\n[^\S\n]*+(?:["“/0]|[^\s%+]*+\+|(?:guess|copy|interlock)\s+/)')
_AT_AN_EDGE = re.compile(r"^(?:\\?\+)+|(?:\\?\+)+$")
_PART = r"[^\[\]+ ]++"
_GROUP = rf"\[{_PART}(?>\+{_PART})*+\]"
_NOT_PLAIN = re.compile(rf"\n(?!{re.escape(BY_RULE)}|[^\[\]+\n]++(?>\+[^\[\]+\n]++)*+\n)(.+)")
_LONGEST_PARTS = 400
"""The longest text of an entry's parts, which keeps their nesting within Python's recursion limit."""
PATTERN = re.compile(r"(guess\s+)?/(.+)/")
NONCONCATENATIVE = re.compile(_NONCONCATENATIVE)


class Index(NamedTuple):
    """What must be known of a whole file before any word is looked up. A row is a line, counted from 0."""

    forms: str
    """That of each row, with a NUL between each two."""
    described: dict[str, Sequence[int]]
    """The rows that have each description."""
    patterns: list[int]
    """The rows that have no fixed form: regular expressions, reduplicants and templates."""
    with_lemma: Sequence[int]
    by_rule: list[int]
    """The rows whose parts are left for the word grammar to find."""
    has_inflections: bool
    with_plus: list[int]
    """The rows that have a plus sign or a boundary in their form or lemma."""
    starts: Sequence[int]
    """The characters before each row, newlines aside. Splitting the file would delay the first answer."""
    key: str = ""
    """Its key in the cache on disk, if it is kept there."""

    def fields(self, source: Source, row: int) -> re.Match[str]:
        match = _LINE.match(source.text[self.starts[row] + row : self.starts[row + 1] + row])
        assert match is not None
        return match


def is_quoted(form: str) -> bool:
    return len(form) > 2 and form[0] + form[-1] in ('""', "“”")


def unquoted(form: str) -> str:
    r"""The lexical form that a written form stands for. `+` is a boundary only inside an unquoted form.

    >>> print(*map(unquoted, ["C++", "+1", "un+do", r"R\+D", '"R+D"']))
    C\+\+ \+1 un+do R\+D R\+D
    """
    if is_quoted(form):
        return re.sub(r"\\(.)", r"\1", form[1:-1]).replace(BOUNDARY, PLUS_SIGN)
    if BOUNDARY in form:
        return _AT_AN_EDGE.sub(lambda signs: PLUS_SIGN * signs[0].count(BOUNDARY), form)
    return "" if form == "0" else form


def ambiguous_plus(form: str) -> str:
    """The warning for a lexical form that has a boundary inside it, or "" for any other form."""
    if BOUNDARY not in form.replace(PLUS_SIGN, ""):
        return ""
    escaped = unescaped(form).replace(BOUNDARY, PLUS_SIGN)
    return f'the "+" in {form} is read as a morpheme boundary; if it is a plus sign, write {escaped}'


def index(source: Source) -> Index:
    """Scan a file, or get the result from the cache on disk."""
    if len(source.text) < WORTH_CACHING:
        return Index(*noted(f"index {digest(source.text)}", lambda: tuple(_scan(source))))

    def packed() -> tuple[object, ...]:
        whole = _scan(source)
        described = {text: _packed(rows) for text, rows in whole.described.items()}
        return (
            whole.forms,
            described,
            whole.patterns,
            _packed(whole.with_lemma),
            *whole[4:7],
            _packed(whole.starts),
        )

    key = f"index {digest(source.text)}"
    forms, described, patterns, with_lemma, by_rule, has_inflections, with_plus, starts = remembered(
        key, packed
    )
    described = {text: array("i", rows) for text, rows in described.items()}
    with_lemma, starts = array("i", with_lemma), array("i", starts)
    return Index(forms, described, patterns, with_lemma, by_rule, has_inflections, with_plus, starts, key)


def merged_rows(index: Index, groups: list[list[str]]) -> list[Sequence[int]]:
    """For each group of descriptions, the rows of fixed form that have one of them, in order."""

    def packed() -> list[bytes]:
        is_formless = set(index.patterns).__contains__
        every = (sorted(chain.from_iterable(map(index.described.__getitem__, texts))) for texts in groups)
        return [_packed([*filterfalse(is_formless, rows)] if index.patterns else rows) for rows in every]

    return [
        array("i", rows) for rows in (remembered(f"{index.key} {groups}", packed) if index.key else packed())
    ]


def _packed(numbers: Sequence[int]) -> bytes:
    return array("i", numbers).tobytes()


def _are_parts(every: Collection[str]) -> bool:
    """Is each of some texts a well-formed statement of an entry's parts?"""
    if max(map(len, every), default=0) > _LONGEST_PARTS:
        return False
    bracketed = _NOT_PLAIN.findall("\n" + "\n".join(every) + "\n") if every else []
    # Replace the innermost groups by a newline, which no part can contain, until none is left.
    text, groups = "".join([f" [{text}]" for text in bracketed]), 1
    while groups:
        text, groups = re.subn(_GROUP, "\n", text)
        if re.search(r"\n(?:(?<![\[+ ]\n)|[^\]+ ])", text):
            return False
    return text == " \n" * len(bracketed)


def _fault(source: Source, row: int, parts: str, rest: str) -> GrammarError:
    line = source.lines[row]
    if parts or rest[0] == "<":
        start = line.rindex("<", 0, len(line) - len(rest) + 1 if rest else line.rindex(parts))
        cause = 'parts are written as in "< un+[lock+able]", and only a comment may follow them'
        return GrammarError(source.at(row + 1, start + 1, len(line) - start), cause)
    cause = "this quotation is not closed" if rest[0] == '"' else 'a weight such as "@2.5" ends the entry'
    return GrammarError(source.at(row + 1, len(line) - len(rest) + 1, len(rest)), cause)


def _scan(source: Source) -> Index:
    # This gives all the lines' groups in one list, which is quicker than a tuple for each line.
    # The index needs no weights, so their two groups are made non-capturing.
    without_weights = re.compile(re.sub("P<(weight|seldom)>", ":", _LINE.pattern), _LINE.flags)
    fields, step = without_weights.split(source.text), without_weights.groups + 1
    written, lemmas, descriptions, parts, rests = (fields[group::step] for group in range(1, step))
    forms = [form or "" for form in written]
    patterns, with_boundary = [], set()
    row, offset = 0, 0
    for special in _SPECIAL_FORM.finditer("\n" + source.text):
        row, offset = row + source.text.count("\n", offset, special.start()), special.start()
        if BOUNDARY in forms[row]:
            with_boundary.add(row)
        if PATTERN.fullmatch(forms[row]) or NONCONCATENATIVE.fullmatch(forms[row]):
            patterns.append(row)
        else:
            forms[row] = unquoted(forms[row])
    stated = list(filter(None, parts))
    if any(rests) or not _are_parts(stated):
        row = next(row for row in count() if rests[row] or (parts[row] and not _are_parts([parts[row]])))
        raise _fault(source, row, parts[row] or "", rests[row])
    described = defaultdict[str, list[int]](list)
    for row, description in compress(enumerate(descriptions), written):
        described[description].append(row)
    with_lemma = list(compress(count(), lemmas))
    starts = list(accumulate(map(len, source.text.split("\n")), initial=0))
    by_rule = list(compress(compress(count(), parts), map(BY_RULE.__eq__, map(itemgetter(0), stated))))
    # A template that names the template of its lemma is an inflection too.
    has_inflections = "0" in lemmas or any(
        lemmas[row] and forms[row].startswith("interlock") for row in patterns
    )
    with_boundary.update([row for row in with_lemma if BOUNDARY in lemmas[row]])
    with_plus = sorted(with_boundary.difference(patterns))
    return Index(
        "\0".join(forms), dict(described), patterns, with_lemma, by_rule, has_inflections, with_plus, starts
    )
