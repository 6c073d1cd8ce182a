#include <gmock/gmock.h>

#include <limits>
#include <nlohmann/json.hpp>

#include "registry.hpp"

namespace ndevm::generators {
namespace {

// Made before main, and before the library's own statics of the usual priority.
const Generator early_generator("diagonal", {{"dimension", 2}, {"count", 3}});

Drawing draw_own_bar(const ParameterValues& values, Random& random) {
  const std::string& fault = values.choice("fault");
  if (fault == "form") return Scene{};
  return BoxList(fault == "dimension" ? 2 : 1, {{{0}, {random.in({1, 1'000'000})}}});
}

Recipe own_bar() {
  return {.name = "own_bar",
          .form = Form::boxes,
          .parameters = {dimension_parameter({1, 1}, 1), Parameter::flag("unused", ""),
                         Parameter::choice("fault", "", {"none", "form", "dimension"})},
          .draw = draw_own_bar,
          .reach = [](const ParameterValues&) { return 1'000'000; }};
}

const GeneratorRegistration own_bar_generator(own_bar());

Coord bar_length(const char* parameters) {
  const Generator generator("own_bar", nlohmann::json::parse(parameters));
  return std::get<BoxList>(generator.raw({})).high(0)[0];
}

TEST(Registration, TheBundledGeneratorsServeAProgramsStatics) {
  EXPECT_EQ(early_generator.shape({}).vertex_count(), 12);
}

TEST(Registration, OnlyValuesOffTheirDefaultChangeTheStream) {
  const Coord plain = bar_length("{}");
  EXPECT_EQ(bar_length(R"({"unused": false, "fault": "none", "dimension": 1})"), plain);
  EXPECT_NE(bar_length(R"({"unused": true})"), plain);
  EXPECT_EQ(bar_length(R"({"scale": 7})"), 7 * plain);
}

TEST(Registration, ADrawingMustBeWhatWasDeclared) {
  EXPECT_THROW(bar_length(R"({"fault": "form"})"), std::logic_error);
  EXPECT_THROW(bar_length(R"({"fault": "dimension"})"), std::logic_error);
}

TEST(Registration, FindsFaultsInARecipe) {
  using testing::HasSubstr;
  const auto fault_after = [](const std::function<void(Recipe&)>& change) {
    Recipe recipe = own_bar();
    recipe.name = "unregistered";
    change(recipe);
    return registration_fault(recipe);
  };
  EXPECT_EQ(fault_after([](Recipe&) {}), "");
  EXPECT_THAT(fault_after([](Recipe& own) { own.name = "boxes"; }), HasSubstr("taken"));
  EXPECT_THAT(fault_after([](Recipe& own) { own.name = "files"; }), HasSubstr("taken"));
  EXPECT_THAT(fault_after([](Recipe& own) { own.parameters = {}; }), HasSubstr("dimension"));
  EXPECT_THAT(fault_after([](Recipe& own) { own.parameters[1].name = "steps"; }), HasSubstr("key"));
  EXPECT_THAT(fault_after([](Recipe& own) { own.draw = {}; }), HasSubstr("draw"));
  EXPECT_THAT(fault_after([](Recipe& own) { own.form = Form::grid; }), HasSubstr("scaled"));
}

TEST(Random, TakesTheWidestRangeAndRefusesAnEmptyOne) {
  using Limits = std::numeric_limits<std::int64_t>;
  Random random;
  EXPECT_NE(random.in({Limits::min(), Limits::max()}), random.in({Limits::min(), Limits::max()}));
  EXPECT_THROW(random.in({1, 0}), std::invalid_argument);
  EXPECT_THROW(random.below(0), std::invalid_argument);
}

}  // namespace
}  // namespace ndevm::generators
