// Runs a kernel on whichever path suits. An operation on cells is then one kernel and one public
// function:
//
//   constexpr Word only_right(Word left, Word right) { return right & ~left; }
//   Shape added(const Shape& old, const Shape& now) {
//     return map_cells(old, cell_rule<only_right>, now);
//   }
//
// One that looks at neighbours, or gives a number, is a function of a Patch for `visit_patches`.
#pragma once

#include "bits/patch.hpp"
#include "plan/plan.hpp"
#include "plan/size_watch.hpp"

namespace ndevm::detail {

/// Checks its arguments. Either operand may be empty.
Shape map_cells(const Shape& left, const CellRule& rule, const Shape& right, int threads = 1);

/// No operand is empty. With several threads, calls overlap.
void visit_patches(const Job& job, const PatchVisitor& visitor, Work work = Work::patches);

/// For a result with a vertex or more at each corner of the one operand. The job must outlive it.
SizeWatch watch_corners(const Job& job);
/// The same for disjoint boxes that make up the operand.
SizeWatch watch_boxes(const Job& job);

/// Adds up the extreme vertices of what `prepare` leaves in each patch's first operand, and stops
/// once `count` is past `most`.
PatchVisitor vertex_counter(std::uint64_t& count, std::uint64_t most,
                            std::function<void(Patch&)> prepare);

/// What it takes at least to build a vertex of a result: its words, and their copy as they grow.
inline std::uint64_t bytes_to_build(const Frame& frame) {
  return 2 * sizeof(Key) * frame.words_per_vertex();
}

}  // namespace ndevm::detail
