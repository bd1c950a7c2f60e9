"""The commands for those who write grammars: `explain`, `check`, `diff` and `new`."""

import os
import shlex
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from morphbear.analyzer import Analyzer
from morphbear.cli.inputs import forms, items, texts
from morphbear.cli.streams import harmless, json_line, note
from morphbear.cli.words import answer_each, attempt, collect_seldom, in_brief, load, show_warnings
from morphbear.engine.engine import within_depth
from morphbear.errors import Diagnostic, MorphbearError
from morphbear.explaining.explanation import laid_out
from morphbear.integrations.replies import explained
from morphbear.lexicon.entries import WHOLE_WORDS
from morphbear.limits import noting_cut
from morphbear.notations.conllu import EXTENSIONS
from morphbear.support.saving import write_whole


def for_words(options: Namespace) -> Analyzer | None:
    """The analyser, or None if the grammar is one of sentences. That is loaded again, as a parser."""
    if options.sentences or options.words:
        return None
    quiet, options.quiet = options.quiet, True
    analyzer, options.quiet = load(options), quiet
    grammar = analyzer._grammar
    are_whole = all(section.name == WHOLE_WORDS for section in grammar.words.sections)
    lists_words = are_whole if grammar.lexicon else grammar.patr.quoted_words
    if grammar.word_sources or (grammar.patr.rules and lists_words):
        return None
    show_warnings(options, in_brief(analyzer.warnings))
    return analyzer


def explain(options: Namespace) -> int:
    if (analyzer := for_words(options)) is None:
        from morphbear.cli import sentence_tools

        return sentence_tools.explain(options)
    collect_seldom()
    if options.format == "svg":
        from morphbear.cli.pictures import write_explanations

        return write_explanations(options, analyzer)

    def word(line: str) -> str:
        explanation = explained(analyzer, line.strip(), options.lexical)
        if options.format == "json":
            return json_line(explanation.to_json())
        return harmless(laid_out(explanation, options.step)) + "\n" if line.strip() else "\n"

    return answer_each(options, word)


def _in_spite_of_declarations(options: Namespace, names: Sequence[str]) -> Analyzer:
    from morphbear.notations.patr.undeclared import UndeclaredError

    try:
        return load(Namespace(**vars(options) | {"grammar": names, "quiet": True}))
    except UndeclaredError as error:
        return Analyzer(error.grammar, options.guess)


def _findings(analyzer: Analyzer, words: Analyzer | None) -> list[Diagnostic]:
    """Those of a sentence grammar come after those of its morphology, if that is the writer's own."""
    from morphbear.checking import findings
    from morphbear.explaining.explainer import tracer_for
    from morphbear.notations.files import is_bundled

    if words is None:
        return analyzer.check()
    with within_depth():
        found = findings(analyzer._engine, tracer_for(analyzer._engine).findings(), words._grammar)
    return found if all(map(is_bundled, words.files)) else [*words.check(), *found]


def check(options: Namespace) -> int:
    quiet, analyzer = options.quiet, _in_spite_of_declarations(options, options.grammar)
    sources = options.words or analyzer._grammar.word_sources
    words = _in_spite_of_declarations(options, sources) if sources else None
    if options.declarations:
        from morphbear.checking.implied_declarations import implied_declarations
        from morphbear.checking.inventory import Inventory

        text = implied_declarations(Inventory(analyzer._grammar, words._grammar if words else None))
        print(json_line({"declarations": text}) if options.format == "json" else harmless(text), end="")
        return 0
    findings = _findings(analyzer, words)
    errors = sum(finding.severity == "error" for finding in findings)
    for finding in findings:
        if finding.severity == "error" or not quiet:
            print(
                json_line(finding.to_json()) if options.format == "json" else harmless(f"{finding}\n"), end=""
            )
    note(
        f"{errors} error{'s' * (errors != 1)}, "
        f"{len(findings) - errors} warning{'s' * (len(findings) - errors != 1)}"
    )
    return 1 if errors else 0


def diff(options: Namespace) -> int:
    """The status is 0 whether or not anything differs."""
    sides = [Namespace(**vars(options), grammar=_names(side)) for side in (options.old, options.new)]
    old, new = map(for_words, sides)
    if (old is None) != (new is None):
        raise MorphbearError(
            f"{options.new if old else options.old} is a grammar of sentences, and the other is one of words"
        )
    if len(options.items) == 1 and os.path.isfile(options.items[0]):
        from morphbear.cli.testing import diff_table
        from morphbear.testing.unimorph import is_table

        if (
            old
            and new
            and not options.items[0].lower().endswith(EXTENSIONS)
            and is_table(Path(options.items[0]))
        ):
            return diff_table(options, options.items[0], old, new)
        with open(options.items[0], "rb") as file:
            batches = items(options, forms if old else texts, file)
            options.items = [item for batch in batches for item in batch] or [""]
    if old and new:
        changes = _diff_of_words(options, old, new)
    else:
        from morphbear.cli import sentence_tools

        changes = sentence_tools.diff(options, *sides)
    kinds = ["gained", "lost", "changed", "same", *["unknown"] * bool(changes["unknown"])]
    note(", ".join(f"{changes[change]} {change}" for change in kinds))
    return 0


def _diff_of_words(options: Namespace, old: Analyzer, new: Analyzer) -> Counter[str]:
    changes: Counter[str] = Counter()

    def word(line: str) -> str:
        line = line.strip()
        answers = [attempt(line, partial(side.analyze, line)) for side in (old, new)]
        before, after = (
            {(a.lexical, a.gloss, a.lemma, a.dag, a.guessed): a for a in found} for found in answers
        )
        # What is missing from an answer that was cut short is not known to be missing from the grammar.
        lost = [] if answers[1].cut_short else [a for key, a in before.items() if key not in after]
        gained = [] if answers[0].cut_short else [a for key, a in after.items() if key not in before]
        cut_short = answers[0].cut_short or answers[1].cut_short
        change = "changed" if lost and gained else "lost" if lost else "gained" if gained else "same"
        change = "unknown" if cut_short and change == "same" else change
        changes[change] += bool(line)
        if options.format == "json":
            record = {
                "word": line,
                "change": change,
                "lost": [a.to_json() for a in lost],
                "gained": [a.to_json() for a in gained],
            }
            return json_line(noting_cut(record, cut_short))
        lines = [
            f"  {sign} {a.lexical}  {a.gloss}  {a.dag!r}".removesuffix("  []") + "  (guessed)" * a.guessed
            for sign, analyses in (("-", lost), ("+", gained))
            for a in analyses
        ]
        return harmless("\n".join([f"{line}: {change}", *lines, ""])) if change != "same" else ""

    answer_each(options, word)
    return changes


def _names(side: str) -> list[str]:
    return [side] if os.path.exists(side) else side.split(",")


def new(options: Namespace) -> int:
    folder = Path(options.folder)
    starter = {
        path.name.replace("starter", "test_words"): path
        for path in sorted((Path(__file__).parent / "starter").iterdir())
    }
    for name in starter:
        if os.path.lexists(folder / name):
            raise MorphbearError(f"{folder / name} is already there, so nothing was written")
    folder.mkdir(parents=True, exist_ok=True)
    for name, path in starter.items():
        write_whole(folder / name, [path.read_bytes()])
    print(f"Started a grammar in {folder}. Try it with: morphbear test {shlex.quote(str(folder))}")
    return 0
