// The chart of a sentence: a twin of `Stretches` in wordgrammar/stretches.py, which says what it computes.
#pragma once
#include <deque>
#include <tuple>

#include "cells.h"

namespace stretches {

struct Stretch;

struct Step { // One way to an item: that before it, unless this is its first daughter, and a kind.
    Stretch *left, *right;
    size_t earlier, kind;
};

struct Weighed { // An edge or a partial.
    Ref count, python;
    double weight = 0;
    Py_ssize_t ways = 0, best = 0;
    PyObject *sense = nullptr; // The lightest way is this, or else the step. An edge's has just `earlier`.
    Step step{};

    bool takes_as_best(double other, PyObject *trees) {
        count = ways ? Ref::own(PyNumber_Add(count, trees)) : Ref(trees);
        bool is_best = !ways || other < weight;
        if (is_best) weight = other, best = ways;
        return ways++, is_best;
    }
};

struct Stretch {
    size_t start, end;
    Ref senses; // A word's, by their kinds.
    std::vector<Item *> seeds;
    Cell *cell;
    std::vector<std::tuple<const Meeting *, Stretch *, Stretch *>> seams;
    std::vector<Weighed> edges;
    std::vector<Weighed *> partials;
};

class Chart : CellMaker {
    std::deque<Stretch> all;
    std::deque<Weighed> weighed_partials;
    std::vector<std::vector<Stretch *>> ending; // At each vertex, the shortest first.

    template <class Use> static void each_build(const Stretch &own, size_t place, Use use) {
        for (size_t at = 0; at < own.cell->items.size(); at++)
            for (Kind *mother : own.cell->items[at]->mothers)
                if (mother == own.cell->kinds[place]) use(at);
    }

    template <class Use> static void each_way(Stretch &own, size_t place, Use use) {
        Item *item = own.cell->items[place];
        if (item->is_first) {
            for (size_t at = 0; at < own.cell->kinds.size(); at++)
                for (Item *made :
                     *(item->is_complete ? own.cell->kinds[at]->alone : own.cell->kinds[at]->opens))
                    if (made == item) use(Step{nullptr, &own, 0, at});
            return;
        }
        for (auto [meeting, left, right] : own.seams)
            for (auto [made, earlier, kind] : meeting->ways)
                if (made == item)
                    use(Step{left, right, left->cell->wanting[earlier], right->cell->offered[kind]});
    }

    static Each senses_of(const Stretch &own, size_t place) {
        PyObject *senses = own.senses ? find(own.senses, own.cell->kinds[place]->python) : nullptr;
        return Each(senses ? senses : (PyObject *)no_entries());
    }

    const Weighed &weighed_edge(Stretch &own, size_t place) {
        own.edges.resize(own.cell->kinds.size());
        if (own.edges[place].count) return own.edges[place];
        Deeper deeper;
        Weighed made;
        for (PyObject *sense : senses_of(own, place))
            if (made.takes_as_best(real(item(sense, 1)), number(1))) made.sense = sense;
        each_build(own, place, [&](size_t at) {
            const Weighed &whole = weighed_partial(own, at);
            if (made.takes_as_best(whole.weight + own.cell->items[at]->weight, whole.count))
                made.sense = nullptr, made.step.earlier = at;
        });
        return own.edges[place] = std::move(made);
    }

    const Weighed &weighed_partial(Stretch &own, size_t place) {
        // Of a cell's many items few are in a tree, so each gets its room only when it is weighed.
        own.partials.resize(own.cell->items.size());
        if (own.partials[place]) return *own.partials[place];
        Deeper deeper;
        Weighed made;
        each_way(own, place, [&](const Step &step) {
            const Weighed *before = step.left ? &weighed_partial(*step.left, step.earlier) : nullptr;
            const Weighed &last = weighed_edge(*step.right, step.kind);
            Ref count = before ? Ref::own(PyNumber_Multiply(before->count, last.count)) : last.count;
            if (made.takes_as_best(before ? before->weight + last.weight : last.weight, count))
                made.step = step;
        });
        spend(made.ways > 1 && !own.cell->items[place]->is_first ? made.ways : 0);
        return *(own.partials[place] = &weighed_partials.emplace_back(std::move(made)));
    }

    // These three need what they build to have been weighed.

    Ref lightest(const Stretch &own, size_t place) {
        Deeper deeper;
        const Weighed &edge = own.edges[place];
        PyObject *dag = own.cell->kinds[place]->dag;
        if (edge.sense) return tuple_of({dag, Py_None, no_entries(), item(edge.sense, 2)}, known.derivation);
        std::vector<Ref> daughters;
        for (const Step *step = &own.partials[edge.step.earlier]->step; step;
             step = step->left ? &step->left->partials[step->earlier]->step : nullptr)
            daughters.insert(daughters.begin(), lightest(*step->right, step->kind));
        PyObject *rule = own.cell->items[edge.step.earlier]->rule;
        return tuple_of({dag, rule, tuple_of(daughters), Py_None}, known.derivation);
    }

