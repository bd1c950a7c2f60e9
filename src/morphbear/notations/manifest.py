"""The reader for `grammar.toml`, which names the files of a grammar and says how to read its input."""

import os
import re
from dataclasses import dataclass, field
from typing import Any
from unicodedata import normalize

from morphbear.errors import GrammarError, Origin, suggestion
from morphbear.grammar import SentenceSettings, SuggestSettings
from morphbear.notations.chain import Step, read_chain
from morphbear.support.source import Source, known_encoding

STEPS = ("analysis", "generation", "post_generation")
"""What a `variant` or an `alt` may be chosen for."""

_SETTINGS: dict[str, tuple[type, str]] = {
    "files": (list, 'a list of files, such as ["my.rules", "my.lexicon"]'),
    "levels": (list, 'a list of rule files, or of lists of them, such as ["first.rules", "second.rules"]'),
    "chain": (list, 'a list of steps, such as ["nouns.lexc", "phonology.twolc", "relax.regex"]'),
    "built": (dict, 'a table from files to their chains, such as {"nouns.fst" = ["nouns.foma"]}'),
    "network": (str, "a name that a script defines, or a file that it saves"),
    "tests": (list, 'a list of test files, such as ["tests/*.yaml"]'),
    "hidden": (list, 'a list of symbols, such as ["+DPL"]'),
    "words": (list, 'a list of grammars, such as ["english"]'),
    "sentences": (dict, 'a table such as {grammar = "my.patr", ends = ".?!", seldom = 4}'),
    "tagger": (str, 'the name of a tagging model, such as "my.tagger"'),
    "constraint_grammar": (str, 'the name of a file of rules for vislcg3, such as "my.rlx"'),
    "suggest": (dict, 'a table such as {files = ["my.confusions"], fallback = 1}'),
    "encoding": (str, 'the name of a text encoding, such as "cp1251"'),
    "fold_case": (bool, "true or false"),
    "small_letters": (dict, 'a table from capitals to small letters, such as {I = "ı"}'),
    "keep_case": (str, 'a regular expression, such as "[A-Z]{2,}s"'),
    "guess_names": (bool, "true or false"),
    "phrases": (bool, "true or false"),
    "resolve": (bool, "true or false"),
    "resolve_right": (bool, "true or false"),
    "combining_marks": (str, '"joined", "separate" or "detached"'),
    "read_as": (dict, 'a table from single characters to text, such as {"’" = "\'"}'),
    "variant": (dict, 'a name, or a table such as {analysis = "eng", generation = "eng_US"}'),
    "alt": (
        dict,
        'a name, or a table such as {analysis = "old", generation = "old", post_generation = "eng"}',
    ),
    "compounds": (bool, "true or false"),
    "dictionary_case": (bool, "true or false"),
    "post_generator": (str, 'the name of a dictionary, such as "apertium-eng.post-eng.dix"'),
    "columns": (dict, 'a table from columns to their meanings, such as {Headword = "form", Notes = false}'),
}


@dataclass(repr=False)
class Manifest:
    """The settings of one `grammar.toml`."""

    source: Source
    files: list[str] = field(default_factory=list)
    levels: list[str | list[str]] = field(default_factory=list)
    chain: list[Step] = field(default_factory=list)
    built: dict[str, list[Step]] = field(default_factory=dict)
    network: str | None = None
    tests: list[str] = field(default_factory=list)
    hidden: list[str] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    sentences: dict[str, Any] = field(default_factory=dict)
    tagger: str | None = None
    constraint_grammar: str | None = None
    suggest: dict[str, Any] = field(default_factory=dict)
    encoding: str | None = None
    fold_case: bool | None = None
    small_letters: dict[str, str] | None = None
    keep_case: str | None = None
    guess_names: bool | None = None
    phrases: bool | None = None
    resolve: bool = False
    resolve_right: bool | None = None
    combining_marks: str | None = None
    read_as: dict[str, str] = field(default_factory=dict)
    variant: str | dict[str, str] | None = None
    alt: str | dict[str, str] | None = None
    compounds: bool | None = None
    dictionary_case: bool | None = None
    post_generator: str | None = None
    direction: None = None
    """No file has this setting. The caller sets it to "generation" when it loads the grammar for that."""
    columns: dict[str, str | bool] = field(default_factory=dict)

    def origin(self, text: str) -> Origin:
        return _first(self.source, text)


def _first(source: Source, text: str) -> Origin:
    """Where a text first occurs outside a comment. `tomllib` does not report positions."""
    for number, line in enumerate(source.lines, 1):
        if (at := line.find(text)) >= 0 and "#" not in line[:at]:
            return source.at(number, at + 1, len(text))
    return source.at(1)


