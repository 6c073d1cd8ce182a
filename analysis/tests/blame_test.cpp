// Call paths, source lines, and the files that lie beside the summary of a gate.
#include "ndevm/analysis/profile.hpp"
#include "ndevm/analysis/verdict_files.hpp"
#include "ndevm/support/output_guard.hpp"
#include "ndevm/support/run_to_end.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

using Stacks = std::vector<std::pair<std::vector<Frame>, double>>;

Frame own_frame(const std::string& function, std::uint32_t line) {
  return {function, "/src/a.cpp", line};
}
Frame library_frame(const std::string& name) { return {.function = name, .in_library = true}; }

class Blame : public RunFixture {
 protected:
  static Samples samples_of(const Stacks& stacks) {
    Samples samples = made_series("w", "<b>", 1, linear_time, 0);
    Sample& sample = samples[0];
    for (const auto& [frames, cost] : stacks) {
      std::size_t node = 0;
      for (const Frame& frame : frames) node = sample.calls.child(node, frame);
      sample.calls.add(node, cost);
      const Frame& payer = sample.calls.nodes()[sample.calls.payers()[node]].frame;
      sample.functions[payer.function] += std::llround(cost);
    }
    sample.instructions = std::llround(sample.calls.totals()[0]);
    return samples;
  }
  GateOutcome compare(const Stacks& base, const Stacks& candidate) const {
    const std::string manifest = R"({"compiler": "GCC 12"})";
    return compare_runs(write_run("base", samples_of(base), manifest),
                        write_run("new", samples_of(candidate), manifest));
  }
  // Three lines are put in above, which moves the dearest line onto the number of a cheap one.
  GateOutcome copy_in_a_sort() const {
    const Frame sort = library_frame("std::sort");
    return compare(
        {{{own_frame("main", 30), own_frame("rank<i>", 10)}, 90000},
         {{own_frame("main", 30), own_frame("rank<i>", 13), sort}, 2000}},
        {{{own_frame("main", 33), own_frame("rank<i>", 13)}, 90000},
         {{own_frame("main", 33), own_frame("rank<i>", 16), sort}, 2100},
         {{own_frame("main", 33), own_frame("rank<i>", 16), sort, library_frame("free")}, 6000},
         {{own_frame("main", 33), own_frame("rank<i>", 16), sort, library_frame("operator new")},
          5000}});
  }
  void rewrite(const GateOutcome& outcome) const {
    const OutputGuard guard(false);
    check_verdict_files(path("out"));
    remove_verdict_files(path("out"));
    write_verdict_files(path("out"), outcome);
  }
};

TEST_F(Blame, NamesTheLineThatRoseThoughLinesMoved) {
  const GateOutcome outcome = copy_in_a_sort();
  EXPECT_EQ(json::parse(outcome.json)["cases"][0]["functions"], json::parse(R"([{
    "name": "rank<i>", "base": 92000, "new": 103100, "source": "/src/a.cpp:16", "path": [
      {"name": "main", "source": "/src/a.cpp:33"}, {"name": "rank<i>", "source": "/src/a.cpp:16"},
      {"name": "std::sort", "library": true}, {"name": "operator new", "library": true}]}])"));
  for (const std::string& summary : {outcome.text, outcome.markdown}) {
    EXPECT_THAT(summary, HasSubstr("\n    main at /src/a.cpp:33\n    > rank<i> at /src/a.cpp:16\n"
                                   "    > std::sort\n    > operator new\n"));
  }
  EXPECT_THAT(outcome.page, testing::AllOf(HasSubstr("rank&lt;i&gt;: 92000 to 103100"),
                                           Not(HasSubstr("<i>")), Not(HasSubstr("<b>"))));
}

TEST_F(Blame, TakesThePathThatRoseAndNotTheDearest) {
  const auto stacks = [](double second) {
    return Stacks{{{own_frame("first", 1), own_frame("shared", 5)}, 9000},
                  {{own_frame("second", 2), own_frame("shared", 5)}, second}};
  };
  const json found = json::parse(compare(stacks(100), stacks(900)).json)["cases"][0];
  EXPECT_EQ(found["functions"][0]["path"][0]["name"], "second");
}

TEST_F(Blame, NamesTheCopyAndNotTheBraceThatFreesIt) {
  const GateOutcome outcome =
      compare({{{own_frame("f", 1)}, 1000}}, {{{own_frame("f", 1)}, 1000},
                                              {{own_frame("f", 2), library_frame("malloc")}, 300},
                                              {{own_frame("f", 3), library_frame("free")}, 400}});
  EXPECT_EQ(json::parse(outcome.json)["cases"][0]["functions"][0]["source"], "/src/a.cpp:2");
}

