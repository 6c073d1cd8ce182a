// Reads Criterion's folder, where each benchmark keeps its latest results in a folder named new.
#include <algorithm>

#include "import/importers.hpp"
#include "import/names.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

Reading criterion_reading(const std::filesystem::path& folder) {
  const nlohmann::json about_json = read_json_file(folder / "benchmark.json");
  const nlohmann::json sample_json = read_json_file(folder / "sample.json");
  const Field about(about_json, (folder / "benchmark.json").string() + ':');
  const Field sample(sample_json, (folder / "sample.json").string() + ':');

  Reading reading = reading_of_free_name("", about.require("full_id").text());
  const std::vector<Field> iterations = sample.require("iters").items();
  const std::vector<Field> totals = sample.require("times").items();
  if (iterations.size() != totals.size()) sample.require("times").fail("must be as many as iters");
  for (std::size_t at = 0; at < totals.size(); ++at) {
    reading.times_ns.push_back(totals[at].number() / iterations[at].number());
  }
  // The throughput is what one call handles, as in {"Bytes": 4096}.
  for (const auto& [kind, amount] : about.members_of("throughput")) {
    if (!amount.json().is_number()) continue;
    const std::string name = kind == "BytesDecimal" ? "bytes" : lower_case(kind);
    reading.numbers[name] = {amount.number()};
    for (const double time : reading.times_ns) {
      reading.numbers[name + "_per_second"].push_back(amount.number() * 1e9 / time);
    }
  }
  return reading;
}

}  // namespace

std::vector<Readings> read_criterion(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> latest;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(
           folder, std::filesystem::directory_options::skip_permission_denied)) {
    const std::filesystem::path parent = entry.path().parent_path();
    if (entry.path().filename() == "benchmark.json" && parent.filename() == "new")
      latest.push_back(parent);
  }
  if (latest.empty()) return {};
  std::ranges::sort(latest);
  Readings readings;
  for (const std::filesystem::path& each : latest)
    readings.benchmarks.push_back(criterion_reading(each));
  readings.notes.emplace_back(
      "Criterion keeps the old results of a benchmark that failed or did not run.");
  return {std::move(readings)};
}

}  // namespace ndevm::analysis
