"""What a caller may ask `generate` for: a gloss, or a lemma with tags or features."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from morphbear.analysis import Analysis
from morphbear.engine.analysing import as_written
from morphbear.engine.engine import Engine
from morphbear.errors import LimitError, MorphbearError, suggestion
from morphbear.features import Dag, admits, expansions, subsumes
from morphbear.features.paths import paths_in
from morphbear.grammar import Grammar
from morphbear.lexicon.glossing import Glossing
from morphbear.limits import Limits
from morphbear.support.source import Source
from morphbear.wordgrammar.readings import Reading, ReadingRule, Wanted, names_in, readings, rules_for
from morphbear.wordgrammar.rules import MOTHER, PatrGrammar
from morphbear.wordgrammar.structures import Structure

Cells = Callable[[Structure, dict[str, str]], Sequence[object]]
"""Given a word's structure and what fills its slots: which of the wanted cells of a paradigm it is in."""

What = str | Mapping[str, Any] | Dag | None


@dataclass(frozen=True)
class Request:
    """A lemma and the cells of its paradigm that are wanted, or with no `cells`, a whole gloss.

    The other fields keep how the cells were asked for, which lets a search aim at them.
    """

    glossing: Glossing
    text: str
    cells: Cells | None = None
    pattern: Dag | None = None
    """A feature structure."""
    wanted: Wanted | None = None
    """A treebank tag, UD features or UniMorph tags."""
    values: frozenset[str] = frozenset()
    """Bare feature values, in a grammar that has no `Reading` lines."""
    is_paradigm: bool = False
    is_periphrastic: bool = False
    """Does it also want the forms of entries that say `generate: periphrastic`?"""
    name: Hashable = None
    """Tells its cells from any others, if they do not depend on the letters of a word's entries."""
    loosened: "Callable[[], Request | None] | None" = None
    """Gives the request for forms that leave some features unmarked. Its cells are the sets of those."""

    @property
    def is_exhaustive(self) -> bool:
        """Does it want the words of every back-off level? A tag wants only the first that has any."""
        return self.cells is None or self.pattern is not None or self.is_paradigm

    def exact_cells(self, structure: Structure, names: dict[str, str]) -> Sequence[object]:
        """As `cells`, but only for a word that has no features besides those of the request."""
        if self.pattern is None or self.cells is None or not self.cells(structure, names):
            return []
        return [True] if subsumes(Dag.of(structure.dag.plain(names)), self.pattern) else []

    def distance(self, structure: Structure, names: dict[str, str]) -> int:
        """0 for a word in a wanted cell. Otherwise, 1 and 1 more for each feature or tag that it lacks."""
        if self.cells is None or self.cells(structure, names):
            return 0
        dag = structure.dag.renamed(names)
        if self.pattern is not None:
            each = [_missing_atoms(option, dag) for option in self.pattern.alternatives]
        elif self.wanted is not None:
            each = [len(self.wanted.unmet(r)) for r in structure.readings] or [len(self.wanted.needs)]
        else:
            each = [len(self.values.difference(_values_in(dag.plain())))]
        return 1 + min(each)

    def fits(self, analysis: Analysis) -> bool:
        if self.cells is None:
            return self.glossing.has_gloss(analysis._entries, self.text, lambda: analysis.gloss)
        return analysis.lemma == self.text and bool(self.cells(analysis._structure, analysis._names))


def request_for(engine: Engine, lemma: str, what: What) -> Request:
    glossing, lemma = engine.glossing, as_written(engine.grammar, lemma)
    if what is None or isinstance(what, str):
        what = (what or "").strip()
        has_features = what and engine.tags and not engine.tags.begins_with_tag(what)
        if not has_features and (gloss := glossing.as_gloss(lemma, what)) is not None:
            return Request(glossing, gloss)
        if not what.startswith(("[", "<", "{")):
            return _by_tags(Request(glossing, lemma), what, engine.grammar)
        what = engine.grammar.structure(Source("the request", what))
    if isinstance(what, Mapping) and _is_ud(what, engine.grammar.patr):
        features = "|".join(f"{name}={value}" for name, value in what.items())
        return _by_tags(Request(glossing, lemma), features, engine.grammar)
    pattern = what if isinstance(what, Dag) else Dag.of(what)
    if isinstance(what, Mapping) and engine.grammar.refuse_undeclared:
        engine.grammar.refuse_undeclared(pattern, Source("the request", repr(pattern)))

    def cells(structure: Structure, names: dict[str, str]) -> Sequence[object]:
        return [option for option in pattern.alternatives if admits(structure.dag.renamed(names), option)]

    return Request(glossing, lemma, cells, pattern)


