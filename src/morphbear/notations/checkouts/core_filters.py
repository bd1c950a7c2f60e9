"""The filters that all GiellaLT languages share, restated as expressions over the tags that one declares.

giella-core generates most of them from the tags of the compiled lexicon, and keeps the others as files.
"""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import permutations
from pathlib import Path
from textwrap import fill

from morphbear.notations.checkouts.products import Link, Piece, Product
from morphbear.notations.xerox.operators import unescaped

_TAGS = {
    "area": "Area/",
    "dialect": "Dial/",
    "error": "Err/",
    "grammatical": "Gram/",
    "orig_lang": "OLang/",
    "semantic": "Sem/",
    "usage": "Use/",
    "altorth": "AltOrth/",
    "derivation": "Der/",
    "number-string": r"^\+(String|NumNum)$",
    "orthography": r"^\+Orth/(Strd|IPA)$",
    "Orth_IPA": r"^\+Orth/IPA$",
    "mwe": r"^\+MWE$",
    "hyph": r"^\+Hyph$",
    "homonymy": r"^\+Hom[1-4]$",
    "variant": r"^\+v[1-8]$",
    "transitivity": r"^\+(Ex/|Gram/|ExGram/)?[TI]V$",
    "adv_comp": r"^\+(Comp|Superl)$",
    "MinusSpell": r"^\+Use/-Spell$",
    **{f"Use_{tool}": rf"^\+Use/{tool}$" for tool in ("GC", "TTS", "PMatch")},
    **{f"Use_minus{tool}": rf"^\+Use/-{tool.strip('_')}$" for tool in ("GC", "TTS", "_PMatch")},
}
"""The tags that the name of a filter stands for."""
_SHAPES = {
    "remove-{}-tags": "0 <- [ {} ]",
    "make-optional-{}-tags": "0 (<-) [ {} ]",
    "remove-{}-strings": "~$[ {} ]",
}
_CONTEXTS = {
    "remove-semantic-tags": '\\"+Prop" _',
    "make-optional-adv_comp-tags": '"+Adv" (?) _',
    "remove-adv_comp-tags": '"+Adv" (?) _',
}
_BORDERS = {
    "remove-hyphenation-marks": {"^": ""},
    "remove-infl_deriv-borders": dict.fromkeys(["<", ">", "«", "»", "|»", "«|"], "")
    | {"[>]": ">", "[<]": "<", "»7": "»", "«7": "«", "_7": "_"},
    "remove-word-boundary": dict.fromkeys(["#", "##", "😱", "∑"], "") | {"#7": "#"},
}
"""The symbols that mark a border, and those that stand for the same signs as letters."""
_NO_CHANGE = "?*"


