// What `ndevm history fill` calls. Not part of the public API.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ndevm/experiments/detail/regress.hpp"

namespace ndevm::experiments {

struct FillOutcome {
  struct Failure {
    std::string commit;
    std::string reason;
  };
  std::vector<std::string> added;
  std::vector<std::string> skipped;  ///< The history had them.
  std::vector<Failure> failed;
  std::vector<std::string> warnings;
};

/// Builds and measures each commit of git's `range`, as `regress` does one side, and files it in
/// `history` at once. Throws InputError for bad input, or if the history ends up with none of them.
FillOutcome fill_history(const RegressRequest& request, const std::string& range,
                         const std::filesystem::path& history);

}  // namespace ndevm::experiments
