"""UniMorph's bundles of tags, such as `V;PST;3;SG`, as what they ask of a UD reading.

The tags are those of Sylak-Glassman (2016), nested as in UniMorph 4 or not. `unimorph.toml` has the UD
features that each stands for. A grammar can also *declare* a tag, by giving a reading the feature
`UniMorph=TAG`. That is the only way to have a tag for which UD has no feature, such as `LGSPEC1`.
"""

import re
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import product
from pathlib import Path
from typing import Any

from frozendict import frozendict

from morphbear.errors import MorphbearError, suggestion
from morphbear.features import subsumes
from morphbear.wordgrammar.readings import DECLARED, UPOS, Need, ReadingRule, Wanted, names_in

_MOST_NESTED = 20
_MOST_PARTS = 4
"""Of a tag such as `AT+ESS+ALL`."""


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


def is_bundle(text: str) -> bool:
    return ";" in text or text in _table()["tags"]


def begins_as_bundle(text: str) -> bool:
    """Is this a cell of tags, and no word? A tag that stands alone must be in capitals."""
    first, *rest = re.split(r"[;(]|(?<=[A-Z])\|(?=[A-Z\d])", text)
    if rest:
        return any(tag.strip().upper() in _table()["tags"] for tag in (first, *rest))
    return first in _table()["tags"] and not first.isdigit()


def wanted_by(bundle: str, rules: Sequence[ReadingRule]) -> Wanted:
    """`rules` are the grammar's `Reading` lines.

    >>> noun = {"upos": "NOUN", "xpos": "NNS", "feats": "Number=Plur"}
    >>> wanted_by("N;PL", ()).fitting([noun]) == [noun]
    True
    """
    return _mapping(tuple(rules)).wanted_by(bundle)


def may_be_unmarked(name: str, asked: set[str], rules: Sequence[ReadingRule]) -> bool:
    """May a form that says nothing of a UD feature stand for this value of it, beside all that is `asked`?

    *Walked* is any person. But a form with no voice is no passive, an adverb with no degree is no
    comparative, and a grammar that has only a singular and a plural has no dual.
    """
    table, (feature, _, value) = _table(), name.replace("[subj]", "").partition("=")
    if name in _defaults():
        return True
    if f"{feature}={value}" not in _universal() and feature not in table["lexical"]:
        return False
    parts = asked.intersection(UPOS.split())
    given = names_in(rule for rule in rules if not (rule.tags and parts) or rule.tags[0] in parts)
    if feature == "Case" or (feature == "Number" and value not in ("Sing", "Plur") and name not in given):
        return not any(other.startswith(f"{feature}=") for other in given)
    if feature in table["agreement"]:
        is_inflection = feature in ("Number", "Definite") and parts & {"NOUN", "PROPN", "PRON"}
        return not (is_inflection and name in given)
    return name not in given and name not in table["marked"]


def with_unmarked(wanted: Wanted, rules: Sequence[ReadingRule]) -> Wanted:
    """The same request, which a reading now also meets by silence, where it `may_be_unmarked`."""
    asked, needs = wanted.names, []
    for need in wanted.needs:
        features = {name.partition("=")[0] + "=_" for name in _names(need)}
        is_optional = all(may_be_unmarked(name, asked, rules) for name in need[0])
        needs.append((*need, frozenset(features)) if is_optional else need)
    # To ask for a person is to ask for a finite form.
    is_finite = any(name.startswith("Person") for name in asked)
    barred = {name for name in _table()["marked"] if name.startswith("VerbForm=") and is_finite} - asked
    return wanted._replace(needs=tuple(needs), barred=wanted.barred | barred)


@cache
def _universal() -> set[str]:
    """Every value of a UD feature that some tag stands for."""
    return {name for tag in _table()["tags"] for name in _names(_listed(tag)) if "=" in name}


@cache
def _defaults() -> set[str]:
    """The values that languages tend to leave unmarked."""
    needs = (need for need in map(_listed, _table()["tags"]) if any(map(_is_unstated, need)))
    return {name for need in needs for name in need[0]}.union(_table()["unmarked"])