def is_what(engine: Engine, text: str) -> bool:
    """Could this follow a lemma in a request, and not be a gloss of its own?"""
    is_bundle = bool(engine.grammar.patr.readings) and ";" in text[1:]
    return is_bundle or bool(engine.tags and not engine.tags.is_gloss(text)) or engine.glossing.is_what(text)


def paradigm_of(engine: Engine, lemma: str) -> Request:
    return Request(
        engine.glossing, as_written(engine.grammar, lemma), _every_cell, is_paradigm=True, name="every cell"
    )


def _is_ud(features: Mapping[str, Any], grammar: PatrGrammar) -> bool:
    """Does a dictionary name a UD feature of the `Reading` lines, and no feature of the words themselves?"""
    if not all(isinstance(value, str) for value in features.values()):
        return False
    if {name.partition("=")[0] for rule in grammar.requestable for name in rule.feats}.isdisjoint(features):
        return False
    words = [*(rule.pattern for rule in grammar.readings), *(meaning.dag for meaning in grammar.tags)]
    words += filter(None, (dag.get(MOTHER) for rule in grammar.rules for dag in rule.dags))
    return not any(case.get(name) for word in words for case in word.alternatives for name in features)


def _by_tags(request: Request, what: str, grammar: Grammar) -> Request:
    values, exact = grammar.words.glossing.values(what)
    rules = grammar.patr.requestable
    asked, known = frozenset(values), names_in(rules)
    if not known:
        return replace(request, cells=_by_values(asked, grammar.limits, exact), values=asked)
    wanted = Wanted.all_of(values)
    if unknown := sorted(asked - known):
        from morphbear.wordgrammar.unimorph import is_bundle, may_be_unmarked, wanted_by

        if is_bundle(what):
            wanted = wanted_by(what, rules)
        elif wrong := [name for name in unknown if not may_be_unmarked(name, set(asked), rules)]:
            hint = suggestion(wrong[0], known)
            raise MorphbearError(f'this grammar has no tag or UD feature "{wrong[0][:40]}"{hint}')
    rules = rules_for(wanted, tuple(rules)) if len(rules) > len(grammar.patr.readings) else rules
    more_rules = rules if len(rules) > len(grammar.patr.readings) else None

    def cells(structure: Structure, names: dict[str, str]) -> Sequence[object]:
        return [what] * len(wanted.fitting(_readings(structure, more_rules)))

    def loosened() -> Request | None:
        from morphbear.wordgrammar.unimorph import with_unmarked

        loose = with_unmarked(wanted, rules)

        def unmarked(structure: Structure, names: dict[str, str]) -> Sequence[object]:
            each = map(wanted.unmet, loose.fitting(_readings(structure, more_rules)))
            return [needs for needs in each if len(needs) < len(wanted.needs)]

        name = (wanted.needs, loose.needs, loose.barred, loose.shared)
        return (
            replace(request, cells=unmarked, wanted=loose, name=name) if loose.needs != wanted.needs else None
        )

    name = (wanted.needs, wanted.barred, wanted.shared)
    return replace(request, cells=cells, wanted=wanted, name=name, loosened=loosened)


def _readings(structure: Structure, more_rules: Sequence[ReadingRule] | None) -> list[Reading]:
    """Those that an analysis shows, unless some `Request` lines are to count as well."""
    return structure.readings if more_rules is None else readings(structure.dag, more_rules)


def _missing_atoms(wanted: Dag, dag: Dag) -> int:
    return sum(isinstance(atom, str) and atom not in dag.options(*path) for path, atom in paths_in(wanted))


def _values_in(plain: object) -> Iterator[str]:
    """With no readings, a bare name is a value, or a feature whose value is `+`."""
    for name, value in plain.items() if isinstance(plain, dict) else ():
        yield from [name if value == "+" else value] if isinstance(value, str) else _values_in(value)


def _by_values(asked: frozenset[str], limits: Limits, exact: bool) -> Cells:
    def cells(structure: Structure, names: dict[str, str]) -> Sequence[object]:
        for number, dag in enumerate(expansions(structure.dag)):
            if number > limits.expansion:
                raise LimitError(limits.passed("expansion", "this word has too many alternatives to search"))
            case = set(_values_in(dag.plain(names)))
            if asked == case if exact else asked <= case:
                return [True]
        return []

    return cells


def _every_cell(structure: Structure, names: dict[str, str]) -> Sequence[object]:
    """A cell for each reading, or for a word that has none, one for its feature structure."""
    if not structure.is_given and structure.readings:
        return [tuple(reading.values()) for reading in structure.readings]
    return [structure.dag.renamed(names)]
