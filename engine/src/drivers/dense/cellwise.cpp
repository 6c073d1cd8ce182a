// The dense operations that treat each cell alone.
#include "bits/cells.hpp"
#include "drivers/dense/dense.hpp"

namespace ndevm::detail::dense {
namespace {

class WholePatch final : public Patch {
 public:
  explicit WholePatch(const Lattice& lattice) : lattice_(lattice) {
    for (std::size_t at = 0; at < lattice.operands.size(); ++at) {
      cells_[at] = cells_of(lattice.operands[at], lattice.frame);
    }
  }

  WholePatch(const Lattice& lattice, BitArray given)
      : lattice_(lattice), cells_{std::move(given)} {}

  BitArray& cells(std::size_t operand) override { return cells_[operand]; }
  [[nodiscard]] Strides strides() const override { return strides_from(lattice_.frame, 0); }
  void keep_own(BitArray& /*points*/) const override {}
  [[nodiscard]] Offsets offsets_at(Key position) const override {
    Offsets offsets{};
    for (int axis = 0; axis < lattice_.frame.dimension; ++axis) {
      const Key index = position / lattice_.frame.stride[axis];
      position %= lattice_.frame.stride[axis];
      offsets[axis] = lattice_.ranks == nullptr ? index : lattice_.ranks->offset(axis, index + 1);
    }
    return offsets;
  }

 private:
  const Lattice& lattice_;
  std::array<BitArray, 2> cells_;
};

}  // namespace

std::optional<VertexList> unite_boxes(const BoxList& boxes, const Frame& lattice,
                                      std::size_t budget) {
  BitArray cells(lattice);
  const int last = lattice.dimension - 1;
  for (std::size_t box = 0, count = boxes.size(); box < count; ++box) {
    std::array<Key, max_dimension> lengths{};
    Key rows = 1;
    Key corner = 0;
    for (int axis = 0; axis <= last; ++axis) {
      const Key low = lattice.offset(axis, boxes.low(box)[axis]);
      lengths[axis] = lattice.offset(axis, boxes.high(box)[axis]) - low;
      corner += low * lattice.stride[axis];
      if (axis < last) rows *= lengths[axis];
    }
    const Key steps = rows * words_for(lengths[last]);
    if (steps > budget) return std::nullopt;
    budget -= steps;
    for_each_row(lattice.dimension, lattice.stride.data(), lengths.data(), corner,
                 [&](Key start, Key length) { set_range(cells.data(), start, start + length); });
  }
  return Access::list(lattice, vertices_of(std::move(cells), lattice));
}

VertexList map_cells(Operands operands, const CellRule& rule, const Frame& lattice) {
  BitArray cells = cells_of(operands[0], lattice);
  rule.apply(cells, cells_of(operands[1], lattice));
  return Access::list(lattice, vertices_of(std::move(cells), lattice));
}

void visit_patches(const Lattice& lattice, const PatchVisitor& visitor) {
  WholePatch patch(lattice);
  visitor.visit(patch);
}

void visit_cells(BitArray cells, const Frame& frame, const PatchVisitor& visitor) {
  const Lattice lattice{frame, {}};
  WholePatch patch(lattice, std::move(cells));
  visitor.visit(patch);
}

std::pair<VertexList, VertexList> oriented_couplets(const VertexView& vertices) {
  const Frame& lattice = Access::frame(vertices);
  const BitArray cells = cells_of(vertices);
  BitArray forward(lattice);
  BitArray backward(lattice);
  split_differences(Shifted::below(cells.data(), lattice.stride[0]), {cells.data(), 0},
                    cells.size(), forward.data(), backward.data());
  return {Access::list(lattice, vertices_of(std::move(forward), lattice, 1)),
          Access::list(lattice, vertices_of(std::move(backward), lattice, 1))};
}

}  // namespace ndevm::detail::dense
