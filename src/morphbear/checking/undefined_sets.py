"""Names in spelling rules that look like sets, but are read as symbols since no set has them."""

import re
from collections.abc import Iterator

from morphbear.errors import Diagnostic, Origin
from morphbear.grammar import Grammar
from morphbear.lexicon.patterns import Symbols
from morphbear.orthography.pairs import Pairs
from morphbear.orthography.ruleset import RuleSet
from morphbear.relations.expressions import leaves
from morphbear.support.misspellings import likely, nearest


def undefined_sets(grammar: Grammar) -> Iterator[Diagnostic]:
    """Such a symbol starts with a capital, or is nearly a set's name, and no entry or other level has it."""
    levels = grammar.rules.levels or [grammar.rules]
    for level in levels if grammar.lexicon and not grammar.rules.scripts else ():
        known = {symbol for members in level.sets.values() for symbol in members}.union(level.defaults)
        known.update(
            symbol for other in levels if other is not level for pair in other.pairs for symbol in pair
        )
        known.update(
            s
            for pair in level.pairs
            if pair.lexical != pair.surface
            for s in pair
            if s.lower() in pair and s != s.lower()
        )
        for symbol, origin in _named(level).items():
            is_like_set = symbol[0].isupper() or (len(symbol) > 2 and nearest(symbol, level.sets))
            if (
                is_like_set
                and symbol.isalnum()
                and symbol not in known
                and not _is_in_lexicon(grammar, symbol)
            ):
                if at := re.search(rf"(?<!\w){re.escape(symbol)}(?!\w)", origin.text):
                    origin = Origin(origin.file, origin.line, at.start() + 1, origin.text, len(symbol))
                unused = [name for kind, name in grammar.unused if kind == "set"]
                hint = likely(symbol, level.sets) or (f'; did you mean "{unused[0]}"?' if unused else "")
                yield Diagnostic(origin, f'"{symbol}" is neither a set nor a symbol of any entry{hint}')


def _named(level: RuleSet) -> dict[str, Origin]:
    """The symbols that stand alone on one side of a pair, each with the first rule that has it."""
    named: dict[str, Origin] = {}
    for primitive in level.primitives + level.pieces:
        contexts = (primitive.context, *primitive.exceptions)
        parts = [primitive.centre, *(side for context in contexts for side in (context.left, context.right))]
        for leaf in (leaf for part in parts for leaf in leaves(part) if isinstance(leaf, Pairs)):
            for symbol in (min(side) for side in (leaf.lexical, leaf.surface) if side and len(side) == 1):
                if symbol:
                    named.setdefault(symbol, primitive.rule.origin)
    return named


def _is_in_lexicon(grammar: Grammar, symbol: str) -> bool:
    for section in grammar.words.sections:
        if section.pattern is not None:
            classes = (leaf for leaf in leaves(section.pattern) if isinstance(leaf, Symbols))
            if any(symbol in leaf.members for leaf in classes):
                return True
        elif any(symbol in section.listing.forms[row] for row in section.rows):
            return True
    return symbol in (grammar.words.long_symbols or ())
