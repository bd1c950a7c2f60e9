"""What the steps of a grammar's rules and its parses depend on, as keys in the cache on disk."""

from morphbear.grammar import Grammar
from morphbear.lexicon.lexicon import Lexicon
from morphbear.orthography.ruleset import RuleSet
from morphbear.support.caching import WORTH_CACHING, digest
from morphbear.support.source import Source
from morphbear.wordgrammar.rules import PatrGrammar


def is_large(grammar: Grammar) -> bool:
    return sum([len(source.text) for source in grammar.files]) >= WORTH_CACHING


def cache_keys(grammar: Grammar) -> list[tuple[RuleSet | PatrGrammar, str]]:
    """The rules depend on every file but those of the lexicon and the word grammar.

    A script has no steps to save, and nor has a grammar with no spelling rules.
    """
    if not is_large(grammar):
        return []
    keys: list[tuple[RuleSet | PatrGrammar, str]] = []
    others: set[str] = set()
    for read, part in grammar.parts.items():
        is_word_grammar = getattr(part.result, "grammar", None) is grammar.patr
        if is_word_grammar:
            keys.append((grammar.patr, f"parses {part.result.digest}"))
        # A dictionary may restrict its entries by rules of its own.
        has_rules = any(isinstance(declared, RuleSet) for declared in part.declarations)
        if is_word_grammar or (isinstance(part.result, Lexicon) and not has_rules):
            others.update(part.notes.opened, [source.name for source in read if isinstance(source, Source)])
    rules, recipe = grammar.rules, grammar.recipe
    if not rules.has_pairs or not (rules.primitives or rules.tables or rules.pieces or rules.circumfixes):
        return keys
    levels = [(len(level.primitives), level.pairs) for level in rules.levels or [rules]]
    texts = [digest(source.text) for source in grammar.files if source.name not in others]
    return [*keys, (rules, f"steps {recipe.resolve} {recipe.settings} {levels} {texts}")]
