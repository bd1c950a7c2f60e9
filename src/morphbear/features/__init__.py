"""Feature structures: Bear's "dags" (his section 3), with Karttunen's disjunction and negation.

A feature structure maps names to values. A value is an atom, another structure, or a disjunction. A
*path* is a sequence of names that leads to a value.

>>> singular = Dag.of({"agr": {"nbr": "sg"}})
>>> singular.atom("agr", "nbr")
'sg'

*Unification* merges what two structures say, and fails, as None, where they disagree. The empty
structure says nothing, so it unifies with anything.

>>> unify(singular, Dag.of({"agr": {"pers": ["1", "3"]}}))
[agr: [nbr: sg, pers: {1 3}]]
>>> unify(singular, Dag.of({"agr": {"nbr": "pl"}})) is None
True

Two paths are *re-entrant* when they lead to one and the same value, so that what is learnt by one path
holds for the other. A tag such as `$1` marks the shared value.

>>> agreeing = constrain([(("subj", "agr"), ("agr",))])[0]
>>> unify(agreeing, singular)
[agr: $1[nbr: sg], subj: [agr: $1]]

A *negative value* stays with the structure until enough is known to decide it.

>>> not_third_singular = Dag.of({"agr": {"~": {"pers": "3", "nbr": "sg"}}})
>>> unify(not_third_singular, singular)
[agr: [nbr: sg, ~[pers: 3]]]

One structure *subsumes* another if it says nothing that the other does not.

>>> subsumes(singular, unify(agreeing, singular)), subsumes(agreeing, singular)
(True, False)
"""

from morphbear.features.dag import EMPTY, Dag, Default, Disjunction, Path
from morphbear.features.negation import NOT
from morphbear.features.subsumption import admits, expansions, subsumes
from morphbear.features.unification import Equation, constrain, either, unify

__all__ = [
    "EMPTY",
    "NOT",
    "Dag",
    "Default",
    "Disjunction",
    "Equation",
    "Path",
    "admits",
    "constrain",
    "either",
    "expansions",
    "subsumes",
    "unify",
]
