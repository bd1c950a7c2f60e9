"""Joining each letter and its combining marks into one symbol, since foma tokenises its input that way.

A mark may come from a different morpheme than its letter, or from a rule. So this is done to the finished
transducer, and not to the entries.
"""

from collections.abc import Iterator

from morphbear.errors import MorphbearError
from morphbear.exporting.automata import Automaton, Label, Progress, determinised, leading_to, minimised
from morphbear.support.symbols import COMBINING_MARKS

_Held = tuple[str, ...]
"""The symbols of one side that have been read and not yet written."""

_State = tuple[int, _Held, _Held]


def with_marks_joined(automaton: Automaton, progress: Progress) -> Automaton:
    """An equivalent transducer, which delays writing a symbol for as long as a mark may follow it."""
    symbols = {symbol for arcs in automaton.arcs for label in arcs for symbol in label[:2]}
    marks = {symbol for symbol in symbols if symbol[:1] in COMBINING_MARKS}
    if not marks:
        return automaton
    before_mark = [_before_mark(automaton, side, marks) for side in (0, 1)]

    def read(held: _Held, symbol: str) -> _Held:
        return (
            (*held[:-1], held[-1] + symbol) if held and symbol in marks else (*held, *[symbol] * bool(symbol))
        )

    def written(state: int, sides: list[_Held], weight: float) -> tuple[Label, _State]:
        """Each side writes its first symbol, if that is complete."""
        ready = [int(len(held) > (state in before_mark[side])) for side, held in enumerate(sides)]
        upper, lower = ("".join(held[:count]) for held, count in zip(sides, ready, strict=True))
        return (upper, lower, weight), (state, sides[0][ready[0] :], sides[1][ready[1] :])

    def arcs_of(configuration: _State) -> Iterator[tuple[Label, _State]]:
        state, above, below = configuration
        if (flush := written(state, [above, below], 0.0))[1] != configuration:
            yield flush
            return
        if state in automaton.final and (above or below):
            yield ("".join(above), "".join(below), 0.0), (-1, (), ())
        for (upper, lower, weight), target in automaton.arcs[state].items() if state >= 0 else ():
            yield written(target, [read(above, upper), read(below, lower)], weight)

    def is_final(configuration: _State) -> bool:
        state, above, below = configuration
        return (state < 0 or state in automaton.final) and not above and not below

    start: _State = (0, (), ())
    return minimised(determinised(start, arcs_of, is_final, progress), progress)


def _before_mark(automaton: Automaton, side: int, marks: set[str]) -> set[int]:
    """The states from which the next symbol on one side may be a mark."""
    marking = {
        state: targets
        for state, arcs in enumerate(automaton.arcs)
        if (targets := [target for label, target in arcs.items() if label[side] in marks])
    }
    epsilons = [[target for label, target in arcs.items() if not label[side]] for arcs in automaton.arcs]
    for state, targets in marking.items():
        reached, seen = list(targets), set(targets)
        for other in reached:
            fresh = {*epsilons[other], *marking.get(other, ())} - seen
            seen |= fresh
            reached += fresh
        if state in seen:
            raise MorphbearError(
                "a letter may have any number of combining marks here, and foma needs a symbol for each "
                "letter with its marks; --separate-marks writes a transducer for HFST alone"
            )
    return leading_to(set(marking), epsilons)
