// The chart of a sentence: a twin of `Stretches` in wordgrammar/stretches.py, which says what it computes.
// It has cells of its own, and asks Python's `Cells` what each rule makes of each kind.
//
// A call to Python may let another thread in, so what is shared is built apart and then put in place whole.
#pragma once
#include <algorithm>
#include <deque>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "python.h"

namespace stretches {

using Category = Py_ssize_t;
constexpr Category OPEN = 0;

struct Kind;

struct Item {
    Ref python, rule;
    Category wants;
    bool is_complete, is_first;
    double weight;
    std::vector<Kind *> mothers;
};

struct Kind {
    Ref python, dag, name;
    Category category;
    std::optional<std::vector<Item *>> alone, opens;
    std::unordered_map<Item *, std::vector<Item *>> after;
};

struct Cell {
    std::vector<Kind *> kinds;
    std::vector<Item *> items;
    std::vector<size_t> offer, demand; // Places in those two, with like categories together.
    std::unordered_map<const Cell *, std::vector<Item *>> meetings; // By the cell on the right.
};

struct Cells {
    Record edge, partial;
    Ref leaf, derivation, categories = Ref::own(PyDict_New());
    size_t meetings = 0;
    std::unordered_map<std::string, Cell> seeded;
    std::unordered_map<PyObject *, Kind> kinds;
    std::unordered_map<PyObject *, Item> items;

    Category category(PyObject *name) {
        if (name == Py_None) return OPEN;
        Ref own = PyDict_SetDefault(categories, name, number(PyDict_Size(categories) + 1));
        return own ? PyLong_AsSsize_t(own) : throw PythonError();
    }

    Kind *kind(PyObject *python) {
        if (auto own = kinds.find(python); own != kinds.end()) return &own->second;
        Ref name = GET(python, "category");
        Kind made{python, GET(python, "dag"), name, category(name)};
        return &kinds.try_emplace(python, std::move(made)).first->second;
    }

    Item *item(PyObject *python, PyObject *cells) {
        if (auto own = items.find(python); own != items.end()) return &own->second;
        Ref rule = GET(python, "rule");
        Item made{python, rule, category(GET(python, "wants")), GET(python, "mothers") != Py_None,
                  PyLong_AsLong(GET(python, "found")) == 1, real(GET(rule, "weight"))};
        if (made.is_complete)
            for (PyObject *mother : Each(CALL("built_by", cells, python))) made.mothers.push_back(kind(mother));
        return &items.try_emplace(python, std::move(made)).first->second;
    }
};

struct Stretch;

struct Step { // One way to an item: that before it, unless this is its first daughter, and a kind.
    Item *made;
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
    std::vector<std::pair<Stretch *, Stretch *>> seams;
    std::vector<Step> steps;
    std::vector<Weighed> edges, partials;
};

template <class T> bool add(std::vector<T> &set, T member) {
    return std::find(set.begin(), set.end(), member) == set.end() && (set.push_back(member), true);
}

// Each group goes where its first member stood.
template <class Key> std::vector<size_t> grouped(const std::vector<size_t> &places, Key key) {
    std::vector<Category> keys;
    std::vector<size_t> order;
    order.reserve(places.size());
    for (size_t first = 0; first < places.size(); first++)
        if (add(keys, key(places[first])))
            for (size_t at = first; at < places.size(); at++)
                if (key(places[at]) == keys.back()) order.push_back(places[at]);
    return order;
}

class Chart {
    Ref owner, cells, budget;
    Cells &known;
    std::deque<Stretch> all;
    std::vector<std::vector<Stretch *>> ending; // At each vertex, the shortest first.
    size_t tried = 0;

    void spend(size_t steps) {
        if (steps) CALL("spend", budget, number(steps));
    }

    std::vector<Item *> wrapped(PyObject *items) {
        std::vector<Item *> made;
        for (PyObject *item : Each(items)) made.push_back(known.item(item, cells));
        return made;
    }

    const std::vector<Item *> &begun(std::optional<std::vector<Item *>> &own, PyObject *method, Kind *kind) {
        if (!own)
            if (auto made = wrapped(call(method, {cells, kind->python, budget})); !own) own = std::move(made);
        return *own;
    }

