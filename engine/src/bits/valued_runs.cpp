// The labelling of runs that have values, where runs may follow one another with no gap.
#include <vector>

#include "bits/contacts.hpp"
#include "bits/run_labeller.hpp"
#include "core/checks.hpp"
#include "core/dispatch.hpp"
#include "core/union_find.hpp"

namespace ndevm::detail {
namespace {

/// A run's last cell is followed by an empty one or by another run.
void mark_last_cells(std::span<const Word> cells, const Word* starts, Word* __restrict lasts) {
  const Shifted next = Shifted::above(cells.data(), 1);
  const Shifted next_starts = Shifted::above(starts, 1);
  for (std::size_t index = 0; index < cells.size(); ++index) {
    lasts[index] = cells[index] & (~next[index] | next_starts[index]);
  }
}

/// Marks the first cell of each stretch where a run lies beside an equal one.
void mark_equal_stretches(std::span<const Word> same, const Word* starts, Word* __restrict marks) {
  const Shifted before = Shifted::below(same.data(), 1);
  for (std::size_t index = 0; index < same.size(); ++index) {
    marks[index] = same[index] & (starts[index] | ~before[index]);
  }
}

/// The same, but marks last cells, and leaves out a stretch where the two rows `beside` lower are
/// equal to it somewhere. The other three sides of that square join it.
void mark_open_stretches(std::span<const Word> same, const Word* starts, const Word* same_beside,
                         Key beside, Word* __restrict marks) {
  const Shifted far_side = Shifted::below(same.data(), beside);
  for (std::size_t index = 0; index < same.size(); ++index) {
    const Word continues = same[index] & same[index] << 1 & ~starts[index];
    const Word open = same[index] & ~(same_beside[index] & far_side[index]);
    // A one added at a stretch's first cell clears its cells up to the first square. Each word is
    // taken by itself, which at worst marks a stretch again.
    const Word firsts = open & ~continues;
    marks[index] = open & (~(open + firsts) | firsts) & ~(continues >> 1);
  }
}

/// Marks the cells that are in both arrays. With `starts`, one of the two must also start a run.
void mark_pairs(const Word* own, const Word* other, const Word* starts, Key offset,
                std::size_t size, Word* __restrict marks) {
  const Shifted below = Shifted::below(other, offset);
  for (std::size_t index = 0; index < size; ++index) marks[index] = own[index] & below[index];
  if (starts == nullptr) return;
  const Shifted starts_below = Shifted::below(starts, offset);
  for (std::size_t index = 0; index < size; ++index) {
    marks[index] &= starts[index] | starts_below[index];
  }
}

void clear_marks(Shifted one, Shifted other, std::size_t size, Word* __restrict marks) {
  for (std::size_t index = 0; index < size; ++index) marks[index] &= ~(one[index] | other[index]);
}

/// Joins the equal cells that touch only on a diagonal.
///
/// If one of two such cells equals a face neighbour on the way to the other, that neighbour is
/// nearer to the other, and joins them if they are equal. So only the pairs with no such neighbour
/// have their values compared, and where regions are smooth there are next to none.
struct DiagonalJoiner {
  /// Goes on from `offset`, with up to `spare` more steps on the axes from `axis` on.
  void join_around(int axis, int spare, Key offset) {
    if (axis + 1 < lattice.dimension) {
      join_around(axis + 1, spare, offset);
      if (spare == 0) return;
      for (const bool down : {true, false}) {
        steps.push_back({axis, down});
        if (down) join_around(axis + 1, spare - 1, offset + lattice.stride[axis]);
        if (!down && offset != 0) join_around(axis + 1, spare - 1, offset - lattice.stride[axis]);
        steps.pop_back();
      }
      return;
    }
    if (steps.size() > 1) join(cells, cells, offset);
    if (spare > 0 && offset != 0) {
      join(starts, lasts, offset + 1);
      join(lasts, starts, offset - 1);
    }
  }

  /// Joins the cells of `own` with those of `other` that are `offset` lower.
  void join(const BitArray& own, const BitArray& other, Key offset) {
    unite_each_block(
        cells.size(), offset, sets, scratch, [&](std::size_t first, std::span<Word> marks) {
          // Runs that lie side by side need one look, where the later of them starts.
          vectorised<mark_pairs>(own.data() + first, other.data() + first,
                                 &own == &cells ? starts.data() + first : nullptr, offset,
                                 marks.size(), marks.data());
          for (const Step step : steps) {
            // The higher of two neighbours has the bit that says if they are equal.
            const Word* const equal = same[step.axis].data() + first;
            const Key stride = lattice.stride[step.axis];
            vectorised<clear_marks>(Shifted::above(equal, step.down ? 0 : stride),
                                    Shifted::below(equal, offset - (step.down ? stride : 0)),
                                    marks.size(), marks.data());
          }
        });
  }

  struct Step {
    int axis;
    bool down;
  };

  const Frame& lattice;
  const BitArray& cells;
  const BitArray& starts;
  const BitArray& lasts;
  std::span<const BitArray> same;
  RunSets sets;
  Buffer<Key>& scratch;
  /// From a cell's row to the other's.
  std::vector<Step> steps{};
};

}  // namespace

Buffer<std::uint64_t> RunLabeller::label_by_value(const BitArray& cells, ValueRuns runs,
                                                  const Frame& lattice, Connectivity connectivity) {
  starts_ = std::move(runs.starts);
  changes_.clear();
  lasts_.resize(cells.size(), BitArray::reach(lattice, 0));
  vectorised<mark_last_cells>(std::span(cells), starts_.data(), lasts_.data());
  number_runs();
  const int beside = lattice.dimension - 2;
  for (int axis = beside; axis >= 0; --axis) {
    const auto mark = [&](std::size_t first, std::span<Word> marks) {
      const std::span<const Word> same(runs.same[axis].data() + first, marks.size());
      const Word* const starts = starts_.data() + first;
      if (axis == beside) return vectorised<mark_equal_stretches>(same, starts, marks.data());
      vectorised<mark_open_stretches>(same, starts, runs.same[beside].data() + first,
                                      lattice.stride[beside], marks.data());
    };
    unite_each_block(cells.size(), lattice.stride[axis], sets(), contacts_, mark);
  }
  const RunSets by_value{run_numbers_.reader(), labels_.data(), runs.codes.data()};
  if (!labels_.empty()) {
    DiagonalJoiner{lattice, cells, starts_, lasts_, runs.same, by_value, contacts_}.join_around(
        0, differing_axes(connectivity), 0);
  }
  component_count_ = number_sets(labels_);
  return std::move(runs.codes);
}

void RunLabeller::append_valued_run_ends(Buffer<Key>& ends) const {
  Buffer<Key> firsts;
  Buffer<Key> lasts;
  append_positions(starts_, 0, firsts);
  append_positions(lasts_, 1, lasts);
  Key* out = ends.room(2 * firsts.size());
  for (std::size_t run = 0; run < firsts.size(); ++run) {
    *out++ = firsts[run];
    *out++ = lasts[run];
  }
  ends.end_at(out);
}

}  // namespace ndevm::detail
