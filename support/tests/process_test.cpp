#include "ndevm/support/process.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/run_to_end.hpp"
#include "ndevm/support/temporary_folder.hpp"

namespace ndevm {
namespace {

/// Every test runs with both ways of starting a program.
class Started : public testing::TestWithParam<bool> {
 protected:
  static Invocation shell(const std::string& script) {
    return {.words = {"sh", "-c", script}, .measured = GetParam()};
  }
  void TearDown() override { EXPECT_EQ(waitpid(-1, nullptr, WNOHANG), -1) << "a child is left"; }
};
INSTANTIATE_TEST_SUITE_P(Measured, Started, testing::Bool());

/// Returns once every process that holds the other end is gone.
std::string read_to_end(Pipe& pipe) {
  pipe.writing = {};
  std::string text;
  while (pipe.reading.read_into(text)) continue;
  return text;
}

TEST_P(Started, GivesBothOutputsAndTheStatus) {
  const Completion done = run_to_end(shell("echo one; echo two >&2; exit 3"));
  EXPECT_EQ(done.out, "one\n");
  EXPECT_EQ(done.explanation(), "exited with status 3: two");
  EXPECT_EQ(run_to_end(shell("kill -INT $$")).failure, "died of signal 2 (Interrupt)");
}

TEST_P(Started, TakesFolderVariablesAndFiles) {
  const TemporaryFolder folder;
  write_file(folder.path() / "in", "given\n");
  write_file(folder.path() / "here", "found\n");
  setenv("NDEVM_HIDDEN", "1", 1);
  setenv("NDEVM_REPLACED", "old", 1);
  Invocation invocation = shell("cat - here; echo \"$NDEVM_HIDDEN/$NDEVM_REPLACED/$0\"");
  invocation.words.emplace_back("two $words");
  invocation.folder = folder.path();
  invocation.hidden = {"NDEVM_HID"};
  invocation.environment = {"NDEVM_REPLACED=new"};
  const Supervision files{.input = folder.path() / "in", .output = folder.path() / "out"};
  EXPECT_TRUE(run_to_end(invocation, files).ok());
  EXPECT_EQ(read_file(files.output), "given\nfound\n/new/two $words\n");
}

TEST_P(Started, NamesAProgramThatIsNotThere) {
  const auto start = [] {
    run_to_end({.words = {"./absent"}, .folder = "/", .measured = GetParam()});
  };
  EXPECT_THAT(start, testing::ThrowsMessage<InputError>(
                         "cannot start ./absent in /: No such file or directory"));
}

TEST_P(Started, StopsAtTheLimits) {
  const Completion slow = run_to_end(shell("exec sleep 1000"), {.time_limit = Seconds(0.02)});
  EXPECT_TRUE(slow.timed_out);
  const Completion large = run_to_end(shell("head -c 60000000 /dev/zero | (sort; :) | sleep 1000"),
                                      {.memory_limit_bytes = 30'000'000});
  EXPECT_EQ(large.failure, "passed the memory limit");
}

TEST_P(Started, EndsWhatTheProgramLeftRunning) {
  Pipe out;
  Process process(shell("sleep 1000 & echo left"), {-1, out.writing.number(), -1});
  EXPECT_EQ(process.wait_for(Seconds(1000)).value_or(Ending{.status = -1}).status, 0);
  EXPECT_EQ(read_to_end(out), "left\n");
}

TEST_P(Started, DoesNotOutliveAKilledParent) {
  Pipe out;
  const pid_t parent = fork();
  if (parent == 0) {
    const Process process(shell("exec sleep 1000"), {-1, out.writing.number(), -1});
    raise(SIGKILL);
  }
  waitpid(parent, nullptr, 0);
  EXPECT_EQ(read_to_end(out), "");
}

TEST_P(Started, TellsWaitingFromWorking) {
  const Completion done = run_to_end(shell("sleep 0.1"));
  EXPECT_GE(done.wall_time.count(), 0.1);
  EXPECT_LT(done.processor_time, done.wall_time);
}

TEST(Process, PeakMemoryIsTheProgramsOwn) {
  constexpr std::uint64_t megabyte = 1 << 20;
  const std::vector<char> ballast(100 * megabyte, 1);
  EXPECT_LT(run_to_end({.words = {"true"}, .measured = true}).peak_resident_bytes, 10 * megabyte);
  const Completion large = run_to_end(
      {.words = {"sh", "-c", "dd if=/dev/zero of=/dev/null bs=40M count=1; :"}, .measured = true});
  EXPECT_GT(large.peak_resident_bytes, 39 * megabyte);
  EXPECT_LT(large.peak_resident_bytes, 50 * megabyte);
}

TEST(Process, TellsOfTheFilesThatItsChildrenUse) {
  const TemporaryFolder scratch;
  const std::filesystem::path folder = canonical(scratch.path());
  write_file(folder / "read", "text");
  std::map<std::filesystem::path, bool> heard;
  Invocation invocation{
      .words = {"sh", "-c", "cd \"$0\"; (cat read); test -e asked; exit 4", folder},
      .on_file = [&](const FileUse& use) { heard[use.file] |= use.opened; }};
  const Completion done = run_to_end(invocation);
  EXPECT_EQ(done.explanation(), "exited with status 4: text");
  EXPECT_THAT(heard, testing::Contains(testing::Pair(folder / "read", true)));
  EXPECT_THAT(heard, testing::Contains(testing::Pair(folder / "asked", false)));
  invocation.words[2] = "sleep 1000 & sleep 1000";
  EXPECT_TRUE(run_to_end(invocation, {.time_limit = Seconds(0.02)}).timed_out);
}

TEST(Process, PlacesFurtherStreams) {
  Pipe out;
  Process process({.words = {"sh", "-c", "echo fifth >&4"}},
                  {-1, -1, -1, -1, out.writing.number()});
  EXPECT_EQ(read_to_end(out), "fifth\n");
}

}  // namespace
}  // namespace ndevm
