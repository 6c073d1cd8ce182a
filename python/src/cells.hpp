// A Python array that the engine reads in place.
#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>

#include "bindings.hpp"
#include "ndevm/grid.hpp"

namespace ndevm::python {

/// As NumPy spells it.
const char* name_of_type(CellType type);

/// It holds the array's buffer, so the array cannot be freed or resized while the GIL is released.
class Cells {
 public:
  /// `type` is NumPy's name for it. `threshold` is None, an int or a float.
  Cells(const py::buffer& array, const std::string& type, bool swapped_bytes,
        const py::object& threshold);

  /// Results that are made from it are in C order.
  [[nodiscard]] const GridView& grid() const { return grid_; }
  /// The same cells, in whichever order is quickest to read, for results that have no order.
  [[nodiscard]] GridView grid_as_stored() const;
  [[nodiscard]] Threshold threshold() const { return threshold_; }

  [[nodiscard]] std::span<const Coord> coordinates() const {
    return values<Coord>(CellType::int64);
  }
  [[nodiscard]] std::span<const double> doubles() const {
    return values<double>(CellType::float64);
  }

 private:
  template <class T>
  [[nodiscard]] std::span<const T> values(CellType type) const {
    const std::byte* first = grid_.cells.data();
    if (grid_.type != type || grid_.swapped_bytes || !grid_.strides.empty() ||
        reinterpret_cast<std::uintptr_t>(first) % alignof(T) != 0) {
      throw std::invalid_argument("the numbers must be packed and aligned, and of 64 bits");
    }
    return {reinterpret_cast<const T*>(first), grid_.cells.size() / sizeof(T)};
  }

  py::buffer_info buffer_;
  GridView grid_;
  Threshold threshold_;
  bool in_fortran_order_ = false;
};

}  // namespace ndevm::python
