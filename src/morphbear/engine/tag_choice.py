"""Completing a lemma to a gloss, with the tags that mean the features that a request asks for."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from heapq import heappop, heappush
from itertools import count, islice
from typing import NamedTuple

from morphbear.engine.engine import Engine
from morphbear.engine.gloss_side import FEW_LETTERS, SECOND_STEM, GlossSide, PathValues
from morphbear.engine.requests import Request
from morphbear.features import EMPTY, NOT, Dag, Path, either, expansions, unify
from morphbear.lexicon.tags import without_open_tag
from morphbear.wordgrammar.readings import ReadingRule, Wanted
from morphbear.wordgrammar.tags import CLITIC, COMPOUND, WORD, TagMeaning

# Target features: what a request wants of a word, in a form that is quick to compare with part of a gloss.

_MOST_OPTIONS = 200
"""A disjunction with more cases than this rules nothing out beforehand, which changes only the speed."""


def path_values(dag: Dag) -> PathValues:
    """The atoms that a structure states or allows. Defaults are left out."""
    found: set[tuple[Path, str]] = set()
    for alternative in dag.alternatives:
        root = alternative.nodes[0]
        found.update([((), root)] if isinstance(root, str) else ())
        for name in set(root) - {NOT} if isinstance(root, Mapping) else ():
            found.update(((name, *path), atom) for path, atom in path_values(alternative.get(name) or EMPTY))
    return frozenset(found)


class _Requirement(NamedTuple):
    """It is met by a word that has all of any one of the `options`."""

    options: Sequence[PathValues]
    may_be_absent: bool = False
    """Is it also met by a word that says nothing of these features?"""


@dataclass
class _Target:
    """It only steers the search. Whether a word fits is for the request itself to say."""

    requirements: Sequence[_Requirement] = ()
    barred: Sequence[PathValues] = ()
    bare_values: frozenset[str] = frozenset()
    """Atoms that may stand under any feature, and features whose value should be `+`."""
    lemmas: Collection[str] = ()
    """For a clitic, those that the request names."""

    @cached_property
    def _wanted(self) -> PathValues:
        return frozenset().union(*(option for each in self.requirements for option in each.options))

    def wanted_among(self, values: PathValues) -> PathValues:
        bare = self.bare_values
        named = ((path, atom) for path, atom in values if (path[-1] if atom == "+" else atom) in bare)
        return (self._wanted & values).union(named) if bare else self._wanted & values

    def is_barred(self, values: PathValues) -> bool:
        return any(option <= values for option in self.barred)

    def clashes(self, values: PathValues) -> int:
        """How many requirements these values contradict."""
        paths = {path for path, _ in values}
        clashing = {wanted for wanted in self._wanted - values if wanted[0] in paths}
        return sum([bool(r.options) and all(o & clashing for o in r.options) for r in self.requirements])

    def is_met_by(self, values: PathValues) -> bool:
        return all(r.may_be_absent or any(o <= values for o in r.options) for r in self.requirements)


def _targets(request: Request, rules: Sequence[ReadingRule]) -> list[_Target]:
    """One for the word, and one for each clitic that is asked for."""
    if request.wanted is not None:
        return [_target_of_reading(request.wanted, rules)]
    if request.values:
        return [_Target(bare_values=request.values)]
    targets, pattern = [], request.pattern
    while pattern is not None and pattern.atom() is None:
        options = _options([pattern])
        each = [[frozenset([value])] for value in options[0]] if len(options) == 1 else [options]
        lemmas = [atom for path, atom in path_values(pattern) if path == (WORD,)]
        targets.append(_Target(list(map(_Requirement, each)), lemmas=lemmas))
        pattern = either(clitic for case in pattern.alternatives if (clitic := case.get(CLITIC)))
    return targets or [_Target()]


def _target_of_reading(wanted: Wanted, rules: Sequence[ReadingRule]) -> _Target:
    """The `Reading` lines are run backwards, from UD's tags and features to the grammar's own."""

    def giving(name: str) -> list[PathValues]:
        return _options(rule.pattern for rule in rules if name in rule.names)

    requirements = []
    for alternatives in wanted.needs:
        options: list[PathValues] = []
        present = [[name for name in names if not name.endswith("=_")] for names in alternatives]
        for names in filter(None, present):
            combined: list[PathValues] = [frozenset()]
            for name in names:
                combined = [option | more for option in combined for more in giving(name)]
            options += combined
        requirements.append(_Requirement(options, may_be_absent=not all(present)))
    return _Target(
        requirements, [o for options in map(giving, wanted.barred) if all(options) for o in options]
    )


def _options(patterns: Iterable[Dag]) -> list[PathValues]:
    """The cases of some patterns. A word's lemma and its clitic are left out, since no tag gives them."""
    patterns = list(patterns)
    cases = list(islice((case for pattern in patterns for case in expansions(pattern)), _MOST_OPTIONS + 1))
    # The empty case is met by any word, and the others only say which values are wanted.
    cases = [EMPTY, *patterns] if len(cases) > _MOST_OPTIONS else cases
    return [frozenset(v for v in path_values(case) if v[0][:1] not in ((WORD,), (CLITIC,))) for case in cases]


