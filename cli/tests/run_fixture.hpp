// Small specs, and ways to look at the runs made from them.
#pragma once

#include <gmock/gmock.h>

#include <set>
#include <sstream>

#include "program_fixture.hpp"

namespace ndevm {

class RunTest : public ProgramTest {
 protected:
  using Json = nlohmann::json;

  /// Writes spec.json. `changes` is a JSON merge patch.
  void write_spec(const std::string& changes = "{}") const {
    Json spec = Json::parse(R"({
      "name": "small", "seed": 3, "repetitions": 2,
      "workloads": [
        {"name": "2d", "generator": "boxes", "dimension": 2, "extent": 30, "count": [1, 40],
         "side": [1, 3], "samples": 6},
        {"name": "3d", "generator": "boxes", "dimension": 3, "extent": 9, "side": [1, 2],
         "sweep": {"count": [2, 32], "steps": 3}, "samples": 2}],
      "algorithms": [
        {"operation": "boundary", "variant": "fast"},
        {"operation": "boundary", "variant": "paper", "samples": 1},
        {"operation": "components", "variant": "fast"}]})");
    spec.merge_patch(Json::parse(changes));
    write("spec.json", spec.dump());
  }

  static std::string sibling_program(const std::string& name) {
    return std::filesystem::path(NDEVM_PROGRAM).replace_filename(name);
  }

  /// Runs spec.json without a report, which takes longer than these runs do.
  ProgramResult run(const std::string& out, std::vector<std::string> flags = {}) {
    flags.insert(flags.begin(), {"run", "spec.json", "--out", out, "--no-report"});
    return ndevm(flags);
  }

  ProgramResult run_planted(const std::string& plant, const std::string& out) {
    return ndevm({"NDEVM_PLANT=" + plant, sibling_program("ndevm-planted"), "run", "spec.json",
                  "--out", out, "--no-report"},
                 "env");
  }

  [[nodiscard]] std::vector<Json> samples(const std::string& folder) const {
    std::vector<Json> parsed;
    std::istringstream lines(read(folder + "/samples.jsonl"));
    for (std::string line; std::getline(lines, line);) parsed.push_back(Json::parse(line));
    return parsed;
  }

  [[nodiscard]] std::multiset<std::string> without_times(const std::string& folder) const {
    std::multiset<std::string> lines;
    for (Json& sample : samples(folder)) {
      sample["times_ns"] = sample["times_ns"].size();
      for (const char* field : {"time_ns", "processor_times_ns", "lost_ns", "disturbed_ns"})
        sample.erase(field);
      lines.insert(sample.dump());
    }
    return lines;
  }
};

}  // namespace ndevm
