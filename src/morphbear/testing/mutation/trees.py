"""Changes to the rules that are held as parse trees: spelling rules, PATR and paradigms.

The notations share most kinds of node, such as a union or a list of contexts, and so share these edits.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from morphbear.errors import Origin
from morphbear.notations.parsing import Parsed, Token, place, tokens, trees
from morphbear.support.source import Source
from morphbear.testing.mutation.change import quoted

Node = Parsed | Token
Address = tuple[int, ...]
"""The way down a tree to a node, by the number of each child."""

RULES = ("rule", "piece", "numbered", "paradigm")
_OTHER_STATEMENTS = ("set", "definition", "template", "named_condition", "tag_meaning", "item")
_CONSTRAINTS = ("equation", "test", "alternatives", "overwrite", "feature")
_OPERATORS = {
    "<=> ⇔ ⟺": [("=>", "make it optional"), ("<=", "allow it elsewhere too")],
    "<==>": [("==>", "make it optional"), ("<==", "allow it elsewhere too")],
    "=> ⇒ ⟹ allowed": [("<=>", "make it obligatory")],
    "==>": [("<==>", "make it obligatory")],
    "<-> ↔": [("->", "make it optional")],
    "-> →": [("<->", "make it obligatory")],
}


class Edit(NamedTuple):
    node: Node
    """What is changed, for its place."""
    action: str
    replacements: Mapping[Address, Sequence[Node]]


def edited(tree: Parsed, replacements: Mapping[Address, Sequence[Node]], at: Address = ()) -> Parsed:
    """A copy of a tree with each of some nodes replaced by any number of others."""
    children: list[Node] = []
    for number, child in enumerate(tree.children):
        address = (*at, number)
        if address in replacements:
            children += replacements[address]
        elif isinstance(child, Parsed) and any(other[: len(address)] == address for other in replacements):
            children.append(edited(child, replacements, address))
        else:
            children.append(child)
    return Parsed(tree.data, children, tree.span)


def statements(tree: Parsed, at: Address = ()) -> Iterator[tuple[Address, Parsed]]:
    """The rules, sets and templates of a file. A description that stands alone is one statement."""
    if tree.data in (*RULES, *_OTHER_STATEMENTS, "description"):
        yield at, tree
    elif tree.data in ("start", "sets", "definitions"):
        for address, child in _children(tree, at):
            yield from statements(child, address) if isinstance(child, Parsed) else ()


def name_of(statement: Parsed) -> str:
    if labels := tokens(statement, "LABEL"):
        return labels[0][:-1]
    if names := tokens(statement, "RULE_NAME"):
        return " ".join(names[0][1:-1].split())
    is_named = statement.data not in ("piece", "numbered", "description")
    return "".join(tokens(statement, "WORD", "NAME", "CONDITION_NAME")[:1]) * is_named


def _children(node: Parsed, at: Address, *kinds: str) -> list[tuple[Address, Node]]:
    """With their addresses. If kinds are given, only the trees and the tokens of those kinds."""
    return [
        ((*at, number), child)
        for number, child in enumerate(node.children)
        if not kinds or (child.data if isinstance(child, Parsed) else child.type) in kinds
    ]


def _subtrees(node: Parsed, at: Address, *kinds: str) -> list[tuple[Address, Parsed]]:
    return [(address, child) for address, child in _children(node, at, *kinds) if isinstance(child, Parsed)]


class Editor:
    """Lists the edits to the statements of one passage."""

    def __init__(self, source: Source, is_patr: bool, values: Mapping[str, Sequence[str]]) -> None:
        """`values` are the atoms that each feature has somewhere in the grammar."""
        self._source = source
        self._is_patr = is_patr
        self._values = values

    def origin(self, node: Node) -> Origin:
        if isinstance(node, Parsed) and node.span:
            return self._source.at_offset(node.span[0])
        return place(self._source, node)

    def text(self, node: Node) -> str:
        return node if isinstance(node, Token) else self._source.text[slice(*node.span or (0, 0))]

    def _quoted(self, node: Node) -> str:
        return quoted(self.text(node))

    def edits(self, statement: Parsed, at: Address) -> Iterator[Edit]:
        if statement.data in RULES:
            shown = "" if name_of(statement) else f" {self._quoted(statement)}"
            yield Edit(statement, f"delete the rule{shown}", {at: ()})
        yield from self._patr(statement, at) if self._is_patr else self._statement(statement, at)

    def _each_dropped(self, whole: Node, parts: Sequence[tuple[Address, Node]]) -> Iterator[Edit]:
        """One of some alternatives, or members of a set, left out."""
        for address, part in parts if len(parts) > 1 else ():
            yield Edit(part, f"drop {self._quoted(part)} from {self._quoted(whole)}", {address: ()})

    # ---- Spelling rules and paradigms

    def _statement(self, node: Parsed, at: Address) -> Iterator[Edit]:
        if node.data == "set":
            members = _children(node, at)[1:]
            for address, member in members if len(members) > 1 else ():
                yield Edit(member, f"drop the member {self._quoted(member)}", {address: ()})
        elif node.data == "definition":
            yield from self._expression(node.children[1], (*at, 1), node.children[1])
        elif trees(node, "names"):
            yield from self._paradigm(node, at)
        else:
            yield from self._switches(node, at)
            yield from self._contexts(node, at) if node.data == "rule" else self._piece(node, at)
            for address, where in _subtrees(node, at, "where"):
                for inner, block in _subtrees(where, address, "block") or [(address, where)]:
                    yield from self._variables(block, inner)

    def _switches(self, node: Parsed, at: Address) -> Iterator[Edit]:
        """The operator, and the words that say when a rule is on."""
        heads = [
            part for address, head in _subtrees(node, at, "judgement") for part in _children(head, address)
        ]
        for address, token in _children(node, at) + heads:
            if isinstance(token, Token) and token.type in ("MINOR", "WHEN"):
                yield Edit(token, f"drop {self._quoted(token)}", {address: ()})
            elif isinstance(token, Token) and token.type.endswith(("OPERATOR", "ALLOWED")):
                for spellings, others in _OPERATORS.items():
                    for new, effect in others if token in spellings.split() else ():
                        action = f"{effect}, with `{new}` for `{token}`"
                        yield Edit(
                            token, action, {address: [Token(token.type, new, token.line, token.column)]}
                        )

    def _contexts(self, rule: Parsed, at: Address) -> Iterator[Edit]:
        for top, group in _subtrees(rule, at, "contexts", "exceptions"):
            kind = "context" if group.data == "contexts" else "exception"
            ((address, listed),) = _subtrees(group, top, "contexts") or [(top, group)]
            contexts = _subtrees(listed, address)
            for inner, context in contexts:
                if len(contexts) > 1 or kind == "exception":
                    dropped = inner if len(contexts) > 1 else top
                    yield Edit(context, f"drop the {kind} {self._quoted(context)}", {dropped: ()})
                for (side_at, side), end in zip(_children(context, inner), (0, -1), strict=True):
                    for outermost, part in self._outermost(side, side_at, end, is_whole=True):
                        edge = "start" if end == 0 else "end"
                        action = f"drop {self._quoted(part)} from the {edge} of {self._quoted(context)}"
                        yield Edit(part, action, {outermost: ()})
                    yield from self._expression(side, side_at, context)

    def _outermost(self, node: Node, at: Address, end: int, is_whole: bool) -> Iterator[tuple[Address, Node]]:
        """What stands furthest from the centre, in each alternative. To drop it widens the context."""
        if not isinstance(node, Parsed) or not node.children:
            return
        parts = _children(node, at)
        if node.data == "sequence":
            is_needed = not _may_be_empty(parts[end][1])
            is_group = len(parts) == 1 and isinstance(parts[0][1], Parsed) and parts[0][1].data == "ignoring"
            if is_needed and (is_whole or len(parts) > 1) and not is_group:
                yield parts[end]
            if is_needed:
                yield from self._outermost(parts[end][1], parts[end][0], end, is_whole and is_group)
        elif node.data == "ignoring":
            yield from self._outermost(parts[0][1], parts[0][0], end, is_whole)
        elif node.data == "union":
            for address, part in parts:
                yield from self._outermost(part, address, end, False)

    def _expression(self, node: Node, at: Address, whole: Node) -> Iterator[Edit]:
        if not isinstance(node, Parsed):
            return
        parts, shown = _children(node, at), self._quoted(node)
        if node.data in ("union", "optional"):
            yield from self._each_dropped(node, parts)
        if _may_be_empty(node):
            yield Edit(node, f"drop {shown} from {self._quoted(whole)}", {at: [Parsed("sequence", [])]})
        elif node.data in ("repeated", "ignoring", "binary"):
            first = node.children[0]
            yield Edit(node, f"change {shown} to {self._quoted(first)}", {at: [first]})
        for address, part in parts:
            yield from self._expression(part, address, whole)

    def _piece(self, rule: Parsed, at: Address) -> Iterator[Edit]:
        """The two sides of an SL rule are aligned, so each edit is made to both."""
        (above, surface), (below, lexical) = _subtrees(rule, at, "side")
        ends = [
            Edit(part, f"drop {self._quoted(part)} from the {edge} of both sides", {(*below, number): ()})
            for number, edge in ((0, "start"), (len(lexical.children) - 1, "end"))
            if self.text(part := lexical.children[number]) == self.text(surface.children[number])
        ]
        for edit in [*ends, *self._expression(lexical, below, lexical)]:
            both = {
                (*side, *inner[len(below) :]): () for inner in edit.replacements for side in (above, below)
            }
            yield edit._replace(replacements=both)

    def _variables(self, block: Parsed, at: Address) -> Iterator[Edit]:
        """The values of matched variables go row by row."""
        bindings = _subtrees(block, at)
        lists = [_children(binding, address)[1:] for address, binding in bindings]
        names = [binding.children[0] for _, binding in bindings]
        groups = [range(len(lists))] if "matched" in tokens(block) else [[n] for n in range(len(lists))]
        for group in groups:
            if len({len(lists[n]) for n in group}) == 1 and len(lists[group[0]]) > 1:
                for row in zip(*(lists[n] for n in group), strict=True):
                    values = (f"`{value}` from {names[n]}" for n, (_, value) in zip(group, row, strict=True))
                    yield Edit(row[0][1], f"drop {' and '.join(values)}", {address: () for address, _ in row})

    def _paradigm(self, node: Parsed, at: Address) -> Iterator[Edit]:
        columns = [_children(part, address) for address, part in _subtrees(node, at, "names", "specs")]
        if node.data == "paradigm":
            for (name_at, name), (form_at, form) in zip(*columns, strict=True):
                action = f"drop the form {self._quoted(form)} for {name}"
                yield Edit(form, action, {name_at: (), form_at: ()})
        for address, part in _subtrees(node, at, "conditions" if node.data == "paradigm" else "names"):
            yield from self._each_dropped(part, _children(part, address))
            for inner, equation in _subtrees(part, address):
                yield from self._each_dropped(equation, _children(equation, inner)[1:])

    # ---- PATR

    def _patr(
        self, node: Parsed, at: Address, feature: str = "", within: Node | None = None
    ) -> Iterator[Edit]:
        """`feature` is the one whose value the node is, or is part of, in the constraint `within`."""
        parts = _children(node, at)
        if node.data in (*_CONSTRAINTS, "union"):
            if self.text(node).split(":")[0].strip() != "cat":
                inside = f" from {self._quoted(within)}" if within else ""
                yield Edit(node, f"drop {self._quoted(node)}{inside}", {at: ()})
            if node.data != "alternatives":
                feature = re.split(r"\s+", str(node.children[0]).strip("<>: \t"))[-1]
                parts, within = parts[1:], within or node
        if node.data in ("disjunction", "alternatives", "expansion"):
            yield from self._each_dropped(node, parts)
        elif node.data == "connective" and node.children[1] in ("&", "/"):
            for side in node.children[::2]:
                yield Edit(node, f"change {self._quoted(node)} to {self._quoted(side)}", {at: [side]})
        elif node.data == "negative":
            value = node.children[1]
            yield Edit(node, f"change {self._quoted(node)} to {self._quoted(value)}", {at: [value]})
        elif node.data == "sequence":
            for address, part in parts:
                yield Edit(part, f"drop {self._quoted(part)} from {self._quoted(node)}", {address: ()})
        elif node.data == "optional":
            yield Edit(node, f"make {self._quoted(node)} obligatory", {at: node.children})
        elif node.data == "constituents":
            yield from self._daughters(node, at)
        for address, part in parts:
            if isinstance(part, Parsed):
                yield from self._patr(part, address, feature, within)
            elif part.type == "WORD" and within and node.data not in ("structure", "disjunction"):
                for atom in other_value(part, self._values.get(feature, ())):
                    new = Token("WORD", atom, part.line, part.column)
                    yield Edit(
                        part, f"change `{part}` to `{atom}` in {self._quoted(within)}", {address: [new]}
                    )

    def _daughters(self, node: Parsed, at: Address) -> Iterator[Edit]:
        for address, daughter in _children(node, at, "SYMBOL", "QUOTED_WORD"):
            assert isinstance(daughter, Token)
            if daughter.endswith("*") and daughter != "*":
                once = Token(daughter.type, daughter[:-1], daughter.line, daughter.column)
                yield Edit(daughter, f"change `{daughter}` to `{once}`", {address: [once]})
            elif len(node.children) > 1:
                optional = Parsed("optional", [Parsed("expansion", [Parsed("constituents", [daughter])])])
                yield Edit(daughter, f"make `{daughter}` optional", {address: [optional]})


def other_value(value: str, values: Sequence[str]) -> list[str]:
    """The one that comes next among a feature's sorted values, going round. There may be no other."""
    return [*(other for other in values if other > value), *(other for other in values if other < value)][:1]


def _may_be_empty(node: Node) -> bool:
    return isinstance(node, Parsed) and (node.data in ("star", "optional") or "*" in tokens(node, "REPEAT"))
