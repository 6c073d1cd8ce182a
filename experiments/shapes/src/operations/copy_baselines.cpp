// The variant `memcpy` of `boundary` and `components`: a floor to measure them against. It copies
// as many bytes as the input and the result hold together, with a vertex counted as one word.
#include <benchmark/benchmark.h>

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "ndevm/boundary.hpp"
#include "ndevm/components.hpp"
#include "ndevm/experiments/variant.hpp"

namespace ndevm::experiments {
namespace {

std::size_t boundary_bytes(const Shape& shape, const Options& options) {
  const Boundary found = boundary(shape, {.order = options.order});
  std::size_t bytes = found.vertices().size() * sizeof(std::uint64_t);
  for (int k = 1; k < found.dimension(); ++k) {
    const IndexLists& elements = found.elements(k);
    bytes += elements.indices().size_bytes() + elements.size() * sizeof(std::size_t);
  }
  return bytes;
}

std::size_t components_bytes(const Shape& shape, const Options& options) {
  const Components found = components(shape, {.connectivity = options.connectivity});
  return found.vertices().size() * sizeof(std::uint64_t) + found.size() * sizeof(std::size_t);
}

/// An operation writes into memory that the call before has just freed, which is still in the
/// cache. So all copies share their memory too: buffers of their own would be colder, and so
/// slower.
std::byte* shared_space(std::size_t bytes) {
  thread_local std::vector<std::byte> space(1);
  if (space.size() < bytes) space.resize(bytes, std::byte{1});
  return space.data();
}

Variant copy_baseline(const char* operation,
                      std::size_t (*result_bytes)(const Shape&, const Options&)) {
  const auto prepare = [=](Input& input, const Options& options) {
    const std::size_t bytes =
        input.shape().vertex_count() * sizeof(std::uint64_t) + result_bytes(input.shape(), options);
    shared_space(2 * bytes);
    return timed([bytes] {
      std::byte* space = shared_space(2 * bytes);
      std::memcpy(space + bytes, space, bytes);
      benchmark::DoNotOptimize(space);
      return Facts{};
    });
  };
  return {.operation = operation,
          .name = "memcpy",
          .summary = "A baseline: copies as many bytes as the input and the result hold",
          .prepare = prepare,
          .knows_edge = true};
}

const VariantRegistration boundary_copy(copy_baseline("boundary", boundary_bytes));
const VariantRegistration components_copy(copy_baseline("components", components_bytes));

}  // namespace
}  // namespace ndevm::experiments
