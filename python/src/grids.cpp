// From arrays to shapes and labels, and back.
#include <array>
#include <cstring>
#include <optional>
#include <span>
#include <string_view>

#include "arguments.hpp"
#include "bindings.hpp"
#include "cells.hpp"
#include "columns.hpp"
#include "ndevm/detail/mask_buffer.hpp"
#include "ndevm/grid.hpp"

namespace ndevm::python {
namespace {

ConnectivityOptions options_for(const Cells& cells, const std::string& connectivity, int threads) {
  return {connectivity_named(connectivity, static_cast<int>(cells.grid().sizes.size())), threads};
}

/// An object's buffer, without the allocations of pybind11's own.
struct HeldBuffer : Py_buffer {
  HeldBuffer(PyObject* object, int flags) : Py_buffer{} {
    if (PyObject_GetBuffer(object, this, flags) != 0) throw py::error_already_set();
  }
  HeldBuffer(const HeldBuffer&) = delete;
  HeldBuffer& operator=(const HeldBuffer&) = delete;
  ~HeldBuffer() { PyBuffer_Release(this); }
};

/// Where only zero matters, an integer's sign does not.
std::optional<CellType> unsigned_type_of(const Py_buffer& cells) {
  const std::string_view format = cells.format;
  if (format.size() != 1 || std::strchr("?BbHhIiLlQq", format[0]) == nullptr) return std::nullopt;
  if (cells.itemsize <= 2) return cells.itemsize == 1 ? CellType::uint8 : CellType::uint16;
  return cells.itemsize == 4 ? CellType::uint32 : CellType::uint64;
}

std::optional<Connectivity> plain_connectivity(PyObject* given, int dimension) {
  if (PyLong_CheckExact(given)) return connectivity_of(py::handle(given).cast<int>(), dimension);
  if (!PyUnicode_CheckExact(given) || !PyUnicode_IS_COMPACT_ASCII(given)) return std::nullopt;
  const std::string_view name(static_cast<const char*>(PyUnicode_DATA(given)),
                              PyUnicode_GET_LENGTH(given));
  if (name == "face") return Connectivity::face;
  if (name == "full") return Connectivity::full;
  return std::nullopt;
}

/// From 2 KB up memcpy uses `rep movsb`, which on AMD processors can take a microsecond.
void copy_by_lines(std::span<const std::byte> bytes, std::byte* out) {
  constexpr std::size_t line = 64;
  for (; bytes.size() > line; bytes = bytes.subspan(line), out += line) {
    std::memcpy(out, bytes.data(), line);
  }
  std::memcpy(out, bytes.data(), bytes.size());
}

/// label_small(cells, connectivity, numpy.empty, numpy.int32) gives the labels and their count. It
/// is for arrays so small that pybind11's dispatch and letting go of the GIL would be much of the
/// time. It takes packed integers only, and raises nothing: for all else it returns None, and
/// `label` then does the work or says what is wrong.
PyObject* label_small(PyObject* /*module*/, PyObject* const* arguments, Py_ssize_t count) try {
  constexpr Py_ssize_t most_cells = 1 << 13;
  if (count != 4) Py_RETURN_NONE;
  const HeldBuffer cells(arguments[0], PyBUF_STRIDES | PyBUF_FORMAT);
  const std::optional<CellType> type = unsigned_type_of(cells);
  const std::optional<Connectivity> connectivity = plain_connectivity(arguments[1], cells.ndim);
  if (!type || !connectivity || cells.len == 0 || cells.len > most_cells * cells.itemsize ||
      PyBuffer_IsContiguous(&cells, 'C') == 0) {
    Py_RETURN_NONE;
  }
  const GridView grid{{cells.shape, cells.shape + cells.ndim},
                      *type,
                      CellOrder::last_axis_fastest,
                      {static_cast<const std::byte*>(cells.buf), std::size_t(cells.len)}};
  const LabelImage image = label_grid(grid, {}, {*connectivity});

  const py::tuple sizes(cells.ndim);
  for (int axis = 0; axis < cells.ndim; ++axis) {
    PyTuple_SET_ITEM(sizes.ptr(), axis, py::int_(cells.shape[axis]).release().ptr());
  }
  const std::array layout{sizes.ptr(), arguments[3]};
  const auto array = py::reinterpret_steal<py::object>(
      PyObject_Vectorcall(arguments[2], layout.data(), layout.size(), nullptr));
  if (!array) throw py::error_already_set();
  const HeldBuffer labels(array.ptr(), PyBUF_WRITABLE);
  if (image.labels().size_bytes() != std::size_t(labels.len)) Py_RETURN_NONE;
  copy_by_lines(std::as_bytes(image.labels()), static_cast<std::byte*>(labels.buf));
  return PyTuple_Pack(2, array.ptr(), py::int_(image.component_count()).ptr());
} catch (const std::exception&) {
  Py_RETURN_NONE;
}

}  // namespace

void bind_grids(py::module_& module) {
  static PyMethodDef unwrapped[] = {
      {"label_small", reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(label_small)),
       METH_FASTCALL,
       "label_small(arg0: buffer, arg1: object, arg2: object, arg3: object) -> tuple | None"},
      {}};
  if (PyModule_AddFunctions(module.ptr(), unwrapped) != 0) throw py::error_already_set();
  define(module, "from_grid", [](const Cells& cells, bool values_as_axis, int threads) {
    const GridView grid = cells.grid_as_stored();
    return values_as_axis ? shape_from_values(grid, cells.threshold(), {threads})
                          : shape_from_grid(grid, cells.threshold(), {threads});
  });
  define(module, "to_mask", [](const Shape& shape, const Corners& window) {
    return hand_over(detail::to_mask_buffer(shape, box_of(window, shape.dimension()),
                                            CellOrder::last_axis_fastest),
                     [](const auto& cells) { return std::span(cells); });
  });
  define(module, "to_labels", [](const Components& parts, const Corners& window) {
    return hand_over(
        to_label_image(parts, box_of(window, parts.dimension()), CellOrder::last_axis_fastest));
  });

  define(module, "label",
         [](const Cells& cells, const std::string& connectivity, bool each_value, int threads) {
           const ConnectivityOptions options = options_for(cells, connectivity, threads);
           LabelImage image = each_value
                                  ? label_each_value(cells.grid(), cells.threshold(), options)
                                  : label_grid(cells.grid(), cells.threshold(), options);
           const std::size_t count = image.component_count();
           return std::pair(hand_over(std::move(image)), count);
         });
  define(module, "label_regions",
         [](const Cells& cells, const std::string& connectivity, int threads) {
           LabelledRegions found = label_regions(cells.grid(), cells.threshold(),
                                                 options_for(cells, connectivity, threads));
           Columns columns = place_columns(found.regions);
           columns["content"] =
               column_of(found.regions, [](const Region& row) { return row.content; });
           return std::pair(hand_over(std::move(found.image)), std::move(columns));
         });
  define(module, "components_of_each_value",
         [](const Cells& cells, const std::string& connectivity, int threads) {
           ValuedComponents found =
               components_of_each_value(cells.grid_as_stored(), cells.threshold(),
                                        options_for(cells, connectivity, threads));
           return std::pair(std::move(found.components), hand_over(std::move(found.values)));
         });
}

}  // namespace ndevm::python
