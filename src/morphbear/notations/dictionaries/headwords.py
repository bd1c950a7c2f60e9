"""The model that LIFT and Toolbox share: a headword has forms and senses,
and each pair of them is one entry.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from morphbear.errors import GrammarError, Origin
from morphbear.limits import Limits
from morphbear.notations.dictionaries import morphs
from morphbear.notations.dictionaries.environments import Environment
from morphbear.notations.dictionaries.records import (
    FORM,
    GLOSS,
    INFLECTION,
    INFLECTION_CLASS,
    LEMMA,
    MORPH,
    POS,
    Allomorph,
    Distribution,
    Field,
    Half,
    Records,
    Row,
    with_others,
)
from morphbear.support.source import Loader, Source

Fields = dict[str, Field]


class Form(NamedTuple):
    fields: Fields
    environments: tuple[Field, ...] = ()


class _Morph(NamedTuple):
    """One form in one sense, with its morph type."""

    fields: Fields
    allomorph: Allomorph
    half: Half | None


@dataclass
class _FieldRecords(Records):
    fields: list[Fields] = field(default_factory=list)

    def where(self, row: int, name: str) -> tuple[Origin, str]:
        value = self.fields[row].get(name) or self.fields[row][FORM]
        return self.source.at_word(value.line, value.text), value.label

    def templates(self, row: Row) -> list[str]:
        """Only a stem has any.

        An affix's part of speech describes the words that it occurs in, not itself.
        """
        names = (POS, INFLECTION_CLASS) if morphs.category(row[MORPH]) == morphs.STEM else ()
        return [row[name].replace(" ", "_") for name in names if name in row]


class Headwords:
    """Collects the records and the warnings of one dictionary."""

    def __init__(self, source: Source, limits: Limits) -> None:
        self.records = _FieldRecords(source)
        self._limits = limits
        self._followed = Counter[Field]()
        self._notes: dict[tuple[str, str], dict[Field, None]] = {}
        self._circumfixes = 0

    def note(self, place: Field, cause: str, plural: str) -> None:
        """Record a warning. All the places that have the same cause are reported in one message."""
        self._notes.setdefault((cause, plural), {})[place] = None

    def follow(self, variant: Field, depth: int) -> None:
        """Count one step along the references that lead from a variant to its main entries."""
        self._followed[variant] = self._followed[variant] + 1 if depth > 1 else 1
        if depth > self._limits.nesting or self._followed[variant] > self._limits.expansion:
            cause = "this is a variant of too many other variants; name its main entry"
            name = "nesting" if depth > self._limits.nesting else "expansion"
            raise GrammarError(
                self.records.source.at_word(variant.line, variant.text), self._limits.passed(name, cause)
            )

    def warn(self, loader: Loader) -> None:
        source = self.records.source
        for (cause, plural), places in self._notes.items():
            first = next(iter(places))
            origin = source.at_word(first.line, first.text) if first.text else source.at(first.line)
            loader.warn(origin, cause + with_others(len(places), plural))
        if not self._notes and not self.records.rows:
            loader.warn(source.at(1), "this dictionary has no entries")

    def add(self, headword: Field, forms: list[Form], senses: list[Fields]) -> None:
        """Add a row for each form in each sense.

        The first form is the elsewhere allomorph, so it comes last.
        """
        if not headword.text:
            self.note(headword, f"{headword.label} is empty, so the entry is left out", "entries")
            return
        different = distinct(senses) if len(senses) > 1 else senses
        if len(different) < len(senses):
            cause = "this entry has senses with the same gloss and features, which give one analysis"
            self.note(headword, cause, "entries")
        for sense in different:
            typed = self._typed(headword, forms, sense)
            if len(typed) == 1:
                self._add_row(typed[0], (), headword)
                continue
            by_priority = typed[1:] + typed[:1] if typed and not typed[0].half else typed
            for morph in typed:
                earlier = by_priority[: next(at for at, other in enumerate(by_priority) if other is morph)]
                self._add_row(morph, _rivals(morph.allomorph, earlier), headword)

    def _typed(self, headword: Field, forms: list[Form], sense: Fields) -> list[_Morph]:
        """Each form with its morph type. A circumfix that is written as one form gives its two halves."""
        forms = [Form(sense | fields, environments) for fields, environments in forms]
        is_circumfix = bool(forms) and _stated_type(forms[0]) == morphs.CIRCUMFIX
        found = self._listed_halves(headword, forms[1:]) if is_circumfix else []
        # FLEx lists the halves as allomorphs, and the headword is then only their name.
        for form in forms[1:] if found else forms:
            text, stated = form.fields[FORM].text, _stated_type(form)
            if stated in ("", morphs.CIRCUMFIX) and (halves := morphs.halves(text, is_circumfix)):
                prefix, suffix = (form.fields | {FORM: form.fields[FORM]._replace(text=t)} for t in halves)
                written = [(Form(prefix, form.environments), morphs.PREFIX), (Form(suffix), morphs.SUFFIX)]
                found += self._circumfix(headword, written)
            elif not is_circumfix:
                shown = morphs.marked(text)[1] or morphs.marked(headword.text)[1]
                found.append(_morph(form, stated or shown or morphs.STEM, None))
            elif all(morph.fields[FORM] is not form.fields[FORM] for morph in found):
                cause = "this form is not one of two halves of its circumfix, so it is left out; "
                cause += 'write the circumfix as "ge-...-t", or give it a prefix and a suffix as allomorphs'
                self.note(form.fields[FORM], cause, "forms")
        return found

    def _listed_halves(self, headword: Field, forms: list[Form]) -> list[_Morph]:
        """The halves of a circumfix that are listed as allomorphs.

        Any first half goes with any second half.
        """
        halves: list[tuple[Form, str]] = []
        for form in forms:
            stated = _stated_type(form)
            morph = morphs.marked(form.fields[FORM].text)[1] if stated == morphs.CIRCUMFIX else stated
            if morphs.category(morph) in (morphs.PREFIX, morphs.INFIX, morphs.SUFFIX):
                halves.append((form, morph))
        has_both = len({morphs.slot(morph) for _, morph in halves}) == 2
        return self._circumfix(headword, halves) if has_both else []

    def _circumfix(self, headword: Field, halves: list[tuple[Form, str]]) -> list[_Morph]:
        self._circumfixes += 1
        return [
            _morph(form, morph, Half(self._circumfixes, headword, morphs.slot(morph) == morphs.PREFIX))
            for form, morph in halves
        ]

    def _add_row(self, morph: _Morph, rivals: tuple[Allomorph, ...], headword: Field) -> None:
        fields, allomorph, half = morph
        if lemma := _lemma(morph, headword):
            fields[LEMMA] = lemma
        if half:
            fields["circumfix"] = headword._replace(text="+")
            if not fields.get(GLOSS, headword._replace(text="")).text:
                fields[GLOSS] = headword
        records = self.records
        if allomorph.environments or rivals or half:
            records.distributions[len(records.rows)] = Distribution(allomorph, rivals, half)
        records.rows.append(_texts(fields))
        records.lines.append(fields[FORM].line)
        records.fields.append(fields)


def _stated_type(form: Form) -> str:
    return morphs.type_name(form.fields[MORPH].text) if MORPH in form.fields else ""


def _morph(form: Form, morph: str, half: Half | None) -> _Morph:
    fields, environments = form
    _, line, label = fields.get(MORPH, fields[FORM])
    typed = fields | {MORPH: Field(morph, line, label)}
    return _Morph(typed, Allomorph(fields[FORM].text, morphs.category(morph), environments), half)


def _rivals(allomorph: Allomorph, earlier: list[_Morph]) -> tuple[Allomorph, ...]:
    """The earlier allomorphs, which take precedence over this one in their environments.

    Allomorphs that have the same environments are in free variation, and so are not rivals.
    """

    def spaceless(other: Allomorph) -> set[str]:
        return {field.text.replace(" ", "") for field in other.environments}

    return tuple(
        other
        for _, other, _ in earlier
        if other.environments
        and morphs.slot(other.category) == morphs.slot(allomorph.category)
        and spaceless(other) != spaceless(allomorph)
    )


def _lemma(morph: _Morph, headword: Field) -> Field | None:
    """What stands for a morph in a lemma.

    An affix counts as inflection unless it is derivational and not null.
    """
    fields, allomorph, half = morph
    if allomorph.category == morphs.STEM:
        return fields.get(LEMMA, headword if allomorph.form != headword.text else None)
    if "type" not in fields or not fields["type"].text.startswith("deriv"):
        return headword._replace(text=INFLECTION)
    lemma = fields[FORM] if half or _is_chosen_by_stem(allomorph) else fields.get(LEMMA, headword)
    return lemma._replace(text=INFLECTION) if morphs.is_null(lemma.text) else lemma


def _is_chosen_by_stem(allomorph: Allomorph) -> bool:
    """Whether the stem's side alone conditions an allomorph.

    It is then in the lemma too, as in *im-possible*.
    """
    environments = [Environment.parsed(field.text) for field in allomorph.environments]
    outer = [e.right if allomorph.category == morphs.SUFFIX else e.left for e in environments if e]
    return bool(outer) and not any(side.text for side in outer)


def _texts(fields: Fields) -> Row:
    return {name: value.text for name, value in fields.items() if value.text}


def distinct(senses: Iterable[Fields]) -> list[Fields]:
    """The senses without duplicates."""
    found: dict[frozenset[tuple[str, str]], Fields] = {}
    for sense in senses:
        found.setdefault(frozenset(_texts(sense).items()), sense)
    return list(found.values())


def inherited(senses: list[Fields], main_senses: list[Fields]) -> list[Fields]:
    """The senses of a variant, with their missing fields filled in from the senses of its main entry."""

    def completed(sense: Fields) -> Iterator[Fields]:
        said = _texts(sense)
        agreeing = [m for m in main_senses if all(said.get(n, text) == text for n, text in _texts(m).items())]
        lemmas = [{LEMMA: main[LEMMA]} if LEMMA in main else {} for main in main_senses]
        for main in agreeing or (lemmas if POS in said else main_senses):
            yield main | {name: sense[name] for name in said}

    return distinct(whole for sense in senses for whole in completed(sense))
