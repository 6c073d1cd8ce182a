#include "masks/operations.hpp"

#include "bits/cells.hpp"
#include "bits/tile.hpp"
#include "bits/transpose.hpp"
#include "core/dispatch.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {
namespace {

std::uint8_t* bytes_of_bits(BitArray& bits) { return reinterpret_cast<std::uint8_t*>(bits.data()); }

/// The box with `under` added to its low corner and `over` to its high one, unless that overflows.
std::optional<Box> moved_corners(Box box, const Point& under, const Point& over, int dimension) {
  for (int axis = 0; axis < dimension; ++axis) {
    if (__builtin_add_overflow(box.low[axis], under[axis], &box.low[axis]) ||
        __builtin_add_overflow(box.high[axis], over[axis], &box.high[axis])) {
      return std::nullopt;
    }
  }
  return box;
}

/// Any rule that leaves empty cells empty is the XOR of some of left, right, and both.
struct RuleTerms {
  explicit RuleTerms(const CellRule& rule)
      : left(rule.kernel(~Word{0}, 0)),
        right(rule.kernel(0, ~Word{0})),
        both(rule.kernel(~Word{0}, ~Word{0}) ^ left ^ right) {}

  Word left;
  Word right;
  Word both;
};

/// `out` may be either operand.
void apply_terms(RuleTerms terms, const std::uint8_t* left, const std::uint8_t* right, Key count,
                 std::uint8_t* out) {
  Key at = 0;
  for (; at + sizeof(Tile) <= count; at += sizeof(Tile)) {
    const Tile one = load_tile(left + at);
    const Tile other = load_tile(right + at);
    const Tile result = (one & (terms.left ^ (other & terms.both))) ^ (other & terms.right);
    std::memcpy(out + at, &result, sizeof result);
  }
  for (; at < count; ++at) {
    out[at] = (left[at] & (terms.left ^ (right[at] & terms.both))) ^ (right[at] & terms.right);
  }
}

/// An operand of a Boolean, read in the result's layout a few layers at a time.
class LayerReader {
 public:
  /// `mask` is the shape's, or null to go by its vertices.
  LayerReader(const Shape& shape, const Mask* mask, const Layout& layout) : layout_(layout) {
    if (mask == nullptr) painted_ = painted(shape.vertices(), layout);
    bits_ = mask != nullptr ? mask->bits() : PlacedBits{painted_.data(), layout.placement()};
    box_ = mask != nullptr ? mask->layout.box : layout.box;
  }

  /// The layers of `slab`, which are the result's `count` bytes from `first` on. They are put in
  /// `room` unless they lie so already.
  const std::uint8_t* read(const Box& slab, Key first, Key count, std::uint8_t* room) const {
    if (box_ == layout_.box) return reinterpret_cast<const std::uint8_t*>(bits_.words) + first;
    std::fill_n(room, count, 0);
    if (const std::optional<Box> part = overlap_of(slab, box_, layout_.dimension())) {
      copy_rows(bits_, *part, layout_, slab.low, room);
    }
    return room;
  }
  [[nodiscard]] bool misses(const Box& slab) const {
    return !overlap_of(slab, box_, layout_.dimension());
  }

 private:
  const Layout& layout_;
  BitArray painted_;
  PlacedBits bits_{};
  Box box_;
};

BitArray combined_layers(const LayerReader& left, RuleTerms terms, const LayerReader& right,
                         const Layout& layout) {
  // A slab stays in the first cache from being laid out to being combined.
  constexpr Key slab_bytes = 8192;
  const int axis = layout.axis_at(0);
  const Key layer_bytes = layout.lattice.stride[0] / 8;
  const Key layers = side_of(layout.box, axis);
  const Key at_once = std::clamp<Key>(slab_bytes / layer_bytes, 1, layers);
  BitArray cells = layout.room();
  Buffer<std::uint8_t> spare(at_once * layer_bytes + row_overrun / 8);
  Box slab = layout.box;
  for (Key done = 0; done < layers; done += at_once, slab.low[axis] = slab.high[axis]) {
    slab.high[axis] = slab.low[axis] + static_cast<Coord>(std::min(at_once, layers - done));
    const Key first = done * layer_bytes;
    const Key count = side_of(slab, axis) * layer_bytes;
    std::uint8_t* const out = bytes_of_bits(cells) + first;
    poll_interrupt(count / 8);
    if (left.misses(slab) || right.misses(slab)) {
      // The result's box holds such layers only if the rule keeps the other operand as it is.
      const std::uint8_t* const kept =
          (left.misses(slab) ? right : left).read(slab, first, count, out);
      if (kept != out) std::copy_n(kept, count, out);
    } else {
      vectorised<apply_terms>(terms, left.read(slab, first, count, out),
                              right.read(slab, first, count, spare.data()), count, out);
    }
  }
  std::fill(bytes_of_bits(cells) + layers * layer_bytes, bytes_of_bits(cells) + 8 * cells.size(),
            0);
  return cells;
}

/// The cells of `part`, from the low corner of another layout on.
BitArray laid_out(const Mask& mask, const Box& part, const Layout& layout) {
  BitArray cells = layout.blank();
  copy_rows(mask.bits(), part, layout, part.low, bytes_of_bits(cells));
  return cells;
}

}  // namespace

