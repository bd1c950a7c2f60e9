"""The reader for `.cuts` files, which weigh the parts of guessed stems."""

from contextlib import suppress

from morphbear.errors import GrammarError
from morphbear.lexicon.cut_weights import KEEP, PART, WHOLE, CutWeights
from morphbear.lexicon.entries import GREATEST_WEIGHT
from morphbear.notations.readers import Reading
from morphbear.support.source import Source

_EXAMPLE = 'a line is written as "part -2 wort", "whole 2.5 ness#" or "keep artist"'


def read_cuts(sources: list[Source], reading: Reading) -> CutWeights:
    lines = []
    for source in sources:
        for number, line in enumerate(source.lines, 1):
            match line.partition("%")[0].split(None, 2):
                case []:
                    pass
                case [kind, *words] if kind == KEEP and words:
                    lines.append((kind, 0.0, " ".join(words)))
                case [kind, weight, features] if kind in (PART, WHOLE):
                    lines.append((kind, _weight(weight, source, number), features))
                case _:
                    raise GrammarError(source.at(number), _EXAMPLE)
    return CutWeights(lines)


def _weight(text: str, source: Source, number: int) -> float:
    with suppress(ValueError):
        if abs(weight := float(text)) <= GREATEST_WEIGHT:
            return weight
    raise GrammarError(source.at_word(number, text), f'a weight such as -2.5 must come here, not "{text}"')
