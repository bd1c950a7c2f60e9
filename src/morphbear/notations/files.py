"""Finding and opening the files of a grammar, given the names of files, folders and bundled languages."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from morphbear.errors import GrammarError, Origin, suggestion
from morphbear.grammar import NamedFile
from morphbear.notations.chain import ANALYSIS, GENERATION, Step
from morphbear.notations.checkouts.layouts import is_checkout
from morphbear.notations.manifest import Manifest, read_manifest
from morphbear.notations.mistaken import unknown_extension
from morphbear.notations.readers import NOTATIONS, Gives, Notation, Settings, notation_of
from morphbear.support.source import Loader, Source

MANIFEST = "grammar.toml"
DEFAULT_LANGUAGE = "english"
FOR_TAGGING = {".tagger": "tagger", ".rlx": "constraint_grammar", ".cg3": "constraint_grammar"}
"""The extensions of the files that only tagging reads, and the setting that may also name each."""


def is_verbatim(name: str) -> bool:
    """Whether a file's notation takes text as it is, with no Unicode normalisation or case folding."""
    notation = notation_of(name)
    return notation is not None and notation.verbatim


@cache
def bundled_folder() -> Path:
    """The folder of the bundled languages: inside the installed package, or else in the source tree."""
    package = Path(__file__).parent.parent
    installed = package / "languages"
    return (installed if installed.is_dir() else package.parent.parent) / "wordgrammar"


@cache
def _bundled_folders() -> tuple[str, ...]:
    top = os.path.dirname(os.path.realpath(bundled_folder()))
    return tuple([os.path.join(top, name, "") for name in ("wordgrammar", "orthography")])


def is_bundled(name: str | Path) -> bool:
    return os.path.join(os.path.realpath(name), "").startswith(_bundled_folders())


def grammar_near(path: Path) -> list[str]:
    """The grammar that a file belongs to: the nearest `grammar.toml` above it,
    or else the checkout it is in.
    """
    folders = [path.parent, *path.resolve().parents[1:]]
    manifests = [str(folder / MANIFEST) for folder in folders if os.path.isfile(folder / MANIFEST)]
    return manifests[:1] or [*islice(map(str, filter(is_checkout, folders)), 1)]


def open_manifest(path: Path, loader: Loader, named_at: Origin | None = None) -> Manifest:
    """Read a `grammar.toml`. For an Apertium or GiellaLT checkout that has none, one is inferred."""
    if path.name == MANIFEST and str(path) not in loader.drafts and not os.path.lexists(path):
        from morphbear.notations.checkouts.inferring import inferred

        loader.opened[str(path)] = Source(str(path), inferred(path.parent, loader))
        return read_manifest(loader.opened[str(path)])
    manifest = read_manifest(loader.open(path, named_at))
    if manifest.encoding:
        loader.encodings[manifest.source.name] = manifest.encoding
    return manifest


class OpenedStep(NamedTuple):
    """A step of a `chain` with its files opened, and with the lines for the other direction left out."""

    notation: Notation
    sources: list[Source]
    inverted: bool
    settings: Settings = ()


def _finishes_spelling(steps: list[Step], at: int, sources: list[Source]) -> bool:
    """Is a step that is only for analysis needed to turn the generator's output into words?

    Some builds remove the morpheme boundaries only from the analyser. Such a step comes after the last one
    that the directions share. Unlike a spellrelax, it is obligatory.
    """
    generating = [place for place, step in enumerate(steps) if step.serves(GENERATION)]
    is_last = bool(generating) and at > generating[-1] and not steps[generating[-1]].only
    is_optional = any("(->)" in source.text or "(<-)" in source.text for source in sources)
    return is_last and not is_optional and not any("relax" in name.lower() for name in steps[at].files)


