#include "runs/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <nlohmann/json.hpp>
#include <tuple>

#include "ndevm/analysis/report.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/json.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kFailuresKept = 20;
constexpr double kFloorsInATrustedTime = 10;

class RunLoader {
 public:
  explicit RunLoader(const std::filesystem::path& folder) : folder_(folder) {
    const auto path = folder / "manifest.json";
    if (!exists(path)) {
      throw InputError(fmt::format("{}: not a run folder: no manifest.json", folder.string()));
    }
    const nlohmann::json json = read_json_file(path);
    const Field manifest(json, path.string() + ":");
    manifest.check_format_version(kRunFormatVersion);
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
    floor_ = run_.number("timer_floor_ns");
  }

  void add(const Sample& sample) {
    ++run_.samples;
    Series& series = series_of(sample);
    if (series.points.empty() || sample.index < series.points.front().index) {
      series.facts = sample.facts;
      series.message = sample.message;
    }
    series.dimension = std::max(series.dimension, sample.dimension);
    series.points.push_back(point_of(sample, series.all_times.size()));
    series.all_times.insert(series.all_times.end(), sample.times_ns.begin(), sample.times_ns.end());
    if (series.points.back().failed() && run_.first_failures.size() < kFailuresKept) {
      run_.first_failures.push_back(sample);
    }
    // Until `finish` sorts them, only the first point has a fixed place: the lowest index.
    if (sample.index < series.points.front().index) {
      std::swap(series.points.front(), series.points.back());
    }
  }

  Run finish() {
    for (auto& [key, series] : series_) {
      std::ranges::sort(series.points, {}, &Point::index);
      const auto twice = std::ranges::adjacent_find(series.points, {}, &Point::index);
      if (twice != series.points.end()) {
        throw InputError(fmt::format("{}: shape {} of \"{}\" has two samples for \"{}\"",
                                     folder_.string(), twice->index, series.workload,
                                     series.label));
      }
      rank_in(run_.machines, series.machine);
      run_.series.push_back(std::move(series));
    }
    for (const std::string& name : workloads_) run_.workloads.push_back(shapes_of(name));
    return std::move(run_);
  }

 private:
  void read_spec(const Field& spec) {
    run_.name = spec.text_or("name");
    if (const auto seed = spec.find("seed")) run_.about["seed"] = seed->display();
    if (const auto report = spec.find("report")) run_.report = parse_report_spec(*report);
    for (const Field& workload : spec.items_of("workloads")) {
      const std::string name = workload.text_or("name");
      rank_in(workloads_, name);
      for (const auto& [key, range] : workload.members_of("sweep")) {
        if (range.display().starts_with('[')) swept_[name] = key;
      }
    }
    for (const Field& algorithm : spec.items_of("algorithms")) {
      rank_in(labels_, algorithm.text_or("label"));
    }
  }

  Series& series_of(const Sample& sample) {
    const auto [found, added] = series_.try_emplace(
        {rank_in(labels_, sample.label), rank_in(workloads_, sample.workload), sample.machine});
    if (added) {
      found->second = {.workload = sample.workload,
                       .label = sample.label,
                       .operation = sample.operation,
                       .variant = sample.variant,
                       .group = sample.group.empty() ? sample.operation : sample.group,
                       .machine = sample.machine,
                       .reference = sample.reference};
    }
    return found->second;
  }

  Point point_of(const Sample& sample, std::size_t first_time) const {
    const auto measure = [](const std::optional<std::uint64_t>& value) {
      return value ? static_cast<double>(*value) : -1;
    };
    const double time = sample.times_ns.empty() ? -1 : median(sample.times_ns);
    const double timed_together = time * static_cast<double>(sample.batch);
    return {.index = sample.index,
            .extreme_vertices = static_cast<double>(sample.extreme_vertices),
            .input = static_cast<double>(sample.input_size.value_or(sample.extreme_vertices)),
            .output = static_cast<double>(sample.output_size),
            .sweep = sample.sweep.value_or(-1),
            .time = time,
            .instructions = measure(sample.instructions),
            .peak_bytes = measure(sample.peak_bytes),
            .input_digest = sample.input_digest.empty() ? 0 : stable_hash(sample.input_digest),
            .digest = sample.digest.empty() ? 0 : stable_hash(sample.digest),
            .first_time = first_time,
            .repetitions = static_cast<std::uint32_t>(sample.times_ns.size()),
            .status = sample.status,
            .out_of_memory = sample.out_of_memory,
            .near_floor = time >= 0 && timed_together < kFloorsInATrustedTime * floor_};
  }

  // An operation with several operands counts them together, so a shape's own count is the least.
  Workload shapes_of(const std::string& name) {
    Workload workload{.name = name, .swept = swept_[name]};
    std::vector<std::pair<std::uint64_t, double>> shapes;
    for (const Series& series : run_.series) {
      if (series.workload != name) continue;
      workload.dimension = std::max(workload.dimension, series.dimension);
      for (const Point& point : series.points) {
        if (point.ok() || point.extreme_vertices > 0) {
          shapes.emplace_back(point.index, point.extreme_vertices);
        }
      }
    }
    std::ranges::sort(shapes);
    for (std::size_t at = 0; at < shapes.size(); ++at) {
      if (at > 0 && shapes[at].first == shapes[at - 1].first) continue;
      workload.vertices.push_back(shapes[at].second);
    }
    return workload;
  }

  std::filesystem::path folder_;
  Run run_;
  double floor_ = 0;
  std::vector<std::string> workloads_;
  std::vector<std::string> labels_;
  std::map<std::string, std::string> swept_;
  std::map<std::tuple<std::size_t, std::size_t, std::string>, Series> series_;
};

}  // namespace

double Point::size(SizeKind kind) const {
  if (kind == SizeKind::input_size) return input;
  if (kind == SizeKind::input_plus_output) return input > 0 ? input + output : 0;
  if (kind == SizeKind::sweep) return std::max(sweep, 0.0);
  return extreme_vertices;
}

std::size_t Series::count(Status status) const {
  return std::ranges::count(points, status, &Point::status);
}

std::string Run::field(const std::string& key) const {
  const auto found = about.find(key);
  return found == about.end() ? "" : found->second;
}

double Run::number(const std::string& key) const {
  return std::strtod(field(key).c_str(), nullptr);
}

std::string Run::place(const Series& of) const {
  return machines.size() > 1 ? fmt::format("{} on {}", of.workload, of.machine) : of.workload;
}

Run load_run(const std::filesystem::path& folder, const std::function<void(const Sample&)>& visit) {
  RunLoader loader(folder);
  read_samples(folder, [&](Sample&& sample) {
    if (visit) visit(sample);
    loader.add(sample);
  });
  return loader.finish();
}

std::vector<std::pair<const Point*, const Point*>> same_shapes(const Series& first,
                                                               const Series& second) {
  std::vector<std::pair<const Point*, const Point*>> pairs;
  auto other = second.points.begin();
  for (const Point& point : first.points) {
    while (other != second.points.end() && other->index < point.index) ++other;
    if (other == second.points.end()) break;
    if (other->index == point.index) pairs.emplace_back(&point, &*other);
  }
  return pairs;
}

std::size_t rank_in(std::vector<std::string>& list, const std::string& value) {
  const std::size_t rank = std::ranges::find(list, value) - list.begin();
  if (rank == list.size()) list.push_back(value);
  return rank;
}

std::uint64_t stable_hash(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char letter : text) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3;
  return hash;
}

}  // namespace ndevm::analysis
