// The walk: a twin of `Lane` in lanes.py, and of the trails that `Walk` makes for it.
#pragma once
#include <map>
#include <tuple>

#include "moves.h"

struct Way {
    size_t source;
    Ref entries;
};

struct Step {
    std::vector<std::vector<Way>> ways;
    std::vector<std::pair<Move, size_t>> gates;
};

struct Trail {
    std::vector<Step> steps;
    bool is_whole = false;
    size_t offset = 0;
    size_t stopped = 0, at = 0; // With `way`, the gate that it starts from, unless it is the first trail.
    Way way;
};

struct Trails {
    std::vector<Ref> symbols;
    std::deque<Trail> trails;
    Ref first; // The tables of the first tier, whose forest the gates are in.

    void follow(Trail &trail, Place start, Tables &tables, Search &search) {
        std::vector<Place> front{std::move(start)}, next;
        std::unordered_map<Place, size_t, PlaceHash> numbers;
        Moves moves;
        for (size_t at = trail.offset; at <= symbols.size() && !front.empty(); at++) {
            Symbol &symbol = tables.symbol(at < symbols.size() ? symbols[at] : tables.word_end);
            Step &step = trail.steps.emplace_back();
            for (size_t source = 0; source < front.size(); source++, moves.clear()) {
                if (at == trail.offset)
                    moves = search.opening(front[source], symbol);
                else
                    search.moves(front[source], symbol, 0, moves);
                for (Move &move : moves) {
                    if (move.target.node->tier) {
                        step.gates.emplace_back(std::move(move), source);
                        continue;
                    }
                    auto [known, is_new] = numbers.try_emplace(move.target, next.size());
                    if (is_new) next.push_back(move.target), step.ways.emplace_back();
                    step.ways[known->second].push_back({source, move.entries});
                }
            }
            search.spend(next.size());
            front.swap(next), next.clear(), numbers.clear();
        }
        trail.is_whole = !front.empty();
    }

    bool go(Tables &tables, PyObject *budget) {
        Search search(tables, budget);
        size_t earlier = trails.size();
        if (!earlier) follow(trails.emplace_back(), tables.start, tables, search);
        for (size_t number = 0; number < earlier; number++)
            for (size_t at = 0; at < trails[number].steps.size(); at++)
                for (auto &[gate, source] : trails[number].steps[at].gates) {
                    if (gate.target.node->tier != tables.tier) continue;
                    search.spend(symbols.size());
                    const Place &own = gate.target;
                    Place start{tables.forest.of(CALL("beyond", tables.network, own.node->python)), own.state,
                                own.settings, false};
                    trails.push_back(
                        {{}, false, trails[number].offset + at, number, at, {source, gate.entries}});
                    follow(trails.back(), start, tables, search);
                }
        search.settle();
        return std::any_of(trails.begin(), trails.end(), [](const Trail &trail) { return trail.is_whole; });
    }

    // Every path, while they are fewer than `most`. `LOOP` is left in them.
    Ref paths(Py_ssize_t most) const {
        struct Task {
            const Trail *trail;
            size_t at;
            Way way;
            Ref row;
        };
        Ref found = Ref::own(PyList_New(0));
        std::vector<Task> waiting;
        for (auto trail = trails.rbegin(); trail != trails.rend(); ++trail)
            if (trail->is_whole)
                waiting.push_back({&*trail, trail->steps.size(), {0, no_entries()}, no_entries()});
        while (!waiting.empty() && PyList_GET_SIZE((PyObject *)found) < most) {
            auto [trail, at, way, row] = std::move(waiting.back());
            waiting.pop_back();
            for (row = joined(way.entries, row); at--; row = joined(way.entries, row)) {
                const std::vector<Way> &ways = trail->steps[at].ways[way.source];
                for (size_t other = ways.size(); --other;) waiting.push_back({trail, at, ways[other], row});
                way = ways[0];
            }
            if (trail != &trails[0])
                waiting.push_back({&trails[trail->stopped], trail->at, trail->way, row});
            else if (PyList_Append(found, row) < 0)
                throw PythonError();
        }
        return found;
    }

    // As `links_of`, but only for the positions from which the word's end is reached.
    Ref links(PyObject *linked, PyObject *origin, PyObject *budget) const {
        using Key = std::tuple<size_t, size_t, size_t>; // A trail, a step and a position.
        std::map<Key, Ref> made;
        auto ways_to = [&](Key position, auto use) {
            auto [number, at, place] = position;
            const Trail &trail = trails[number];
            if (at)
                for (const Way &way : trail.steps[at - 1].ways[place])
                    use(Key{number, at - 1, way.source}, way);
            else if (number)
                use(Key{trail.stopped, trail.at, trail.way.source}, trail.way);
        };
        for (size_t number = 0; number < trails.size(); number++)
            if (trails[number].is_whole) made[{number, trails[number].steps.size(), 0}];
        for (auto own = made.end(); own != made.begin();)
            ways_to((--own)->first, [&](Key before, const Way &) { made[before]; });
        for (auto &own : made) {
            Ref &links = own.second = Py_None;
            ways_to(own.first, [&](Key before, const Way &way) {
                PyObject *arguments[] = {links, made[before], way.entries, budget};
                links = links == Py_None && !truth(way.entries)
                            ? made[before]
                            : Ref::own(PyObject_Vectorcall(linked, arguments, 4, nullptr));
            });
            if (links == Py_None) links = Ref::own(Py_BuildValue("[O]", origin));
        }
        Ref last = Ref::own(PyList_New(0));
        for (size_t number = 0; number < trails.size(); number++)
            if (trails[number].is_whole) last = joined(last, made[{number, trails[number].steps.size(), 0}]);
        return last;
    }
};
