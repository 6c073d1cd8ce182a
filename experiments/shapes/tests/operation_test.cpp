// An operation as a user registers it.
#include <gmock/gmock.h>

#include "inputs/case_input.hpp"
#include "ndevm/generators/recipe.hpp"
#include "programs/outside_command.hpp"
#include "spec/spec.hpp"

namespace ndevm::experiments {
namespace {

Shape moved_by_option(const Shape& shape, const Options& options) {
  Point offset{};
  std::ranges::copy(options.parameters.integers("by"), offset.begin());
  return shape.translated(offset);
}

void check_own_options(const Options& options) {
  if (options.parameters.integers("by").size() > max_dimension) throw InputError("by: is too long");
}

const OperationRegistration own_move(OperationOf<Shape>{
    .name = "own_move",
    .options = {tuning(Parameter::integer("block", "", {1, 64}, 8)),
                Parameter::integers("by", "how far", {-9, 9}), connectivity_option(),
                Parameter::choice("edge", "", {"clip", "wrap"}),
                Parameter::decimal("blur", "", 0, 1, 0)},
    .check_options = check_own_options,
    .variants = {{"whole", "", on_shape(moved_by_option)}},
});

const OperationRegistration own_blank(OperationOf<int>{
    .name = "own_blank",
    .answer = [](const int&, Input&) { return Answer{}; },
});

const generators::GeneratorRegistration own_cell({
    .name = "own_cell",
    .form = generators::Form::boxes,
    .parameters = {generators::dimension_parameter({1, 1}, 1), Parameter::flag("odd", ""),
                   Parameter::integer("at", "", {-9, 9}, 0)},
    .draw =
        [](const ParameterValues& values, generators::Random&) {
          return BoxList(1, {{{values.integer("at")}, {values.integer("at") + 1}}});
        },
});

Spec own_spec(const std::string& algorithm, const std::string& sweep = "null") {
  return parse_spec(
      nlohmann::json::parse(R"({"workloads": [{"name": "w", "generator": "own_cell", "sweep": )" +
                            sweep + R"(}], "algorithms": [)" + algorithm + "]}"));
}

Spec moving(const std::string& options, const std::string& sweep = "null") {
  return own_spec(R"({"operation": "own_move", "options": )" + options + "}", sweep);
}

auto fails_with(const char* start) {
  return testing::ThrowsMessage<InputError>(testing::StartsWith(start));
}

TEST(OwnOperation, OptionsOffTheirDefaultNameTheLabelAndTheGroup) {
  const Spec spec = moving(R"({"by": {"values": [2, [1, -3]]}, "block": {"values": [8, 16]}})");
  EXPECT_THAT(spec.labels(), testing::ElementsAre("own_move/whole/by=2", "own_move/whole/by=1x-3",
                                                  "own_move/whole/by=2/block=16",
                                                  "own_move/whole/by=1x-3/block=16"));
  EXPECT_EQ(spec.algorithms[2].group, "own_move/by=2");
  EXPECT_EQ(parse_stored_spec(Field(to_json(spec))).algorithms[3].group, "own_move/by=1x-3");

  const Spec all = moving(R"({"blur": 0.5, "edge": "wrap", "connectivity": "full", "by": 1})");
  EXPECT_EQ(all.algorithms[0].group, "own_move/by=1/full/edge=wrap/blur=0.5");
  EXPECT_EQ(options_of(all.algorithms[0]).connectivity, Connectivity::full);
  EXPECT_EQ(all.algorithms[0].options.integer("block"), 8);
  EXPECT_EQ(options_in_full(moving(R"({"by": "1,2"})").algorithms[0]),
            nlohmann::json::parse(
                R"({"by": [1, 2], "connectivity": "face", "edge": "clip", "blur": 0})"));
}

TEST(OwnOperation, MistakesInOptionsNameTheirPlace) {
  EXPECT_THAT([] { moving("null"); }, fails_with("algorithms[0].options.by: missing (how far)"));
  EXPECT_THAT([] { moving(R"({"bi": 1})"); }, fails_with("algorithms[0].options.bi: unknown key"));
  EXPECT_THAT([] { moving(R"({"by": {"values": [1, 10]}})"); },
              fails_with("algorithms[0].options.by.values[1]: must be"));
  EXPECT_THAT([] { moving(R"({"by": "1,1,1,1,1,1,1,1,1"})"); },
              fails_with("algorithms[0].options.by: is too long"));
  EXPECT_THAT([] { own_spec(R"({"operation": "own_blank"})"); },
              fails_with("algorithms[0].variant: is missing"));
}

TEST(OwnOperation, SweepsAndOptionsReachTheResult) {
  const Spec spec = moving(R"({"by": 2})", R"({"at": [-9, 9], "steps": 3, "spacing": "linear"})");
  const Options options = options_of(spec.algorithms[0]);
  CaseInput input({spec.workloads[0]}, 0, Operands::shape);
  const auto call = find_variant("own_move", "whole")->prepare(input, options);
  call->run();
  EXPECT_EQ(find_operation("own_move")->answer(call->take_result(), input).digest,
            answer_of(Shape::from_boxes(BoxList(1, {{{-7}, {-6}}}))).digest);
  EXPECT_THAT([] { moving(R"({"by": 2})", R"({"odd": {"values": [true]}})"); },
              fails_with("workloads[0].sweep.odd: is not one number"));
}

TEST(OwnOperation, AResultOfAnotherTypeOrWithoutADigestIsNeverRight) {
  CaseInput input({moving(R"({"by": 0})").workloads[0]}, 0, Operands::shape);
  EXPECT_THROW(find_operation("own_move")->answer(1, input), std::logic_error);
  EXPECT_THROW(find_operation("own_blank")->answer(1, input), std::logic_error);
}

TEST(OwnOperation, FaultsInARegistrationAreFound) {
  OperationOf<std::any> operation{.name = "unregistered"};
  EXPECT_THAT(registration_fault(operation), testing::HasSubstr("answer"));
  operation.answer = [](const std::any&, Input&) { return Answer{}; };
  EXPECT_EQ(registration_fault(operation), "");
  operation.options = {Parameter::integer("threads", "", {1, 2})};
  EXPECT_THAT(registration_fault(operation), testing::HasSubstr("threads_option()"));
}

TEST(Digest, HeedsTheOrderOnlyWhereAsked) {
  const Digest one = Digest().add(1);
  const Digest two = Digest().add("two");
  EXPECT_NE(Digest().add(one).add(two).hex(), Digest().add(two).add(one).hex());
  const std::string both = Digest().add_unordered(one).add_unordered(two).hex();
  EXPECT_EQ(Digest().add_unordered(two).add_unordered(one).hex(), both);
  EXPECT_NE(Digest().add_unordered(two).add_unordered(one).add_unordered(one).hex(), both);
  EXPECT_NE(Digest().add(0).hex(), Digest().hex());
}

}  // namespace
}  // namespace ndevm::experiments
