// The unifier: a twin of features/graph.py and features/unification.py, which say what it computes.
// A function that returns false or null has met a clash.
#pragma once
#include <algorithm>
#include <unordered_map>
#include <vector>

#include "python.h"

namespace unifier {

struct Text { // An atom or a feature's name. The structure that it came from is kept alive meanwhile.
    PyObject *object = nullptr;
    Py_hash_t hash = 0;

    Text() = default;
    Text(PyObject *text) : object(text), hash(PyObject_Hash(text)) {
        if (!PyUnicode_Check(text)) fail(PyExc_TypeError, "not a string");
    }
    explicit operator bool() const { return object; }
    bool operator==(const Text &other) const {
        return object == other.object || (hash == other.hash && !PyUnicode_Compare(object, other.object));
    }
};

struct Cell {
    Cell *forward = nullptr;
    Text atom;
    PyObject *standing = nullptr; // A `Default`.
    std::vector<std::pair<Text, Cell *>> arcs;
    std::vector<PyObject *> choices;

    Cell *twin = nullptr; // These three are scratch for one pass.
    size_t seen = 0;
    Py_ssize_t place = 0;

    Cell *find() {
        Cell *cell = this;
        while (cell->forward) cell = cell->forward;
        return cell;
    }
    Cell *child(const Text &name) const {
        for (auto &[own, cell] : arcs)
            if (own == name) return cell;
        return nullptr;
    }
};

struct Types { // Python's side, and the nodes and dags that were made lately, so that like ones are one.
    Ref dag, frozendict, choice, either, too_many;
    size_t most_splits;
    struct Made {
        Ref object;
        std::vector<Ref> parts; // The key has their addresses.
    };
    std::unordered_map<std::string, Made> arcs, dags;
    static constexpr size_t MOST = 20000;

    std::unordered_map<Py_hash_t, Ref> texts;

    Ref spelt_once(const Text &text) { // Equal strings become one object, so that keys can be addresses.
        if (texts.size() >= MOST) texts.clear();
        PyObject *known = texts.try_emplace(text.hash, text.object).first->second;
        return text == known && Py_TYPE(known) == Py_TYPE(text.object) ? known : text.object;
    }

    template <class Make>
    static Ref shared(std::unordered_map<std::string, Made> &known, std::vector<Ref> parts, Make make) {
        std::string key = bytes_of(parts);
        if (auto own = known.find(key); own != known.end()) return own->second.object;
        Ref object = make(parts);
        if (known.size() >= MOST) std::exchange(known, {});
        known.try_emplace(std::move(key), Made{object, std::move(parts)});
        return object;
    }
};

class Arena { // Cells that stay where they are, in far fewer blocks than a deque would ask for.
    static constexpr size_t BLOCK = 128;
    std::vector<std::vector<Cell>> blocks;
    size_t count = 0;

  public:
    size_t size() const { return count; }
    Cell &operator[](size_t place) { return blocks[place / BLOCK][place % BLOCK]; }
    Cell &add() {
        if (count == blocks.size() * BLOCK) blocks.emplace_back().reserve(BLOCK);
        return blocks[count++ / BLOCK].emplace_back();
    }
    void resize(size_t size) {
        while (count < size) add();
        while (count > size) blocks[--count / BLOCK].pop_back();
    }
};

class Graph {
    Types &types;
    Arena cells;
    std::vector<Ref> held;
    size_t pass = 0;

    Cell *fresh() { return &cells.add(); }
    Cell *atomic(PyObject *atom) {
        Cell *cell = fresh();
        return cell->atom = atom, cell;
    }
    PyObject *hold(Ref object) { return held.emplace_back(std::move(object)); }
    static bool is(PyObject *object, PyObject *type) {
        return PyObject_TypeCheck(object, (PyTypeObject *)type);
    }

    static bool admits(PyObject *choice, PyObject *atom) {
        Ref atoms = GET(choice, "atoms");
        return atoms == Py_None ? truth(CALL("admits", choice, atom)) : contains(atoms, atom);
    }

    static bool make_atom(Cell *cell, Cell *atom) {
        if (cell->atom) return cell->atom == atom->atom;
        if (!cell->arcs.empty()) return false;
        for (PyObject *choice : cell->choices)
            if (!admits(choice, atom->atom.object)) return false;
        return cell->forward = atom, true;
    }

