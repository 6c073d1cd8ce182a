#include "spec/spec.hpp"

#include <gmock/gmock.h>

#include "ndevm/support/error.hpp"
#include "ndevm/support/json.hpp"

namespace ndevm::experiments {
namespace {

using nlohmann::json;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

json example_spec() {
  return json::parse(R"({
    "name": "example", "seed": 1,
    "workloads": [{"name": "3d", "generator": "boxes", "dimension": 3, "extent": 23,
                   "count": [0, 2570], "side": [1, 1], "samples": 100}],
    "algorithms": [{"operation": "boundary", "variant": "fast"},
                   {"operation": "boundary", "variant": "paper", "samples": 20}]})");
}

json example_with(const char* pointer, const char* value) {
  json spec = example_spec();
  spec[json::json_pointer(pointer)] = json::parse(value);
  return spec;
}

std::string refusal(const char* pointer, const char* value) {
  try {
    parse_spec(example_with(pointer, value));
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::vector<SweepStep> swept(const Spec& spec) {
  std::vector<SweepStep> steps;
  for (const WorkloadStep& step : spec.workloads[0].steps) steps.push_back(step.parameters);
  return steps;
}

auto at_with(const char* path, const char* text) {
  return AllOf(StartsWith(path), HasSubstr(text));
}

TEST(Spec, NamesThePathAndTheNearestName) {
  EXPECT_THAT(refusal("/repetitons", "3"), at_with("repetitons: ", R"(mean "repetitions")"));
  EXPECT_THAT(refusal("/workloads/0/extnt", "3"),
              at_with("workloads[0].extnt: ", R"(mean "extent")"));
  EXPECT_THAT(refusal("/workloads/0/generator", R"("boxs")"),
              at_with("workloads[0].generator: ", R"(mean "boxes")"));
  EXPECT_THAT(refusal("/algorithms/1/variant", R"("papr")"),
              at_with("algorithms[1].variant: ", R"(mean "paper")"));
  EXPECT_THAT(refusal("/algorithms/0/operation", R"("Boundry")"),
              at_with("algorithms[0].operation: ", R"(mean "boundary")"));
  EXPECT_THAT(refusal("/algorithms/0/workloads", R"(["3D"])"),
              at_with("algorithms[0].workloads[0]: ", R"(mean "3d")"));
  EXPECT_THAT(refusal("/measures", R"(["time", "memroy"])"),
              at_with("measures[1]: ", R"(mean "memory")"));
}

TEST(Spec, RefusesBadValues) {
  EXPECT_THAT(refusal("/workloads/0/count", "[9, 2]"), StartsWith("workloads[0].count"));
  for (const char* samples : {"0", "-1", "2.5", R"("9")", "1e30"}) {
    EXPECT_THAT(refusal("/workloads/0/samples", samples), StartsWith("workloads[0].samples: "));
  }
  EXPECT_THAT(refusal("/workloads", "[]"), StartsWith("workloads: "));
  EXPECT_THAT(refusal("/limits", R"({"seconds": 0})"), StartsWith("limits.seconds: "));
  EXPECT_THAT(refusal("/format_version", "2"), HasSubstr("newer ndevm"));
  EXPECT_THAT(refusal("/report", R"({"titel": "x"})"), HasSubstr(R"(mean "title")"));
}

TEST(Spec, RefusesOptionsThatCannotApply) {
  const char* const place = "/algorithms/0/options";
  EXPECT_THAT(refusal(place, R"({"order": [1, 1, 2]})"), HasSubstr("each axis"));
  EXPECT_THAT(refusal(place, R"({"order": [2, 1]})"), HasSubstr("has 2 axes"));
  EXPECT_THAT(refusal(place, R"({"connectivity": "full"})"), HasSubstr("unknown key"));
  EXPECT_THAT(refusal("/algorithms/0", R"({"operation": "components", "variant": "paper",
                                           "options": {"connectivity": "full"}})"),
              HasSubstr("only face"));
  EXPECT_THAT(refusal("/algorithms/1/variant", R"("fast")"), at_with("algorithms[1]: ", "label"));
}

TEST(Spec, OnlyOptionsThatChangeTheResultSplitAGroup) {
  const Spec spec = parse_spec(example_with("/algorithms", R"([
    {"operation": "boundary"}, {"operation": "boundary", "options": {"threads": 2}},
    {"operation": "boundary", "variant": "paper", "options": {"order": [1, 2, 3]}},
    {"operation": "boundary", "options": {"order": "2,1,3"}}])"));
  EXPECT_THAT(spec.labels(), ElementsAre("boundary/fast", "boundary/fast/threads=2",
                                         "boundary/paper", "boundary/fast/order=213"));
  EXPECT_EQ(spec.algorithms[1].group, "boundary");
  EXPECT_EQ(spec.algorithms[2].group, "boundary");
  EXPECT_EQ(spec.algorithms[3].group, "boundary/order=213");
}

TEST(Spec, SweepsAreLogSpacedWithSamplesAtEachStep) {
  const char* const place = "/workloads/0/sweep";
  const Spec spec = parse_spec(example_with(place, R"({"count": [100, 1e5], "steps": 4})"));
  EXPECT_THAT(swept(spec), ElementsAre(SweepStep{{"count", 100}}, SweepStep{{"count", 1000}},
                                       SweepStep{{"count", 10000}}, SweepStep{{"count", 100000}}));
  EXPECT_EQ(input_count(spec.workloads[0], spec.algorithms[0]), 400);
  EXPECT_EQ(input_count(spec.workloads[0], spec.algorithms[1]), 80);
  EXPECT_THAT(refusal(place, R"({"count": [9, 2], "steps": 4})"), HasSubstr("reversed"));
  EXPECT_THAT(refusal(place, R"({"count": [0, 9], "steps": 4})"), HasSubstr("above 0"));
  EXPECT_THAT(refusal(place, R"({"side": [1, 99], "steps": 2})"),
              StartsWith("workloads[0].sweep.side: "));
}

TEST(Spec, SeveralSweptParametersGiveEveryCombination) {
  const Spec spec = parse_spec(example_with(
      "/workloads/0/sweep", R"({"extent": {"values": [9, 5]}, "count": [1, 100], "steps": 3})"));
  std::vector<SweepStep> expected;
  for (const double count : {1, 10, 100}) {
    for (const double extent : {9, 5}) expected.push_back({{"count", count}, {"extent", extent}});
  }
  EXPECT_EQ(swept(spec), expected);
  EXPECT_EQ(input_count(spec.workloads[0], spec.algorithms[1]), 6 * 20);
}

TEST(Spec, RefusesBadListsOfValues) {
  const auto sweep = [](const char* value) { return refusal("/workloads/0/sweep", value); };
  EXPECT_THAT(sweep(R"({"count": [1, 2, 3]})"), at_with("workloads[0].sweep.count: ", "values"));
  EXPECT_THAT(sweep(R"({"count": {"value": [1]}})"), HasSubstr(R"(mean "values")"));
  EXPECT_THAT(sweep(R"({"count": {"values": []}})"), HasSubstr("one or more"));
  EXPECT_THAT(sweep(R"({"count": {"values": [1, 2.5]}})"),
              StartsWith("workloads[0].sweep.count.values[1]: "));
  EXPECT_THAT(sweep(R"({"count": {"values": [1, 2, 1.0]}})"), HasSubstr("[2]: is listed twice"));
  EXPECT_THAT(sweep(R"({"count": {"values": [1]}, "steps": 3})"), HasSubstr("is for a range"));
  EXPECT_THAT(sweep(R"({"count": [1, 9], "extent": [1, 9], "steps": 101})"),
              HasSubstr("more than 10000 combinations"));
  EXPECT_THAT(sweep(R"({"count": {"values": [1]}, "dimension": {"values": [2, 9]}})"),
              StartsWith("workloads[0].sweep.dimension: "));
  EXPECT_THAT(sweep(R"({"threads": {"values": [1, 2]}})"), HasSubstr(R"("options")"));
  EXPECT_THAT(refusal("/workloads/0/extent", R"({"values": [8]})"), HasSubstr(R"(under "sweep")"));

  const auto options = [](const char* value) { return refusal("/algorithms/0/options", value); };
  EXPECT_THAT(options(R"({"threads": [1, 2]})"), HasSubstr(R"({"values")"));
  EXPECT_THAT(options(R"({"threads": {"values": [1, 0]}})"),
              StartsWith("algorithms[0].options.threads.values[1]: "));
  EXPECT_THAT(options(R"({"order": {"values": [[1, 2, 3], [2, 1]]}})"), HasSubstr("has 2 axes"));
  EXPECT_THAT(refusal("/algorithms/1", R"({"operation": "components", "variant": "paper",
                  "options": {"connectivity": {"values": ["face", "full"]}}})"),
              at_with("algorithms[1].options.connectivity: ", "only face"));
}

TEST(Spec, AnOrderMustFitEachWorkloadThatItMeets) {
  json spec = json::parse(R"({
    "workloads": [
      {"name": "a", "generator": "diagonal", "count": 1, "dimension": 2},
      {"name": "b", "generator": "diagonal", "count": 1, "dimension": 2},
      {"name": "c", "generator": "diagonal", "count": 1, "sweep": {"dimension": {"values": [2, 3]}}}],
    "algorithms": [{"operation": "boundary", "options": {"order": [2, 1]}}]})");
  const auto is_refused = testing::ThrowsMessage<InputError>(HasSubstr(R"(workload "c" has 3)"));
  EXPECT_THAT([&] { parse_spec(spec); }, is_refused);
  spec["algorithms"][0]["workloads"] = json::array({"b", "c"});
  EXPECT_THAT([&] { parse_spec(spec); }, is_refused);
  spec["algorithms"][0]["workloads"] = json::array({"b", "a"});
  EXPECT_NO_THROW(parse_spec(spec));
}

