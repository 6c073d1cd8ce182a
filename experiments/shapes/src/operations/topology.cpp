// `euler`, `euler_grid` and `topology`.
#include "check/grids.hpp"
#include "check/holes.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

void refuse_edge(const Options& options) {
  if (options.connectivity == Connectivity::edge) {
    throw InputError("connectivity: the Euler number is defined for face and full only");
  }
}

OperationOf<std::int64_t> define_euler(const char* name, const char* summary, Operands operands,
                                       Prepare prepare) {
  return {
      .name = name,
      .summary = summary,
      .operands = operands,
      .options = {connectivity_option(), threads_option()},
      .check_options = refuse_edge,
      .answer =
          [](std::int64_t euler, Input&) {
            return answer_of_facts(1, {{"euler", std::to_string(euler)}});
          },
      .violation =
          [](std::int64_t euler, Input& input, const Options& options) {
            return euler_violation(euler, input.shape(), options.connectivity);
          },
      .variants = {{"fast", "The default", std::move(prepare)}},
  };
}

std::int64_t euler_of_shape(const Shape& shape, const Options& options) {
  return euler_number(shape, options.joining());
}

std::int64_t euler_of_grid(const GridView& grid, Threshold threshold, const Options& options) {
  return euler_of_shape(shape_from_grid(with_fastest_axis_last(grid), threshold, options.running()),
                        options);
}

const OperationRegistration euler_operation(define_euler("euler", "The Euler number",
                                                         Operands::shape,
                                                         on_shape(euler_of_shape)));
const OperationRegistration euler_grid_operation(define_euler(
    "euler_grid", "From a grid to the Euler number", Operands::grid, on_grid(euler_of_grid)));

Answer topology_answer(const Topology& found, Input& /*input*/) {
  std::map<std::string, std::string> facts{{"euler", std::to_string(found.euler)},
                                           {"components", std::to_string(found.components)},
                                           {"cavities", std::to_string(found.cavities)}};
  if (found.tunnels) facts["tunnels"] = std::to_string(*found.tunnels);
  return answer_of_facts(facts.size(), facts);
}

std::string topology_violation(const Topology& found, Input& input, const Options& options) {
  const Shape& shape = input.shape();
  const bool is_face = options.connectivity == Connectivity::face;
  const auto cavities = cavities_of(shape, is_face ? Connectivity::full : Connectivity::face);
  if (cavities && cavities->size() != found.cavities) {
    return fmt::format("{} cavities, but the complement has {}", found.cavities, cavities->size());
  }
  if (found.components != components(shape, {.connectivity = options.connectivity}).size()) {
    return "labelling finds another number of components";
  }
  const std::uint64_t tunnels = found.components + found.cavities - found.euler;
  if (found.tunnels != (shape.dimension() == 3 ? std::optional(tunnels) : std::nullopt)) {
    return "the tunnels do not add up to the Euler number";
  }
  return euler_violation(found.euler, shape, options.connectivity);
}

Topology topology_fast(const Shape& shape, const Options& options) {
  return topology(shape, options.joining());
}

const OperationRegistration topology_operation(OperationOf<Topology>{
    .name = "topology",
    .summary = "The Euler number, components, cavities and tunnels",
    .options = {connectivity_option(), threads_option()},
    .check_options = refuse_edge,
    .answer = topology_answer,
    .violation = topology_violation,
    .variants = {{"fast", "The default", on_shape(topology_fast)}},
});

}  // namespace
}  // namespace ndevm::experiments
