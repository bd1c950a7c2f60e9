"""Reading the variables and rules of a Makefile, as GNU make and automake would. Nothing is ever run."""

import glob
import os
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from morphbear.errors import GrammarError, Origin
from morphbear.support.source import Loader, Source

_ASSIGNMENT = re.compile(r"(?:export\s+|override\s+)?([\w.@-]+)\s*(\+|\?|!|::?)?=\s*(.*)", re.DOTALL)
_COLON = re.compile(r"((?>\$\([^()]*\)|[^:])*+)::?([^;]*);?(.*)")
_REFERENCE = re.compile(r"\$(.)")
_PROGRAM = re.compile(
    r"(?:HFST|LT)_[A-Z2_]+(?<!FLAGS)(?<!FORMAT)|LEXD|FOMA|SED|E?GREP|CAT|PERL|PRINTF|MAKE|RM"
)
"""The variables that `configure` sets to the program of the same name."""
_MOST_TEXT = 2_000_000

GENERATED = re.compile(r"(?<![\w.])\.generated/")
"""GiellaLT builds in this folder and copies the results out of it, so names are read without it."""


class Rule(NamedTuple):
    targets: list[str]
    prerequisites: list[str]
    recipe: list[tuple[Origin, str]]
    is_default: bool = False
    """Is it one of the rules that a project gets from elsewhere, and may overrule?"""


class Way(NamedTuple):
    """A rule as it applies to one file."""

    rule: Rule
    stem: str
    prerequisites: list[str]


def _stem(pattern: str, name: str) -> str | None:
    """What the `%` of a pattern matches in a name, or None if the name does not match."""
    before, sign, after = pattern.partition("%")
    if sign and len(name) >= len(before + after) and name.startswith(before) and name.endswith(after):
        return name[len(before) : len(name) - len(after)]
    return None


def _substituted(pattern: str, by: str, text: str) -> str:
    stems = ((word, "" if word == pattern else _stem(pattern, word)) for word in text.split())
    return " ".join(word if stem is None else by.replace("%", stem, 1) for word, stem in stems)


def _word(number: str, text: str) -> str:
    return "".join(text.split()[int(number) - 1 :][:1]) if number.strip().isdecimal() else ""


def _is_among(word: str, patterns: str) -> bool:
    return any(pattern == word or _stem(pattern, word) is not None for pattern in patterns.split())


def _each(change: Callable[[str], str]) -> Callable[[str], str]:
    return lambda text: " ".join(map(change, text.split()))


_FUNCTIONS: dict[str, tuple[int, Callable[..., str]]] = {
    "word": (2, _word),
    "firstword": (1, lambda text: _word("1", text)),
    "lastword": (1, lambda text: "".join(text.split()[-1:])),
    "sort": (1, lambda text: " ".join(sorted(set(text.split())))),
    **dict.fromkeys(["strip", "abspath", "realpath"], (1, _each(str))),
    "basename": (1, _each(lambda word: os.path.splitext(word)[0])),
    "suffix": (1, _each(lambda word: os.path.splitext(word)[1])),
    "notdir": (1, _each(os.path.basename)),
    "dir": (1, _each(lambda word: f"{os.path.dirname(word) or '.'}/")),
    "addprefix": (2, lambda prefix, text: _substituted("%", f"{prefix}%", text)),
    "addsuffix": (2, lambda suffix, text: _substituted("%", f"%{suffix}", text)),
    "subst": (3, lambda old, new, text: text.replace(old, new) if old else text),
    "patsubst": (3, _substituted),
    "findstring": (2, lambda part, text: part * (part in text)),
    "filter": (2, lambda some, text: " ".join(w for w in text.split() if _is_among(w, some))),
    "filter-out": (2, lambda some, text: " ".join(w for w in text.split() if not _is_among(w, some))),
    **dict.fromkeys(["info", "warning", "error"], (1, lambda text: "")),
}


