"""The public interface, one fact a line. As a script, it prints those to add to `interface.txt`."""

import inspect
import re
from functools import cached_property
from importlib import import_module
from pathlib import Path

from morphbear.cli.arguments import _parser
from morphbear.web.api import COMMANDS

PINNED = Path(__file__).with_name("interface.txt")
MODULES = {
    "morphbear": None,
    "morphbear.testing": None,
    "morphbear.integrations.nltk": ["featstructs", "parse", "productions"],
    "morphbear.integrations.dask": ["analyze_bag"],
}
OPAQUE = {"morphbear.Dag"}
"""Types that the manual names, and whose members it does not."""
RESULTS = [
    "morphbear.parser.Parses",
    "morphbear.text.Token",
    "morphbear.errors.Diagnostic",
    "morphbear.errors.Origin",
    "morphbear.explaining.explanation.Explanation",
    "morphbear.wordgrammar.trees.Tree",
]


def arguments(name, function):
    yield name
    for place, (argument, parameter) in enumerate(inspect.signature(function).parameters.items()):
        where = parameter.kind.description + f" {place}" * (parameter.kind != parameter.KEYWORD_ONLY)
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        yield f"{name}({argument}{default}) {where}"


def members(name, value):
    if not inspect.isclass(value):
        yield from arguments(name, value) if callable(value) else [name]
        return
    yield name
    ours = [base for base in value.__mro__ if base.__module__.startswith("morphbear.analysis")] or [value]
    named = {member for base in ours for member in (*vars(base), *inspect.get_annotations(base))}
    for attribute in () if name in OPAQUE else sorted(named):
        if not attribute.startswith("_"):
            member = getattr(value, attribute, None)
            is_method = inspect.isroutine(member) and not isinstance(member, cached_property)
            yield from arguments(f"{name}.{attribute}", member) if is_method else [f"{name}.{attribute}"]


def python():
    for path, names in MODULES.items():
        module = import_module(path)
        for name in names or module.__all__:
            yield from members(f"{path}.{name}", getattr(module, name))
    for path in RESULTS:
        module, _, name = path.rpartition(".")
        yield from members(name, getattr(import_module(module), name))


def commands():
    for name, command in _parser()._subparsers._group_actions[0].choices.items():
        for action in command._actions:
            for flag in action.option_strings or [action.metavar]:
                yield from (f"morphbear {name} {flag} {choice}".rstrip() for choice in action.choices or [""])


def routes():
    for name, route in COMMANDS.items():
        for field in re.findall(r'query(?:, |\[|\.get\()"(\w+)"', inspect.getsource(route)):
            yield f"GET /api/{name}?{field}"


def facts():
    return [*python(), *commands(), *routes()]


if __name__ == "__main__":
    pinned = set(PINNED.read_text("utf-8").splitlines())
    print("".join(f"{fact}\n" for fact in facts() if fact not in pinned), end="")
