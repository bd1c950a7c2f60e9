"""A tree of a word or a sentence."""

from collections.abc import Iterable, Iterator

from morphbear.analysis import Analysis
from morphbear.drawing.direction import is_right_to_left
from morphbear.drawing.figures import Figure, below, stroke, text
from morphbear.errors import Origin
from morphbear.wordgrammar.trees import Tree

_GAP, _DROP = 18, 20


def tree_figure(tree: Tree, origins: Iterable[Origin | None] = ()) -> Figure:
    """`origins` are the lines that its nodes lead to, mothers first."""
    leaves = [is_right_to_left(leaf) for leaf in _leaves(tree) if any(map(str.isalpha, leaf))]
    return _drawn(tree, iter(origins), mirrored=2 * sum(leaves) >= len(leaves) and any(leaves))[0]


def _leaves(tree: Tree) -> list[str]:
    return [leaf for child in tree.children for leaf in _leaves(child)] or [tree.text]


def word_tree_figure(analysis: Analysis) -> Figure:
    """Each node is linked to its rule or its entry. With no word grammar the figure is empty."""
    return tree_figure(analysis.tree, analysis._node_origins) if analysis.tree else Figure()


def _drawn(tree: Tree, origins: Iterator[Origin | None], mirrored: bool) -> tuple[Figure, float]:
    """The figure, and how far from its left edge the root is."""
    origin = next(origins, None)
    lines = [text(tree.category, "link" if origin else "plain")]
    lines += [text(tree.text, "strong", 14)] if tree.text else []
    lines += [text(tree.gloss, "quiet", 11)] if tree.gloss not in ("", tree.text) else []
    label = below(lines, centred=True).linked(origin)
    if not tree.children:
        return label, label.width / 2
    x, top = 0.0, label.height + _DROP
    height, parts, roots = top, [], []
    children = [_drawn(child, origins, mirrored) for child in tree.children]
    for figure, root in reversed(children) if mirrored else children:
        parts.append(figure.at(x, top))
        roots.append(x + root)
        x, height = x + figure.width + _GAP, max(height, top + figure.height)
    middle = (roots[0] + roots[-1]) / 2
    parts.append(stroke("".join(f"M{middle:.1f} {label.height:.1f}L{root:.1f} {top:.1f}" for root in roots)))
    parts.append(label.at(middle - label.width / 2, 0))
    shift = max(0, label.width / 2 - middle)
    width = shift + max(x - _GAP, middle + label.width / 2)
    return Figure(width, height, Figure(body="".join(parts)).at(shift, 0)), middle + shift
