// Experiments on plain commands.
#include "ndevm/support/process.hpp"
#include "run_fixture.hpp"

namespace ndevm {
namespace {

using testing::HasSubstr;

class PlainCommands : public RunTest {
 protected:
  /// `sort -n`, and a shell script that has the input as $0 and n as $1. `changes` is a merge
  /// patch.
  void write_commands(const std::string& script, const std::string& changes = "{}") const {
    Json spec = Json::parse(R"({"repetitions": 2,
      "workloads": [{"name": "w", "sweep": {"n": {"values": [10, 100, 1000]}},
                     "prepare": ["sh", "-c", "echo {seed}; seq {n} -1 1"]}],
      "algorithms": [{"label": "sort", "run": ["sort", "-n", "{input}"]}]})");
    spec["algorithms"].push_back(
        {{"label", "mine"}, {"run", {"sh", "-c", script, "{input}", "{n}"}}});
    spec.merge_patch(Json::parse(changes));
    write("spec.json", spec.dump());
  }

  /// The sample of the script at n = 100, when all others are ok.
  Json the_failure() {
    EXPECT_EQ(run("out", {"--fresh"}).status, 1);
    std::vector<Json> failed = samples("out");
    std::erase_if(failed, [](const Json& sample) { return sample["status"] == "ok"; });
    EXPECT_EQ(failed.size(), 1);
    EXPECT_EQ(failed.at(0)["size"], 100);
    return failed.at(0);
  }
};

TEST_F(PlainCommands, AreFittedInTheirOwnWordsAndVerified) {
  write_commands("sort -n $0", R"({"inputs": {"one": "list", "many": "lists"}})");
  const ProgramResult result = ndevm({"run", "spec.json", "--out", "out", "--json"});
  ASSERT_EQ(result.status, 0) << result.err;
  EXPECT_FALSE(result.json()["fits"].empty());
  const Json sample = samples("out").at(5);
  EXPECT_EQ(sample["size"], 1000);
  EXPECT_FALSE(sample.contains("extreme_vertices") || sample.contains("dimension"));
  const Json manifest = Json::parse(read("out/manifest.json"));
  EXPECT_GT(manifest["process_start_ns"], 0);
  EXPECT_EQ(manifest["inputs"], Json({{"one", "list"}, {"many", "lists"}, {"size", "n"}}));
  EXPECT_EQ(ndevm({"verify", "out", "--allow-commands", "--json"}).json()["matched"], 6);
}

TEST_F(PlainCommands, AStoredRunStartsNothingUnasked) {
  write_commands(
      "sort -n $0",
      R"({"workloads": [{"name": "w", "sweep": {"n": {"values": [1]}}, "prepare": ["sh", "-c", "echo 1 | tee ran"]}]})");
  ASSERT_EQ(run("out").status, 0);
  ASSERT_TRUE(remove(path("ran")));
  EXPECT_THAT(ndevm({"verify", "out"}).err, HasSubstr("--allow-commands"));
  EXPECT_EQ(ndevm({"replay", "out", "--workload=w", "--index=0", "--label=sort"}).status, 2);
  EXPECT_FALSE(exists(path("ran")));
}

TEST_F(PlainCommands, OutputsMustAgreeUnlessTheSpecSaysNot) {
  const std::string script = "if [ $1 = 100 ]; then sort $0; else sort -n $0; fi";
  write_commands(script);
  const Json wrong = the_failure();
  EXPECT_EQ(wrong["status"], "wrong");
  EXPECT_THAT(ndevm({"-c", wrong["replay"]}, "sh").out, HasSubstr("differs from sort"));
  write_commands(script, R"({"check": false})");
  EXPECT_EQ(run("out", {"--fresh"}).status, 0);
  EXPECT_EQ(samples("out").at(0)["checked"], "nothing");
  EXPECT_EQ(ndevm({"verify", "out", "--allow-commands"}).status, 0);
}

TEST_F(PlainCommands, AnInputMustReachItsCommands) {
  const auto complaint = [&](const char* changes) {
    write_commands("sort -n $0", changes);
    const ProgramResult result = run("out", {"--fresh"});
    EXPECT_EQ(result.status, 2);
    return result.err;
  };
  EXPECT_THAT(complaint(R"({"algorithms": [{"run": ["tac", "{input}"]},
                                           {"run": ["head", "-{n}", "data"]}]})"),
              HasSubstr("algorithms[1].run: has no {input}"));
  EXPECT_THAT(complaint(R"({"workloads": [{"name": "w", "sweep": {"n": {"values": [5]}},
                                           "prepare": ["sh", "-c", "seq {n} >data"]}]})"),
              HasSubstr("printed nothing"));
  EXPECT_THAT(complaint(R"({"workloads": [{"name": "w", "prepare": ["touch", "data"]}],
                            "algorithms": [{"run": ["tac", "{input}"]}]})"),
              HasSubstr("printed nothing"));
}

