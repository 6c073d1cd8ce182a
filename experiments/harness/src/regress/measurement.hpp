// Hands the runner the benchmarks of one revision, or of two to be measured in alternation.
//
//   Measurement measurement(request, {&revision});
//   measurement.take();
//   measurement.write(0, "results/run");
#pragma once

#include <set>

#include "regress/builder.hpp"
#include "runner/block.hpp"
#include "subjects/suite.hpp"

namespace ndevm::experiments {

/// Throws InputError for measures that the kind of program does not have.
void check_measures(const RegressRequest& request);

/// The key of a manifest that tells a run which a later gate may replace.
inline constexpr const char* regress_mark = "regress";

/// Adds what git knows of a revision to its manifest. A program may not know its commit.
void record_revision(const Revision& revision, nlohmann::json& manifest);

/// For any program but ndevm's own on a spec. The request outlives it.
class Measurement {
 public:
  /// Of two revisions the base is the first. An empty `workloads` stands for all.
  Measurement(const RegressRequest& request, const std::vector<const Revision*>& revisions,
              const std::set<std::string>& workloads = {});

  /// Takes every measure that the request asks for.
  void take();
  void time_further(const std::set<std::string>& workloads);

  /// In place of the run that `folder` holds.
  void write(std::size_t side, const std::filesystem::path& folder) const;
  /// Which benchmarks have no count, and why.
  [[nodiscard]] std::vector<std::string> notes() const;

 private:
  /// One benchmark's trials, on the sides that have it.
  using Case = std::map<std::size_t, Trial*>;

  [[nodiscard]] bool wants(const std::string& measure) const;
  void time_up_to(std::uint64_t rounds);
  void count(const std::string& measure, const std::vector<Case>& cases);
  void count_instructions();
  /// With instructions goes all that came with them.
  void drop_counts(const Case& of, const std::string& measure, const std::string& reason);

  const RegressRequest& request_;
  analysis::ImportOptions options_;
  /// These three are by side. The manifests have what the sources do not say.
  std::vector<decltype(Suite::sources)> sources_;
  std::vector<nlohmann::json> manifests_;
  std::vector<Side> sides_;
  std::optional<Block> block_;
  std::vector<Case> cases_;
  /// By measure and reason, the benchmarks that have no count.
  std::map<std::pair<std::string, std::string>, std::vector<std::string>> uncounted_;
};

}  // namespace ndevm::experiments
