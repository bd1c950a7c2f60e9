"""Turning the cells of a row into the description that the same entry would have in a `.lexicon` file."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from frozendict import frozendict

from morphbear.errors import Diagnostic, GrammarError
from morphbear.features import Dag, Disjunction, Equation, constrain
from morphbear.lexicon.entries import GREATEST_WEIGHT, FeatureClass
from morphbear.notations.dictionaries import morphs
from morphbear.notations.dictionaries.records import (
    CLASS,
    FORM,
    GLOSS,
    MORPH,
    RESERVED,
    RULES,
    WEIGHT,
    Records,
    Row,
    folded,
)
from morphbear.notations.native.kinds import LEMMA_FEATURES, Kind, kind_of, switch_of
from morphbear.notations.patr.reader import PatrReader
from morphbear.orthography.primitives import NO_SWITCHES, Switches
from morphbear.support.source import Source

# The space after the colon tells a feature structure from a phonetic form with a long vowel, such as [a:].
_STRUCTURE = re.compile(r"\{.*\}|\[[^\s:]+: .*\]")
_SWITCH = re.compile(r"[-?+–−]\w[\w-]*")


class Descriptions:
    """Reads descriptions for all the dictionaries of a grammar, each distinct one only once."""

    def __init__(self, patr: PatrReader) -> None:
        self.patr = patr
        grammar = patr.grammar
        dags = [dag for rule in grammar.rules for dag in rule.dags]
        dags += [reading.pattern for reading in grammar.readings]
        dags += [dag for template in grammar.templates.values() for dag in template]
        dags += [dag for rule in grammar.rules for _, test in rule.conditions for dag in test.patterns()]
        equations = [equation for rule in grammar.rules for equation in rule.unions]
        equations += [equation for rule in grammar.lexical_rules.values() for equation in rule.assignments]
        self.labels = {
            *(label for dag in dags for label in _labels(dag)),
            *(label for sides in equations for side in sides for label in _labels(side)),
            *(grammar.category_feature, grammar.lexical_feature, grammar.gloss_feature),
            *(grammar.blocking_feature or "", *LEMMA_FEATURES, "tag", "generate"),
        }
        """The features that the word grammar or the engine can tell entries apart by."""
        self.atoms = grammar.atoms().union(*(dag.atoms() for dag in dags))
        self._labels = {label.casefold(): label for label in sorted(self.labels)}
        self._templates = {folded(name): name for name in sorted(patr.templates.written)}
        self._kinds: dict[tuple[str, bool], Kind] = {}

    def path(self, name: str) -> tuple[str, ...]:
        """The feature path that a column's name stands for,
        in the grammar's letter case or else in lower case.
        """
        steps = name[1:-1].split() if name[0] + name[-1] == "<>" else name.split(".")
        plain = filter(None, (re.sub(r"[\s(){}\[\]<>=:,;%\"]+", "_", step).strip("_") for step in steps))
        path = (s if s in self.labels else self._labels.get(s.casefold(), s.lower()) for s in plain)
        return tuple(path) or ("_",)

    def template(self, name: str) -> str:
        """The template that a name refers to, or "".

        Allows for the capitals and full stops of autocorrect.
        """
        if name in self.patr.templates or name in self.patr.lexical_rules:
            return name
        return self._templates.get(folded(name).rstrip("."), "")

    def classes(self, cell: str) -> str:
        if re.search(r"[\[{<]", cell):
            return cell
        return " ".join(self.template(name) or name for name in re.findall(r"[^\s,;]+", cell))

    def kind(self, text: str, glossed: bool) -> Kind:
        if (text, glossed) not in self._kinds:
            self._kinds[text, glossed] = kind_of(Source("", text), self.patr, glossed)
        return self._kinds[text, glossed]


def _labels(value: Dag | tuple[str, ...]) -> Iterator[str]:
    if not isinstance(value, Dag):
        yield from value
    for node in value.nodes if isinstance(value, Dag) else ():
        if isinstance(node, frozendict):
            yield from node
        elif isinstance(node, Disjunction):
            yield from (label for alternative in node.alternatives for label in _labels(alternative))


class Describer:
    """Describes the rows of one file or sheet.

    A column of notes or serial numbers would give every row a different description, which would be slow to
    read. But a feature that the grammar never mentions cannot affect a parse. So such *unused* columns are
    left out of the row's `kind`, and `features` adds them when a word reaches the entry.
    """

    def __init__(self, records: Records, descriptions: Descriptions, rule_names: set[str]) -> None:
        self._records = records
        self._descriptions = descriptions
        self._rule_names = rule_names
        names = dict.fromkeys(name for row in records.rows for name in row if name not in RESERVED)
        self._paths = {name: descriptions.path(name) for name in names}
        classes = " ".join({row.get(CLASS, "") for row in records.rows})
        labels = descriptions.labels.union(re.findall(r"[\w-]+", classes))
        self._unused = {name for name, path in self._paths.items() if path[0] not in labels} - {MORPH}
        # Columns whose paths overlap could contradict each other, so they must be read at once.
        for (name, path), (_, other) in permutations(self._paths.items(), 2):
            if path[: len(other)] == other[: len(path)]:
                self._unused.discard(name)
        self._kinds: dict[tuple[object, ...], Kind] = {}
        self._completed: dict[tuple[object, ...], FeatureClass] = {}

    def kind(self, number: int) -> Kind:
        row, cells = self._records.rows[number], []
        for name, text in row.items():
            if name in self._paths and (name not in self._unused or _STRUCTURE.fullmatch(text)):
                cells.append((name, text))
        key = (*cells, *self._records.templates(row), row.get(CLASS), row.get(RULES), GLOSS in row)
        if (kind := self._kinds.get(key)) is None:
            kind = self._read(number, row, cells)._replace(switches=self._switches(number, row))
            self._kinds[key] = kind
        return kind

    def features(self, number: int, kind: Kind) -> FeatureClass:
        """The features of a row's kind, together with those of its unused columns."""
        cells = self._records.rows[number].items()
        unused = [
            (name, text) for name, text in cells if name in self._unused and not _STRUCTURE.fullmatch(text)
        ]
        if unused and (key := (kind.features, *unused)) not in self._completed:
            equations: list[Equation] = [(self._paths[name], Dag((text,))) for name, text in unused]
            dags = [whole for dag in kind.features.dags for whole in constrain([((), dag), *equations])]
            self._completed[key] = replace(kind.features, dags=tuple(dags))
        return self._completed[key] if unused else kind.features

    def _read(self, number: int, row: Row, cells: list[tuple[str, str]]) -> Kind:
        """If the description is faulty, find the first cell that makes it so, and report the error there."""
        descriptions = self._descriptions
        parts = [(CLASS, descriptions.classes(row[CLASS]))] if CLASS in row else []
        if MORPH in row:
            category = morphs.category(row[MORPH])
            names = [*([] if CLASS in row else [category]), *self._records.templates(row)]
            parts.append((MORPH, " ".join(map(descriptions.template, names))))
            parts.append((MORPH, f"<{descriptions.patr.grammar.category_feature}> = !{category}"))
        for name, text in cells:
            value = text if _STRUCTURE.fullmatch(text) else json.dumps(text, ensure_ascii=False)
            parts.append((name, f"<{' '.join(self._paths[name])}> = {value}"))
        texts = [text for _, text in parts]
        try:
            return descriptions.kind(" ".join(texts), GLOSS in row)
        except GrammarError as whole:
            for count, (name, _) in enumerate(parts, 1):
                try:
                    descriptions.kind(" ".join(texts[:count]), GLOSS in row)
                except GrammarError as error:
                    raise self._records.error(number, name, self._with_hint(name, error.cause)) from None
            raise self._records.error(number, FORM, whole.cause) from None

    def _with_hint(self, name: str, cause: str) -> str:
        if name != CLASS or self._descriptions.patr.templates.written:
            return cause
        return f'{cause}; load the .patr file that has it, or head the column "cat" to make it a category'

    def _switches(self, number: int, row: Row) -> Switches:
        """Apostrophes are ignored: users type one so that a spreadsheet does not take `-name`
        for a formula.
        """
        switches = set()
        for written in re.findall(r"[^\s,;']+", row.get(RULES, "")):
            try:
                if not _SWITCH.fullmatch(written):
                    cause = f'"{written}" must be a rule\'s name after -, ? or +'
                    raise GrammarError(self._records.source.at(1), cause)
                switches.add(switch_of(Source("", written), self._rule_names))
            except GrammarError as error:
                raise self._records.error(number, RULES, error.cause) from None
        return frozenset(switches) or NO_SWITCHES

    def weight(self, number: int) -> float:
        """A comma is read as the decimal point, unless it could equally be a thousands separator."""
        if (text := self._records.rows[number].get(WEIGHT)) is None:
            return 0.0
        if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
            raise self._records.error(number, WEIGHT, f'"{text}" could be read in two ways; write no comma')
        try:
            weight = float(folded(text).removeprefix("@").replace(",", ".").replace("−", "-"))
        except ValueError:
            weight = math.nan
        if not abs(weight) <= GREATEST_WEIGHT:
            raise self._records.error(number, WEIGHT, f'a weight is a number such as 2.5, not "{text}"')
        return weight

    def likely_typos(self) -> Iterator[Diagnostic]:
        """Warn of a value that differs from a commoner one, or from the grammar's,
        only in case or a full stop.
        """

        def plain(text: str) -> str:
            return folded(text).rstrip(".")

        rows, atoms = self._records.rows, self._descriptions.atoms
        for name in (name for name in self._paths if name not in self._unused):
            counts = Counter(row[name] for row in rows if name in row)
            usual = {plain(text): text for text, count in reversed(counts.most_common()) if count > 1}
            usual |= {plain(atom): atom for atom in sorted(atoms)}
            for text in counts:
                if text not in atoms and usual.get(plain(text), text) != text:
                    number = next(number for number, row in enumerate(rows) if row.get(name) == text)
                    cause = f'"{text}" is not the same as "{usual[plain(text)]}"; did you mean that?'
                    yield self._records.warning(number, name, cause)
