"""The one reader for `.patr` and `.grm` files."""

import os
import re
from functools import cached_property
from pathlib import Path

from morphbear.errors import GrammarError, suggestion
from morphbear.features import Dag, Default, Equation, either
from morphbear.lexicon.entries import FORM_SLOT, GLOSS_SLOT, LEMMA_SLOT, NO_TAG, FeatureClass
from morphbear.limits import check_size
from morphbear.notations.parsing import Parsed, Token, place, tokens, trees
from morphbear.notations.patr.declarations import declarations
from morphbear.notations.patr.descriptions import Cases, Describer, Templates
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
from morphbear.wordgrammar.rules import LexicalRule, PatrGrammar

_ONE_NAME = {
    "blocking feature": "blocking_feature",
    "category feature": "category_feature",
    "lexical feature": "lexical_feature",
    "gloss feature": "gloss_feature",
}
# A restrictor only speeds up a top-down parser, and root glosses come only from AMPLE.
_PARAMETERS = (*_ONE_NAME, "start symbol", "attribute order", "restrictor", "rootgloss feature")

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
        for field in self._fields.get("definition", ()):
            self._definition(*field)
        self.grammar.readings = [self._reading(*field) for field in self._fields.get("reading", ())]
        self.grammar.tags = [tag_meaning(*f, self.structure) for f in self._fields.get("tag_meaning", ())]
        self.grammar.clitics = [clitic(*field) for field in self._fields.get("clitic", ())]
        self.grammar.classes = [lemma_class(*field) for field in self._fields.get("lemmas", ())]
        self.grammar.terms = [term(*field) for field in self._fields.get("term", ())]
        self.grammar.declarations = declarations(self._fields.get("declaration", ()))
        self._rules()

    @property
    def words(self) -> list[_Field]:
        """The entries that the grammar files hold themselves, as the first PATR-II had it."""
        return self._fields.get("word", [])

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
        for node in trees(SYNTAX.parse(source, self._loader.limits, text=text)):
            first = next(part for part in node.parts() if isinstance(part, Token))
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
                kind = "rule" if node.data in ("numbered", "named_condition") else str(node.data)
                self._fields.setdefault(kind, []).append((describer, node))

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

    def _definition(self, describer: Describer, node: Parsed) -> None:
        assignments: list[Equation] = []
        for assignment in trees(node):
            target = tokens(assignment)[0]
            cases = describer.cases(assignment.children[1], describer.path(target))
            for path, value in (equation for case in cases for equation in case):
                source_path = ("in",) if isinstance(value, Dag) else value
                if len(cases) > 1 or path[:1] != ("out",) or source_path[:1] not in (("in",), ("out",)):
                    raise describer.error(
                        target, "a lexical rule sets an <out ...> path to one value or path"
                    )
                assignments.append((path, value))
        self._loader.name("lexical rule", tokens(node)[0], place(describer.source, node))
        self.lexical_rules[str(tokens(node)[0])] = LexicalRule(tuple(assignments))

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
        return ReadingRule(pattern, (tags[0], "".join(tags[1:])) if tags else None, tuple(feats))

    def _rules(self) -> None:
        fields = self._fields.get("rule", [])
        fallback_levels = self._fallback_levels({rule_name(node) for _, node in fields})
        conditions: dict[str, Condition] = {}
        for describer, node in fields:
            reader = RuleReader(describer, self._loader, self.grammar.category_feature, conditions)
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
        lexical rule that it names adds what it makes of the entry. Readings that turn out the same are one.
        """
        grammar = self.grammar
        rules = [self.lexical_rules[token] for token in tokens(node) if token in self.lexical_rules]
        described = [
            child for child in node.children if not (isinstance(child, Token) and child in self.lexical_rules)
        ]
        slots = {
            grammar.lexical_feature: FORM_SLOT,
            **({"lemma": LEMMA_SLOT} if "lemma" in self._labels else {}),
        }
        if glossed:
            slots[grammar.gloss_feature] = GLOSS_SLOT
        if category is not None:
            slots[grammar.category_feature] = category
        given: list[Equation] = [((name,), Dag((Default(atom),))) for name, atom in slots.items()]
        cases: Cases = []
        stated = describer.dags(Parsed(node.data, described))
        for dag in (part for whole in stated for part in grammar.by_category(whole, grammar.templates)):
            name = category or dag.atom(grammar.category_feature)
            describer.use(name or "")
            defaults = self.templates[name] if name is not None and name in self.templates else []
            cases += [[((), dag), ((), extra), *given] for extra in defaults] or [[((), dag), *given]]
        dags = list(dict.fromkeys(dag.settled() for dag in describer.solve(node, cases)))
        for rule in rules:
            dags += [made for dag in dags for made in rule.apply(dag)]
        used = {atom for dag in dags for atom in dag.atoms()}
        tag = dags[0].atom("tag") if dags else None
        return FeatureClass(
            tuple(dict.fromkeys(dags)),
            tuple(slot for slot in (FORM_SLOT, GLOSS_SLOT, LEMMA_SLOT) if slot in used),
            NO_TAG if tag == "" else tag or "",
            generated=not any(dag.atom("generate") == "no" for dag in dags),
        )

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
