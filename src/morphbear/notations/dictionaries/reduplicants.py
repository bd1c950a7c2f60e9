"""Reading FLEx's patterns of reduplication.

`[...]` is a copy of the whole neighbouring morpheme, and may have letters around it. In `[C^1]a[C^2]-`, each
class stands for the letter that it matches in the allomorph's environment, such as `/ _ [C^1][V^1][C^2]`.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, product

from morphbear.lexicon.nonconcatenative import IndexedReduplication, Reduplication, Segment
from morphbear.lexicon.patterns import AllBut, Symbols
from morphbear.notations.dictionaries.environments import Environment, class_name, groups, set_name
from morphbear.orthography.pairs import BOUNDARY
from morphbear.relations.expressions import EDGE, Optional, repeated, sequence

_WHOLE = re.compile(r"([^\[\]]*)\[(?:\.\.\.|…)\]([^\[\]]*)")
_LETTER = Symbols(".", AllBut([BOUNDARY, EDGE]))


def reduplication(
    form: str,
    is_suffix: bool,
    environments: Sequence[Environment],
    members: Callable[[str], Sequence[str]],
    split: Callable[[str], Sequence[str]],
) -> Reduplication | None:
    """None if the form is no such pattern. `members` gives the letters of a set."""
    side = -1 if is_suffix else 1
    if whole := _WHOLE.fullmatch(form):
        before, after = (tuple(split(letters.strip())) for letters in whole.groups())
        return Reduplication(side, repeated(_LETTER, 1, None), is_suffix, True, before, after)

    def segments(item: str) -> Iterator[Segment]:
        if item[0] != "[":
            return (Segment(frozenset([symbol])) for symbol in split(item))
        index = re.sub(r"\s", "", item) if "^" in item else ""
        return iter([Segment(frozenset(members(set_name(class_name(item)))), index)])

    def strings(text: str) -> Iterator[tuple[Segment, ...]]:
        """With each optional part first present, and then absent."""
        choices = [
            [tuple(chain.from_iterable(map(segments, items))), *[()] * is_optional]
            for items, is_optional in groups(text)
        ]
        return (tuple(chain.from_iterable(choice)) for choice in product(*choices))

    if any(item[0] == "[" and "^" not in item for items, _ in groups(form) for item in items):
        return None
    copy = next(strings(form))
    sides = [(environment.left if is_suffix else environment.right).text for environment in environments]
    bases = [base for text in sides if "^" in text for base in strings(text) if base]
    # With no such environment, the base has the classes of the form itself.
    bases = bases or [tuple(segment for segment in string if segment.name) for string in strings(form)]
    places = [(Symbols("", segment.letters), segment.name) for segment in copy]
    pattern = sequence([Optional((letters,)) if index else letters for letters, index in places])
    return IndexedReduplication(
        side, pattern, is_suffix, False, (), (), bases=(*filter(None, bases),), copy=copy
    )