class _Mapping:
    """What each bundle asks of the readings of one grammar."""

    def __init__(self, rules: Sequence[ReadingRule]) -> None:
        self._rules = rules
        self._reader = _TagReader(names_in(rules))
        self.wanted_by = lru_cache(maxsize=4096)(self._wanted_by)
        self._implied_by = cache(self._implied)

    def _wanted_by(self, bundle: str) -> Wanted:
        declared = self._reader.declared.values()
        tags = {need: tag for tag in _split(bundle) for need in self._reader.needs(tag)}
        if not tags:
            raise MorphbearError(f'"{bundle[:40]}" has no UniMorph tag in it')
        asked = {name for need in tags for name in _names(need)}
        # To ask for an argument's number is to ask for the argument, whatever its person.
        layers = {layer for name in asked for layer in re.findall(r"\[(\w+)\]", name)}
        asked.update(*map(_persons, layers))
        # A declared tag asks for the features that always come with it, and they ask for the tag.
        for names in map(_names, tags) if declared else ():
            asked |= self._always_with(names.intersection(declared))
            asked |= self._always_with(names).intersection(declared)
        needs, shared = _with_syncretism(list(tags))
        return Wanted(
            tuple(needs), frozenset({*_table()["marked"], *declared} - asked), tuple(shared), frozendict(tags)
        )

    def _always_with(self, names: set[str]) -> set[str]:
        """All that a reading must have if it has any of these."""
        each = [self._implied_by(rule) for rule in self._rules if not names.isdisjoint(rule.names)]
        return set.intersection(*each) if each else set()

    def _implied(self, rule: ReadingRule) -> set[str]:
        adding = (other for other in self._rules if other.tags is None)
        return names_in([rule, *(other for other in adding if subsumes(other.pattern, rule.pattern))])


_mapping = lru_cache(maxsize=4)(_Mapping)


def _split(bundle: str) -> list[str]:
    """The tags at the top: `N;NOM(PL;PSS(1,SG))` has `N` and `NOM(PL;PSS(1,SG))`."""
    tags, depth = [""], 0
    for character in "".join(bundle.split()):
        depth += (character == "(") - (character == ")")
        if depth < 0:
            break
        if depth > _MOST_NESTED:
            raise MorphbearError(f'the brackets in "{bundle[:40]}" nest over {_MOST_NESTED} deep')
        if character in ";,|" and not depth:
            tags.append("")
        else:
            tags[-1] += character
    if depth:
        raise MorphbearError(f'the brackets in "{bundle[:40]}" are not in pairs')
    return [tag if "=" in tag else tag.upper() for tag in tags if tag]


def _names(need: Need) -> set[str]:
    return {name for option in need for name in option}


def _only(name: str) -> Need:
    return (frozenset([name]),)


def _listed(tag: str) -> Need:
    return tuple(frozenset(option.split()) for option in _table()["tags"][tag].split("/"))


def _is_unstated(option: frozenset[str]) -> bool:
    return all(name.endswith("=_") for name in option)


def _feature(need: Need) -> str | None:
    """The one feature that a tag gives a value to, or "" for a part of speech."""
    name, *others = need[0]
    return None if others else name.rpartition("=")[0]


def _all_of(needs: Iterable[Need]) -> Need:
    return tuple(frozenset[str]().union(*options) for options in product(*needs))


def _any_of(needs: Iterable[Need]) -> Need:
    return tuple(dict.fromkeys(option for need in needs for option in need))


def _persons(layer: str) -> list[str]:
    return [f"Person[{layer}]={person}" for person in range(5)]


