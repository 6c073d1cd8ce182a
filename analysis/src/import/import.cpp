// Joins what the outputs say into one run.
#include "ndevm/analysis/import.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <ostream>
#include <set>
#include <tuple>

#include "documents/table.hpp"
#include "import/printed_json.hpp"
#include "import/readings.hpp"
#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/text.hpp"
#include "record/name_order.hpp"
#include "record/run.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::uint64_t kFirstHashedIndex = std::uint64_t{1} << 52;
constexpr std::size_t kMostRivals = 50;

std::vector<Readings> readings_in(const BenchmarkOutput& output, const ImportOptions& options) {
  const auto& [file, text] = output;
  std::vector<Readings> all;
  for (const nlohmann::json& json : printed_documents(text, file)) {
    const Field document(json, file + ':');
    if (json.contains("benchmarks")) all.push_back(read_google_benchmark(document, options));
    if (json.contains("results")) all.push_back(read_hyperfine(document, options));
  }
  if (!all.empty()) return all;
  if (const auto rows = read_csv_rows(text, file, {"name", "real_time", "cpu_time", "time_unit"})) {
    return {read_google_benchmark(*rows, options)};
  }
  if (const auto rows = read_csv_rows(text, file, {"command", "median"})) {
    return {read_hyperfine(*rows, options)};
  }
  throw InputError(file +
                   ": not the JSON or CSV of Google Benchmark (--benchmark_out=FILE) or of "
                   "hyperfine (--export-json FILE)");
}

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

class Importer {
 public:
  Importer(const std::vector<BenchmarkOutput>& outputs, const ImportOptions& options)
      : options_(options) {
    for (const BenchmarkOutput& output : outputs) {
      for (Readings& readings : readings_in(output, options)) {
        if (readings.benchmarks.empty()) throw InputError(output.file + ": holds no benchmark");
        readings.file = output.file;
        sources_.push_back(std::move(readings));
      }
    }
    if (sources_.empty()) throw InputError("there is nothing to import");
    forget_a_partly_known_cpu();
    tell_namesakes_apart();
    for (const Readings& source : sources_) {
      for (const Reading& reading : source.benchmarks) pool(reading, source);
    }
    check_options();
  }

  [[nodiscard]] ImportedRun run() const {
    ImportedRun result{{}, manifest()};
    for (const Pooled& each : pooled_) result.samples.push_back(sample_of(each));
    return result;
  }

 private:
  using Key = std::tuple<std::string, std::string, std::optional<double>>;
  struct Pooled {
    Reading reading;
    const Readings* source;
    bool in_several = false;
  };

  static Key key_of(const Reading& of) { return {of.workload, of.clock, of.size.value_or(0)}; }

  [[nodiscard]] std::string machine_of(const Readings& source) const {
    if (!options_.machine.empty()) return options_.machine;
    return source.cpu.empty() ? "unknown" : short_hash(source.cpu);
  }

  // A file that names no processor does not show that there were two.
  void forget_a_partly_known_cpu() {
    std::set<std::string> cpus;
    for (const Readings& source : sources_) cpus.insert(source.cpu);
    if (cpus.size() != 2 || !cpus.contains("")) return;
    for (Readings& source : sources_) source.cpu.clear();
  }

  void tell_namesakes_apart() {
    const auto rename = [&](const auto& new_workload) {
      std::map<Key, std::set<std::string>> names;
      for (const Readings& source : sources_) {
        for (const Reading& each : source.benchmarks) names[key_of(each)].insert(each.name);
      }
      std::set<std::string> shared;
      for (const auto& [key, own] : names) {
        if (own.size() > 1) shared.insert(std::get<0>(key));
      }
      for (Readings& source : sources_) {
        for (Reading& each : source.benchmarks) {
          if (shared.contains(each.workload)) each.workload = new_workload(each);
        }
      }
    };
    rename([](const Reading& of) { return of.full_workload; });
    rename([](const Reading& of) { return of.size ? of.workload + '/' + of.size_name : of.name; });
    rename([](const Reading& of) { return of.name; });
  }