    const std::vector<Item *> &after(Item *item, Kind *kind) {
        if (auto own = kind->after.find(item); own != kind->after.end()) return own->second;
        auto made = wrapped(CALL("after", cells, item->python, kind->python, budget));
        return kind->after.try_emplace(item, std::move(made)).first->second;
    }

    template <class Use> void meet(Stretch *left, Stretch *right, Use use) {
        for (size_t first = 0, last = 0; first < right->cell->offer.size(); first = last) {
            Category category = right->cell->kinds[right->cell->offer[first]]->category;
            while (last < right->cell->offer.size() && right->cell->kinds[right->cell->offer[last]]->category == category) last++;
            for (size_t earlier : left->cell->demand) {
                Item *item = left->cell->items[earlier];
                if (item->wants != category && item->wants != OPEN && category != OPEN) continue;
                for (size_t at = first; at < last; at++, tried++)
                    for (Item *made : after(item, right->cell->kinds[right->cell->offer[at]]))
                        use(Step{made, left, right, earlier, right->cell->offer[at]});
            }
        }
    }

    void close(Cell &own) {
        std::vector<std::pair<Kind *, Item *>> agenda;
        for (Kind *kind : own.kinds) agenda.emplace_back(kind, nullptr);
        for (Item *item : own.items) agenda.emplace_back(nullptr, item);
        for (size_t at = 0; at < agenda.size(); at++) {
            if (auto [kind, item] = agenda[at]; kind) {
                for (Item *whole : begun(kind->alone, NAME("alone"), kind))
                    if (add(own.items, whole)) agenda.emplace_back(nullptr, whole);
            } else
                for (Kind *mother : item->mothers)
                    if (add(own.kinds, mother)) agenda.emplace_back(mother, nullptr);
        }
        tried += agenda.size();
        for (size_t at = 0; at < own.kinds.size(); at++) own.offer.push_back(at);
        own.offer = grouped(own.offer, [&](size_t at) { return own.kinds[at]->category; });
    }

    void open(Cell &own) {
        for (Kind *kind : own.kinds)
            for (Item *item : begun(kind->opens, NAME("opens"), kind)) add(own.items, item);
        for (size_t at = 0; at < own.items.size(); at++)
            if (!own.items[at]->is_complete) own.demand.push_back(at);
        own.demand = grouped(own.demand, [&](size_t at) { return own.items[at]->wants; });
    }

    Cell *cell_of(const Stretch &own, bool is_last) {
        std::string key(1, is_last);
        std::vector<Kind *> words;
        if (PyObject *kind; own.senses)
            for (Py_ssize_t at = 0; PyDict_Next(own.senses, &at, &kind, nullptr);)
                words.push_back(known.kind(kind));
        key.append(reinterpret_cast<const char *>(words.data()), words.size() * sizeof(Kind *));
        key.append(reinterpret_cast<const char *>(own.seeds.data()), own.seeds.size() * sizeof(Item *));
        if (auto found = known.seeded.find(key); found != known.seeded.end()) return &found->second;
        Cell made{words, own.seeds};
        close(made);
        if (!is_last) open(made);
        return &known.seeded.try_emplace(key, std::move(made)).first->second;
    }

    const std::vector<Item *> &meeting(Stretch *left, Stretch *right) {
        auto &meetings = left->cell->meetings;
        if (auto found = meetings.find(right->cell); found != meetings.end()) return found->second;
        std::vector<Item *> made;
        meet(left, right, [&](const Step &step) { add(made, step.made); });
        known.meetings++;
        return meetings.try_emplace(right->cell, std::move(made)).first->second;
    }

    // ---- From the top down

    template <class Use> static void each_build(const Stretch &own, size_t place, Use use) {
        for (size_t at = 0; at < own.cell->items.size(); at++)
            for (Kind *mother : own.cell->items[at]->mothers)
                if (mother == own.cell->kinds[place]) use(at);
    }

