"""Features and values that nothing supplies or tests, and paths at the wrong depth.

A test of what nothing supplies is always worth a warning. What is only supplied may be there to show in the
answer, so it needs more evidence: it is written just once, and is one slip of the finger from another name or
belongs one feature further down.
"""

from collections.abc import Container, Iterable, Iterator
from functools import cached_property

from morphbear.checking.inventory import Inventory
from morphbear.checking.possible_values import PossibleValues
from morphbear.errors import Diagnostic, Origin
from morphbear.features import Path
from morphbear.notations.patr.mentions import (
    ANY_CATEGORY,
    Kind,
    Mention,
    Owner,
    Owners,
    Role,
    built_in,
    is_slot,
)
from morphbear.notations.patr.passages import Entries
from morphbear.support.misspellings import Edit, likely, nearest
from morphbear.wordgrammar.tags import COMPOUND, WORD

_READ_BY_ENGINE = (WORD, "root", "morph", COMPOUND)
_DEEPEST_HINT = 3
_FEW_VALUES = 4
"""A feature with more values than this, most of them written once, is an open class, as predicates are."""

_Named = dict[str, list[Mention]]


def name_findings(inventory: Inventory, possible: PossibleValues) -> Iterator[tuple[Mention, Diagnostic]]:
    """Nothing is said of what stands inside a feature that has been reported."""
    checker = _Checker(inventory, possible)
    groups: dict[tuple[object, ...], Mention] = {}
    for mention in sorted(inventory.mentions, key=lambda mention: len(mention.path)):
        other = mention.other.owners if mention.other else mention.name
        groups.setdefault((mention.kind, mention.owners, other), mention)
    reported: set[str] = set()
    places: set[Origin] = set()
    for mention in sorted(groups.values(), key=lambda mention: mention.other is not None):
        written = [*mention.path, *(mention.other.path if mention.other else ())]
        if reported.isdisjoint(written[: -1 if mention.other is None else None]):
            blamed, cause = checker.fault(mention)
            if cause and (origin := next(blamed.places(), None)) and origin not in places:
                places.add(origin)
                reported.update(
                    [mention.name] if mention.kind is Kind.FEATURE and checker.is_rare(mention) else []
                )
                yield blamed, Diagnostic(origin, cause)


def _written(path: Iterable[str]) -> str:
    return f"<{' '.join(path)}>"


def _is_supplied(mentions: list[Mention]) -> bool:
    return any(mention.role is Role.SUPPLIED for mention in mentions)


def _is_asked(mentions: list[Mention]) -> bool:
    return any(mention.role is not Role.SUPPLIED for mention in mentions)


