// `regress --run`, and two sides that turn out to be one program.
#include "regress_fixture.hpp"

namespace ndevm {
namespace {

class RegressCommand : public Regress {
 protected:
  RegressCommand() {
    // Prints as `go test -bench` does, with the cost in the file that it is given.
    write("repo/suite.sh", R"(read -r cost <"${1:-cost}"
[ "$cost" != crash ] || { echo 'out of range' >&2 && exit 3; }
printf 'goos: linux\nBenchmarkWork-2 \t 1000\t %s ns/op\nBenchmarkRest-2 \t 1000\t 70 ns/op\n' "$cost"
)");
    commit("echo Words >README && echo /built >>.gitignore");
  }

  ProgramResult gate(const std::string& flags) {
    return attempt(R"("$ndevm" regress --out "$out" --repetitions 12 --json )" + flags);
  }
  static nlohmann::json case_of(const ProgramResult& done, const std::string& name) {
    const nlohmann::json verdict = done.json();
    for (const nlohmann::json& of : verdict["cases"]) {
      if (of["case"].get<std::string>().find(name) != std::string::npos) return of;
    }
    throw std::runtime_error("no such case in " + done.out);
  }
};

TEST_F(RegressCommand, GatesAndBisectsTheResultsThatItWrites) {
  const std::string culprit = commit("echo 150 >cost");
  commit("echo More >README");
  // Were the stale lines read too, the median would hide the change.
  shell("for i in 1 2 3; do echo 100 | sh suite.sh /dev/stdin; done >results.txt");
  const std::string before = state();
  const ProgramResult done =
      gate("HEAD~2 --run 'sh suite.sh >>results.txt' --results results.txt --bisect");
  ASSERT_EQ(done.status, 1) << done.err;
  EXPECT_NEAR(case_of(done, "Work")["time"]["ratio"].get<double>(), 1.5, 1e-9);
  EXPECT_EQ(case_of(done, "Rest")["verdict"], "unchanged");
  EXPECT_EQ(done.json()["first_bad_commit"], culprit);
  EXPECT_EQ(state(), before);
}

TEST_F(RegressCommand, CallsEachSideOnceARoundInAlternation) {
  shell("echo 101 >cost");
  ASSERT_EQ(
      gate("HEAD --run 'cat cost >>\"$out.log\"; sh suite.sh' --results - --trust-builds").status,
      0);
  const std::string calls = read("out.log");
  ASSERT_EQ(calls.size(), 12 * 8);
  for (std::size_t at = 0; at < calls.size(); at += 8)
    EXPECT_THAT(calls.substr(at, 8), testing::AnyOf("100\n101\n", "101\n100\n"));
}

TEST_F(RegressCommand, NeverReadsResultsThatTheCallDidNotWrite) {
  commit("sh suite.sh >results.txt");
  expect_error(gate("HEAD --run 'sh suite.sh' --results results.txt"), "did not write results.txt");
  expect_error(gate("HEAD --run 'sh suite.sh' --results ."), "only the command writes");
  EXPECT_EQ(shell("git status --short && echo clean"), "clean");
}

TEST_F(RegressCommand, ReadsOnlyWhatTheCallPutsInAFolderOfResults) {
  const std::string real = NDEVM_SOURCE_DIR "/analysis/tests/fixtures/import/criterion";
  shell("mkdir criterion && cp -r '" + real + "/sum' criterion");
  const std::string before = state();
  const ProgramResult done = gate("HEAD --results criterion/ --run \"mkdir -p criterion; cp -r '" +
                                  real + "/fib_20' criterion\"");
  ASSERT_EQ(done.status, 0) << done.err;
  EXPECT_EQ(done.json()["cases"].size(), 1);
  EXPECT_EQ(state(), before);
}

TEST_F(RegressCommand, ACommandThatNowFailsFailsTheGate) {
  const std::string culprit = commit("echo crash >cost");
  const ProgramResult done = gate("HEAD^ --run 'sh suite.sh' --results - --bisect");
  ASSERT_EQ(done.status, 1) << done.err;
  EXPECT_EQ(done.json()["first_bad_commit"], culprit);
  EXPECT_THAT(read("out/new/samples.jsonl"), testing::HasSubstr("out of range"));
  EXPECT_EQ(gate("HEAD^ --run 'sh suite.sh' --measures time").status, 1);
  expect_error(gate("HEAD --run 'sh suite.sh' --results -"), "out of range");
  EXPECT_EQ(gate("HEAD --run 'sh suite.sh' --measures time").status, 2);
}

TEST_F(RegressCommand, MeasuresTheCommandItself) {
  commit("echo 'dd if=/dev/zero of=/dev/null bs=10M count=1' >work.sh");
  commit("echo 'dd if=/dev/zero of=/dev/null bs=40M count=1; seq 300000' >work.sh");
  const ProgramResult done =
      gate("HEAD^ --run 'sh work.sh' --measures resident_memory,instructions");
  ASSERT_EQ(done.status, 1) << done.err;
  EXPECT_NEAR(case_of(done, "sh work.sh")["resident_memory"]["ratio"].get<double>(), 3.5, 0.5);
  EXPECT_GT(case_of(done, "sh work.sh")["instructions"]["ratio"].get<double>(), 2);
}

TEST_F(RegressCommand, GatesASpecOfCommandsWithoutAProgram) {
  write("repo/spec.json", R"({"workloads": [{"name": "w"}], "measures": ["resident_memory"],
                              "algorithms": [{"run": ["sh", "work.sh"]}]})");
  commit("echo 'dd if=/dev/zero of=/dev/null bs=10M count=1' >work.sh");
  commit("echo 'dd if=/dev/zero of=/dev/null bs=40M count=1' >work.sh");
  const ProgramResult done = gate("HEAD^ --spec spec.json");
  ASSERT_EQ(done.status, 1) << done.err;
  EXPECT_NEAR(case_of(done, "w/sh")["resident_memory"]["ratio"].get<double>(), 3.5, 0.5);
  expect_error(gate("HEAD^ --spec regression"), "give --program");
}

TEST_F(RegressCommand, RefusesTwoSidesThatAreOneProgram) {
  commit("echo 1000 >cost");
  const std::vector<std::pair<std::string, const char*>> traps = {
      {R"(--build "cp $PWD/cost built" --run 'sh suite.sh built')", "in place of its own"},
      {R"(--run "sh suite.sh $PWD/cost")", "in place of its own"},
      {R"(--build "ln -sf $PWD/cost built" --run 'sh suite.sh built')", "in place of its own"},
      {R"(--build 'cp cost built' --run "sh suite.sh $PWD/built")", "in place of its own"},
      {R"(--build 'cp cost "$out.lib"' --run 'sh suite.sh "$out.lib"')", "which changed while"},
      {R"(--run "sh suite.sh $(cp cost .. && cd .. && pwd)/cost")", "is a copy of cost"},
      {R"(--run "sh $PWD/suite.sh $PWD/built")", "uses any of its files"}};
  for (const auto& [flags, cause] : traps) {
    SCOPED_TRACE(flags);
    shell("rm -f built && cp cost built");
    expect_error(gate("HEAD^ --results - " + flags), cause);
    EXPECT_FALSE(exists(path("out/compare.md")));
  }
  EXPECT_EQ(gate("HEAD^ --results - --trust-builds " + traps[0].first).status, 0);
  EXPECT_EQ(gate("HEAD^ --results - --build 'cp cost built' --run 'sh suite.sh built'").status, 1);
}

TEST_F(RegressCommand, ChecksNamedPathsWhereItCannotWatch) {
  commit("echo 1000 >cost");
  // A process that is watched cannot watch another, so the inner gate has to do without.
  const auto inner_gate = [&](const std::string& run) {
    write("inner.sh", R"("$ndevm" regress HEAD^ -C "$tree" --out "$out.inner" --results - --run )" +
                          run + R"( >"$out.log" 2>&1; echo "status $?" >>"$out.log")");
    attempt(R"(tree=$PWD "$ndevm" regress HEAD --out "$out" --run true --measures time \
        --build '[ "$PWD" = "$tree" ] || sh "$tree/../inner.sh"' --repetitions 1)");
    return read("out.log");
  };
  using testing::HasSubstr;
  EXPECT_THAT(inner_gate("'sh suite.sh'"),
              AllOf(HasSubstr("refuses ptrace"), HasSubstr("status 1")));
  EXPECT_THAT(inner_gate(R"("cd $tree; sh suite.sh")"),
              AllOf(HasSubstr("in place of its own"), HasSubstr("status 2")));
  EXPECT_THAT(inner_gate(R"("sh suite.sh $out.lib" --build "cp cost $out.lib")"),
              AllOf(HasSubstr("names nothing that --build makes"), HasSubstr("status 2")));
  EXPECT_THAT(inner_gate("'at=./built; sh suite.sh $at' --build 'cp cost built'"),
              HasSubstr("status 1"));
}

TEST_F(RegressCommand, PassesAnEditThatLeavesTheProgramTheSame) {
  commit("echo More >README");
  const ProgramResult done =
      gate(R"(HEAD^ --results - --build 'cp cost built' --run "sh $PWD/suite.sh built")");
  EXPECT_EQ(done.status, 0) << done.err;
  EXPECT_THAT(read("out/compare.md"), testing::HasSubstr("to use what changed: README"));
  EXPECT_EQ(regress("HEAD^").status, 0);
}

TEST_F(RegressCommand, BlamesNoCommitThatRanTheWorkingTreesCode) {
  const std::string start = commit("echo 'sh suite.sh' >run.sh");
  const std::string fooled = commit(R"(echo "sh suite.sh $PWD/cost" >run.sh)");
  commit("echo 'sh suite.sh' >run.sh && echo 150 >cost");
  const nlohmann::json found = gate(start + " --run 'sh run.sh' --results - --bisect").json();
  EXPECT_TRUE(found["first_bad_commit"].is_null());
  EXPECT_EQ(found["skipped"][0]["commit"], fooled);
}

}  // namespace
}  // namespace ndevm
