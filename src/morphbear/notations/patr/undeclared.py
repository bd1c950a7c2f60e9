"""Holding a grammar, its tests and its requests to the grammar's declarations."""

from collections.abc import Iterable, Iterator
from itertools import chain

from morphbear.errors import Diagnostic, GrammarError, Origin
from morphbear.features import Dag, Path
from morphbear.grammar import Grammar
from morphbear.notations.files import is_bundled
from morphbear.notations.patr.mentions import (
    ANY_CATEGORY,
    Kind,
    Mention,
    Mentions,
    Owner,
    Role,
    built_in,
    is_slot,
    mentions_in,
)
from morphbear.notations.patr.passages import Passage
from morphbear.support.misspellings import likely
from morphbear.support.source import Source
from morphbear.wordgrammar.declarations import ANYTHING
from morphbear.wordgrammar.rules import EMPTY_CATEGORY, PatrGrammar

_MOST_LISTED = 12


def undeclared(grammar: Grammar) -> list[Diagnostic]:
    """An error for each place in the grammar's files that breaks a declaration."""
    if not grammar.patr.declarations:
        return []
    mentions = Mentions(grammar)
    # A template may be meant for any depth, so its own features have no owner until it is used.
    templates = (mentions.of_template(name, ()) for name in grammar.patr.templates)
    feature = grammar.patr.category_feature
    start = [
        Mention(Kind.ATOM, (Owner(feature),), (feature, name), Role.TESTED, passage)
        for passage in mentions.passages.of_kind.get("parameter", ())
        for name in grammar.patr.start
        if name in passage.words
    ]
    return _errors(grammar.patr, chain(start, mentions, mentions.of_other_columns(), *templates))


class UndeclaredError(GrammarError):
    """The first place that breaks a declaration. It keeps the grammar, for `check` to go on with."""

    def __init__(self, origin: Origin, cause: str, grammar: Grammar) -> None:
        super().__init__(origin, cause)
        self.grammar = grammar

    def __reduce__(self) -> tuple[type[GrammarError], tuple[Origin, str]]:
        return GrammarError, (self.origin, self.cause)


def enforce(grammar: Grammar, errors: list[Diagnostic]) -> list[Diagnostic]:
    """Refuse a grammar that breaks its declarations.

    A user's file may be older than the declarations of the bundled grammar that it adds to. If there are no
    others, it only gets the warnings that are returned.
    """
    are_bundled = all(is_bundled(origin.file) for origin in grammar.patr.declarations.origins)
    if are_bundled and not any(is_bundled(error.origin.file) for error in errors):
        return [Diagnostic(error.origin, error.cause) for error in errors]
    if errors:
        more = f' ({len(errors) - 1:,} more follow, which "morphbear check" lists)' if errors[1:] else ""
        raise UndeclaredError(errors[0].origin, errors[0].cause + more, grammar)
    return []


def enforce_in(grammar: Grammar, dag: Dag, source: Source) -> None:
    """Refuse a test or a request that breaks the declarations, unless the grammar does so in the same way."""
    warned_of = {w.origin.text[w.origin.column - 1 :][: w.origin.width] for w in grammar.warnings}
    found = mentions_in(grammar.patr, dag, Role.TESTED, Passage(source, source.text, 1, 1, {}))
    for error in _errors(grammar.patr, (mention for mention in found if warned_of.isdisjoint(mention.path))):
        raise GrammarError(error.origin, error.cause)


def _errors(patr: PatrGrammar, mentions: Iterable[Mention]) -> list[Diagnostic]:
    declared = Declared(patr)
    causes: dict[tuple[object, ...], str | None] = {}
    found: dict[Origin, Diagnostic] = {}
    for mention in mentions:
        key = (mention.kind, mention.owners, mention.path, mention.category, mention.other)
        if key not in causes:
            causes[key] = declared.fault(mention)
        # A whole constituent brings its category along, and an entry its form, with no word written.
        is_implied = causes[key] and mention.path[-1:] and mention.name in declared.everywhere
        if (cause := causes[key]) and not (is_implied and mention.passage and not any(mention.places())):
            found.setdefault(mention.origin, Diagnostic(mention.origin, cause, "error"))
    return sorted(
        found.values(), key=lambda error: (error.origin.file, error.origin.line, error.origin.column)
    )


