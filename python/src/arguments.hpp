// The engine's options, from the names and lists that Python passes. What does not fit throws
// std::invalid_argument.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ndevm/boolean.hpp"
#include "ndevm/decomposition.hpp"
#include "ndevm/geometry.hpp"

namespace ndevm::python {

using Coordinates = std::vector<Coord>;
/// The low and the high corner.
using Corners = std::pair<Coordinates, Coordinates>;
using Axes = std::optional<std::vector<int>>;

[[noreturn]] void refuse_name(std::string_view what, const std::string& name,
                              const std::vector<std::string>& known);

template <class T>
T named(std::string_view what, const std::string& name,
        std::initializer_list<std::pair<const char*, T>> choices) {
  std::vector<std::string> known;
  for (const auto& [its_name, value] : choices) {
    if (name == its_name) return value;
    known.emplace_back(its_name);
  }
  refuse_name(what, name, known);
}

/// From a name, or from the digits of a number of neighbours.
Connectivity connectivity_named(const std::string& name, int dimension);
BooleanOperation operation_named(const std::string& name);
DecompositionOptions decomposition_named(const std::string& model, const Axes& order, int threads);

std::optional<AxisOrder> order_of(const Axes& axes);
/// For all orders, for the given one, or else for the natural one.
BoundaryTree tree_of(const Shape& shape, const Axes& order, bool all_orders);

Point point_of(const Coordinates& coordinates, int dimension);
Box box_of(const Corners& corners, int dimension);
Corners corners_of(const Box& box, int dimension);

}  // namespace ndevm::python