TEST(Spec, ListedOptionsAreTheAlgorithmsWrittenOut) {
  const json listed = to_json(parse_spec(example_with("/algorithms", R"([
    {"operation": "components", "reference": true, "options":
      {"threads": {"values": [1, 2]}, "connectivity": {"values": ["face", "full"]}}}])")));
  const json written_out = to_json(parse_spec(example_with("/algorithms", R"([
    {"operation": "components", "options": {"connectivity": "face", "threads": 1}, "reference": true},
    {"operation": "components", "options": {"connectivity": "face", "threads": 2}},
    {"operation": "components", "options": {"connectivity": "full", "threads": 1}, "reference": true},
    {"operation": "components", "options": {"connectivity": "full", "threads": 2}}])")));
  EXPECT_EQ(listed, written_out);

  const Spec labelled = parse_spec(example_with("/algorithms", R"([
    {"operation": "boundary", "label": "a", "options": {"threads": {"values": [1, 4]}, "order": "2,1,3"}},
    {"operation": "boundary", "label": "b", "options": {"order": {"values": [[1, 2, 3], "3,2,1"]}}}])"));
  EXPECT_THAT(labelled.labels(),
              ElementsAre("a/threads=1", "a/threads=4", "b/order=123", "b/order=321"));
  EXPECT_EQ(parse_stored_spec(Field(to_json(labelled))).labels(), labelled.labels());
}

// Passes and warm-up follow from the repetitions: the runner has no other setting for them.
TEST(Spec, BundledOnesTimeAllTheirAlgorithmsEquallyOften) {
  int seen = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(NDEVM_SOURCE_DIR "/experiments/specs")) {
    if (file.path().extension() != ".json") continue;
    const Spec spec = parse_stored_spec(Field(read_json_file(file.path())));
    for (const Algorithm& algorithm : spec.algorithms) {
      EXPECT_EQ(algorithm.repetitions.value_or(spec.repetitions), spec.repetitions)
          << file.path() << ": " << algorithm.label;
    }
    ++seen;
  }
  EXPECT_GE(seen, 12);
}

TEST(Spec, SelectionCapsAndFilters) {
  Spec capped = parse_spec(example_spec());
  apply_selection({.seed = 7, .samples = 50}, capped);
  EXPECT_EQ(capped.seed, 7);
  EXPECT_EQ(input_count(capped.workloads[0], capped.algorithms[0]), 50);
  EXPECT_EQ(input_count(capped.workloads[0], capped.algorithms[1]), 20);

  Spec full = parse_spec(example_spec());
  apply_selection({.full = true, .variants = {"paper"}}, full);
  EXPECT_THAT(full.labels(), ElementsAre("boundary/paper"));
  EXPECT_EQ(input_count(full.workloads[0], full.algorithms[0]), 100);
  EXPECT_THROW(apply_selection({.workloads = {"4d"}}, full), InputError);
}

TEST(Spec, BundledOnesLoadAndSurviveTheManifest) {
  int seen = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(NDEVM_SOURCE_DIR "/experiments/specs")) {
    if (file.path().extension() != ".json") continue;
    // Its variants are in the program only.
    if (file.path().stem() == "peers") continue;
    const json stored = to_json(load_spec(file.path()));
    EXPECT_EQ(to_json(parse_stored_spec(Field(stored))), stored) << file.path();
    ++seen;
  }
  EXPECT_GE(seen, 10);
}

}  // namespace
}  // namespace ndevm::experiments
