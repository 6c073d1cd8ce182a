// Reading a spec of plain commands.
#include <gmock/gmock.h>

#include "commands/command_input.hpp"
#include "ndevm/support/error.hpp"

namespace ndevm::experiments {
namespace {

Spec command_spec(const char* pointer = "/seed", const char* value = "1") {
  nlohmann::json spec = nlohmann::json::parse(R"({
    "workloads": [{"name": "w", "sweep": {"n": {"values": [10, 1e6]}}, "prepare": ["seq", "{n}"]}],
    "algorithms": [{"run": ["sort", "{input}"]}]})");
  spec[nlohmann::json::json_pointer(pointer)] = nlohmann::json::parse(value);
  return parse_spec(spec);
}

TEST(Placeholders, LeaveACommandsOwnBracesAlone) {
  const auto filled = [](const char* word) { return fill_placeholders(word, {{"n", "{7}"}}); };
  EXPECT_EQ(filled("-n{n}x{n}"), "-n{7}x{7}");
  EXPECT_EQ(filled("BEGIN{f({n}); g{n}}"), "BEGIN{f({7}); g{7}}");
  EXPECT_EQ(filled("{{print}} {{n}}"), "{print} {n}");
  for (const char* own : {"{print $1}", "{}", "${HOME}", "}{", "a{1,2}", "x{3}"})
    EXPECT_EQ(filled(own), own);
}

TEST(CommandSpec, ValuesAreWrittenAsAPersonWould) {
  const Spec spec = command_spec("/workloads/0", R"({"name": "w", "prepare": ["true"], "size": "n",
      "sweep": {"n": {"values": [1e6]}, "share": {"values": [0.25, 1]}}})");
  const Workload& workload = spec.workloads[0];
  EXPECT_EQ(placeholders_of(workload, 1, 0).at("n"), "1000000");
  EXPECT_EQ(placeholders_of(workload, 1, 0).at("share"), "0.25");
  EXPECT_EQ(placeholders_of(workload, 1, 1).at("share"), "1");
  EXPECT_EQ(workload.steps[1].size, 1e6);
}

// Stored runs are verified on the inputs that these give.
TEST(CommandSpec, SeedsNeverChange) {
  const Spec spec = command_spec();
  EXPECT_EQ(placeholders_of(spec.workloads[0], 1, 0).at("seed"), "1179769621");
  EXPECT_EQ(placeholders_of(spec.workloads[0], 1, 1).at("seed"), "1891869677");
  EXPECT_EQ(placeholders_of(spec.workloads[0], 2, 0).at("seed"), "2138145723");
}

TEST(CommandSpec, SurvivesTheManifest) {
  const nlohmann::json stored = to_json(command_spec("/check", "false"));
  EXPECT_EQ(to_json(parse_stored_spec(Field(stored))), stored);
  EXPECT_EQ(stored["check"], false);
  EXPECT_THAT(command_spec("/measures", R"(["memory"])").measures,
              testing::ElementsAre("resident_memory"));
}

TEST(CommandSpec, MistakesNameTheirPlace) {
  const auto expect_refusal = [](const char* pointer, const char* value, const char* words) {
    EXPECT_THAT([&] { command_spec(pointer, value); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(words)));
  };
  expect_refusal("/algorithms/0/run/1", R"("{m}")", R"(run[1]: in workload "w", {m} has no value)");
  expect_refusal("/workloads/0/prepare", "null", R"({input} has no value without a "prepare")");
  expect_refusal("/algorithms/0/run", R"("sort -n")", "run: must be a list of words");
  expect_refusal("/workloads/0/sweep/k", R"({"values": [1]})", "say which is x");
  expect_refusal("/workloads/0/sweep/seed", R"({"values": [1]})", "sweep.seed: ");
  expect_refusal("/workloads/0/sweep/n/values/0", R"("ten")", "values[0]: must be a number");
  expect_refusal("/workloads/0/size", R"("m")", "size: unknown parameter");
  expect_refusal("/workloads/0/generator", R"("boxes")", "generator: makes shapes");
  expect_refusal("/algorithms/1", R"({"operation": "mock"})", "another kind of input");
}

}  // namespace
}  // namespace ndevm::experiments