TEST_F(PlainCommands, ASmallInputMayBeEmpty) {
  write_commands("sort -n $0", R"({"workloads": [{"name": "w", "sweep": {"n": {"values": [1, 9]}},
                                                  "prepare": ["seq", "2", "{n}"]}]})");
  const ProgramResult result = run("out");
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.out + result.err, testing::Not(HasSubstr("printed nothing")));
}

TEST_F(PlainCommands, PrintingNothingIsNotTakenForACheckedResult) {
  write_commands("", R"({"algorithms": [{"run": ["sort", "-o", "a", "{input}"]}]})");
  EXPECT_THAT(ndevm({"run", "spec.json", "--out", "out"}).out, HasSubstr("sort printed nothing"));
  EXPECT_THAT(read("out/report.html"), HasSubstr("sort printed nothing"));
}

TEST_F(PlainCommands, AScriptThatACommandWritesDoesNotStopAResume) {
  write("made.sh", "left from before");
  write_commands("echo sort -n $0 >./made.sh; cp made.sh copy.sh; sh copy.sh");
  ASSERT_EQ(run("out").status, 0);
  const ProgramResult resumed = run("out");
  EXPECT_EQ(resumed.status, 0) << resumed.err;
}

TEST_F(PlainCommands, AChangedScriptIsNotResumedEvenWithinAShellsLine) {
  write("same.awk", "{print}");
  write_commands("sort -n $0|awk -f 'same.awk'");
  ASSERT_EQ(run("out").status, 0);
  write("same.awk", "{print 9}");
  const ProgramResult edited = run("out");
  EXPECT_EQ(edited.status, 2);
  EXPECT_THAT(edited.err, HasSubstr("same.awk"));
}

TEST_F(PlainCommands, EveryCallMustPrintTheSame) {
  const std::string script =
      "sort -n $0; [ $1 = 100 ] || exit 0; echo >>calls; [ $(wc -l <calls) != 4 ] || echo oops";
  write_commands(script, R"({"repetitions": 4})");
  const Json wrong = the_failure();
  EXPECT_EQ(wrong["status"], "wrong");
  EXPECT_THAT(wrong.value("message", ""), HasSubstr("a later call"));
  remove(path("calls"));
  write_commands(script, R"({"repetitions": 4, "check": false})");
  EXPECT_EQ(run("out", {"--fresh"}).status, 0);
}

TEST_F(PlainCommands, AnInterruptedRunKeepsItsFirstInput) {
  write_commands("sort -n $0",
                 R"({"workloads": [{"name": "w", "sweep": {"n": {"values": [1, 2, 3]}},
      "prepare": ["sh", "-c", "echo {n} | tee -a prepared; [ {n} = 1 ] || [ -e mended ]"]}]})");
  ASSERT_EQ(run("out").status, 2);
  EXPECT_EQ(samples("out").size(), 2);
  write("mended", "");
  ASSERT_EQ(run("out").status, 0);
  EXPECT_EQ(samples("out").size(), 6);
  EXPECT_EQ(read("prepared"), "1\n2\n2\n3\n");
}

TEST_F(PlainCommands, AFailureCostsOneSample) {
  const auto failure = [&](const std::string& fault, const char* changes) {
    write_commands("[ $1 != 100 ] || { " + fault + "; }; sort -n $0", changes);
    const Json sample = the_failure();
    return sample.value("status", "") + ": " + sample.value("message", "");
  };
  EXPECT_THAT(failure("echo oops >&2; exit 3", "{}"),
              testing::ContainsRegex("^crash: .*status 3.*oops"));
  EXPECT_THAT(failure("sleep 100", R"({"limits": {"seconds": 2}})"),
              testing::StartsWith("timeout"));
  EXPECT_THAT(
      failure("head -c 1G /dev/zero | tail -c 1G | sleep 100", R"({"limits": {"memory_mb": 50}})"),
      HasSubstr("memory limit of 50 MB"));
}

