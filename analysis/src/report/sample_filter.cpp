#include "report/sample_filter.hpp"

#include <fmt/format.h>

#include <set>

#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"
#include "record/name_order.hpp"

namespace ndevm::analysis {
namespace {

std::set<std::string> known_names(const std::vector<PlacedName>& wanted, const std::string& kind,
                                  const NameOrder& known) {
  std::set<std::string> names;
  for (const PlacedName& name : wanted) {
    if (!known.contains(name.text)) {
      refuse_at(name.place, unknown_name(kind, name.text, known.names()));
    }
    names.insert(name.text);
  }
  return names;
}

}  // namespace

void refuse_at(const std::string& place, const std::string& cause) {
  throw InputError(fmt::format("{}: {}", place, cause));
}

Quantity placed_quantity(const Run& run, const PlacedName& name) {
  try {
    return find_quantity(run, name.text);
  } catch (const InputError& error) {
    refuse_at(name.place, error.what());
  }
}

// A label stands for one algorithm, even where it is also the name of a variant.
std::vector<const Series*> selected_series(const Run& run, const ViewSelection& selection) {
  NameOrder workload_names;
  NameOrder algorithm_names;
  for (const Workload& workload : run.workloads) workload_names.rank(workload.name);
  for (const std::string& label : run.labels) algorithm_names.rank(label);
  for (const Series& series : run.series) {
    for (const auto* name : {&series.variant, &series.operation}) algorithm_names.rank(*name);
  }
  const auto workloads = known_names(selection.workloads, "workload", workload_names);
  const auto algorithms = known_names(selection.algorithms, "algorithm", algorithm_names);
  const std::set<std::string> labels(run.labels.begin(), run.labels.end());
  const auto stands_for = [&](const std::string& name) {
    return algorithms.contains(name) && !labels.contains(name);
  };
  std::vector<const Series*> chosen;
  for (const Series& series : run.series) {
    if (!workloads.empty() && !workloads.contains(series.workload)) continue;
    if (algorithms.empty() || algorithms.contains(series.label) || stands_for(series.variant) ||
        stands_for(series.operation)) {
      chosen.push_back(&series);
    }
  }
  return chosen;
}

}  // namespace ndevm::analysis
