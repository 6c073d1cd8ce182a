// Function multiversioning: `vectorised<kernel>(arguments)` runs a copy of the kernel, and of all
// that it inlines, compiled for the vector path in use.
#pragma once

#include <type_traits>
#include <utility>

#include "ndevm/vector_path.hpp"

#if defined(__x86_64__)
#define NDEVM_AVX2 gnu::target("avx2,bmi,bmi2,popcnt")
#define NDEVM_AVX512 \
  gnu::target("avx2,bmi,bmi2,popcnt,avx512f,avx512bw,avx512vbmi2,avx512vpopcntdq")
#endif

namespace ndevm::detail {

#ifdef NDEVM_AVX2
template <auto kernel, class... Arguments>
[[NDEVM_AVX2, gnu::flatten]] auto with_avx2(Arguments&&... arguments) {
  return kernel(std::forward<Arguments>(arguments)...);
}
#endif

template <auto kernel, class... Arguments>
auto vectorised(Arguments&&... arguments) {
#ifdef NDEVM_AVX2
  if (vector_path() != VectorPath::portable) {
    return with_avx2<kernel>(std::forward<Arguments>(arguments)...);
  }
#endif
  return kernel(std::forward<Arguments>(arguments)...);
}

/// Calls task(axes) with a count from 1 to 8 as a type, so that loops over the axes unroll.
template <int Axes = 1, class Task>
void with_axis_count(std::size_t count, const Task& task) {
  if constexpr (Axes < 8) {
    if (count != Axes) return with_axis_count<Axes + 1>(count, task);
  }
  task(std::integral_constant<int, Axes>());
}

}  // namespace ndevm::detail
