#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <sstream>

#include "core/limits.hpp"

namespace ndevm::testing {
namespace {

using ::testing::ElementsAre;

std::vector<std::string> limit_files(const std::string& groups, const std::string& mounts) {
  std::istringstream group_lines(groups);
  std::istringstream mount_lines(mounts);
  return detail::control_group_limit_files(group_lines, mount_lines);
}

TEST(ControlGroups, EveryGroupAboveTheProcessCountsInVersion2) {
  EXPECT_THAT(
      limit_files("0::/a.slice/b:c.scope\n",
                  "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                  "35 24 0:30 / /g rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate\n"),
      ElementsAre("/g/memory.max", "/g/a.slice/memory.max", "/g/a.slice/b:c.scope/memory.max"));
}

TEST(ControlGroups, Version1HasATreeForEachController) {
  EXPECT_THAT(limit_files("5:cpu,cpuacct:/other\n4:memory:/job_7/step_0\n",
                          "37 36 0:33 / /g/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
                          "40 36 0:36 / /g/m rw - cgroup cgroup rw,memory\n"),
              ElementsAre("/g/m/memory.limit_in_bytes", "/g/m/job_7/memory.limit_in_bytes",
                          "/g/m/job_7/step_0/memory.limit_in_bytes"));
}

TEST(ControlGroups, AContainerSeesTheTreeFromItsOwnGroupDown) {
  EXPECT_THAT(limit_files("4:memory:/docker/ab/inner\n",
                          "40 36 0:36 /docker/ab /g ro master:3 - cgroup cgroup rw,memory\n"),
              ElementsAre("/g/memory.limit_in_bytes", "/g/inner/memory.limit_in_bytes"));
}

}  // namespace
}  // namespace ndevm::testing
