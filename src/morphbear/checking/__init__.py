"""Static checks of a grammar: rules that conflict or never apply, and entries that no word can have.

No check knows what the writer meant. So a finding states a fact about the grammar, with an example where one
can be found, and any edit that it suggests comes with the condition under which that edit is right.

>>> from morphbear import Analyzer
>>> Analyzer.load("examples/turkish").check()
[]
"""

from collections.abc import Iterable, Iterator

from morphbear.checking.feature_names import name_findings
from morphbear.checking.guesses import guess_findings
from morphbear.checking.inventory import Inventory
from morphbear.checking.possible_values import PossibleValues
from morphbear.checking.symbols import symbol_findings
from morphbear.checking.tag_meanings import tag_findings
from morphbear.checking.undefined_sets import undefined_sets
from morphbear.checking.unreachable_entries import unreachable
from morphbear.checking.word_rules import rule_findings
from morphbear.engine.engine import Engine
from morphbear.errors import Diagnostic
from morphbear.grammar import Grammar, Recipe
from morphbear.notations.files import is_bundled
from morphbear.notations.loading import load
from morphbear.notations.patr.undeclared import undeclared


def findings(
    engine: Engine, of_spelling_rules: Iterable[Diagnostic], words: Grammar | None = None
) -> list[Diagnostic]:
    """All the findings, with the warnings from loading, in the order of the files.

    `words` is the morphology of a sentence grammar.
    """
    grammar = engine.grammar
    if words is None and grammar.word_sources:
        words = load(Recipe(tuple(grammar.word_sources), grammar.limits, grammar.recipe.encoding))
    inventory = Inventory(grammar, words)
    errors = undeclared(grammar)
    told = {error.origin for error in errors}
    found = [*grammar.warnings, *_unused(inventory), *of_spelling_rules, *_of_features(inventory)]
    found += [
        *symbol_findings(grammar),
        *undefined_sets(grammar),
        *tag_findings(engine),
        *guess_findings(engine),
    ]
    found = errors + [finding for finding in found if finding.origin not in told]
    return sorted(dict.fromkeys(found), key=lambda finding: (finding.origin.file, finding.origin.line))


def _of_features(inventory: Inventory) -> list[Diagnostic]:
    """One mistake may show in several ways, and is reported in only one."""
    grammar, possible = inventory.grammar, PossibleValues(inventory)
    found = rule_findings(inventory, possible)
    told = {str(finding.origin): finding.cause for finding in found}
    found += [f for f in unreachable(grammar) if str(f.origin) not in told] if grammar.lexicon else []
    # A bundled file of tags or readings is for many languages, and no one of them has all its features.
    is_own = not all(is_bundled(source.name) for source in grammar.files)
    for mention, finding in name_findings(inventory, possible) if inventory.has_words else ():
        of_rule = told.get(str(mention.passage.origin), "") if mention.passage else ""
        is_told = f" = {mention.name} always" in of_rule or f"{' '.join(mention.path)}> " in of_rule
        if not is_told and not (is_own and is_bundled(finding.origin.file)):
            found.append(finding)
    return found


def _unused(inventory: Inventory) -> Iterator[Diagnostic]:
    """A template is reported only if the grammar has words that could use it, and it is not a bundled one.

    A bundled grammar has templates for the words that a user may add.
    """
    grammar, words, categories = inventory.grammar, inventory.words, inventory.word_categories
    for (kind, name), origin in grammar.unused.items():
        could_be_used = name not in categories if words else grammar.lexicon
        if kind != "template" or (could_be_used and not is_bundled(origin.file)):
            yield Diagnostic(origin, f'the {kind} "{name}" is never used')
    sections = grammar.words.sections
    asked = {switch[1:] for section in sections for switch in section.switches if switch[0] != "-"}
    for label in grammar.rules.labels() if sections else ():
        if label.minor and label.name not in asked:
            yield Diagnostic(
                label.origin, f'the minor rule "{label}" never applies, since no entry says +{label}'
            )
