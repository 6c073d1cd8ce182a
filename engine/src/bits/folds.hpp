// Combines each bit with its neighbour on the low side, in place. Most kernels are a few of these,
// and they serve whole lattices and leaves alike, since both are flat arrays with strides.
#pragma once

#include "bits/bit_array.hpp"

namespace ndevm::detail {

enum class Fold { either, both, different };

/// Bit p is combined with bit p - `shift`, however far that is. Under the array all is empty.
void fold_below(BitArray& bits, Fold fold, Key shift);

/// Bit p becomes `either` or `both` of the `length` bits p, p - stride, p - 2 * stride and so on.
void fold_window(BitArray& bits, Fold fold, Key stride, Key length);

}  // namespace ndevm::detail
