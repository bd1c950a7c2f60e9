"""Choosing how to build a grammar's transducer, or saying why no transducer can represent the grammar."""

from dataclasses import dataclass, replace

from morphbear.engine.engine import Engine, within_depth
from morphbear.errors import MorphbearError
from morphbear.exporting.automata import Automaton, Progress
from morphbear.exporting.composition import composed
from morphbear.exporting.listing import Lister
from morphbear.grammar import Grammar
from morphbear.lexicon.entries import Entry, Listing, Section
from morphbear.lexicon.flattening import flattened
from morphbear.lexicon.nonconcatenative import NonconcatenativeEntry, Reduplication
from morphbear.lexicon.patterns import AllBut, Symbols, with_form
from morphbear.notations.glossings import ByMorphemes
from morphbear.relations.expressions import Star
from morphbear.relations.terms import Terms, first_symbols


@dataclass(frozen=True)
class Options:
    analysing: bool = False
    """Whether the transducer should answer as `analyze` does, rather than as `generate` does."""
    depth: int | None = None
    patterns: bool = True
    fallback: bool = True


def transducer(engine: Engine, options: Options, progress: Progress) -> Automaton:
    """Nothing is left out unless the options say so. Anything else that cannot be exported is an error."""
    grammar = engine.grammar
    if grammar.lexicon is None:
        raise MorphbearError("a lexical transducer needs a lexicon")
    if not (grammar.rules.has_pairs or grammar.words.features):
        raise MorphbearError("a grammar with a script is not exported; foma or hfst-xfst compiles it")
    if any(section.guessed and section.pattern is None for section in grammar.words.sections):
        raise MorphbearError(
            'compounds are tried only where nothing else fits; turn the setting "compounds" off'
        )
    if grammar.conditions and not grammar.words.features:
        raise MorphbearError(
            f'the rule "{next(iter(grammar.conditions))}" depends on the features of the whole word, so it '
            "cannot be composed with continuation classes; give it a tag in its context instead"
        )
    lexicon = flattened(grammar.words, grammar.limits)
    sections, obstacles = _listed_sections(engine, lexicon.sections, options)
    if not lexicon.features:
        _refuse(obstacles)
    else:
        fallback_level = grammar.patr.fallback_levels - 1 if options.fallback else 0
        with within_depth():
            lister = Lister(engine, sections, fallback_level, options.analysing)
            depth = options.depth or (lister.longest() if lister.has_morphemes else None)
            is_endless = lister.has_morphemes and depth is None
            if is_endless and not _is_concatenative(grammar, sections, options):
                obstacles.append("words may have any number of morphemes; --depth N keeps those of up to N")
            _refuse(obstacles)
            if not is_endless:
                return lister.automaton(depth, progress)
    flat = replace(grammar.ungrown(), lexicon=replace(lexicon, sections=sections))
    return composed(Engine(flat, False), options.analysing, progress)


def _refuse(obstacles: list[str]) -> None:
    if obstacles:
        raise MorphbearError("\n  ".join(["this grammar cannot be exported whole:", *obstacles]))


def _is_concatenative(grammar: Grammar, sections: list[Section], options: Options) -> bool:
    """Whether any sequence of morphemes is a word, glossed by their names. Such a lexicon is finite-state."""
    entries = (entry for section in sections for entry in section)
    return (
        type(grammar.words.glossing) is ByMorphemes
        and not (grammar.patr.rules or grammar.patr.blocking_feature)
        and grammar.rules.has_pairs
        and not (grammar.conditions or grammar.words.subnetwork)
        and all(entry.lexical and not (entry.seldom and options.analysing) for entry in entries)
    )


def _listed_sections(
    engine: Engine, sections: list[Section], options: Options
) -> tuple[list[Section], list[str]]:
    """The sections with their regular expressions expanded into entries,
    and the reasons why any cannot be.
    """
    if engine.glossing.lemmas() is not None:
        return [], []
    listed = [section for section in sections if section.pattern is None]
    patterns = [section for section in sections if section.pattern is not None]
    obstacles = []
    for section in [section for section in patterns if section.guessed and engine.guess][:1]:
        copies = ", and no transducer can copy at any length" * any(map(_copies_without_bound, listed))
        obstacles.append(
            f"{_entry_of(section).origin}: a guess is tried only where the lexicon gives nothing{copies}; "
            "--no-guess leaves guesses out"
        )
    limit = engine.grammar.limits.expansion
    for section in (section for section in patterns if options.patterns and not section.guessed):
        if (forms := _forms_of(section, limit)) is None:
            cause = f"this pattern matches over {limit:,} forms; --no-patterns leaves patterns out"
            return listed, [*obstacles, f"{_entry_of(section).origin}: {cause}"]
        entries = [with_form(_entry_of(section), form) for form in forms]
        listing = Listing(forms, entries.__getitem__)
        listed.append(replace(section, listing=listing, rows=list(range(len(forms))), pattern=None))
    return listed, obstacles


def _entry_of(section: Section) -> Entry:
    return section.listing[section.rows[0]]


def _copies_without_bound(section: Section) -> bool:
    entry = _entry_of(section) if section.is_nonconcatenative else None
    return (
        isinstance(entry, NonconcatenativeEntry)
        and isinstance(entry.process, Reduplication)
        and entry.process.is_unbounded
    )


def _forms_of(section: Section, limit: int) -> list[str] | None:
    """All the forms that match a section's regular expression, or None if there are more than `limit`."""
    assert section.pattern is not None
    parts = [section.pattern]
    for part in parts:
        parts += part.operands
        if isinstance(part, Star) or (isinstance(part, Symbols) and isinstance(part.members, AllBut)):
            return None
    terms = Terms()
    forms: list[str] = []
    waiting = [("", terms.of(section.pattern, lambda leaf: leaf.members))]
    while waiting and len(forms) <= limit:
        form, rest = waiting.pop()
        forms += [form] if form and rest.nullable else []
        waiting += [
            (form + letter, terms.derive(rest, letter)) for letter in sorted(first_symbols(rest) or ())
        ]
    return forms if len(forms) <= limit else None
