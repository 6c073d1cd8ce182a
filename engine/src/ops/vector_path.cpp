#include "ndevm/vector_path.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "core/dispatch.hpp"

namespace ndevm {
namespace {

VectorPath initial_path() {
  const std::vector<VectorPath> paths = supported_vector_paths();
  const char* const wanted = std::getenv("NDEVM_VECTOR_PATH");
  if (wanted == nullptr || *wanted == '\0') return paths.back();
  std::string names;
  for (const VectorPath path : paths) {
    if (name_of(path) == wanted) return path;
    names.append(" ").append(name_of(path));
  }
  throw std::invalid_argument("NDEVM_VECTOR_PATH is \"" + std::string(wanted) +
                              "\", but this processor has only:" + names);
}

std::atomic<VectorPath>& path_in_use() {
  static std::atomic<VectorPath> path = initial_path();
  return path;
}

}  // namespace

std::string_view name_of(VectorPath path) {
  constexpr std::array<std::string_view, 3> names{"portable", "avx2", "avx512"};
  return names.at(static_cast<std::size_t>(path));
}

std::vector<VectorPath> supported_vector_paths() {
  std::vector<VectorPath> paths{VectorPath::portable};
#ifdef NDEVM_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
      __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt")) {
    paths.push_back(VectorPath::avx2);
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vbmi2") &&
        __builtin_cpu_supports("avx512vpopcntdq")) {
      paths.push_back(VectorPath::avx512);
    }
  }
#endif
  return paths;
}

VectorPath vector_path() { return path_in_use().load(std::memory_order_relaxed); }

void use_vector_path(VectorPath path) {
  if (std::ranges::count(supported_vector_paths(), path) == 0) {
    throw std::invalid_argument("this processor cannot run " + std::string(name_of(path)));
  }
  path_in_use() = path;
}

}  // namespace ndevm
