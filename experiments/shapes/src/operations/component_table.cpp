// `component_table`.
#include <algorithm>

#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

using ComponentRows = std::vector<ComponentRow>;

Measure total_content(const ComponentRows& rows) {
  Measure total;
  for (const ComponentRow& row : rows) total += row.content;
  return total;
}

Answer table_answer(const ComponentRows& rows, Input& input) {
  Digest all;
  for (const ComponentRow& row : rows) {
    Digest one;
    one.add(row.content).add(row.boundary_content).add(row.extreme_vertices).add(row.euler);
    one.add(row.bounds.low).add(row.bounds.high);
    for (int axis = 0; axis < input.dimension(); ++axis) one.add(rounded_bits(row.centroid[axis]));
    all.add_unordered(one);
  }
  return {
      rows.size(),
      all.hex(),
      {{"components", std::to_string(rows.size())}, {"content", total_content(rows).to_string()}}};
}

/// The rows add up to the shape, and some components have the row that a call for each gives.
std::string table_violation(const ComponentRows& rows, Input& input, const Options& options) {
  const Components parts = components(input.shape(), {.connectivity = options.connectivity});
  if (rows.size() != parts.size()) return "there is not a row for each component";
  if (total_content(rows) != content(input.shape())) return "the contents do not add up";
  const bool is_face = options.connectivity == Connectivity::face;
  for (std::size_t probe = 0; probe < std::min(probes_per_source, parts.size()); ++probe) {
    const Shape part =
        parts.shape(parts.size() <= probes_per_source ? probe : scramble(probe) % parts.size());
    const Box bounds = part.bounds().value_or(Box{});
    const auto describes_part = [&](const ComponentRow& row) {
      return row.bounds == bounds && row.extreme_vertices == part.vertex_count() &&
             row.content == content(part) && row.boundary_content == boundary_content(part) &&
             row.euler == euler_number(part, {is_face ? Connectivity::face : Connectivity::full}) &&
             are_close(row.centroid, centroid(part).value_or(Centroid{}), bounds);
    };
    if (std::ranges::none_of(rows, describes_part)) return "no row has a component's measures";
  }
  return {};
}

ComponentRows table_fast(const Shape& shape, const Options& options) {
  return component_table(
      components(shape, {LabellingVariant::fast, options.connectivity, options.threads}),
      options.joining());
}

const OperationRegistration component_table_operation(OperationOf<ComponentRows>{
    .name = "component_table",
    .summary = "Labelling, and a row of measures for each component",
    .options = {connectivity_option(), threads_option()},
    .answer = table_answer,
    .violation = table_violation,
    .variants = {edge_variant("fast", "The default", on_shape(table_fast))},
});

}  // namespace
}  // namespace ndevm::experiments
