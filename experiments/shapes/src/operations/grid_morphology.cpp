// `dilate_grid`, `erode_grid` and `fill_holes_grid`: from a grid to a mask, as image libraries
// work.
#include <algorithm>

#include "check/grids.hpp"
#include "check/holes.hpp"
#include "ndevm/experiments/operation.hpp"
#include "operations/radius.hpp"

namespace ndevm::experiments {
namespace {

/// `by` on the axes of `with_fastest_axis_last`.
Point turned_radius(const GridView& grid, const Options& options) {
  const auto dimension = static_cast<int>(grid.sizes.size());
  Point radius = by_axis(options, dimension);
  if (grid.order == CellOrder::first_axis_fastest) {
    std::reverse(radius.begin(), radius.begin() + dimension);
  }
  return radius;
}

/// Times the way from the grid through `change(shape, window)` to the mask.
template <class Change>
std::unique_ptr<Call> timed_to_mask(Input& input, const Options& options, Change change) {
  return timed(
      [grid = with_fastest_axis_last(input.grid()), limit = input.threshold(), &options, change] {
        const Box window = window_of(grid);
        const Shape result = change(shape_from_grid(grid, limit, options.running()), window);
        return CellMask{to_mask(result, window, grid.order)};
      });
}

template <bool grows>
std::unique_ptr<Call> prepare_grid_step(Input& input, const Options& options) {
  const Point half_widths = turned_radius(input.grid(), options);
  const auto radius = Radius(std::span(half_widths).first(input.dimension()));
  return timed_to_mask(
      input, options, [radius, run = options.running()](const Shape& shape, const Box& window) {
        return grows ? crop(dilate(shape, radius, run), window, run) : erode(shape, radius, run);
      });
}

/// Cell by cell along one axis, from the count of filled cells in a sliding window.
void filter_axis(std::vector<std::uint8_t>& cells, Coord length, std::size_t stride, Coord radius,
                 bool grows) {
  const std::vector<std::uint8_t> before = cells;
  std::vector<Coord> counts;
  const Coord reach = std::min(radius, length);
  for (std::size_t block = 0; block < cells.size(); block += stride * length) {
    counts.assign(stride, 0);
    for (Coord at = -reach; at < length; ++at) {
      for (std::size_t line = 0; line < stride; ++line) {
        const auto place = [&](Coord position) { return block + position * stride + line; };
        if (at + reach < length) counts[line] += before[place(at + reach)];
        if (at - reach > 0) counts[line] -= before[place(at - reach - 1)];
        if (at >= 0) cells[place(at)] = counts[line] >= (grows ? 1 : 2 * radius + 1) ? 1 : 0;
      }
    }
  }
}

template <bool grows>
std::string grid_step_violation(const CellMask& mask, Input& input, const Options& options) {
  const GridView grid = with_fastest_axis_last(input.grid());
  const Point radius = turned_radius(input.grid(), options);
  CellMask expected{to_mask(shape_from_grid(grid, input.threshold()), window_of(grid), grid.order)};
  std::size_t stride = 1;
  for (std::size_t axis = grid.sizes.size(); axis-- > 0; stride *= grid.sizes[axis]) {
    filter_axis(expected.cells, static_cast<Coord>(grid.sizes[axis]), stride, radius[axis], grows);
  }
  if (answer_of(mask).digest == answer_of(expected).digest) return {};
  return "filtering cell by cell gives another mask";
}

template <bool grows>
OperationOf<CellMask> define_grid_step(const char* name, const char* summary) {
  return {.name = name,
          .summary = summary,
          .operands = Operands::grid,
          .options = {radius_option(), threads_option()},
          .violation = grid_step_violation<grows>,
          .variants = {{"fast", "The default", prepare_grid_step<grows>}}};
}

const OperationRegistration dilate_grid_operation(
    define_grid_step<true>("dilate_grid", "From a grid to its dilated mask"));
const OperationRegistration erode_grid_operation(
    define_grid_step<false>("erode_grid", "From a grid to its eroded mask"));

std::unique_ptr<Call> prepare_grid_filling(Input& input, const Options& options) {
  return timed_to_mask(input, options, [run = options.running()](const Shape& shape, const Box&) {
    return fill_holes(shape, run);
  });
}

std::string grid_filling_violation(const CellMask& mask, Input& input, const Options& /*options*/) {
  const GridView grid = with_fastest_axis_last(input.grid());
  if (mask.cells.size() != grid.cells.size() / bytes_per_cell(grid.type)) {
    return "the mask does not have the grid's size";
  }
  const GridView cells{grid.sizes, CellType::uint8, grid.order,
                       std::as_bytes(std::span(mask.cells))};
  return filled_holes_violation(shape_from_grid(cells), shape_from_grid(grid, input.threshold()));
}

const OperationRegistration fill_holes_grid_operation(OperationOf<CellMask>{
    .name = "fill_holes_grid",
    .summary = "From a grid to its mask without holes",
    .operands = Operands::grid,
    .options = {threads_option()},
    .violation = grid_filling_violation,
    .variants = {{"fast", "The default", prepare_grid_filling}},
});

}  // namespace
}  // namespace ndevm::experiments
