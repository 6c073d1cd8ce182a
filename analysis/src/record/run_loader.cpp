// Reads a run folder into a Run.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>
#include <numeric>
#include <set>
#include <tuple>

#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/field.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/text.hpp"
#include "record/folder_files.hpp"
#include "record/measures.hpp"
#include "record/name_order.hpp"
#include "record/run.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kFailuresKept = 20;
constexpr double kFloorsInATrustedTime = 10;
constexpr double kNoNumber = std::numeric_limits<double>::quiet_NaN();

void put_in_column(Columns& columns, const std::string& name, std::size_t row, double value) {
  std::vector<double>& column = columns[name];
  column.resize(row, kNoNumber);
  column.push_back(value);
}

template <class Value>
void reorder(std::vector<Value>& values, const std::vector<std::size_t>& order) {
  std::vector<Value> sorted;
  sorted.reserve(order.size());
  for (const std::size_t from : order) sorted.push_back(values[from]);
  values = std::move(sorted);
}

void sort_by_index(Series& series) {
  std::vector<std::size_t> order(series.points.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t at) { return series.points[at].index; });
  reorder(series.points, order);
  for (Columns* columns : {&series.counters, &series.numeric_facts, &series.parameters}) {
    for (auto& [name, column] : *columns) {
      column.resize(order.size(), kNoNumber);
      reorder(column, order);
    }
  }
}

/// The median of the times with `sign` times their losses added. One disturbed repetition of
/// several hardly moves it.
double median_with(std::vector<double> times, const std::vector<double>& losses, double sign) {
  for (std::size_t at = 0; at < std::min(times.size(), losses.size()); ++at) {
    times[at] += sign * std::max(losses[at], 0.0);
  }
  return median(std::move(times));
}

/// What a workload's series say about its shapes.
void describe_shapes(const std::vector<Series*>& all, Workload& workload) {
  std::vector<std::pair<std::uint64_t, double>> shapes;
  std::set<int> dimensions;
  std::map<std::string, std::set<double>> values;
  for (const Series* series : all) {
    for (const Point& point : series->points) {
      if (point.dimension > 0) dimensions.insert(point.dimension);
      if (point.extreme_vertices > 0 || (point.ok() && point.extreme_vertices == 0)) {
        shapes.emplace_back(point.index, point.extreme_vertices);
      }
    }
    for (const auto& [name, column] : series->parameters) {
      for (const double value : column) {
        if (!std::isnan(value)) values[name].insert(value);
      }
    }
  }
  workload.dimensions.assign(dimensions.begin(), dimensions.end());
  // An operation with several operands counts them together, so a shape's own count is the least.
  std::ranges::sort(shapes);
  for (std::size_t at = 0; at < shapes.size(); ++at) {
    if (at > 0 && shapes[at].first == shapes[at - 1].first) continue;
    workload.vertices.push_back(shapes[at].second);
  }
  workload.swept.clear();
  for (const auto& [name, taken] : values) workload.swept.push_back(name);
  std::ranges::stable_sort(workload.swept, std::greater(),
                           [&](const std::string& name) { return values[name].size(); });
  if (workload.swept.empty()) return;
  for (Series* series : all) {
    const auto main = series->parameters.find(workload.swept.front());
    if (main == series->parameters.end()) continue;
    for (std::size_t at = 0; at < series->points.size(); ++at) {
      if (!std::isnan(main->second[at])) series->points[at].sweep = main->second[at];
    }
  }
}

class RunLoader {
 public:
  RunLoader(const std::filesystem::path& folder, const std::vector<std::string>& wanted)
      : folder_(folder), wanted_(wanted.begin(), wanted.end()) {
    const nlohmann::json json = read_manifest(folder);
    const Field manifest(json, manifest_path(folder).string() + ":");
    for (auto field = json.begin(); field != json.end(); ++field) {
      if (field->is_primitive() && !field->is_null()) {
        run_.about[field.key()] = manifest.require(field.key()).display();
      }
    }
    for (const char* key : {"libraries", "machines"}) {
      for (const auto& [name, value] : manifest.members_of(key)) {
        run_.about[fmt::format("{}.{}", key, name)] = value.display();
      }
    }
    read_spec(manifest.require("spec"));
    for (const auto& [key, word] : manifest.members_of("inputs")) words_[key] = word.text();
    run_.folder = folder;
    floor_ = run_.number("timer_floor_ns");
  }

