#include <gmock/gmock.h>

#include "check/invariants.hpp"
#include "check/swept_area.hpp"
#include "inputs/case_input.hpp"
#include "runner/trial.hpp"

namespace ndevm::experiments {
namespace {

Shape square_at(Coord x) { return Shape::from_boxes(BoxList(2, {{{x, 0}, {x + 1, 1}}})); }

Boundary edges_of(const std::vector<Coord>& points,
                  const std::vector<std::vector<std::uint32_t>>& edges) {
  IndexLists lists;
  for (const auto& edge : edges) lists.add(edge);
  return {VertexList(2, points), {lists}};
}

std::string digest_of_components(const std::vector<Shape>& parts) {
  return answer_of(Components(2, parts)).digest;
}

TEST(Digest, IgnoresTheOrderOfVerticesAndElements) {
  const std::string digest = answer_of(boundary(square_at(0))).digest;
  EXPECT_EQ(answer_of(edges_of({1, 1, 0, 0, 1, 0, 0, 1}, {{0, 2}, {3, 1}})).digest, digest);
  EXPECT_NE(answer_of(edges_of({1, 1, 0, 0, 1, 0, 0, 1}, {{0, 3}, {2, 1}})).digest, digest);
  EXPECT_NE(answer_of(edges_of({1, 1, 0, 0, 1, 0, 0, 1}, {{0, 2}, {3, 1}, {3, 1}})).digest, digest);
}

TEST(Digest, IgnoresTheOrderOfComponentsButNotTheirMembers) {
  const Shape first = square_at(0);
  const Shape second = square_at(2);
  const Shape third = square_at(4);
  EXPECT_EQ(digest_of_components({first, second}), digest_of_components({second, first}));
  EXPECT_NE(digest_of_components({first | second, third}),
            digest_of_components({first, second | third}));
}

Source small_source() {
  const auto definition = nlohmann::json::parse(R"({"name": "w", "generator": "boxes",
      "dimension": 3, "extent": 9, "count": [20, 40], "side": [1, 3]})");
  return {read_shape_workload(Field(definition)), 5};
}

/// Thick enough to erode, with cavities and tunnels.
Source porous_source() {
  const auto definition = nlohmann::json::parse(R"({"name": "w", "generator": "noise",
      "dimension": 3, "extent": 9, "density": 0.9})");
  return {read_shape_workload(Field(definition)), 5};
}

Options default_options(const std::string& operation) {
  const nlohmann::json entry = {{"operation", operation}};
  return options_of(kind_of(Field(entry)).read_algorithms(Field(entry)).front());
}

std::any result_of(const Operation& operation, const OwnVariant& variant, Input& input) {
  const Options options = default_options(operation.name);
  const auto call = variant.prepare(input, options);
  call->run();
  return call->take_result();
}

TEST(Operations, EveryVariantAgreesAndKeepsTheInvariants) {
  for (const Operation& operation : all_operations()) {
    if (operation.name.starts_with("own_")) continue;
    CaseInput input(small_source(), 0, operation.operands);
    std::optional<Answer> first;
    for (const OwnVariant& variant : operation.variants) {
      SCOPED_TRACE(operation.name + "/" + variant.name);
      const std::any result = result_of(operation, variant, input);
      const Answer answer = operation.answer(result, input);
      if (!first) first = answer;
      EXPECT_EQ(disagreement(answer, *first), "");
      EXPECT_EQ(operation.violation(result, input, default_options(operation.name)), "");
    }
    EXPECT_TRUE(first.has_value()) << operation.name;
  }
}

