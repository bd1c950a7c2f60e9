"""Generation from a lemma, in a lexicon whose entries have features: which stems, and which affixes.

A stem here is a sequence of morphemes: `auf mach` for *aufmachen*, and both `swim` and `swam` for *swim*. A
gloss such as `aufmachen+3SG` is a lemma with tags. `affixation` then puts the affixes around each stem.

A word may also have morphemes that are no affixes and that the request does not name, as a compound does
whose lemma is that of its head. Any of thousands of entries could stand there. So one entry is tried as the
representative of each class of entries that the grammar cannot tell apart, and only where it makes a word
are the others put in its place.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, groupby, islice, product
from math import prod

from morphbear.analysis import Analysis, Answers
from morphbear.engine.affixation import Affixation
from morphbear.engine.engine import Engine
from morphbear.engine.requests import Request
from morphbear.errors import LimitError
from morphbear.features import EMPTY
from morphbear.grammar import BackOffLevel, Grammar
from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.lexicon.glossing import LemmaIs
from morphbear.lexicon.lattice import ENDLESS, paths
from morphbear.limits import Budget, is_cut_by
from morphbear.orthography.pairs import NULL
from morphbear.support.symbols import unescaped
from morphbear.wordgrammar.lemmas import added_once, lemma_daughter, states_lemma
from morphbear.wordgrammar.rules import MOTHER, PatrGrammar

_Classes = Mapping[Entry, Sequence[Entry]]
"""The members of some classes, by their representatives. A pattern's cannot be listed, so it has none."""


