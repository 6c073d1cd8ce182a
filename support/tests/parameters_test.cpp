#include "ndevm/support/parameters.hpp"

#include <gmock/gmock.h>

#include "ndevm/support/error.hpp"
#include "ndevm/support/field.hpp"

namespace ndevm {
namespace {

ParameterValues values_from(const std::string& members) {
  const auto object = nlohmann::json::parse("{" + members + "}");
  return {{Parameter::integer("shift", "", {-9, 9}, -1),
           Parameter::range("count", "", {0, 9}).optional(),
           Parameter::decimal("slope", "", -1, 1, 0.25), Parameter::flag("wrap", ""),
           Parameter::choice("kernel", "", {"box", "cross"}),
           Parameter::integers("by", "", {0, 9}, {1})},
          Field(object, "options")};
}

TEST(Parameters, HaveDefaults) {
  const ParameterValues values = values_from("");
  EXPECT_EQ(values.integer("shift"), -1);
  EXPECT_FALSE(values.has("count"));
  EXPECT_EQ(values.decimal("slope"), 0.25);
  EXPECT_FALSE(values.flag("wrap"));
  EXPECT_EQ(values.choice("kernel"), "box");
  EXPECT_THAT(values.integers("by"), testing::ElementsAre(1));
}

TEST(Parameters, ReadEachKind) {
  const ParameterValues values = values_from(
      R"("shift": -9.0, "count": [2, 3], "slope": -0.1, "wrap": true, "kernel": "cross", "by": 4)");
  EXPECT_EQ(values.integer("shift"), -9);
  EXPECT_EQ(values.range("count"), (IntegerRange{2, 3}));
  EXPECT_EQ(values.billionths("slope"), -100'000'000);
  EXPECT_TRUE(values.flag("wrap"));
  EXPECT_EQ(values.choice("kernel"), "cross");
  EXPECT_THAT(values.integers("by"), testing::ElementsAre(4));
  EXPECT_THAT(values_from(R"("by": "2,0")").integers("by"), testing::ElementsAre(2, 0));
  EXPECT_THAT(values_from(R"("by": [2, 0])").integers("by"), testing::ElementsAre(2, 0));
}

TEST(Parameters, RefuseUnknownNamesWrongTypesAndValuesOutOfRange) {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {R"("shfit": 1)", R"(options.shfit: unknown key "shfit"; did you mean "shift"?)"},
      {R"("shift": 10)", "options.shift: must be a whole number from -9 to 9, not 10"},
      {R"("shift": 18446744073709551615)", "options.shift: must be a whole number"},
      {R"("shift": true)", "options.shift: must be a whole number"},
      {R"("shift": [1, 2])", "options.shift: must be a whole number"},
      {R"("slope": 1e300)", "options.slope: must be a number from -1 to 1"},
      {R"("wrap": 1)", "options.wrap: must be true or false"},
      {R"("kernel": "cros")", R"(options.kernel: unknown kernel "cros"; did you mean "cross"?)"},
      {R"("by": [])", "options.by: must be one or more whole numbers from 0 to 9"},
      {R"("by": [1, -1])", "options.by: must be one or more"},
      {R"("by": "1,x")", "options.by: must be one or more"}};
  for (const auto& mistake : mistakes) {
    EXPECT_THAT([&] { values_from(mistake.first); },
                testing::ThrowsMessage<InputError>(testing::StartsWith(mistake.second)));
  }
}

TEST(Parameters, AreReadOnlyAsTheyAreDeclared) {
  const ParameterValues values = values_from("");
  EXPECT_THAT([&] { return values.integer("slope"); },
              testing::ThrowsMessage<std::logic_error>(testing::HasSubstr("declared as decimal")));
  EXPECT_THROW(static_cast<void>(values.range("count")), std::logic_error);
}

TEST(Parameters, FaultsInADeclarationAreFound) {
  using testing::HasSubstr;
  const Parameter sound = Parameter::integer("by_2", "", {0, 9}, 9);
  EXPECT_EQ(declaration_fault("Grow", {sound}), "");
  EXPECT_THAT(declaration_fault("a/b", {}), HasSubstr("letters"));
  EXPECT_THAT(declaration_fault("a", {sound, sound}), HasSubstr("twice"));
  const auto fault = [](const Parameter& parameter) { return declaration_fault("a", {parameter}); };
  EXPECT_THAT(fault(Parameter::flag("2d", "")), HasSubstr("letters"));
  EXPECT_THAT(fault(Parameter::integer("a", "", {9, 0})), HasSubstr("reversed"));
  EXPECT_THAT(fault(Parameter::integer("a", "", {0, 9}, 10)), HasSubstr("its default must be"));
  EXPECT_THAT(fault(Parameter::decimal("a", "", -1e12, 0)), HasSubstr("too far"));
  EXPECT_THAT(fault(Parameter::choice("a", "", {})), HasSubstr("no choices"));
}

}  // namespace
}  // namespace ndevm
