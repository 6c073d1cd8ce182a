#include "gate/call_changes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <map>

namespace ndevm::analysis {
namespace {

/// The path follows a library call that has at least this share of the function's rise.
constexpr double kLeastShareFollowed = 0.2;
constexpr double kWeightOfFreeing = 0.1;

/// By the file's name and the line, since each side has a folder of its own.
using LineCosts = std::map<std::pair<std::string, std::uint32_t>, double>;

LineCosts::key_type line_of(const Frame& frame) {
  return {std::filesystem::path(frame.file).filename(), frame.line};
}

/// For each node, its instructions with those of the libraries that it pays for.
std::vector<double> charges_of(const CallTree& tree) {
  const std::vector<std::size_t> payers = tree.payers();
  std::vector<double> charges(payers.size());
  for (std::size_t at = 1; at < payers.size(); ++at) charges[payers[at]] += tree.nodes()[at].own;
  return charges;
}

/// Freeing a copy can cost more than making it, but says less: its line is a closing brace.
bool frees_memory(const std::string& function) {
  return function.find('~') != std::string::npos || function.starts_with("operator delete") ||
         function == "free";
}

LineCosts lines_at(std::size_t place, const CallTree& tree,
                   const std::vector<std::size_t>& places) {
  const std::vector<std::size_t> payers = tree.payers();
  std::vector<bool> is_freeing(places.size());
  LineCosts lines;
  for (std::size_t at = 1; at < places.size(); ++at) {
    const CallTree::Node& node = tree.nodes()[at];
    is_freeing[at] =
        node.frame.in_library && (is_freeing[node.parent] || frees_memory(node.frame.function));
    const Frame& payer = tree.nodes()[payers[at]].frame;
    if (places[payers[at]] != place || payer.line == 0) continue;
    lines[line_of(payer)] += node.own * (is_freeing[at] ? kWeightOfFreeing : 1);
  }
  return lines;
}

/// An edit renumbers lines, but keeps their order, and most keep their cost. So the two lists are
/// aligned as a diff aligns texts, with the least change in cost. Line 0 if none rose.
LineCosts::key_type line_that_rose_most(const LineCosts& before, const LineCosts& after) {
  struct Alignment {
    double change = 0;
    double largest_rise = 0;
    const LineCosts::key_type* line = nullptr;
  };
  // Of the new lines so far, against each number of the base's first lines.
  std::vector<Alignment> best(1);
  for (const auto& [line, cost] : before) best.push_back({best.back().change + cost});
  for (const auto& entry : after) {
    const auto extended = [&](Alignment shorter, double old_cost) {
      const double rise = entry.second - old_cost;
      // Of two alignments that are as good, the one that keeps more lines as they were wins.
      shorter.change += std::abs(rise) + 0.01 * std::sqrt(std::abs(rise));
      if (rise > shorter.largest_rise) shorter = {shorter.change, rise, &entry.first};
      return shorter;
    };
    std::vector<Alignment> next = {extended(best[0], 0)};
    for (const auto& [old_line, old_cost] : before) {
      Alignment deleted = next.back();
      deleted.change += old_cost;
      const std::size_t at = next.size();
      const std::array ways = {extended(best[at - 1], old_cost), extended(best[at], 0), deleted};
      next.push_back(std::ranges::min(ways, {}, &Alignment::change));
    }
    best = std::move(next);
  }
  return best.back().line != nullptr ? *best.back().line : LineCosts::key_type();
}

/// The position of the largest `value` above 0, or else 0.
template <class Value>
std::size_t best_node(const CallTree& tree, const Value& value) {
  std::size_t best = 0;
  double most = 0;
  for (std::size_t at = 1; at < tree.nodes().size(); ++at) {
    if (const double found = value(at); found > most) {
      best = at;
      most = found;
    }
  }
  return best;
}

std::vector<const Series*> series_of_case(const Run& run, const CaseVerdict& of) {
  std::vector<const Series*> found;
  for (const Series& series : run.series) {
    if (series.workload == of.workload && series.label == of.label) found.push_back(&series);
  }
  return found;
}

}  // namespace

CallChanges::CallChanges(const Run& base_run, const Run& new_run, const CaseVerdict& of) {
  for (const Series* before : series_of_case(base_run, of)) {
    for (const Series* after : series_of_case(new_run, of)) {
      for (const auto& [old_point, point] : same_shapes(*before, *after)) {
        if (!old_point->ok() || !point->ok() || old_point->input_digest != point->input_digest ||
            !before->calls.contains(point->index) || !after->calls.contains(point->index)) {
          continue;
        }
        base += before->calls.at(point->index);
        candidate += after->calls.at(point->index);
        ++inputs;
      }
    }
  }
  const auto merge = [&](const CallTree& side, CallTree& sums) {
    std::vector<std::size_t> places(side.nodes().size());
    for (std::size_t at = 1; at < places.size(); ++at) {
      const CallTree::Node& node = side.nodes()[at];
      const Frame named{.function = node.frame.function, .in_library = node.frame.in_library};
      was.child(places[node.parent], named);
      places[at] = is.child(places[node.parent], named);
      sums.add(places[at], node.own);
    }
    return places;
  };
  new_places_ = merge(candidate, is);
  base_places_ = merge(base, was);
}

std::vector<Frame> CallChanges::path_of_rise(const std::string& function) const {
  const std::vector<double> old_charges = charges_of(was);
  const std::vector<double> charges = charges_of(is);
  const std::size_t place = best_node(is, [&](std::size_t at) {
    return is.nodes()[at].frame.function == function ? charges[at] - old_charges[at] : 0;
  });
  if (place == 0) return {};

  const auto line = line_that_rose_most(lines_at(place, base, base_places_),
                                        lines_at(place, candidate, new_places_));
  const std::vector<double> by_line = charges_of(candidate);
  std::size_t node = best_node(candidate, [&](std::size_t at) {
    if (new_places_[at] != place) return 0.0;
    return line.second == 0 || line_of(candidate.nodes()[at].frame) == line ? by_line[at] : 0;
  });
  std::vector<Frame> path;
  for (std::size_t at = node; at != 0; at = candidate.nodes()[at].parent) {
    path.push_back(candidate.nodes()[at].frame);
  }
  if (line.second == 0) path.front().line = 0;
  while (path.size() > 1 && path.back().in_library) path.pop_back();
  std::ranges::reverse(path);

  const std::vector<double> old_totals = was.totals();
  const std::vector<double> totals = is.totals();
  const double least = kLeastShareFollowed * (charges[place] - old_charges[place]);
  while (true) {
    node = best_node(candidate, [&, caller = node](std::size_t at) {
      const CallTree::Node& callee = candidate.nodes()[at];
      if (callee.parent != caller || !callee.frame.in_library) return 0.0;
      const double rise = totals[new_places_[at]] - old_totals[new_places_[at]];
      if (rise < least) return 0.0;
      return frees_memory(callee.frame.function) ? rise * kWeightOfFreeing : rise;
    });
    if (node == 0) return path;
    path.push_back(candidate.nodes()[node].frame);
  }
}

std::string source_of(const Frame& frame) {
  if (frame.line == 0) return {};
  std::error_code ignored;
  const std::string here = std::filesystem::current_path(ignored).string() + '/';
  const bool is_below = here.size() > 1 && frame.file.starts_with(here);
  return fmt::format("{}:{}", frame.file.substr(is_below ? here.size() : 0), frame.line);
}

}  // namespace ndevm::analysis
