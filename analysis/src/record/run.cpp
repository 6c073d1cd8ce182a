#include "record/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "statistics/statistics.hpp"

namespace ndevm::analysis {

double Point::size(SizeKind kind) const {
  if (kind == SizeKind::input_size) return input;
  if (kind == SizeKind::input_plus_output) return input > 0 && output >= 0 ? input + output : 0;
  if (kind == SizeKind::sweep) return std::max(sweep, 0.0);
  return extreme_vertices;
}

std::size_t Series::count(Status status) const {
  return std::ranges::count(points, status, &Point::status);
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
  return std::strtod(field(key).c_str(), nullptr);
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

std::uint64_t stable_hash(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char letter : text) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3;
  return hash;
}

}  // namespace ndevm::analysis
