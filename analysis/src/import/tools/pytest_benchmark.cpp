// Reads pytest-benchmark's JSON.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "import/importers.hpp"
#include "import/names.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

/// A function among the parameters is written with its address, which changes from run to run, and
/// a list may be long. Then what pytest shows in brackets names the case.
bool can_name_a_case(const Field& parameter) {
  return parameter.json().is_primitive() && !parameter.display().starts_with("UNSERIALIZABLE[");
}

Reading pytest_named(const Field& benchmark) {
  const std::string name = benchmark.text_or("fullname", benchmark.require("name").text());
  std::string id = benchmark.text_or("param");
  if (!name.ends_with('[' + id + ']')) id.clear();
  const std::string function = id.empty() ? name : name.substr(0, name.size() - id.size() - 2);
  NamedValues parameters;
  bool all_named = true;
  for (const auto& [key, value] : benchmark.members_of("params")) {
    if (can_name_a_case(value)) parameters.emplace_back(key, value.display());
    all_named = all_named && can_name_a_case(value);
  }
  Reading reading = reading_of_parameters(function, parameters);
  reading.name = name;
  if (all_named && !parameters.empty()) return reading;
  reading.case_name = {name, name};
  for (SizeCandidate& candidate : reading.candidates) {
    // pytest joins the values with dashes, as in [1000-quick_sort].
    std::string value = benchmark.require("params").require(candidate.name).display();
    // A tool that rewrites JSON may have turned 1000 into 1000.0.
    if (id.find(value) == std::string::npos) value = fmt::to_string(candidate.value);
    const std::size_t at = ('-' + id + '-').find('-' + value + '-');
    std::string pattern = id;
    if (at != std::string::npos) pattern.replace(at, value.size(), '{' + candidate.name + '}');
    const std::string workload = fmt::format("{}[{}]", function, pattern);
    candidate.case_name = {workload, workload};
  }
  return reading;
}

Reading pytest_reading(const Field& benchmark) {
  Reading reading = pytest_named(benchmark);
  const Field stats = benchmark.require("stats");
  // Each is a round's time in seconds, already divided by its iterations.
  for (const Field& time : stats.items_of("data")) reading.times_ns.push_back(1e9 * time.number());
  reading.summary_only = reading.times_ns.empty();
  if (reading.summary_only) {
    reading.times_ns = {1e9 * stats.require(stats.find("median") ? "median" : "mean").number()};
  }
  const auto options = benchmark.find("options");
  if (options && options->text_or("timer").ends_with("process_time"))
    reading.clock = "process_time";
  if (const auto group = benchmark.find("group"))
    reading.texts["benchmark_group"] = group->display();
  for (const auto& [key, value] : benchmark.members_of("extra_info")) {
    if (value.json().is_number()) reading.numbers[key] = {value.number()};
    if (value.json().is_string()) reading.texts[key] = value.text();
  }
  return reading;
}

}  // namespace

std::vector<Readings> read_pytest_benchmark(const PrintedOutput& output,
                                            const ImportOptions& /*options*/) {
  std::vector<Readings> all;
  for (const Field& document : output.documents()) {
    if (!lists_items_with(document, "benchmarks", {"stats"})) continue;
    Readings& readings = all.emplace_back(Readings{.started = document.text_or("datetime")});
    for (const Field& each : document.items_of("benchmarks")) {
      readings.benchmarks.push_back(pytest_reading(each));
    }
    const auto machine = document.find("machine_info");
    if (machine)
      readings.compiler = trim(machine->text_or("python_implementation") + ' ' +
                               machine->text_or("python_version"));
    if (const auto cpu = machine ? machine->find("cpu") : std::nullopt) {
      readings.cpu = cpu->text_or("brand_raw", cpu->text_or("brand"));
    }
    if (const auto commit = document.find("commit_info")) {
      // Outside a repository the id is a word, such as "unversioned".
      const std::string id = commit->text_or("id");
      if (std::ranges::all_of(id, [](unsigned char letter) { return std::isxdigit(letter) != 0; }))
        readings.commit = id;
      readings.dirty = commit->find("dirty") && commit->require("dirty").flag();
    }
    readings.notes.emplace_back("pytest-benchmark does not record that a test failed.");
  }
  return all;
}

}  // namespace ndevm::analysis
