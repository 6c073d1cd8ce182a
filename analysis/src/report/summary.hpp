// Every statistic of a run. Tables, figures, findings and summary.json only present these.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "ndevm/analysis/fit.hpp"
#include "report/speedup.hpp"
#include "runs/run.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {

struct Cardinality {
  const Workload* workload = nullptr;
  Description vertices;
};

/// What one series cost, over its samples that succeeded.
struct Cost {
  const Series* series = nullptr;
  Description time;
  PowerFit fit;                         ///< Time against the report's x.
  PowerFit total_fit;                   ///< Time against input plus output size.
  PowerFit memory_fit;                  ///< Peak bytes against input plus output size.
  std::optional<double> ns_per_vertex;  ///< For an extreme vertex of the input.
  /// The rest are for an input or output vertex.
  std::optional<double> ns_per_total;
  std::optional<double> instructions_per_total;
  std::optional<double> bytes_per_total;
  std::optional<double> worst_bytes_per_total;
  std::optional<double> peak_bytes;
};

/// Points into the run, which must outlive it.
struct Summary {
  const Run* run = nullptr;
  std::vector<Cardinality> cardinality;
  std::vector<Cost> costs;  ///< The published variant first, then in the spec's order.
  std::vector<std::string> operations;
  std::vector<Contest> contests;
};

Summary summarize(const Run& run);

/// The content of summary.json, without the findings.
nlohmann::ordered_json summary_json(const Summary& summary);

}  // namespace ndevm::analysis
