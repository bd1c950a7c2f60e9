"""`explain`, `diff` and `coverage`, where the grammar is one of sentences."""

from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from itertools import islice

from morphbear.cli.inputs import items, texts
from morphbear.cli.jobs import workers
from morphbear.cli.progress import Progress
from morphbear.cli.sentences import answer_sentences, load_parser
from morphbear.cli.streams import Overlong, harmless, input_read, json_line, note
from morphbear.cli.words import answer_each, report
from morphbear.errors import LimitError, MorphbearError
from morphbear.explaining.corpus.survey import alone
from morphbear.limits import noting_cut
from morphbear.parser import Parser, Parses
from morphbear.parser.explanation import SentenceExplanation
from morphbear.parser.survey import SentenceSurvey, outcome
from morphbear.wordgrammar.trees import Tree

_MOST_COMPARED, _MOST_SHOWN = 1_000, 10


def explain(options: Namespace) -> int:
    if options.lexical or options.step or options.format == "svg":
        raise MorphbearError("--lexical, --step and svg are for words, and this is a grammar of sentences")
    parser = load_parser(options)

    def shown(parses: Parses) -> str:
        explanation = SentenceExplanation(parses, parser._words)
        if options.format == "json":
            return json_line(explanation.to_json())
        return harmless(f"{explanation}\n") if parses.sentence else "\n"

    return answer_sentences(options, parser, shown)


def _trees(parser: Parser, sentence: str) -> tuple[int, dict[object, Tree], str | None]:
    """How many parses there are, the first of them by their shape and features, and why any are left out."""
    parses = parser._or_none(sentence)
    report(sentence, parses.cut_short)
    try:
        trees: dict[object, Tree] = {(t.bracketed(), t.dag): t for t in islice(parses, _MOST_COMPARED)}
    except LimitError as error:
        return parses.count, {}, str(error)
    too_many = (
        f"only the first {_MOST_COMPARED:,} parses are compared" if parses.count > _MOST_COMPARED else None
    )
    return parses.count, trees, parses.cut_short or too_many


def diff(options: Namespace, *sides: Namespace) -> Counter[str]:
    """Parses are the same if they have the same bracketing, and the same features at the top."""
    old, new = map(load_parser, sides)
    changes: Counter[str] = Counter()

    def sentence(line: str) -> str:
        line = line.strip()
        (old_count, before, old_cut), (new_count, after, new_cut) = (
            _trees(side, line) for side in (old, new)
        )
        # What is missing from an answer that was cut short is not known to be missing from the grammar.
        lost = [] if new_cut else [tree for key, tree in before.items() if key not in after]
        gained = [] if old_cut else [tree for key, tree in after.items() if key not in before]
        is_counted = all(
            not cut or count > _MOST_COMPARED for count, cut in ((old_count, old_cut), (new_count, new_cut))
        )
        has_lost = bool(lost) or (is_counted and new_count < old_count)
        has_gained = bool(gained) or (is_counted and new_count > old_count)
        change = (
            "changed"
            if has_lost and has_gained
            else "lost"
            if has_lost
            else "gained"
            if has_gained
            else "same"
        )
        change = "unknown" if change == "same" and (old_cut or new_cut) else change
        changes[change] += bool(line)
        if options.format == "json":
            record = {"sentence": line, "change": change, "old_count": old_count, "new_count": new_count}
            for name, trees in (("lost", lost), ("gained", gained)):
                record[name] = [{"bracketing": tree.bracketed(), **tree.to_json()} for tree in trees]
            return json_line(noting_cut(record, old_cut or new_cut))
        lines = [f"{line}: {change}, from {old_count:,} to {new_count:,} parse{'s' * (new_count != 1)}"]
        for sign, trees in (("-", lost), ("+", gained)):
            lines += [f"  {sign} {tree.bracketed()}  {tree.dag!r}" for tree in trees[:_MOST_SHOWN]]
            lines += [f"  {sign} and {len(trees) - _MOST_SHOWN:,} more"] * (len(trees) > _MOST_SHOWN)
        return harmless("\n".join([*lines, ""])) if change != "same" else ""

    answer_each(options, sentence, of_sentence=texts)
    return changes


def coverage(options: Namespace, names: list[str]) -> SentenceSurvey:
    parser = load_parser(options)
    survey, done = SentenceSurvey(parser), 0
    cores = partial(workers, count=options.jobs) if options.jobs > 1 else alone
    with Progress() as progress, cores(partial(outcome, parser)) as outcomes:
        for number, name in enumerate(names):
            for sentences, read in _sentences_in(name, options):
                for found in outcomes(sentences):
                    survey.add(found)
                done += len(sentences)
                progress("sentences", done, read and (number + read) / len(names))
    return survey


def _sentences_in(name: str, options: Namespace) -> Iterator[tuple[list[str], float | None]]:
    """A line each, or CoNLL-U. Each batch comes with how much of the file has been read."""
    with ExitStack() as stack:
        file = None if name == "-" else stack.enter_context(open(name, "rb"))
        for batch in items(Namespace(**vars(options) | {"items": []}), texts, file):
            for line in (line for line in batch if isinstance(line, Overlong)):
                note(f"morphbear: warning: in {name}, {line}")
            yield [s.strip() for s in batch if not isinstance(s, Overlong) and s.strip()], input_read(file)