    template <class Use> void each_way(Stretch &own, size_t place, Use use) {
        Item *item = own.cell->items[place];
        if (item->is_first) {
            for (size_t at = 0; at < own.cell->kinds.size(); at++)
                for (Item *made : *(item->is_complete ? own.cell->kinds[at]->alone : own.cell->kinds[at]->opens))
                    if (made == item) use(Step{item, nullptr, &own, 0, at});
            return;
        }
        if (own.steps.empty()) {
            std::vector<Step> steps;
            for (auto [left, right] : own.seams) meet(left, right, [&](const Step &step) { steps.push_back(step); });
            if (own.steps.empty()) own.steps = std::move(steps);
        }
        for (const Step &step : own.steps)
            if (step.made == item) use(step);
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
        own.partials.resize(own.cell->items.size());
        if (own.partials[place].count) return own.partials[place];
        Deeper deeper;
        Weighed made;
        each_way(own, place, [&](const Step &step) {
            const Weighed *before = step.left ? &weighed_partial(*step.left, step.earlier) : nullptr;
            const Weighed &last = weighed_edge(*step.right, step.kind);
            Ref count = before ? Ref::own(PyNumber_Multiply(before->count, last.count)) : last.count;
            if (made.takes_as_best(before ? before->weight + last.weight : last.weight, count)) made.step = step;
        });
        spend(made.ways > 1 && !own.cell->items[place]->is_first ? made.ways : 0);
        return own.partials[place] = std::move(made);
    }

    // These three need what they build to have been weighed.

    Ref lightest(const Stretch &own, size_t place) {
        Deeper deeper;
        const Weighed &edge = own.edges[place];
        PyObject *dag = own.cell->kinds[place]->dag;
        if (edge.sense) return tuple_of({dag, Py_None, no_entries(), item(edge.sense, 2)}, known.derivation);
        std::vector<Ref> daughters;
        for (const Step *step = &own.partials[edge.step.earlier].step; step;
             step = step->left ? &step->left->partials[step->earlier].step : nullptr)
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
            append(leaves, tuple_of({start, end, item(sense, 0), item(sense, 2), item(sense, 1)}, known.leaf));
        each_build(own, place, [&](size_t at) { append(builds, partial(own, at)); });
        const Kind &kind = *own.cell->kinds[place];
        return edge.python = known.edge({start, end, kind.dag, kind.name, truth(leaves) ? Py_False : Py_True, Py_False,
                                         number(0), leaves, builds, edge.count, boxed(edge.weight), number(edge.best)});
    }

    PyObject *partial(Stretch &own, size_t place) {
        Weighed &whole = own.partials[place];
        if (whole.python) return whole.python;
        Deeper deeper;
        Ref ways = no_members();
        each_way(own, place, [&](const Step &step) {
            append(ways, tuple_of({step.left ? partial(*step.left, step.earlier) : Py_None, edge(*step.right, step.kind)}));
        });
        return whole.python = known.partial({own.cell->items[place]->python, number(own.start), number(own.end), Py_False,
                                             number(0), ways, whole.count, boxed(whole.weight), number(whole.best)});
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
    Chart(PyObject *own, PyObject *cells, PyObject *budget)
        : owner(own), cells(cells), budget(budget), known(Holder<Cells>::of(own)) {}

    void fill(PyObject *words, size_t length) {
        std::vector<std::vector<std::pair<size_t, Ref>>> listed(length + 1);
        for (PyObject *span : Each(words))
            if (size_t end = index(item(span, 1), length + 1))
                listed[end].emplace_back(index(item(span, 0), end), find(words, span));
        std::vector<std::vector<Stretch *>> lefts(length + 1);
        ending.resize(length + 1);
        for (size_t end = 1; end <= length; end++) {
            std::vector<Stretch *> here(end);
            auto at = [&](size_t start) {
                return here[start] ? here[start] : here[start] = &all.emplace_back(Stretch{start, end});
            };
            for (auto &[start, word] : listed[end]) at(start)->senses = CALL("by_kind", word, cells);
            size_t steps = end;
            for (size_t start = end; start--;) {
                Stretch *right = here[start];
                if (!right) continue;
                right->cell = cell_of(*right, end == length);
                ending[end].push_back(right);
                if (!right->cell->demand.empty()) lefts[end].push_back(right);
                if (!start || right->cell->kinds.empty()) continue;
                for (Stretch *left : lefts[start])
                    if (const std::vector<Item *> &made = meeting(left, right); !made.empty()) {
                        Stretch &whole = *at(left->start);
                        whole.seams.emplace_back(left, right);
                        for (Item *item : made) add(whole.seeds, item);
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
                if (!own->cell->kinds.empty()) spans.push_back(tuple_of({number(own->start), number(own->end)}));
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
