// The module `morphbear.support._compiled`: Python's way in to the walk, the unifier and the sentence chart.
#include "lanes.h"
#include "stretches.h"
#include "unifier.h"

namespace {

// ---- The walk

PyObject *forest_type, *tables_type;

PyObject *new_forest(PyTypeObject *type, PyObject *arguments, PyObject *) {
    PyObject *branch, *overlay, *pattern;
    if (!PyArg_ParseTuple(arguments, "OOO", &branch, &overlay, &pattern)) return nullptr;
    return answer([&] { return Holder<Forest>::around(type, Forest(branch, overlay, pattern)); });
}

PyObject *new_tables(PyTypeObject *type, PyObject *arguments, PyObject *) {
    PyObject *mover, *forest;
    if (!PyArg_ParseTuple(arguments, "OO!", &mover, forest_type, &forest)) return nullptr;
    return answer([&] { return Holder<Tables>::around(type, Tables(mover, forest)); });
}

PyObject *wrapped(PyObject *self, void *) { return PyLong_FromSize_t(Holder<Forest>::of(self).remembered()); }
PyObject *remembered(PyObject *self, void *) {
    return PyLong_FromSize_t(Holder<Tables>::of(self).remembered);
}
PyObject *visited(PyObject *self, void *) { return PyLong_FromSize_t(Holder<Tables>::of(self).visited); }

PyObject *new_trails(PyTypeObject *type, PyObject *arguments, PyObject *) {
    PyObject *symbols;
    if (!PyArg_ParseTuple(arguments, "O", &symbols)) return nullptr;
    return answer([&] {
        Each each(symbols);
        return Holder<Trails>::around(type, Trails{{each.begin(), each.end()}, {}, {}});
    });
}

PyObject *go(PyObject *self, PyObject *arguments) {
    PyObject *tables, *budget;
    if (!PyArg_ParseTuple(arguments, "O!O", tables_type, &tables, &budget)) return nullptr;
    Trails &trails = Holder<Trails>::of(self);
    if (!trails.first) trails.first = tables;
    if (&Holder<Tables>::of(trails.first).forest != &Holder<Tables>::of(tables).forest)
        return PyErr_Format(PyExc_ValueError, "the stages of one walk must share a forest");
    return answer([&] { return Ref(trails.go(Holder<Tables>::of(tables), budget) ? Py_True : Py_False); });
}

PyObject *paths(PyObject *self, PyObject *most) {
    return answer([&] { return Holder<Trails>::of(self).paths(PyLong_AsSsize_t(most)); });
}

PyObject *links(PyObject *self, PyObject *arguments) {
    PyObject *linked, *origin, *budget;
    if (!PyArg_ParseTuple(arguments, "OOO", &linked, &origin, &budget)) return nullptr;
    return answer([&] { return Holder<Trails>::of(self).links(linked, origin, budget); });
}

// ---- The unifier

PyObject *new_unifier(PyTypeObject *type, PyObject *arguments, PyObject *) {
    PyObject *dag, *arcs, *choice, *either, *too_many;
    Py_ssize_t most;
    if (!PyArg_ParseTuple(arguments, "O!OO!OOn", &PyType_Type, &dag, &arcs, &PyType_Type, &choice, &either,
                          &too_many, &most))
        return nullptr;
    return answer([&] {
        return Holder<unifier::Types>::around(type, {dag, arcs, choice, either, too_many, size_t(most)});
    });
}

PyObject *constrain(PyObject *self, PyObject *arguments) {
    PyObject *equations, *forget;
    if (!PyArg_ParseTuple(arguments, "OO", &equations, &forget)) return nullptr;
    return answer(
        [&] { return unifier::Graph(Holder<unifier::Types>::of(self)).constrain(equations, forget); });
}

// ---- The sentence chart

using stretches::Chart;
PyObject *cells_type;

PyObject *new_cells(PyTypeObject *type, PyObject *arguments, PyObject *) {
    PyObject *edge, *partial, *leaf, *derivation;
    if (!PyArg_ParseTuple(arguments, "OOO!O!", &edge, &partial, &PyType_Type, &leaf, &PyType_Type,
                          &derivation))
        return nullptr;
    return answer([&] { return Holder<stretches::Cells>::around(type, {edge, partial, leaf, derivation}); });
}

PyObject *seeded(PyObject *self, void *) {
    const stretches::Cells &cells = Holder<stretches::Cells>::of(self);
    return PyLong_FromSize_t(2 * cells.seeded.size() + cells.meetings / 4);
}

PyObject *new_chart(PyTypeObject *type, PyObject *arguments, PyObject *) {
    PyObject *cells, *words, *budget;
    Py_ssize_t length;
    if (!PyArg_ParseTuple(arguments, "OO!nO", &cells, &PyDict_Type, &words, &length, &budget)) return nullptr;
    return answer([&] {
        Ref own = GET(cells, "compiled");
        if (Py_TYPE((PyObject *)own) != (PyTypeObject *)cells_type)
            fail(PyExc_TypeError, "no compiled cells");
        Ref self = Holder<Chart>::around(type, Chart(own, cells, budget));
        return Holder<Chart>::of(self).fill(words, length), self;
    });
}

PyObject *filled(PyObject *self, PyObject *) {
    return answer([&] { return Holder<Chart>::of(self).filled(); });
}

template <bool joined_only> PyObject *kinds(PyObject *self, PyObject *span) {
    return answer([&] { return Holder<Chart>::of(self).kinds(span, joined_only); });
}

template <Ref (Chart::*method)(PyObject *, PyObject *)>
PyObject *of_edge(PyObject *self, PyObject *arguments) {
    PyObject *span, *kind;
    if (!PyArg_ParseTuple(arguments, "OO", &span, &kind)) return nullptr;
    return answer([&] { return (Holder<Chart>::of(self).*method)(span, kind); });
}

// ---- The module

#define IN_MODULE "morphbear.support._compiled."

template <class T>
PyObject *added(PyObject *module, const char *name, newfunc make, int kind = 0, void *members = nullptr) {
    PyType_Slot slots[] = {
        {Py_tp_new, (void *)make}, {Py_tp_dealloc, (void *)Holder<T>::free}, {kind, members}, {}};
    PyType_Spec spec = {name, sizeof(Holder<T>), 0, Py_TPFLAGS_DEFAULT, slots};
    Ref type = Ref::own(PyType_FromSpec(&spec));
    check(PyModule_AddType(module, (PyTypeObject *)(PyObject *)type));
    return type.release();
}

PyGetSetDef forest_fields[] = {{"remembered", wrapped}, {}};
PyGetSetDef tables_fields[] = {{"remembered", remembered}, {"visited", visited}, {}};
PyGetSetDef cells_fields[] = {{"remembered", seeded}, {}};
PyMethodDef trails_methods[] = {
    {"go", go, METH_VARARGS}, {"paths", paths, METH_O}, {"links", links, METH_VARARGS}, {}};
PyMethodDef unifier_methods[] = {{"constrain", constrain, METH_VARARGS}, {}};
PyMethodDef chart_methods[] = {{"filled", filled, METH_NOARGS},
                               {"kinds", kinds<false>, METH_O},
                               {"joined", kinds<true>, METH_O},
                               {"weighed", of_edge<&Chart::weighed>, METH_VARARGS},
                               {"lightest", of_edge<&Chart::lightest_tree>, METH_VARARGS},
                               {"edge", of_edge<&Chart::whole_edge>, METH_VARARGS},
                               {}};
PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_compiled", nullptr, -1};

} // namespace

PyMODINIT_FUNC PyInit__compiled() {
    return answer([] {
        Ref module = Ref::own(PyModule_Create(&definition));
        forest_type = added<Forest>(module, IN_MODULE "Forest", new_forest, Py_tp_getset, forest_fields);
        tables_type = added<Tables>(module, IN_MODULE "Tables", new_tables, Py_tp_getset, tables_fields);
        added<Trails>(module, IN_MODULE "Trails", new_trails, Py_tp_methods, trails_methods);
        added<unifier::Types>(module, IN_MODULE "Unifier", new_unifier, Py_tp_methods, unifier_methods);
        cells_type =
            added<stretches::Cells>(module, IN_MODULE "Cells", new_cells, Py_tp_getset, cells_fields);
        added<Chart>(module, IN_MODULE "Stretches", new_chart, Py_tp_methods, chart_methods);
        return module;
    });
}
