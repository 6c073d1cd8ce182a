#include "ndevm/support/memory_limit.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>

namespace ndevm {

std::string memory_limit() {
  rlimit space{RLIM_INFINITY, RLIM_INFINITY};
  rlimit data = space;
  getrlimit(RLIMIT_AS, &space);
  getrlimit(RLIMIT_DATA, &data);
  const rlim_t limit = std::min(space.rlim_cur, data.rlim_cur);
  if (limit == RLIM_INFINITY) return "the memory that is free";
  return fmt::format("the limit of {} MiB (ulimit -{})", limit >> 20,
                     limit == space.rlim_cur ? 'v' : 'd');
}

}  // namespace ndevm
