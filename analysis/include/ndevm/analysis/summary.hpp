// Every statistic of a run. Tables, figures, findings and summary.json only present these.
//
//   const Run run = load_run("results/latest");
//   for (const Cost& cost : summarize(run).costs) use(cost.series->label, cost.fit.b);
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "ndevm/analysis/crossover.hpp"
#include "ndevm/analysis/estimate.hpp"
#include "ndevm/analysis/fit.hpp"
#include "ndevm/analysis/growth_form.hpp"
#include "ndevm/analysis/run.hpp"

namespace ndevm::analysis {

struct Cardinality {
  const Workload* workload = nullptr;
  Description vertices;
};

struct MeasureFit {
  std::string measure;  ///< "output_size", the field of a row of measures.hpp, or a counter.
  PowerFit fit;
  Description values;
  GrowthFit growth;
};

/// What one series cost, over its samples that succeeded.
struct Cost {
  const Series* series = nullptr;
  Description time;
  PowerFit fit;                         ///< Time against the report's x.
  GrowthFit growth;                     ///< The form of the same.
  PowerFit total_fit;                   ///< Time against input plus output size.
  PowerFit memory_fit;                  ///< Peak bytes against input plus output size.
  std::optional<double> ns_per_vertex;  ///< For an extreme vertex of the input.
  /// The rest are for an input or output vertex.
  std::optional<double> ns_per_total;
  std::optional<double> instructions_per_total;
  std::optional<double> bytes_per_total;
  std::optional<double> worst_bytes_per_total;
  std::optional<double> peak_bytes;
  std::vector<MeasureFit> measure_fits;  ///< Against the report's x.
};

/// Two algorithms on the same shapes. A speed-up is baseline time over subject time.
struct Speedup {
  const Series* baseline = nullptr;
  const Series* subject = nullptr;
  std::vector<double> sizes;   ///< Of each shape that both timed.
  std::vector<double> ratios;  ///< Its speed-up.
  /// Logarithms of speed-ups, with errors over shapes, or over the repetitions of a single shape.
  Estimate total;
  Estimate paired;
  double best = 0;  ///< The ratio of totals when each shape counts its fastest repetition.
  std::optional<double> baseline_ns_per_vertex;
  std::optional<double> subject_ns_per_vertex;
  /// Its b is the baseline's exponent less the subject's, on the same shapes.
  PowerFit growth;
  std::vector<Crossover> crossovers;
  /// The most that any of these shapes took; negative if it was not measured.
  double baseline_peak = -1;
  double subject_peak = -1;
  /// One side has more repetitions. Only the passes that both have were compared.
  bool unequal_passes = false;
};

/// One pair of labels, or one of the spec's ratios, over every workload that it applies to.
struct Contest {
  std::string name;  ///< Of a ratio; empty for two variants of one result.
  std::vector<Speedup> rows;

  /// The geometric mean over rows, as a logarithm.
  Estimate across(Estimate Speedup::*which) const;
};

/// Instructions or a counter, each side summed over the shapes on which both counted it.
struct CountRatio {
  const Series* baseline = nullptr;
  const Series* subject = nullptr;
  std::string measure;
  std::size_t shapes = 0;
  double baseline_total = 0;
  double subject_total = 0;
};

/// Points into the run, which must outlive it.
struct Summary {
  const Run* run = nullptr;
  SizeKind x = SizeKind::extreme_vertices;
  std::vector<Cardinality> cardinality;
  std::vector<Cost> costs;  ///< The published variant first, then in the spec's order.
  std::vector<std::string> operations;
  /// Every pair of up to six labels that compute the same result, or else each against the
  /// reference; then the spec's ratios.
  std::vector<Contest> contests;
  std::vector<CountRatio> count_ratios;
};

/// Follows the run's "report" object. Throws InputError if that is not valid.
Summary summarize(const Run& run);
Summary summarize(const Run&& run) = delete;

/// "faster", "slower", "no detectable difference", or why nothing can be said.
std::string speedup_verdict(const Estimate& log_speedup);
/// The same of a row, or who wins where, as in "slower below 256, faster above".
std::string speedup_verdict(const Speedup& row);

/// The content of summary.json, without the findings.
nlohmann::ordered_json summary_json(const Summary& summary);

}  // namespace ndevm::analysis