    PyObject *edge(Stretch &own, size_t place) {
        Weighed &edge = own.edges[place];
        if (edge.python) return edge.python;
        Deeper deeper;
        Ref start = number(own.start), end = number(own.end), leaves = no_members(), builds = no_members();
        for (PyObject *sense : senses_of(own, place))
            append(leaves,
                   tuple_of({start, end, item(sense, 0), item(sense, 2), item(sense, 1)}, known.leaf));
        each_build(own, place, [&](size_t at) { append(builds, partial(own, at)); });
        const Kind &kind = *own.cell->kinds[place];
        return edge.python =
                   known.edge({start, end, kind.dag, kind.name, truth(leaves) ? Py_False : Py_True, Py_False,
                               number(0), leaves, builds, edge.count, boxed(edge.weight), number(edge.best)});
    }

    PyObject *partial(Stretch &own, size_t place) {
        Weighed &whole = *own.partials[place];
        if (whole.python) return whole.python;
        Deeper deeper;
        Ref ways = no_members();
        each_way(own, place, [&](const Step &step) {
            append(ways, tuple_of({step.left ? partial(*step.left, step.earlier) : Py_None,
                                   edge(*step.right, step.kind)}));
        });
        return whole.python = known.partial({own.cell->items[place]->python, number(own.start),
                                             number(own.end), Py_False, number(0), ways, whole.count,
                                             boxed(whole.weight), number(whole.best)});
    }

    std::pair<Stretch *, size_t> located(PyObject *span, PyObject *kind) {
        if (Stretch *own = over(span))
            for (size_t at = 0; at < own->cell->kinds.size(); at++)
                if (own->cell->kinds[at]->python == kind) return weighed_edge(*own, at), std::pair{own, at};
        fail(PyExc_KeyError, "no such edge");
    }

    Stretch *over(PyObject *span) {
        Py_ssize_t start, end;
        if (!PyArg_ParseTuple(span, "nn", &start, &end)) throw PythonError();
        for (Stretch *own : ending[index(item(span, 1), ending.size())])
            if (own->start == size_t(start)) return own;
        return nullptr;
    }

  public:
    Chart(PyObject *own, PyObject *cells, PyObject *budget) : CellMaker(own, cells, budget) {}

    void fill(PyObject *words, size_t length) {
        std::vector<std::vector<std::pair<size_t, Ref>>> listed(length + 1);
        for (PyObject *span : Each(words))
            if (size_t end = index(item(span, 1), length + 1))
                listed[end].emplace_back(index(item(span, 0), end), find(words, span));
        std::vector<std::vector<Stretch *>> lefts(length + 1);
        std::vector<Stretch *> here;
        ending.resize(length + 1);
        for (size_t end = 1; end <= length; end++) {
            here.assign(end, nullptr);
            ending[end].reserve(std::min<size_t>(end, 16)), lefts[end].reserve(std::min<size_t>(end, 16));
            auto at = [&](size_t start) {
                return here[start] ? here[start] : here[start] = &all.emplace_back(Stretch{start, end});
            };
            for (auto &[start, word] : listed[end]) at(start)->senses = CALL("by_kind", word, cells);
            size_t steps = end;
            for (size_t start = end; start--;) {
                Stretch *right = here[start];
                if (!right) continue;
                right->cell = cell_of(right->senses, right->seeds, end == length);
                ending[end].push_back(right);
                if (!right->cell->wanting.empty()) lefts[end].push_back(right);
                if (!start || right->cell->kinds.empty()) continue;
                for (Stretch *left : lefts[start])
                    if (const Meeting &own = meeting(*left->cell->demand, *right->cell->offer);
                        !own.ways.empty()) {
                        Stretch &whole = *at(left->start);
                        if (whole.seams.empty()) whole.seams.reserve(4), whole.seeds.reserve(16);
                        whole.seams.emplace_back(&own, left, right);
                        for (const Meeting::Way &way : own.ways) add(whole.seeds, way.made);
                        tried += own.ways.size();
                    }
                steps += start;
            }
            spend(steps / 16 + std::exchange(tried, 0) / 256);
        }
    }

    Ref filled() {
        std::vector<Ref> spans;
        for (auto &stretches : ending)
            for (Stretch *own : stretches)
                if (!own->cell->kinds.empty())
                    spans.push_back(tuple_of({number(own->start), number(own->end)}));
        return tuple_of(spans);
    }

    Ref kinds(PyObject *span, bool joined_only) {
        std::vector<Ref> found;
        if (Stretch *own = over(span))
            for (Kind *kind : own->cell->kinds) {
                auto builds = [&](Item *item) {
                    return !item->is_first && std::count(item->mothers.begin(), item->mothers.end(), kind);
                };
                if (!joined_only || std::any_of(own->cell->items.begin(), own->cell->items.end(), builds))
                    found.push_back(kind->python);
            }
        return tuple_of(found);
    }

    Ref weighed(PyObject *span, PyObject *kind) {
        auto [own, at] = located(span, kind);
        return tuple_of({boxed(own->edges[at].weight), own->edges[at].count});
    }

    Ref lightest_tree(PyObject *span, PyObject *kind) {
        auto [own, at] = located(span, kind);
        return lightest(*own, at);
    }

    Ref whole_edge(PyObject *span, PyObject *kind) {
        auto [own, at] = located(span, kind);
        return edge(*own, at);
    }
};

} // namespace stretches
