"""What is taken from a sentence's chart: the edges over the whole sentence, or else its largest pieces."""

from morphbear.limits import Budget
from morphbear.parser.vocabulary import Words
from morphbear.wordgrammar.chart import Chart, ChartParser, Span
from morphbear.wordgrammar.forest import Edge


def chart_of(parser: ChartParser, words: Words, budget: Budget) -> Chart:
    return Chart(parser, words.lattice, [0], budget, parser.items.grammar.fallback_levels)


def whole_edges(chart: Chart, length: int) -> list[Edge]:
    """In the order of the start symbols."""
    roots, symbols = chart.roots([length] if length else []), chart.parser.items.grammar.start
    if len(symbols) > 1:
        roots.sort(key=lambda root: symbols.index(root[1].category))
    return [chart.forest(span, root) for span, root in roots]


def pieces(chart: Chart, length: int) -> list[Edge]:
    """The fewest constituents that cover the words that are known."""
    best: list[tuple[int, list[Span]]] = [(0, [])]
    for end in range(1, length + 1):
        cost, chosen = best[-1][0] + length + 1, best[-1][1]
        for start, span in sorted(chart.ending_at(end).items(), reverse=True):
            if start < end and best[start][0] + 1 < cost and chart.cells[span].builds:
                cost, chosen = best[start][0] + 1, [*best[start][1], span]
        best.append((cost, chosen))
    return [_piece(chart, span) for span in best[-1][1]]


def _piece(chart: Chart, span: Span) -> Edge:
    """The lightest word or phrase over a span, and then what unary rules that cost nothing make of that."""
    builds = chart.cells[span].builds
    if leaves := chart.leaves.get(span):
        piece = min(leaves, key=lambda word: leaves[word][0].weight)
    else:
        joined = chart.cells[span].kernel
        phrases = [phrase for phrase, items in builds.items() if not joined.isdisjoint(items)]
        piece = min(phrases or builds, key=lambda phrase: chart.forest(span, phrase).weight)
    passed = {piece}
    while True:
        for item in chart.unary_items(piece):
            if item.mothers and item.position.rule.weight <= 0 and item.mothers[0] in builds:
                piece = item.mothers[0]
                break
        if piece in passed:
            break
        passed.add(piece)
    return chart.forest(span, piece)
