// Joins what the outputs say into one run.
#include "ndevm/analysis/import.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <set>

#include "documents/table.hpp"
#include "import/cases.hpp"
#include "ndevm/analysis/readings.hpp"
#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "record/name_order.hpp"
#include "record/run.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::uint64_t kFirstHashedIndex = std::uint64_t{1} << 52;
constexpr std::size_t kMostRivals = 50;

std::string short_hash(const std::string& text) {
  return fmt::format("{:016x}", stable_hash(text)).substr(8);
}

bool is_count(double value) {
  return value >= 0 && value < static_cast<double>(kFirstHashedIndex) && value == std::floor(value);
}

// Runs are compared index by index, so an index must not depend on which other sizes were run.
std::uint64_t index_of_size(double size) {
  if (is_count(size)) return static_cast<std::uint64_t>(size);
  return kFirstHashedIndex + stable_hash(fmt::to_string(size)) % kFirstHashedIndex;
}

class RunOfReadings {
 public:
  RunOfReadings(const std::vector<Readings>& sources, const ImportOptions& options)
      : sources_(sources), options_(options) {
    if (sources.empty()) refuse("there is nothing to import");
    for (const std::string& name : options.counters) {
      const std::string problem = counter_name_problem(name);
      if (!problem.empty()) refuse("--counter: {}", problem);
    }
    // A file that names no processor does not show that there were two.
    std::set<std::string> cpus;
    for (const Readings& source : sources) cpus.insert(source.cpu);
    knows_cpus_ = cpus.size() != 2 || !cpus.contains("");
    for (const PlacedReading& placed : place_readings(sources, options)) pool(placed);
  }

  [[nodiscard]] ImportedRun run() const {
    ImportedRun result{{}, manifest()};
    for (const Pooled& each : pooled_) result.samples.push_back(sample_of(each));
    return result;
  }

 private:
  struct Pooled {
    PlacedReading first;
    Reading reading;  ///< With the repetitions of all.
    bool in_several = false;
  };

  [[nodiscard]] std::string cpu_of(const Readings& source) const {
    return knows_cpus_ ? source.cpu : "";
  }

  [[nodiscard]] std::string machine_of(const Readings& source) const {
    if (!options_.machine.empty()) return options_.machine;
    return cpu_of(source).empty() ? "unknown" : short_hash(source.cpu);
  }

  void pool(const PlacedReading& placed) {
    const Reading& reading = *placed.reading;
    const auto [found, is_new] = places_.try_emplace(placed.key(), pooled_.size());
    if (is_new) {
      pooled_.push_back({placed, reading});
      return;
    }
    auto& [first, whole, in_several] = pooled_[found->second];
    const Readings& source = *placed.source;
    const std::string& program = first.source->program;
    const bool other_program =
        source.tool != first.source->tool ||
        (!source.program.empty() && !program.empty() && source.program != program);
    if (other_program || machine_of(source) != machine_of(*first.source)) {
      refuse("{}: {} is also in {}, from another {}; import them apart", source.file,
             excerpt(reading.name), first.source->file,
             other_program ? "program" : "kind of machine");
    }
    in_several = true;
    whole.summary_only = whole.summary_only || reading.summary_only;
    whole.lower_status(reading.status, reading.message);
    std::ranges::copy(reading.times_ns, std::back_inserter(whole.times_ns));
    std::ranges::copy(reading.processor_times_ns, std::back_inserter(whole.processor_times_ns));
    for (const auto& [name, values] : reading.numbers) {
      std::ranges::copy(values, std::back_inserter(whole.numbers[name]));
    }
  }

  void add_numbers(const Pooled& pooled, Sample& sample) const {
    for (auto [name, values] : pooled.reading.numbers) {
      if (contains(options_.counters, name)) {
        const auto [least, most] = std::ranges::minmax(values);
        if (least != most || !std::ranges::all_of(values, is_count)) {
          throw InputError(fmt::format(
              "{}: {}: the counter {} cannot be gated: it is not one whole number in every "
              "repetition",
              pooled.first.source->file, excerpt(pooled.reading.name), name));
        }
        sample.counters[name] = static_cast<std::uint64_t>(least);
        continue;
      }
      std::erase_if(values, [](double value) { return !std::isfinite(value); });
      if (!values.empty()) sample.facts[name] = fmt::to_string(median(values));
    }
  }

  [[nodiscard]] Sample sample_of(const Pooled& pooled) const {
    const Reading& reading = pooled.reading;
    const std::optional<double>& size = pooled.first.size;
    Sample sample{.workload = pooled.first.case_name.workload,
                  .index = index_of_size(size.value_or(0)),
                  .label = reading.clock,
                  .operation = "benchmarks",
                  .variant = reading.clock,
                  .group = reading.clock,
                  .machine = machine_of(*pooled.first.source),
                  .sweep = size,
                  .facts = reading.texts,
                  .status = reading.status,
                  .message = reading.message,
                  .imported = true};
    sample.facts["benchmark"] = reading.name;
    sample.input_digest = short_hash(size ? fmt::to_string(*size) : "");
    if (size) sample.parameters[pooled.first.size_name] = *size;
    if (size && is_count(*size)) sample.input_size = sample.index;
    if (sample.status != Status::ok) return sample;
    add_numbers(pooled, sample);
    std::ranges::copy_if(reading.times_ns, std::back_inserter(sample.times_ns),
                         [](double time) { return std::isfinite(time) && time >= 0; });
    if (reading.processor_times_ns.size() == sample.times_ns.size()) {
      sample.processor_times_ns = reading.processor_times_ns;
    }
    if (sample.times_ns.empty()) {
      sample.status = Status::skipped;
      sample.message = "the file has no usable time for it";
    }
    return sample;
  }