TEST_F(Blame, ItsFilesGoWithTheirVerdict) {
  rewrite(copy_in_a_sort());
  const Profile kept = read_callgrind_file(path("out/profiles/callgrind.out.1-w--b-.new"));
  EXPECT_EQ(kept.functions, (FunctionCounts{{"rank", 103100}}));
  EXPECT_THAT(read("out/compare.md"), HasSubstr("blame.html"));

  write_file(path("out/profiles/mine.txt"), "mine");
  const Stacks same = {{{own_frame("main", 1)}, 5000}};
  rewrite(compare(same, same));
  EXPECT_FALSE(exists(path("out/blame.html")));
  EXPECT_FALSE(exists(path("out/profiles/callgrind.out.1-w--b-.new")));
  EXPECT_EQ(read("out/profiles/mine.txt"), "mine");
}

TEST_F(Blame, AUsersFileIsNeverReplaced) {
  const GateOutcome outcome = copy_in_a_sort();
  rewrite(outcome);
  for (const char* name :
       {"out/compare.md", "out/blame.html", "out/profiles/callgrind.out.7.new"}) {
    write_file(path(name), "mine");
    EXPECT_THAT(refusal([&] { rewrite(outcome); }), HasSubstr(name));
    EXPECT_EQ(read(name), "mine");
    remove(path(name));
  }
}

TEST_F(Blame, FindsAnInlinedFunctionAndItsLineInARealProgram) {
  for (const char* tool : {"gcc", "valgrind", "addr2line"}) {
    if (find_on_path(tool).empty()) GTEST_SKIP() << "needs " << tool;
  }
  write_file(path("a b.c"), R"(volatile int sink;
static void inner(void) {
  for (int i = 0; i < 1000000; ++i) sink = i;
}
int main(void) {
  inner();
})");
  const Completion done = run_to_end(
      {.words = {"sh", "-c",
                 "gcc -O2 -g 'a b.c' && valgrind --command-line-only=yes --tool=callgrind "
                 "--vgdb=no --dump-instr=yes --callgrind-out-file=dump ./a.out"},
       .folder = path("")});
  ASSERT_TRUE(done.ok()) << done.explanation();
  const CallTree tree = main_calls(read_callgrind_file(path("dump")));
  const CallTree::Node dearest = std::ranges::max(tree.nodes(), {}, &CallTree::Node::own);
  const std::string file = canonical(path("a b.c"));
  EXPECT_EQ(dearest.frame, (Frame{"inner", file, 3}));
  EXPECT_EQ(tree.nodes()[dearest.parent].frame, (Frame{"main", file, 6}));
}

TEST(CallTrees, ASampleKeepsWhatIsLargeAndLosesNoInstruction) {
  Profile profile;
  CallTree& tree = profile.calls;
  tree.add(tree.child(0, own_frame("f", 1)), 19970);
  tree.add(tree.child(tree.child(0, own_frame("f", 1)), own_frame("tiny", 7)), 10);
  tree.add(tree.child(0, own_frame("f", 2)), 10);
  tree.add(tree.child(0, own_frame("f", 3)), 10);
  Sample sample = made_series("w", "fast", 1, linear_time).front();
  sample.calls = main_calls(profile, 2);
  EXPECT_EQ(json(sample.calls), json::parse(R"({"names": ["f", "/src/a.cpp"],
                                                "nodes": [[0, 9990, 0, 1, 1], [0, 10, 0, 1, 0]]})"));
  EXPECT_EQ(parse_sample(to_json_line(sample)), sample);
  for (const char* nodes : {"[[1, 5, 0]]", "[[0, 5, 1]]", "[[0, -5, 0]]", "[[0, 5]]", "[7]"}) {
    json line = json::parse(to_json_line(sample));
    line["calls"] = {{"names", {"f"}}, {"nodes", json::parse(nodes)}};
    EXPECT_THAT(refusal([&] { parse_sample(line.dump()); }), HasSubstr("\"calls\"")) << nodes;
  }
}

TEST(CallTrees, EightInputsKeepOne) {
  for (const std::uint64_t inputs : {1, 5, 8, 24, 10000}) {
    std::uint64_t kept = 0;
    for (std::uint64_t index = 0; index < inputs; ++index)
      kept += keeps_calls(index, inputs) ? 1 : 0;
    EXPECT_EQ(kept, std::min<std::uint64_t>(inputs, 8));
    EXPECT_TRUE(keeps_calls(inputs - 1, inputs));
  }
}

TEST(CallTrees, EachFunctionKeepsItsOwnInstructionsInAnyGraph) {
  Noise noise(1);
  const auto below = [&](int limit) { return static_cast<int>(noise.uniform() * limit); };
  for (int trial = 0; trial < 20; ++trial) {
    std::string dump = "events: Ir\n";
    FunctionCounts expected;
    for (int function = 0; function < 30; ++function) {
      const std::string name = "f" + std::to_string(function);
      expected[name] = 1 + below(100000);
      dump += "fn=" + name + "\n1 " + std::to_string(expected[name]) + '\n';
      for (int call = below(5); call > 0; --call) {
        dump += "cfn=f" + std::to_string(below(30)) + "\ncalls=1 1\n1 ";
        dump += std::to_string(1 + below(1000)) + '\n';
      }
    }
    EXPECT_EQ(parse_callgrind(dump + "totals: 1\n", "made").functions, expected);
  }
}

}  // namespace
}  // namespace ndevm::analysis
