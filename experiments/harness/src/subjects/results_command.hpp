// A command that runs benchmarks and writes their results, in any form that `ndevm import` reads.
#pragma once

#include "subjects/suite.hpp"

namespace ndevm::experiments {

struct ResultsCommand {
  Invocation invocation;
  /// A file or a folder, from the invocation's folder; "-" for the standard output.
  std::filesystem::path results;
  analysis::ImportOptions options;
  Seconds limit{};

  /// Whatever is in the results' place is set aside for the call and put back after it, so nothing
  /// stale is read and nothing is lost. Throws ProgramFailure if there are no results.
  [[nodiscard]] std::vector<analysis::Readings> call() const;
  /// The same, but what comes of it does not matter.
  void rehearse() const;
};

/// Calls the command to learn its benchmarks. If that fails, they are the `expected` ones, and each
/// fails; if none is expected, it throws InputError.
Suite results_suite(const ResultsCommand& command, const std::vector<analysis::Readings>& expected);

}  // namespace ndevm::experiments
