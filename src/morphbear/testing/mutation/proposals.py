"""Writing the test that a grammar passes and its mutant fails, given an input on which they may differ.

The simplest line is tried first, and each is run on both grammars before it is offered.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

from morphbear.analysis import Analysis, complete
from morphbear.analyzer import Analyzer
from morphbear.errors import MorphbearError
from morphbear.features import EMPTY, Dag, Path, constrain, expansions
from morphbear.features.printing import one_line
from morphbear.notations.native.wordtests import as_field
from morphbear.parser import Parses
from morphbear.testing.cases import read_cases
from morphbear.testing.mutation.entries import leaves
from morphbear.testing.sentences import meanings, nodes, under
from morphbear.wordgrammar.trees import Tree

_MOST_TRIED = 100


def first_to_kill(lines: Iterable[str], extension: str, original: Analyzer, mutant: Analyzer) -> str | None:
    for line in islice(lines, _MOST_TRIED):
        try:
            (case,) = read_cases(f"proposed{extension}", original, line)
        except (MorphbearError, ValueError):
            continue
        if case.run(original) is None and case.run(mutant) is not None:
            return line
    return None


def _single_features(dags: Iterable[Dag]) -> list[str]:
    """Each atom of some structures, as a structure by itself."""
    atoms: dict[tuple[Path, str], None] = {}
    for case in (case for dag in dags for case in expansions(dag)):
        atoms |= {(path, value): None for path, value in leaves(case.plain()) if isinstance(value, str)}
    return [one_line(constrain([(path, Dag.of(atom))])[0]) for path, atom in atoms]


def _descriptions(these: list[Dag], others: list[Dag]) -> list[str]:
    """Features that one of `these` has and none of the `others` may have, the simplest first."""
    theirs = _single_features(others)
    wholes = [case for dag in these for case in expansions(dag) if case != EMPTY]
    return [*(one for one in _single_features(these) if one not in theirs), *map(one_line, wholes)]


def word_tests(word: str, old: list[Analysis], new: list[Analysis]) -> Iterator[str]:
    """`old` and `new` are the word's analyses in the grammar and in its mutant."""
    field = as_field(word)
    if not old:
        yield f"*{field}"
    for lexical in dict.fromkeys(analysis.lexical for analysis in old):
        these, others = ([a.dag for a in side if a.lexical == lexical] for side in (old, new))
        heads = [*[field] * (lexical == word), f"{field}  {as_field(lexical)}"]
        if not others:
            yield from heads
        elif these != others:
            yield from (f"{head}  {one}" for one in _descriptions(these, others) for head in heads)
    yield from (f"*{field}  {as_field(a.lexical)}" for a in new if all(a.lexical != b.lexical for b in old))
    yield from (f"*{field}  {one}" for one in _descriptions([a.dag for a in new], [a.dag for a in old]))
    names = sorted({name for a in old for case in expansions(a.dag) for name in case.plain()})
    for some in [[], *([name] for name in names), names] if old else ():
        listed = (
            f"{as_field(a.gloss)} {one_line(dag)}".removesuffix(" []")
            for a in old
            for dag in under(some, a.dag)
        )
        yield f"{field} = {' | '.join(dict.fromkeys(listed))}"


def generation_tests(glosses: Iterable[str], original: Analyzer) -> Iterator[str]:
    """These catch a wrong form that a starred test cannot, such as one of a guessed stem."""
    for gloss in dict.fromkeys(glosses):
        if forms := original.generate(gloss):
            yield f"{as_field(gloss)} -> {' | '.join(map(as_field, forms))}"


def spelling_tests(lexical: str, original: Analyzer, mutant: Analyzer) -> Iterator[str]:
    old, new = (complete(side.spell(lexical)) for side in (original, mutant))
    yield from (f"{as_field(form)}  {as_field(lexical)}" for form in old if form not in new)
    yield from (f"*{as_field(form)}  {as_field(lexical)}" for form in new if form not in old)


def sentence_tests(sentence: str, old: Parses, new: Parses) -> Iterator[str]:
    if not old or not new:
        yield from ["*" * (not old) + sentence] if old or new else []
        return
    if old.count != new.count:
        yield f"{sentence}  {old.count} parse{'s' * (old.count > 1)}"
    before, after = ([tree.dag for tree in islice(parses, _MOST_TRIED)] for parses in (old, new))
    if before != after:
        yield from (f"{sentence}  {one}" for one in _descriptions(before[:1], after[:1]))
        names = dict.fromkeys(
            name for dag in before + after for case in expansions(dag) for name in case.plain()
        )
        for some in [*([name] for name in names), list(names)]:
            yield f"{sentence}  " + "  ".join(f"means {one_line(dag)}" for dag in meanings(old, some))
    theirs = set(_phrases(next(iter(new))))
    yield from (f"{sentence}  {phrase}" for phrase in _phrases(next(iter(old))) if phrase not in theirs)


def _phrases(tree: Tree) -> Iterator[str]:
    if words := " ".join(node.text for node in nodes(tree) if node.text):
        yield f"({tree.category} {words})"
    yield from (phrase for child in tree.children for phrase in _phrases(child))
