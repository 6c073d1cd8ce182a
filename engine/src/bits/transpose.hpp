#pragma once

#include "bits/bit_array.hpp"

namespace ndevm::detail {

/// The positions column * rows + row of a bit matrix's set bits, rising. Each row takes `pitch`
/// bits, a multiple of 8, and has none set from `columns` on.
Buffer<Key> positions_by_column(const BitArray& matrix, Key rows, Key columns, Key pitch);

}  // namespace ndevm::detail