  void pool(const Reading& reading, const Readings& source) {
    const auto [found, is_new] = places_.try_emplace(key_of(reading), pooled_.size());
    if (is_new) {
      pooled_.push_back({reading, &source});
      return;
    }
    auto& [whole, first, in_several] = pooled_[found->second];
    const bool other_program =
        !source.program.empty() && !first->program.empty() && source.program != first->program;
    if (other_program || machine_of(source) != machine_of(*first)) {
      throw InputError(fmt::format("{}: {} is also in {}, from another {}; import them apart",
                                   source.file, excerpt(reading.name), first->file,
                                   other_program ? "program" : "kind of machine"));
    }
    in_several = true;
    whole.summary_only = whole.summary_only || reading.summary_only;
    whole.lower_status(reading.status, reading.message);
    std::ranges::copy(reading.times_ns, std::back_inserter(whole.times_ns));
    for (const auto& [name, values] : reading.numbers) {
      std::ranges::copy(values, std::back_inserter(whole.numbers[name]));
    }
  }

  void check_options() const {
    NameOrder counters;
    NameOrder sizes;
    for (const Pooled& each : pooled_) {
      for (const auto& [name, values] : each.reading.numbers) counters.rank(name);
      if (each.reading.size) sizes.rank(each.reading.size_name);
    }
    for (const std::string& name : options_.counters) {
      const std::string problem = counters.contains(name)
                                      ? counter_name_problem(name)
                                      : unknown_name("counter", name, counters.names());
      if (!problem.empty()) throw InputError("--counter: " + problem);
    }
    const std::string& size = options_.size;
    if (!size.empty() && !sizes.contains(size) && spelled_number(size).value_or(0) < 1) {
      throw InputError(fmt::format("--size: no benchmark has a number named {}", excerpt(size)));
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
              pooled.source->file, excerpt(pooled.reading.name), name));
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
    Sample sample{.workload = reading.workload,
                  .index = index_of_size(reading.size.value_or(0)),
                  .label = reading.clock,
                  .operation = "benchmarks",
                  .variant = reading.clock,
                  .group = reading.clock,
                  .machine = machine_of(*pooled.source),
                  .sweep = reading.size,
                  .facts = reading.texts,
                  .status = reading.status,
                  .message = reading.message,
                  .imported = true};
    sample.facts["benchmark"] = reading.name;
    sample.input_digest = short_hash(reading.size ? fmt::to_string(*reading.size) : "");
    if (reading.size) sample.parameters[reading.size_name] = *reading.size;
    if (reading.size && is_count(*reading.size)) sample.input_size = sample.index;
    if (sample.status != Status::ok) return sample;
    add_numbers(pooled, sample);
    std::ranges::copy_if(reading.times_ns, std::back_inserter(sample.times_ns),
                         [](double time) { return std::isfinite(time) && time >= 0; });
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
    for (const Readings& source : sources_) {
      const std::string& first = source.benchmarks.front().workload;
      for (const Reading& each : source.benchmarks) {
        if (!source.rivals || each.workload == first || taken.size() == kMostRivals) continue;
        if (!taken.insert(each.workload).second) continue;
        list.push_back({{"name", fmt::format("command {}", taken.size() + 1)},
                        {"baseline", {{"workload", first}}},
                        {"subject", {{"workload", each.workload}}}});
      }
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
      if (!source.cpu.empty()) json["machines"][machine_of(source)] = source.cpu;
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

  const ImportOptions& options_;
  std::vector<Readings> sources_;
  std::vector<Pooled> pooled_;
  std::map<Key, std::size_t> places_;
};

}  // namespace

std::size_t size_argument(const std::vector<std::string>& names, const ImportOptions& options) {
  for (std::size_t at = 0; at < names.size() && !options.size.empty(); ++at) {
    if (options.size == names[at] || options.size == std::to_string(at + 1)) return at;
  }
  return 0;
}

ImportedRun import_benchmarks(const std::vector<BenchmarkOutput>& outputs,
                              const ImportOptions& options) {
  return Importer(outputs, options).run();
}

void write_imported_run(const std::filesystem::path& folder, const ImportedRun& run) {
  RunFolder(folder).replace(run.manifest, [&](const SampleSink& store) {
    for (const Sample& sample : run.samples) store(sample);
  });
}

}  // namespace ndevm::analysis
