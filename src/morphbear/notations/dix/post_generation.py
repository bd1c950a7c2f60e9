"""Apertium's post-generator, `lt-proc -p`, which rewrites neighbouring words: *~a apple* to *an apple*.

Its rules are the entries of a dictionary, read from left to right. At each place the longest one applies. The
text that it leaves unchanged at its end is a right context, which the next rule may read again. The marks `~`
are dropped at last.
"""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from pathlib import Path

from morphbear.engine.capitals import with_capitals
from morphbear.engine.engine import Engine
from morphbear.grammar import Grammar, Recipe
from morphbear.lexicon.entries import Morphemes
from morphbear.limits import Budget
from morphbear.notations.dix.reader import chosen
from morphbear.notations.dix.tokenising import Prefixes, is_folded, lightest_first
from morphbear.notations.loading import load
from morphbear.notations.manifest import STEPS, read_manifest
from morphbear.support.source import Loader
from morphbear.support.symbols import shared_length


def post_generator(grammar: Grammar) -> Engine | None:
    """Load the dictionary that the setting `post_generator` names, if a `grammar.toml` has it."""
    manifests = [read_manifest(file) for file in grammar.files if file.name.lower().endswith(".toml")]
    # A file is opened before those that it includes, and overrules them.
    for manifest in manifests:
        if name := manifest.post_generator:
            path = Path(manifest.source.name).parent / name
            Loader(grammar.limits, grammar.encoding).open(path, manifest.origin(name))
            settings = {
                setting: chosen(next(filter(None, map(attrgetter(setting), manifests)), None), STEPS[-1])
                for setting in ("variant", "alt")
            }
            return Engine(load(Recipe((str(path),), grammar.limits, grammar.encoding, settings=settings)))
    return None


def written_words(grammar: Grammar) -> set[str]:
    """The words in the output of any post-generator's rules, such as *an*, which no generator gives."""
    engine = post_generator(grammar)
    entries = engine.grammar.words.listed() if engine else ()
    return {word for entry in entries for word in entry.gloss.split()}


def rewritten(engine: Engine, words: Sequence[str]) -> Iterator[tuple[str, int]]:
    """Each stretch of the output, with the number of words that it takes the place of."""
    done = 0
    while done < len(words):
        text, at, following = words[done], 0, done + 1
        budget = engine.begin("")
        while at < len(text):
            source, target = _longest_rule(engine, text, at, words, following, budget)
            # A space that ends both sides only says that the word ends there.
            if source[-1:] == target[-1:] == " " and at + len(source) > len(text):
                source, target = source[:-1], target[:-1]
            while at + len(source) > len(text):
                text, following = " ".join([text, "".join(words[following : following + 1])]), following + 1
            if source != target:
                budget.spend(len(text))
                text = text[:at] + target + text[at + len(source) :]
            at += max(1, len(source) - shared_length(source[::-1], target[::-1]))
        yield text.replace("~", ""), following - done
        done = following


def _longest_rule(
    engine: Engine, text: str, at: int, words: Sequence[str], following: int, budget: Budget
) -> tuple[str, str]:
    """The two sides of the longest rule at a place in a text, which `words[following:]` go on from."""
    text = text[at : at + budget.limits.word_length + 1] + " "
    while (prefixes := Prefixes(engine, text, 0, budget)).reach == len(text) and following < len(words):
        text, following = f"{text}{words[following]} ", following + 1
    source = text[: next(prefixes.ends(), 0)]
    paths = lightest_first(engine, source, budget) if source else []
    paths.sort(key=lambda path: (sum(entry.weight for entry in path), is_folded(path, source)))
    return source, _target(paths[0], source) if paths else source


def _target(path: Morphemes, source: str) -> str:
    """A letter that a rule copies keeps its capital. The first two letters give theirs to the whole."""
    typed, target = iter(source), []
    for entry in path:
        read = [next(typed, "") for _ in entry.lexical]
        target += [old if old.lower() == new else new for old, new in zip(read, entry.gloss, strict=False)]
        target += entry.gloss[len(read) :]
    if not is_folded(path, source):
        return "".join(target)
    first, second, *_ = [*(letter.isupper() for letter in source if letter.isalnum()), False, False]
    return with_capitals("".join(target), first, first and second)
