"""The one reader for `.patr` and `.grm` files."""

import os
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from morphbear.errors import GrammarError, suggestion
from morphbear.features import EMPTY, Dag, Default, Equation, constrain, either
from morphbear.features.overwriting import erase
from morphbear.lexicon.entries import FORM_SLOT, GLOSS_SLOT, LEMMA_SLOT, NO_TAG, FeatureClass
from morphbear.limits import check_size
from morphbear.notations.parsing import Parsed, Token, first_token, place, tokens, trees
from morphbear.notations.patr.declarations import declarations
from morphbear.notations.patr.descriptions import (
    Cases,
    Describer,
    Erasure,
    Marked,
    RuleUse,
    Templates,
    effects,
)
from morphbear.notations.patr.rules import RuleReader, category_of, condition, rule_name
from morphbear.notations.patr.sentences import lemma_class, term
from morphbear.notations.patr.tags import clitic, tag_meaning
from morphbear.notations.patr.text import SYNTAX, Signs, without_comments
from morphbear.notations.readers import Reading
from morphbear.support.caching import digest
from morphbear.support.source import Loader, Source
from morphbear.wordgrammar.conditions import Condition
from morphbear.wordgrammar.declarations import Statement
from morphbear.wordgrammar.readings import UPOS, ReadingRule
from morphbear.wordgrammar.rules import MOTHER, LexicalRule, PatrGrammar, Rule

_ONE_NAME = {
    "blocking feature": "blocking_feature",
    "category feature": "category_feature",
    "lexical feature": "lexical_feature",
    "gloss feature": "gloss_feature",
}
# A restrictor only speeds up a top-down parser, and root glosses come only from AMPLE.
_PARAMETERS = (*_ONE_NAME, "start symbol", "attribute order", "meaning", "restrictor", "rootgloss feature")
_UNQUOTED_WORDS = re.compile(r'(?i)word\s+([^\s:=<>"]+(?:\s+[^\s:=<>"]+)+)\s*:')

_Field = tuple[Describer, Parsed]


def read_patr(sources: list[Source], reading: Reading) -> "PatrReader":
    return PatrReader(sources, reading.loader, (reading.declared(Signs) or Signs()).comment)


