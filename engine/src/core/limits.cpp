#include "core/limits.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <string>

#include "ndevm/memory_limit.hpp"

namespace ndevm::detail {
namespace {

constexpr std::uint64_t most_indexed = std::numeric_limits<std::uint32_t>::max() - 1;

}  // namespace

std::uint64_t most_result_items(std::uint64_t bytes_each) {
  return std::min(most_indexed, tightest_memory_limit().bytes / bytes_each);
}

void check_result_size(std::uint64_t count, std::uint64_t bytes_each, Counted counted) {
  if (count < std::uint64_t{1} << 22) return;
  const std::uint64_t most = most_result_items(bytes_each);
  if (count <= most) return;
  const std::string cause = most < most_indexed
                                ? "all that fit in " + tightest_memory_limit().to_string()
                                : "the limit of 2^32 - 2";
  const std::string excess = "more than " + std::to_string(most);
  if (counted == Counted::corners) {
    throw std::length_error("this operation holds every corner of the shape, and there are " +
                            excess + ", which is " + cause);
  }
  throw std::length_error("the result has " + excess +
                          (counted == Counted::boxes ? " boxes" : " vertices") + ", which is " +
                          cause);
}

}  // namespace ndevm::detail
