#include "cells.hpp"

#include <array>
#include <cmath>
#include <cstdlib>

#include "ndevm/formats/read.hpp"
#include "ndevm/support/number.hpp"

namespace ndevm::python {
namespace {

/// Points `grid` at the bytes from the buffer's lowest cell to the end of its highest.
void span_strided_cells(GridView& grid, const py::buffer_info& buffer) {
  std::ptrdiff_t lowest = 0;
  std::ptrdiff_t end = buffer.itemsize;
  for (std::size_t axis = 0; axis < grid.sizes.size(); ++axis) {
    const std::ptrdiff_t reach = (buffer.shape[axis] - 1) * buffer.strides[axis];
    (reach < 0 ? lowest : end) += reach;
  }
  grid.strides.assign(buffer.strides.begin(), buffer.strides.end());
  grid.first_cell = -lowest;
  grid.cells = {static_cast<const std::byte*>(buffer.ptr) + lowest,
                static_cast<std::size_t>(end - lowest)};
}

/// From an int or a float. A double would round the values of 64-bit cells.
long double cell_value_of(py::handle number) {
  if (!py::isinstance<py::int_>(number)) return number.cast<double>();
  const std::string digits = py::str(number);
  return parse_number<long double>(digits).value_or(digits[0] == '-' ? -HUGE_VALL : HUGE_VALL);
}

}  // namespace

const char* name_of_type(CellType type) {
  return std::array{"uint8", "int8",   "uint16", "int16",   "uint32",
                    "int32", "uint64", "int64",  "float32", "float64"}
      .at(static_cast<std::size_t>(type));
}

Cells::Cells(const py::buffer& array, const std::string& type, bool swapped_bytes,
             const py::object& threshold)
    : buffer_(array.request()) {
  if (!threshold.is_none()) threshold_ = cell_value_of(threshold);
  grid_.sizes.assign(buffer_.shape.begin(), buffer_.shape.end());
  grid_.type = formats::parse_cell_type(type);
  grid_.order = CellOrder::last_axis_fastest;
  grid_.swapped_bytes = swapped_bytes;
  if (bytes_per_cell(grid_.type) != static_cast<std::size_t>(buffer_.itemsize)) {
    throw std::invalid_argument("the array's cells are not of the type " + type);
  }
  if (buffer_.size == 0) return;
  if (PyBuffer_IsContiguous(buffer_.view(), 'C') != 0) {
    grid_.cells = {static_cast<const std::byte*>(buffer_.ptr),
                   static_cast<std::size_t>(buffer_.size * buffer_.itemsize)};
  } else {
    span_strided_cells(grid_, buffer_);
    in_fortran_order_ = PyBuffer_IsContiguous(buffer_.view(), 'F') != 0;
  }
}

GridView Cells::grid_as_stored() const {
  GridView stored = grid_;
  if (stored.strides.empty()) return stored;
  if (std::abs(stored.strides.front()) < std::abs(stored.strides.back())) {
    stored.order = CellOrder::first_axis_fastest;
  }
  if (in_fortran_order_) {
    stored.order = CellOrder::first_axis_fastest;
    stored.strides.clear();
  }
  return stored;
}

void bind_cells(py::module_& module) {
  py::class_<Cells>(module, "Cells")
      .def(py::init<const py::buffer&, const std::string&, bool, const py::object&>());
}

}  // namespace ndevm::python
