// What the chart holds over a stretch, wherever that is: a twin of the cells in wordgrammar/cells.py.
// It asks Python's `Cells` what each rule makes of each kind.
//
// A call to Python may let another thread in, so what is shared is built apart and then put in place whole.
#pragma once
#include <algorithm>
#include <cstdint>
#include <optional>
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

using Offer = std::vector<Kind *>;

struct Meeting {
    struct Way {
        Item *made;
        uint32_t earlier, kind; // Places in the demand and in the offer.
    };
    std::vector<Way> ways;
};

struct Demand {
    std::vector<Item *> items;
    std::unordered_map<const Offer *, Meeting> meetings;
};

struct Cell {
    std::vector<Kind *> kinds;
    std::vector<Item *> items;
    std::vector<size_t> offered, wanting; // Places in those two, with like categories together.
    Offer *offer = nullptr;
    Demand *demand = nullptr;
};

struct Cells {
    Record edge, partial;
    Ref leaf, derivation, categories = Ref::own(PyDict_New());
    size_t meetings = 0;
    std::unordered_map<std::string, Cell> seeded;
    std::unordered_map<std::string, Offer> offers;
    std::unordered_map<std::string, Demand> demands;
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
        Item made{python,
                  rule,
                  category(GET(python, "wants")),
                  GET(python, "mothers") != Py_None,
                  PyLong_AsLong(GET(python, "found")) == 1,
                  real(GET(rule, "weight"))};
        if (made.is_complete)
            for (PyObject *mother : Each(CALL("built_by", cells, python)))
                made.mothers.push_back(kind(mother));
        return &items.try_emplace(python, std::move(made)).first->second;
    }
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

class CellMaker { // For one sentence, whose budget it spends.
    Ref owner, budget;
    std::string key; // Kept for its room.

  protected:
    Ref cells;
    Cells &known;
    size_t tried = 0;

    CellMaker(PyObject *own, PyObject *cells, PyObject *budget)
        : owner(own), budget(budget), cells(cells), known(Holder<Cells>::of(own)) {}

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

    const Meeting &meeting(Demand &demand, const Offer &offer) {
        if (auto found = demand.meetings.find(&offer); found != demand.meetings.end()) return found->second;
        Meeting own;
        for (uint32_t first = 0, last = 0; first < offer.size(); first = last) {
            Category category = offer[first]->category;
            while (last < offer.size() && offer[last]->category == category) last++;
            for (uint32_t earlier = 0; earlier < demand.items.size(); earlier++) {
                Item *item = demand.items[earlier];
                if (item->wants != category && item->wants != OPEN && category != OPEN) continue;
                for (uint32_t at = first; at < last; at++, tried++)
                    for (Item *made : after(item, offer[at])) own.ways.push_back({made, earlier, at});
            }
        }
        known.meetings += 1 + own.ways.size() / 4;
        return demand.meetings.try_emplace(&offer, std::move(own)).first->second;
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
        for (size_t at = 0; at < own.kinds.size(); at++) own.offered.push_back(at);
        own.offered = grouped(own.offered, [&](size_t at) { return own.kinds[at]->category; });
    }

    void open(Cell &own) {
        for (Kind *kind : own.kinds)
            for (Item *item : begun(kind->opens, NAME("opens"), kind)) add(own.items, item);
        for (size_t at = 0; at < own.items.size(); at++)
            if (!own.items[at]->is_complete) own.wanting.push_back(at);
        own.wanting = grouped(own.wanting, [&](size_t at) { return own.items[at]->wants; });
    }

    Cell *cell_of(PyObject *senses, const std::vector<Item *> &seeds, bool is_last) {
        PyObject *kind;
        key.assign(1, is_last)
            .append(reinterpret_cast<const char *>(seeds.data()), seeds.size() * sizeof kind);
        for (Py_ssize_t at = 0; senses && PyDict_Next(senses, &at, &kind, nullptr);)
            key.append(reinterpret_cast<const char *>(&kind), sizeof kind);
        if (auto found = known.seeded.find(key); found != known.seeded.end()) return &found->second;
        Cell made;
        for (Py_ssize_t at = 0; senses && PyDict_Next(senses, &at, &kind, nullptr);)
            made.kinds.push_back(known.kind(kind));
        made.items = seeds;
        close(made);
        if (!is_last) open(made);
        Offer kinds;
        std::vector<Item *> items;
        for (size_t at : made.offered) kinds.push_back(made.kinds[at]);
        for (size_t at : made.wanting) items.push_back(made.items[at]);
        made.offer = &known.offers.try_emplace(bytes_of(kinds), kinds).first->second;
        made.demand = &known.demands.try_emplace(bytes_of(items), Demand{items}).first->second;
        return &known.seeded.try_emplace(key, std::move(made)).first->second;
    }
};

} // namespace stretches
