// The entry point, and what becomes of exceptions.
#include <filesystem>
#include <stdexcept>
#include <utility>

#include "bindings.hpp"
#include "message.hpp"
#include "ndevm/formats/read_options.hpp"
#include "ndevm/support/error.hpp"

namespace ndevm::python {
namespace {

/// Python runs signal handlers on this thread alone, so others need not queue for the GIL.
unsigned long main_thread = 0;

void raise_as(PyObject* type, const std::exception& error) {
  PyErr_SetObject(type, py::cast(Message{formats::with_option_keys(error.what())}).ptr());
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Interrupted&) {
    return;  // The signal handler's exception is pending.
  } catch (const InputError& error) {
    raise_as(PyExc_ValueError, error);
  } catch (const std::logic_error& error) {
    // A bad argument, or a result too large to index.
    raise_as(PyExc_ValueError, error);
  } catch (const std::overflow_error& error) {
    raise_as(PyExc_ValueError, error);
  } catch (const std::filesystem::filesystem_error& error) {
    raise_as(PyExc_ValueError, error);
  }
}

}  // namespace

bool signal_handler_raised() {
  if (PyThread_get_thread_ident() != main_thread) return false;
  const py::gil_scoped_acquire held;
  return PyErr_CheckSignals() != 0;
}

}  // namespace ndevm::python

PYBIND11_MODULE(_core, module) {
  using namespace ndevm::python;
  py::register_local_exception_translator(translate);
  main_thread =
      py::module_::import("threading").attr("main_thread")().attr("ident").cast<unsigned long>();
  module.attr("version") = NDEVM_VERSION;
  // Classes come before the functions that name them.
  for (const auto bind :
       {bind_memory, bind_cells, bind_shapes, bind_operations, bind_components, bind_grids,
        bind_parts, bind_polygons, bind_files, bind_generators, bind_analysis, bind_insight}) {
    bind(module);
  }
  // Left to pybind11, the two oldest protocols of pickle would abort the interpreter.
  for (const char* name : {"Memory", "Cells", "Shape", "Components", "Generator"}) {
    const py::object type = module.attr(name);
    type.attr("__reduce__") = py::cpp_function(
        [](py::handle) { throw py::type_error("the engine's own objects cannot be pickled"); },
        py::is_method(type));
  }
}