class _Checker:
    def __init__(self, inventory: Inventory, possible: PossibleValues) -> None:
        self._inventory = inventory
        self._possible = possible
        self._patr = patr = inventory.grammar.patr
        self._read_by_engine = [*built_in(patr), *_READ_BY_ENGINE, patr.blocking_feature or ""]
        self._around: dict[tuple[Kind, Owners], _Named] = {}
        self._places: dict[Mention, list[Origin | None]] = {}

    def fault(self, mention: Mention) -> tuple[Mention, str | None]:
        if mention.other is not None:
            return self._of_equation(mention, mention.other)
        return mention, (self._of_feature if mention.kind is Kind.FEATURE else self._of_atom)(mention)

    def _beside(self, kind: Kind, owners: Owners) -> _Named:
        """All the features or atoms that some owners, or those that they may meet, are said to have."""
        if (kind, owners) not in self._around:
            related = dict.fromkeys(other for owner in owners for other in self._inventory.related(owner))
            self._around[kind, owners] = self._inventory.named(kind, related)
        return self._around[kind, owners]

    def _is_written_once(self, mentions: Iterable[Mention]) -> bool:
        places: set[Origin | None] = set()
        for mention in mentions:
            if mention not in self._places:
                self._places[mention] = list(mention.places())
            places.update(self._places[mention])
            if len(places) > 1 or None in places:
                return False
        return True

    def is_rare(self, mention: Mention) -> bool:
        """Is a feature's name written nowhere else, whatever it belongs to?"""
        return self._is_written_once(self._everywhere[mention.name])

    @cached_property
    def _everywhere(self) -> _Named:
        """The features of every owner."""
        return self._inventory.named(Kind.FEATURE, self._inventory.owners)

    def _of_feature(self, mention: Mention) -> str | None:
        name, owners = mention.name, mention.owners
        beside = self._beside(Kind.FEATURE, owners)
        if not _is_supplied(beside[name]):
            if any(o.is_category and o.name and not self._inventory.is_supplied(o.name) for o in owners):
                return None
            supplied = [other for other in beside if _is_supplied(beside[other])]
            hint = self._other_depth(mention) or likely(name, [*supplied, *self._equated(mention)])
            return f'{self._nothing(owners)} has the feature "{name}"{hint}'
        if name in self._read_by_engine and self._may_be_constituent(owners[0]):
            return None
        is_visible = not self._inventory.visible.isdisjoint(owners)
        is_unused = not is_visible and not _is_asked(beside[name]) and all(m.passage for m in beside[name])
        is_once = self._is_written_once(beside[name])
        if not is_once and not is_unused:
            return None
        hint = self._deeper(mention, is_visible) or self._respelt_feature(mention, beside, is_unused)
        if hint and not is_unused:
            return f'the feature "{name}" stands only here{hint}'
        passages = {other.passage for other in beside[name]}
        is_used_once = len(passages) == 1 and not (
            isinstance(mention.passage, Entries) and mention.passage.count > 1
        )
        if hint or (is_once and is_used_once and not is_visible):
            return f'nothing tests the feature "{name}" of {self._subject(owners)}, or passes it on{hint}'
        return None

    def _may_be_constituent(self, owner: Owner) -> bool:
        return any(other.is_category for other in self._inventory.related(owner))

    def _subject(self, owners: Owners) -> str:
        return "a word" if ANY_CATEGORY in owners else " or ".join(owner.name for owner in owners)

    def _nothing(self, owners: Owners) -> str:
        if ANY_CATEGORY in owners:
            return "no word"
        return f"no {self._subject(owners)}" if owners[0].is_category else f'no value of "{owners[0].name}"'

    def _equated(self, mention: Mention, at_same_depth: bool = False) -> list[str]:
        """The features on the other side of the equations that a feature is written in."""
        equations = (
            e for every in self._inventory.equations.get(Owner(mention.name), {}).values() for e in every
        )
        return [
            other.name
            for equation in equations
            if equation.other and equation.passage is mention.passage
            for side, other in ((equation, equation.other), (equation.other, equation))
            if side.path == mention.path and not other.owners[0].is_category
            if not at_same_depth or len(other.path) == len(side.path)
        ]

    def _respelt_feature(self, mention: Mention, beside: _Named, is_unused: bool) -> str:
        """The less telling the edit, the more the two features must have in common."""
        name, equated, is_rare = mention.name, self._equated(mention), self.is_rare(mention)
        contents, sisters = self._contents([Owner(name)]), [other for other in beside if len(other) > 2]
        anywhere = [other for other in sorted(self._inventory.features) if min(len(other), len(name)) > 3]
        alike = self._equated(mention, at_same_depth=True) + [other for other in equated if other in beside]
        alike += [other for other in sisters if contents & self._contents([Owner(other)])]
        asked = [
            other for other in beside if other != self._patr.category_feature and _is_asked(beside[other])
        ]
        near = (
            nearest(name, [*equated, *sisters, *(anywhere if is_rare else ()), *_READ_BY_ENGINE], Edit.LETTER)
            # A letter in front makes a new name of an old one, as in `iobj` and `vform`.
            or nearest(name, [other for other in alike if other != name[1:]])
            or nearest(name, [other for other in sisters if len(other) > 4 and other[0] == name[0]])
            or (is_unused and nearest(name, asked))
            or (is_rare and self._repeated_word(name))
        )
        if near and not is_rare and self._is_itself_a_slip(near):
            return ""
        return f'; did you mean "{near}"?' if near else ""

    def _is_itself_a_slip(self, name: str) -> bool:
        """A feature that is tested in one place and supplied nowhere has its own warning."""
        mentions = self._everywhere.get(name, [])
        return bool(mentions) and not _is_supplied(mentions) and self._is_written_once(mentions)

    def _contents(self, owners: list[Owner], apart_from: Container[object] = ()) -> set[tuple[Kind, str]]:
        """Their features and atoms outside some passages. Any entry's form counts as one atom."""
        return {
            (kind, "" if is_slot(name) else name)
            for kind in (Kind.FEATURE, Kind.ATOM)
            for name, mentions in self._inventory.named(kind, owners).items()
            if kind is Kind.ATOM or name not in self._read_by_engine
            if any(mention.passage not in apart_from for mention in mentions)
        }

    def _paths_to(self, name: str, owners: Owners, through_phrases: bool) -> Iterator[Path]:
        """The paths from some owners at which a feature is supplied, shortest first."""
        waiting: list[tuple[Path, Owners]] = [((), owners)]
        seen = set(owners)
        for path, here in waiting:
            features = self._beside(Kind.FEATURE, here)
            if name in features and _is_supplied(features[name]):
                yield (*path, name)
            for owner in map(Owner, features) if len(path) < _DEEPEST_HINT else ():
                related = self._inventory.related(owner)
                is_phrase = self._may_be_constituent(owner)
                if owner.name != name and seen.isdisjoint(related) and (through_phrases or not is_phrase):
                    seen.add(owner)
                    waiting.append(((*path, owner.name), (owner,)))

    def _deeper(self, mention: Mention, is_visible: bool) -> str:
        """A sentence may well have a feature that its subject has too, so that is no evidence."""
        paths = (p for p in self._paths_to(mention.name, mention.owners, not is_visible) if len(p) > 1)
        path = next(paths, None)
        return f"; did you mean {_written([*mention.path[:-1], *path])}?" if path else ""

    def _other_depth(self, mention: Mention) -> str:
        if deeper := self._deeper(mention, False):
            return deeper
        path = next(self._paths_to(mention.name, mention.roots, True), None)
        return f"; did you mean {_written([*mention.path[: mention.skipped], *path])}?" if path else ""

    def _of_atom(self, mention: Mention) -> str | None:
        atom, owner = mention.name, mention.owners[0]
        if is_slot(atom) or atom.startswith("^") or owner.is_category or mention.is_symbol:
            return None
        beside = self._beside(Kind.ATOM, mention.owners)
        is_supplied, is_once = _is_supplied(beside[atom]), self._is_written_once(beside[atom])
        if is_supplied and not is_once:
            return None
        above = Owner(mention.path[-3]) if len(mention.path) > mention.skipped + 2 else None
        is_category = above and owner.name == self._patr.category_feature and self._may_be_constituent(above)
        if is_category and is_once and not self._inventory.is_supplied(atom):
            return f'no entry is a "{atom}" and no rule builds one{likely(atom, self._inventory.categories)}'
        if cut := self._cut_short(mention, beside):
            meant = _written([*mention.path[:-1], cut])
            return f'"{atom}" is a value of "{cut}", not of "{owner.name}"; did you mean {meant}?'
        if any(map(is_slot, beside)):
            return self._of_form(mention, beside)
        supplied = [other for other in beside if _is_supplied(beside[other])]
        if is_supplied:
            near = self._respelt_atom(atom, beside) or nearest(
                atom, supplied if _is_asked(beside[atom]) else ()
            )
            near = near or self._unmatched(mention)
            return near and f'the value "{atom}" of "{owner.name}" stands only here; did you mean "{near}"?'
        if not supplied and not self._is_supplied_feature(owner.name):
            return None
        # A rule may ask for a value that nothing has, so as to take only what leaves the feature unsaid.
        is_tested = all(other.role is Role.TESTED for other in beside[atom])
        near = nearest(atom, beside) if is_once else nearest(atom, supplied, Edit.SLIP)
        if is_tested or near or self._always_fails(mention):
            return f'nothing gives "{owner.name}" the value "{atom}"{likely(atom, beside)}'
        return None

    def _unmatched(self, mention: Mention) -> str | None:
        """A value that a sister could agree with, where the one that is supplied can agree with none."""
        path = mention.path[mention.skipped : -1]
        sisters = [
            self._possible.of(
                tuple(root.name for root in other.roots if root.name), other.path[other.skipped :]
            )
            for pair in self._agreements
            for side, other in (pair, pair[::-1])
            if (side.roots, side.path[side.skipped :]) == (mention.roots, path)
        ]
        if not all(sisters) or any(mention.name in (values or ()) for values in sisters):
            return None
        return nearest(mention.name, sorted(set().union(*filter(None, sisters))))

    @cached_property
    def _agreements(self) -> list[tuple[Mention, Mention]]:
        """The two sides of each equation between daughters."""
        return [
            (m, m.other)
            for m in self._inventory.mentions
            if m.other and m.role is m.other.role is Role.UNIFIED
        ]

    def _is_supplied_feature(self, name: str) -> bool:
        return _is_supplied(self._everywhere.get(name, []))

    def _always_fails(self, mention: Mention) -> bool:
        categories = tuple(owner.name for owner in mention.roots if owner.name)
        values = self._possible.of(categories, mention.path[mention.skipped : -1])
        return values is not None and mention.name not in values

    def _of_form(self, mention: Mention, beside: _Named) -> str | None:
        """For a feature that may be any entry's form or lemma, such as `lex`."""
        inventory, atom, feature = self._inventory, mention.name, mention.owners[0].name
        lexical = Owner(self._patr.lexical_feature)
        if inventory.words and mention.owners[0] == lexical:
            return None
        equations = inventory.equations.get(Owner(feature), {}).get(lexical, ())
        is_selected = any(e.other and e.role is e.other.role is Role.UNIFIED for e in equations)
        is_asked = is_selected or not _is_supplied(beside[atom])
        if not is_asked and feature in ("tag", self._patr.gloss_feature):
            return None
        stated = [other for other in beside if not is_slot(other)]
        near = nearest(atom, stated, Edit.OTHER if is_asked else Edit.SLIP)
        is_slip = near and self._is_written_once(beside[atom])
        if (is_slip or (is_asked and inventory.lists_every_form)) and not inventory.has_form(atom):
            hint = f'; did you mean "{near}"?' if near else likely(atom, inventory.forms)
            return f'"{feature}" is "{atom}" here, and no entry has that form, lemma or gloss{hint}'
        return None

    def _is_open_class(self, beside: _Named) -> bool:
        return len(beside) > _FEW_VALUES and 2 * len(self._written_once(beside)) > len(beside)

    def _written_once(self, beside: _Named) -> list[str]:
        return [atom for atom, mentions in beside.items() if self._is_written_once(mentions)]

    def _cut_short(self, mention: Mention, beside: _Named) -> str | None:
        """The inner feature that an atom is a value of."""
        related = self._inventory.related(mention.owners[0])
        for name in self._beside(Kind.FEATURE, mention.owners):
            if Owner(name) not in related and mention.name in self._beside(Kind.ATOM, (Owner(name),)):
                is_evident = self._is_written_once(beside[mention.name]) or not _is_supplied(
                    beside[mention.name]
                )
                return name if is_evident and not self._is_open_class(beside) else None
        return None

    def _respelt_atom(self, atom: str, beside: _Named) -> str | None:
        """Many real values are one letter apart, as `past` and `part` are."""
        once = self._written_once(beside)
        usual = [other for other in beside if other not in once or _is_asked(beside[other])]
        if self._is_open_class(beside):
            return nearest(atom, [other for other in usual if len(other) > 2], Edit.SLIP)
        is_odd_one, categories = once == [atom], self._inventory.categories
        symbols = [name for name in categories if name[1:] and name.casefold() != atom.casefold()]
        return (
            nearest(atom, [other for other in beside if max(len(other), len(atom)) > 1], Edit.SLIP)
            or nearest(atom, () if atom in categories else symbols, Edit.SLIP)
            or nearest(atom, [o for o in usual if max(len(o), len(atom)) > 2 or is_odd_one], Edit.LETTER)
            or nearest(atom, [o for o in usual if not _is_supplied(beside[o]) or (is_odd_one and len(o) > 4)])
            or nearest(atom, [other for other in usual if other[1:] == atom and len(other) > 2])
            or self._repeated_word(atom)
        )

    def _repeated_word(self, name: str) -> str | None:
        """A word of the grammar that a name nearly repeats. One that only goes on may be its plural."""
        folded = name.casefold()
        others = [word for word in self._words if not word.startswith(folded)]
        return None if folded in self._words else nearest(folded, others, Edit.LETTER)

    @cached_property
    def _words(self) -> list[str]:
        """The longer names of rules, templates, categories and features, which a value often repeats."""
        patr, inventory = self._patr, self._inventory
        names = [*inventory.categories, *inventory.features, *patr.templates]
        names += [word for rule in patr.rules if rule.is_named for word in rule.name.split()]
        return sorted({name.casefold() for name in names if len(name) > 4})

    def _of_equation(self, one: Mention, other: Mention) -> tuple[Mention, str | None]:
        """An equation, written once, between a structure and what belongs inside it."""
        inventory, pair = self._inventory, frozenset([one.owners[0], other.owners[0]])
        passages = {m.passage for m in inventory.equations.get(one.owners[0], {}).get(other.owners[0], ())}
        if not passages or (len(passages) > 1 and not all(isinstance(p, Entries) for p in passages)):
            return one, None
        for outer, inner in ((one, other), (other, one)):
            if self._is_part_of(outer, inner, passages):
                return outer if outer.path else inner, _cut(outer, inner, inner.name)
            around, within = (inventory.equal_to(side.owners[0], pair) for side in (outer, inner))
            ours, theirs = self._contents(around, passages), self._contents(within, passages)
            if around[0] in within or any(owner.is_category for owner in within) or ours & theirs:
                continue
            features = inventory.named(
                Kind.FEATURE, inventory.related(around[0]) if around[0].is_category else around
            )
            meant = [name for name in features if name == inner.name]
            is_atomic = bool(theirs) and all(kind is Kind.ATOM for kind, _ in theirs)
            if not around[0].is_category or is_atomic:
                meant += [
                    name
                    for name in features
                    if Owner(name) in within or self._contents([Owner(name)]) & theirs
                ]
            if around[0].is_category:
                # A clause may have a clause of its own kind for a value, as its complement.
                is_cut = is_atomic or (meant and (theirs or outer.owners != inner.roots))
            else:
                # One atom beside a structure ends a list, or says that there is none.
                is_cut = meant and theirs and (len(theirs) > 1 or not is_atomic or (Kind.ATOM, "") in theirs)
            if is_cut:
                return outer if outer.path else inner, _cut(outer, inner, *meant[:1])
        return one, None

    def _is_part_of(self, outer: Mention, inner: Mention, passages: Container[object]) -> bool:
        """Is a whole constituent equated with a feature that it has, and that holds no constituent elsewhere?

        Where complements are kept in lists, nearly everything is related, so this looks at nothing related.
        """
        inventory, feature = self._inventory, inner.owners[0]
        if not outer.owners[0].is_category or feature.is_category:
            return False
        has = inventory.named(Kind.FEATURE, outer.owners).get(feature.name, [])
        stated = inventory.named(Kind.FEATURE, [feature]).get(self._patr.category_feature, [])
        holding = [
            m for other, every in inventory.equations[feature].items() if other.is_category for m in every
        ]
        is_holder = any(mention.passage not in passages for mention in (*stated, *holding))
        return bool(has and self._contents([feature], passages)) and not is_holder


def _cut(outer: Mention, inner: Mention, meant: str = "") -> str:
    hint = f"; did you mean {_written([*outer.path, meant])}?" if meant else ""
    return f"{_written(outer.path)} and {_written(inner.path)} have nothing in common anywhere else{hint}"
