// Which instructions the engine's kernels use. The best that the processor has is chosen at
// start-up, unless the environment variable NDEVM_VECTOR_PATH names another. Results are the same.
//
//   const VectorPath before = vector_path();
//   use_vector_path(VectorPath::portable);
//   name_of(vector_path());  // "portable"
//   use_vector_path(before);
#pragma once

#include <string_view>
#include <vector>

namespace ndevm {

/// `avx512` is `avx2` with wider kernels where they pay. It needs the VBMI2 and VPOPCNTDQ
/// extensions.
enum class VectorPath { portable, avx2, avx512 };

std::string_view name_of(VectorPath path);

/// Those that this processor can run, from the portable one to the best.
std::vector<VectorPath> supported_vector_paths();

VectorPath vector_path();

/// Applies to the whole process. Throws if the processor cannot run `path`.
void use_vector_path(VectorPath path);

}  // namespace ndevm
