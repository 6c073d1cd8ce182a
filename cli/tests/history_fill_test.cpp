#include "regress_fixture.hpp"

namespace ndevm {
namespace {

class HistoryFill : public Regress {
 protected:
  ProgramResult fill(const std::string& range, const std::string& before_build = "true") {
    return attempt(
        "\"$ndevm\" history fill " + range + " --build '" + before_build +
        " && echo >>\"$out.builds\" && test ! -e broken && cp bench.sh bench' --program bench "
        "--measures time --repetitions 2 --history ../h.jsonl --json");
  }
  std::size_t builds() { return read("out.builds").size(); }
  nlohmann::json report() {
    return ndevm({"history", "report", "--history", "h.jsonl", "--json"}).json();
  }
};

TEST_F(HistoryFill, GoesPastBrokenCommitsAndBuildsOnlyWhatItLacks) {
  commit("true");
  const std::string broken = commit("touch broken");
  const std::string culprit = commit("rm broken && echo 150 >cost", "Slow down");
  commit("true");
  const std::string before = state();
  EXPECT_EQ(fill("HEAD~2..HEAD").status, 0);
  const ProgramResult rest = fill("HEAD");
  EXPECT_EQ(rest.status, 1) << rest.err;
  EXPECT_EQ(rest.json()["skipped"].size(), 2);
  EXPECT_EQ(rest.json()["failed"][0]["commit"], broken);
  EXPECT_EQ(fill("HEAD~2..HEAD").json()["added"].size(), 0);
  EXPECT_EQ(builds(), 5);
  const nlohmann::json changes = report()["changes"];
  ASSERT_EQ(changes.size(), 1);
  EXPECT_EQ(changes[0]["commit"], culprit);
  EXPECT_EQ(changes[0]["subject"], "Slow down");
  EXPECT_EQ(state(), before);
  EXPECT_TRUE(is_empty(path("tmp")));
}

TEST_F(HistoryFill, ResumesAfterAnInterrupt) {
  commit("touch stop");
  EXPECT_NE(fill("HEAD --trust-builds", "if test -e stop; then kill $PPID; sleep 60; fi").status,
            0);
  EXPECT_EQ(report()["entries"], 1);
  EXPECT_EQ(fill("HEAD").json()["added"].size(), 1);
  EXPECT_TRUE(is_empty(path("tmp")));
}

TEST_F(HistoryFill, JoinsTheCurvesOfImportAndRegress) {
  const std::string import =
      R"(cp bench.sh bench && ./bench --benchmark_out=../b.json && "$ndevm" import ../b.json --out ../imported )"
      R"sh(--commit "$(git rev-parse --short HEAD)" && "$ndevm" history add ../imported --history ../h.jsonl)sh";
  write("repo/bench.sh", [&] {
    std::string script = read("bench.sh");
    return script.insert(
        script.find("\"benchmarks\""),
        R"("context": {"executable": "'"$0"'", "num_cpus": 2, "mhz_per_cpu": 1}, )");
  }());
  commit("true");
  shell(import);
  commit("true");
  const std::string culprit = commit("echo 200 >cost");
  EXPECT_EQ(regress("HEAD^").status, 1);
  shell(R"("$ndevm" history add ../out/new --history ../h.jsonl)");
  commit("true");
  EXPECT_EQ(fill("HEAD~4..HEAD").json()["skipped"].size(), 2);
  EXPECT_EQ(builds(), 2);
  const nlohmann::json found = report();
  EXPECT_EQ(found["entries"], 4);
  ASSERT_EQ(found["changes"].size(), 1);
  EXPECT_EQ(found["changes"][0]["commit"], culprit);
  EXPECT_EQ(found["changes"][0]["kind"], "step");
}

TEST_F(HistoryFill, RefusesWhatCanGiveNoEntry) {
  expect_error(fill("HEAD..HEAD"), "has no commit");
  expect_error(fill("nowhere..HEAD"), "nowhere");
  expect_error(fill("HEAD", "false"), "no commit could be measured");
  EXPECT_FALSE(exists(path("h.jsonl")));
}

}  // namespace
}  // namespace ndevm