  [[nodiscard]] std::string notes() const {
    NameOrder sentences;
    const auto tell = [&](const char* what, const auto& applies) {
      const std::size_t count = std::ranges::count_if(pooled_, applies);
      if (count > 0) sentences.rank(fmt::format("For {}, {}.", counted(count, "benchmark"), what));
    };
    tell("a median or mean stands in for the repetitions",
         [](const Pooled& each) { return each.reading.summary_only; });
    tell("the times of several outputs are pooled as repetitions",
         [](const Pooled& each) { return each.in_several; });
    tell("some times are 0 or not numbers, and so cannot be compared", [](const Pooled& each) {
      return each.reading.status == Status::ok &&
             !std::ranges::all_of(each.reading.times_ns, [](double time) { return time > 0; });
    });
    for (const Readings& source : sources_) {
      for (const std::string& note : source.notes) sentences.rank(note);
    }
    return fmt::to_string(fmt::join(sentences.names(), " "));
  }

  [[nodiscard]] nlohmann::json ratios() const {
    auto list = nlohmann::json::array();
    std::set<std::string> taken;
    std::map<const Readings*, const PlacedReading*> baselines;
    for (const Pooled& pooled : pooled_) {
      const PlacedReading& each = pooled.first;
      if (!each.source->rivals || taken.size() == kMostRivals) continue;
      // A ratio pairs equal sizes, so a command without one is no baseline for those that have.
      const PlacedReading*& baseline = baselines[each.source];
      if (baseline == nullptr || (each.size && !baseline->size)) baseline = &each;
      const std::string& first = baseline->case_name.workload;
      const std::string& own = each.case_name.workload;
      if (own == first || each.size.has_value() != baseline->size.has_value() ||
          !taken.insert(own).second)
        continue;
      list.push_back({{"name", fmt::format("command {}", taken.size() + 1)},
                      {"baseline", {{"workload", first}}},
                      {"subject", {{"workload", own}}}});
    }
    return list;
  }

  [[nodiscard]] nlohmann::json manifest() const {
    nlohmann::json json = {{"format_version", kRunFormatVersion}, {"import_notes", notes()}};
    std::set<std::string> tools;
    std::set<std::string> programs;
    std::set<std::string> commits;
    for (const Readings& source : sources_) {
      tools.insert(source.tool);
      programs.insert(source.program.empty() ? source.tool : source.program);
      commits.insert(source.commit);
      if (source.dirty && options_.commit.empty()) json["dirty"] = true;
      if (!cpu_of(source).empty()) json["machines"][machine_of(source)] = source.cpu;
      if (!source.compiler.empty()) json.emplace("compiler", source.compiler);
      if (!source.started.empty()) json.emplace("started", source.started);
    }
    json["imported_from"] = fmt::to_string(fmt::join(tools, " and "));
    if (commits.size() == 1 && !commits.contains("")) json["commit"] = *commits.begin();
    if (!options_.commit.empty()) json["commit"] = options_.commit;
    const std::string name =
        options_.name.empty() ? fmt::to_string(fmt::join(programs, ", ")) : options_.name;
    json["spec"] = {{"name", name}, {"report", {{"x", "sweep"}, {"ratios", ratios()}}}};
    return json;
  }

  const std::vector<Readings>& sources_;
  const ImportOptions& options_;
  bool knows_cpus_ = true;
  std::vector<Pooled> pooled_;
  std::map<PlacedReading::Key, std::size_t> places_;
};

}  // namespace

void Reading::lower_status(Status to, const std::string& why) {
  if (status == Status::crash || to == Status::ok || to == status) return;
  status = to;
  message = why;
}

ImportedRun import_readings(const std::vector<Readings>& sources, const ImportOptions& options) {
  return RunOfReadings(sources, options).run();
}

ImportedRun import_benchmarks(const std::vector<BenchmarkOutput>& outputs,
                              const ImportOptions& options) {
  std::vector<Readings> sources;
  for (const BenchmarkOutput& output : outputs) {
    std::ranges::move(read_output(output, options), std::back_inserter(sources));
  }
  check_options_apply(sources, options);
  return import_readings(sources, options);
}

void write_imported_run(const std::filesystem::path& folder, const ImportedRun& run) {
  RunFolder(folder).replace(run.manifest, [&](const SampleSink& store) {
    for (const Sample& sample : run.samples) store(sample);
  });
}

}  // namespace ndevm::analysis
