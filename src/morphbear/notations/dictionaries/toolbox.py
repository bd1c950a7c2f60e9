r"""The reader for Toolbox and Shoebox dictionaries, with the markers of the Multi-Dictionary Formatter (MDF).

A record starts at `\lx`, and a field runs on until the next line that starts with a backslash.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from morphbear.errors import GrammarError
from morphbear.notations.dictionaries import morphs
from morphbear.notations.dictionaries.bound_roots import is_bound_root
from morphbear.notations.dictionaries.headwords import Fields, Form, Headwords, distinct, inherited
from morphbear.notations.dictionaries.records import (
    FORM,
    GLOSS,
    INFLECTION,
    INFLECTION_CLASS,
    LEMMA,
    MORPH,
    POS,
    Alternation,
    Columns,
    Field,
    Records,
    tidy,
)
from morphbear.support.source import Loader, Source

_ALLOMORPH, _UNDERLYING, _SUBENTRY, _SENSE = "allomorph", "underlying", "subentry", "sense"
_HOMONYM, _MAIN_ENTRY = "homonym", "main"
_OF_HEADWORD = (LEMMA, MORPH, _ALLOMORPH, _UNDERLYING, _HOMONYM, _MAIN_ENTRY)
_USUAL = {
    "lx": FORM,
    "hm": _HOMONYM,
    "lc": LEMMA,
    "mn": _MAIN_ENTRY,
    "a": _ALLOMORPH,
    "va": _ALLOMORPH,
    "u": _UNDERLYING,
    "se": _SUBENTRY,
    "sn": _SENSE,
    "ps": POS,
    "ge": GLOSS,
    "pd": INFLECTION_CLASS,
}
_FIELD = re.compile(r"(?m)^[^\S\n]*+\\(\S*+)(.*+(?>\n(?![^\S\n]*+\\|```).*+)*+)")
_REFERENCE = re.compile(r"(.+?)(\d*)(?: (\d+))?")
"""A headword, with any homonym number, and after a space any sense number."""

_Fields = list[tuple[str, Field]]
"""Fields in the order of the file, each with the meaning of its marker."""


def read_toolbox(source: Source, columns: Columns, loader: Loader) -> Iterator[Records]:
    found = list(_FIELD.finditer(source.text))
    markers = [match[1].lower() for match in found]
    meanings = columns.meanings(markers, _USUAL)
    if not any(meanings.get(marker) == FORM for marker in set(markers)):
        first = next((match for match in found if not match[1].startswith("_")), None)
        hint = (
            f'; if \\{first[1]} does, say in grammar.toml: columns = {{ {first[1]} = "form" }}'
            if first
            else ""
        )
        raise GrammarError(
            source.at_offset(first.start() if first else 0), f"no record starts with \\lx{hint}"
        )
    if stray := re.search(r"\S", source.text[: found[0].start()]):
        loader.warn(source.at_offset(stray.start()), "this is before the first marker, so it is not read")
    headwords, entries = Headwords(source, loader.limits), list[_Entry]()
    opening = "|".join(re.escape(marker) for marker, meaning in meanings.items() if meaning == FORM)
    read = "|".join(map(re.escape, meanings))
    hidden = re.compile(rf"(?i)\\(?:{read})\s|(?<=\n)[^\S\n]*+[/|]?(?:{opening})\s")
    for match, marker in zip(found, markers, strict=True):
        if lost := hidden.search(source.text, match.start(2), match.end(2)):
            cause = "this is read as more of the field before it; a field starts its line with a backslash"
            headwords.note(Field(lost[0].strip(), source.line_of(lost.start()), ""), cause, "fields")
        if meaning := meanings.get(marker):
            value = Field(tidy(match[2]), source.line_of(match.start(1)), f"\\{match[1]}")
            if meaning in (FORM, _SUBENTRY):
                entries.append(_Entry(value, is_subentry=meaning == _SUBENTRY))
            elif value.text and entries:
                entries[-1].fields.append((meaning, value))
            elif value.text:
                loader.warn(source.at(value.line), "this field is before the first record, so it is not read")
    _Dictionary(headwords, _without_blank_subentries(entries)).add_entries()
    headwords.warn(loader)
    yield headwords.records


@dataclass(eq=False)
class _Entry:
    """A record, or a subentry of one."""

    headword: Field
    is_subentry: bool
    fields: _Fields = field(default_factory=list)

    def every(self, meaning: str) -> list[Field]:
        return [value for name, value in self.fields if name == meaning]

    def senses(self) -> list[Fields]:
        return _senses([(name, value) for name, value in self.fields if name not in _OF_HEADWORD])


def _without_blank_subentries(entries: list[_Entry]) -> list[_Entry]:
    r"""Toolbox's templates leave an empty `\se` in a record.

    The fields after it belong to the record itself.
    """
    kept: list[_Entry] = []
    for entry in entries:
        is_blank = entry.is_subentry and not entry.headword.text
        if kept and is_blank and not (entry.every(GLOSS) and kept[-1].every(GLOSS)):
            kept[-1].fields += entry.fields
        else:
            kept.append(entry)
    return kept


class _Dictionary:
    def __init__(self, headwords: Headwords, entries: list[_Entry]) -> None:
        self._headwords = headwords
        self._entries = entries
        self._by_form: dict[str, list[_Entry]] = {}
        for entry in entries:
            for form in dict.fromkeys(value.text for value in (entry.headword, *entry.every(LEMMA))):
                self._by_form.setdefault(form, []).append(entry)
        free = (entry for entry in entries if not morphs.marked(entry.headword.text or " ")[1])
        self._word_classes = {pos.text for entry in free for pos in entry.every(POS)}

    def add_entries(self) -> None:
        for entry in self._entries:
            forms = [{FORM: entry.headword}]
            for name, value in entry.fields:
                if name == _ALLOMORPH:
                    forms += [{FORM: form} for form in _split(value, r"[;,] ")]
                elif name == _UNDERLYING:
                    # A form that has several underlying forms is ambiguous.
                    forms += [{FORM: forms[-1][FORM]}] * (_UNDERLYING in forms[-1])
                    forms[-1][_UNDERLYING] = value
            kept = [Form(resolved) for form in forms if (resolved := self._resolved(form, entry.headword))]
            self._headwords.add(entry.headword, kept, self._lexemes(entry, (entry,)))

    def _lexemes(self, entry: _Entry, minors: tuple[_Entry, ...], number: str = "") -> list[Fields]:
        """The senses of an entry, or just the one with `number`.

        `minors` were followed to get to this entry.
        """
        senses = entry.senses()
        senses = [sense for sense in senses if _SENSE in sense and sense[_SENSE].text == number] or senses
        senses = [
            {name: value for name, value in sense.items() if name != _SENSE} | {GLOSS: gloss}
            for sense in senses
            for gloss in _split(sense.get(GLOSS, entry.headword._replace(text="")), "; ")
        ]
        if main_senses := self._main_senses(entry, minors):
            senses = inherited(senses, main_senses)
        stated = {name: values[0] for name in (LEMMA, MORPH) if (values := entry.every(name))}
        for extra in (value for name in stated for value in entry.every(name)[1:]):
            self._headwords.note(extra, f"only the first {extra.label} of an entry is read", "fields")
        if len(minors) > 1:
            senses = [{LEMMA: entry.headword} | sense for sense in senses] if LEMMA not in stated else senses
        # A minor entry's citation form is how that entry is printed, and its lemma is the main entry's.
        senses = [sense | stated | ({LEMMA: sense[LEMMA]} if LEMMA in sense else {}) for sense in senses]
        return [self._with_type(entry, sense) for sense in senses]

    def _main_senses(self, entry: _Entry, minors: tuple[_Entry, ...]) -> list[Fields]:
        r"""The senses that `\mn` refers to.

        An entry that refers to several words is a compound, and gets none.
        """
        references = [part for value in entry.every(_MAIN_ENTRY) for part in _split(value, r"[;,] ")]
        if not references:
            return []
        self._headwords.follow(minors[0].headword, len(minors))
        if subentries := [other for other in self._by_form[entry.headword.text] if other.is_subentry]:
            # The minor entry only says where to find the subentry.
            targets = [(other, "") for other in subentries if other is not entry]
        else:
            targets = [target for reference in references for target in self._targets(reference)]
        if len({main.headword.text for main, _ in targets}) > 1:
            return []
        targets = [(main, number) for main, number in targets if main not in minors]
        return distinct(s for main, number in targets for s in self._lexemes(main, (*minors, main), number))

    def _targets(self, reference: Field) -> list[tuple[_Entry, str]]:
        """The entries that a reference names, each with the sense number that it names, if any."""
        match = _REFERENCE.fullmatch(reference.text)
        assert match is not None
        form, homonym, sense = (
            (reference.text, "", "") if reference.text in self._by_form else match.groups("")
        )
        spellings = (form, f"-{form}", f"{form}-")
        mains = next((self._by_form[text] for text in spellings if text in self._by_form), [])
        numbers = {main: "".join(value.text for value in main.every(_HOMONYM)) for main in mains}
        if not homonym and sense and sense in numbers.values():
            homonym, sense = sense, ""
        if not (found := [(main, sense) for main in mains if homonym in ("", numbers[main] or "1")]):
            cause = (
                f"no entry has the headword in this {reference.label}, so the minor entry stands by itself"
            )
            self._headwords.note(reference, cause, "entries")
        return found

    def _with_type(self, entry: _Entry, sense: Fields) -> Fields:
        """Mark a sense as a bound root if it is one.

        MDF writes bound roots with a hyphen, just like affixes.
        """
        headword = entry.headword
        marks = morphs.marked(headword.text or " ")[1]
        if MORPH in sense or marks not in (morphs.PREFIX, morphs.SUFFIX, morphs.INFIX):
            return sense
        pos, gloss = (sense[name].text if name in sense else "" for name in (POS, GLOSS))
        # A bound root has a whole word as its citation form, and an affix does not.
        is_cited = any(not morphs.marked(citation.text)[1] for citation in entry.every(LEMMA))
        is_root = is_cited or is_bound_root(pos, gloss, self._word_classes)
        if is_root is None:
            cause = f'"{pos}" is not known as a word class, so this is read as an affix; to settle it, '
            cause += "give a root its whole word in \\lc, or write an affix's gloss in capitals"
            self._headwords.note(headword, cause, "entries")
        return sense | {MORPH: headword._replace(text=morphs.BOUND_ROOT)} if is_root else sense

    def _resolved(self, form: Fields, headword: Field) -> Fields | None:
        r"""Apply a form's underlying form: `\a went` with `\u go -ed` is a form of *go* with
        the tag of *-ed*.
        """
        if (underlying := form.get(_UNDERLYING)) is None:
            return form
        if "+" in underlying.text:
            marks = morphs.marked(form[FORM].text)[1] or morphs.marked(headword.text)[1]
            is_of_suffix = morphs.category(marks) == morphs.SUFFIX
            self._headwords.records.alternations.append(Alternation(form[FORM], underlying, is_of_suffix))
            return None
        parts = underlying.text.split()
        stems = [part for part in parts if not morphs.marked(part)[1] or self._is_root(part)]
        tags = [self._gloss(part) or morphs.marked(part)[0] for part in parts if part not in stems]
        whole = "".join(morphs.marked(stem)[0] for stem in stems)
        is_of_headword = form[FORM] is not headword and stems == [headword.text]
        lemma = {} if is_of_headword else {LEMMA: underlying._replace(text=whole or INFLECTION)}
        return form | lemma | {"tag": underlying._replace(text="+".join(tags))}

    def _is_root(self, form: str) -> bool:
        senses = [sense for entry in self._by_form.get(form, ()) for sense in self._lexemes(entry, (entry,))]
        types = [morphs.type_name(sense[MORPH].text) if MORPH in sense else morphs.SUFFIX for sense in senses]
        return {morphs.category(morph) for morph in types} == {morphs.STEM}

    def _gloss(self, form: str) -> str:
        return next((gloss.text for entry in self._by_form.get(form, ()) for gloss in entry.every(GLOSS)), "")


def _split(value: Field, separator: str) -> list[Field]:
    parts = [value._replace(text=text.strip()) for text in re.split(separator, value.text) if text.strip()]
    return parts or [value]


def _senses(fields: _Fields) -> list[Fields]:
    """Group fields into senses. A repeated field starts a new sense, which inherits the others but the gloss.

    Some dictionaries put the part of speech above its glosses, and some below.
    """
    order = [name for name, _ in fields if name in (POS, GLOSS)]
    openers = (_SENSE, POS) if order[:1] == [POS] else (_SENSE,)
    senses: list[Fields] = [{}]
    stated: set[str] = set()
    for name, value in fields:
        if name in stated or (name in openers and GLOSS in stated):
            kept = {n: f for n, f in senses[-1].items() if n != GLOSS and (name != POS or n in (POS, _SENSE))}
            senses, stated = [*senses, kept], set()
        stated.add(name)
        senses[-1][name] = value
    return senses