TEST(Operations, TheResultOfAnotherInputBreaksTheInvariants) {
  for (const Operation& operation : all_operations()) {
    if (operation.name.starts_with("own_")) continue;
    if (operation.name == "collide" || operation.name == "label_boxes") continue;
    if (operation.name == "touches") continue;
    // These would leave little or nothing of the small boxes, and of any others.
    const bool wears = operation.name.starts_with("erode") || operation.name == "open" ||
                       operation.name.starts_with("euler");
    const Source source = wears ? porous_source() : small_source();
    CaseInput input(source, 0, operation.operands);
    CaseInput other(source, 1, operation.operands);
    const std::any result = result_of(operation, *find_variant(operation.name, "fast"), other);
    EXPECT_NE(operation.violation(result, input, default_options(operation.name)), "")
        << operation.name;
  }
  CaseInput crowded(small_source(), 0, Operands::two_shapes);
  EXPECT_NE(find_operation("touches")->violation(false, crowded, {}), "");
  const auto far_apart = nlohmann::json::parse(R"({"name": "w", "generator": "boxes",
      "dimension": 3, "extent": 1e6, "count": 1, "side": 1})");
  CaseInput scene({read_shape_workload(Field(far_apart))}, 0, Operands::scene);
  EXPECT_NE(find_operation("collide")->violation(std::vector<ShapePair>{{0, 1}}, scene, {}), "");
  EXPECT_NE(count_violation(1, square_at(0) | square_at(2), Connectivity::full), "");
}

TEST(Operations, TheSweptAreaIsTheContent) {
  const Shape frame = Shape::box(2, {{-3, -2}, {4, 5}}) - Shape::box(2, {{0, 0}, {2, 3}});
  EXPECT_EQ(swept_area(frame), 43);
  EXPECT_EQ(swept_area(Shape(2)), 0);
}

TEST(Operations, AResultBuiltOutsideIsCheckedInFull) {
  CaseInput input(small_source(), 0, Operands::shape);
  const auto digest = [&](const char* operation, const std::any& result) {
    return find_operation(operation)->answer(result, input).digest;
  };
  const BoxGraph graph = box_graph(input.shape());
  BoxLabels labels = label_graph(graph);
  EXPECT_EQ(digest("label_runs", LabelledRuns(graph.boxes, labels.labels)),
            digest("label_runs", label_runs(input.shape())));

  std::ranges::fill(labels.labels, 0);
  EXPECT_NE(digest("label_boxes", labels), digest("label_boxes", label_graph(graph)));
  EXPECT_NE(find_operation("label_boxes")->violation(labels, input, {}), "");

  std::vector<Section> parts = sections(input.shape());
  ++parts.back().to;
  EXPECT_NE(digest("sections", parts), digest("sections", sections(input.shape())));

  const LabelImage image = label_grid(input.grid());
  const std::vector<std::uint32_t> backwards(image.labels().rbegin(), image.labels().rend());
  EXPECT_EQ(find_operation("label_grid")->violation(LabelImage(image.labels()), input, {}), "");
  EXPECT_NE(find_operation("label_grid")->violation(LabelImage(backwards), input, {}), "");
}

std::vector<analysis::Status> judged(const std::vector<Answer>& answers, std::size_t reference) {
  std::vector<Trial> trials(answers.size());
  for (std::size_t position = 0; position < trials.size(); ++position) {
    trials[position].answer = answers[position];
    trials[position].sample.reference = position == reference;
  }
  compare_answers(trials);
  std::vector<analysis::Status> statuses(trials.size());
  std::ranges::transform(trials, statuses.begin(),
                         [](const Trial& trial) { return trial.sample.status; });
  return statuses;
}

TEST(Comparison, BlamesWhatDiffersFromTheReference) {
  using enum analysis::Status;
  using testing::ElementsAre;
  const Answer here = answer_of(square_at(0));
  const Answer there = answer_of(square_at(2));
  const auto facts = [](const char* name, const char* value) {
    return answer_of(Facts{0, {{name, value}}});
  };
  EXPECT_THAT(judged({here, there, there}, 9), ElementsAre(ok, wrong, wrong));
  EXPECT_THAT(judged({here, there, there}, 1), ElementsAre(wrong, ok, ok));
  EXPECT_THAT(judged({here, facts("content", "1"), facts("content", "2")}, 0),
              ElementsAre(ok, ok, wrong));
  EXPECT_THAT(judged({facts("content", "1"), here, there}, 0), ElementsAre(ok, ok, wrong));
  EXPECT_THAT(judged({facts("misspelt", "1"), here}, 0), ElementsAre(wrong, ok));
  EXPECT_THAT(judged({answer_of(Facts{}), here}, 0), ElementsAre(ok, ok));
}

}  // namespace
}  // namespace ndevm::experiments
