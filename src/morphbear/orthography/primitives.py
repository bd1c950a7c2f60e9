"""What every spelling rule expands to (Bear's section 2.4), and the rule features that switch it."""

from enum import StrEnum
from typing import NamedTuple

from morphbear.errors import Origin
from morphbear.relations.expressions import EMPTY, Expression

Switches = frozenset[str]
"""A morpheme's rule features, each a sign and a rule's name: `-doubling`, `?doubling` or `+doubling`."""

NO_SWITCHES: Switches = frozenset()


SWITCHING = "\nswitches "


def switching(switches: Switches) -> str:
    """A symbol that every level of a cascade hands on, and that puts some rule features in force."""
    return SWITCHING + "\n".join(sorted(switches))


class Verdict(StrEnum):
    ALLOWED = "allowed"
    DISALLOWED = "disallowed"


class Context(NamedTuple):
    """The pairs that end just before a centre, and the pairs that begin just after it."""

    left: Expression = EMPTY
    right: Expression = EMPTY

    def __str__(self) -> str:
        return f"{self.left} _ {self.right}".strip()


class RuleLabel(NamedTuple):
    """The writer's rule that a primitive came from. A `minor` rule is off until a morpheme asks for it."""

    name: str
    origin: Origin
    minor: bool = False
    condition: str = ""
    """The features after its `when`. It is optional until a switch, `!+` or `!-` and these, decides."""

    def switches(self) -> list[str]:
        """Those that bear on it."""
        return [sign + self.name for sign in "-?+"] + [sign + self.condition for sign in ("!-", "!+")]

    def __str__(self) -> str:
        return self.name or f"the rule at line {self.origin.line}"


class Primitive(NamedTuple):
    """One allowed or disallowed centre in one context, outside its exceptions.

    The centre is mostly one pair. It may be a class or a string of pairs, and it is empty where a rule
    forbids leaving an insertion out.
    """

    verdict: Verdict
    centre: Expression
    context: Context
    rule: RuleLabel
    exceptions: tuple[Context, ...] = ()

    def is_active(self, switches: Switches) -> bool:
        """An optional rule keeps what it allows and drops what it disallows."""
        name, condition = self.rule.name, self.rule.condition
        if f"-{name}" in switches or f"!-{condition}" in switches:
            return False
        if self.rule.minor and f"+{name}" not in switches and f"?{name}" not in switches:
            return False
        optional = f"?{name}" in switches or (condition and f"!+{condition}" not in switches)
        return self.verdict is Verdict.ALLOWED or not optional

    def __str__(self) -> str:
        text = f"{str(self.centre) or '0/0'} {self.verdict} in context {self.context}"
        return f"{text} except {' ; '.join(map(str, self.exceptions))}" if self.exceptions else text
