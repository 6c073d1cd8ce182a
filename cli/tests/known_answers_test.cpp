// The program against answers that were worked out without it.
#include <gmock/gmock.h>

#include <cstdlib>

#include "ndevm/formats/read.hpp"
#include "ndevm/support/json.hpp"
#include "program_fixture.hpp"

namespace ndevm {
namespace {

class KnownAnswers : public ProgramTest {
 protected:
  using Words = std::vector<std::string>;

  /// Runs `command` on `input`, which is a file with its flags.
  nlohmann::json answer(Words command, const Words& input) {
    command.insert(command.end(), input.begin(), input.end());
    command.emplace_back("--json");
    const ProgramResult result = ndevm(command);
    EXPECT_EQ(result.status, 0) << testing::PrintToString(command) << result.err;
    return result.status == 0 ? result.json() : nlohmann::json();
  }

  void check_measures(const Words& input, const nlohmann::json& expected) {
    nlohmann::json measures = answer({"measure"}, input);
    for (const char* key : {"extreme_vertices", "content", "boundary_content"}) {
      EXPECT_EQ(measures[key], expected.at(key)) << key;
    }
  }

  void check_components(const Words& input, const nlohmann::json& expected, const Words& variants) {
    for (const std::string& variant : variants) {
      for (const std::string connectivity : {"face", "full"}) {
        if (variant == "paper" && connectivity == "full") continue;
        EXPECT_EQ(answer({"components", "--variant", variant, "--connectivity", connectivity},
                         input)["components"],
                  expected.at("components_" + connectivity))
            << variant << ' ' << connectivity;
      }
    }
  }

  void check_boxes(const Words& input, const nlohmann::json& expected, const std::string& suffix) {
    for (const std::string model : {"oudb", "cudb"}) {
      EXPECT_EQ(answer({"decompose", "--model", model}, input)["boxes"],
                expected.at(model + suffix));
    }
  }
};

TEST_F(KnownAnswers, EveryCaseWithEveryVariant) {
  const std::filesystem::path folder = NDEVM_SOURCE_DIR "/cli/tests/cases";
  const nlohmann::json cases = read_json_file(folder / "expected.json");
  ASSERT_EQ(cases.size(), 18);
  for (const auto& [name, expected] : cases.items()) {
    SCOPED_TRACE(name);
    const Words input{folder / (name + ".json")};
    check_measures(input, expected);
    check_components(input, expected, {"fast", "paper", "oudb", "cudb"});
    check_boxes(input, expected, "");
    for (const char* variant : {"fast", "paper", "hashed"}) {
      EXPECT_EQ(answer({"boundary", "--variant", variant}, input)["counts"], expected["boundary"])
          << variant;
      EXPECT_EQ(answer({"boundary", "--all-orders", "--variant", variant}, input)["counts"],
                expected["boundary_all_orders"])
          << variant;
    }
  }
}

/// Files that cannot be shipped, in the folder that NDEVM_REFERENCE_DATA names. Its expected.json
/// lists "volumes" and "formats".
class ReferenceData : public KnownAnswers {
 protected:
  void SetUp() override {
    const char* folder = std::getenv("NDEVM_REFERENCE_DATA");
    if (folder == nullptr) GTEST_SKIP() << "NDEVM_REFERENCE_DATA is not set";
    data_ = std::filesystem::absolute(folder);
  }

  [[nodiscard]] nlohmann::json rows(const char* group) const {
    nlohmann::json listed = read_json_file(data_ / "expected.json").at(group);
    EXPECT_FALSE(listed.empty());
    return listed;
  }

  Words check_grid(const nlohmann::json& row, const Words& variants) {
    Words input{data_ / row.at("file").get<std::string>(), "--threshold",
                row.at("threshold").dump()};
    EXPECT_EQ(nlohmann::json(formats::read_grid(input[0]).sizes), row.at("shape"));
    check_measures(input, row);
    check_components(input, row, variants);
    return input;
  }

 private:
  std::filesystem::path data_;
};

TEST_F(ReferenceData, Formats) {
  for (const nlohmann::json& row : rows("formats")) {
    SCOPED_TRACE(row["file"].dump());
    const formats::Grid grid =
        formats::read_grid(check_grid(row, {"fast", "paper", "oudb", "cudb"})[0]);
    const auto from = [&](const char* key, double shift) {
      return shape_from_grid(grid.view(), row.at(key).get<double>() + shift);
    };
    EXPECT_TRUE(from("min", -1e-3) == from("min", -1e9) && from("min", 1e-3) != from("min", -1e9));
    EXPECT_TRUE(!from("max", -1e-3).empty() && from("max", 1e-3).empty());
  }
}

TEST_F(ReferenceData, Volumes) {
  for (const nlohmann::json& row : rows("volumes")) {
    SCOPED_TRACE(row["file"].dump() + " at " + row["threshold"].dump());
    const Words input = check_grid(row, {"fast", "oudb", "cudb"});
    check_boxes(input, row, "_xyz");
    const Box bounds = formats::read_shape(input[0], {row["threshold"].get<double>()})
                           .shape.bounds()
                           .value_or(Box{});
    for (int axis = 0; axis < 3; ++axis) {
      EXPECT_EQ(bounds.low[axis], row.at("cropped_origin")[axis]);
      EXPECT_EQ(bounds.high[axis] - bounds.low[axis], row.at("cropped_shape")[axis]);
    }
  }
}

}  // namespace
}  // namespace ndevm
