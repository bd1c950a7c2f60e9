"""The rules run the other way: from a lexical string to the words that spell it."""

from collections.abc import Iterable, Iterator, Sequence

from morphbear.limits import Budget
from morphbear.orthography.interpreter import Interpreter, State
from morphbear.orthography.pairs import NULL, Alphabet
from morphbear.orthography.primitives import NO_SWITCHES, Switches
from morphbear.relations.expressions import EDGE
from morphbear.support.memory import Memory

Piece = tuple[Sequence[str], Switches]
"""A morpheme with the boundary after it, and its rule features."""


_Ways = tuple[tuple[tuple[int, str, int], ...], ...]
"""For each state of a column, each way in: from which state, spelling what, at what cost."""

_Layer = tuple[_Ways, _Ways | None]
"""The ways from the column before, and any by insertions from within this one."""

_Column = tuple[State, ...]
"""The states that the rules may be in at one place in the lexical string."""

_Onward = dict[str | Switches, tuple[_Column, "_Onward", tuple[_Layer, ...]]]
"""The steps from a column, by symbol or rule features: the next column, its steps, and the ways there."""


class Steps:
    """A cache of the steps from each column to the next. Most words share most steps."""

    def __init__(self, memory: Memory | None = None) -> None:
        self.memory = memory or Memory()
        self.opening: _Onward = {}
        """The steps from before the first word edge, where only some grammars allow insertions."""
        self.onward: dict[_Column, _Onward] = {}


def spell(
    interpreter: Interpreter, pieces: Iterable[Piece], budget: Budget, steps: Steps | None = None
) -> list[str]:
    """Every spelling, those with the fewest departures from the defaults first."""
    costs: dict[str, int] = {}
    column, layers = _forward(interpreter, pieces, steps or Steps(), budget)
    for word, cost in _spellings(layers, [at for at, state in enumerate(column) if state.accepts], budget):
        if word not in costs and len(costs) >= budget.limits.analyses:
            budget.cut(budget.limits.passed("analyses", "there are too many spellings"))
            break
        costs[word] = min(cost, costs.get(word, cost))
    return sorted(costs, key=lambda word: (costs[word], word)) if len(costs) > 1 else list(costs)


def _forward(
    interpreter: Interpreter, pieces: Iterable[Piece], steps: Steps, budget: Budget
) -> tuple[_Column, list[_Layer]]:
    outside, in_force = interpreter.inserts_outside, NO_SWITCHES
    items: list[str | Switches] = [EDGE]
    for symbols, switches in pieces:
        if switches != in_force:
            items.append(in_force := switches)
        items += symbols
    column: _Column = (interpreter.start,)
    layers: list[_Layer] = []
    onward = steps.opening
    for item in (*items, EDGE):
        if (step := onward.get(item)) is None:
            inserting = outside or onward is not steps.opening
            following, more = _step(interpreter.alphabet, column, item, inserting, budget)
            step = onward[item] = following, steps.onward.setdefault(following, {}), more
            steps.memory.size += 1
        column, onward, more = step
        layers += more
    if outside:
        column, more = _inserted(interpreter.alphabet, column, budget)
        layers += more
    return column, layers


def _step(
    alphabet: Alphabet, column: _Column, item: str | Switches, inserting: bool, budget: Budget
) -> tuple[_Column, tuple[_Layer, ...]]:
    ways: dict[State, list[tuple[int, str, int]]] = {}
    if not isinstance(item, str):
        for source, state in enumerate(column):
            ways.setdefault(state.under(item), []).append((source, NULL, 0))
        return tuple(ways), ((_frozen(ways.values()), None),)
    column, layers = _inserted(alphabet, column, budget) if inserting else (column, ())
    for source, state in enumerate(column):
        for surface, pair in alphabet.surfaces(item):
            if (following := state[pair]) is not None and pair not in alphabet.tolerated:
                ways.setdefault(following, []).append((source, surface, alphabet.departures(pair)))
    budget.spend(len(column) + len(ways))
    return tuple(ways), (*layers, (_frozen(ways.values()), None))


def _inserted(alphabet: Alphabet, column: _Column, budget: Budget) -> tuple[_Column, tuple[_Layer, ...]]:
    states = list(column)
    ways: dict[State, list[tuple[int, str, int]]] = {state: [] for state in column}
    for source, state in enumerate(states):
        budget.spend(1)
        for surface, pair in alphabet.surfaces(NULL):
            if (following := state[pair]) is not None:
                states += [] if following in ways else [following]
                ways.setdefault(following, []).append((source, surface, alphabet.departures(pair)))
    if not any(ways.values()):
        return column, ()
    kept = tuple([((at, NULL, 0),) * (at < len(column)) for at in range(len(states))])
    return tuple(states), ((kept, _frozen(ways.values())),)


def _frozen(ways: Iterable[list[tuple[int, str, int]]]) -> _Ways:
    """Thousands of these are kept, and the cycle collector passes over tuples of numbers and strings."""
    return tuple(map(tuple, ways))


def _spellings(layers: list[_Layer], ends: list[int], budget: Budget) -> Iterator[tuple[str, int]]:
    """Follow the ways back from the last column. A loop of insertions is taken at most once."""
    waiting: list[tuple[int, int, str, int, tuple[int, ...]]] = [
        (len(layers), end, "", 0, ()) for end in ends
    ]
    while waiting:
        at, state, word, cost, passed = waiting.pop()
        if passed.count(state) > 1:
            budget.cut("the rules allow insertions without end, so each loop was taken at most once")
            continue
        if budget.left <= 0:
            budget.cut(budget.limits.passed("work", "listing the spellings takes too many steps"))
            return
        while at:
            budget.left -= 1
            ways, insertions = layers[at - 1]
            if insertions is not None:
                passed = (*passed, state)
                waiting += [
                    (at, following, text + word, cost + extra, passed)
                    for following, text, extra in insertions[state]
                ]
            at, passed, ways_in = at - 1, (), ways[state]
            if len(ways_in) != 1:
                waiting += [
                    (at, following, text + word, cost + extra, ()) for following, text, extra in ways_in
                ]
                break
            state, text, extra = ways_in[0]
            word, cost = text + word, cost + extra
        else:
            yield word, cost
