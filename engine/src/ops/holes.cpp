// The complement is taken within a box around the shape. A part of it is bounded unless it reaches
// a side of that box, so no coordinate outside the box is needed, and none can overflow.
#include "ops/holes.hpp"

#include "bits/cells.hpp"
#include "bits/run_labeller.hpp"
#include "core/storage.hpp"
#include "ndevm/boolean.hpp"
#include "ndevm/morphology.hpp"
#include "plan/plan.hpp"

namespace ndevm::detail {
namespace {

/// Labels the runs of empty cells, and traces no vertices.
class DenseHoles {
 public:
  /// None if the dense path does not suit, or there are too many runs.
  static std::optional<DenseHoles> of(const VertexView& vertices, Connectivity empty_space) {
    const Job job({&vertices, 1});
    if (!picks_lattice(Path::dense, job.frame, job)) return std::nullopt;
    // Each row of the box may hold a run of empty cells, however few the vertices are.
    const Key rows = job.frame.points() / job.frame.extent(job.frame.dimension - 1);
    if (rows > 4 * run_budget(job.size)) return std::nullopt;
    record_path(Path::dense);
    return DenseHoles(vertices, empty_space);
  }

  [[nodiscard]] std::size_t count() const { return std::ranges::count(is_open_, 0); }

  Shape filled() && {
    Buffer<Key> ends;
    runs_.append_run_ends(ends);
    for (std::size_t run = 0; run < runs_.labels().size(); ++run) {
      if (is_open_[runs_.labels()[run]] != 0) continue;
      set_range(cells_.data(), ends[2 * run], ends[2 * run + 1]);
    }
    return Access::shape(lattice_, vertices_of(std::move(cells_), lattice_));
  }

 private:
  DenseHoles(const VertexView& vertices, Connectivity empty_space)
      : lattice_(Access::frame(vertices)), cells_(cells_of(vertices)), empty_(box_of_cells(0)) {
    const auto without = [](Word cells, Word others) { return cells & ~others; };
    std::transform(empty_.begin(), empty_.end(), cells_.begin(), empty_.begin(), without);
    runs_.label(empty_, lattice_, 0, empty_space);

    BitArray rim = box_of_cells(1);
    std::transform(empty_.begin(), empty_.end(), rim.begin(), rim.begin(), without);
    // One cell of each stretch is enough.
    Word carry = 0;
    for (Word& word : rim) word &= ~(word << 1 | std::exchange(carry, word >> 63));
    Buffer<Key> outermost;
    append_positions(rim, 0, outermost);
    is_open_.assign(runs_.component_count(), 0);
    for (const Key cell : outermost) is_open_[runs_.label_at(cell)] = 1;
  }

  /// The cells of the lattice that are at least `inset` from its sides.
  [[nodiscard]] BitArray box_of_cells(Key inset) const {
    BitArray cells(lattice_);
    std::array<Key, max_dimension> lengths{};
    for (int axis = 0; axis < lattice_.dimension; ++axis) {
      if (lattice_.extent(axis) <= 1 + 2 * inset) return cells;
      lengths[axis] = lattice_.extent(axis) - 1 - 2 * inset;
    }
    for_each_row(lattice_.dimension, lattice_.stride.data(), lengths.data(),
                 inset * BitArray::reach(lattice_, 0),
                 [&](Key start, Key length) { set_range(cells.data(), start, start + length); });
    return cells;
  }

  Frame lattice_;
  BitArray cells_;
  BitArray empty_;
  RunLabeller runs_;
  Buffer<std::uint8_t> is_open_;
};

Components traced_holes(const Shape& shape, Connectivity empty_space, int threads) {
  const Frame box = tight_frame(shape.vertices());
  const Components parts =
      components(complement(shape), {.connectivity = empty_space, .threads = threads});
  const auto is_on_a_side = [&](const Point& vertex) {
    for (int axis = 0; axis < box.dimension; ++axis) {
      if (vertex[axis] == box.low[axis] || vertex[axis] == box.high[axis]) return true;
    }
    return false;
  };
  std::vector<std::size_t> bounded;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    if (std::none_of(parts[part].begin(), parts[part].end(), is_on_a_side)) bounded.push_back(part);
  }
  return parts.selected(bounded);
}

}  // namespace

std::size_t count_holes(const Shape& shape, Connectivity empty_space, int threads) {
  const std::optional<DenseHoles> holes = DenseHoles::of(shape.vertices(), empty_space);
  return holes ? holes->count() : traced_holes(shape, empty_space, threads).size();
}

Shape with_holes_filled(const Shape& shape, int threads) {
  std::optional<DenseHoles> holes = DenseHoles::of(shape.vertices(), Connectivity::face);
  if (holes) return std::move(*holes).filled();
  return shape ^ traced_holes(shape, Connectivity::face, threads).united();
}

}  // namespace ndevm::detail
