"""The `export` command."""

from argparse import Namespace
from pathlib import Path

from morphbear.cli.outputs import check_output
from morphbear.cli.progress import Progress
from morphbear.cli.streams import note, writer
from morphbear.cli.words import collect_seldom, load
from morphbear.errors import MorphbearError
from morphbear.exporting.automata import is_att
from morphbear.exporting.marks import with_marks_joined
from morphbear.exporting.transducer import Options, transducer
from morphbear.grammar import Grammar
from morphbear.notations.chain import ANALYSIS
from morphbear.support.saving import write_whole


def export(options: Namespace) -> int:
    if options.depth == 0:
        raise MorphbearError("a word has at least one morpheme, so --depth is 1 or more")
    collect_seldom()
    analyzer = load(options)
    if options.output:
        check_output(options.output, analyzer, is_att)
    analysing = options.direction == ANALYSIS
    engine = analyzer._engine if analysing else analyzer._generator
    with Progress() as progress:
        automaton = transducer(
            engine, Options(analysing, options.depth, options.patterns, options.fallback), progress
        )
        automaton = automaton if options.separate_marks else with_marks_joined(automaton, progress)
    lines = automaton.att(" " if options.plain_spaces else "@_SPACE_@")
    if options.output:
        write_whole(Path(options.output), map(str.encode, lines))
    else:
        write = writer()
        for line in lines:
            write(line)
    if options.direction is None and _directions_may_differ(analyzer._grammar):
        note('morphbear: this answers as "generate" does; --direction analysis answers as "analyze" does')
    if not options.plain_spaces and any(" " in a + b for arcs in automaton.arcs for a, b, _ in arcs):
        note("morphbear: spaces are written as HFST reads them; for foma, add --plain-spaces")
    note(f"morphbear: {len(automaton.arcs):,} states, {sum(map(len, automaton.arcs)):,} arcs")
    return 0


def _directions_may_differ(grammar: Grammar) -> bool:
    blocks = grammar.patr.blocking_feature is not None or grammar.patr.fallback_levels > 1
    return grammar.is_two_way or blocks or not all(features.generated for features in grammar.words.features)
