"""The declared names that may stand at the cursor in a path or a feature structure."""

import re

from morphbear.notations.patr.mentions import ANY_CATEGORY, Owner
from morphbear.notations.patr.rules import category_of
from morphbear.notations.patr.undeclared import Declared
from morphbear.wordgrammar.rules import PatrGrammar

_BEGUN = r"[^\s(){}\[\]<>=:,!~]*"
_IN_PATH = re.compile(rf"<(?P<steps>[^<>=]*?){_BEGUN}$")
_IN_VALUE = re.compile(rf"(?P<feature>[^\s\[<,:]+)(?:\s*>\s*<?=|:)\s*[!~]?(?:\{{[^{{}}\[\]<]*?)?{_BEGUN}$")
_OPENING = re.compile(r"(?:(?P<before>[^\s\[<,:]+)(?:\s*>\s*<?==?|:)[\s{~]*)?\[|\]")


def declared_names(patr: PatrGrammar, before: str) -> tuple[dict[str, str], bool]:
    """Each name that may follow a line's text so far, with its kind; and whether only these may."""
    declared = Declared(patr)

    def features(name: str | None) -> dict[str, str]:
        category = category_of(name) if name else None
        owner = (
            Owner(category, True)
            if category and category in patr.declarations.categories
            else Owner(name or "")
        )
        found = declared.features(owner)
        return dict.fromkeys(
            (declared.features(ANY_CATEGORY) or every) if found is None else found, "feature"
        )

    every = [name for kind, name in declared.listed() if kind == "feature"]
    if in_path := _IN_PATH.search(before):
        steps = in_path["steps"].split()
        symbols = dict.fromkeys(() if steps else patr.declarations.categories, "category")
        return symbols | features(steps[-1] if steps else None), True
    if (in_value := _IN_VALUE.search(before)) and (atoms := declared.atoms(Owner(in_value["feature"]))):
        return dict.fromkeys(atoms, f"value of {in_value['feature']}"), True
    owners: list[str | None] = []
    for bracket in _OPENING.finditer(before):
        owners = owners[:-1] if bracket[0] == "]" else [*owners, bracket["before"]]
    if owners:
        return features(owners[-1]), False
    return dict.fromkeys(patr.declarations.categories, "category"), False
