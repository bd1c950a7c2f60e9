"""Rewriting a recursive transition network as continuation classes, so that it can be exported.

A finite-state transducer has neither a stack nor registers. As in the subset construction, each set of stack
nodes that some sequence of entries leads to becomes a continuation class of its own.
"""

from collections.abc import Sequence
from dataclasses import replace

from morphbear.errors import LimitError
from morphbear.lexicon.entries import END, START, Entry, Listing, Section
from morphbear.lexicon.lexicon import Lexicon
from morphbear.lexicon.rtn_search import StackGraph, StackNode, TransitionNetwork
from morphbear.limits import Limits

_ENTRIES_PER_WORK = 4
"""The `work` limit is meant for one word. A flattened lexicon may have this many times as many entries."""


def flattened(lexicon: Lexicon, limits: Limits) -> Lexicon:
    """An equivalent lexicon of continuation classes. Any other kind of lexicon is returned as it is."""
    if not isinstance(network := lexicon.subnetwork, TransitionNetwork):
        return lexicon
    stacks, size = StackGraph(), 0
    subsets = [[StackNode(network.start)]]
    names = {frozenset(subsets[0]): START}
    follow: dict[str, Sequence[str]] = {}
    sections = []
    for subset in subsets:
        name, targets, may_end = f"\n{len(follow)}", *_successors(stacks, subset)
        follow[names[frozenset(subset)]] = [name, *[END] * may_end]
        entries: list[Entry] = []
        for (listing, row), nodes in targets.items():
            if (target := frozenset(nodes)) not in names:
                names[target] = f"\nafter {len(subsets)}"
                subsets.append(nodes)
            entries.append(listing[row].changed(continuation=names[target], section=name))
        if (size := size + len(entries)) > limits.work * _ENTRIES_PER_WORK:
            cause = (
                "for each entry of a lexicon that is named twice, a transducer needs all that lies between"
            )
            raise LimitError(limits.passed("work", f"{cause}, and here that is too much"))
        glosses = [listing.glosses[row] for listing, row in targets]
        flat = Listing([entry.symbols for entry in entries], entries.__getitem__, glosses.copy)
        sections.append(Section(name, flat, list(range(len(entries)))))
    return replace(lexicon, sections=sections, continuations=follow, subnetwork=None)


def _successors(
    stacks: StackGraph, subset: list[StackNode]
) -> tuple[dict[tuple[Listing, int], list[StackNode]], bool]:
    """The nodes that each entry leads to from a subset, and whether the word may end there."""
    targets: dict[tuple[Listing, int], list[StackNode]] = {}
    may_end = False
    for pending in stacks.pending_arcs(subset):
        if (mention := pending.arc and pending.arc.takes) is None:
            may_end = True
            continue
        for row in stacks.candidates(pending.registers, mention).where(mention.admits).rows:
            if mention.forms(row) is not None:
                target = stacks.advance(pending, stacks.one_row(row))
                targets.setdefault((mention.listing, row), []).append(target)
    return {key: stacks.merged(nodes) for key, nodes in targets.items()}, may_end
