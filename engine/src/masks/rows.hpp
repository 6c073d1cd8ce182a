// Moves the cells of a box from one bit array into another, or into bytes, a row at a time.
#pragma once

#include <vector>

#include "masks/layout.hpp"

namespace ndevm::detail {

/// Bits to read. They have margins of `row_overrun`.
struct PlacedBits {
  const Word* words;
  Placement placement;
};

/// Copies the cells of `part` to `bytes`, which are clear and have the layout's strides, with the
/// cell `origin` first. Rows run the same way on both sides. It may write zeros past the last row.
void copy_rows(const PlacedBits& from, const Box& part, const Layout& layout, const Point& origin,
               std::uint8_t* bytes);

/// A byte for each cell of `window`: 1 for the filled ones of `part`, and else 0. The source's rows
/// run along the fastest axis of `order`. `Bytes` is a std::vector or a Buffer.
template <class Bytes>
Bytes expand_rows(const PlacedBits& from, const Box& part, int dimension, const Box& window,
                  CellOrder order);

}  // namespace ndevm::detail
