#include "alignment.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "world.hpp"

namespace ndevm::formats {
namespace {

/// Headers are rounded, so grids count as one if their steps differ by no more than this share...
constexpr double step_tolerance = 5e-4;
/// ...and neither their origins nor their steps, summed along an axis, by this much of a cell.
constexpr double cell_tolerance = 0.03;

struct NamedGrid {
  const Operand& operand;
  /// Without an axis of values.
  std::vector<std::size_t> sizes;
  std::optional<Geometry> geometry;

  [[nodiscard]] bool is_placed() const {
    return geometry && geometry->origin && !geometry->directions.empty();
  }
  /// Writers that know no spacing put ones.
  [[nodiscard]] bool has_spacing() const {
    return geometry && (is_placed() || std::ranges::any_of(geometry->spacing,
                                                           [](double step) { return step != 1; }));
  }
};

/// In the unit of `target`. A header without a unit is taken to share the other's.
Geometry in_unit_of(Geometry geometry, const Geometry& target) {
  if (geometry.unit.empty() || target.unit.empty()) return geometry;
  const std::optional<double> ratio = unit_ratio(geometry.unit, target.unit);
  if (!ratio) refuse("its unit is {}, not {}", excerpt(geometry.unit), excerpt(target.unit));
  for (double& spacing : geometry.spacing) spacing *= *ratio;
  if (geometry.origin) geometry.origin = scaled_by(*geometry.origin, *ratio);
  return geometry;
}

bool is_negligible(double share_of_step, std::size_t cells) {
  return share_of_step <= step_tolerance &&
         share_of_step * static_cast<double>(cells) <= cell_tolerance;
}

void check_spacing(std::size_t axis, std::size_t cells, double spacing, double wanted) {
  if (!is_negligible(std::abs(spacing / wanted - 1), cells)) {
    refuse("its spacing on axis {} is {:.7g}, not {:.7g}", axis + 1, spacing, wanted);
  }
}

void check_direction(std::size_t axis, std::size_t cells, const WorldVector& direction,
                     const WorldVector& wanted) {
  const double chord = length_of(moved_by(direction, wanted, -1));
  if (!is_negligible(chord, cells)) {
    refuse("the direction of its axis {} is rotated by {:.3g} degrees", axis + 1,
           std::asin(std::min(chord / 2, 1.0)) * 360 / std::numbers::pi);
  }
}

/// The coordinate c on one grid's axis is offset + sign * c on the other grid's `axis`.
struct AxisMove {
  std::size_t axis = 0;
  Coord sign = 1;
  Coord offset = 0;

