// Shapes drawn cell by cell.

#include <algorithm>

#include "built_in.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::generators {
namespace {

std::size_t grid_cells(const ParameterValues& values) {
  return checked_cells("extent", values.integer("extent"), dimension_of(values), 32);
}

CellGrid empty_grid(const ParameterValues& values) {
  return {std::vector<std::size_t>(dimension_of(values), values.integer("extent")),
          std::vector<std::uint8_t>(grid_cells(values))};
}

Drawing draw_noise(const ParameterValues& values, Random& random) {
  CellGrid grid = empty_grid(values);
  const auto density = static_cast<std::uint64_t>(values.billionths("density"));
  for (std::uint8_t& cell : grid.cells) {
    detail::poll_interrupt(1);
    cell = random.below(billionths_in_one) < density ? 1 : 0;
  }
  return grid;
}

/// A moving average along the axis of this stride. It wraps round, so edges are like the middle.
void smooth_axis(std::vector<std::uint32_t>& field, std::size_t extent, std::size_t stride,
                 std::size_t window) {
  std::vector<std::uint32_t> line(extent + window);
  for (std::size_t block = 0; block < field.size(); block += stride * extent) {
    for (std::size_t first = block; first < block + stride; ++first) {
      detail::poll_interrupt(extent);
      for (std::size_t at = 0; at < extent; ++at) line[at] = field[first + at * stride];
      std::copy_n(line.begin(), window, line.data() + extent);
      std::uint64_t sum = 0;
      for (std::size_t at = 0; at < window; ++at) sum += line[at];
      for (std::size_t at = 0; at < extent; ++at) {
        field[first + at * stride] = static_cast<std::uint32_t>(sum / window);
        sum = sum + line[at + window] - line[at];
      }
    }
  }
}

Drawing draw_blobs(const ParameterValues& values, Random& random) {
  CellGrid grid = empty_grid(values);
  const std::size_t extent = grid.sizes[0];
  std::vector<std::uint32_t> field(grid.cells.size());
  for (std::uint32_t& height : field) {
    detail::poll_interrupt(1);
    height = random.next() >> 32;
  }
  // Two moving averages make a tent filter, whose level sets are smooth.
  for (int pass = 0; pass < 2; ++pass) {
    for (std::size_t stride = 1; stride < field.size(); stride *= extent) {
      smooth_axis(field, extent, stride, 2 * values.integer("radius") + 1);
    }
  }
  const std::size_t filled = field.size() * values.billionths("density") / billionths_in_one;
  if (filled == 0) return grid;
  std::vector<std::uint32_t> ranked = field;
  std::nth_element(ranked.data(), &ranked[filled - 1], ranked.data() + ranked.size());
  const std::uint32_t level = ranked[filled - 1];
  std::ranges::transform(field, grid.cells.begin(),
                         [&](std::uint32_t height) { return height <= level ? 1 : 0; });
  return grid;
}

Drawing draw_checkerboard(const ParameterValues& values, Random& random) {
  CellGrid grid = empty_grid(values);
  const std::size_t extent = grid.sizes[0];
  const auto side = static_cast<std::size_t>(values.integer("side"));
  grid.cells[0] = random.below(2);
  // Each slice repeats the first one, inverted in every other band.
  for (std::size_t stride = 1; stride < grid.cells.size(); stride *= extent) {
    for (std::size_t slice = 1; slice < extent; ++slice) {
      const std::size_t inverted = slice / side % 2;
      for (std::size_t cell = 0; cell < stride; ++cell) {
        grid.cells[slice * stride + cell] = grid.cells[cell] ^ inverted;
      }
    }
  }
  return grid;
}

void check_grid(const ParameterValues& values) {
  grid_cells(values);
  if (values.has("radius") && 2 * values.integer("radius") + 1 >= values.integer("extent")) {
    refuse("radius: {} needs an extent of at least {}", values.integer("radius"),
           2 * values.integer("radius") + 2);
  }
}

constexpr Range grid_lengths{1, Coord{1} << 32};

Recipe grid_recipe(const char* name, const char* description,
                   std::initializer_list<Parameter> further,
                   Drawing (*draw)(const ParameterValues&, Random&)) {
  std::vector<Parameter> parameters{
      dimension_parameter(),
      Parameter::integer("extent", "the number of cells along each axis", grid_lengths)};
  parameters.insert(parameters.end(), further);
  return {name, description, Form::grid, parameters, draw, check_grid};
}

Parameter density_parameter() {
  return Parameter::decimal("density", "the share of cells that are filled", 0, 1);
}

NDEVM_EARLY const GeneratorRegistration
    noise_generator(grid_recipe("noise", "Bernoulli noise: each cell is filled independently",
                                {density_parameter()}, draw_noise));

NDEVM_EARLY const GeneratorRegistration blobs_generator(grid_recipe(
    "blobs", "smoothed noise, cut at the level that gives the density",
    {density_parameter(),
     Parameter::integer("radius", "the reach of the smoothing, in cells", grid_lengths, 4)},
    draw_blobs));

NDEVM_EARLY const GeneratorRegistration checkerboard_generator(
    grid_recipe("checkerboard", "many components from few extreme vertices",
                {Parameter::integer("side", "the side of a square, in cells", grid_lengths, 1)},
                draw_checkerboard));

}  // namespace
}  // namespace ndevm::generators
