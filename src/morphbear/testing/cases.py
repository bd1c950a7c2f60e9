"""Reading each kind of test file into `Case`s. What each kind of test asserts is in `checks`."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

from morphbear.analyzer import Analyzer
from morphbear.errors import GrammarError, MorphbearError, Origin
from morphbear.notations.native.sentencetests import read_sentence_tests
from morphbear.notations.native.wordtests import AllAnalyses, AllForms, read_word_tests
from morphbear.notations.xerox.operators import unescaped
from morphbear.notations.xerox.twolc_expressions import sides, symbol
from morphbear.orthography.pairs import Pair
from morphbear.support.source import Loader, Source
from morphbear.testing import checks
from morphbear.testing.sentences import sentence_test
from morphbear.testing.snapshots import read_snapshots
from morphbear.testing.unimorph import is_named_as_table, is_table, read_table

WHOLE_PARADIGM = "\nwhole paradigm"
_NONE = "*** NONE ***"
_YAML_SHAPE = 'a test is "gloss: form" or "gloss: [form, form]", under the name of its group'
_YAML_BLANKS = re.compile(
    r"""(?P<kept> (?<![^\s\[,]) (?: "(?:[^"\\\n]|\\.)*" | '[^'\n]*' )
      | (?<=[^\s:\[,]) (?<!\s-) \xa0+ (?=[^\s:\],\#]) ) | [\t\xa0]""",
    re.VERBOSE,
)
"""People indent with tabs and no-break spaces, which YAML refuses. Within a scalar the second is a letter."""


@dataclass(frozen=True)
class Case:
    """One test. Its `name` is roughly the text of its line."""

    origin: Origin
    name: str
    check: Callable[[Analyzer], str | None]
    words: Sequence[str] = ()
    """The words that the test is about."""
    pairs: Sequence[Pair] = ()
    is_sentence: bool = False
    is_starred: bool = False
    _request: tuple[str, str | None] | None = None
    """If the test is about the forms of one gloss, or of one lemma and tags, what it asks `generate` for."""
    _lexical: str = ""
    """The lexical string that it gives, if any."""
    _only_wants: bool = False
    """Does it only want its words to have certain analyses, whatever others they have?"""
    _alone: Analyzer | None = None
    """If it is about one step of its grammar's chain, the analyser of that step, which it runs against."""

    def run(self, analyzer: Analyzer) -> str | None:
        """Why the case fails, with the explanation, or None if it passes."""
        try:
            return self.check(self._alone or analyzer)
        except MorphbearError as error:
            return str(error)


def read_cases(path: str | os.PathLike[str], analyzer: Analyzer, text: str | None = None) -> list[Case]:
    """Read a test file, whose extension tells its kind. If given, `text` is read instead of the file."""
    path = Path(path)
    reader = READERS.get(path.suffix.lower()) or (
        _table if is_named_as_table(path) or is_table(path) else None
    )
    if reader is None:
        raise GrammarError(Origin(str(path)), f"a test file's extension is one of {', '.join(READERS)}")
    recipe = analyzer._grammar.recipe
    loader = Loader(
        recipe.limits, analyzer._grammar.encoding, drafts={} if text is None else {str(path): text}
    )
    source = loader.open(path)
    return list(reader(Source(source.name, analyzer._grammar.accents.matched(source.text)), analyzer))


def _words(source: Source, analyzer: Analyzer) -> Iterator[Case]:
    for test in read_word_tests(source, analyzer._grammar.structure):
        name = " ".join(test.origin.text.partition(" %")[0].split())
        if isinstance(test, AllForms):
            check = partial(checks.all_forms, test.gloss, test.forms)
            yield Case(test.origin, name, check, test.forms, _request=(test.gloss, None))
        elif isinstance(test, AllAnalyses):
            yield Case(test.origin, name, partial(checks.all_analyses, test), [test.word])
        else:
            check, star = partial(checks.word_test, test), test.starred
            case = Case(test.origin, name, check, [test.word], is_starred=star, _only_wants=not star)
            yield replace(case, _lexical=test.lexical or "")


def _snapshots(source: Source, analyzer: Analyzer) -> Iterator[Case]:
    for snapshot in read_snapshots(source):
        request = (snapshot.item, WHOLE_PARADIGM) if snapshot.is_paradigm else None
        yield Case(snapshot.origin, snapshot.name, snapshot, snapshot.words, _request=request)


def _sentences(source: Source, analyzer: Analyzer) -> Iterator[Case]:
    for test in read_sentence_tests(source, analyzer._grammar.structure):
        is_bare = not (test.starred or test.phrases or test.features or test.meanings) and test.count is None
        check = partial(sentence_test, test)
        yield Case(test.origin, test.name, check, [test.sentence], is_sentence=True, _only_wants=is_bare)


def _yaml(source: Source, analyzer: Analyzer) -> Iterator[Case]:
    """Apertium's and GiellaLT's YAML tests.

    A file whose indentation is not valid YAML is read line by line.
    """
    import yaml

    try:
        top = _yaml_tree(source.text)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        yield from _loose_yaml(source, source.at(min(mark.line + 1, len(source.lines)) if mark else 1))
        return
    parts = [value for key, value in top.value if key.value == "Tests"] if top and top.id == "mapping" else []
    if not parts or any(part.id != "mapping" for part in parts):
        raise GrammarError(source.at(1), 'this has no "Tests:" with groups of tests under it')
    for title, group in (group for part in parts for group in part.value):
        if group.value and group.id != "mapping":
            raise GrammarError(
                source.at_offset(title.start_mark.index), 'a group holds lines of "gloss: form"'
            )
        for key, value in group.value:
            yield _yaml_case(source.at(source.line_of(key.start_mark.index)), key, value)


def _yaml_tree(text: str) -> Any:
    """Parse YAML into nodes without constructing objects, so that no tag in the file can run code."""
    import yaml

    return yaml.compose(_YAML_BLANKS.sub(_as_spaces, text), yaml.BaseLoader)


def _as_spaces(blanks: re.Match[str]) -> str:
    return blanks["kept"] or " " * len(blanks[0])


def _loose_yaml(source: Source, fault: Origin) -> Iterator[Case]:
    import yaml

    heads = (
        number for number, line in enumerate(source.lines, 1) if line.partition("#")[0].strip() == "Tests:"
    )
    if (start := next(heads, None)) is None:
        raise GrammarError(fault, "this is not YAML")
    for number, line in enumerate(source.lines[start:], start + 1):
        try:
            top = _yaml_tree(line)
        except (yaml.YAMLError, RecursionError):
            raise GrammarError(source.at(number), _YAML_SHAPE) from None
        if top is None or not top.value:
            continue
        if top.id != "mapping":
            raise GrammarError(source.at(number), _YAML_SHAPE)
        for key, value in top.value:
            if key.value == "Config":
                raise GrammarError(fault, "this is not YAML")
            if value.value != "":
                yield _yaml_case(source.at(number), key, value)


def _yaml_case(origin: Origin, key: Any, value: Any) -> Case:
    nodes = value.value if value.id == "sequence" else [value]
    if any(node.id != "scalar" for node in (key, *nodes)):
        raise GrammarError(origin, _YAML_SHAPE)
    # A bare tilde is YAML's null, as an empty value is.
    gloss, forms = (
        key.value,
        [node.value for node in nodes if node.value and (node.style or node.value != "~")],
    )
    name = f"{gloss} : {', '.join(forms)}"
    if gloss.startswith("~"):
        # Negating the gloss negates each of its forms, so a form that was negated already must be generated.
        gloss, forms = (
            gloss.lstrip("~"),
            [form.lstrip("~") if checks.is_negated(form) else f"~{form}" for form in forms],
        )
    return Case(
        origin,
        name,
        partial(checks.yaml_test, gloss, forms)
        if forms
        else partial(checks.gives_nothing, Analyzer.generate, gloss),
        [form.lstrip("~") or form for form in forms],
        _request=(gloss, None),
    )


def _pair_string(source: Source, number: int, text: str, accepted: bool) -> Case:
    written = [sides(token, {}) for token in re.findall(r"(?:[%\\].|\S)+", text)]
    pairs = [
        Pair(*(side if side == "%" else symbol(side.replace("\\", "%")) for side in pair)) for pair in written
    ]
    if not pairs:
        raise GrammarError(source.at(number), "this test has no pairs")
    return Case(source.at(number), text.strip(), partial(checks.pair_test, pairs, accepted), pairs=pairs)


def _pair_strings(source: Source, analyzer: Analyzer) -> Iterator[Case]:
    """The format of `hfst-pair-test`: pairs such as `a b:c d` on each line, with a star if they must fail."""
    for number, line in enumerate(source.lines, 1):
        if line.strip() and not line.lstrip().startswith("!"):
            star = re.match(r"\s*\*\s", line)
            yield _pair_string(source, number, line[star.end() if star else 0 :], not star)


def _in_twolc(source: Source, analyzer: Analyzer) -> Iterator[Case]:
    """Tests in a rule file's comments: Apertium's `!@ pairs`, and GiellaLT's lines after `!!€` or `!!$`."""
    split = analyzer._grammar.alphabet.split_lexical
    above: tuple[int, str, str] | None = None
    for number, line in enumerate(source.lines, 1):
        if match := re.match(r"\s*!@(\$|!)?\s(.*\S.*)", line):
            yield _pair_string(source, number, match[2], not match[1])
        elif match := re.match(r"\s*!!?([€$])\s+(\S.*)", re.sub(r"(\w)\s+!.*", r"\1", line).rstrip()):
            if above is None:
                above = (number, match[1], match[2])
                continue
            lexical, surface = (
                [symbol("0") if s == "0" else s for s in split(unescaped(t))] for t in (above[2], match[2])
            )
            if len(lexical) != len(surface) or above[1] != match[1]:
                raise GrammarError(
                    source.at(number), "the two lines of a pair test need one mark and as many symbols each"
                )
            pairs = [Pair(*pair) for pair in zip(lexical, surface, strict=True) if any(pair)]
            yield Case(
                source.at(above[0]),
                f"{above[2]} : {match[2]}",
                partial(checks.pair_test, pairs, match[1] == "€"),
                pairs=pairs,
            )
            above = None
    if above is not None:
        raise GrammarError(source.at(above[0]), "this pair test lacks its second line")


def _comparisons(source: Source, analyzer: Analyzer) -> Iterator[Case]:
    """PC-KIMMO's comparison files: a form, then a line for each result that it must have,
    then a blank line.
    """
    kind = source.name.lower().rpartition(".")[2]
    lines = [
        (number, " ".join(line.partition(";")[0].split()))
        for number, line in enumerate(source.lines, 1)
        if not line.lstrip().startswith(";")
    ]
    for is_block, group in groupby(lines, lambda line: bool(line[1])):
        (number, item), *rest = group
        results = [line for _, line in rest if line != _NONE]
        if not is_block:
            continue
        if kind == "rec":
            listed = [
                (fields[0], "".join(fields[1:])) for fields in (line.split(None, 1) for line in results)
            ]
            yield Case(source.at(number), item, partial(checks.comparison, item, listed), [item])
        elif not results:
            way = Analyzer.generate if kind == "syn" else Analyzer.spell
            yield Case(source.at(number), item, partial(checks.gives_nothing, way, item))
        else:
            ways: dict[str, Callable[..., str | None]] = {
                "gen": checks.spelling,
                "syn": checks.generation,
                "pai": checks.both_ways,
            }
            yield Case(source.at(number), item, partial(ways[kind], item, results), results, _lexical=item)


def _table(source: Source, analyzer: Analyzer) -> Iterator[Case]:
    for origin, row in read_table(source, analyzer):
        yield Case(
            origin,
            f"{row.lemma} {row.form} {row.bundle}",
            row,
            [row.form],
            _request=(row.lemma, f"{row.bundle};"),
            _only_wants=row.has_form,
        )


READERS: dict[str, Callable[[Source, Analyzer], Iterator[Case]]] = {
    ".words": _words,
    ".sentences": _sentences,
    ".snapshot": _snapshots,
    ".yaml": _yaml,
    ".yml": _yaml,
    ".tsv": _table,
    ".csv": _table,
    ".pairs": _pair_strings,
    ".twol": _in_twolc,
    ".twolc": _in_twolc,
    **dict.fromkeys((".rec", ".gen", ".syn", ".pai"), _comparisons),
}