  /// False for a sample of a workload that is left out.
  bool add(const Sample& sample) {
    const std::size_t workload = workload_rank(sample.workload);
    if (!wanted_.empty() && !wanted_.contains(sample.workload)) {
      ++run_.samples_left_out;
      return false;
    }
    run_.has_shapes = sample.has_shapes() || (run_.samples > 0 && run_.has_shapes);
    ++run_.samples;
    auto& [series, lowest_index] = entry_of(sample, workload);
    if (series.points.empty() || sample.index < lowest_index) {
      lowest_index = sample.index;
      series.facts = sample.facts;
      series.message = sample.message;
    }
    series.dimension = std::max(series.dimension, sample.dimension);
    if (sample.status == Status::ok) series.checked = std::max(series.checked, sample.checked);
    add_columns(sample, series);
    if (!sample.functions.empty()) series.functions[sample.index] = sample.functions;
    if (!sample.calls.empty()) series.calls[sample.index] = sample.calls;
    if (!sample.machine_code.empty()) series.machine_code[sample.index] = sample.machine_code;
    if (!sample.times_ns.empty() && sample.processor_times_ns.size() == sample.times_ns.size()) {
      series.processor_times[sample.index] = sample.processor_times_ns;
    }
    if (!sample.replay.empty()) series.replays[sample.index] = sample.replay;
    series.points.push_back(point_of(sample, series.all_times.size()));
    series.all_times.insert(series.all_times.end(), sample.times_ns.begin(), sample.times_ns.end());
    if (series.points.back().failed() && run_.first_failures.size() < kFailuresKept) {
      run_.first_failures.push_back(sample);
    }
    return true;
  }

  Run finish() {
    for (const std::string& name : wanted_) {
      if (workloads_.contains(name)) continue;
      throw InputError(fmt::format("{}: {}", folder_.string(),
                                   unknown_name("workload", name, workloads_.names())));
    }
    NameOrder machines;
    for (auto& [key, entry] : series_) {
      Series& series = entry.series;
      sort_by_index(series);
      const auto twice = std::ranges::adjacent_find(series.points, {}, &Point::index);
      if (twice != series.points.end()) {
        throw InputError(fmt::format("{}: index {} of \"{}\" has two samples for \"{}\"",
                                     folder_.string(), twice->index, series.workload,
                                     series.label));
      }
      machines.rank(series.machine);
      run_.series.push_back(std::move(series));
    }
    run_.machines = machines.names();
    run_.labels = labels_.names();
    std::vector<std::vector<Series*>> series_of(run_.workloads.size());
    for (Series& series : run_.series) series_of[series.workload_rank].push_back(&series);
    for (std::size_t at = 0; at < series_of.size(); ++at) {
      describe_shapes(series_of[at], run_.workloads[at]);
    }
    run_.inputs = input_words();
    return std::move(run_);
  }

 private:
  struct Entry {
    Series series;
    std::uint64_t lowest_index = 0;
  };

  [[nodiscard]] InputWords input_words() const {
    InputWords words;
    if (!run_.has_shapes)
      words = {.one = run_.imported() ? "size" : "input", .size = sweep_title(run_, "Size")};
    const auto stated = [&](const char* key, const std::string& otherwise) {
      return words_.contains(key) ? words_.at(key) : otherwise;
    };
    const std::string one = stated("one", words.one);
    return {one, stated("many", one + 's'), stated("size", words.size)};
  }

  void read_spec(const Field& spec) {
    run_.name = spec.text_or("name");
    if (const auto seed = spec.find("seed")) run_.about["seed"] = seed->display();
    if (const auto report = spec.find("report")) run_.report = report->json();
    for (const Field& field : spec.items_of("workloads")) {
      Workload& workload = run_.workloads[workload_rank(field.text_or("name"))];
      for (const auto& [key, range] : field.members_of("sweep")) {
        if (range.json().is_structured()) workload.swept.push_back(key);
      }
      for (const auto& [key, value] : field.json().items()) {
        if (value.is_number()) workload.settings[key] = value.get<double>();
      }
    }
    for (const Field& algorithm : spec.items_of("algorithms")) {
      const std::string label = algorithm.text_or("label");
      labels_.rank(label);
      if (algorithm.find("command")) outside_labels_.insert(label);
      if (!algorithm.find("run")) called_labels_.insert(label);
      for (const auto& [key, value] : algorithm.members_of("options")) {
        options_[label][key] = value.display();
      }
    }
  }