@dataclass(eq=False, repr=False)
class GrammarFiles:
    """The opened files of a grammar, grouped by the reader that each needs."""

    loader: Loader
    direction: str = ANALYSIS
    suggesting: bool = False
    """Are the files that a manifest names under `suggest` to be read, and the steps that a checker needs?"""
    by_reader: dict[str, list[Source]] = field(default_factory=dict)
    manifests: list[Manifest] = field(default_factory=list)
    levels: "list[GrammarFiles]" = field(default_factory=list)
    """The rule files of each level of a cascade. A rule file that is in no level belongs to the last."""
    chain: list[OpenedStep] = field(default_factory=list)
    settings: Settings = ()
    """If this is a level, those of the step that it came from."""
    built: dict[str, list[OpenedStep]] = field(default_factory=dict)
    """The chain of each file that a build would make."""
    for_tagging: dict[str, NamedFile | None] = field(default_factory=dict)
    """By the name of its setting, the last such file that was named."""
    _seen: set[str] = field(default_factory=set)

    @property
    def is_two_way(self) -> bool:
        """Whether analysis and generation use different steps or lines, and so need a grammar each."""
        steps = [*self.chain, *(step for chain in self.built.values() for step in chain)]
        notations = [*(n for n in NOTATIONS.values() if self[n.reader]), *(step.notation for step in steps)]
        if any(notation.two_way for notation in notations):
            return True
        chains = (
            chain for manifest in self.manifests for chain in (manifest.chain, *manifest.built.values())
        )
        return any(step.is_two_way for chain in chains for step in chain)

    def __getitem__(self, reader: str) -> list[Source]:
        return self.by_reader.get(reader, [])

    def _gives(self) -> set[Gives]:
        return {notation.gives for notation in NOTATIONS.values() if notation.reader in self.by_reader}

    def add(self, names: Iterable[str], manifest: Manifest | None = None, depth: int = 0) -> None:
        """Open the named files, following manifests.

        A file that is named twice, even indirectly, is read once.
        """
        for name in names:
            origin = manifest.origin(name) if manifest else Origin(name)
            path = self.locate(name, manifest)
            if os.path.realpath(path) in self._seen:
                continue
            self._seen.add(os.path.realpath(path))
            suffix = path.suffix.lower()
            if suffix == ".toml":
                if depth > self.loader.limits.nesting:
                    raise GrammarError(
                        origin, self.loader.limits.passed("nesting", "files are included too deeply")
                    )
                inner = open_manifest(path, self.loader, origin)
                self.chain += self._chain_of(inner)
                for level in inner.levels:
                    self.levels.append(GrammarFiles(self.loader, _seen=self._seen))
                    self.levels[-1].add([level] if isinstance(level, str) else level, inner, depth + 1)
                    if self.levels[-1]._gives() != {Gives.RULES}:
                        raise GrammarError(
                            inner.origin("levels"), "each level needs rule files of its own, and only those"
                        )
                self.add(inner.files, inner, depth + 1)
                for setting in dict.fromkeys(FOR_TAGGING.values()):
                    if (named := getattr(inner, setting)) is not None:
                        file = self._unopened(path.parent / named, inner.origin(setting))
                        self.for_tagging[setting] = file if named else None
                self._add_for_suggestions(inner, depth + 1)
                self.manifests.append(inner)
            elif suffix in FOR_TAGGING:
                self.for_tagging[FOR_TAGGING[suffix]] = self._unopened(path, origin)
            elif suffix in NOTATIONS:
                source = self.loader.open(path, origin)
                self.by_reader.setdefault(NOTATIONS[suffix].reader, []).append(
                    source if is_verbatim(source.name) else source.composed()
                )
            else:
                cause = f"the extension must name a notation: {', '.join(NOTATIONS)} or .toml"
                raise GrammarError(origin, cause + unknown_extension(path, self.loader))

    def _unopened(self, path: Path, origin: Origin) -> NamedFile:
        return NamedFile(str(path), os.path.abspath(path), origin, self.loader.drafts.get(str(path)))

    def _add_for_suggestions(self, manifest: Manifest, depth: int) -> None:
        """Even where they are not read they are opened, so as to be watched for edits and be in snapshots."""
        names = manifest.suggest.get("files", ())
        if self.suggesting:
            self.add(names, manifest, depth)
        else:
            GrammarFiles(self.loader, suggesting=True, _seen=set(self._seen)).add(names, manifest, depth)

    def _chain_of(self, manifest: Manifest) -> list[OpenedStep]:
        self.built |= {name: self._opened(steps, manifest) for name, steps in manifest.built.items()}
        return self._opened(manifest.chain, manifest)

    def builder(self, name: str, origin: Origin) -> list[OpenedStep]:
        """The chain behind a compiled file that a script names, or none.

        A manifest may give it. If not, another script may save the file, or a Makefile may make it.
        """
        if (chain := self.built.get(os.path.normpath(name))) is not None:
            return chain
        from morphbear.notations.checkouts.inferring import inferred_part
        from morphbear.notations.xfst.dependencies import script_that_saves

        loader, key = self.loader, (origin.file, f"\n{name}")
        inferred = Path(origin.file).parent / f"{os.path.basename(name)}.toml"
        path = Path(loader.located.get(key) or script_that_saves(name, origin) or inferred)
        loader.located[key] = str(path)
        if path != inferred:
            settings = (("network", os.path.basename(name)),)
            return [OpenedStep(NOTATIONS[".xfst"], [loader.open(path, origin)], False, settings)]
        if not (text := loader.drafts.get(str(path)) or inferred_part(path.parent, name, loader)):
            return []
        source = loader.opened[str(path)] = Source(str(path), text)
        return self._chain_of(read_manifest(source))

    def _opened(self, steps: list[Step], manifest: Manifest) -> list[OpenedStep]:
        """The other direction's files are opened too, so that they are watched for edits and
        are in snapshots.
        """
        chain, after = [], 0
        for at_step, step in enumerate(steps):
            sources = [self.loader.open(self.locate(n, manifest), manifest.origin(n)) for n in step.files]
            if text := step.regex or step.script:
                at = manifest.source.text.find(text, after)
                key = "regex" if step.regex else "script"
                origin = manifest.source.at_offset(after := at) if at >= 0 else manifest.origin(key)
                sources = [manifest.source.fragment(text, origin.line, origin.column)]
            named = NOTATIONS.get(f".{'regex' if step.regex else 'xfst' if step.script else step.notation}")
            if step.notation and not named:
                hint = suggestion(step.notation, (extension[1:] for extension in NOTATIONS))
                cause = f'no notation has the extension "{step.notation}"{hint}'
                raise GrammarError(manifest.origin(f'"{step.notation}"'), cause)
            notations = [named or notation_of(source.name) for source in sources]
            for name, found in zip(step.files, notations, strict=False):
                is_step = found and found.gives not in (Gives.WORD_GRAMMAR, Gives.CONFUSIONS, Gives.CUTS)
                if not is_step or found != notations[0]:
                    cause = "a step holds a lexicon, rules or a script, all in one notation"
                    raise GrammarError(
                        manifest.origin(name), cause + '; name it with "notation"' * (not found)
                    )
            is_wanted = step.serves(self.direction) or (
                self.suggesting and _finishes_spelling(steps, at_step, sources)
            )
            if (notation := notations[0]) and is_wanted:
                named_sources = zip(step.files or [""], sources, strict=True)
                sources = [step.lines_for(self.direction, *pair) for pair in named_sources]
                sources = sources if notation.verbatim else [source.composed() for source in sources]
                chain.append(OpenedStep(notation, sources, step.inverted, tuple(step.settings.items())))
        return chain

    def simplify_chain(self) -> None:
        """Turn a chain that is just a lexicon and levels of rules into an ordinary grammar with a cascade.

        Such a grammar may have other files besides. Any other chain is kept, and must hold all the files.
        """
        has_lexicon = bool(self.chain) and self.chain[0].notation.gives is not Gives.RULES
        rules = self.chain[has_lexicon:]
        if any(step.inverted for step in self.chain) or any(
            step.notation.gives is not Gives.RULES for step in rules
        ):
            for sources in [
                *(files for r, files in self.by_reader.items() if r != NOTATIONS[".confusions"].reader),
                *(files for level in self.levels for files in level.by_reader.values()),
            ]:
                raise GrammarError(sources[0].at(1), "this file must be a step of the grammar's chain")
            return
        for step in self.chain[:has_lexicon]:
            self.by_reader[step.notation.reader] = step.sources + self[step.notation.reader]
        self.levels[:0] = [
            GrammarFiles(self.loader, by_reader={step.notation.reader: step.sources}, settings=step.settings)
            for step in rules
        ]
        self.chain = []

    def locate(self, name: str, manifest: Manifest | None) -> Path:
        key = (manifest.source.name if manifest else "", name)
        if key not in self.loader.located:
            self.loader.located[key] = str(_locate(name, manifest))
        return Path(self.loader.located[key])


def _locate(name: str, manifest: Manifest | None) -> Path:
    """The file that a name stands for, on the command line or in a manifest."""
    origin = manifest.origin(name) if manifest else Origin(name)
    path = (Path(manifest.source.name).parent if manifest else Path()) / name
    if os.path.isfile(path / MANIFEST):
        return path / MANIFEST
    bundled = bundled_folder() / name / MANIFEST
    if not os.path.isfile(path) and name in os.listdir(bundled_folder()) and os.path.isfile(bundled):
        return bundled
    if os.path.isdir(path):
        if is_checkout(path):
            return path / MANIFEST
        raise GrammarError(
            origin,
            f"this folder has no {MANIFEST}, and is no checkout of an Apertium or GiellaLT language; "
            "add one, or name the files themselves",
        )
    if not os.path.exists(path):
        beside = [other.name for other in path.parent.iterdir()] if os.path.isdir(path.parent) else []
        languages = [found.parent.name for found in bundled_folder().glob(f"*/{MANIFEST}")]
        hint = suggestion(path.name, [*beside, *languages])
        raise GrammarError(origin, f"there is no such file, folder or bundled language{hint}")
    return Path(os.path.normpath(path)) if os.path.isfile(os.path.normpath(path)) else path
