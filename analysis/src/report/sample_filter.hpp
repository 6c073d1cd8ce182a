// Which of a run's samples a selection keeps.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "ndevm/support/text.hpp"
#include "report/quantity.hpp"
#include "report/view_spec.hpp"

namespace ndevm::analysis {

/// --variant and --workload. They choose which rows and lines a report shows. Each of those is
/// worked out from the whole run, so that it is still of what its table says.
struct ReportFilter {
  std::vector<std::string> variants;  ///< Or labels. An empty list keeps all.
  std::vector<std::string> workloads;

  [[nodiscard]] bool keeps_all() const { return variants.empty() && workloads.empty(); }
  [[nodiscard]] bool keeps_workload(const std::string& name) const {
    return workloads.empty() || contains(workloads, name);
  }
  /// A series or a sample.
  template <class Measured>
  [[nodiscard]] bool keeps(const Measured& of) const {
    return keeps_workload(of.workload) &&
           (variants.empty() || contains(variants, of.variant) || contains(variants, of.label));
  }
};

[[noreturn]] void refuse_at(const std::string& place, const std::string& cause);

/// Throws InputError that names the place.
Quantity placed_quantity(const Run& run, const PlacedName& name);

/// Of its workloads and algorithms. Throws InputError for a name that the run lacks.
std::vector<const Series*> selected_series(const Run& run, const ViewSelection& selection);

/// A selection's `where`. Throws InputError for a value that no sample of the run has.
class SampleFilter {
 public:
  SampleFilter(const Run& run, const std::vector<Condition>& where) : run_(run) {
    for (const Condition& each : where) {
      tests_.emplace_back(placed_quantity(run, each.quantity), &each.values);
      for (const nlohmann::json& value : each.values) {
        if (is_in_run(tests_.back().first, value)) continue;
        refuse_at(each.quantity.place, "no sample has the value " + value.dump());
      }
    }
  }

  [[nodiscard]] bool keeps(const Series& series, std::size_t at) const {
    return std::ranges::all_of(tests_, [&](const auto& test) {
      return std::ranges::any_of(*test.second, [&](const nlohmann::json& value) {
        return has(test.first, value, series, at);
      });
    });
  }

 private:
  [[nodiscard]] bool has(const Quantity& quantity, const nlohmann::json& value,
                         const Series& series, std::size_t at) const {
    if (value.is_number()) return quantity.number(run_, series, at) == value.get<double>();
    return quantity.text(run_, series, at) ==
           (value.is_string() ? value.get<std::string>() : value.dump());
  }

  [[nodiscard]] bool is_in_run(const Quantity& quantity, const nlohmann::json& value) const {
    for (const Series& series : run_.series) {
      for (std::size_t at = 0; at < series.points.size(); ++at) {
        if (has(quantity, value, series, at)) return true;
      }
    }
    return false;
  }

  const Run& run_;
  std::vector<std::pair<Quantity, const std::vector<nlohmann::json>*>> tests_;
};

}  // namespace ndevm::analysis
