#include "ndevm/support/temporaries.hpp"

#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <ostream>

#include "ndevm/support/files.hpp"
#include "ndevm/support/temporary_folder.hpp"

namespace ndevm {
namespace {

TEST(Temporaries, ASignalInTheMiddleOfAWriteLeavesOnlyTheOldFile) {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    const TemporaryFolder folder;
    write_file(folder.path() / "kept", "old");
    const pid_t child = fork();
    if (child == 0) {
      std::signal(number, SIG_DFL);
      clean_up_on_signals();
      const Temporary scratch(folder.path() / "scratch");
      create_directories(scratch.path() / "deep" / "deeper");
      create_directory_symlink(folder.path(), scratch.path() / "link");
      write_file(folder.path() / "kept", [&](std::ostream& out) {
        out << "half" << std::flush;
        std::raise(number);
      });
      _exit(0);
    }
    int status = 0;
    ASSERT_EQ(waitpid(child, &status, 0), child);
    EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == number);
    EXPECT_EQ(read_file(folder.path() / "kept"), "old");
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
  }
}

}  // namespace
}  // namespace ndevm
