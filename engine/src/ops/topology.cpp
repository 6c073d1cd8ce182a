#include "ndevm/topology.hpp"

#include <atomic>

#include "bits/neighbourhoods.hpp"
#include "core/checks.hpp"
#include "drivers/dense/dense.hpp"
#include "masks/mask.hpp"
#include "ops/cellwise.hpp"
#include "ops/holes.hpp"

namespace ndevm {

std::int64_t euler_number(const Shape& shape, const ConnectivityOptions& options) {
  if (options.connectivity == Connectivity::edge && shape.dimension() > 2) {
    throw std::invalid_argument(
        "the Euler number and the cavities are defined for face and full connectivity, not for "
        "edge");
  }
  using namespace detail;
  check_threads(options.threads);
  if (shape.empty()) return 0;
  std::atomic<std::int64_t> sum = 0;
  const PatchVisitor adder{[&](Patch& patch) {
    sum += euler_share(patch, options.connectivity != Connectivity::face);
    return true;
  }};
  if (const Mask* mask = mask_for(Work::patches, shape, options.threads)) {
    dense::visit_cells(mask->copy_of_cells(), mask->layout.lattice, adder);
  } else {
    const VertexView vertices = shape.vertices();
    visit_patches(Job({&vertices, 1}, options.threads), adder);
  }
  return sum;
}

Topology topology(const Shape& shape, const ConnectivityOptions& options) {
  Topology found{.euler = euler_number(shape, options)};
  if (!shape.empty()) {
    const bool by_facets = options.connectivity == Connectivity::face;
    found.components =
        components(shape, {.connectivity = options.connectivity, .threads = options.threads})
            .size();
    found.cavities = detail::count_holes(shape, by_facets ? Connectivity::full : Connectivity::face,
                                         options.threads);
  }
  if (shape.dimension() == 3) found.tunnels = found.components + found.cavities - found.euler;
  return found;
}

}  // namespace ndevm
