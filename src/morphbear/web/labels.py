"""Short labels for the analyses and near misses of a word, each different from the others."""

from collections.abc import Callable, Sequence
from os.path import basename

from morphbear.analysis import Analysis
from morphbear.explaining.explanation import Account
from morphbear.features import Dag
from morphbear.features.printing import one_line

_MOST_FACTS = 2


def label_of(analysis: Analysis) -> str:
    """Its gloss if the entries have one, or else its lexical form and its tags."""
    label = analysis._describer.glossing.label(analysis.gloss)
    if not label:
        tags = "/".join(dict.fromkeys(reading["xpos"] or reading["upos"] for reading in analysis.readings))
        category = tags or analysis.dag.atom(analysis._structure.grammar.category_feature)
        label = f"{analysis.lexical} {category}" if category else analysis.gloss or analysis.lexical
    return label + " (guessed)" * analysis.guessed


def features_of(dag: Dag, order: Sequence[str]) -> dict[str, str]:
    """The value of each of a structure's top features, as text."""
    plain = dag.plain()
    names = dict.fromkeys([*order, *plain]) if isinstance(plain, dict) else {}
    return {name: one_line(value, order) for name in names if (value := dag.get(name)) is not None}


def told_apart(labels: Sequence[str], accounts: Sequence[Account]) -> list[str]:
    """Where accounts have the same label, add to it the briefest facts in which they differ."""
    labels = list(labels)
    for facts_of in _KINDS_OF_FACT:
        for label in set(labels):
            alike = {at: facts_of(accounts[at]) for at, other in enumerate(labels) if other == label}
            for at, facts in alike.items():
                telling = [fact for fact in facts if not all(fact in others for others in alike.values())]
                if telling:
                    labels[at] += f" · {', '.join(list(dict.fromkeys(telling))[:_MOST_FACTS])}"
    return labels


def _features(account: Account) -> list[str]:
    if account.analysis is None:
        return []
    dags, order = account.analysis.dag.alternatives, account.analysis._display_order
    return [f"{name}: {value}" for dag in dags for name, value in features_of(dag, order).items()]


def _tags(account: Account) -> list[str]:
    """Only a gloss that says more than the lexical form, as `cat+N+Pl` does beside `cat>s`."""
    reading = account.analysis or account._missed
    gloss = reading.gloss if reading else account.gloss
    return [gloss] if gloss not in ("", account.lexical) else []


def _culprits(account: Account) -> list[str]:
    """For each fault the rule's name, or if an entry is at fault, what is wrong with it."""
    return [
        reason.places[0].name if reason.places and reason.places[0] not in account.entries else reason.message
        for reason in account.reasons
        if reason.is_fault
    ]


def _faults(account: Account) -> list[str]:
    return [reason.message for reason in account.reasons if reason.is_fault]


def _lines(account: Account) -> list[str]:
    places = [*account.entries, *(place for reason in account.reasons for place in reason.places)]
    return [f"{basename(place.origin.file)}:{place.origin.line}" for place in places]


_KINDS_OF_FACT: list[Callable[[Account], list[str]]] = [_features, _culprits, _tags, _faults, _lines]
