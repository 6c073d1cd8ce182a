#include "programs/case_files.hpp"

#include <fmt/ranges.h>

#include <bit>

#include "ndevm/formats/write.hpp"
#include "ndevm/support/files.hpp"

namespace ndevm::experiments {
namespace {

/// Of all the operands' masks together.
constexpr std::uint64_t max_mask_cells = std::uint64_t{1} << 31;

InputForm natural_form(Operands operands) {
  if (operands == Operands::grid) return InputForm::mask;
  return operands == Operands::boxes ? InputForm::boxes : InputForm::vertices;
}

/// None if all are empty.
std::optional<Box> common_bounds(std::span<const Shape> shapes) {
  std::optional<Box> all;
  for (const Shape& shape : shapes) {
    const std::optional<Box> bounds = shape.bounds();
    if (!bounds) continue;
    Box& grown = all ? *all : all.emplace(*bounds);
    for (int axis = 0; axis < max_dimension; ++axis) {
      grown.low[axis] = std::min(grown.low[axis], bounds->low[axis]);
      grown.high[axis] = std::max(grown.high[axis], bounds->high[axis]);
    }
  }
  return all;
}

Coord checked_difference(Coord left, Coord right) {
  Coord difference = 0;
  if (__builtin_sub_overflow(left, right, &difference)) {
    throw Unsupported("the coordinates are too far apart for a mask");
  }
  return difference;
}

/// As .npy, in the grid's own type and order, so that both sides read the same bytes.
void write_own_cells(const std::filesystem::path& path, const GridView& grid) {
  if (grid.slope != 1 || grid.intercept != 0) throw Unsupported("the grid's values are scaled");
  // In the order of CellType.
  const char kind = std::string_view("uiuiuiuiff")[static_cast<std::size_t>(grid.type)];
  const bool is_little = (std::endian::native == std::endian::little) != grid.swapped_bytes;
  std::string header = fmt::format("{{'descr': '{}{}{}', 'fortran_order': {}, 'shape': ({},), }}",
                                   is_little ? '<' : '>', kind, bytes_per_cell(grid.type),
                                   grid.order == CellOrder::first_axis_fastest ? "True" : "False",
                                   fmt::join(grid.sizes, ", "));
  // With the 10 bytes before it and its newline, the header fills whole blocks of 64.
  header.append(63 - (header.size() + 10) % 64, ' ') += '\n';
  std::string bytes("\x93NUMPY\x01\x00", 8);
  bytes += {static_cast<char>(header.size() % 256), static_cast<char>(header.size() / 256)};
  (bytes += header).append(reinterpret_cast<const char*>(grid.cells.data()), grid.cells.size());
  write_scratch_file(path, bytes);
}

/// A shape file whose items are `points_in_an_item` points each.
void write_point_lists(const std::filesystem::path& path, const char* key, int dimension,
                       std::span<const Coord> coordinates, int points_in_an_item) {
  std::string text = fmt::format(R"({{"dimension": {}, "{}": [)", dimension, key);
  const auto out = std::back_inserter(text);
  const std::size_t step = dimension * points_in_an_item;
  for (std::size_t first = 0; first < coordinates.size(); first += step) {
    const auto point = [&](int position) {
      return coordinates.subspan(first + position * dimension, dimension);
    };
    if (first != 0) text += ", ";
    if (points_in_an_item == 1) {
      fmt::format_to(out, "[{}]", fmt::join(point(0), ", "));
    } else {
      fmt::format_to(out, "[[{}], [{}]]", fmt::join(point(0), ", "), fmt::join(point(1), ", "));
    }
  }
  write_scratch_file(path, text += "]}\n");
}

}  // namespace

CaseFiles::CaseFiles(Input& input, Operands operands, std::optional<InputForm> form)
    : input_(input), operands_(operands), form_(form.value_or(natural_form(operands))) {
  if (input.shapes().empty()) throw Unsupported("the scene has no shapes");
  if (operands == Operands::grid) {
    grid_sizes_ = input.grid().sizes;
  } else if (is_mask()) {
    lay_grid();
  }
}

void CaseFiles::lay_grid() {
  const int dimension = input_.dimension();
  const std::optional<Box> bounds = common_bounds(input_.shapes());
  if (input_.shapes().size() == 1) {
    // A grid of the input's own starts at zero, and one that is made for it at its low corner.
    grid_sizes_ = input_.grid().sizes;
    const std::optional<Box> in_grid = shape_from_grid(input_.grid(), input_.threshold()).bounds();
    if (!bounds || !in_grid) return;
    for (int axis = 0; axis < dimension; ++axis) {
      origin_[axis] = checked_difference(bounds->low[axis], in_grid->low[axis]);
    }
    return;
  }
  grid_sizes_.assign(dimension, 1);
  if (!bounds) return;
  origin_ = bounds->low;
  std::uint64_t cells = input_.shapes().size();
  for (int axis = 0; axis < dimension; ++axis) {
    grid_sizes_[axis] = checked_difference(bounds->high[axis], bounds->low[axis]);
    if (grid_sizes_[axis] > max_mask_cells / cells) {
      throw Unsupported("as masks, the shapes would have more than 2^31 cells");
    }
    cells *= grid_sizes_[axis];
  }
}

Shape CaseFiles::shape_in_file(std::size_t operand) const {
  if (operands_ == Operands::grid) return shape_from_grid(input_.grid(), input_.threshold());
  Point offset{};
  for (int axis = 0; axis < max_dimension; ++axis) {
    offset[axis] = checked_difference(0, origin_[axis]);
  }
  return input_.shape(operand).translated(offset);
}

std::vector<std::string> CaseFiles::write(const std::filesystem::path& folder) const {
  const int dimension = input_.dimension();
  const bool has_own_boxes = input_.shapes().size() == 1 && operands_ != Operands::grid;
  std::vector<std::string> paths;
  for (std::size_t operand = 0; operand < input_.shapes().size(); ++operand) {
    const std::string& path =
        paths.emplace_back(folder / fmt::format("{}.{}", operand, is_mask() ? "npy" : "json"));
    if (is_grid()) {
      write_own_cells(path, input_.grid());
      continue;
    }
    const Shape shape = shape_in_file(operand);
    if (is_mask()) {
      formats::WriteOptions options;
      options.units.grid_sizes = grid_sizes_;
      formats::write_shape(path, shape, options);
    } else if (form_ == InputForm::vertices) {
      write_point_lists(path, "vertices", dimension, shape.vertices().coordinates(), 1);
    } else {
      const BoxList boxes = has_own_boxes ? input_.boxes() : decompose(shape);
      write_point_lists(path, "boxes", dimension, boxes.coordinates(), 2);
    }
  }
  return paths;
}

}  // namespace ndevm::experiments