    bool intersect_atoms(Cell *cell) {
        PyObject *first = cell->choices[0];
        Ref mine = GET(first, "atoms"), theirs = GET(cell->choices[1], "atoms");
        if (mine == Py_None || theirs == Py_None) return true;
        Each atoms(mine), alternatives(GET(first, "alternatives"));
        std::vector<Ref> shared;
        for (size_t at = 0; at < atoms.size(); at++)
            if (contains(theirs, atoms.begin()[at])) shared.push_back(alternatives.begin()[at]);
        if (shared.empty() || !cell->arcs.empty()) return false;
        if (shared.size() == 1)
            cell->forward = thaw(shared[0]);
        else
            cell->choices = {shared.size() == atoms.size() ? first
                                                           : hold(made(types.choice, {tuple_of(shared)}))};
        return true;
    }

    bool visit(Cell *cell, std::vector<Cell *> &order) {
        Deeper deeper;
        cell->seen = pass, cell->place = 0;
        for (auto &arc : cell->arcs) {
            Cell *child = arc.second->find();
            if (!child->atom && (child->seen != pass ? !visit(child, order) : !child->place)) return false;
        }
        order.push_back(cell);
        return cell->place = 1, true;
    }

    bool below(Cell *root, std::vector<Cell *> &order) {
        return pass++, order.clear(), visit(root->find(), order);
    }

    // Into another graph, or this one. Each cell is left with its twin.
    Cell *copy(Cell *root, Graph &into) {
        std::vector<Cell *> order;
        below(root, order);
        for (Cell *cell : order) {
            cell->twin = into.fresh();
            *cell->twin = Cell{nullptr, cell->atom, cell->standing, cell->arcs, cell->choices};
            for (auto &arc : cell->twin->arcs)
                if (Cell *child = arc.second = arc.second->find(); !child->atom) arc.second = child->twin;
        }
        return order.back()->twin;
    }

    bool is_shared_within(Cell *cell, const std::vector<Cell *> &all) {
        if (cell->arcs.empty()) return false;
        std::vector<Cell *> inside;
        below(cell, inside);
        for (Cell *other : all)
            if (other->seen != pass)
                for (auto &arc : other->arcs)
                    if (Cell *child = arc.second->find(); child != cell && child->seen == pass) return true;
        return false;
    }

    bool pack(Cell *root, Cell *&open) {
        for (std::vector<Cell *> all; below(root, all);) {
            auto found = std::find_if(all.begin(), all.end(), [&](Cell *cell) {
                bool is_unsettled = cell->choices.size() > 1 || !cell->arcs.empty() || cell->standing;
                return !cell->choices.empty() && (cell == root || is_unsettled);
            });
            open = found == all.end() ? nullptr : *found;
            if (!open || open == root || is_shared_within(open, all)) return true;
            Graph apart(types);
            Ref ways = apart.solutions(copy(open, apart), Py_None);
            Ref packed = made(types.either, {ways});
            if (packed == Py_None) return false;
            open->forward = thaw(packed);
        }
        return false;
    }

    std::vector<Cell *> split(Cell *root, Cell *cell) {
        Each alternatives(GET(cell->choices[0], "alternatives"));
        cell->choices.erase(cell->choices.begin());
        std::vector<Cell *> graphs;
        for (PyObject *alternative : alternatives) {
            size_t before = cells.size();
            Cell *whole = copy(root, *this);
            if (merge(cell->twin, thaw(alternative)))
                graphs.push_back(whole);
            else
                cells.resize(before);
        }
        return graphs;
    }

    Py_ssize_t freeze(Cell *cell, std::vector<Ref> &nodes) {
        Deeper deeper;
        cell->seen = pass, cell->place = nodes.size();
        nodes.emplace_back();
        Ref node = !cell->choices.empty() ? cell->choices[0] : cell->atom ? cell->atom.object : nullptr;
        if (!node && cell->arcs.empty()) node = cell->standing;
        if (!node) {
            auto arcs = cell->arcs;
            std::sort(arcs.begin(), arcs.end(), [](auto &one, auto &other) {
                return PyUnicode_Compare(one.first.object, other.first.object) < 0;
            });
            std::vector<Ref> parts;
            parts.reserve(2 * arcs.size());
            for (auto &[name, target] : arcs) {
                Cell *child = target->find();
                parts.push_back(types.spelt_once(name));
                parts.push_back(child->atom
                                    ? types.spelt_once(child->atom)
                                    : number(child->seen == pass ? child->place : freeze(child, nodes)));
            }
            node = Types::shared(types.arcs, std::move(parts), [&](const std::vector<Ref> &own) {
                Ref plain = Ref::own(PyDict_New());
                for (size_t at = 0; at < own.size(); at += 2)
                    check(PyDict_SetItem(plain, own[at], own[at + 1]));
                return made(types.frozendict, {plain});
            });
        }
        return nodes[cell->place] = node, cell->place;
    }

