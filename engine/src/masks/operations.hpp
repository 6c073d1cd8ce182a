// Operations from bits to bits. Those that return an optional give none where vertices are the
// better way, or where a coordinate would overflow.
#pragma once

#include <optional>

#include "bits/folds.hpp"
#include "bits/patch.hpp"
#include "masks/mask.hpp"

namespace ndevm::detail {

/// The cells of a shape that lie in a layout's box.
BitArray painted(const VertexView& vertices, const Layout& layout);

/// Neither operand is empty, and at least one has a mask.
std::optional<Shape> map_masks(const Shape& left, const CellRule& rule, const Shape& right,
                               int threads);

/// Dilation for `either`, and erosion for `both`.
std::optional<Shape> morph_mask(const Mask& mask, Fold fold, const Point& radius, int threads);

/// These take a shape that has a mask. Its `bounds` can be moved by `offset`.
Shape crop_mask(const Shape& shape, const Box& window, int threads);
Shape translate_mask(const Shape& shape, const Box& bounds, const Point& offset);

/// The mask's bits, with rows along the fastest axis of `order`. `spare` holds them if they had to
/// be transposed.
std::optional<PlacedBits> rows_in_order(const Mask& mask, CellOrder order, BitArray& spare);

}  // namespace ndevm::detail
