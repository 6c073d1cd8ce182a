// Runs that are interrupted.
#include <fcntl.h>
#include <spawn.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <fstream>
#include <random>
#include <thread>

#include "run_fixture.hpp"

namespace ndevm {

class ResumeTest : public RunTest {
 protected:
  /// Starts a run of spec.json into "out", in the background.
  pid_t start(std::string program = NDEVM_PROGRAM) {
    std::vector<std::string> words = {std::move(program), "run",        path("spec.json"), "--out",
                                      path("out"),        "--no-report"};
    std::vector<char*> argv(words.size() + 1);
    std::ranges::transform(words, argv.begin(), [](std::string& word) { return word.data(); });
    posix_spawn_file_actions_t silence;
    posix_spawn_file_actions_init(&silence);
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
      posix_spawn_file_actions_addopen(&silence, stream, "/dev/null", O_WRONLY, 0);
    }
    pid_t id = 0;
    const int error = posix_spawn(&id, argv[0], &silence, nullptr, argv.data(), environ);
    posix_spawn_file_actions_destroy(&silence);
    if (error != 0) throw std::system_error(error, std::generic_category());
    return id;
  }

  /// True if the process was still running.
  static bool kill_hard(pid_t id) {
    kill(id, SIGKILL);
    int status = 0;
    waitpid(id, &status, 0);
    return WIFSIGNALED(status);
  }

  template <class Condition>
  static bool eventually(Condition condition) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);
    while (!condition() && std::chrono::steady_clock::now() < deadline) {
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
    return condition();
  }

  [[nodiscard]] std::uintmax_t bytes_written() const {
    return exists(path("out/samples.jsonl")) ? file_size(path("out/samples.jsonl")) : 0;
  }

  /// The living processes whose command line is that of a worker of this test's copy of a program.
  [[nodiscard]] int workers_of(const std::string& program) const {
    int count = 0;
    for (const auto& process : std::filesystem::directory_iterator("/proc")) {
      std::string line;
      std::getline(std::ifstream(process.path() / "cmdline"), line);
      if (line.starts_with(program + '\0' + "worker")) ++count;
    }
    return count;
  }
};

TEST_F(ResumeTest, FiftyKillsLoseAndRepeatNothing) {
  write_spec(R"({"repetitions": 1, "report": {"names": {"cardinality": "table7"}},
    "workloads": [{"name": "2d", "generator": "boxes", "dimension": 2, "extent": 20,
                   "count": [0, 12], "side": [1, 3], "samples": 800}],
    "algorithms": [{"operation": "boundary"},
                   {"operation": "boundary", "variant": "paper", "samples": 300}]})");
  ASSERT_EQ(ndevm({"run", "spec.json", "--out", "calm"}).status, 0);

  const std::uintmax_t half = file_size(path("calm/samples.jsonl")) / 2;
  std::mt19937 random(1);
  int interrupted = 0;
  for (int moment = 0; interrupted < 50; ++moment) {
    ASSERT_LT(moment, 500) << "the runs end before they can be killed";
    // On a fast machine, there must still be work left.
    if (bytes_written() > half) resize_file(path("out/samples.jsonl"), half);
    const std::uintmax_t before = bytes_written();
    const pid_t id = start();
    // Half the kills come during start-up, and half just after new samples were written.
    const bool at_start = moment % 2 == 0;
    if (!at_start) eventually([&] { return bytes_written() > before; });
    std::this_thread::sleep_for(std::chrono::microseconds(random() % (at_start ? 40'000 : 2'000)));
    interrupted += kill_hard(id) ? 1 : 0;
    // A kill seldom tears a write, so tear some by hand.
    if (moment % 5 == 1)
      resize_file(path("out/samples.jsonl"), bytes_written() - 1 - random() % 600);
  }
  ASSERT_EQ(ndevm({"run", "spec.json", "--out", "out"}).status, 0);
  EXPECT_EQ(without_times("out"), without_times("calm"));
  EXPECT_EQ(read("out/table7.csv"), read("calm/table7.csv"));
}

TEST_F(ResumeTest, AFullDiskStopsTheRunAndKeepsWhatWasMeasured) {
  write_spec();
  ASSERT_EQ(run("calm").status, 0);
  const ProgramResult full =
      ndevm({"-c", "ulimit -f 5; \"$0\" run spec.json --out out", NDEVM_PROGRAM}, "bash");
  EXPECT_EQ(full.status, 2);
  EXPECT_THAT(full.err, testing::HasSubstr("samples.jsonl: cannot write"));
  const std::string kept = read("out/samples.jsonl");
  ASSERT_EQ(run("out").status, 0);
  EXPECT_THAT(read("out/samples.jsonl"), testing::StartsWith(kept.substr(0, kept.rfind('\n'))));
  EXPECT_EQ(without_times("out"), without_times("calm"));
}

TEST_F(ResumeTest, AnotherSpecOrBuildIsRefusedUnlessFresh) {
  write_spec();
  ASSERT_EQ(run("out").status, 0);
  const std::string before = read("out/samples.jsonl");
  const ProgramResult other = run("out", {"--seed", "4"});
  EXPECT_EQ(other.status, 2);
  EXPECT_THAT(other.err, testing::HasSubstr("spec.seed: 3 there, 4 here"));
  EXPECT_THAT(run_planted("none", "out").err, testing::HasSubstr("program_digest"));
  EXPECT_EQ(run("out").status, 0);
  EXPECT_EQ(read("out/samples.jsonl"), before);
  EXPECT_EQ(run("out", {"--samples", "1", "--fresh"}).status, 0);
  EXPECT_EQ(samples("out").size(), 12);
}

TEST_F(ResumeTest, AFreshRunLeavesNoTableOfTheOldOne) {
  write_spec();
  ASSERT_EQ(run("out").status, 0);
  ASSERT_EQ(ndevm({"report", "out"}).status, 0);
  ASSERT_TRUE(exists(path("out/costs.md")));
  write("out/notes.md", "mine");
  EXPECT_EQ(ndevm({"run", "spec.json", "--out", "out", "--fresh", "--no-report"}).status, 0);
  EXPECT_FALSE(exists(path("out/costs.md")));
  EXPECT_EQ(read("out/notes.md"), "mine");
}

TEST_F(ResumeTest, ARunKeepsOthersOutAndTakesItsWorkersWithIt) {
  write_spec(R"({"algorithms": [{"operation": "boundary", "variant": "planted"}]})");
  const std::string program = canonical(path("")) / "copy";
  std::filesystem::copy_file(sibling_program("ndevm-planted"), program);
  setenv("NDEVM_PLANT", "hang", 1);
  const pid_t id = start(program);
  unsetenv("NDEVM_PLANT");
  EXPECT_TRUE(eventually([&] { return exists(path("out/samples.jsonl")); }));
  EXPECT_THAT(run_planted("none", "out").err, testing::HasSubstr("in use by another ndevm"));
  EXPECT_EQ(workers_of(program), 1);
  EXPECT_TRUE(kill_hard(id));
  EXPECT_TRUE(eventually([&] { return workers_of(program) == 0; }));
  EXPECT_EQ(run_planted("none", "out").status, 0);
}

}  // namespace ndevm
