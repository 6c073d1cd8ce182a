// The samples that a figure or a table of the user's asks for, split into series.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "documents/figure.hpp"
#include "report/sample_filter.hpp"

namespace ndevm::analysis {

struct Member {
  const Series* series = nullptr;
  std::size_t at = 0;
  std::size_t passes = 0;  ///< That every selected algorithm has on this workload.
};

/// One line of a figure, or one row of a table.
struct Group {
  std::string name;                  ///< What sets it apart from the others.
  std::string shown;                 ///< The name after the selection's `legend`.
  std::vector<std::string> aliases;  ///< The name, then each part of it.
  std::string panel;
  std::size_t look = 0;
  std::vector<Member> members;
  bool wanted = false;  ///< The report's filter keeps some sample of it.
};

struct Grouping {
  std::vector<Group> groups;
  std::string note;  ///< What was left out or joined.
};

struct Grouped {
  std::optional<Quantity> x;  ///< Varies within a group.
  std::vector<Quantity> shown;
  std::optional<Quantity> panels;
  bool side_by_side = false;  ///< A group holds every algorithm, and the caller tells them apart.
};

/// Throws InputError for a name that the run lacks, and rather than pool two algorithms' results.
Grouping select_groups(const Run& run, const ViewSelection& selection, const Grouped& request,
                       const ReportFilter& filter);

/// A time is in `unit`, over the member's passes.
std::optional<double> value_of(const Run& run, const Member& member, const Quantity& quantity,
                               const TimeUnit& unit);

/// A dot at `x` for each of the member's passes, or one if `y` does not depend on time.
void add_repetitions(const Run& run, const Member& member, double x, const Quantity& y,
                     const TimeUnit& unit, std::vector<Spot>& dots);

/// With the unit of a time.
std::string quantity_title(const Quantity& quantity, const TimeUnit& unit);

/// The fewest repetitions that any of these series has on each workload, by its rank.
std::vector<std::size_t> common_passes(const Run& run, const std::vector<const Series*>& series);

}  // namespace ndevm::analysis
