"""Finding reduplicants and templates in a word.

These morphemes cannot go in a letter tree, because their letters depend on a base. So each is searched for
together with its base, in one *construction*:

    reduplicants of what follows  +  an entry, alone or with a template  +  reduplicants of what went before

Every piece of a construction is a function of the one base entry, which makes it a column in the sense of
`registers`. For *su-sulat* the search first reads the column "first syllable" of all stems, and keeps the
stems that begin with *su* in its register. After the boundary it reads the full forms of only those.

If the base is guessed or given by a regular expression, there are no rows to choose among. The register then
holds the letters that each column has shown, and they are checked against each other at the end.

Reduplicants may copy one another to any depth. One that follows its base is known when it is reached. One
that stands before another is *stacked*: it is read as any string that it could be, and checked at the end.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from morphbear.lexicon.entries import Entry, Listing, Morphemes, Section
from morphbear.lexicon.node import Node
from morphbear.lexicon.nonconcatenative import (
    RADICAL_SEPARATOR,
    Letters,
    NonconcatenativeEntry,
    Reduplication,
    Template,
    filled,
    filled_as_lemma,
    radicals,
)
from morphbear.lexicon.patterns import AllBut
from morphbear.lexicon.registers import (
    Candidates,
    CandidateSets,
    ColumnTree,
    Links,
    NetworkContext,
    RegisterNode,
)
from morphbear.orthography.primitives import Switches
from morphbear.relations.expressions import EDGE
from morphbear.relations.terms import Term, Terms


@dataclass(frozen=True, order=True)
class _Radical:
    """Picks one radical out of a root that has `size` of them."""

    number: int
    size: int

    def __call__(self, root: Letters) -> Letters | None:
        consonants = radicals(root)
        return consonants[self.number] if len(consonants) == self.size else None


@dataclass(frozen=True)
class _Column:
    """One piece of a construction, described by the functions that derive it from the base's form."""

    listing: Listing
    changes: tuple[Callable[[Letters], Letters | None], ...]
    reduplication: Reduplication | None = None
    """Set if the piece is the copied part of a reduplicant."""
    by_lemma: bool = False

    def __call__(self, row: int) -> Letters | None:
        return self.of(tuple((self.listing.lemma_forms if self.by_lemma else self.listing.forms)[row]))

    def of(self, letters: Letters | None) -> Letters | None:
        for change in self.changes:
            letters = letters and change(letters)
        return letters or None


_Step = _Column | str | Switches
"""A column to read, a fixed letter to read, or the rule features that come into force."""

_Stacked = tuple[tuple[NonconcatenativeEntry, Letters], ...]
"""The stacked reduplicants that have been read, each with its letters."""


class _Construction(NamedTuple):
    """All but the trailing reduplicants, which are added once the base is known."""

    reduplicant: NonconcatenativeEntry | None
    """The one that stands just before the stem."""
    section: Section
    """The section that the base comes from."""
    template: NonconcatenativeEntry | None
    steps: tuple[_Step, ...]
    stacked: _Stacked = ()


_Register = Candidates | dict[_Column, Letters]
"""The rows that the base may still be, or for an unlisted base, the letters that each column has shown."""


class _LazyNode(Node):
    """A node whose links are made when the search first reaches it."""

    __slots__ = ("_make",)

    def __init__(self, make: Callable[[], Links]) -> None:
        super().__init__()
        self.grown, self._make = False, make

    def grow(self) -> None:
        if not self.grown:
            self.links, self.grown = self._make(), True


class _RecordingNode(Node):
    """Reads any letters that match a regular expression, and passes the letters that it `read` to `then`.

    There are infinitely many of these nodes, so children are made on demand and are not kept.
    """

    def __init__(
        self,
        terms: Terms,
        term: Term,
        deletable: Sequence[str],
        then: Callable[[Letters], Node],
        read: Letters,
    ) -> None:
        def child(symbol: str) -> Node | None:
            rest = terms.derive(term, symbol)
            return (
                None
                if rest is terms.nothing
                else _RecordingNode(terms, rest, deletable, then, (*read, symbol))
            )

        may_end = bool(read) and term.nullable
        links: Links = [(_LazyNode(lambda: [(then(read), None)]), None)] if may_end else []
        super().__init__(links=links, inserts=True)
        self.child, self.deletable = child, deletable
        self.shape: Hashable = (then, term)


