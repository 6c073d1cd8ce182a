// pagmo's hypervolume: the content of boxes that share their low corner.
#include <fmt/format.h>

#include <algorithm>
#include <pagmo/utils/hypervolume.hpp>

#include "ndevm/experiments/variant.hpp"

namespace ndevm::experiments {
namespace {

/// pagmo minimises, so its boxes reach up to the corner that they share.
pagmo::vector_double mirrored(std::span<const Coord> corner) {
  pagmo::vector_double point;
  for (const Coord coordinate : corner) point.push_back(-static_cast<double>(coordinate));
  return point;
}

std::unique_ptr<Call> prepare_hypervolume(Input& input, const Options& /*options*/) {
  const BoxList& boxes = input.boxes();
  std::vector<pagmo::vector_double> points;
  for (std::size_t box = 0; box < boxes.size(); ++box) {
    if (std::ranges::equal(boxes.low(box), boxes.low(0)))
      points.push_back(mirrored(boxes.high(box)));
  }
  if (boxes.dimension() < 2 || points.empty() || points.size() != boxes.size()) {
    throw Unsupported("a hypervolume is of boxes that share their low corner, from 2D up");
  }
  const auto compute = [front = pagmo::hypervolume(points, /*verify=*/false),
                        reference = mirrored(boxes.low(0))] { return front.compute(reference); };
  return timed(compute, [](double content) {
    return Facts{1, {{"rounded_content", fmt::format("{:.8e}", content)}}};
  });
}

const VariantRegistration pagmo_content(
    {"union_content", "pagmo", "pagmo's hypervolume, by the exact algorithm that it picks",
     prepare_hypervolume});

}  // namespace
}  // namespace ndevm::experiments