class Makefile:
    def __init__(
        self, folder: Path, loader: Loader, configured: Mapping[str, str], conditions: Mapping[str, bool] = {}
    ) -> None:
        """`configured` and `conditions` are the variables and conditionals that `configure` sets."""
        self.folder = folder
        self.rules: list[Rule] = []
        self.includes: list[str] = []
        self.origin = self._evaluated_at = Origin(str(folder))
        self._loader, self._conditions = loader, conditions
        self._variables = {"MKDIR_P": "mkdir -p", "LN_S": "ln -s"}
        self._variables |= dict.fromkeys(["srcdir", "builddir", "abs_srcdir", "abs_builddir", "CURDIR"], ".")
        self._variables |= configured
        self._for_targets: list[tuple[str, tuple[str, ...]]] = []
        """Target-specific assignments, each after its targets."""
        self._seen: set[str] = set()
        self._spent = self._depth = 0

    def read(self, path: Path) -> "Makefile":
        if os.path.isfile(path) and os.path.realpath(path) not in self._seen:
            self.origin = self.origin if self._seen else Origin(str(path))
            self._seen.add(os.path.realpath(path))
            self._read(self._loader.open(path))
        return self

    def add_defaults(self, text: str) -> None:
        """Variables and rules that the Makefile includes from elsewhere."""
        count = len(self.rules)
        self._read(Source("", text), self.origin)
        self.rules[count:] = [rule._replace(is_default=True) for rule in self.rules[count:]]

    def words(self, variable: str) -> list[str]:
        return [os.path.normpath(word) for word in self._expanded(f"$({variable})").split()]

    def targets(self) -> list[str]:
        return [target for rule in self.rules for target in rule.targets if "%" not in target]

    def goal(self) -> str:
        """What a bare `make` would make."""
        targets = [target for target in self.targets() if target[0] != "." or "/" in target]
        return "all" if "all" in targets else "".join(targets[:1])

    def ways(self, name: str) -> list[Way]:
        """How a file may be made: by its last explicit rule, or else by any pattern rule that matches."""
        named = [rule for rule in self.rules if name in rule.targets]
        more = [need for rule in named if not rule.recipe for need in rule.prerequisites]
        if explicit := sorted((rule for rule in named if rule.recipe), key=lambda rule: not rule.is_default):
            return [Way(explicit[-1], "", explicit[-1].prerequisites + more)]
        ways = []
        patterns = [(rule, pattern) for rule in self.rules if rule.recipe for pattern in rule.targets]
        for rule, pattern in patterns:
            # A pattern with no slash is matched against the name without its folder.
            folder, base = ("", name) if "/" in pattern else os.path.split(name)
            if stem := _stem(pattern, base):
                needs = [
                    os.path.join(folder, need.replace("%", stem, 1)) if "%" in need else need
                    for need in rule.prerequisites
                ]
                ways.append(Way(rule, os.path.join(folder, stem), needs + more))
        return ways or [Way(rule, "", more) for rule in named[:1]]

    def recipe(self, name: str, way: Way) -> Iterator[tuple[Origin, str]]:
        needs, variables = way.prerequisites, self._variables
        every = " ".join(dict.fromkeys(needs))
        stem = way.stem or os.path.splitext(name)[0]
        automatic = {
            "@": name,
            "*": stem,
            "<": "".join(needs[:1]),
            "^": every,
            "?": every,
            "+": " ".join(needs),
        }
        for sign, value in list(automatic.items()):
            automatic |= {f"{sign}F": os.path.basename(value), f"{sign}D": os.path.dirname(value) or "."}
        self._variables = dict(variables)
        for targets, assignment in self._for_targets:
            if _is_among(name, targets):
                self._assign(*assignment)
        lines = [(origin, self._expanded(line, automatic)) for origin, line in way.rule.recipe]
        self._variables = variables
        return ((origin, line.lstrip("@-+ \t")) for origin, text in lines for line in text.split("\n"))

    def _read(self, source: Source, place: Origin | None = None) -> None:
        """With a `place`, all lines are taken to be written there."""
        branches: list[list[bool]] = []
        """For each open conditional, whether each of its branches so far is taken."""
        rules: list[Rule] = []
        for found in re.finditer(
            r"(?m)^(?:define\s+(\S+).*\n((?s:.*?))\n?^endef\b.*|(?:\\\n|.)+)", source.text
        ):
            line, origin = re.sub(r"\\\n[ \t]*", " ", found[0]), place or source.at_offset(found.start())
            plain = re.split(r"(?<!\\)#", line)[0].replace("\\#", "#").strip()
            keyword, _, rest = plain.replace("\t", " ").partition(" ")
            is_taken = all(taken[-1] for taken in branches)
            if line.startswith("\t") and rules:
                line = re.sub(r"@([A-Z][A-Z2_]+)@", r"$(\1)", line.strip())
                for rule in rules if is_taken and plain else ():
                    rule.recipe.append((origin, line))
            elif keyword in ("if", "ifeq", "ifneq", "ifdef", "ifndef"):
                branches.append([self._holds(keyword, rest.strip())])
            elif keyword == "else" and branches:
                keyword, _, rest = rest.strip().partition(" ")
                holds = not keyword.startswith("if") or self._holds(keyword, rest.strip())
                branches[-1].append(holds and not any(branches[-1]))
            elif keyword == "endif":
                branches[-1:] = []
            elif is_taken and found[1]:
                self._variables[found[1]] = re.sub(r"\\\n[ \t]*", " ", found[2])
            elif is_taken and plain:
                rules = self._statement(plain, line, origin)
                self.rules += rules

    def _statement(self, plain: str, line: str, origin: Origin) -> list[Rule]:
        """Obey a line, and give the rules that a recipe after it belongs to."""
        if assignment := _ASSIGNMENT.fullmatch(plain):
            self._assign(*assignment.groups(""))
        elif re.match(r"[-s]?include\s", plain):
            for name in self._expanded(plain).split()[1:]:
                self.includes.append(name)
                # giella-core's files are not read, since `giellalt` restates what they do.
                if "am-shared/" not in name:
                    self.read(self.folder / name)
        elif not (parts := _COLON.fullmatch(plain)) or re.match(r"\$\((?:foreach|eval) ", plain):
            self._evaluated_at = origin
            self._expanded(plain)
        elif assignment := _ASSIGNMENT.fullmatch(plain[parts.start(2) :].strip()):
            self._for_targets.append((" ".join(self._names(parts[1])), assignment.groups("")))
        else:
            targets, (pattern, colon, needs) = self._names(parts[1]), self._expanded(parts[2]).partition(":")
            recipe = [(origin, line.partition(";")[2].strip())] if parts[3] else []
            if colon:
                stems = ((target, _stem(pattern.strip(), target) or "") for target in targets)
                return [Rule([t], self._names(needs.replace("%", stem)), [*recipe]) for t, stem in stems]
            if not parts[2].strip() and (suffixes := re.fullmatch(r"(\.\w+)(\.\w+)", parts[1].strip())):
                return [Rule([f"%{suffixes[2]}"], [f"%{suffixes[1]}"], recipe)]
            return [Rule(targets, self._names(parts[2]), recipe)]
        return []

    def _names(self, text: str) -> list[str]:
        """The files that a list of targets or prerequisites names, without the order-only ones after `|`."""
        words = GENERATED.sub("", self._expanded(text)).partition("|")[0].split()
        return [os.path.normpath(name) for word in words for name in self.matching(word) or [word]]

    def matching(self, pattern: str) -> list[str]:
        return sorted(glob.glob(pattern, root_dir=self.folder)) if re.search(r"[*?]", pattern) else []

    def _holds(self, keyword: str, condition: str) -> bool:
        """Evaluate a conditional as for a default build with HFST: all tools present, and no `--enable`."""
        if keyword == "if":
            name = condition.lstrip("!")
            return self._conditions.get(name, name.startswith(("CAN_HFST", "HAVE_"))) == (name == condition)
        if keyword.endswith("def"):
            return bool(self._variables.get(condition)) == (keyword == "ifdef")
        quoted = re.fullmatch(r"""(["'])(.*)\1\s+(["'])(.*)\3""", condition)
        sides = [quoted[2], quoted[4]] if quoted else _arguments(condition[1:-1], 2)
        return (len({self._expanded(side).strip() for side in sides}) == 1) == (keyword == "ifeq")

    def _assign(self, name: str, sign: str, value: str) -> None:
        known = self._variables.get(name)
        if sign == "+" and known:
            value = f"{known} {value}"
        if sign != "?" or known is None:
            value = f"$(shell {value})" if sign == "!" else value
            self._variables[name] = self._expanded(value).replace("$", "$$") if ":" in sign else value

    def _expanded(self, text: str, local: Mapping[str, str] = {}) -> str:
        """`local` are the automatic variables, and those of `call` and `foreach`."""
        self._spent += len(text) + 1
        if self._depth > min(self._loader.limits.nesting, 100) or self._spent > _MOST_TEXT:
            raise GrammarError(self.origin, "the variables of this file expand without end")
        self._depth += 1
        parts, at = [], 0
        while found := _REFERENCE.search(text, at):
            parts.append(text[at : found.start()])
            name, at = found[1], found.end()
            if name in "({":
                end = _closing(text, at)
                name, at = text[at:end], end + 1
            if call := re.fullmatch(r"([a-z-]+)\s+(.*)", name, re.DOTALL):
                parts.append(self._called(call[1], call[2], local))
            else:
                parts.append("$" if name == "$" else self._value(name, local))
            self._spent += len(parts[-1])
        self._depth -= 1
        return "".join([*parts, text[at:]])

    def _value(self, name: str, local: Mapping[str, str]) -> str:
        name = self._expanded(name, local) if "$" in name else name
        if reference := re.fullmatch(r"([^:]+):(.*)=(.*)", name):
            wild = "" if "%" in reference[2] else "%"
            return _substituted(wild + reference[2], wild + reference[3], self._value(reference[1], local))
        if name in local:
            return local[name]
        program = name.lower().replace("_", "-") if _PROGRAM.fullmatch(name) else ""
        return self._expanded(self._variables.get(name, program), local)

    def _called(self, function: str, text: str, local: Mapping[str, str]) -> str:
        def value(argument: str) -> str:
            return self._expanded(argument, local)

        if function in _FUNCTIONS:
            count, apply = _FUNCTIONS[function]
            return apply(*map(value, given)) if len(given := _arguments(text, count)) == count else ""
        if function == "wildcard":
            names = (path for word in value(text).split() for path in self.matching(word) or [word])
            return " ".join(path for path in names if os.path.exists(self.folder / path))
        if function == "eval":
            self._read(Source("", value(text)), self._evaluated_at)
            return ""
        first, second, third = (*_arguments(text, 3), "", "")[:3]
        if function == "if":
            return value(second if value(first).strip() else third)
        if function == "foreach":
            return " ".join(self._expanded(third, {**local, first.strip(): w}) for w in value(second).split())
        if function == "call":
            numbered = {str(number): value(argument) for number, argument in enumerate(_arguments(text, 10))}
            return self._value(numbered["0"].strip(), {**local, **numbered})
        # No file has such a name, so a step that needs this value is refused.
        return f"`{function}`"


def _closing(text: str, start: int) -> int:
    depth = 1
    for bracket in re.compile(r"[(){}]").finditer(text, start):
        depth += 1 if bracket[0] in "({" else -1
        if not depth:
            return bracket.start()
    return len(text)


def _arguments(text: str, most: int) -> list[str]:
    """Split at the commas that are outside brackets."""
    found: list[str] = []
    start = depth = 0
    for sign in re.finditer(r"[(){},]", text):
        depth += (sign[0] in "({") - (sign[0] in ")}")
        if sign[0] == "," and not depth and len(found) < most - 1:
            found.append(text[start : sign.start()])
            start = sign.end()
    return [*found, text[start:]]
