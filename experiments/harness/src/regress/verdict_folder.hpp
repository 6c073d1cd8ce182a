// The folder of `regress --out`: the verdict's files, and a run for each side.
#pragma once

#include <filesystem>

#include "ndevm/support/descriptor.hpp"

namespace ndevm::experiments {

class VerdictFolder {
 public:
  /// Locks it and removes an earlier verdict, which must not pass for this one should this one
  /// fail. Throws InputError, with nothing removed, if any of that is not a gate's own work.
  explicit VerdictFolder(const std::filesystem::path& folder);

 private:
  Descriptor lock_;
};

}  // namespace ndevm::experiments