TEST_F(PlainCommands, AFailedPreparationStopsTheRun) {
  write_commands(
      "true",
      R"({"workloads": [{"name": "w", "sweep": {"n": {"values": [1]}}, "prepare": ["cat", "absent"]}]})");
  const ProgramResult result = run("out");
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr("prepare: cat absent: exited with status 1"));
}

TEST_F(PlainCommands, EachCallGetsTheInputAsItWasPrepared) {
  write_commands("sort -n $0; echo spoilt >$0");
  EXPECT_EQ(run("out").status, 0);
}

TEST_F(PlainCommands, PeakMemoryIsTheCommandsOwn) {
  write_commands("",
                 R"({"check": false, "workloads": [{"name": "w"}], "algorithms": [{"run": ["true"]},
      {"run": ["dd", "if=/dev/zero", "bs=40M", "count=1", "of=/dev/null"]}]})");
  ASSERT_EQ(run("out").status, 0);
  EXPECT_LT(samples("out").at(0)["resident_bytes"], 3 << 20);
  EXPECT_NEAR(samples("out").at(1).value("resident_bytes", 0.0), 42 << 20, 2 << 20);
}

TEST_F(PlainCommands, InstructionsCountOnceThroughForksAndExecs) {
  if (find_on_path("valgrind").empty()) GTEST_SKIP() << "no Valgrind";
  write("loop.sh", "i=0; while [ $i -lt 1000 ]; do i=$((i+1)); done; eval \"$1\"");
  write_commands("",
                 R"sh({"measures": ["instructions"], "workloads": [{"name": "w"}], "algorithms": [
      {"label": "alone", "run": ["sh", "loop.sh", ":"]},
      {"label": "twice", "run": ["sh", "loop.sh", "(:); exec sh loop.sh '(:)'"]}]})sh");
  ASSERT_EQ(run("out").status, 0);
  const std::vector<Json> found = samples("out");
  EXPECT_NEAR(found.at(1).value("instructions", 0.0) / found.at(0).value("instructions", 0.0), 2,
              0.2);
}

TEST_F(PlainCommands, ShardsMergeAndPairsCompare) {
  write_commands("sort -n $0", R"({"measures": ["time"]})");
  ASSERT_EQ(run("whole").status, 0);
  ASSERT_EQ(
      run("0", {"--shard", "0/2"}).status + run("1", {"--shard", "1/2", "--jobs", "2"}).status, 0);
  ASSERT_EQ(ndevm({"merge", "0", "1", "--out", "merged"}).status, 0);
  EXPECT_EQ(without_times("merged"), without_times("whole"));

  write_commands("sh sort.sh $0");
  write("old/sort.sh", "sort -n $1");
  write("sort.sh", "sort -r $1");
  ASSERT_EQ(
      ndevm({"pair", "spec.json", "--base", NDEVM_PROGRAM, "--base-folder", "old", "--out", "both"})
          .status,
      0);
  EXPECT_EQ(ndevm({"compare", "both/base", "both/new"}).status, 1);
}

TEST_F(PlainCommands, NothingOutlivesAKilledRun) {
  write_commands("echo $$ $0 >ready.tmp; mv ready.tmp ready; sleep 100");
  const ProgramResult result = ndevm({"-c", R"sh("$0" run spec.json --out out &
      for _ in {1..600}; do [[ -e ready ]] || sleep 0.05; done
      kill -KILL $!; read -r id input <ready || exit
      for _ in {1..200}; do [[ -e $input || -e /proc/$id/exe ]] && sleep 0.05; done
      [[ ! -e $input && ! -e /proc/$id/exe ]])sh",
                                      NDEVM_PROGRAM},
                                     "bash");
  EXPECT_EQ(result.status, 0) << result.err;
}

}  // namespace
}  // namespace ndevm
