// A variant that is compiled into this program, as a subject.
#pragma once

#include "spec/algorithm.hpp"
#include "subjects/subject.hpp"

namespace ndevm::experiments {

struct CompiledVariant {
  /// Called once for each of the algorithm's copies.
  std::function<std::unique_ptr<Call>()> prepare;
  std::function<Answer(const std::any& result)> answer;
  std::function<std::string(const std::any& result)> violation;
  /// The paths that the code has taken since this was last asked.
  std::string (*take_path)() = [] { return std::string(); };
};

/// The algorithm outlives it.
std::unique_ptr<Subject> call_subject(const Algorithm& algorithm, CompiledVariant variant);

}  // namespace ndevm::experiments