BitArray painted(const VertexView& vertices, const Layout& layout) {
  BitArray cells = layout.blank();
  const Placement placement = layout.placement();
  for (Point vertex : vertices) {
    // What lies outside is pressed onto the box's sides, where it cancels.
    for (int axis = 0; axis < layout.dimension(); ++axis) {
      vertex[axis] = std::clamp(vertex[axis], layout.box.low[axis], layout.box.high[axis]);
    }
    const Key place = placement.place_of(vertex, layout.dimension());
    cells.data()[place / 64] ^= ~Word{0} << (place % 64);
  }
  spread_rows(cells, layout.lattice);
  return cells;
}

std::optional<Shape> map_masks(const Shape& left, const CellRule& rule, const Shape& right,
                               int threads) {
  const int dimension = left.dimension();
  const std::array shapes{&left, &right};
  std::array masks{mask_of(left), mask_of(right)};
  const Mask& lead = *(masks[0] != nullptr ? masks[0] : masks[1]);
  std::array<Box, 2> boxes;
  std::size_t size = 0;
  for (const std::size_t at : {0, 1}) {
    if (masks[at] != nullptr && masks[at]->layout.order == lead.layout.order) {
      boxes[at] = masks[at]->layout.box;
      size += masks[at]->cells().size();
      continue;
    }
    // Painting a vertex costs what a few words do. With many, the other's are better found too.
    if (shapes[at]->vertex_count() > lead.cells().size() / 2 + 256) return std::nullopt;
    masks[at] = nullptr;
    boxes[at] = *shapes[at]->bounds();
  }

  const RuleTerms terms(rule);
  std::optional<Box> box = boxes[terms.left != 0 ? 0 : 1];
  if (terms.left == 0 && terms.right == 0) box = overlap_of(boxes[0], boxes[1], dimension);
  if (!box) return Shape(dimension);
  for (int axis = 0; axis < dimension && terms.left != 0 && terms.right != 0; ++axis) {
    box->low[axis] = std::min(box->low[axis], boxes[1].low[axis]);
    box->high[axis] = std::max(box->high[axis], boxes[1].high[axis]);
  }
  if (!works_on_bits(Work::boolean, dimension, *box, size, threads)) return std::nullopt;
  const Layout layout(dimension, *box, lead.layout.order);
  return shape_of(
      layout, combined_layers({left, masks[0], layout}, terms, {right, masks[1], layout}, layout),
      threads);
}

// Each cell takes in the window of twice the radius under it, and the result then moves down by the
// radius. A dilation first gets room to grow.
std::optional<Shape> morph_mask(const Mask& mask, Fold fold, const Point& radius, int threads) {
  const int dimension = mask.layout.dimension();
  const bool grows = fold == Fold::either;
  const Box part = grows ? mask.bounds() : mask.layout.box;
  Point down{};
  for (int axis = 0; axis < dimension; ++axis) {
    if (!grows && side_of(part, axis) <= 2 * static_cast<Key>(radius[axis])) {
      return Shape(dimension);
    }
    down[axis] = -radius[axis];
  }
  const std::optional<Box> box = moved_corners(part, down, grows ? radius : down, dimension);
  if (!box || !works_on_bits(Work::morphology, dimension, *box, mask.cells().size(), threads)) {
    return std::nullopt;
  }
  const Layout layout(dimension, *box, mask.layout.order);
  BitArray cells = grows ? laid_out(mask, part, layout) : mask.copy_of_cells();
  for (int place = 0; place < dimension; ++place) {
    fold_window(cells, fold, layout.lattice.stride[place], 2 * radius[layout.axis_at(place)] + 1);
  }
  return shape_of(layout, std::move(cells), threads);
}

Shape crop_mask(const Shape& shape, const Box& window, int threads) {
  const Mask& mask = *mask_of(shape);
  const std::optional<Box> part = overlap_of(mask.layout.box, window, shape.dimension());
  if (!part) return Shape(shape.dimension());
  if (part == mask.layout.box) return shape;
  const Layout layout(shape.dimension(), *part, mask.layout.order);
  return shape_of(layout, laid_out(mask, *part, layout), threads);
}

Shape translate_mask(const Shape& shape, const Box& bounds, const Point& offset) {
  const Mask& mask = *mask_of(shape);
  const std::optional<Box> box = moved_corners(mask.layout.box, offset, offset, shape.dimension());
  return box ? mask.placed_at(*box) : translate_mask(crop_mask(shape, bounds, 1), bounds, offset);
}

std::optional<PlacedBits> rows_in_order(const Mask& mask, CellOrder order, BitArray& spare) {
  const Layout& layout = mask.layout;
  const int dimension = layout.dimension();
  if (order == layout.order) return mask.bits();

  // The bits are a matrix, with the first axis on one side and all the others on the other.
  const Key length = side_of(layout.box, 0);
  const Key pitch = layout.lattice.stride[layout.is_turned() ? dimension - 2 : 0];
  const Key rows = layout.is_turned() ? layout.lattice.points() / pitch : length;
  const Key columns = layout.is_turned() ? length : pitch;
  // Transposing takes 256 rows at a time, however few there are.
  if (rows < 32) return std::nullopt;
  spare.reset(words_for(rows * columns), row_overrun);
  ColumnStrips(mask.cells(), rows, columns, pitch).xor_into(spare.data(), rows);
  Placement placement = layout.placement();
  for (Key& stride : placement.strides) stride = stride < pitch ? stride * rows : stride / pitch;
  return PlacedBits{spare.data(), placement};
}

}  // namespace ndevm::detail
