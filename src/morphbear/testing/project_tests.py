"""The tests of an Apertium or GiellaLT project: regression corpora, and tests in the comments of sources."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import TypeVar

from morphbear.analysis import Answers
from morphbear.analyzer import Analyzer
from morphbear.engine.longest_match import longest_word
from morphbear.errors import GrammarError, LimitError
from morphbear.notations.checkouts import regtest
from morphbear.notations.loading import restore
from morphbear.notations.manifest import read_manifest
from morphbear.support.source import Loader, Source
from morphbear.testing import checks
from morphbear.testing.cases import Case, read_cases

T = TypeVar("T")

_COMMENT = re.compile(r"\s(?:#|!(?!\S*\+))")
"""The `!` that is the lemma of an analysis starts no comment."""
_UNIT = re.compile(r"(?<!\\)\^((?>\\.|[^$\\])*+)\$")


def project_cases(path: Path, analyzer: Analyzer, text: str | None = None) -> list[Case]:
    """The cases of any test file, including a project's. If given, `text` is read instead of the file."""
    grammar = analyzer._grammar
    loader = Loader(grammar.recipe.limits, grammar.encoding, drafts={} if text is None else {str(path): text})
    if path.suffix == ".json":
        return list(_regressions(loader.open(path), loader, analyzer))
    if path.suffix == ".lexc":
        return list(_in_lexc(loader.open(path)))
    if path.suffix in (".twol", ".twolc") and (alone := _step_alone(path, analyzer)):
        alone = alone if text is None else alone.edited(loader.drafts)
        cases = read_cases(path, alone, text)
        return [Case(case.origin, case.name, case.check, _alone=alone) for case in cases]
    cases = read_cases(path, analyzer, text)
    one_way = {".ana": _analysed, ".gen": _generated}.get(Path(path.stem).suffix)
    return [_with_check(case, one_way) for case in cases] if one_way else cases


def corpus_files(index: Path, loader: Loader) -> list[Path]:
    """All the files that the regression tests of a `tests.json` read."""
    corpora = regtest.corpora(loader.open(index))
    return [path for corpus in corpora for path in (corpus.input, corpus.expected, corpus.gold)]


def _step_alone(path: Path, analyzer: Analyzer) -> Analyzer | None:
    """If a rule file is a step of a chain, an analyser of that file alone,
    since its pair tests concern only it.
    """
    recipe, encoding = analyzer._grammar.recipe, analyzer._grammar.encoding
    for manifest in (read_manifest(file) for file in analyzer._grammar.files if file.name.endswith(".toml")):
        names = (Path(manifest.source.name).parent / name for step in manifest.chain for name in step.files)
        if os.path.realpath(path) in map(os.path.realpath, names):
            step = next(step for step in manifest.chain if path.name in map(os.path.basename, step.files))
            resolve = bool(recipe.resolve or step.settings.get("resolve", manifest.resolve))
            right = step.settings.get("resolve_right", manifest.resolve_right) is not False
            return Analyzer.load(
                path, resolve=resolve, resolve_right=right, encoding=encoding, limits=recipe.limits
            )
    return None


def _with_check(case: Case, one_way: Callable[[str, list[str], Analyzer], str | None]) -> Case:
    """Replace a YAML test by one for a single direction, as GiellaLT's `.ana.yaml` and `.gen.yaml` need."""
    if isinstance(case.check, partial) and case.check.func is checks.yaml_test:
        return replace(case, check=partial(one_way, *case.check.args))
    return case


def _in_lexc(source: Source) -> Iterator[Case]:
    """GiellaLT's comments: `!!€ form gloss` must hold both ways, and `!!$ form gloss` must not."""
    is_ours = True
    for number, line in enumerate(source.lines, 1):
        if heading := re.match(r"!!€([\w-]+):", line):
            is_ours = heading[1] in ("gt-norm", "gt-desc")
        elif is_ours and (match := re.match(r"!!([€$])\s+(\S.*)", line)):
            parts = re.fullmatch(
                r"(\S.*?)(?::\s+|\s{2,}|\t|\s(?=\S+$))\s*(\S.*)", _COMMENT.split(match[2])[0].strip()
            )
            if not parts:
                raise GrammarError(source.at(number), "this test needs a form and then its analysis")
            form, gloss = parts.groups()
            check = (
                partial(_both_ways, gloss, form)
                if match[1] == "€"
                else partial(checks.yaml_test, gloss, [f"~{form}"])
            )
            yield Case(
                source.at(number),
                f"{gloss} : {'~' * (match[1] == '$')}{form}",
                check,
                [form],
                _request=(gloss, None),
            )


def _both_ways(gloss: str, form: str, analyzer: Analyzer) -> str | None:
    return checks.generation(gloss, [form], analyzer) or _analysed(gloss, [form], analyzer)


