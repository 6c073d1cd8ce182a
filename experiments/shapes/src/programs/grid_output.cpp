#include "programs/grid_output.hpp"

#include <fmt/ranges.h>

#include <cstring>
#include <unordered_map>

#include "ndevm/formats/read.hpp"
#include "ndevm/support/error.hpp"

namespace ndevm::experiments {
namespace {

formats::Grid read_output_grid(const std::filesystem::path& path, const CaseFiles& files) {
  formats::Grid grid = formats::read_grid(path);
  if (grid.sizes != files.grid_sizes()) {
    throw InputError(fmt::format("the array's shape is ({}), and the input's is ({})",
                                 fmt::join(grid.sizes, ", "), fmt::join(files.grid_sizes(), ", ")));
  }
  return grid;
}

/// The boxes of each label: runs of cells along the axis that varies fastest.
std::unordered_map<std::uint64_t, BoxList> runs_by_label(const formats::Grid& grid) {
  const int dimension = static_cast<int>(grid.sizes.size());
  const auto nth_fastest = [&](int rank) {
    return grid.order == CellOrder::first_axis_fastest ? rank : dimension - 1 - rank;
  };
  const std::size_t width = bytes_per_cell(grid.type);
  const auto label_at = [&](std::size_t cell) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &grid.cells[cell * width], width);
    return bits;
  };
  const int along = nth_fastest(0);
  const std::size_t length = grid.sizes[along];
  std::unordered_map<std::uint64_t, BoxList> runs;
  for (std::size_t row = 0; row * length * width < grid.cells.size(); ++row) {
    Box run;
    std::size_t rest = row;
    for (int rank = 1; rank < dimension; ++rank) {
      const int axis = nth_fastest(rank);
      run.low[axis] = static_cast<Coord>(rest % grid.sizes[axis]);
      run.high[axis] = run.low[axis] + 1;
      rest /= grid.sizes[axis];
    }
    for (std::size_t end = 0; end < length;) {
      run.low[along] = static_cast<Coord>(end);
      const std::uint64_t label = label_at(row * length + end);
      while (end < length && label_at(row * length + end) == label) ++end;
      run.high[along] = static_cast<Coord>(end);
      if (label != 0) runs.try_emplace(label, dimension).first->second.add(run);
    }
  }
  return runs;
}

}  // namespace

Shape read_mask_output(const std::filesystem::path& path, const CaseFiles& files) {
  return shape_from_grid(read_output_grid(path, files).view()).translated(files.origin());
}

std::vector<Shape> read_label_output(const std::filesystem::path& path, const CaseFiles& files) {
  const formats::Grid grid = read_output_grid(path, files);
  if (grid.type == CellType::float32 || grid.type == CellType::float64) {
    throw InputError("labels must be of an integer type");
  }
  std::vector<Shape> parts;
  for (const auto& [label, runs] : runs_by_label(grid)) {
    parts.push_back(Shape::from_boxes(runs).translated(files.origin()));
  }
  return parts;
}

}  // namespace ndevm::experiments
