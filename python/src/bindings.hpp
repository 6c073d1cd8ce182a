// The module ndevm._core: the libraries' functions on plain values. The classes that users see, and
// all that needs NumPy, are in the Python package, so the module is tied to no version of NumPy.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace ndevm::python {

namespace py = pybind11;

/// For a function whose arguments and result hold no Python object that it touches.
using WithoutGil = py::call_guard<py::gil_scoped_release>;

void bind_memory(py::module_& module);
void bind_cells(py::module_& module);
void bind_shapes(py::module_& module);
void bind_operations(py::module_& module);
void bind_components(py::module_& module);
void bind_grids(py::module_& module);
void bind_parts(py::module_& module);
void bind_files(py::module_& module);
void bind_generators(py::module_& module);
void bind_analysis(py::module_& module);
void bind_insight(py::module_& module);

}  // namespace ndevm::python
