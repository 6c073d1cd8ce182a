// A row of measures for each component, and keeping just the large ones.
//
//   const Shape body = Shape::box(2, {{0, 0}, {4, 3}});
//   const Shape speck = Shape::box(2, {{6, 0}, {7, 1}});
//   const Components parts = components(body | speck).sorted();
//   component_table(parts)[0].content.to_string();  // "12"
//   largest(parts, 1).united() == body;             // true
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "ndevm/components.hpp"
#include "ndevm/measure.hpp"

namespace ndevm {

struct ComponentRow {
  Measure content{};
  Measure boundary_content{};
  /// The part of the boundary content that lies across each axis, for cells that are not cubes.
  std::vector<Measure> facet_contents;
  std::size_t extreme_vertices = 0;
  std::int64_t euler = 0;
  std::optional<double> compactness;
  Box bounds;
  Centroid centroid{};

  friend bool operator==(const ComponentRow&, const ComponentRow&) = default;
};

/// In the order of the components. The connectivity is that of `euler`; `edge` counts as `full`.
std::vector<ComponentRow> component_table(const Components& components,
                                          const ConnectivityOptions& options = {});

struct ComponentFilter {
  Measure min_content{};
  /// Of those that are large enough, keeps this many. Between equals, the earlier one stays.
  std::optional<std::size_t> largest{};
};

/// The positions of the rows that pass, rising. `Components::selected` takes them.
std::vector<std::size_t> select_components(std::span<const ComponentRow> table,
                                           const ComponentFilter& filter);

/// Both keep the components' order, and cost as much as the table.
Components largest(const Components& components, std::size_t count);
Components at_least(const Components& components, const Measure& min_content);

}  // namespace ndevm
