"""Checking that some rule puts an infix inside its stem. Without one, it would behave as a prefix."""

from collections.abc import Iterable

from morphbear.notations.dictionaries import morphs
from morphbear.notations.readers import Reading
from morphbear.orthography.primitives import NO_SWITCHES, Switches
from morphbear.wordgrammar.rules import PatrGrammar


def sample(stems: Iterable[tuple[str, Switches]], reading: Reading) -> list[tuple[str, Switches]]:
    """A stem of each beginning to try an infix on. Single letters represent other lexicons' stems.

    The rules cannot tell apart the letters that they do not name.
    """
    named = reading.lexical_symbols()
    in_named = frozenset("".join(named))
    beginnings = {
        (*[letter in in_named and letter for letter in stem[:3]], switches): (stem, switches)
        for stem, switches in stems
        if stem
    }
    return [(symbol, NO_SWITCHES) for symbol in sorted(named) if symbol.isalpha()] + list(beginnings.values())


def is_moved(infix: tuple[str, Switches], stems: list[tuple[str, Switches]], reading: Reading) -> bool:
    """Whether the spelling rules put the infix after the first letter of at least one of the stems."""
    return any(
        word.startswith(stem[0]) and len(word) > len(stem) and not word.endswith(stem)
        for stem, switches in stems
        if stem[0] != infix[0][0]
        for word in reading.spellings((infix, (stem, switches)))
    )


def is_between_stems(category: str, grammar: PatrGrammar) -> bool:
    """Whether some word rule has the category after a daughter that is not a prefix, and before another."""
    prefixes = {morphs.PREFIX, category}
    return any(
        category in rule.categories[at] and rule.later(at)
        for rule in grammar.rules
        for earlier in range(1, rule.arity)
        if not prefixes.issuperset(rule.categories[earlier])
        for at in rule.later(earlier)
    )