def _analysed(gloss: str, forms: list[str], analyzer: Analyzer) -> str | None:
    failures = (
        checks.yaml_test(gloss, [form], analyzer)
        if checks.is_negated(form)
        else checks.recognition(form, [("", gloss)], analyzer)
        for form in forms
    )
    return next(filter(None, failures), None)


def _generated(gloss: str, forms: list[str], analyzer: Analyzer) -> str | None:
    wanted = [form for form in forms if not checks.is_negated(form)]
    made = analyzer.generate(gloss)
    extra = [form for form in made if (form not in wanted if wanted else f"~{form}" in forms)]
    if not extra:
        _complete(gloss, made)
    return checks.generation(gloss, wanted, analyzer) or (
        f"{gloss} also gives {', '.join(extra)}" if extra else None
    )


def _complete(item: str, answers: Answers[T]) -> Answers[T]:
    """Raise an error if the answers were cut short, since a test that compares them all is then undecided."""
    if answers.cut_short:
        raise LimitError(f"the answer for {item} is cut short, so this is not decided: {answers.cut_short}")
    return answers


def _regressions(index: Source, loader: Loader, analyzer: Analyzer) -> Iterator[Case]:
    """A line passes if it gives what was last accepted for it, or what was marked as ideal."""
    for corpus in regtest.corpora(index):
        differs: Callable[[str, str, Analyzer], str | None]
        differs = _analysis_differs if corpus.step == regtest.ANALYSING else _generation_differs
        if corpus.step == regtest.ANALYSING and _needs_compounds(index, corpus.mode, loader, analyzer):
            differs = partial(_differs_with_compounds, lru_cache(1)(_with_compounds))
        for line in regtest.lines(corpus, loader, index.at(1)) if corpus.step else ():
            words = line.text.split() if corpus.step == regtest.ANALYSING else []
            yield Case(line.origin, line.text, partial(_regression, differs, line), words)


def _needs_compounds(index: Source, mode: str, loader: Loader, analyzer: Analyzer) -> bool:
    """Does a dictionary's corpus come from a mode that runs `lt-proc -e`?"""
    from morphbear.notations.checkouts.lttoolbox import compounding
    from morphbear.notations.dix.glossing import DixGlossing

    folder = Path(index.name).resolve().parent.parent
    return type(analyzer._engine.glossing) is DixGlossing and bool(
        compounding(folder, loader, re.escape(mode))
    )


def _with_compounds(analyzer: Analyzer) -> Analyzer:
    grammar = analyzer._grammar
    recipe = replace(grammar.recipe, settings={**grammar.recipe.settings, "compounds": True})
    return Analyzer(restore(recipe, grammar.snapshot, grammar))


def _differs_with_compounds(
    with_compounds: Callable[[Analyzer], Analyzer], text: str, output: str, analyzer: Analyzer
) -> str | None:
    return _analysis_differs(text, output, with_compounds(analyzer))


def _regression(
    differs: Callable[[str, str, Analyzer], str | None], line: regtest.Line, analyzer: Analyzer
) -> str | None:
    if not line.outputs:
        return "no output has been accepted for this line; run apertium-regtest"
    failures = [differs(line.text, output, analyzer) for output in line.outputs]
    return failures[0] if all(failures) else None


def _plain(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text)


def _analysis_differs(text: str, output: str, analyzer: Analyzer) -> str | None:
    """Compare word by word, as the expected output tokenises.

    Case is ignored, since Apertium's modes differ.
    """
    for unit in _UNIT.findall(output):
        form, *wanted = map(_plain, re.findall(r"(?:\\.|[^/])+", unit) or [""])
        end, found = longest_word(analyzer._engine, form, 0)
        glosses = [analysis.gloss for analysis in _complete(form, found) if end == len(form)]
        wanted = [gloss for gloss in wanted if gloss != f"*{form}"]
        changes = [
            f"{verb} {gloss}"
            for verb, these, others in (("lost", wanted, glosses), ("gained", glosses, wanted))
            for gloss in dict.fromkeys(these)
            if _caseless(gloss) not in map(_caseless, others)
        ]
        if changes:
            why = f"\n{analyzer.explain(form)}" if not glosses else ""
            return f"{form} has {', '.join(changes)}{why}"
    return None


def _caseless(gloss: str) -> str:
    return gloss.replace("İ", "I").upper()


def _generation_differs(text: str, output: str, analyzer: Analyzer) -> str | None:
    """In Apertium's output, alternative forms are divided by slashes, and a failure is `#` and the lemma."""

    def forms(unit: re.Match[str]) -> str:
        gloss = _plain(unit[1])
        return "/".join(_complete(gloss, analyzer.generate(gloss))) or "#" + gloss.partition("<")[0]

    made = _UNIT.sub(forms, text)
    one, other = (set(re.split(r"[/\s]+", _plain(side).replace("~", ""))) for side in (made, output))
    return None if one == other else f"this gives {made}, and not {output}"