class CoreFilters:
    def __init__(self, folder: Path, root: str, variables: Mapping[str, str]) -> None:
        """`root` is the text of `root.lexc`, and `variables` are those of `configure`."""
        self._folder, self._variables = folder, variables
        head = re.split(r"(?m)^\s*LEXICON\s", re.sub(r"(?<!%)!.*", "", root))[0]
        self._symbols = list(dict.fromkeys(map(unescaped, head.split())))

    def supplied(self, path: str) -> Product | None:
        """The text of a filter that is not among the language's own files."""
        if not (match := re.fullmatch(r"(.*/filters)/([^/]+)\.(regex|xfscript)", path)):
            return None
        if (text := self._restated(match[2], match[1])) is not None:
            is_script = text.startswith("define ")
            return Product((Piece(printed=f"{text}\n"),)) if is_script == (match[3] == "xfscript") else None
        in_core = f"../giella-core/fst-filters/{match[2]}.{match[3]}"
        return Product((Piece(in_core),)) if os.path.isfile(self._folder / in_core) else None

    def _restated(self, name: str, folder: str) -> str | None:
        for kind, (shape, rule) in ((kind, pair) for kind in _TAGS for pair in _SHAPES.items()):
            if name == shape.format(kind) and name != "remove-variant-strings":
                tags = self._tags(kind) + [*"⁰¹²³⁴⁵⁶⁷⁸⁹"] * (name == "make-optional-homonymy-tags")
                kept = f"{folder}/{name}-modifications.regex"
                if tags and os.path.isfile(self._folder / kept):
                    return f'~$[[ {_union(tags)} ] - @re"{os.path.basename(kept)}"]'
                context = f" || {_CONTEXTS[name]}" if name in _CONTEXTS else ""
                return rule.format(_union(tags)) + context if tags else _NO_CHANGE
        if name in _BORDERS:
            signs = {old: new for old, new in _BORDERS[name].items() if len(old) == 1 or old in self._symbols}
            letters = "".join(f', "{old}" -> "{new}"' for old, new in signs.items() if new)
            return f"[ {_union([old for old, new in signs.items() if not new])} ] -> 0{letters}"
        if orthography := re.fullmatch(r"remove-all_orths_but_(.+)-strings", name):
            every = (
                f"{self._variables.get('DEFAULT_ORTH', '')} {self._variables.get('ALT_ORTHS', '')}".split()
            )
            wrong = [f"+AltOrth/{'-' * (other == orthography[1])}{other}" for other in every]
            return self._refusing([tag for tag in wrong if tag in self._symbols])
        if name == "remove-mixed_area-strings":
            return self._one_area()
        if name == "reorder-subpos-tags":
            return '"+N" "+Prop" <- "+Prop" "+N"' if "+Prop" in self._symbols else _NO_CHANGE
        if name == "reorder-semantic-tags":
            return self._meanings_last()
        return _NO_CHANGE if name == "none" else None

    def _tags(self, kind: str) -> list[str]:
        return [tag for tag in self._symbols if "+" in (tag[0], tag[-1]) and re.search(_TAGS[kind], tag)]

    def _refusing(self, tags: list[str]) -> str:
        return f"~$[ {_union(tags)} ]" if tags else _NO_CHANGE

    def _one_area(self) -> str:
        """Some one area must fit all the area tags of a word."""
        areas = self._variables.get("AREAS", "").split()
        unfit = {area: [f"+Area/-{area}"] for area in areas}
        for area, other in permutations(areas, 2):
            unfit[area].append(f"+Area/{other}")
        return " | ".join(f"[{self._refusing(tags)}]" for tags in unfit.values()) or _NO_CHANGE

    def _meanings_last(self) -> str:
        """A semantic tag is moved after the part of speech that follows it, with any tags of a variant."""
        if not (meanings := self._tags("semantic")):
            return _NO_CHANGE
        variants = _union(self._tags("variant"))
        marked = f' | [ {variants} ] [ "+A" | ("+Use/NG") "+N" ]' * bool(variants)
        moves = "\n| ".join(f'"{tag}":0 Class 0:"{tag}"' for tag in meanings)
        return f'define Class "+A" | "+N" ("+Prop"){marked} ;\nregex [[ {moves} ] -> ].i ;'


def _union(symbols: list[str]) -> str:
    return fill(" | ".join(f'"{symbol}"' for symbol in symbols), 100, break_on_hyphens=False)


def merged(network: Product) -> Product:
    """The same, with neighbouring filters of one shape joined into one, since each level takes time."""
    links: list[Link] = []
    for link in network.links:
        if (text := link.text[0].printed.strip()) == _NO_CHANGE:
            continue
        before, this = (
            re.fullmatch(r'(0 <- |0 \(<-\) |~\$|)\[ ((?:"[^"]+"|[\s|])+) \]( -> 0|)', written)
            for written in (links[-1].text[0].printed.strip() if links else "", text)
        )
        if (
            before
            and this
            and before.group(1, 3) == this.group(1, 3)
            and replace(link, text=links[-1].text) == links[-1]
        ):
            symbols = re.findall(r'"([^"]+)"', before[2] + this[2])
            link = replace(links.pop(), text=(Piece(printed=f"{this[1]}[ {_union(symbols)} ]{this[3]}"),))
        links.append(link)
    return replace(network, links=tuple(links))
