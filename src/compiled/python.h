// Python's objects and errors in C++: a reference counts itself, and a failed call throws.
#pragma once
#include <Python.h>

#include <new>
#include <string>
#include <utility>
#include <vector>

struct PythonError {}; // Python's own error is set.

class Ref {
    PyObject *object = nullptr;

  public:
    Ref() = default;
    Ref(PyObject *borrowed) : object(Py_XNewRef(borrowed)) {}
    Ref(const Ref &other) : Ref(other.object) {}
    Ref(Ref &&other) noexcept : object(other.release()) {}
    Ref &operator=(Ref other) noexcept { return std::swap(object, other.object), *this; }
    ~Ref() { Py_XDECREF(object); }
    operator PyObject *() const { return object; }
    PyObject *release() { return std::exchange(object, nullptr); }
    static Ref own(PyObject *made) {
        if (!made) throw PythonError();
        Ref ref;
        return ref.object = made, ref;
    }
};

#define NAME(text)                                                                                           \
    ([] {                                                                                                    \
        static PyObject *name = PyUnicode_InternFromString(text);                                            \
        return name;                                                                                         \
    }())
#define GET(object, text) Ref::own(PyObject_GetAttr(object, NAME(text)))
#define CALL(text, ...) call(NAME(text), {__VA_ARGS__})

inline Ref call(PyObject *name, std::initializer_list<PyObject *> arguments) {
    return Ref::own(PyObject_VectorcallMethod(name, arguments.begin(), arguments.size(), nullptr));
}

inline Ref made(PyObject *maker, std::initializer_list<PyObject *> arguments) {
    return Ref::own(PyObject_Vectorcall(maker, arguments.begin(), arguments.size(), nullptr));
}

[[noreturn]] inline void fail(PyObject *kind, const char *cause) {
    PyErr_SetString(kind, cause);
    throw PythonError();
}

inline int check(int status) { return status < 0 ? throw PythonError() : status; }
inline bool contains(PyObject *sequence, PyObject *value) {
    return check(PySequence_Contains(sequence, value));
}
inline Ref number(Py_ssize_t value) { return Ref::own(PyLong_FromSsize_t(value)); }
inline Ref boxed(double value) { return Ref::own(PyFloat_FromDouble(value)); }

inline double real(PyObject *value) {
    double result = PyFloat_AsDouble(value);
    return result == -1 && PyErr_Occurred() ? throw PythonError() : result;
}

inline size_t index(PyObject *value, size_t size) {
    size_t place = PyLong_AsSize_t(value);
    if (place >= size) fail(PyExc_IndexError, "out of range");
    return place;
}

// A plain tuple, or one of a named `type`.
template <class Members = std::initializer_list<PyObject *>>
Ref tuple_of(const Members &members, PyObject *type = nullptr) {
    Py_ssize_t size = members.size(), at = 0;
    Ref tuple = Ref::own(PyTuple_New(size));
    for (PyObject *member : members) PyTuple_SET_ITEM((PyObject *)tuple, at++, Py_NewRef(member));
    return type ? Ref::own(PyTuple_Type.tp_new((PyTypeObject *)type, tuple_of({tuple}), nullptr)) : tuple;
}

inline bool truth(PyObject *value) { return check(PyObject_IsTrue(value)); }

inline PyObject *find(PyObject *dict, PyObject *key) {
    PyObject *found = PyDict_GetItemWithError(dict, key);
    return !found && PyErr_Occurred() ? throw PythonError() : found;
}

struct Each { // Loops over any iterable.
    Ref items;
    explicit Each(PyObject *iterable) : items(Ref::own(PySequence_Fast(iterable, "not iterable"))) {}
    PyObject **begin() const { return PySequence_Fast_ITEMS((PyObject *)items); }
    PyObject **end() const { return begin() + size(); }
    size_t size() const { return PySequence_Fast_GET_SIZE((PyObject *)items); }
};

class Record { // Makes objects of a class with slots, from a value for each in order, with no call to Python.
    Ref type;
    std::vector<Ref> slots;

  public:
    Record(PyObject *type) : type(type) {
        for (PyObject *name : Each(GET(type, "__slots__")))
            slots.push_back(Ref::own(PyObject_GetAttr(type, name)));
    }
    Ref operator()(std::initializer_list<PyObject *> values) const {
        if (values.size() != slots.size()) fail(PyExc_TypeError, "the compiled module is out of date");
        Ref made = Ref::own(PyType_GenericAlloc((PyTypeObject *)(PyObject *)type, 0));
        const Ref *slot = slots.data();
        for (PyObject *value : values) {
            PyObject *own = *slot++;
            check(Py_TYPE(own)->tp_descr_set(own, made, value));
        }
        return made;
    }
};

inline PyObject *item(PyObject *tuple, int place) { return PyTuple_GET_ITEM(tuple, place); }
inline Ref no_entries() { return Ref::own(PyTuple_New(0)); }
inline Ref no_members() { return Ref::own(PyList_New(0)); }
inline void append(PyObject *list, PyObject *member) { check(PyList_Append(list, member)); }
inline Ref joined(PyObject *first, PyObject *second) { return Ref::own(PySequence_Concat(first, second)); }

template <class T> std::string bytes_of(const std::vector<T> &pointers) { // A key for just these objects.
    return {reinterpret_cast<const char *>(pointers.data()), pointers.size() * sizeof(T)};
}

struct Deeper { // Recursion that would be too deep in Python raises the same error here.
    Deeper() {
        if (Py_EnterRecursiveCall("")) throw PythonError();
    }
    ~Deeper() { Py_LeaveRecursiveCall(); }
};

template <class T> struct Holder { // A Python object around a C++ one.
    PyObject_HEAD T *held;

    static T &of(PyObject *self) { return *reinterpret_cast<Holder *>(self)->held; }

    static void free(PyObject *self) {
        PyTypeObject *type = Py_TYPE(self);
        delete reinterpret_cast<Holder *>(self)->held;
        type->tp_free(self);
        Py_DECREF(type);
    }

    static Ref around(PyTypeObject *type, T made) {
        Ref self = Ref::own(type->tp_alloc(type, 0));
        reinterpret_cast<Holder *>((PyObject *)self)->held = new T(std::move(made));
        return self;
    }
};

template <class Work> PyObject *answer(Work work) {
    try {
        return work().release();
    } catch (const PythonError &) {
        return nullptr;
    } catch (const std::bad_alloc &) {
        return PyErr_NoMemory();
    }
}
