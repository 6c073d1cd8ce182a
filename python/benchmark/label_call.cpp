// The C++ side of scripts/measure_label.py, which loads it with ctypes. Being in the same process,
// it reads the same memory and has the same allocator as the package.
#include <chrono>
#include <cstdint>

#include "ndevm/grid.hpp"

/// The nanoseconds that label_grid takes on packed bytes of three axes.
extern "C" std::int64_t time_label_grid(const std::byte* cells, const std::size_t* sizes,
                                        bool in_c_order, bool full, std::size_t* count) {
  using namespace ndevm;
  const GridView grid{{sizes, sizes + 3},
                      CellType::uint8,
                      in_c_order ? CellOrder::last_axis_fastest : CellOrder::first_axis_fastest,
                      {cells, sizes[0] * sizes[1] * sizes[2]}};
  const auto start = std::chrono::steady_clock::now();
  const LabelImage image = label_grid(grid, {}, {full ? Connectivity::full : Connectivity::face});
  const std::chrono::nanoseconds elapsed = std::chrono::steady_clock::now() - start;
  *count = image.component_count();
  return elapsed.count();
}