  public:
    explicit Graph(Types &types) : types(types) {}

    Cell *thaw(PyObject *dag) {
        Each nodes(hold(GET(dag, "nodes")));
        size_t first = cells.size();
        cells.resize(first + nodes.size());
        for (size_t place = 0; place < nodes.size(); place++) {
            PyObject *node = nodes.begin()[place], *name, *value;
            Cell &cell = cells[first + place];
            if (PyUnicode_Check(node))
                cell.atom = node;
            else if (!PyDict_Check(node))
                is(node, types.choice) ? cell.choices.push_back(node) : void(cell.standing = node);
            else {
                cell.arcs.reserve(PyDict_GET_SIZE(node));
                for (Py_ssize_t at = 0; PyDict_Next(node, &at, &name, &value);)
                    cell.arcs.emplace_back(name, PyUnicode_Check(value)
                                                     ? atomic(value)
                                                     : &cells[first + index(value, nodes.size())]);
            }
        }
        return &cells[first];
    }

    Cell *reach(Cell *root, PyObject *path) {
        Cell *cell = root->find();
        Each names(path);
        hold(names.items);
        for (Text name : names) {
            if (cell->atom) return nullptr;
            Cell *child = cell->child(name);
            cell = child ? child->find() : cell->arcs.emplace_back(name, fresh()).second;
        }
        return cell;
    }

    bool merge(Cell *one, Cell *other) {
        for (std::vector<std::pair<Cell *, Cell *>> waiting{{one, other}}; !waiting.empty();) {
            Cell *kept = waiting.back().first->find(), *gone = waiting.back().second->find();
            waiting.pop_back();
            if (kept == gone) continue;
            if (gone->atom || kept->atom) {
                if (!(gone->atom ? make_atom(kept, gone) : make_atom(gone, kept))) return false;
                continue;
            }
            gone->forward = kept;
            if (!kept->standing) kept->standing = gone->standing;
            for (auto &arc : gone->arcs)
                if (Cell *mine = kept->child(arc.first))
                    waiting.emplace_back(mine, arc.second);
                else
                    kept->arcs.push_back(arc);
            kept->choices.insert(kept->choices.end(), gone->choices.begin(), gone->choices.end());
            if (!gone->choices.empty() && kept->choices.size() == 2 && !intersect_atoms(kept)) return false;
        }
        return true;
    }

    Ref solutions(Cell *first, PyObject *forget) {
        Deeper deeper;
        Ref found = no_members();
        std::vector<Cell *> waiting{first};
        for (size_t turn = 0; turn < types.most_splits; turn++) {
            if (waiting.empty()) return found;
            Cell *root = waiting.back()->find(), *open;
            waiting.pop_back();
            if (!pack(root, open)) continue;
            if (open) {
                std::vector<Cell *> graphs = split(root, open);
                waiting.insert(waiting.end(), graphs.rbegin(), graphs.rend());
                continue;
            }
            if (auto &arcs = root->arcs; forget != Py_None)
                arcs.erase(
                    std::remove_if(arcs.begin(), arcs.end(), [&](auto &arc) { return arc.first == forget; }),
                    arcs.end());
            std::vector<Ref> nodes;
            pass++, freeze(root, nodes);
            Ref dag = Types::shared(types.dags, std::move(nodes), [&](const std::vector<Ref> &own) {
                return made(types.dag, {tuple_of(own)});
            });
            if (!contains(found, dag)) append(found, dag);
        }
        return made(types.too_many, {});
    }

    Ref constrain(PyObject *equations, PyObject *forget) {
        Cell *root = fresh();
        for (PyObject *equation : Each(equations)) {
            Each sides(equation);
            if (sides.size() != 2) fail(PyExc_ValueError, "an equation has two sides");
            PyObject *value = sides.begin()[1];
            Cell *one = reach(root, sides.begin()[0]);
            Cell *other = !one ? nullptr : is(value, types.dag) ? thaw(value) : reach(root, value);
            if (!other || !merge(one, other)) return no_members();
        }
        return solutions(root, forget);
    }
};

} // namespace unifier
