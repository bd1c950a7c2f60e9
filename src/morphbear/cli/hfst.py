"""Output in the format of `hfst-lookup`."""

from collections.abc import Sequence

_SPACED = str.maketrans("\t\n", "  ")


def lookup_lines(item: str, results: Sequence[tuple[str, float]]) -> str:
    """The format has no escapes, so a tab or newline, which would break its columns, becomes a space."""
    item = item.translate(_SPACED)
    results = [(text.translate(_SPACED), weight) for text, weight in results]
    lightest = dict(sorted(results, key=lambda result: -result[1]))
    lines = [f"{item}\t{text}\t{lightest[text]:f}\n" for text in dict.fromkeys(text for text, _ in results)]
    return "".join(lines or [f"{item}\t{item}+?\tinf\n"]) + "\n"