  bool operator==(const AxisMove&) const = default;
};

/// Where `point` lies on the grid, as an index for each axis. A flat world has no other planes.
Point whole_index_of(const WorldVector& point, const Geometry& grid, bool is_flat) {
  const std::vector<std::size_t> axes = space_axes(grid);
  const WorldBasis basis = completed_basis(grid);
  Point index{};
  for (std::size_t at = 0; at < basis.size(); ++at) {
    WorldBasis replaced = basis;
    replaced[at] = moved_by(point, grid.origin.value_or(WorldVector{}), -1);
    const double distance = determinant_of(replaced) / determinant_of(basis);
    if (at >= axes.size()) {
      if (is_flat || std::abs(distance) <= cell_tolerance * std::ranges::min(grid.spacing))
        continue;
      refuse("its origin lies {:.3g} outside the other's plane", std::abs(distance));
    }
    const double cells = distance / grid.spacing[axes[at]];
    if (!(std::abs(cells) < 0x1p40 && std::abs(cells - std::round(cells)) <= cell_tolerance)) {
      refuse("its origin is shifted by {:.6g} cells on axis {}, which is no whole number", cells,
             axes[at] + 1);
    }
    index[axes[at]] = std::llround(cells);
  }
  return index;
}

/// Writers that know no step of time put a 1 without a unit.
void check_time(std::size_t axis, double step, double wanted, const Geometry& own,
                const Geometry& target) {
  const double ratio = unit_ratio(own.time_unit, target.time_unit).value_or(1);
  const bool stated =
      (step != 1 || !own.time_unit.empty()) && (wanted != 1 || !target.time_unit.empty());
  const double lag = own.time_origin * ratio - target.time_origin;
  if ((stated && std::abs(step * ratio / wanted - 1) > step_tolerance) ||
      std::abs(lag) > cell_tolerance * wanted) {
    refuse("its time on axis {} runs from {:g} in steps of {:g}, not from {:g} in steps of {:g}",
           axis + 1, own.time_origin * ratio, step * ratio, target.time_origin, wanted);
  }
}

std::vector<AxisMove> find_moves(const NamedGrid& grid, const Geometry& own,
                                 const Geometry& target) {
  const Geometry source = in_unit_of(own, target);
  if (space_axes(source).size() != space_axes(target).size()) {
    refuse("it has {} axes in space, not {}", space_axes(source).size(), space_axes(target).size());
  }
  std::vector<AxisMove> moves;
  std::vector<std::size_t> unmatched(grid.sizes.size());
  for (std::size_t axis = 0; axis < unmatched.size(); ++axis) unmatched[axis] = axis;
  for (std::size_t axis = 0; axis < grid.sizes.size(); ++axis) {
    const WorldVector& direction = source.directions[axis];
    const bool in_space = direction != WorldVector{};
    // Axes outside space pair up in their order.
    const std::size_t match = std::ranges::max(unmatched, {}, [&](std::size_t other) {
      const WorldVector& wanted = target.directions[other];
      return in_space == (wanted != WorldVector{}) ? std::abs(dot_product(direction, wanted)) : -1;
    });
    std::erase(unmatched, match);
    const int sign = dot_product(direction, target.directions[match]) < 0 ? -1 : 1;
    if (in_space) {
      check_direction(axis, grid.sizes[axis], scaled_by(direction, sign), target.directions[match]);
      check_spacing(axis, grid.sizes[axis], source.spacing[axis], target.spacing[match]);
    } else {
      check_time(axis, own.spacing[axis], target.spacing[match], own, target);
    }
    moves.push_back({match, sign});
  }
  const bool is_flat =
      contains({"1", "2"}, own.nrrd_space) || contains({"1", "2"}, target.nrrd_space);
  const Point first_cell = whole_index_of(source.origin.value_or(WorldVector{}), target, is_flat);
  // A flipped cell's low corner is its image's high corner.
  for (AxisMove& move : moves) move.offset = first_cell[move.axis] + (move.sign < 0 ? 1 : 0);
  return moves;
}

bool moves_nothing(const std::vector<AxisMove>& moves) {
  for (std::size_t axis = 0; axis < moves.size(); ++axis) {
    if (moves[axis] != AxisMove{axis}) return false;
  }
  return true;
}

Geometry by_its_qform(Geometry geometry) {
  if (!geometry.qform) return geometry;
  geometry.origin = geometry.qform->origin;
  for (std::size_t axis = 0; axis < std::min<std::size_t>(geometry.spacing.size(), 3); ++axis) {
    const WorldVector& step = geometry.qform->steps[axis];
    geometry.spacing[axis] = length_of(step);
    geometry.directions[axis] = scaled_by(step, 1 / length_of(step));
  }
  return geometry;
}

/// nibabel goes by a NIfTI file's sform and ITK often by its qform, so a file that was made from it
/// may follow either. Unless the sform puts cell on cell, the qform must not give another fit.
std::vector<AxisMove> find_sure_moves(const NamedGrid& grid, const Geometry& own,
                                      const Geometry& target) {
  std::vector<AxisMove> by_qform;
  try {
    by_qform = find_moves(grid, by_its_qform(own), by_its_qform(target));
  } catch (const InputError&) {
    return find_moves(grid, own, target);
  }
  return at_place("it lines up by the qform of a NIfTI header, but the sform differs", [&] {
    std::vector<AxisMove> moves = find_moves(grid, own, target);
    if (moves != by_qform && !moves_nothing(moves)) refuse("by that, its cells lie elsewhere");
    return moves;
  });
}

void apply_moves(const std::vector<AxisMove>& moves, Shape& shape) {
  if (moves_nothing(moves)) return;
  std::vector<Coord> coordinates = shape.vertices().coordinates();
  for (std::size_t at = 0; at < coordinates.size(); at += shape.dimension()) {
    Point point{};
    std::copy_n(&coordinates[at], moves.size(), point.begin());
    for (std::size_t axis = 0; axis < moves.size(); ++axis) {
      coordinates[at + moves[axis].axis] = moves[axis].offset + moves[axis].sign * point[axis];
    }
  }
  shape = Shape::from_vertices(shape.dimension(), coordinates);
}

/// What little two headers say must agree for their grids to be combined by index.
void check_unplaced(const NamedGrid& grid, const Geometry& own, const Geometry& target,
                    bool both_spaced) {
  const Geometry source = in_unit_of(own, target);
  const bool directed = !source.directions.empty() && !target.directions.empty();
  for (std::size_t axis = 0; axis < std::min<std::size_t>(grid.sizes.size(), 3); ++axis) {
    const std::size_t cells = grid.sizes[axis];
    if (both_spaced) check_spacing(axis, cells, source.spacing[axis], target.spacing[axis]);
    if (directed) check_direction(axis, cells, source.directions[axis], target.directions[axis]);
  }
}

/// An axis of values stays last.
void reverse_axes(ShapeFile& file, bool has_value_axis) {
  std::vector<std::size_t>& sizes = file.units.grid_sizes;
  const std::size_t count = file.shape.dimension() - (has_value_axis ? 1 : 0);
  std::vector<AxisMove> moves;
  for (std::size_t axis = count; axis-- > 0;) moves.push_back({axis});
  apply_moves(moves, file.shape);
  if (!sizes.empty()) std::reverse(sizes.data(), sizes.data() + count);
}

}  // namespace

Units align_grids(const std::vector<Operand>& operands, std::vector<ShapeFile>& files) {
  AxisOrder order = AxisOrder::plain;
  for (const ShapeFile& file : files) {
    if (order != AxisOrder::image && file.units.axis_order != AxisOrder::plain) {
      order = file.units.axis_order;
    }
  }
  std::vector<NamedGrid> grids;
  for (std::size_t index = 0; index < files.size(); ++index) {
    const Units& units = files[index].units;
    const bool has_value_axis = !units.grid_sizes.empty() && operands[index].options.values_as_axis;
    if (are_reversed(units.axis_order, order)) reverse_axes(files[index], has_value_axis);
    grids.push_back({operands[index], units.grid_sizes, units.geometry});
    if (has_value_axis) grids.back().sizes.pop_back();
  }
  // The first of those whose headers say the most.
  const NamedGrid& first = *std::ranges::max_element(grids, {}, [](const NamedGrid& grid) {
    if (grid.operand.options.ignore_geometry) return std::array{!grid.sizes.empty(), false, false};
    return std::array{!grid.sizes.empty(), grid.is_placed(), grid.has_spacing()};
  });
  for (std::size_t index = 0; index < files.size(); ++index) {
    const NamedGrid& grid = grids[index];
    if (&grid == &first || grid.sizes.empty() || grid.operand.options.ignore_geometry) continue;
    try {
      if (grid.sizes.size() != first.sizes.size()) refuse("only one has its values as an axis");
      if (grid.geometry && first.geometry) {
        if (grid.is_placed()) {
          apply_moves(find_sure_moves(grid, *grid.geometry, *first.geometry), files[index].shape);
          std::ranges::copy(first.sizes, files[index].units.grid_sizes.begin());
          continue;
        }
        check_unplaced(grid, *grid.geometry, *first.geometry, grid.has_spacing());
      }
      if (grid.sizes != first.sizes) {
        refuse("it has {} cells, not {}{}", fmt::join(grid.sizes, " x "),
               fmt::join(first.sizes, " x "),
               order == AxisOrder::image ? ", counting the width first" : "");
      }
    } catch (const InputError& error) {
      refuse(
          "{}: its grid does not line up with that of {}: {}; resample it onto that grid, or give "
          "--ignore-geometry to combine them by index",
          grid.operand.path.string(), first.operand.path.string(), error.what());
    }
  }
  return {.geometry = first.geometry, .axis_order = order};
}

}  // namespace ndevm::formats
