"""Boxes of SVG, and the ways to set them beside and below each other.

All text is monospaced, so that its width is known without a font to measure.
"""

import html
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from os.path import basename

from morphbear.drawing.direction import for_display, on_bases
from morphbear.errors import Origin
from morphbear.widths import width

LINE = 20.0
"""The height of a line of text."""

_ADVANCE = 0.605
_FONT = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace"

# Each colour can be read on white and on near black, since a notebook does not say which it has.
COLOURS = {"link": "#2f7fd8", "change": "#b9770e", "fault": "#dc4b45"}
_STYLES = {
    "plain": "",
    "strong": ' font-weight="bold"',
    "quiet": ' opacity="0.68"',
    **{name: f' class="{name}" fill="{colour}"' for name, colour in COLOURS.items()},
}

# XML cannot hold some of these even as references, and the others would move the text around them.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]",
)
_LINK_ATTRIBUTES = re.compile(r' data-file="[^"]*" data-line="\d+" tabindex="0" role="link"')
_PAGE_STYLE = (
    "<style>.morphbear{color:#1f2328}.morphbear .paper{fill:#fff}"
    "@media(prefers-color-scheme:dark){.morphbear{color:#e3e6ea}.morphbear .paper{fill:#16191d}}</style>"
)


def printable(content: str) -> str:
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), content)


def without_links(body: str) -> str:
    return _LINK_ATTRIBUTES.sub("", body)


def _escaped(content: str) -> str:
    return html.escape(printable(content))


@dataclass(frozen=True, slots=True)
class Figure:
    """SVG elements that fill a box whose top left corner is the origin."""

    width: float = 0
    height: float = 0
    body: str = ""

    def at(self, x: float, y: float) -> str:
        return f'<g transform="translate({x:.1f} {y:.1f})">{self.body}</g>' if x or y else self.body

    def linked(self, origin: Origin | None) -> "Figure":
        """The same figure, standing for a line of the grammar."""
        if origin is None or not origin.line:
            return self
        hint = f"{basename(origin.file)}:{origin.line}  {origin.text.strip()[:160]}"
        place = f'data-file="{_escaped(origin.file)}" data-line="{origin.line}" tabindex="0" role="link"'
        return replace(self, body=f"<g {place}><title>{_escaped(hint)}</title>{self.body}</g>")

    def inline(self, title: str, links: bool = False) -> str:
        """An `svg` element for a page. Links give away the paths of files, so only the workbench has them."""
        body = self.body if links else without_links(self.body)
        role = "group" if links else "img"
        return self._element(f'role="{role}" aria-label="{_escaped(title)}"', body, margin=2)

    def document(self, title: str) -> str:
        """A file of its own, on paper that follows the reader's choice of light or dark."""
        paper = '<rect class="paper" x="-16" y="-16" width="100%" height="100%" fill="#fff"/>'
        body = f"<title>{_escaped(title)}</title>{_PAGE_STYLE}{paper}{without_links(self.body)}"
        element = self._element('class="morphbear"', body, margin=16)
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{element}\n'

    def _element(self, attributes: str, body: str, margin: int) -> str:
        across, height = (round(size) + 2 * margin for size in (self.width, self.height))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" {attributes} width="{across}" height="{height}" '
            f'viewBox="{-margin} {-margin} {across} {height}" font-family="{_FONT}" fill="currentColor" '
            f'xml:space="preserve">{body}</svg>'
        )


def text(content: str, style: str = "plain", size: int = 13) -> Figure:
    height = max(LINE, size * 1.5)
    baseline = height / 2 + size * 0.35
    shown = on_bases(printable(content))
    markup = html.escape(for_display(shown))
    return Figure(
        width(shown) * size * _ADVANCE,
        height,
        f'<text y="{baseline:.1f}" font-size="{size}"{_STYLES[style]}>{markup}</text>',
    )


def stroke(path: str, opacity: float = 0.75) -> str:
    return f'<path d="{path}" fill="none" stroke="currentColor" stroke-opacity="{opacity}"/>'


def beside(figures: Iterable[Figure], gap: float = 0, centred: bool = False) -> Figure:
    shown = [figure for figure in figures if figure.body]
    height = max((figure.height for figure in shown), default=0)
    x, parts = 0.0, []
    for figure in shown:
        parts.append(figure.at(x, (height - figure.height) / 2 if centred else 0))
        x += figure.width + gap
    return Figure(max(0, x - gap), height, "".join(parts))


def below(figures: Iterable[Figure], gap: float = 0, centred: bool = False) -> Figure:
    shown = [figure for figure in figures if figure.body]
    widest = max((figure.width for figure in shown), default=0)
    y, parts = 0.0, []
    for figure in shown:
        parts.append(figure.at((widest - figure.width) / 2 if centred else 0, y))
        y += figure.height + gap
    return Figure(widest, max(0, y - gap), "".join(parts))
