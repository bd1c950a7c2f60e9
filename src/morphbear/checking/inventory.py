"""The features that each category can have, and the values that each feature can take.

They are inferred in the form in which they can be declared, so a feature has the same values wherever it
stands. Owners that an equation makes equal have all of each other's features and values.

>>> from morphbear import Analyzer
>>> inventory = Inventory(Analyzer.load("examples/german-verbs")._grammar)
>>> inventory.features_of(Owner("agr")), inventory.atoms_of(Owner("nbr"))
(['nbr', 'pers'], ['pl', 'sg'])
>>> inventory.lacking(Dag.of({"agr": {"nbr": "gs"}}))
[('gs', 'in this grammar "nbr" is never "gs"; did you mean "sg"?')]
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import product

from morphbear.features import Dag
from morphbear.grammar import Grammar
from morphbear.lexicon.entries import FORM_SLOT, GLOSS_SLOT, LEMMA_SLOT
from morphbear.notations.patr.mentions import (
    ANY_CATEGORY,
    Kind,
    Mention,
    Mentions,
    Owner,
    Role,
    built_in,
    is_slot,
)
from morphbear.notations.patr.undeclared import Declared
from morphbear.support.misspellings import likely
from morphbear.wordgrammar.tags import CLITIC, WORD

MAPPING_RULE = "MapKimmoFeatures"

_SLOTS = (FORM_SLOT, GLOSS_SLOT, LEMMA_SLOT)
_ANY_ATOM = "\nany"
_IN_SENTENCES = {"usually": [_ANY_ATOM], "seldom": ["+", "-"], "capital": ["+", "-"]}
"""The features that the parser gives to the words of a morphology."""


class Inventory:
    def __init__(self, grammar: Grammar, words: Grammar | None = None) -> None:
        """`words` is the morphology of a sentence grammar."""
        self.grammar = grammar
        self.words = Inventory(words) if words else None
        self._patr = grammar.patr
        self._declared = Declared(grammar.patr)
        self._reader = Mentions(grammar)
        self._related: dict[Owner, list[Owner]] = {}

    @cached_property
    def mentions(self) -> list[Mention]:
        """Those in the grammar's own files."""
        found = list(self._reader)
        if self.words is None:
            mapping = self._reader.passages.templates.get(MAPPING_RULE)
            return [mention for mention in found if mention.passage is not mapping] if mapping else found
        for name in filter(self._patr.templates.__contains__, self.word_categories):
            found += self._reader.of_template(name, (Owner(name, True),))
        return found

    @cached_property
    def _all_mentions(self) -> list[Mention]:
        """A column of notes is there for a rule or a test to use, and is never itself a mistake."""
        mentioned = {(m.kind, m.owners, m.path) for m in self.mentions}
        columns = {
            (m.kind, m.owners, m.path) for m in self._reader.of_other_columns() if m.other is None
        } - mentioned
        notes = [_implied(kind, owner, path[-1]) for kind, owners, path in columns for owner in owners]
        return [
            *self.mentions,
            *sorted(notes, key=lambda m: m.name),
            *self._of_engine(),
            *self._of_morphology(),
        ]

    @cached_property
    def _named(self) -> dict[tuple[Owner, Kind], dict[str, list[Mention]]]:
        named: dict[tuple[Owner, Kind], dict[str, list[Mention]]] = {}
        for mention in self._all_mentions:
            for owner in mention.owners if mention.other is None else ():
                named.setdefault((owner, mention.kind), {}).setdefault(mention.name, []).append(mention)
        return named

    @cached_property
    def equations(self) -> dict[Owner, dict[Owner, list[Mention]]]:
        """For each owner, those that it is equated with, and where."""
        equations: dict[Owner, dict[Owner, list[Mention]]] = {}
        for mention in self._all_mentions:
            for one, other in product(mention.owners, mention.other.owners) if mention.other else ():
                if one != other:
                    equations.setdefault(one, {}).setdefault(other, []).append(mention)
                    equations.setdefault(other, {}).setdefault(one, []).append(mention)
        return equations

    def _of_engine(self) -> Iterator[Mention]:
        patr = self._patr
        for name in built_in(patr)[1:-1] + [WORD] * bool(patr.tags):
            yield _implied(Kind.ATOM, Owner(name), _ANY_ATOM)
        for name in built_in(patr) + [WORD, CLITIC] * bool(patr.tags):
            yield _implied(Kind.FEATURE, ANY_CATEGORY, name)
        for atom in ("no", "marked", "periphrastic"):
            yield _implied(Kind.ATOM, Owner("generate"), atom, Role.TESTED)
        if patr.tags:
            clitic = Mention(Kind.EQUATION, (Owner(CLITIC),), (), Role.SUPPLIED, None)
            yield Mention(Kind.EQUATION, (ANY_CATEGORY,), (), Role.SUPPLIED, None, other=clitic)

    def _of_morphology(self) -> Iterator[Mention]:
        """Only what its whole words can have."""
        if (words := self.words) is None:
            return
        is_mapped = MAPPING_RULE in self._patr.lexical_rules
        owners = [Owner(name, True) for name in words.start] or [ANY_CATEGORY]
        for owner in owners:
            features, added = words.features_of(owner), _IN_SENTENCES if owner.is_category else ()
            owners += [Owner(name) for name in features if Owner(name) not in owners]
            here = ANY_CATEGORY if is_mapped and owner.is_category else owner
            yield from (_implied(Kind.FEATURE, here, name) for name in (*features, *added))
            atoms = words.atoms_of(owner)
            yield from (_implied(Kind.ATOM, here, atom) for atom in ([_ANY_ATOM] if atoms is None else atoms))
        for name, atoms in _IN_SENTENCES.items():
            yield from (_implied(Kind.ATOM, Owner(name), atom) for atom in atoms)

    @cached_property
    def start(self) -> list[str]:
        """The categories that a whole word or sentence may have."""
        patr = self._patr
        if patr.rules:
            return list(
                patr.start or dict.fromkeys(name for rule in patr.rules for name in rule.categories[0])
            )
        return list(patr.start) or self._lexical_categories

    @cached_property
    def _lexical_categories(self) -> list[str]:
        dags = [dag for features in self.grammar.words.features for dag in features.dags]
        dags += [meaning.dag for meaning in self._patr.tags]
        feature = self._patr.category_feature
        cases = (case.settled() for dag in dags for case in dag.alternatives)
        return list(dict.fromkeys(name for case in cases for name in case.options(feature)))

    @cached_property
    def word_categories(self) -> list[str]:
        """Those that come from the lexicon, or from a morphology."""
        if self.words is None:
            return self._lexical_categories
        if (mapping := self._patr.lexical_rules.get(MAPPING_RULE)) is None:
            return list(dict.fromkeys([*self._lexical_categories, *self.words.start]))
        sources = (value for path, value in mapping.assignments if path[1:] == (self._patr.category_feature,))
        mapped = [
            name
            for value in sources
            for name in (
                value.atoms() if isinstance(value, Dag) else self.words.atoms_of(Owner(value[-1])) or ()
            )
        ]
        return list(dict.fromkeys([*self._lexical_categories, *(mapped or self.words.start)]))

    @cached_property
    def categories(self) -> list[str]:
        named = (name for rule in self._patr.rules for names in rule.categories for name in names)
        owners = (owner.name for owner, _ in self._named if owner.is_category and owner.name)
        return list(dict.fromkeys([*self._patr.start, *named, *self.word_categories, *owners]))

    @property
    def has_words(self) -> bool:
        """Is there anything to supply features, or is this only a part of a grammar?"""
        lexicon = self.grammar.lexicon
        return bool(self.words or (lexicon and (lexicon.features or self._patr.tags)))

    def is_supplied(self, category: str) -> bool:
        """May a word or a phrase be of this category?"""
        mothers = (rule.categories[0] for rule in self._patr.rules)
        return category in self.word_categories or any(category in names or not names for names in mothers)

    @property
    def owners(self) -> list[Owner]:
        return list(dict.fromkeys(owner for owner, _ in self._named))

    @cached_property
    def forms(self) -> dict[str, None]:
        """The forms, lemmas and glosses of the listed entries."""
        entries = (entry for entry in self.grammar.words.listed() if entry.features)
        return dict.fromkeys(entry.filler(slot) for entry in entries for slot in _SLOTS)

    @property
    def quoted_words(self) -> list[str]:
        """Those that need no entry. A grammar with spelling rules is for words, and has none."""
        return [] if self.grammar.rules.labels() else self._patr.quoted_words

    def has_form(self, atom: str) -> bool:
        """Has an entry of this grammar or of its morphology that form, lemma or gloss?"""
        grammars = [self.grammar, *([self.words.grammar] if self.words else [])]
        sections = ((g, s) for g in grammars for s in g.words.sections if s.pattern is None)
        is_form = any(entry for grammar, section in sections for entry in grammar.trees.find(section, atom))
        return (
            is_form
            or atom in self.quoted_words
            or atom in self.forms
            or bool(self.words and atom in self.words.forms)
        )

    @cached_property
    def lists_every_form(self) -> bool:
        """Is no form matched by a pattern, and no lemma put together?"""
        is_open = (s.pattern is not None or s.is_nonconcatenative for s in self.grammar.words.sections)
        return not (self.words or self._patr.tags or any(is_open))

    def equal_to(self, owner: Owner, apart_from: frozenset[Owner] = frozenset()) -> list[Owner]:
        """An owner and all that equations join it to, but for any equation between the two `apart_from`."""
        found, seen = [owner], {owner}
        for one in found:
            more = [o for o in self.equations.get(one, ()) if o not in seen and {one, o} != apart_from]
            seen.update(more)
            found += more
        return found

    def related(self, owner: Owner) -> list[Owner]:
        """Those whose values may meet this one's. What is said of any category may hold of each."""
        if owner not in self._related:
            found = self.equal_to(owner)
            if ANY_CATEGORY in found:
                found += [other for name in self.categories for other in self.equal_to(Owner(name, True))]
            elif any(other.is_category for other in found):
                found += self.equal_to(ANY_CATEGORY)
            self._related[owner] = list(dict.fromkeys(found))
        return self._related[owner]

    def named(self, kind: Kind, owners: Iterable[Owner]) -> dict[str, list[Mention]]:
        """The features or the atoms that are mentioned of some owners, each with its mentions."""
        found: dict[str, list[Mention]] = {}
        for owner in owners:
            for name, mentions in self._named.get((owner, kind), {}).items():
                found.setdefault(name, []).extend(mentions)
        return found

    def features_of(self, owner: Owner) -> list[str]:
        """Those that are declared, or else those that are used."""
        declared = self._declared.features(owner)
        return self._used(Kind.FEATURE, owner) if declared is None or self._is_extended else declared

    def atoms_of(self, owner: Owner) -> list[str] | None:
        """The same for values. It is None if there may be any, as for a lemma."""
        if (declared := self._declared.atoms(owner)) is not None and not self._is_extended:
            return declared
        used = self._used(Kind.ATOM, owner)
        return None if any(map(is_slot, used)) else used

    @cached_property
    def _is_extended(self) -> bool:
        """Do a user's files go beyond the declarations of a bundled grammar?"""
        return bool(self.grammar.warnings) and any(map(self._declared.fault, self.mentions))

    def _used(self, kind: Kind, owner: Owner) -> list[str]:
        named = self.named(kind, self.related(owner))
        return sorted(
            name for name in named if any(m.role is not Role.TESTED or not m.passage for m in named[name])
        )

    @cached_property
    def visible(self) -> set[Owner]:
        """The owners whose features and atoms may show in a whole word or sentence."""
        found = [Owner(name, True) for name in self.start] or [ANY_CATEGORY]
        seen = set(found)
        for owner in found:
            related = self.related(owner)
            more = {*related, *map(Owner, self.named(Kind.FEATURE, related))} - seen
            seen |= more
            found += [other for other in more if not other.is_category]
        return seen

    @cached_property
    def features(self) -> set[str]:
        owners = [ANY_CATEGORY, *(owner for owner, kind in self._named if kind is Kind.FEATURE)]
        return {name for owner in owners for name in self.features_of(owner)}

    def values(self, feature: str) -> set[str] | None:
        atoms = self.atoms_of(Owner(feature))
        return None if atoms is None else set(atoms)

    def lacking(self, dag: Dag) -> list[tuple[str, str]]:
        """Each feature or value of a word's or a phrase's that the grammar lacks, with a message."""
        found: dict[str, str] = {}
        for mention in self._reader.of_dag(dag, Role.TESTED, None):
            if mention.other is not None or not found.keys().isdisjoint(mention.path):
                continue
            name, owner = mention.name, mention.owners[0]
            if mention.kind is Kind.FEATURE and name not in self.features:
                found[name] = f'this grammar has no feature "{name}"{likely(name, sorted(self.features))}'
            elif (
                mention.kind is Kind.ATOM
                and (atoms := self.atoms_of(owner)) is not None
                and name not in atoms
            ):
                found[name] = f'in this grammar "{owner.name}" is never "{name}"{likely(name, atoms)}'
        return list(found.items())


def _implied(kind: Kind, owner: Owner, name: str, role: Role = Role.SUPPLIED) -> Mention:
    return Mention(kind, (owner,), (name,), role, None)