class LemmaSearch:
    def __init__(
        self, engine: Engine, request: Request, back_off: BackOffLevel, budget: Budget, relaxed: bool = False
    ) -> None:
        """A `relaxed` search ignores the word grammar, the order of the sections, and `generate: no`."""
        self._engine = engine
        self._grammar = engine.grammar
        self._request = request
        self._back_off = back_off
        self._budget = budget
        self._relaxed = relaxed
        self._room = budget.limits.forms
        """How many more sequences the classes may give."""

    def sequences(self) -> Iterator[Morphemes]:
        text, is_gloss = self._request.text, self._request.cells is None
        if self._engine.glossing.lemma_is is LemmaIs.UNINFLECTED_WORD:
            for lemma, tags in lemmas_and_tags(text) if is_gloss else [(text, None)]:
                yield from self._inflected(lemma, tags)
        elif is_gloss:
            # The gloss names every morpheme, so all of them are placed as affixes are.
            yield from self._with_affixes([()], self._named_in(text), f"+{text}")
        else:
            yield from self._built_on_morpheme(text)

    # Where the lemma has all the morphemes but the inflections.

    def _inflected(self, lemma: str, tags: str | None) -> Iterator[Morphemes]:
        stems, empty = self.stems(lemma)
        inflections = self._grammar.words.with_lemma("")
        if any(map(states_lemma, self._grammar.patr.rules)):
            yield from self._with_stated_lemma(lemma, tags, stems, [*inflections, *empty])
        else:
            yield from self._with_affixes(stems, [*inflections, *empty], tags)
        # A word with nothing but an inflection is its own lemma.
        for entry in inflections:
            if unescaped(entry.lexical) == lemma and tags in (
                None,
                *self._engine.glossing.additions(entry, True),
            ):
                yield (entry,)

    def _with_stated_lemma(
        self, lemma: str, tags: str | None, stems: list[Morphemes], inflections: list[Entry]
    ) -> Iterator[Morphemes]:
        """A rule that states a lemma leaves some stems out of it, and they are placed as affixes are."""
        patr, words = self._grammar.patr, self._grammar.words
        categories = _categories_outside_lemmas(patr)

        def is_outside(entry: Entry) -> bool:
            return categories is None or not categories.isdisjoint(entry.section.split("\t"))

        names = {lemma, *self._requested_atoms(), *(tags or "").split("+")}
        outside = [*inflections, *filter(is_outside, self._each_named(names))]
        may_show = _may_show_in(lemma, self._grammar)
        stated = [
            dag.atom(MOTHER, "lemma") or ""
            for rule in filter(states_lemma, patr.rules)
            if lemma_daughter(rule) is None
            for dag in rule.dags
        ]
        if any(map(may_show, stated)):
            # Some part of the lemma may be no entry's, so the entries of the rest are found by their names.
            named = [*outside, *self._each_named(filter(may_show, words.by_name))]
            named += self._each_named({lemma[a:b] for b in range(len(lemma) + 1) for a in range(b)})
            yield from self._with_affixes([()], named, tags, self._classes(is_outside, named))
        # In a gloss, each stem beside the head of a compound is a tag, and so has been named.
        is_open = stems and tags is None
        outside += [entry for stem in stems for entry in stem if is_outside(entry)] if is_open else ()
        yield from self._with_affixes(
            stems, outside, tags, self._classes(is_outside, outside) if is_open else {}
        )

    def stems(self, lemma: str) -> tuple[list[Morphemes], list[Entry]]:
        """The morpheme sequences that spell a lemma, and any empty morphemes that may repeat among them.

        A lemma need not be a word, as *aufmach* is not. So it is looked up under the spelling rules like one,
        but in letter trees of the entries' lemmas, and with no word grammar to satisfy. Morphemes that the
        rules cannot spell together have their forms one after another for a lemma, so that is looked up too.
        """
        engine, grammar, limits = self._engine, self._grammar, self._budget.limits
        budget = Budget(limits)
        unspelt = engine.unruled(grammar.lemma_network(self._back_off, spelt=False))
        found = list(paths(unspelt.lattice(grammar.alphabet.split_lexical(lemma), budget), budget))
        try:
            ruled = engine.searches.of(grammar.lemma_network(self._back_off))
            spelt = list(
                islice(paths(ruled.lattice(grammar.split_word(lemma), budget), budget), limits.forms + 1)
            )
        except LimitError:
            if not found:
                raise
            spelt = None
        if spelt is None or len(spelt) > limits.forms:
            # As when a guess matches archiphonemes, so that each letter could stand for several.
            what = f'"{lemma}" may have too many underlying forms, so not all were tried'
            self._budget.cut(limits.passed("work" if spelt is None else "forms", what))
            spelt = [] if found else spelt
        found += spelt or ()
        empty: dict[Entry, None] = {}
        if budget.cut_short == ENDLESS:
            # The look-up goes round a loop only once, so it is left to the word grammar to place these.
            empty = {entry: None for stem in found for entry in stem if not (entry.lexical or entry.lemma)}
            found = [tuple(entry for entry in stem if entry not in empty) for stem in found]
        distinct = {_identity(stem): stem for stem in found}.values()
        return [s for s in distinct if not self._back_off.guessing or any(e.guessed for e in s)], list(empty)

    # Where the lemma names one morpheme.

    def _built_on_morpheme(self, lemma: str) -> Iterator[Morphemes]:
        engine, grammar, request = self._engine, self._grammar, self._request
        if grammar.affixes is None:
            grammar.affixes = [e for e in grammar.words.listed() if engine.glossing.is_affix(e, engine)]
        affixes = grammar.affixes
        if request.is_paradigm and grammar.words.continuations:
            affixes = self._inflections_among(affixes)
        named = self.named(lemma)
        # An entry may also have the lemma as the value of a feature, as *swam* has in `[root: swim]`.
        with_value = (
            self._classes(lambda e: bool(e.features and lemma in e.features.atoms), [*named, *affixes])
            if lemma in grammar.mentioned
            else {}
        )
        stems: list[Morphemes] = [(entry,) for entry in (*named, *with_value)]
        if not stems and lemma in grammar.patr.atoms():
            stems = [()]
        yield from self._with_affixes(stems, affixes, None, with_value)
        # The lemma names one stem of a compound, so only all the word's features can ask for the others.
        pattern, patr = request.pattern, grammar.patr
        names_category = pattern is not None and (not patr.rules or pattern.get(patr.category_feature))
        if names_category and stems and self._may_add_affixes():
            others = [*self._each_named(self._requested_atoms()), *affixes, *named]
            classes = self._classes(
                lambda e: bool(e.features or e.lexical or e.gloss), chain(others, *with_value.values())
            )
            classes = {**with_value, **classes}
            affixation = self._affixation([*classes, *others], None)
            for stem in stems:
                found = affixation.paths(stem, request.exact_cells, self._budget.limits.affixes)
                yield from self._with_each_member(found, classes)

    def _inflections_among(self, affixes: list[Entry]) -> list[Entry]:
        """Derivation can repeat and inflection cannot, so the word grammar may tell them apart."""
        patr = self._grammar.patr
        once = added_once(patr)
        kinds = {e: {dag.atom(patr.category_feature) or "" for dag in e.dags()} & once for e in affixes}
        inflections = [entry for entry in affixes if kinds[entry]]
        if 0 < len(inflections) < len(affixes):
            names = ", ".join(sorted(set().union(*kinds.values())))
            self._budget.cut(f"only {names} is taken for inflection, since the other affixes can repeat")
        return inflections or affixes

    # Finding entries.

    def named(self, name: str) -> Sequence[Entry]:
        """The entries that have this form, lemma, gloss or tag."""
        grammar, guessing = self._grammar, self._back_off.guessing
        patterns = [
            s for s in grammar.words.sections if s.pattern is not None and (guessing or not s.guessed)
        ]
        matches = [entry for section in patterns for entry in grammar.trees.find(section, name)]
        return [*grammar.words.by_name.get(name, ()), *matches]

    def _each_named(self, names: Iterable[str]) -> list[Entry]:
        return [entry for name in sorted(names) for entry in self.named(name)]

    def _named_in(self, gloss: str) -> list[Entry]:
        """The entries that a gloss may name. A name may have plus signs of its own, or be empty."""
        parts = ["", *gloss.split("+")]
        return self._each_named(
            {"+".join(parts[start:end]) for end in range(len(parts) + 1) for start in range(end)}
        )

    def _classes(self, is_wanted: Callable[[Entry], bool], known: Iterable[Entry]) -> _Classes:
        """Those of the wanted entries but the `known`. One that the grammar names is in a class alone."""
        words, taken = self._grammar.words, set(known)
        alone = dict.fromkeys(
            e for name in sorted(self._grammar.mentioned) for e in words.by_name.get(name, ())
        )
        classes: dict[Entry, Sequence[Entry]] = {e: [e] for e in alone if is_wanted(e) and e not in taken}
        taken.update(alone)
        for members in words.classes:
            if is_wanted(members[0]) and (rest := [entry for entry in members if entry not in taken]):
                classes[rest[0]] = rest
        patterns = (s.listing[s.rows[0]] for s in words.sections if s.pattern is not None and not s.guessed)
        return classes | dict.fromkeys(filter(is_wanted, patterns), ())

    def _requested_atoms(self) -> set[str]:
        return set(self._request.pattern.atoms() if self._request.pattern else ())

    def _may_add_affixes(self) -> bool:
        """With no rules and no continuations any sequence is a word, but only one morpheme has features."""
        grammar = self._grammar
        return bool(grammar.patr.rules or grammar.words.continuations) or self._request.pattern == EMPTY

    def _offered(self, entries: Iterable[Entry]) -> list[Entry]:
        """Each once, and without those that say `generate: no`."""
        return [e for e in dict.fromkeys(entries) if self._relaxed or not e.features or e.features.generated]

    # Putting them together.

    def _affixation(self, affixes: list[Entry], tags: str | None) -> Affixation:
        affixes = self._offered(affixes) if tags is not None or self._may_add_affixes() else []
        return Affixation(self._engine, self._back_off, self._budget, affixes, tags, self._relaxed)

    def _with_affixes(
        self, stems: list[Morphemes], affixes: list[Entry], tags: str | None, classes: _Classes | None = None
    ) -> Iterator[Morphemes]:
        """The representatives of the `classes` that are not stems are placed as affixes are."""
        if not stems:
            return
        request, depth, classes = self._request, self._budget.limits.affixes, classes or {}
        affixation = self._affixation([*affixes, *(e for e in classes if (e,) not in stems)], tags)
        # The chart alone cannot see the features that `Tag` lines will add.
        cells = None if self._engine.tags else request.cells
        for stem in stems:
            if len(self._offered(stem)) == len(set(stem)):
                found = affixation.paths(stem, cells, depth, cells and request.name)
                yield from self._with_each_member(found, classes)
                may_have_missed_all = self._are_too_many(found) and not (found and cells)
                if may_have_missed_all and request.cells and not request.is_paradigm:
                    some = affixation.by_local_search(stem, request)
                    yield from self._with_each_member(some, classes)
                    if some:
                        continue
                if request.pattern is not None and found.cut_short:
                    # Few words have just these features and no more, so the search for those can go further.
                    yield from self._with_each_member(
                        affixation.paths(stem, request.exact_cells, 2 * depth), classes
                    )

    def _are_too_many(self, found: Answers[Morphemes]) -> bool:
        limits = self._budget.limits
        return is_cut_by(limits, "work", found.cut_short) or is_cut_by(limits, "forms", found.cut_short)

    def _with_each_member(self, found: Answers[Morphemes], classes: _Classes) -> Iterator[Morphemes]:
        """Some sequences, with each member of a class in the place of its representative."""
        if found.cut_short:
            self._budget.cut(found.cut_short)
        for path in found:
            choices = [classes.get(entry, (entry,)) for entry in path] if classes else ()
            if (size := prod(map(len, choices))) == 1 or self._relaxed:
                yield path
            elif 0 < size <= self._room:
                if self._fits(path):
                    self._room -= size
                    yield from product(*choices)
            elif not self._budget.cut_short and self._fits(path):
                what = "the forms with a second stem from a large class are left out"
                self._budget.cut(self._budget.limits.passed("forms", what) if size else what)

    def _fits(self, path: Morphemes) -> bool:
        """Would it answer the request, if the rules could spell it?"""
        engine, request = self._engine, self._request
        structures, names = engine.structures(path, self._back_off.fallback_level, self._budget)
        # A word may be its own lemma, which is then not the one asked for, since no entry was named.
        return any(
            Analysis("", path, structure, names, engine).lemma
            and request.fits(Analysis(request.text, path, structure, names, engine))
            for structure in structures
        )


