// Not part of the public API.
#pragma once

#include <cstdint>

#include "ndevm/grid.hpp"

namespace ndevm::detail {

/// Calls `task` with a zero of the type.
template <class Task>
auto with_cell_type(CellType type, const Task& task) {
  switch (type) {
    case CellType::uint8:
      return task(std::uint8_t{});
    case CellType::int8:
      return task(std::int8_t{});
    case CellType::uint16:
      return task(std::uint16_t{});
    case CellType::int16:
      return task(std::int16_t{});
    case CellType::uint32:
      return task(std::uint32_t{});
    case CellType::int32:
      return task(std::int32_t{});
    case CellType::uint64:
      return task(std::uint64_t{});
    case CellType::int64:
      return task(std::int64_t{});
    case CellType::float32:
      return task(float{});
    case CellType::float64:
      break;
  }
  return task(double{});
}

}  // namespace ndevm::detail
