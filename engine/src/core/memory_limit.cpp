#include "ndevm/memory_limit.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>
#include <sstream>

#include "core/limits.hpp"

namespace ndevm {
namespace detail {
namespace {

bool lists_memory(const std::string& names) {
  return ("," + names + ",").find(",memory,") != std::string::npos;
}

}  // namespace

std::vector<std::string> control_group_limit_files(std::istream& groups, std::istream& mounts) {
  // A line is "4:memory:/slurm/job_7" in version 1, and "0::/user.slice" in version 2.
  std::string group_in_v1;
  std::string group_in_v2;
  for (std::string id, controllers, path; std::getline(groups, id, ':') &&
                                          std::getline(groups, controllers, ':') &&
                                          std::getline(groups, path);) {
    if (lists_memory(controllers)) group_in_v1 = path;
    if (controllers.empty()) group_in_v2 = path;
  }
  std::vector<std::string> files;
  for (std::string line; std::getline(mounts, line);) {
    // "40 36 0:36 TOP FOLDER rw shared:9 - TYPE cgroup OPTIONS". A container sees only the groups
    // from TOP down.
    std::istringstream fields(line);
    std::string skipped;
    std::string top;
    std::string folder;
    std::string type;
    std::string options;
    fields >> skipped >> skipped >> skipped >> top >> folder;
    while (fields >> skipped && skipped != "-") continue;
    fields >> type >> skipped >> options;
    const bool is_v2 = type == "cgroup2";
    if (!is_v2 && (type != "cgroup" || !lists_memory(options))) continue;
    const std::string& group = is_v2 ? group_in_v2 : group_in_v1;
    const char* const name = is_v2 ? "/memory.max" : "/memory.limit_in_bytes";
    files.push_back(folder + name);
    std::istringstream below(group.starts_with(top) ? group.substr(top.size()) : "");
    for (std::string step; std::getline(below, step, '/');) {
      if (!step.empty()) files.push_back(folder.append("/").append(step) + name);
    }
  }
  return files;
}

}  // namespace detail

std::string MemoryLimit::to_string() const {
  return "the limit of " + std::to_string(bytes >> 20) + " MiB (" + source + ")";
}

MemoryLimit tightest_memory_limit() {
  MemoryLimit limit{static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE),
                    "the machine's memory"};
  const auto lower = [&](std::uint64_t bytes, const char* source) {
    if (bytes < limit.bytes) limit = {bytes, source};
  };
  rlimit set{};
  if (getrlimit(RLIMIT_AS, &set) == 0) lower(set.rlim_cur, "ulimit -v");
  if (getrlimit(RLIMIT_DATA, &set) == 0) lower(set.rlim_cur, "ulimit -d");
  std::ifstream groups("/proc/self/cgroup");
  std::ifstream mounts("/proc/self/mountinfo");
  for (const std::string& file : detail::control_group_limit_files(groups, mounts)) {
    // A group without a limit holds "max".
    if (std::uint64_t bytes = 0; std::ifstream(file) >> bytes) lower(bytes, "the control group");
  }
  return limit;
}

}  // namespace ndevm
