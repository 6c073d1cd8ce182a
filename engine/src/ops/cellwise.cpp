#include "ops/cellwise.hpp"

#include "bits/cells.hpp"
#include "bits/neighbourhoods.hpp"
#include "boxes/decompose.hpp"
#include "core/checks.hpp"
#include "core/parallel.hpp"
#include "core/storage.hpp"
#include "drivers/dense/dense.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/slabs.hpp"
#include "drivers/sparse/sparse.hpp"
#include "masks/operations.hpp"

namespace ndevm::detail {
namespace {

/// The extreme vertices of an XOR are those of just one operand, so no cell is looked at.
VertexList exclusive_or(const Job& job) {
  std::array<Buffer<Key>, 2> copies;
  std::array<std::span<const Key>, 2> words;
  parallel_for(job.threads, words.size(), [&](std::size_t at) {
    words[at] = in_frame(job.operands[at], job.frame, copies[at]);
  });
  return Access::list(job.frame, merge_xor(job.frame, words[0], words[1], job.threads));
}

VertexList map_by_any_path(const Job& job, const CellRule& rule) {
  const SizeWatch watch(
      job.size, Counted::vertices, bytes_to_build(job.frame), [&](std::uint64_t most) {
        std::uint64_t count = 0;
        PatchVisitor counter = vertex_counter(
            count, most, [&](Patch& patch) { rule.apply(patch.cells(0), patch.cells(1)); });
        counter.needs = rule.needs();
        sparse::visit_patches(RankSpace(job.operands), counter);
        return count;
      });
  return take_path(
      Work::boolean, job,
      [&](const Lattice& lattice) {
        VertexList result = make_by_slabs(
            lattice.operands, lattice.frame,
            suits_dense_slabs(lattice.frame, job.size) ? job.threads : 1,
            [&](Operands slab, const Frame& frame) { return dense::map_cells(slab, rule, frame); });
        lattice.restore(result);
        return std::optional(std::move(result));
      },
      [&] {
        return std::optional(
            make_by_slabs(job.operands, job.frame, job.threads, [&](Operands slab, const Frame&) {
              return planar::map_cells(slab[0], rule, slab[1], watch);
            }));
      },
      [&](const RankSpace& space) { return sparse::map_cells(space, rule, job.threads, watch); });
}

/// Stops once it is past `most`.
std::uint64_t count_corners(const Job& job, std::uint64_t most) {
  std::uint64_t count = 0;
  CornerFinder corners;
  sparse::visit_patches(RankSpace(job.operands), {[&](Patch& patch) {
                          return (count += count_bits(corners.mark(patch))) <= most;
                        }});
  return count;
}

}  // namespace

Shape map_cells(const Shape& left, const CellRule& rule, const Shape& right, int threads) {
  NDEVM_ASSERT(!rule.fills(false, false));
  check_same_dimension(left.dimension(), right.dimension());
  check_threads(threads);
  const bool keeps_left = rule.fills(true, false);
  const bool keeps_right = rule.fills(false, true);
  const bool is_linear = rule.fills(true, true) == (keeps_left != keeps_right);
  if (right.empty() || (is_linear && !keeps_right))
    return keeps_left ? left : Shape(left.dimension());
  if (left.empty() || (is_linear && !keeps_left))
    return keeps_right ? right : Shape(left.dimension());
  if (mask_of(left) != nullptr || mask_of(right) != nullptr) {
    if (std::optional<Shape> result = map_masks(left, rule, right, threads)) {
      return *std::move(result);
    }
  }
  const std::array operands{left.vertices(), right.vertices()};
  const Job job(operands, threads);
  return Access::shape(is_linear ? exclusive_or(job) : map_by_any_path(job, rule));
}

void visit_patches(const Job& job, const PatchVisitor& visitor, Work work) {
  take_path(
      work, job,
      [&](const Lattice& lattice) {
        dense::visit_patches(lattice, visitor);
        return std::optional(true);
      },
      no_driver,
      [&](const RankSpace& space) {
        sparse::visit_patches(space, visitor, job.threads);
        return true;
      });
}

SizeWatch watch_corners(const Job& job) {
  return {job.size, Counted::corners, 2 * bytes_to_build(job.frame),
          [&job](std::uint64_t most) { return count_corners(job, most); }};
}

SizeWatch watch_boxes(const Job& job) {
  // Each corner of the shape is one of the 2^n of some box. Growing holds the boxes twice.
  const int n = job.frame.dimension;
  return {job.size, Counted::boxes, 2 * bytes_of_box(n),
          [&job, n](std::uint64_t most) { return count_corners(job, (most + 1) << n) >> n; }};
}

PatchVisitor vertex_counter(std::uint64_t& count, std::uint64_t most,
                            std::function<void(Patch&)> prepare) {
  return {[&count, most, prepare = std::move(prepare)](Patch& patch) {
    prepare(patch);
    differentiate(patch.cells(0), patch.strides());
    patch.keep_own(patch.cells(0));
    return (count += count_bits(patch.cells(0))) <= most;
  }};
}

}  // namespace ndevm::detail