# The glosses of a lemma whose tags mean the target features.


class _Progress(NamedTuple):
    """How near the beginning of a gloss has come to the targets."""

    overrulings: int = 0
    """How many of its tags repeat or contradict an earlier one."""
    unrequested: int = 0
    """How many of its tags give nothing that was asked for."""
    tags: frozenset[tuple[int, str]] = frozenset()
    """Each with the number of its word."""
    lemma: str = ""
    words: tuple["_Comparison", ...] = ()
    later_stem: str | None = None
    """As much of it as there is, if the gloss ends in a stem after a tag."""
    last: Dag | None = None
    """The features of the last word, if the next tag is sure to be that word's."""


class _Comparison(NamedTuple):
    """One word of a gloss beside its target."""

    clashes: int
    gained: PathValues
    values: PathValues
    """What it would have if the gloss ended here."""


class TagChoice:
    """A paradigm may have no end, so it is not listed. This is a best-first search of the gloss side.

    Inflection only adds features, and derivation overrules some, as a tag that makes a noun of a verb does.
    The glosses wanted are those with the fewest tags that overrule. Of these, the ones with the fewest
    unrequested tags come first. One that only adds tags to another that fits is left out: the dative of a
    noun is not its dative plural.
    """

    def __init__(self, engine: Engine, request: Request, side: GlossSide) -> None:
        assert engine.tags is not None
        self._engine = engine
        self._reader = engine.tags
        self._request = request
        self._side = side
        self._known = side.known
        self._targets = _targets(request, engine.grammar.patr.requestable)
        self._compared: dict[tuple[int, Dag], _Comparison | None] = {}
        self._is_tag = cache(lambda symbol: self._reader.splitter.pieces(symbol) == [(symbol, True)])
        self._has_left_out_stems = False

    def glosses(self) -> Iterator[Sequence[str]]:
        side, lemma, order = self._side, self._request.text, count()
        agenda: list[tuple[int, int, int, int, int, tuple[str, ...], _Progress]] = []
        agenda.append((0, 0, 0, next(order), side.start, (), _Progress()))
        visited: dict[object, tuple[int, list[frozenset[object]]]] = {}
        found: list[frozenset[object]] = []
        fewest = 0
        while agenda and (not found or agenda[0][0] <= fewest):
            cost, *_, state, gloss, now = heappop(agenda)
            key = (state, now.lemma, now.later_stem, *[word[:2] for word in now.words])
            least, rivals = visited.setdefault(key, (cost, []))
            if least < cost or any(t < now.tags for t in found) or any(t <= now.tags for t in rivals):
                continue
            rivals.append(now.tags)
            text = "".join(gloss)
            if now.lemma == lemma and self._fits(state, text, now):
                found.append(now.tags)
                fewest = cost
                yield gloss
            for symbol in self._worth_trying(state, text, now):
                is_tag = now.last is not None and len(symbol) > 1 and self._is_tag(symbol)
                side.budget.spend(5 if is_tag else 20)
                longer = (*gloss, symbol)
                then = self._after_tag(now, symbol) if is_tag else self._progress(text + symbol)
                target = None if then is None else side.after(state, symbol)
                if then is not None and target is not None and self._can_succeed(target, longer, then):
                    # A clash with the request has yet to be overruled.
                    at_least = max(cost, then.overrulings + any(word.clashes for word in then.words))
                    heappush(
                        agenda,
                        (at_least, then.unrequested, len(then.tags), next(order), target, longer, then),
                    )
        wants_any_clitic = not all(target.lemmas for target in self._targets[1:])
        if self._has_left_out_stems and (wants_any_clitic or not found):
            side.budget.cut(SECOND_STEM)

    def _worth_trying(self, state: int, gloss: str, progress: _Progress) -> Iterable[str]:
        """Of the letters of a lemma, or of a stem from an open class, only those that the request has."""
        rest, stem = self._request.text[len(progress.lemma) :], progress.later_stem
        named = [rest[:1]]
        if stem is not None:
            names = [rest, *(name for target in self._targets[1:] for name in target.lemmas)]
            named += [name[len(stem) :][:1] for name in names if name.startswith(stem)]
        letters = [letter for letter in self._side.letters(state) if not self._reader.spells_tag(letter)]
        if letters and self._reader.words(without_open_tag(gloss + letters[0]))[0].lemma == progress.lemma:
            if self._side.begins_open_class(state):
                self._has_left_out_stems |= not rest
            else:
                letters = []
        return dict.fromkeys(
            [*filter(None, named), *(s for s in self._side.symbols(state) if s not in letters)]
        )

    def _fits(self, state: int, gloss: str, progress: _Progress) -> bool:
        cells, values = self._request.cells, [word.values for word in progress.words]
        if not (
            cells and len(values) == len(self._targets) and all(map(_Target.is_met_by, self._targets, values))
        ):
            return False
        dag, names = self._reader.features(gloss)
        return self._side.is_final(state) and bool(cells(self._engine.parser.bare(dag)[0], names))

    def _progress(self, text: str) -> _Progress | None:
        """None if no gloss that begins so can fit."""
        words = self._reader.words(closed := without_open_tag(text))
        if len(words) > len(self._targets) or not self._request.text.startswith(words[0].lemma):
            return None
        now: _Progress | None = _Progress(lemma=words[0].lemma)
        for at, word in enumerate(words):
            if now is None or (bare := self._compare(at, EMPTY)) is None:
                return None
            now = now._replace(words=(*now.words, bare), last=EMPTY)
            for piece in word.pieces:
                if piece.is_tag:
                    now = now and self._after_tag(now, piece.text)
                elif now and now.last and now.last.atom(COMPOUND) == "+":
                    now = now._replace(last=EMPTY)
        if now is None:
            return None
        pieces, meanings, stem = words[-1].pieces, words[-1].meanings, None
        if now.tags and (closed != text or not pieces[-1].is_tag):
            stem = "" if closed != text else pieces[-1].text.lstrip("+#")
        is_settled = stem is None and meanings and meanings[-1] is not None
        return now._replace(later_stem=stem, last=now.last if is_settled else None)

    def _after_tag(self, now: _Progress, tag: str) -> _Progress | None:
        """Where the tag belongs to the last word."""
        at, before = len(now.words) - 1, now.last or EMPTY
        dag, meant = self._reader.step(before, tag)
        if (word := self._compare(at, dag)) is None:
            return None
        is_repeated, overrules = (at, tag) in now.tags, self._known.overrules
        if meant is not None and (before, meant) not in overrules:
            overrules[before, meant] = unify(meant, before) is None
        return _Progress(
            now.overrulings + (is_repeated or (meant is not None and overrules[before, meant])),
            now.unrequested
            + (is_repeated or not (meant and self._targets[at].wanted_among(self._values(meant)))),
            now.tags | {(at, tag)},
            now.lemma,
            (*now.words[:-1], word),
            last=dag,
        )

    def _compare(self, at: int, dag: Dag) -> _Comparison | None:
        """None if the word is one that the request, or the grammar, refuses."""
        if (at, dag) not in self._compared:
            target, stated, values = self._targets[at], self._values(dag), self._values(dag.settled())
            is_refused = target.is_barred(stated) or dag.atom("generate") == "no"
            found = _Comparison(target.clashes(stated), target.wanted_among(values), values)
            self._compared[at, dag] = None if is_refused else found
        return self._compared[at, dag]

    def _values(self, dag: Dag) -> PathValues:
        known = self._known.path_values
        return known[dag] if dag in known else known.setdefault(dag, path_values(dag))

    def _can_succeed(self, state: int, gloss: Sequence[str], progress: _Progress) -> bool:
        """Could the tags that lie ahead give all that the last word still lacks?"""
        is_in_a_stem = progress.lemma != self._request.text or not progress.tags or progress.later_stem
        if is_in_a_stem or self._reader.spells_tag(gloss):
            return True
        if state not in self._known.reachable:
            meanings = self._meanings_after(state)
            self._known.reachable[state] = frozenset().union(
                *(self._values(m.dag.settled()) for m in meanings)
            )
        target = self._targets[len(progress.words) - 1]
        return target.is_met_by(progress.words[-1].values | self._known.reachable[state])

    def _meanings_after(self, start: int) -> Sequence[TagMeaning]:
        """Where many stems lie ahead, it is quicker to suppose that any tag may."""
        side, states, seen, symbols = self._side, [start], {start}, set()
        for state in states:
            if len(side.letters(state)) > FEW_LETTERS:
                return self._engine.grammar.patr.tags
            side.budget.spend(len(side.symbols(state)))
            symbols.update(side.symbols(state))
            for symbol in side.symbols(state):
                if (target := side.after(state, symbol)) is not None and target not in seen:
                    seen.add(target)
                    states.append(target)
        return self._reader.meanings_among(symbols)
