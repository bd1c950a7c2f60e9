"""Negative values, as in Karttunen (1984).

A node keeps the patterns that it must never come to match under the special feature `~`. So `~3` is
`{"~": "3"}` as a plain value, and a disjunction there excludes each of its alternatives. A pattern has no
re-entrancy, defaults or negations of its own. The unifier fails when a value has all that a pattern says, and
drops the pattern once the value contradicts it.

The functions here take plain values: dictionaries, strings, and lists for disjunctions.
"""

from typing import Any

NOT = "~"
DEFAULT = "!"
"""Beside a negation, a node's default is kept under this feature."""


def may_match(value: Any, pattern: Any) -> bool:
    """Does some alternative of a value have all that some alternative of a pattern says?"""
    if isinstance(pattern, list):
        return any(may_match(value, alternative) for alternative in pattern)
    if isinstance(value, list):
        return any(may_match(alternative, pattern) for alternative in value)
    if isinstance(value, str) or isinstance(pattern, str):
        return pattern in (value, {})
    return all(name in value and may_match(value[name], inner) for name, inner in pattern.items())


def rules_out(value: Any, pattern: Any) -> bool:
    """Can a value never come to match a pattern that has no disjunction?

    >>> rules_out({"per": "1"}, {"per": "3", "nbr": "sg"}), rules_out({"nbr": "sg"}, {"per": "3"})
    (True, False)
    """
    if isinstance(value, list):
        return all(rules_out(alternative, pattern) for alternative in value)
    if isinstance(value, str):
        return pattern not in (value, {})
    if NOT in value and may_match(pattern, value[NOT]):
        return True
    if isinstance(pattern, str):
        return not {NOT, DEFAULT}.issuperset(value)
    return any(name in value and rules_out(value[name], inner) for name, inner in pattern.items())