class Declared:
    """What the declarations allow. Where they say nothing, or allow anything, the answer is None."""

    def __init__(self, patr: PatrGrammar) -> None:
        self._patr = patr
        self._declarations = patr.declarations
        self.everywhere = built_in(patr)

    def features(self, owner: Owner) -> list[str] | None:
        categories = self._declarations.categories
        if owner == ANY_CATEGORY and categories:
            names = list(dict.fromkeys([*chain(*categories.values()), *self.everywhere]))
        elif owner.is_category and owner.name in categories:
            names = [*categories[owner.name], *self.everywhere]
        elif not owner.is_category and self._declarations.declares(owner.name):
            names = self._declarations.features.get(owner.name, [])
        else:
            return [] if not owner.is_category and owner.name in self.everywhere else None
        return None if ANYTHING in names else names

    def atoms(self, owner: Owner) -> list[str] | None:
        declarations = self._declarations
        if owner.is_category:
            return []
        names = declarations.atoms.get(owner.name, [])
        if owner.name == self._patr.category_feature and (names or declarations.categories):
            names = [
                *declarations.categories,
                *names,
                *[EMPTY_CATEGORY] * any(r.numbered for r in self._patr.rules),
            ]
        elif not declarations.declares(owner.name):
            return None
        return None if ANYTHING in names else names

    def fault(self, mention: Mention) -> str | None:
        """How a mention breaks the declarations, if it does."""
        if not mention.owners:
            return None
        if mention.other is not None:
            return self._of_equation(mention, mention.other)
        owners, name = mention.owners, mention.name
        if (
            mention.category
            and self.features(owners[0]) is None
            and not self._declarations.declares(owners[0].name)
        ):
            owners = (Owner(mention.category, True),)
        lists = [(self.atoms if mention.kind is Kind.ATOM else self.features)(owner) for owner in owners]
        if is_slot(name) or any(names is None or name in names for names in lists):
            return None
        allowed, owner = list(dict.fromkeys(name for names in lists for name in names or ())), owners[0]
        hint = self._deeper(mention, owner) or likely(name, allowed)
        if mention.kind is Kind.ATOM and owner.name == self._patr.category_feature:
            return f'the category "{name}" is not declared' + (
                hint or f'; if it is new, add "Category {name}."'
            )
        subject = "any category" if owner == ANY_CATEGORY else " or ".join(owner.name for owner in owners)
        shown = [name for name in allowed if name not in self.everywhere or not owner.is_category]
        has = f" ({' '.join(shown)})" if 0 < len(shown) <= _MOST_LISTED else ""
        verb = "is" if mention.kind is Kind.ATOM else "has"
        statement = f"{'Category' if owner.is_category else 'Feature'} {owner.name or '...'} {verb} {name}."
        cure = hint or f'; if it is new, add "{statement}"'
        return f'"{name}" is not a declared {mention.kind.value} of {subject}{has}{cure}'

    def _deeper(self, mention: Mention, owner: Owner) -> str:
        """The path that was meant, if the name belongs to a feature that has been left out of it."""
        below = self.atoms if mention.kind is Kind.ATOM else self.features
        paths: list[Path] = [(name,) for name in self.features(owner) or ()]
        paths += [(first, name) for (first,) in paths for name in self.features(Owner(first)) or ()]
        for path in paths:
            if mention.name in (below(Owner(path[-1])) or ()):
                whole = [*mention.path[:-1], *path, *[mention.name] * (mention.kind is Kind.FEATURE)]
                return f"; did you mean <{' '.join(whole)}>?"
        return ""

    def _of_equation(self, one: Mention, other: Mention) -> str | None:
        for names in (self.atoms, self.features):
            for left, right in ((names(a), names(b)) for a in one.owners for b in other.owners):
                if left != [] and right != [] and (left is None or right is None or set(left) & set(right)):
                    return None
        if not other.owners:
            return None
        sides = " and ".join(f"<{' '.join(side.path)}>" for side in (one, other))
        return f"{sides} are declared with nothing in common, so they cannot be equal; is a path cut short?"

    def listed(self) -> Iterator[tuple[str, str]]:
        """Each declared name, after what kind of name it is."""
        declarations = self._declarations
        features = [*declarations.atoms, *declarations.features]
        features += chain(*declarations.categories.values(), *declarations.features.values())
        values = chain(*declarations.atoms.values())
        for kind, names in (("category", declarations.categories), ("feature", features), ("value", values)):
            yield from ((kind, name) for name in dict.fromkeys(names) if name != ANYTHING)
