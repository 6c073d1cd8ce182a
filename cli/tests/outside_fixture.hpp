// Outside programs for tests: a few lines of bash inside a loop over the requests.
#pragma once

#include "run_fixture.hpp"

namespace ndevm {

class OutsideProgramTest : public RunTest {
 protected:
  /// `body` has $line, $inputs, $output, $calls (since it started), $ndevm, and `answer [KEYS]`.
  void write_program(const std::string& body, const std::string& name = "program.sh") const {
    write(name, "ndevm='" NDEVM_PROGRAM R"sh('
      answer() { echo "{\"time_ns\": ${time:-1000}${1:+, $1}}"; }
      echo $$ >>starts
      calls=0
      while IFS= read -r line; do
        echo "$line" >>requests
        calls=$((calls + 1))
        [[ $line =~ \"inputs\":\[([^]]*)\],\"output\":\"([^\"]*)\" ]]
        output=${BASH_REMATCH[2]}
        IFS=, read -ra inputs <<<"${BASH_REMATCH[1]//\"/}"
        )sh" + body +
                    "\ndone\n");
  }

  /// Labels rightly, by the command of that name.
  static constexpr const char* label = R"("$ndevm" components "$inputs" -o "$output" >/dev/null; )";
  /// Holds for the second of the three shapes only.
  static constexpr const char* on_one_shape = R"(
      if "$ndevm" components "$inputs" --json | grep -q ':4[,}]'; then )";

  /// Three shapes of 2, 4 and 8 components. Both arguments are merge patches.
  void write_outside_spec(const std::string& program_changes = "{}",
                          const std::string& spec_changes = "{}") const {
    Json spec = Json::parse(R"({
      "workloads": [{"name": "steps", "generator": "diagonal", "dimension": 2,
                     "sweep": {"count": {"values": [2, 4, 8]}}}],
      "algorithms": [{"operation": "components"},
                     {"operation": "components", "variant": "own",
                      "command": ["bash", "program.sh"]}]})");
    spec["algorithms"][1].merge_patch(Json::parse(program_changes));
    spec.merge_patch(Json::parse(spec_changes));
    write_spec(spec.dump());
  }

  [[nodiscard]] std::vector<Json> own_samples(const std::string& folder) const {
    std::vector<Json> found = samples(folder);
    std::erase_if(found, [](const Json& sample) { return sample["variant"] != "own"; });
    return found;
  }

  [[nodiscard]] std::vector<std::string> lines_of(const std::string& name) const {
    std::vector<std::string> lines;
    std::istringstream text(exists(path(name)) ? read(name) : "");
    for (std::string line; std::getline(text, line);) lines.push_back(line);
    return lines;
  }

  /// Of the processes that a file lists. One that has ended, but is not yet collected, is not.
  [[nodiscard]] int still_running(const std::string& name) const {
    int running = 0;
    for (const std::string& id : lines_of(name)) {
      std::error_code gone;
      if (!std::filesystem::read_symlink("/proc/" + id + "/exe", gone).empty()) ++running;
    }
    return running;
  }
};

}  // namespace ndevm