class _TagReader:
    def __init__(self, known: set[str]) -> None:
        """`known` are the tags and UD features that the grammar's readings have."""
        self._known = known
        self.declared = {
            name.removeprefix(DECLARED).upper(): name for name in sorted(known) if name.startswith(DECLARED)
        }

    def needs(self, tag: str, role: str = "") -> list[Need]:
        """`role` is the tag that this one is nested in."""
        name = self.declared.get(f"{role}({tag})" if role else tag)
        if name is None:
            return self._of_argument(tag, role) if role else self._in_ud(tag)
        # Once the grammar declares a tag, a reading that is silent, or declares only a part, lacks it.
        try:
            in_ud = _TagReader(self._known - {*self.declared.values()}).needs(tag, role)
        except MorphbearError:
            return [_only(name)]
        stated = ([o for o in need if not _is_unstated(o) and DECLARED not in " ".join(o)] for need in in_ud)
        return [(*options, *_only(name)) for options in stated]

    def _in_ud(self, tag: str) -> list[Need]:
        table = _table()
        if tag in table["tags"]:
            return [_listed(tag)]
        if "=" in tag and tag in self._known:
            return [_only(tag)]
        if tag in table["without_counterpart"] or re.fullmatch(table["numbered"], tag):
            return [_only(DECLARED + tag)]
        if nested := re.fullmatch(r"([^()]+)\((.*)\)", tag):
            return self._of_role(nested[1], _split(nested[2]))
        if fused := _unfused(tag):
            return self._of_role(*fused)
        if braced := re.fullmatch(r"(NON)?\{([^{}]+)\}", tag):
            return self._other_values(tag, braced[2]) if braced[1] else self.needs(braced[2])
        for sign in ":/+":
            parts = tag.split(sign)
            if 1 < len(parts) <= _MOST_PARTS and all(parts):
                return self._joined(sign, parts)
        known = [*table["tags"], *table["without_counterpart"], *self.declared]
        cure = f'; if the language has it, say what it means with "Reading {DECLARED}{tag[:40]} is [...]"'
        raise MorphbearError(f'there is no UniMorph tag "{tag[:40]}"{suggestion(tag, known) or cure}')

    def _joined(self, sign: str, parts: list[str]) -> list[Need]:
        """Values of one feature, as in `DAT+GEN`, are alternatives. Some tables have `:` for a semicolon."""
        each = [self.needs(part) for part in parts]
        if sign == "/":
            return [_any_of(map(_all_of, each))]
        needs = [need for part in each for need in part]
        features = set(map(_feature, needs))
        is_choice = sign == "+" and len(features) == 1 and features.isdisjoint([None, DECLARED[:-1]])
        return [_any_of(needs)] if is_choice else needs

    def _other_values(self, tag: str, excluded: str) -> list[Need]:
        """`non{PST}` is any other tense."""
        need = _any_of(self.needs(excluded))
        others = (other for other in map(_listed, _table()["tags"]) if _feature(other) == _feature(need))
        options = tuple(option for option in _any_of(others) if len(option) == 1 and option not in need)
        return [options or _only(DECLARED + tag)]

    def _of_role(self, role: str, tags: list[str]) -> list[Need]:
        """A case with more nested in it, as in `DAT(PSS(1,SG))`, or an argument's features."""
        inner = [tag for tag in tags if "(" in tag]
        needs = [need for tag in tags if tag not in inner for need in self.needs(tag, role)]
        return [*(needs or self.needs(role)), *(need for tag in inner for need in self.needs(tag))]

    def _of_argument(self, tag: str, role: str) -> list[Need]:
        """`ERG(PL)` is `Number[erg]=Plur` on a verb, and `Case=Erg|Number=Plur` on a noun."""
        table, needs = _table(), self.needs(tag)
        if role not in table["roles"]:
            return [*self.needs(role), *needs]
        case = self.needs(role) if role in table["tags"] else None
        found = []
        for need in needs:
            layered = [option for layer in table["roles"][role] for option in self._layered(need, layer)]
            plain = _all_of([*case, need]) if case else ()
            found.append((*layered, *plain) or _only(f"{DECLARED}{role}({tag})"))
        return found

    def _layered(self, need: Need, layer: str) -> Iterator[frozenset[str]]:
        """An argument may leave a value unstated, if no reading of the grammar states it."""
        values = {
            name.replace("=", f"[{layer}]="): None
            for option in need
            for name in option
            if name.partition("=")[0] in _table()["agreement"]
        }
        for name in values:
            if not name.endswith("=_"):
                yield frozenset([name])
            elif self._known.isdisjoint(values):
                yield from (frozenset([name, person]) for person in _persons(layer))


def _unfused(tag: str) -> tuple[str, list[str]] | None:
    """`PSS1S` is `PSS(1,SG)`, and `ARGERGPL` is `ERG(PL)`."""
    roles, endings = (_table()["fused"][part] for part in ("roles", "endings"))
    role, ending = ("|".join(sorted(names, key=len, reverse=True)) for names in (roles, endings))
    fused = re.fullmatch(rf"(?:ARG|(?=[A-Z]+\d))({role})((?:{ending}){{1,4}})", tag)
    return fused and (roles[fused[1]], [endings[part] for part in re.findall(ending, fused[2])])


def _with_syncretism(needs: list[Need]) -> tuple[list[Need], list[Need]]:
    """`V;2;3;SG` is one form for two cells. Gives what a reading must meet, and what they must between them.

    A reading has one part of speech, so `ADJ;N` takes either, unless the grammar declares them.
    """
    groups: dict[str | None, list[Need]] = {}
    for need in needs:
        groups.setdefault(_feature(need), []).append(need)
    each: list[Need] = []
    shared: list[Need] = []
    for feature, group in groups.items():
        is_disjoint = len(_any_of(group)) == sum(map(len, group))
        if len(group) > 1 and is_disjoint and feature in ("", *_table()["syncretic"]):
            each.append(_any_of(group))
            shared += [need for need in group if feature or DECLARED in " ".join(_names(need))]
        else:
            each += group
    return each, shared