class ReduplicantStart(Node):
    """Marks where a reduplicant of the preceding morpheme begins, so that `explain` can name it."""

    def __init__(self, entry: Entry, letters: Node) -> None:
        super().__init__(links=[(letters, entry.switches)])
        self.reduplicant = entry


def _leading(entries: list[NonconcatenativeEntry]) -> list[NonconcatenativeEntry]:
    """The reduplicants that stand before their base."""
    return [e for e in entries if isinstance(e.process, Reduplication) and e.process.side > 0]


def _ending(morphemes: Morphemes) -> Node:
    node = Node()
    node.endings = {morphemes[-1].continuation: [morphemes]}
    return node


class NonconcatenativeSearch:
    """The subnetwork of all the constructions in a lexicon."""

    def __init__(self, context: NetworkContext) -> None:
        self._context = context
        self._deletable = sorted(context.deletable)
        self._filled = filled_as_lemma if context.by_lemma else filled
        self._candidates = CandidateSets()
        self._terms = Terms()
        self._any_radical = self._terms.letter(AllBut([context.boundary, EDGE, RADICAL_SEPARATOR]))
        self._starting_in = cache(self._starts)
        self._beginning_with = cache(self._constructions_after)
        self._stacked_strings = cache(self._strings_of)
        self._after = cache(lambda continuation: self._members(context.follow.get(continuation, ())))

    def __call__(self, names: Sequence[str]) -> Links:
        """The arcs into each construction whose first morpheme is in one of the named sections."""
        return [link for name in names for link in self._starting_in(name)]

    def _starts(self, name: str) -> Links:
        sections, entries = self._members([name])
        links = [self._opening(construction) for construction in self._constructions(None, sections, entries)]
        return links + self._reduplicants(_leading(entries), ())

    def _opening(self, construction: _Construction) -> tuple[Node, None]:
        section = construction.section
        register: _Register = {} if section.pattern else self._candidates.of(section.rows)
        return _LazyNode(partial(self._links, construction, 0, register)), None

    def _reduplicants(self, entries: list[NonconcatenativeEntry], stacked: _Stacked) -> Links:
        """The arcs into some reduplicants of what follows, each either before a stem or before another."""
        links: Links = []
        for entry in entries:
            links += [self._opening(c._replace(stacked=stacked)) for c in self._beginning_with(entry)]
            if self._leading_after(entry):
                links.append((_LazyNode(partial(self._stacked, entry, stacked)), entry.switches))
        return links

    def _leading_after(self, entry: Entry) -> list[NonconcatenativeEntry]:
        return _leading(self._after(entry.continuation)[1])

    def _process(self, entry: NonconcatenativeEntry) -> Reduplication:
        assert isinstance(entry.process, Reduplication)
        return entry.process.in_lemma if self._context.by_lemma else entry.process

    def _stacked(self, entry: NonconcatenativeEntry, outer: _Stacked) -> Links:
        """The arcs that read a stacked reduplicant, of which the last of the `outer` ones must be a copy."""

        def then(letters: Letters) -> Node:
            if outer and self._process(outer[-1][0]).of(letters) != outer[-1][1]:
                return Node()
            stacked = (*outer, (entry, letters))
            rest = _LazyNode(partial(self._reduplicants, self._leading_after(entry), stacked))
            return self._reading(self._context.boundary, rest)

        if (known := self._stacked_strings(entry)) is not None:
            strings, tree = known

            def finish(node: Node, ended: list[tuple[Candidates, None]]) -> None:
                node.links = [(then(strings[found.rows[0]]), None) for found, _ in ended]

            return [(RegisterNode([(tree, None)], self._context.deletable, finish), None)]
        copy = self._process(entry)

        def after_part(part: Letters) -> Node:
            return self._reading(copy.after, then((*copy.before, *part, *copy.after)))

        any_letter = copy.terms.letter(AllBut([self._context.boundary, EDGE]))
        term = copy.terms.star(any_letter) if copy.or_all else copy.term
        part = _RecordingNode(copy.terms, term, self._deletable, after_part, ())
        return [(self._reading(copy.before, part), None)]

    def _strings_of(self, outermost: NonconcatenativeEntry) -> tuple[list[Letters], ColumnTree] | None:
        """All that a reduplicant can be at any depth, with their letter tree. None if they may be endless."""
        entries = [outermost]
        for entry in entries:
            entries += [inner for inner in self._leading_after(entry) if inner not in entries]
        found: dict[tuple[NonconcatenativeEntry, Letters], None] = {}
        for entry in entries:
            copy = self._process(entry)
            may_grow = (copy.before or copy.after) and (copy.is_unbounded or copy.or_all)
            for construction in self._beginning_with(entry):
                if may_grow or construction.section.pattern:
                    return None
                column = next(step for step in construction.steps if isinstance(step, _Column))
                parts = filter(None, map(column, construction.section.rows))
                found.update(((entry, (*copy.before, *part, *copy.after)), None) for part in parts)
        before = {inner: [e for e in entries if inner in self._leading_after(e)] for inner in entries}
        for inner, letters in (waiting := list(found)):
            for entry in before[inner]:
                if (copied := self._process(entry).of(letters)) and (entry, copied) not in found:
                    found[entry, copied] = None
                    waiting.append((entry, copied))
        strings = [letters for entry, letters in found if entry is outermost]
        return strings, ColumnTree([(letters, n) for n, letters in enumerate(strings)], 0, self._candidates)

    def _members(self, names: Sequence[str]) -> tuple[list[Section], list[NonconcatenativeEntry]]:
        """What the named sections hold: sections of ordinary entries, and reduplicants and templates."""
        sections = [section for name in names for section in self._context.sections.get(name, ())]
        entries = (entry for section in sections if section.is_nonconcatenative for entry in section)
        kept = [
            entry
            for entry in entries
            if isinstance(entry, NonconcatenativeEntry) and not (self._context.by_lemma and entry.lemma == "")
        ]
        return [section for section in sections if not section.is_nonconcatenative], kept

    def _constructions_after(self, reduplicant: NonconcatenativeEntry) -> list[_Construction]:
        return list(self._constructions(reduplicant, *self._after(reduplicant.continuation)))

    def _constructions(
        self,
        reduplicant: NonconcatenativeEntry | None,
        sections: list[Section],
        entries: list[NonconcatenativeEntry],
    ) -> Iterator[_Construction]:
        """Those whose stem begins in one of the `sections`, or with a template among the `entries`."""
        for section in sections:
            trailing = [entry for entry in self._after(section.name)[1] if entry.process.side < 0]
            if reduplicant or any(isinstance(entry.process, Reduplication) for entry in trailing):
                yield self._construction(reduplicant, section, None)
            for entry in trailing:
                if isinstance(entry.process, Template):
                    yield self._construction(reduplicant, section, entry)
        for entry in entries:
            if entry.process.side > 0 and isinstance(entry.process, Template):
                roots = self._after(entry.continuation)[0]
                yield from (self._construction(reduplicant, section, entry) for section in roots)

    def _construction(
        self,
        reduplicant: NonconcatenativeEntry | None,
        section: Section,
        template: NonconcatenativeEntry | None,
    ) -> _Construction:
        listing, by_lemma = section.listing, self._context.by_lemma and not template
        steps: list[_Step] = [section.switches, _Column(listing, (), None, by_lemma)]
        changes: tuple[Callable[[Letters], Letters | None], ...] = ()
        if template and isinstance(pattern := template.process, Template):
            pattern = (self._context.by_lemma and pattern.in_lemma) or pattern
            steps, changes = [section.switches | template.switches], (pattern.of,)
            for slot in pattern.slots:
                steps.append(
                    slot if isinstance(slot, str) else _Column(listing, (_Radical(slot, pattern.size),))
                )
        if reduplicant:
            copy = self._process(reduplicant)
            part = _Column(listing, (*changes, copy.part), copy, by_lemma)
            steps[:0] = [reduplicant.switches, *copy.before, part, *copy.after, *self._context.boundary]
        return _Construction(reduplicant, section, template, tuple(steps))

    def _links(self, construction: _Construction, done: int, register: _Register) -> Links:
        """The arcs that follow the first `done` steps of a construction."""
        if done == len(construction.steps):
            bases = self._bases(construction, register)
            return [link for base in bases for link in self._completed(construction, base)]
        step = construction.steps[done]

        def then(narrowed: _Register) -> Node:
            return _LazyNode(partial(self._links, construction, done + 1, narrowed))

        def finish(node: Node, ended: list[tuple[Candidates, None]]) -> None:
            node.links = [(then(narrowed), None) for narrowed, _ in ended]

        if isinstance(step, frozenset):
            return [(then(register), step)]
        if isinstance(step, str):
            return [(self._reading([step], then(register)), None)]
        if isinstance(register, Candidates):
            return [(RegisterNode([(register.tree(step), None)], self._context.deletable, finish), None)]
        if step in register:
            return [(self._reading(register[step], then(register)), None)]
        terms, term = self._expression(construction, step)
        node = _RecordingNode(terms, term, self._deletable, lambda read: then(register | {step: read}), ())
        return [(node, None)]

    def _expression(self, construction: _Construction, column: _Column) -> tuple[Terms, Term]:
        """The regular expression that a column of an unlisted base must match."""
        if column.reduplication:
            return column.reduplication.terms, column.reduplication.term
        if column.changes or construction.section.pattern is None:
            return self._terms, self._any_radical
        return self._terms, self._terms.of(construction.section.pattern, lambda leaf: leaf.members)

    def _bases(self, construction: _Construction, register: _Register) -> Sequence[Entry]:
        """The entries that agree with everything that the construction has read."""
        section = construction.section
        if isinstance(register, Candidates):
            return [section.listing[row] for row in register.rows]
        pieces = sorted(
            (column.changes, read) for column, read in register.items() if not column.reduplication
        )
        letters = tuple(letter for _, read in pieces for letter in read)
        hyphenated = tuple(symbol for letter in letters for symbol in (RADICAL_SEPARATOR, letter))[1:]
        for form in (letters, hyphenated) if construction.template else (letters,):
            if all(column.of(form) == read for column, read in register.items()) and (
                entries := self._context.find(section, form)
            ):
                return entries
        return ()

    def _reading(self, letters: Sequence[str], then: Node) -> Node:
        """A node that reads exactly these letters and goes on to `then`."""

        def finish(node: Node, ended: list[tuple[Candidates, None]]) -> None:
            node.links = [(then, None)] * len(ended)

        tree = ColumnTree([(letters, 0)], 0, self._candidates)
        return RegisterNode([(tree, None)], self._context.deletable, finish)

    def _completed(self, construction: _Construction, base: Entry) -> Links:
        template = construction.template
        stem = [base] if template is None else [template, base][:: template.process.side]
        stacked = construction.stacked
        morphemes = (*(entry for entry, _ in stacked), *filter(None, [construction.reduplicant]), *stem)
        spelt = self._filled(morphemes)
        if not spelt or any(tuple(spelt[at].symbols) != letters for at, (_, letters) in enumerate(stacked)):
            return []
        return self._end_or_reduplicate(morphemes, spelt)

    def _end_or_reduplicate(self, morphemes: Morphemes, spelt: Morphemes) -> Links:
        """The arcs that end a construction, or that add a reduplicant of its last morpheme.

        A base cannot end here by itself, because the ordinary letter trees find it. In a search for a lemma
        the morphemes are left unfilled, because inflections have yet to be put among them.
        """
        found = morphemes if self._context.by_lemma else spelt
        links: Links = [(_ending(found), None)] if len(morphemes) > 1 else []
        for entry in self._after(morphemes[-1].continuation)[1]:
            is_trailing = isinstance(entry.process, Reduplication) and entry.process.side < 0
            if is_trailing and (longer := self._filled((*morphemes, entry))):
                rest = _LazyNode(partial(self._end_or_reduplicate, (*morphemes, entry), longer))
                start = ReduplicantStart(longer[-1], self._reading(longer[-1].symbols, rest))
                links.append((self._reading(self._context.boundary, start), None))
        return links
