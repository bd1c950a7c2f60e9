"""Trees as users see them: each node has all that the whole tree says of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from morphbear.features import EMPTY, Dag, Equation, constrain, either
from morphbear.features.printing import sharing
from morphbear.support.pictures import Pictured
from morphbear.widths import centred, padded, width
from morphbear.wordgrammar.forest import Derivation
from morphbear.wordgrammar.rules import MOTHER, Rule

_PENN_ESCAPES = str.maketrans({"(": "-LRB-", ")": "-RRB-"})


def penn_token(text: str) -> str:
    """A word or a category as one token of a bracketing, so that a reader of treebanks finds the same tree.

    >>> penn_token(":)"), penn_token("ad hoc")
    (':-RRB-', 'ad_hoc')
    """
    token = "_".join(text.translate(_PENN_ESCAPES).split())
    # NLTK takes a bracket straight after a backslash for part of the word.
    return f"{token} " if token.endswith("\\") else token


@dataclass(frozen=True, init=False)
class Tree(Pictured):
    """A node of a word's or a sentence's structure. A leaf has a `text`, and any other node a `rule`."""

    category: str
    dag: Dag
    children: tuple["Tree", ...] = ()
    rule: str = ""
    text: str = ""
    gloss: str = ""
    weight: float = 0.0
    """The sum of the weights of its rules and its leaves. Less is likelier."""

    def __init__(
        self,
        category: str,
        dag: Dag,
        children: tuple["Tree", ...] = (),
        rule: str = "",
        text: str = "",
        gloss: str = "",
        weight: float = 0.0,
    ) -> None:
        # A frozen dataclass's own constructor takes three times as long.
        fields = self.__dict__
        fields["category"], fields["dag"], fields["children"] = category, dag, children
        fields["rule"], fields["text"], fields["gloss"], fields["weight"] = rule, text, gloss, weight

    @property
    def features(self) -> Any:
        return self.dag.plain()

    def to_json(self) -> dict[str, Any]:
        node = {"category": self.category, "features": self.features, **sharing(self.dag)}
        if not self.rule:
            return node | {"text": self.text, "gloss": self.gloss}
        return node | {"rule": self.rule, "children": [child.to_json() for child in self.children]}

    def bracketed(self) -> str:
        """The tree on one line, as the Penn Treebank writes it: `(Word (Stem (ROOT cat)) (INFL s))`."""
        inner = [penn_token(self.text)] if self.text else [child.bracketed() for child in self.children]
        return f"({' '.join([penn_token(self.category), *inner])})"

    def __str__(self) -> str:
        return "\n".join(line.rstrip() for line in self._drawn()[0])

    def _drawn(self) -> tuple[list[str], int]:
        """Lines of one width, and the column that the node's own stem is in."""
        if not self.children:
            labels = [self.category, *filter(None, (self.text, self.gloss))]
            columns = max(map(width, labels))
            return [centred(label, columns) for label in labels], (columns - 1) // 2
        below: list[str] = []
        stems = []
        for lines, stem in (child._drawn() for child in self.children):
            left = width(below[0]) + 2 if below else 0
            stems.append(left + stem)
            height = max(len(below), len(lines))
            below += [""] * (height - len(below))
            lines += [" " * width(lines[0])] * (height - len(lines))
            below = [padded(old, left) + new for old, new in zip(below, lines, strict=True)]
        middle = (stems[0] + stems[-1]) // 2
        fork = " " * stems[0] + "_" * (middle - stems[0]) + "|" + "_" * (stems[-1] - middle)
        indent = middle - (width(self.category) - 1) // 2
        shift = " " * max(0, -indent)
        lines = [" " * max(0, indent) + self.category, *(shift + line for line in (fork, *below))]
        columns = max(map(width, lines))
        return [padded(line, columns) for line in lines], middle + len(shift)


def tree(
    derivation: Derivation,
    category_feature: str,
    describe: Callable[[Any], tuple[str, str, float]],
    names: Mapping[str, str],
) -> Tree:
    """`describe` gives the text, gloss and weight of a leaf's token. `names` fills the slots in the dags."""

    def build(node: Derivation, dag: Dag) -> Tree:
        shown = dag.settled().renamed(names)
        category = shown.atom(category_feature) or "X"
        if node.rule is None:
            text, gloss, weight = ("", "", 0.0) if node.token is None else describe(node.token)
            return Tree(category, shown, text=text, gloss=gloss, weight=weight)
        below = informed(node.rule, dag, [daughter.dag for daughter in node.daughters])
        children = tuple(map(build, node.daughters, below))
        weight = sum([child.weight for child in children], node.rule.weight)
        return Tree(category, shown, children, node.rule.name, weight=weight)

    return build(derivation, derivation.dag)


def informed(rule: Rule, mother: Dag, daughters: Sequence[Dag]) -> list[Dag]:
    """Each daughter with what the rule, its sisters and its mother say of it."""
    given: list[Equation] = [((str(place),), dag) for place, dag in enumerate(daughters, 1)]
    if rule.unions or rule.conditions:
        finished = (done for whole in constrain([((), rule.dag), *given]) for done in rule.finish(whole))
        wholes = [whole for done in finished for whole in constrain([((), done), ((MOTHER,), mother)])]
    else:
        wholes = constrain([((), rule.dag), *given, ((MOTHER,), mother)])
    if len(wholes) == 1:
        return [wholes[0].get(str(place)) or EMPTY for place in range(1, len(daughters) + 1)]
    return [
        either(whole.get(str(place)) or EMPTY for whole in wholes) or dag
        for place, dag in enumerate(daughters, 1)
    ]
