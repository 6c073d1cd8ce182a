#include "core/limits.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <stdexcept>
#include <string>

namespace ndevm::detail {
namespace {

constexpr std::uint64_t most_indexed = std::numeric_limits<std::uint32_t>::max() - 1;

struct MemoryLimit {
  std::uint64_t bytes;
  const char* name;
};

MemoryLimit tightest_memory_limit() {
  MemoryLimit limit{static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE),
                    "the machine's memory"};
  const auto lower = [&](std::uint64_t bytes, const char* name) {
    if (bytes < limit.bytes) limit = {bytes, name};
  };
  rlimit set{};
  if (getrlimit(RLIMIT_AS, &set) == 0) lower(set.rlim_cur, "ulimit -v");
  if (getrlimit(RLIMIT_DATA, &set) == 0) lower(set.rlim_cur, "ulimit -d");
  for (const char* file :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (std::uint64_t bytes = 0; std::ifstream(file) >> bytes) lower(bytes, "the control group");
  }
  return limit;
}

}  // namespace

std::uint64_t most_result_items(std::uint64_t bytes_each) {
  return std::min(most_indexed, tightest_memory_limit().bytes / bytes_each);
}

void check_result_size(std::uint64_t count, std::uint64_t bytes_each, Counted counted) {
  if (count < std::uint64_t{1} << 22) return;
  const std::uint64_t most = most_result_items(bytes_each);
  if (count <= most) return;
  std::string cause = "the limit of 2^32 - 2";
  if (most < most_indexed) {
    const MemoryLimit limit = tightest_memory_limit();
    cause = "all that fit in the limit of " + std::to_string(limit.bytes >> 20) + " MiB (" +
            limit.name + ")";
  }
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
