// Files that are easy to misread: each gets its one reading, or is refused with what settles it.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <filesystem>
#include <map>

#include "command_fixture.hpp"
#include "ndevm/formats/read.hpp"
#include "ndevm/formats/read_options.hpp"
#include "ndevm/measure.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/json.hpp"

namespace ndevm {
namespace {

class Misread : public CommandTest {
 protected:
  Misread() {
    std::filesystem::copy(NDEVM_SOURCE_DIR "/cli/tests/cases/misread", path("."),
                          std::filesystem::copy_options::recursive);
  }

  ProgramResult typed(const std::string& command) {
    return ndevm({"-c", "exec \"$0\" " + command + " --json", NDEVM_PROGRAM}, "sh");
  }

  ProgramResult run_spec_on(const nlohmann::json& entry) {
    const nlohmann::json workload{{"name", "one"}, {"generator", "files"}, {"files", {entry}}};
    const nlohmann::json algorithm{{"operation", "content"}};
    write("spec.json", nlohmann::json{{"name", "doors"},
                                      {"repetitions", 1},
                                      {"workloads", {workload}},
                                      {"algorithms", {algorithm}}}
                           .dump());
    std::filesystem::remove_all(path("run"));
    return typed("run spec.json --out run");
  }

  static void expect_fields(const nlohmann::json& found, const nlohmann::json& right) {
    for (const auto& [key, value] : right.items()) {
      nlohmann::json own = found.value(key, nlohmann::json());
      // A measure that is not whole comes as a decimal string.
      if (own.is_string()) own = nlohmann::json::parse(own.get<std::string>());
      if (value.is_number() && own.is_number()) {
        EXPECT_NEAR(own, value, 1e-6 * std::abs(value.get<double>())) << key;
      } else {
        EXPECT_EQ(own, value) << key;
      }
    }
  }
};

TEST_F(Misread, EveryRowIsRightOrRefused) {
  const nlohmann::json rows = read_json_file(path("expected.json"));
  ASSERT_FALSE(rows.empty());
  for (const nlohmann::json& row : rows) {
    const std::string command = row.at("command");
    SCOPED_TRACE(command);
    std::filesystem::remove_all(path("OUT"));
    const ProgramResult result = typed(command);
    if (result.status == 0 && row.contains("right")) {
      expect_fields(result.json(), row["right"]);
    } else if (result.status == 2 && row.contains("refusal_names")) {
      EXPECT_THAT(result.err, testing::HasSubstr(row["refusal_names"].get<std::string>()));
    } else {
      ADD_FAILURE() << "exit status " << result.status << ": " << result.out << result.err;
    }
  }
}

TEST_F(Misread, FlagsASpecAndTheLibraryReadAlike) {
  struct Reading {
    std::string flags;
    const char* entry;
    int content;
  };
  for (const auto& [flags, text, expected] : std::vector<Reading>{
           {"--boxes size", R"({"file": "coco_bbox.csv", "boxes": "size"})", 2400},
           {"--boxes inclusive", R"({"file": "inclusive.csv", "boxes": "inclusive"})", 5},
           {"--where level=5", R"({"file": "tesseract.tsv", "where": ["level=5"]})", 1000},
           {"--all-rows", R"({"file": "many_images.csv", "all_rows": true})", 100},
           {"--header yes", R"({"file": "pandas_noindex.csv", "header": true})", 8},
           {"--frame 2", R"({"file": "time.nii.gz", "frame": 2})", 27},
           {"--channel 1", R"({"file": "yxc.tif", "channel": 1})", 12}}) {
    SCOPED_TRACE(text);
    const nlohmann::json entry = nlohmann::json::parse(text);
    const std::string file = entry["file"];
    EXPECT_EQ(typed(fmt::format("measure {} {}", file, flags)).json()["content"], expected);
    const Shape shape =
        formats::read_shape(path(file), formats::read_options_from(Field(entry))).shape;
    EXPECT_EQ(content(shape), Measure(expected));
    ASSERT_EQ(run_spec_on(entry).status, 0);
    const std::string samples = read("run/samples.jsonl");
    const nlohmann::json sample = nlohmann::json::parse(samples.substr(0, samples.find('\n')));
    EXPECT_EQ(sample["facts"]["content"], std::to_string(expected));
  }
}

TEST_F(Misread, ASpecAndTheLibraryRefuseWhatTheCommandLineDoes) {
  for (const auto& [file, hint] :
       std::map<std::string, std::string>{{"coco_bbox.csv", "boxes for --boxes"},
                                          {"many_images.csv", "where for --where"},
                                          {"ct.nii.gz", "threshold for --threshold"},
                                          {"wrongtype.nrrd", "wrongtype.nrrd"}}) {
    EXPECT_THROW(formats::read_shape(path(file)), InputError) << file;
    const ProgramResult result = run_spec_on({{"file", file}});
    EXPECT_EQ(result.status, 2) << file;
    EXPECT_THAT(result.err, testing::HasSubstr(hint));
  }
}

TEST_F(Misread, AFlagThatWouldNotActIsRefused) {
  write("box.csv", "xmin,ymin,xmax,ymax\n0,0,2,2\n");
  write("cube.json", R"({"dimension": 3, "boxes": [[[0, 0, 0], [2, 2, 2]]]})");
  for (const auto& [command, flag] : std::map<std::string, std::string>{
           {"measure box.csv --threshold 1", "--threshold"},
           {"measure box.csv --like square.png --label 1", "--label"},
           {"measure cube.json --where a=1", "--where"},
           {"measure square.png --header yes", "--header"},
           {"measure square.png --frame 2", "--frame"},
           {"measure square.npy --sizes 2x2", "--sizes"},
           {"components square.npy --each-label --boxes size", "--boxes"},
           {"boolean xor square.png box.csv --threshold-a 1 --threshold-b 1", "--threshold-b"},
           {"boolean xor square.png square.png --threshold 1 --label-a 1 --label-b 1",
            "--threshold"},
           {"convert cube.json -o cube.obj --physical", "--physical"}}) {
    const ProgramResult result = typed(command);
    EXPECT_EQ(result.status, 2) << command;
    EXPECT_THAT(result.err, testing::HasSubstr(flag)) << command;
  }
  EXPECT_EQ(typed("boolean union square.png box.csv --threshold 1").status, 0);
}

}  // namespace
}  // namespace ndevm
