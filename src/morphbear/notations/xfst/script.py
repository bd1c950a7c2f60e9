"""The reader for scripts: the commands that define expressions and work on the stack.

Nothing is written to disk. What a script saves is only noted, for it or another script to load.
"""

import os
import re
from collections.abc import Callable
from functools import reduce
from pathlib import Path

from morphbear.errors import Diagnostic, GrammarError, Origin, suggestion
from morphbear.notations.readers import Reading
from morphbear.notations.xerox.calculus import operators
from morphbear.notations.xerox.calculus.expressions import (
    Reader,
    Saved,
    Scope,
    checked,
    joined,
    placed,
    read_expression,
)
from morphbear.notations.xerox.calculus.lists import att_arcs, word_list
from morphbear.notations.xerox.calculus.rules import AS_HFST
from morphbear.notations.xerox.calculus.tokens import Token, tokens
from morphbear.notations.xerox.invisible import warn_of_invisible
from morphbear.notations.xfst.commands import COMMANDS, command_at, file_in
from morphbear.notations.xfst.lexicons import Lexc, lexc_regex
from morphbear.orthography.levels import RuleLevel
from morphbear.orthography.ruleset import RuleSet, Script
from morphbear.relations.composition import Composition
from morphbear.relations.languages import Complement, Projection, SymbolSet
from morphbear.relations.rational import EMPTY, Concatenation, Star
from morphbear.relations.regex import LOWER, UPPER, Regex
from morphbear.relations.word_lists import ContinuationClasses, WordList
from morphbear.support.source import Source

_GAP = re.compile(r"(?>[\s;]+|[!#][^\n]*)*+")
_SCRIPT_ASIDES = r'%.|"[^"]*"|\{[^}]*\}|\.#\.|[!#].*|^\s*echo.*'
_DEFINED = re.compile(r"([^\s(;]+)(?:\(([^)\n]*)\)|([ \t]*;|(?=\n)))?")
_ASSIGNED = re.compile(r"([^\s!#=]+)[ \t]*=")
_WORDS_TO_TRY = re.compile(r"(?s)(?:apply[ \t]+)?(?:up|down|med)[ \t]*\n.*?(?<=\n)END;")
_SUBSTITUTION = re.compile(r"(\S+)\s+for\s+(.+)")
_WRITING = re.compile(r"(?:.*>|(?:write[ \t]+(?:att|prolog)|watt|wpl)[ \t])[ \t]*([^\s>]+)$")
_WORDS = re.compile(r"(?:pr\w*[ \t]+)?(?:(upp|low)[\w-]*|words)[ \t]*>(?!>)")
_MOST_LISTED = 12

_ON_TOP: dict[str, Callable[[Regex], Regex]] = {
    "invert": operators.SUFFIXES[".i"],
    "reverse": operators.SUFFIXES[".r"],
    "upper-side": operators.SUFFIXES[".u"],
    "lower-side": operators.SUFFIXES[".l"],
    "zero-plus": operators.SUFFIXES["*"],
    "one-plus": operators.SUFFIXES["+"],
    "negate": operators.PREFIXES["~"],
    "eliminate flags": operators.eliminated,
    "optimise": lambda regex: regex,
}
_ON_TWO: dict[str, Callable[[Regex, Regex], Regex]] = {
    "crossproduct": operators.cross,
    "ignore": operators.IGNORING["/"],
    "minus": operators.BOOLEAN["-"],
}
_MEANINGFUL = ("flag-is-epsilon", "obey-flags", "right-to-left")


def read_script(sources: list[Source], reading: Reading) -> RuleSet:
    run = _Run(reading)
    run.read(sources[0])
    return _rules(run, run.chosen(sources[0]), sources[0])


def read_saved(sources: list[Source], reading: Reading) -> Saved:
    """What a script leaves in a compiled file."""
    run = _Run(reading)
    for source in sources:
        run.read(source)
    name = str(reading.of_step.get("network", ""))
    return run.saved_as(name) or Saved([run.chosen(sources[0], is_part=True)], run.scope.regexes)


def read_regex(sources: list[Source], reading: Reading) -> RuleSet:
    """A bare expression, unless it begins as a script does."""
    source, run = sources[0], _Run(reading)
    first = _after_gap(source, 0)
    if re.compile(r"(define|def|regex|read|source|set|echo|clear)\s").match(source.text, first):
        return read_script(sources, reading)
    if first == len(source.text):
        raise GrammarError(source.at(1), "there is no expression in this file")
    return _rules(run, read_expression(source, run.scope, name=Path(source.name).stem), source)