class PatrReader:
    """Reads all the grammar files of one grammar, and then describes its lexical entries."""

    def __init__(self, sources: list[Source], loader: Loader, comment: str | None = None) -> None:
        """`comment` is the comment character, where a PC-KIMMO rules file has declared one."""
        self._loader = loader
        self._comment = comment
        self.grammar = PatrGrammar()
        self.templates = Templates(loader)
        self.lexical_rules = self.grammar.lexical_rules
        self._fields: dict[str, list[_Field]] = {}
        self._labels: set[str] = set()
        self._read: dict[str, str] = {}
        self.packed = not any(source.name.lower().endswith(".grm") for source in sources)
        for source in sources:
            self._collect(source, not source.name.lower().endswith(".grm"), [])
        for field in self._fields.get("parameter", ()):
            self._parameter(*field)
        self.grammar.templates = {name: self.templates[name] for name in self.templates.written}
        self.grammar.requestable = [self._reading(*field) for field in self._fields.get("reading", ())]
        self.grammar.readings = [rule for rule in self.grammar.requestable if not rule.on_request]
        self.grammar.tags = [tag_meaning(*f, self.structure) for f in self._fields.get("tag_meaning", ())]
        self.grammar.clitics = [clitic(*field) for field in self._fields.get("clitic", ())]
        self.grammar.classes = [lemma_class(*field) for field in self._fields.get("lemmas", ())]
        self.grammar.terms = [term(*field) for field in self._fields.get("term", ())]
        self.grammar.declarations = declarations(self._fields.get("declaration", ()))
        self._conditions: dict[str, Condition] = {}
        self._rules()
        for field in self._fields.get("definition", ()):
            self._definition(*field)
        self.words = self._words()
        """The entries that the grammar files hold themselves, as the first PATR-II had it."""

    @cached_property
    def digest(self) -> str:
        """Of all that the meaning of a description depends on."""
        return digest(repr((self.packed, self._loader.limits, *self._read.values())))

    def _collect(self, source: Source, native: bool, including: list[Path]) -> None:
        """A file is read once, however many others include it."""
        if (real := os.path.realpath(source.name)) in self._read:
            return
        describer = Describer(source, self.templates, native)
        text = without_comments(source, native, self._comment)
        self._read[real] = f"{native} {text}"
        self._labels.update(re.findall(r"\w+", text))
        for node in trees(self._parse(source, text)):
            first = first_token(node)
            assert first is not None
            self.grammar.statements.append(Statement(str(node.data), source, text, first.line, first.column))
            if node.data == "include":
                self._include(describer, tokens(node)[0], including)
            elif node.data == "template":
                name = tokens(node)[0]
                if name in self.templates:
                    if native:
                        raise describer.error(name, f'the template "{name}" is already defined')
                    self._loader.warn(place(source, name), f'the template "{name}" is defined again here')
                self.templates.written[str(name)] = (describer, node)
                self._loader.defined["template", str(name)] = place(source, name)
            else:
                if node.data == "definition":
                    self.templates.lexical_rules.add(str(first))
                kind = "rule" if node.data in ("numbered", "named_condition") else str(node.data)
                self._fields.setdefault(kind, []).append((describer, node))

    def _parse(self, source: Source, text: str) -> Parsed:
        try:
            return SYNTAX.parse(source, self._loader.limits, text=text)
        except GrammarError as error:
            if (entry := _UNQUOTED_WORDS.match(error.origin.text)) is None:
                raise
            cause = f'an entry of several words is written in quotes: Word "{entry[1]}":'
            raise GrammarError(
                source.at(error.origin.line, entry.start(1) + 1, len(entry[1])), cause
            ) from None

    def _include(self, describer: Describer, token: Token, including: list[Path]) -> None:
        origin = place(describer.source, token)
        source, chain = self._loader.include(token.split(None, 1)[1].strip('"<>'), origin, including)
        source = source.composed() if source.name.lower().endswith(".patr") else source
        self._collect(source, describer.packed, chain)

    def _parameter(self, describer: Describer, node: Parsed) -> None:
        head, *values = tokens(node)
        name = " ".join(re.findall(r"\w+", head.lower())[1:-1])
        if name not in _PARAMETERS:
            raise describer.error(head, f'there is no parameter "{name}"{suggestion(name, _PARAMETERS)}')
        if name in _ONE_NAME:
            if len(values) > 1:
                raise describer.error(values[1], f"the {name} is one name; is a full stop missing?")
            setattr(self.grammar, _ONE_NAME[name], str(values[0]))
        elif name == "start symbol":
            self.grammar.start = tuple(map(str, values))
        elif name == "attribute order":
            self.grammar.attribute_order = tuple(map(str, values))
        elif name == "meaning":
            paths = (describer.path(value) if value.type == "PATH" else [str(value)] for value in values)
            self.grammar.meaning = tuple(step for path in paths for step in path)

    def _definition(self, describer: Describer, node: Parsed) -> None:
        """A line about `<in ...>` alone tests the input, and any other sets a path of the output."""
        assignments: list[Equation] = []
        tests: list[Cases] = []
        conditions = []
        for line in trees(node):
            target, sides = tokens(line)[0], [describer.path(path)[:1] for path in line.every("PATH")]
            path, is_test = describer.path(target), set(sides) == {("in",)}
            if line.data == "test" and is_test:
                conditions.append((path, condition(line.children[1], describer, self._conditions)))
                continue
            cases = [] if line.data == "test" else describer.cases(line.children[1], path)
            if line.data == "equation" and is_test:
                tests.append(cases)
                continue
            for path, value in cases[0] if len(cases) == 1 else [((), ())]:
                if line.data == "equation" and not isinstance(value, Dag) and path[:1] == ("in",):
                    path, value = value, path
                if path[:1] != ("out",) or not (isinstance(value, Dag) or value[:1] in (("in",), ("out",))):
                    cause = "a lexical rule sets an <out ...> path to one value or path, or tests <in ...>"
                    raise describer.error(target, cause)
                assignments.append((path, value))
        name, inputs = tokens(node)[0], describer.solve(node, describer.together(node, tests))
        if not inputs:
            raise describer.error(name, "the tests of this lexical rule contradict each other")
        self._loader.name("lexical rule", name, place(describer.source, node))
        is_obligatory = bool(tokens(node, "OBLIGATORY"))
        self.lexical_rules[str(name)] = LexicalRule(
            tuple(assignments), tuple(inputs), tuple(conditions), is_obligatory
        )

    def _words(self) -> list[tuple[Describer, Parsed, str]]:
        """Each `Word` with its form. An empty one becomes a rule with no daughters."""
        fields = self._fields.get("word", [])
        written = [tokens(node)[0][:-1].split(None, 1)[1].rstrip() for _, node in fields]
        has_numerals = any(form.isdigit() and form != "0" for form in written)
        words = []
        for (describer, node), form in zip(fields, written, strict=True):
            head = tokens(node)[0]
            if form[0] + form[-1] in ('""', "“”") and (" " in form or (describer.packed and form[1:])):
                form = " ".join(describer.atom(Token("QUOTED", form, head.line, head.column)).split())
            elif form == "0" and describer.packed and not has_numerals:
                form = ""
            if form:
                words.append((describer, node, form))
            else:
                self.grammar.rules += self._empty_word(describer, node)
        return words

    def word_class(self, describer: Describer, node: Parsed) -> FeatureClass:
        """The features of a `Word` entry."""
        features, name = self.feature_class(describer, trees(node)[0]), self.grammar.category_feature
        if not all(dag.options(name) for dag in features.dags):
            raise describer.error(node, f"this word needs a <{name}>")
        return features

    def _empty_word(self, describer: Describer, node: Parsed) -> Iterator[Rule]:
        features, name = self.word_class(describer, node), self.grammar.category_feature
        for dag in features.dags:
            names = dag.options(name)
            (whole,) = constrain([((MOTHER,), dag.renamed(dict.fromkeys(features.slots, "0")))])
            origin = place(describer.source, node)
            yield Rule(f"{names[0]} -> 0", origin, whole, (names,), symbols=names[:1], category_feature=name)

    def _reading(self, describer: Describer, node: Parsed) -> ReadingRule:
        head = tokens(node)[0]
        words = head.split()[1:-1]
        feats = [word for word in words if re.fullmatch(r"\w[\w\[\]]*=\S+", word)]
        tags = [word.strip('"') for word in words if word not in feats]
        if len(tags) > 2:
            cause = (
                "a reading has a UD tag, then a treebank tag if there is one, and features such as Case=Gen"
            )
            raise describer.error(head, cause)
        if len(tags) == 1 and tags[0] not in UPOS.split():
            hint = suggestion(tags[0], UPOS.split()) or f"; they are {UPOS}, and a feature is Name=Value"
            raise describer.error(head, f'"{tags[0]}" is not one of UD\'s parts of speech{hint}')
        if (pattern := either(describer.dags(trees(node)[0]))) is None:
            raise describer.error(head, "these features contradict each other")
        on_request = head.lower().startswith("request")
        return ReadingRule(pattern, (tags[0], "".join(tags[1:])) if tags else None, tuple(feats), on_request)

    def _rules(self) -> None:
        fields = self._fields.get("rule", [])
        fallback_levels = self._fallback_levels({rule_name(node) for _, node in fields})
        conditions = self._conditions
        built = {tokens(node, "SYMBOL")[0] for _, node in fields if node.data == "rule"}
        for describer, node in fields:
            reader = RuleReader(describer, self._loader, self.grammar, conditions, built)
            if node.data == "named_condition":
                name = str(node.children[0])
                self._loader.name("constraint", name, place(describer.source, node))
                conditions[name] = condition(node.children[1], describer, conditions)
                check_size(conditions[name], self._loader.limits, place(describer.source, node))
            elif node.data == "numbered":
                self.grammar.rules += reader.numbered(node)
            else:
                self.grammar.rules += reader.named(node, fallback_levels.get(rule_name(node), 0))
        named = [field for field in fields if field[1].data == "rule"]
        if not self.grammar.start and named and not any(rule.numbered for rule in self.grammar.rules):
            describer, node = named[0]
            category = category_of(tokens(node, "SYMBOL")[0])
            if category is None:
                raise describer.error(
                    node, 'the first rule builds X, so say "Parameter: Start symbol is ..."'
                )
            self.grammar.start = (category,)

    def _fallback_levels(self, names: set[str]) -> dict[str, int]:
        fallback_levels = {}
        for fallback_level, (describer, node) in enumerate(self._fields.get("fallback", ()), 1):
            for token in tokens(node):
                name = " ".join(token[1:-1].split())
                if not name or name not in names:
                    raise describer.error(token, f'no rule is named "{name}"{suggestion(name, names)}')
                fallback_levels[name] = fallback_level
        return fallback_levels

    def describer(self, source: Source) -> Describer:
        return Describer(source, self.templates, self.packed)

    def feature_class(
        self, describer: Describer, node: Parsed, category: str | None = None, glossed: bool = False
    ) -> FeatureClass:
        """The features of the entries with this description, and with this category unless it gives one.

        The template named for an entry's category applies too, then its defaults settle, and then each
        lexical rule that it or a template names applies in turn. Readings that turn out the same are one.
        """
        grammar = self.grammar
        named = [str(token) for token in tokens(node) if token in self.lexical_rules]
        described = Parsed(node.data, [child for child in node.children if child not in named])
        slots = {
            grammar.lexical_feature: FORM_SLOT,
            **({"lemma": LEMMA_SLOT} if "lemma" in self._labels else {}),
        }
        if glossed:
            slots[grammar.gloss_feature] = GLOSS_SLOT
        if category is not None:
            slots[grammar.category_feature] = category
        given: list[Equation] = [((name,), Dag((Default(atom),))) for name, atom in slots.items()]
        by_rules: dict[tuple[str, ...], Cases] = {}
        for case in describer.cases(described, ()):
            for whole in describer.solve(node, [case]):
                for dag in grammar.by_category(whole, grammar.templates):
                    for extra, uses in self._of_category(describer, category, dag, effects(case)):
                        rules = tuple(dict.fromkeys([*uses, *named]))
                        by_rules.setdefault(rules, []).append([((), dag), ((), extra), *given])
        dags: list[Dag] = []
        for rules, cases in by_rules.items():
            readings = list(dict.fromkeys(dag.settled() for dag in describer.solve(node, cases)))
            for name in rules:
                readings = self.lexical_rules[name].applied_to(readings)
            dags += readings
        used = {atom for dag in dags for atom in dag.atoms()}
        tag = dags[0].atom("tag") if dags else None
        return FeatureClass(
            tuple(dict.fromkeys(dags)),
            tuple(slot for slot in (FORM_SLOT, GLOSS_SLOT, LEMMA_SLOT) if slot in used),
            NO_TAG if tag == "" else tag or "",
            generated=not any(dag.atom("generate") == "no" for dag in dags),
        )

    def _of_category(
        self, describer: Describer, category: str | None, dag: Dag, marks: list[Marked]
    ) -> Iterator[tuple[Dag, list[str]]]:
        """What its category's template adds to an entry, less what is overwritten, and the lexical rules."""
        name = category or dag.atom(self.grammar.category_feature) or ""
        describer.use(name)
        nothing: Cases = [[((), EMPTY)]]
        for case in self.templates.cases(name, (), packed=False) if name in self.templates else nothing:
            extra = case[-1][1]
            assert isinstance(extra, Dag)
            for path, _ in (mark for mark in marks if isinstance(mark, Erasure)):
                extra = erase(extra, path)
            yield extra, [mark.name for mark in (*effects(case), *marks) if isinstance(mark, RuleUse)]

    def class_of_names(self, source: Source, names: list[str], category: str) -> FeatureClass:
        """The features of a PC-KIMMO entry, which can only name templates."""
        node = Parsed("description", [Token("WORD", name) for name in names])
        return self.feature_class(self.describer(source), node, category, glossed=True)

    def structure(self, source: Source) -> Dag:
        """A description that stands alone, as in a test or a request."""
        describer = Describer(source, self.templates, packed=True)
        dag = either(describer.dags(describer.parse()))
        if dag is None:
            raise GrammarError(source.at(1), "these features contradict each other")
        return dag