def _may_show_in(lemma: str, grammar: Grammar) -> Callable[[str], bool]:
    """A test of whether the spelling rules could make part of a lemma out of a lexical form."""
    pairs = grammar.alphabet.pairs
    if grammar.rules.levels:
        return lambda form: True
    changeable = {pair.lexical for pair in pairs if pair.lexical != pair.surface}

    def may_show(form: str) -> bool:
        symbols = grammar.alphabet.split_lexical(unescaped(form))
        if NULL in changeable:
            return all(symbol in lemma or symbol in changeable for symbol in symbols)
        runs = groupby(symbols, changeable.__contains__)
        return all(is_changeable or "".join(run) in lemma for is_changeable, run in runs)

    return may_show


def lemmas_and_tags(gloss: str) -> list[tuple[str, str]]:
    """The ways to read a gloss as a lemma and its tags. A lemma may have a plus sign of its own.

    >>> lemmas_and_tags("box+PL")
    [('box', '+PL'), ('box+PL', '')]
    """
    return [(gloss[:at], gloss[at:]) for at, character in enumerate(f"{gloss}+") if character == "+" and at]


def _identity(stem: Morphemes) -> tuple[object, ...]:
    """A pattern makes a new entry each time that it matches, so entries cannot be compared as they are."""
    return tuple((entry.source.name, entry.line, entry.lexical, entry.features) for entry in stem)


def _categories_outside_lemmas(grammar: PatrGrammar) -> set[str] | None:
    """The categories of the morphemes that a rule which states a lemma may leave out of it. None is all."""
    daughters = [
        categories
        for rule in filter(states_lemma, grammar.rules)
        for place, categories in enumerate(rule.categories[1:])
        if place != lemma_daughter(rule)
    ]
    found: set[str] = set()
    for categories in daughters:
        if not categories:
            return None
        for name in set(categories) - found:
            found.add(name)
            for rule in grammar.rules:
                daughters += rule.categories[1:] if name in (rule.categories[0] or [name]) else ()
    return found
