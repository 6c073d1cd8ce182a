#include "record/run.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "documents/words.hpp"
#include "ndevm/support/number.hpp"
#include "record/name_order.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {

double Point::size(SizeKind kind) const {
  if (kind == SizeKind::input_size) return input;
  if (kind == SizeKind::input_plus_output) return input > 0 ? input + std::max(output, 0.0) : 0;
  if (kind == SizeKind::sweep) return std::max(sweep, 0.0);
  return has_shapes() ? extreme_vertices : input;
}

std::size_t Series::count(Status status) const {
  return std::ranges::count(points, status, &Point::status);
}

double Series::share_of_time(float Point::*part) const {
  double timed = 0, shares = 0, total = 0, weighted = 0;
  for (const Point& point : points) {
    if (!point.timed()) continue;
    ++timed;
    shares += point.*part;
    total += point.time;
    weighted += point.time * point.*part;
  }
  return timed == 0 ? 0 : std::max(shares / timed, weighted / total);
}

double Series::time_over(const Point& point, std::size_t passes) const {
  if (passes >= point.repetitions) return point.time;
  const auto first = times(point).first(passes);
  return median({first.begin(), first.end()});
}

std::optional<int> Workload::dimension() const {
  if (dimensions.size() > 1) return std::nullopt;
  return dimensions.empty() ? 0 : dimensions.front();
}

std::string Run::field(const std::string& key) const {
  const auto found = about.find(key);
  return found == about.end() ? "" : found->second;
}

double Run::number(const std::string& key) const {
  return parse_number<double>(field(key)).value_or(0);
}

std::string InputWords::counted(std::size_t count) const {
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

std::string Run::input_name(const Point& point) const {
  if (!imported()) return fmt::format("{} {}", inputs.one, point.index);
  return point.sweep < 0 ? "its only size" : fmt::format("size {}", point.sweep);
}

std::string Run::place(const Series& of) const {
  return machines.size() > 1 ? fmt::format("{} on {}", of.workload, of.machine) : of.workload;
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

std::string sweep_title(const Run& run, const std::string& otherwise) {
  NameOrder names;
  for (const Workload& workload : run.workloads) {
    if (!workload.swept.empty()) names.rank(workload.swept.front());
  }
  return names.names().empty() ? otherwise : listed(names.names(), " or ");
}

std::uint64_t stable_hash(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char letter : text) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3;
  return hash;
}

}  // namespace ndevm::analysis
