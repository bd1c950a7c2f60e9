"""The reader for LIFT, the XML format in which FLEx, WeSay and Lexique Pro exchange dictionaries."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from morphbear.errors import GrammarError
from morphbear.notations.dictionaries.elements import LocatedElement, children, parsed
from morphbear.notations.dictionaries.headwords import Fields, Form, Headwords, distinct, inherited
from morphbear.notations.dictionaries.records import (
    FORM,
    GLOSS,
    INFLECTION_CLASS,
    LEMMA,
    MORPH,
    POS,
    Columns,
    Field,
    Records,
    tidy,
)
from morphbear.support.source import Loader, Source

_ENVIRONMENT = "environment"
_USUAL = {"citation": LEMMA, "morph-type": MORPH, "grammatical-info": POS, _ENVIRONMENT: _ENVIRONMENT}
_GRAMMATICAL = {
    r"from-part-of-speech": "from_pos",
    r"from-.*-infl-class": f"from_{INFLECTION_CLASS}",
    r".*-infl-class": INFLECTION_CLASS,
    r".*-slot": "slot",
}
"""The feature for each trait whose name varies, because FLEx puts the part of speech into it."""
_FEATURE_TRAITS = {"inflection-feature": "", "from-inflection-feature": "from."}
_NULLS = re.compile(r"[\^*&]0")


def read_lift(source: Source, columns: Columns, loader: Loader) -> Iterator[Records]:
    root = parsed(source, loader.limits)
    if root.tag != "lift":
        raise GrammarError(
            source.at(root.line), f"a LIFT file is one <lift> element, and this is <{root.tag}>"
        )
    entries = [entry for entry in children(root, "entry") if "dateDeleted" not in entry.attrib]
    headwords = _Dictionary(Headwords(source, loader.limits), entries, columns).headwords
    headwords.warn(loader)
    yield headwords.records


def _commonest(groups: Iterable[list[LocatedElement]]) -> str:
    """The writing system that is used in the most groups of forms.

    Audio ones hold file names, and are skipped.
    """
    counts = Counter(
        language
        for forms in groups
        for language in dict.fromkeys(
            form.get("lang", "") for form in forms if form.findtext("text", "").strip()
        )
        if "audio" not in language
    )
    return max(counts, key=counts.__getitem__, default="")


def _is_excluded(entry: LocatedElement) -> bool:
    traits = (trait for trait in children(entry, "trait") if trait.get("name") == "DoNotUseForParsing")
    return any(trait.get("value", "").lower() not in ("false", "0") for trait in traits)


def _forms(entry: LocatedElement, name: str) -> list[LocatedElement]:
    return [form for parent in children(entry, name) for form in children(parent, "form")]


def _text(form: LocatedElement, label: str) -> Field:
    text = (children(form, "text") or [form])[0]
    return Field(tidy(text.text or ""), text.line, label)


def _senses(
    parent: LocatedElement, above: LocatedElement | None = None
) -> Iterator[tuple[LocatedElement, LocatedElement | None]]:
    """Each sense with its grammatical information, which a subsense may inherit."""
    for sense in children(parent, "sense") + children(parent, "subsense"):
        info = next(iter(children(sense, "grammatical-info")), above)
        yield sense, info
        yield from _senses(sense, info)


class _Target(NamedTuple):
    """What a variant may refer to: an entry with all its senses, or with just one."""

    entry: LocatedElement
    senses: list[tuple[LocatedElement, LocatedElement | None]]


class _Dictionary:
    def __init__(self, headwords: Headwords, entries: list[LocatedElement], columns: Columns) -> None:
        self.headwords = headwords
        forms = [_forms(entry, "lexical-unit") + _forms(entry, "citation") for entry in entries]
        wholes = [_Target(entry, list(_senses(entry))) for entry in entries]
        glosses = [children(sense, "gloss") for whole in wholes for sense, _ in whole.senses]
        languages = {f"form {_commonest(forms)}": FORM, f"gloss {_commonest(glosses)}": GLOSS}
        names = [f"{text.tag} {text.get('lang', '')}" for group in forms + glosses for text in group]
        self._targets: dict[str, _Target] = {}
        for whole in wholes:
            entry, senses = whole
            names += [trait.get("name", "") for trait in entry.iter("trait")]
            names += [field.get("type") or field.get("name", "") for field in entry.iter("field")]
            for sense in senses:
                self._targets[sense[0].get("id", "")] = _Target(entry, [sense]) if senses[1:] else whole
            self._targets[entry.get("guid", "")] = self._targets[entry.get("id", "")] = whole
        self._columns = columns
        self._meanings = columns.meanings([*names, *_USUAL], languages | _USUAL)
        chosen = (name for name, meaning in self._meanings.items() if meaning == FORM)
        self._language = next((name[5:] for name in chosen if name.startswith("form ")), "")
        for whole in wholes:
            if not _is_excluded(whole.entry):
                self._add(whole)

    def _form(self, parent: LocatedElement, name: str) -> Field:
        """A form in the chosen writing system. If there is none, the field's text is empty."""
        label = f'<{name}> in "{self._language}"'
        for form in children(parent, "form") if parent.tag == name else _forms(parent, name):
            if form.get("lang", "") == self._language and (field := _text(form, label)).text:
                text = _NULLS.sub("0", field.text).removeprefix("*")
                return Field(text or field.text, field.line, label)
        return Field("", parent.line, label)

    def _headword(self, entry: LocatedElement) -> Field:
        """The lexical unit, or where there is none, the citation form or else the first allomorph."""
        if (unit := self._form(entry, "lexical-unit")).text:
            return unit
        others = (self._form(entry, name) for name in ("citation", "variant"))
        return next((form for form in others if form.text), unit)

    def _add(self, whole: _Target) -> None:
        entry = whole.entry
        headword, values = self._headword(entry), self._values(entry)
        shared = _gathered(values)
        # The environments among an entry's traits are those of its lexical unit alone.
        environment = {_ENVIRONMENT: shared.pop(_ENVIRONMENT)} if _ENVIRONMENT in shared else {}
        forms = [Form({FORM: headword} | environment, _environments(values))]
        if headword.label.startswith("<variant>"):
            forms.clear()
        for variant in children(entry, "variant"):
            if (form := self._form(variant, "variant")).text:
                values = self._values(variant)
                forms.append(Form({FORM: form} | _gathered(values), _environments(values)))
            elif headword.text and any(_text(other, "").text for other in children(variant, "form")):
                self.headwords.note(form, f"{form.label} is empty, so the allomorph is left out", "forms")
        senses = self._lexemes(whole, (entry,))
        self.headwords.add(headword, forms, [sense | shared | _without_lemma(sense) for sense in senses])

    def _lexemes(self, target: _Target, variants: tuple[LocatedElement, ...]) -> list[Fields]:
        """The senses of an entry, each with its lemma.

        `variants` are the entries that were followed to get here.
        """
        entry = target.entry
        senses = [fields for sense in target.senses for fields in self._sense(*sense)] or [{}]
        mains = [main for main in self._mains(entry) if all(main.entry is not v for v in variants)]
        if mains:
            self.headwords.follow(self._headword(variants[0]), len(variants))
            main_senses = (sense for main in mains for sense in self._lexemes(main, (*variants, main.entry)))
            return inherited(senses, distinct(main_senses))
        lemma = self._form(entry, "citation")
        if not lemma.text or "citation" not in self._meanings:
            lemma = self._headword(entry) if len(variants) > 1 else Field("", lemma.line, lemma.label)
        return [{LEMMA: lemma} | sense if lemma.text else sense for sense in senses]

    def _mains(self, entry: LocatedElement) -> Iterator[_Target]:
        """The main entries that an entry is a variant of."""
        for relation in children(entry, "relation"):
            if (name := relation.get("ref")) and relation.find("trait[@name='variant-type']") is not None:
                if name in self._targets:
                    yield self._targets[name]
                else:
                    cause = (
                        "this variant's main entry is not in the file, so it is read as an entry by itself"
                    )
                    self.headwords.note(Field(name, relation.line, "<relation>"), cause, "variants")

    def _values(self, parent: LocatedElement) -> list[tuple[str | None, Field]]:
        """The traits and custom fields, with their meanings."""
        found = [(trait.get("name", ""), _value(trait)) for trait in children(parent, "trait")]
        for field in children(parent, "field"):
            name = field.get("type") or field.get("name", "")
            texts = [_text(form, f'the field "{name}"') for form in children(field, "form")]
            found += [(name, text) for text in texts if text.text][:1]
        return [(self._meanings.get(name), value) for name, value in found]

    def _sense(self, sense: LocatedElement, info: LocatedElement | None) -> list[Fields]:
        """The fields of a sense, once for each of its glosses."""
        found = [
            (self._meanings.get(f"gloss {gloss.get('lang', '')}"), text)
            for gloss in children(sense, "gloss")
            if (text := _text(gloss, "<gloss>")).text
        ]
        glosses = [{GLOSS: text} for meaning, text in found if meaning == GLOSS]
        if found and not glosses and GLOSS in self._meanings.values():
            chosen = next(name for name, meaning in self._meanings.items() if meaning == GLOSS)
            cause = f'this gloss is not read, and the sense has no "{chosen}"'
            self.headwords.note(found[0][1], cause, "senses")
        fields = _gathered(pair for pair in found if pair[0] != GLOSS) | _gathered(self._values(sense))
        fields |= {} if info is None else self._grammatical(info)
        return [gloss | fields for gloss in glosses or [{}]]

    def _grammatical(self, info: LocatedElement) -> Fields:
        found = [(self._meanings.get("grammatical-info"), _value(info))]
        for trait in children(info, "trait"):
            name, value = trait.get("name", ""), _value(trait)
            usual = next((plain for like, plain in _GRAMMATICAL.items() if re.fullmatch(like, name)), name)
            if name in _FEATURE_TRAITS and self._columns.meaning(name, name) == name:
                found += [(_FEATURE_TRAITS[name] + path, atom) for path, atom in _features(value)]
            else:
                found.append((self._columns.meaning(name, usual), value))
        return _gathered(found)


