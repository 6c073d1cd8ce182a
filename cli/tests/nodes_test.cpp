// Runs that move between the nodes of a cluster, or get fewer CPUs than they could use.
#include <sched.h>

#include "run_fixture.hpp"

namespace ndevm {

class NodesTest : public RunTest {
 protected:
  /// As if the run so far had been measured on a node with other vector instructions.
  void pretend_another_node(const std::string& folder) {
    Json manifest = Json::parse(read(folder + "/manifest.json"));
    manifest["vector_path"] = "other";
    write(folder + "/manifest.json", manifest.dump());
  }

  std::map<std::string, int> samples_by_machine(const std::string& folder) {
    const Json named = Json::parse(read(folder + "/manifest.json"))["machines"];
    std::map<std::string, int> counts;
    for (const Json& sample : samples(folder)) ++counts[sample["machine"]];
    for (const auto& [machine, count] : counts) EXPECT_TRUE(named.contains(machine)) << machine;
    return counts;
  }
};

TEST_F(NodesTest, ARunResumesOnAnotherKindOfNodeWithItsTimesApart) {
  write_spec();
  ASSERT_EQ(run("out").status, 0);
  const int all = static_cast<int>(samples("out").size());
  const std::string first = samples("out").front()["machine"];
  pretend_another_node("out");
  for (const int kept : {1, 2}) {
    std::string lines;
    for (int at = 0; at < kept; ++at) lines += samples("out")[at].dump() + '\n';
    write("out/samples.jsonl", lines);
    const ProgramResult resumed = run("out");
    ASSERT_EQ(resumed.status, 0) << resumed.err;
    EXPECT_THAT(samples_by_machine("out"),
                testing::ElementsAre(testing::Pair(first, 1), testing::Pair(testing::_, all - 1)));
  }
}

TEST_F(NodesTest, MergingKeepsTheTimesOfTwoVectorPathsApart) {
  write_spec();
  ASSERT_EQ(run("a", {"--shard", "0/2"}).status, 0);
  ASSERT_EQ(run("b", {"--shard", "1/2"}).status, 0);
  pretend_another_node("b");
  ASSERT_EQ(ndevm({"merge", "a", "b", "--out", "both"}).status, 0);
  EXPECT_THAT(
      samples_by_machine("both"),
      testing::ElementsAre(testing::Pair(testing::_, samples("a").size()),
                           testing::Pair(testing::EndsWith("-other"), samples("b").size())));
}

TEST_F(NodesTest, ThreadsAreCountedAsCpusAndCautionedWithoutThem) {
  write_spec(R"({"algorithms": [{"operation": "boundary", "variant": "fast"},
    {"operation": "boundary", "variant": "fast", "label": "two", "options": {"threads": 2}}]})");
  EXPECT_EQ(run("out", {"--print-cpus", "--jobs", "3"}).out, "6\n");
  EXPECT_FALSE(exists(path("out")));
  const ProgramResult pinned = ndevm({"-c", std::to_string(sched_getcpu()), NDEVM_PROGRAM, "run",
                                      "spec.json", "--out", "out", "--samples", "1"},
                                     "taskset");
  EXPECT_THAT(pinned.out, testing::HasSubstr("more threads than CPUs. The run was allowed 1 CPU."));
  EXPECT_THAT(ndevm({"report", "out", "--variant", "boundary/fast"}).out,
              testing::Not(testing::HasSubstr("more threads")));
}

}  // namespace ndevm
