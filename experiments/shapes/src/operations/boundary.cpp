// `boundary` and `whole_boundary`.
#include <bit>

#include "check/answer.hpp"
#include "ndevm/experiments/operation.hpp"
#include "operations/paper_counters.hpp"

namespace ndevm::experiments {
namespace {

/// The vertices are distinct, and every extreme vertex is among them.
std::string boundary_violation(const Boundary& boundary, Input& input, const Options& /*options*/) {
  const Shape& shape = input.shape();
  const VertexView listed = boundary.vertices();
  // Open addressing: this runs on every shape, and must not cost more than the call it checks.
  std::vector<std::uint64_t> table(std::bit_ceil(3 * listed.size() + 1));
  const auto find = [&](std::uint64_t vertex) -> std::pair<std::uint64_t&, std::uint64_t> {
    const std::uint64_t hash = vertex | std::uint64_t{1} << 63;
    std::size_t slot = hash & (table.size() - 1);
    while (table[slot] != 0 && table[slot] != hash) slot = (slot + 1) & (table.size() - 1);
    return {table[slot], hash};
  };
  for (const std::uint64_t vertex : hash_vertices(listed)) {
    const auto [slot, hash] = find(vertex);
    if (slot != 0) return "a vertex is listed twice";
    slot = hash;
  }
  for (const std::uint64_t vertex : hash_vertices(shape.vertices())) {
    if (find(vertex).first == 0) return "an extreme vertex is not a boundary vertex";
  }
  return {};
}

CounterValues boundary_counters(const PaperWork& work, BoundaryVariant variant) {
  CounterValues counters = merge_counters(work);
  counters["index_comparisons"] =
      variant == BoundaryVariant::paper ? work.linear_comparisons : work.hashed_comparisons;
  return counters;
}

Prepare prepare_one_order(BoundaryVariant variant) {
  Prepare prepare = [=](Input& input, const Options& options) {
    return timed([&shape = input.shape(),
                  chosen = BoundaryOptions{variant, options.order, options.threads}] {
      return boundary(shape, chosen);
    });
  };
  if (variant == BoundaryVariant::fast) return prepare;
  return counted(prepare, [=](Input& input, const Options& options) {
    return boundary_counters(boundary_work(input.shape(), options.order), variant);
  });
}

Prepare prepare_all_orders(BoundaryVariant variant) {
  Prepare prepare = on_shape([=](const Shape& shape, const Options& options) {
    return whole_boundary(shape, BoundaryOptions{variant, std::nullopt, options.threads});
  });
  if (variant == BoundaryVariant::fast) return prepare;
  return counted(prepare, [=](Input& input, const Options&) {
    return boundary_counters(whole_boundary_work(input.shape()), variant);
  });
}

std::vector<OwnVariant> boundary_variants(Prepare (*prepare)(BoundaryVariant)) {
  return {
      {"fast", "The default", prepare(BoundaryVariant::fast)},
      {"paper", "Algorithm 4 of Pérez-Aguila (2011), as printed", prepare(BoundaryVariant::paper)},
      {"hashed", "Algorithm 4 with constant-time look-ups", prepare(BoundaryVariant::hashed)}};
}

const OperationRegistration boundary_operation(OperationOf<Boundary>{
    .name = "boundary",
    .summary = "The boundary elements of one axis order",
    .options = {order_option(), threads_option()},
    .violation = boundary_violation,
    .variants = boundary_variants(prepare_one_order),
});

const OperationRegistration whole_boundary_operation(OperationOf<Boundary>{
    .name = "whole_boundary",
    .summary = "The boundary elements of all axis orders",
    .options = {threads_option()},
    .violation = boundary_violation,
    .variants = boundary_variants(prepare_all_orders),
});

}  // namespace
}  // namespace ndevm::experiments