def _environments(values: list[tuple[str | None, Field]]) -> tuple[Field, ...]:
    return tuple([value for meaning, value in values if meaning == _ENVIRONMENT and value.text])


def _without_lemma(sense: Fields) -> Fields:
    return {name: value for name, value in sense.items() if name != LEMMA}


def _value(element: LocatedElement) -> Field:
    label = f'the trait "{element.get("name")}"' if element.tag == "trait" else f"<{element.tag}>"
    return Field(tidy(element.get("value", "")), element.line, label)


def _gathered(found: Iterable[tuple[str | None, Field]]) -> Fields:
    """Collect fields by meaning. Several values for one meaning become a disjunction."""
    first: Fields = {}
    several: dict[str, dict[str, None]] = {}
    for meaning, field in found:
        if meaning and field.text and first.setdefault(meaning, field).text != field.text:
            several.setdefault(meaning, {first[meaning].text: None})[field.text] = None
    for meaning, texts in several.items():
        atoms = " ".join(json.dumps(text, ensure_ascii=False) for text in texts)
        first[meaning] = first[meaning]._replace(text=f"{{{atoms}}}")
    return first


def _features(value: Field) -> Iterator[tuple[str, Field]]:
    """The paths in one of FLEx's feature structures, such as `{Infl}[agr:[gen:f num:pl]]`."""
    path: list[str] = []
    for name, atom, close in re.findall(
        r"([^\s:\[\]]+):\s*(\[|[^\s:\[\]]+)|(\])", re.sub(r"{.*?}", "", value.text)
    ):
        if close:
            path = path[:-1]
        elif atom == "[":
            path.append(name)
        else:
            yield ".".join([*path, name]), value._replace(text=atom)