def _toml(text: str) -> dict[str, Any]:
    """Parse TOML, forgiving the curly quotes and no-break spaces that a word processor puts in."""
    import tomllib

    try:
        settings = tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        settings = tomllib.loads(text.translate(str.maketrans("“”‘’\xa0", "\"\"'' ")))
    if isinstance(settings.get("read_as"), dict):
        settings["read_as"] = {normalize("NFC", key): value for key, value in settings["read_as"].items()}
    return settings


def read_manifest(source: Source) -> Manifest:
    try:
        settings = _toml(source.text)
    except (ValueError, RecursionError) as error:
        cause, _, where = str(error).partition(" (at ")
        line, column = map(int, re.findall(r"\d+", where) or (max(1, len(source.lines) - 1), 1))
        raise GrammarError(
            source.at(line, column), f"this is not TOML: {cause[:1].lower()}{cause[1:]}"
        ) from None
    for name, value in settings.items():
        if name not in _SETTINGS:
            raise GrammarError(
                _first(source, name), f'there is no setting "{name}"{suggestion(name, _SETTINGS)}'
            )
        kind, description = _SETTINGS[name]
        if name == "levels" and isinstance(value, list):
            value = [file for level in value for file in (level if isinstance(level, list) else [level])]
        if name == "chain" and isinstance(value, list):
            settings[name], value = read_chain(value, lambda text: _first(source, text)), []
        if name == "built" and isinstance(value, dict):
            settings[name], value = dict(_built(source, *pair) for pair in value.items()), {}
        if name == "sentences" and isinstance(value, dict):
            _check_sentences(source, value)
            continue
        if name == "suggest" and isinstance(value, dict):
            _check_suggest(source, value)
            continue
        if name in ("variant", "alt"):
            table = value if isinstance(value, dict) else dict.fromkeys(STEPS, value)
            value, kind = [text if step in STEPS else None for step, text in table.items()], list
        if name == "columns" and isinstance(value, dict):
            value, kind = [meaning for meaning in value.values() if meaning is not False], list
        is_choice = name != "combining_marks" or value in ("joined", "separate", "detached")
        is_choice &= name != "encoding" or known_encoding(str(value)) is not None
        is_choice &= name != "keep_case" or _is_regular_expression(str(value))
        if not isinstance(value, kind) or not _holds_text(value) or not is_choice:
            raise GrammarError(_first(source, name), f'"{name}" must be {description}')
        if isinstance(value, list) and "" in value:
            raise GrammarError(_first(source, name), f'"{name}" has an empty name in it')
    if settings.get("chain") and (settings.get("files") or settings.get("levels")):
        raise GrammarError(_first(source, "chain"), '"chain" takes the place of "files" and "levels"')
    if not any(settings.get(name) for name in ("files", "levels", "chain")):
        raise GrammarError(source.at(1), f'"files" is missing; it must be {_SETTINGS["files"][1]}')
    return Manifest(source, **settings)


def _built(source: Source, name: str, chain: Any) -> tuple[str, list[Step]]:
    steps = read_chain(chain if isinstance(chain, list) else [chain], lambda text: _first(source, text))
    if all(step.only for step in steps) and len({step.only for step in steps}) < 2:
        raise GrammarError(_first(source, name), f'"{name}" needs a step in each direction')
    return os.path.normpath(name), steps


def _check_sentences(source: Source, table: dict[str, Any]) -> None:
    for name, value in table.items():
        if name not in SentenceSettings._fields:
            hint = suggestion(name, SentenceSettings._fields)
            raise GrammarError(_first(source, name), f'"sentences" has no setting "{name}"{hint}')
        is_text = isinstance(SentenceSettings._field_defaults[name], str)
        if not (isinstance(value, str) if is_text else type(value) in (int, float) and 0 <= value < 1e30):
            kind = "text in quotes" if is_text else "a weight, such as 0.5"
            raise GrammarError(_first(source, name), f'"{name}" must be {kind}')


def _check_suggest(source: Source, table: dict[str, Any]) -> None:
    for name, value in table.items():
        if name not in SuggestSettings._fields:
            hint = suggestion(name, SuggestSettings._fields)
            raise GrammarError(_first(source, name), f'"suggest" has no setting "{name}"{hint}')
        if name == "fallback":
            fits, kind = type(value) is int and value >= 0, "a whole number, such as 1"
        elif name == "capitals":
            fits, kind = isinstance(value, bool), "true or false"
        else:
            fits, kind = isinstance(value, list) and _holds_text(value) and all(value), "a list of names"
        if not fits:
            raise GrammarError(_first(source, "suggest"), f'"{name}" of "suggest" must be {kind}')


def _is_regular_expression(text: str) -> bool:
    try:
        re.compile(text)
    except (re.error, RecursionError, OverflowError):
        return False
    return True


def _holds_text(value: Any) -> bool:
    if isinstance(value, dict):
        return all(len(key) == 1 and isinstance(text, str) for key, text in value.items())
    return not isinstance(value, list) or all(isinstance(text, str) for text in value)
