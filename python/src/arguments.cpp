#include "arguments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "ndevm/support/number.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::python {

void refuse_name(std::string_view what, const std::string& name,
                 const std::vector<std::string>& known) {
  throw std::invalid_argument(unknown_name(what, name, known));
}

Connectivity connectivity_named(const std::string& name, int dimension) {
  if (const auto neighbours = parse_number<int>(name))
    return connectivity_of(*neighbours, dimension);
  using enum Connectivity;
  return named<Connectivity>("connectivity", name,
                             {{"face", face}, {"edge", edge}, {"full", full}});
}

BooleanOperation operation_named(const std::string& name) {
  return named<BooleanOperation>("operation", name,
                                 {{"union", BooleanOperation::unite},
                                  {"intersection", BooleanOperation::intersect},
                                  {"difference", BooleanOperation::subtract},
                                  {"xor", BooleanOperation::exclusive_or}});
}

DecompositionOptions decomposition_named(const std::string& model, const Axes& order, int threads) {
  return {named<BoxModel>("model", model, {{"cudb", BoxModel::cudb}, {"oudb", BoxModel::oudb}}),
          order_of(order), threads};
}

std::optional<AxisOrder> order_of(const Axes& axes) {
  return axes ? std::optional(AxisOrder(*axes)) : std::nullopt;
}

BoundaryTree tree_of(const Shape& shape, const Axes& order, bool all_orders) {
  if (all_orders) return whole_boundary_tree(shape);
  return boundary_tree(shape, order_of(order).value_or(AxisOrder::natural(shape.dimension())));
}

Point point_of(const Coordinates& coordinates, int dimension) {
  if (std::ssize(coordinates) != dimension || dimension > max_dimension) {
    throw std::invalid_argument(
        fmt::format("{} coordinates were given for {} axes", coordinates.size(), dimension));
  }
  Point point{};
  std::ranges::copy(coordinates, point.begin());
  return point;
}

Box box_of(const Corners& corners, int dimension) {
  return {point_of(corners.first, dimension), point_of(corners.second, dimension)};
}

Corners corners_of(const Box& box, int dimension) {
  return {{box.low.begin(), box.low.begin() + dimension},
          {box.high.begin(), box.high.begin() + dimension}};
}

}  // namespace ndevm::python