  std::size_t workload_rank(const std::string& name) {
    const std::size_t rank = workloads_.rank(name);
    if (rank == run_.workloads.size()) run_.workloads.push_back({.name = name});
    return rank;
  }

  Entry& entry_of(const Sample& sample, std::size_t workload) {
    const std::size_t label = labels_.rank(sample.label);
    const auto [found, added] = series_.try_emplace({label, workload, sample.machine});
    if (added) {
      Series& series = found->second.series;
      series = {.workload = sample.workload,
                .label = sample.label,
                .operation = sample.operation,
                .variant = sample.variant,
                .group = sample.group.empty() ? sample.operation : sample.group,
                .machine = sample.machine,
                .reference = sample.reference,
                .outside = outside_labels_.contains(sample.label),
                .options = options_[sample.label],
                .workload_rank = workload,
                .label_rank = label,
                .starts_process =
                    run_.number("process_start_ns") > 0 && !called_labels_.contains(sample.label)};
      series.options.insert({{"threads", "1"}, {"connectivity", "face"}, {"model", "cudb"}});
    }
    return found->second;
  }

  void add_columns(const Sample& sample, Series& series) const {
    const std::size_t row = series.points.size();
    for (const auto& [name, count] : sample.counters) {
      put_in_column(series.counters, name, row, static_cast<double>(count));
    }
    for (const auto& [name, text] : sample.facts) {
      const auto value = parse_number<double>(text);
      if (value && std::isfinite(*value)) put_in_column(series.numeric_facts, name, row, *value);
    }
    for (const auto& [name, value] : sample.parameters) {
      put_in_column(series.parameters, name, row, value);
    }
    if (sample.parameters.empty() && sample.sweep) {
      const std::vector<std::string>& swept = run_.workloads[series.workload_rank].swept;
      put_in_column(series.parameters, swept.empty() ? "sweep" : swept.front(), row, *sample.sweep);
    }
  }

  [[nodiscard]] Point point_of(const Sample& sample, std::size_t first_time) const {
    const double time = sample.times_ns.empty() ? -1 : median(sample.times_ns);
    const double timed_together = time * static_cast<double>(sample.batch);
    Point point{
        .index = sample.index,
        .extreme_vertices = sample.has_shapes() ? static_cast<double>(sample.extreme_vertices) : -1,
        .input = sample.size.value_or(sample.input_size.value_or(sample.extreme_vertices)),
        .output = sample.has_shapes() || sample.has_output_size()
                      ? static_cast<double>(sample.output_size)
                      : -1,
        .time = time,
        .input_digest = sample.input_digest.empty() ? 0 : stable_hash(sample.input_digest),
        .digest = sample.digest.empty() ? 0 : stable_hash(sample.digest),
        .first_time = first_time,
        .repetitions = static_cast<std::uint32_t>(sample.times_ns.size()),
        .dimension = static_cast<std::uint8_t>(sample.dimension),
        .status = sample.status,
        .out_of_memory = sample.out_of_memory,
        .near_floor = time >= 0 && timed_together < kFloorsInATrustedTime * floor_};
    if (time > 0 && !sample.lost_ns.empty()) {
      point.lost = static_cast<float>(1 - time / median_with(sample.times_ns, sample.lost_ns, 1));
    }
    if (time > 0 && !sample.disturbed_ns.empty()) {
      const double quiet = std::max(0.0, median_with(sample.times_ns, sample.disturbed_ns, -1));
      point.disturbed = static_cast<float>(1 - quiet / time);
    }
    copy_counts(sample, point);
    return point;
  }

  std::filesystem::path folder_;
  std::set<std::string> wanted_;
  Run run_;
  double floor_ = 0;
  NameOrder workloads_;
  NameOrder labels_;
  std::map<std::string, std::string> words_;
  std::set<std::string> outside_labels_;
  std::set<std::string> called_labels_;  ///< Timed inside a process that is already running.
  std::map<std::string, std::map<std::string, std::string>> options_;
  std::map<std::tuple<std::size_t, std::size_t, std::string>, Entry> series_;
};

}  // namespace

Run load_run(const std::filesystem::path& folder, const std::function<void(const Sample&)>& visit,
             const std::vector<std::string>& workloads) {
  RunLoader loader(folder, workloads);
  std::string digest = digest_sample_lines(folder, [&](std::string_view line) {
    const Sample sample = parse_sample(line);
    if (loader.add(sample) && visit) visit(sample);
  });
  Run run = loader.finish();
  run.samples_digest = std::move(digest);
  return run;
}

}  // namespace ndevm::analysis
