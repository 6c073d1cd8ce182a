// The module ndevm._core: the libraries' functions on plain values. The classes that users see, and
// all that needs NumPy, are in the Python package, so the module is tied to no version of NumPy.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <unistd.h>

#include "ndevm/interrupt.hpp"

namespace ndevm::python {

namespace py = pybind11;

/// Runs Python's signal handlers, without the GIL being held. If one raises, as that of Ctrl-C
/// does, its exception is left pending.
bool signal_handler_raised();

/// Lets other threads run while it lives, and Ctrl-C stop the engine. Once the interpreter is
/// exiting, a daemon thread that asks for the GIL back is ended by unwinding its stack. Through the
/// destructor of pybind11's own guard, that aborts the process. Here the thread sleeps until the
/// process is gone, as in Python 3.14.
class GilReleased {
 public:
  GilReleased() = default;
  GilReleased(const GilReleased&) = delete;
  GilReleased& operator=(const GilReleased&) = delete;
  ~GilReleased() {
    try {
      PyEval_RestoreThread(thread_);
    } catch (...) {
      while (true) pause();
    }
  }

 private:
  PyThreadState* thread_ = PyEval_SaveThread();
  InterruptScope interrupts_{signal_handler_raised};
};

/// For a function whose arguments and result hold no Python object that it touches.
using WithoutGil = py::call_guard<GilReleased>;

/// Binds such a function.
template <class Scope, class Function>
void define(Scope& scope, const char* name, Function function) {
  scope.def(name, function, WithoutGil());
}

void bind_memory(py::module_& module);
void bind_cells(py::module_& module);
void bind_shapes(py::module_& module);
void bind_operations(py::module_& module);
void bind_components(py::module_& module);
void bind_grids(py::module_& module);
void bind_parts(py::module_& module);
void bind_polygons(py::module_& module);
void bind_files(py::module_& module);
void bind_generators(py::module_& module);
void bind_analysis(py::module_& module);
void bind_insight(py::module_& module);

}  // namespace ndevm::python
