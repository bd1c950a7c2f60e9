"""Reading all the files of a grammar, each with the reader for its notation.

A reader is imported only when a file needs it, so that start-up pays for no other.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from morphbear.errors import GrammarError
from morphbear.features import Dag
from morphbear.grammar import Grammar
from morphbear.lexicon.entries import Lexicon
from morphbear.notations.files import DEFAULT_LANGUAGE, GrammarFiles, locate
from morphbear.orthography.pairs import Alphabet
from morphbear.orthography.ruleset import RuleSet
from morphbear.source import Loader, Source
from morphbear.wordgrammar.rules import PatrGrammar

if TYPE_CHECKING:
    from morphbear.notations.kimmo_rules import Signs
    from morphbear.notations.patr import PatrReader

_LEXICON_KINDS = ("lexicon", "lexc", "lex")


def load(names: Sequence[str], loader: Loader, own_words: bool = True) -> Grammar:
    """`own_words` lets the `Word` entries of a grammar file stand in for a missing lexicon."""
    files = GrammarFiles(loader)
    files.add(names or [DEFAULT_LANGUAGE])
    loader.resolve |= any(manifest.resolve for manifest in files.manifests)
    return _Loading(files, loader, own_words).grammar()


class _Loading:
    def __init__(self, files: GrammarFiles, loader: Loader, own_words: bool) -> None:
        self._own_words = own_words
        self._files = files
        self._loader = loader

    def grammar(self) -> Grammar:
        files, loader = self._files, self._loader
        rules = self._rules()
        alphabet = rules.alphabet()
        patr = self._patr.grammar if files["patr"] else PatrGrammar()
        lexicon = self._lexicon(rules, alphabet)
        grammar = Grammar(rules, alphabet, lexicon, patr, self._structure, loader.limits, loader.warnings)
        grammar.fold_case = bool(files["lexicon"])
        for manifest in files.manifests:
            grammar.word_sources = [*grammar.word_sources, *(str(locate(name, manifest)) for name in manifest.words)]
            grammar.read_as = {**grammar.read_as, **manifest.read_as}
            if manifest.fold_case is not None:
                grammar.fold_case = manifest.fold_case
        return grammar

    @cached_property
    def _patr(self) -> "PatrReader":
        from morphbear.notations.patr import PatrReader

        return PatrReader(self._files["patr"], self._loader, self._signs.comment if self._files["tables"] else None)

    @cached_property
    def _signs(self) -> "Signs":
        from morphbear.notations.kimmo_rules import Signs

        return Signs()

    def _structure(self, source: Source) -> Dag:
        return self._patr.structure(source)

    def _rules(self) -> RuleSet:
        files, loader = self._files, self._loader
        rules = RuleSet()
        for source in files["rules"]:
            from morphbear.notations.rules import read_rules

            rules.extend(read_rules(source, loader))
        for source in files["twolc"]:
            from morphbear.notations.twolc import read_twolc

            rules.extend(read_twolc(source, loader))
        for source in files["tables"]:
            from morphbear.notations.kimmo_rules import read_kimmo_rules

            rules.extend(read_kimmo_rules(source, self._signs, loader))
        if not rules.pairs and not files["lexc"]:
            return RuleSet.of_defaults()
        return rules

    def _lexicon(self, rules: RuleSet, alphabet: Alphabet) -> Lexicon | None:
        files, loader = self._files, self._loader
        kinds = [kind for kind in _LEXICON_KINDS if files[kind]]
        if len(kinds) > 1:
            cause = f"this cannot be one lexicon with {files[kinds[0]][0].name}, which is in another notation"
            raise GrammarError(files[kinds[1]][0].at(1), cause)
        if files["patr"] and self._patr.words:
            if not kinds and self._own_words:
                return self._word_list([])
            describer, first = self._patr.words[0]
            origin = describer.error(first, "").origin
            loader.warn(origin, 'the words come from elsewhere, so the "Word" entries in this file are not used')
        if files["lex"]:
            return self._lex(alphabet)
        if files["lexc"]:
            from morphbear.notations.lexc import read_lexc

            if files["patr"]:
                raise GrammarError(files["patr"][0].at(1), "lexc entries have no features for a word grammar to use")
            return read_lexc(files["lexc"], loader)
        if files["lexicon"]:
            from morphbear.notations.lexicon import read_lexicons

            return read_lexicons(files["lexicon"], self._patr, rules.rule_names(), alphabet.split_lexical, loader)
        return None

    def _lex(self, alphabet: Alphabet) -> Lexicon:
        from morphbear.notations.kimmo_lexicon import read_kimmo_lexicon
        from morphbear.notations.patr_lexicon import is_patr_lexicon

        sources = self._files["lex"]
        if all(map(is_patr_lexicon, sources)):
            return self._word_list(sources)
        patr = self._patr if self._files["patr"] else None
        return read_kimmo_lexicon(sources, self._signs, alphabet, patr, self._loader)

    def _word_list(self, sources: list[Source]) -> Lexicon:
        from morphbear.notations.patr_lexicon import read_patr_lexicon

        return read_patr_lexicon(sources, self._patr, self._loader)