def _rules(run: "_Run", regex: Regex, source: Source) -> RuleSet:
    if run.reading.of_step.get("sees_flags"):
        regex = Composition(regex).named_as(regex)
        regex.sees_flags = True
    regex = regex if regex.origin else placed(regex, "", source.at(1))
    flags = operators.flags_of(regex) if run.scope.settings.get("obey-flags", True) else {}
    primitives = [p for level in regex.every() if isinstance(level, RuleLevel) for p in level.primitives]
    return RuleSet(scripts=[Script(regex, source, flags, primitives, run.passed_over)])


def _after_gap(source: Source, start: int) -> int:
    gap = _GAP.match(source.text, start)
    return gap.end() if gap else start


def _is_listed(regex: Regex) -> bool:
    """Has it plainly a finite list of words, each of which would be read back as the same symbols?"""
    return all(len(symbol) == 1 for symbol in regex.symbols) and not any(
        isinstance(part, Star | Complement)
        or part.has_rules
        or (isinstance(part, SymbolSet) and part.but)
        or (isinstance(part, ContinuationClasses) and not isinstance(part, WordList))
        for part in regex.every()
    )


class _Run:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.scope = Scope(
            reading.loader, reading, settings={AS_HFST: reading.of_step.get("dialect") == "hfst"}
        )
        self._inverted: dict[Regex, Regex] = {}
        """What each network that `invert net` made was made from."""
        self.stack: list[Regex] = []
        self.passed_over: list[Diagnostic] = []
        self._has_quit = False
        self._files = 0

    def read(self, source: Source) -> None:
        warn_of_invisible(source, self.scope.loader, lambda character: False, _SCRIPT_ASIDES)
        text, at = source.text, 0
        while (at := _after_gap(source, at)) < len(text) and not self._has_quit:
            end = text.find("\n", at) % (len(text) + 1)
            command, start = command_at(text, at) or ("", at)
            origin = source.at_offset(at, len(text[at : start if command else end].rstrip()))
            if command not in ("define", "regex", "print") and (assigned := _ASSIGNED.match(text, at)):
                at = self._named(assigned[1], source.at_offset(at, len(assigned[1])), source, assigned.end())
            elif command == "define":
                at = self._define(source, start, origin)
            elif command == "regex":
                body = self._tokens(source, start, origin)
                regex, at = Reader(body, self.scope).whole(), body[-1].start + 1
                self.stack.append(regex if regex.origin else placed(regex, "", origin))
            elif command:
                self._obey(command, re.sub(r"(^|\s+)[!#].*", "", text[start:end]).strip(" \t;"), origin)
                tried = _WORDS_TO_TRY.match(text, at)
                at = tried.end() if tried else end
            else:
                word = text[at:end].split()[0]
                hint = suggestion(
                    word, [name for said in COMMANDS.values() for name in re.findall(r"[a-z-]{4,}", said)]
                )
                raise GrammarError(origin, f'there is no command "{word}"{hint}')

    def saved_as(self, name: str) -> Saved | None:
        every = self.scope.saved
        by_name = {os.path.basename(path): saved for path, saved in every.items()}
        return every.get(os.path.normpath(name)) or by_name.get(name)

    def chosen(self, source: Source, is_part: bool = False) -> Regex:
        """The network that the `network` setting names, or else the one on top of the stack."""
        scope, of_step = self.scope, self.reading.of_step.get("network")
        name = str(of_step or (not is_part and self.reading.setting("network")) or "")
        end, saved = source.at(max(1, len(source.lines) - 1)), self.saved_as(name) or Saved([], {})
        if name in scope.regexes or saved.stack:
            scope.loader.used.add(("network", name))
            return self._defined(name, end) if name in scope.regexes else saved.stack[-1]
        tops = [saved.stack[-1] for saved in scope.saved.values() if saved.stack]
        if of_step or not (self.stack or tops):
            raise GrammarError(end, self._no_network(name))
        top = (self.stack or tops)[-1]
        if top in tops and (first := self._inverted.get(top)) in tops:
            # It saves a generator and an analyser. Glosses are on top where a lexc file is upright.
            return top if any(isinstance(level, Lexc) for level in top.levels()) else first
        return top

    def _no_network(self, name: str) -> str:
        """The likely networks are the last to be defined of those that have a lexicon, and rules too."""
        defined, used = self.scope.regexes, self.scope.loader.used
        most = max((regex.weight for regex in defined.values()), default=0)
        cascades = [n for n, regex in defined.items() if regex.composes and regex.weight * 10 > most]
        likely = [*reversed(cascades or [n for n in defined if ("definition", n) not in used])][:_MOST_LISTED]
        if name:
            hint = (
                suggestion(name, [*defined, *self.scope.saved]) or f"; it has {', '.join(likely) or 'none'}"
            )
            return f'the script defines or saves no network "{name}"{hint}'
        if not likely:
            return 'the script leaves no network on the stack; end it with a line such as "regex Grammar ;"'
        return (
            "the script leaves no network on the stack; name the one to run with --network, or with "
            f'network = "{likely[0]}" in grammar.toml. Likely ones: {", ".join(likely)}'
        )

    def _tokens(self, source: Source, start: int, origin: Origin) -> list[Token]:
        found = tokens(source, start, self.scope.loader)
        if found[-1].kind == "end":
            raise GrammarError(origin, 'this expression has no ";" at its end')
        for token in found[1:]:
            if token.text in ("define", "def", "regex") and source.text[token.start - 1] == "\n":
                cause = f'"{token.text}" is read as a symbol; is a ";" missing above?'
                self.scope.loader.warn(token.origin, cause)
        return found

    def _define(self, source: Source, start: int, origin: Origin) -> int:
        match = _DEFINED.match(source.text, start)
        if match is None:
            raise GrammarError(origin, "a name must follow")
        name, place = match[1], source.at_offset(start, len(match[1]))
        if match[2] is not None:
            parameters = [text.strip() for text in match[2].split(",")]
            body = self._tokens(source, match.end(), place)
            self.scope.functions[name, len(parameters)] = (parameters, body)
            self.scope.loader.defined["function", name] = place
            return body[-1].start + 1
        # With nothing after it, a name is for the top of the stack. xfst may also go on in the next line.
        following = _after_gap(source, match.end())
        is_bare = following == len(source.text) or command_at(source.text, following)
        if match[3] or (is_bare and (match[3] is not None or self.stack)):
            self._name(name, self._pop(1, origin)[0], place)
            return match.end()
        return self._named(name, place, source, match.end())

    def _named(self, name: str, place: Origin, source: Source, start: int) -> int:
        body = self._tokens(source, start, place)
        self._name(name, Reader(body, self.scope, name).whole(), place)
        return body[-1].start + 1

    def _name(self, name: str, regex: Regex, place: Origin) -> None:
        self.scope.regexes[name] = regex if regex.name else placed(regex, name, regex.origin or place)
        self.scope.loader.defined["definition", name] = place

    def _pop(self, count: int, origin: Origin) -> list[Regex]:
        """The top one first."""
        if len(self.stack) < count:
            raise GrammarError(
                origin, f"this needs {count} on the stack, which has {len(self.stack)} networks"
            )
        return [self.stack.pop() for _ in range(count)]

    def _defined(self, name: str, origin: Origin) -> Regex:
        if name not in self.scope.regexes:
            raise GrammarError(
                origin, f'nothing is defined as "{name}"{suggestion(name, self.scope.regexes)}'
            )
        self.scope.loader.used.add(("definition", name))
        return self.scope.regexes[name]

    def _obey(self, command: str, rest: str, origin: Origin) -> None:
        said = origin.text[origin.column - 1 :][: origin.width]
        if command in ("print", "system") or (command == "set" and rest.partition(" ")[0] not in _MEANINGFUL):
            why = "a script never runs a program" if command == "system" else "it does not change the network"
            self.passed_over.append(Diagnostic(origin, f'"{said}" is passed over, since {why}'))
            self._note_writing(f"{said} {rest}", origin)
        elif command == "uncovered":
            raise GrammarError(origin, f'"{said}" is not covered')
        elif command.startswith(("save", "load")):
            self._save_or_load(command, file_in(rest), origin)
        elif command in ("source", "lexc", "text", "spaced-text", "att"):
            self._open(command, file_in(rest), origin)
        elif (regex := self._made(command, rest, origin)) is not None:
            checked(regex, self.scope.loader.limits, origin)
            self.stack.append(regex if regex.origin else placed(regex, "", origin))

    def _note_writing(self, line: str, origin: Origin) -> None:
        """The file on disk may be from an earlier run, so it must not be read in place of what is written."""
        if not (written := _WRITING.match(line)):
            return
        kind, regex = "", self.stack[-1] if self.stack else None
        if re.match(r"(?:wr\w*[ \t]+|w)?att\b", line):
            kind = "att"
        elif (
            regex and (words := _WORDS.match(line)) and (words[1] or regex.is_language) and _is_listed(regex)
        ):
            kind, regex = "text", Projection(regex, UPPER if words[1] == "upp" else LOWER)
        self.scope.written[os.path.normpath(written[1])] = origin, kind, regex

    def _save_or_load(self, command: str, name: str, origin: Origin) -> None:
        scope = self.scope
        if not name:
            raise GrammarError(origin, "the name of a file must follow")
        if command.startswith("save"):
            saved = Saved([*self.stack], {}) if command == "save" else Saved([], dict(scope.regexes))
            scope.saved[os.path.normpath(name)] = saved
            return
        saved = scope.compiled(name, origin)
        if command == "load":
            self.stack += saved.stack or saved.defined.values()
        else:
            scope.regexes |= saved.defined

    def _open(self, command: str, name: str, origin: Origin) -> None:
        scope, limits = self.scope, self.scope.loader.limits
        self._files += 1
        if not name or self._files > limits.expansion:
            cause = limits.passed("expansion", "files are read too often")
            raise GrammarError(origin, cause if name else "the name of a file must follow")
        if regex := scope.read_back(name, command, origin):
            self.stack.append(regex)
            return
        with scope.opening(name, origin, command == "lexc") as sources:
            if command == "source":
                for source in sources:
                    self.read(source)
                return
            if command == "lexc":
                regex = lexc_regex(sources, scope)
            elif command == "att":
                regex = att_arcs(joined(sources))
            else:
                regex = word_list(joined(sources), command == "spaced-text")
        self.stack.append(placed(regex, "", origin))

    def _made(self, command: str, rest: str, origin: Origin) -> Regex | None:
        """Obey a command, and give any expression that it leaves for the top of the stack."""
        stack, settings = self.stack, self.scope.settings
        if command == "set":
            name, _, value = rest.partition(" ")
            if value.strip().upper() not in ("ON", "OFF", "1", "0"):
                raise GrammarError(origin, f"{name} is set ON or OFF")
            settings[name] = value.strip().upper() in ("ON", "1")
        elif command == "push":
            return self._defined(rest, origin)
        elif command == "undefine":
            for name in rest.split():
                self.scope.regexes.pop(name, None)
        elif command == "eliminate flag":
            return operators.eliminated(self._pop(1, origin)[0], rest)
        elif command.startswith("substitute"):
            return self._substituted(command, rest, origin)
        elif rest:
            raise GrammarError(origin, f'unexpected "{rest}" after this command')
        elif command in _ON_TOP:
            regex = _ON_TOP[command](top := self._pop(1, origin)[0])
            if command == "invert":
                self._inverted[regex] = top
            return regex
        elif command in _ON_TWO:
            return _ON_TWO[command](*self._pop(2, origin))
        elif command == "compose":
            return operators.composition(self._every(origin), settings.get("flag-is-epsilon", False))
        elif command in ("union", "concatenate"):
            return (
                operators.union(self._every(origin))
                if command == "union"
                else Concatenation(*self._every(origin))
            )
        elif command in ("intersect", "shuffle"):
            join = operators.BOOLEAN["&"] if command == "intersect" else operators.ORDERING["<>"]
            return reduce(join, self._every(origin))
        elif command == "pop":
            self._pop(1, origin)
        elif command == "rotate" and stack:
            stack[0], stack[-1] = stack[-1], stack[0]
        else:
            stack[:] = stack[::-1] if command == "turn" else [] if command == "clear" else stack
            self._has_quit = command == "quit"
        return None

    def _every(self, origin: Origin) -> list[Regex]:
        return self._pop(max(1, len(self.stack)), origin)

    def _substituted(self, command: str, rest: str, origin: Origin) -> Regex:
        match = _SUBSTITUTION.fullmatch(rest)
        if match is None:
            raise GrammarError(origin, f'write "{command} NEW for OLD"')
        new, old = (
            text[1:-1] if len(text) > 2 and text[0] == text[-1] == '"' else text for text in match.groups()
        )
        piece = self._defined(new, origin) if command.endswith("defined") else SymbolSet([new])
        regex = self._pop(1, origin)[0]
        if old not in regex.symbols:
            self.scope.loader.warn(origin, f'the network has no symbol "{old}", so nothing is substituted')
        return operators.substituted(regex, old, EMPTY if match[1] == "0" else piece)
