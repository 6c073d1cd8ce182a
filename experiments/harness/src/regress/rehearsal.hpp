// One short call of a revision's program that is not measured, to see which files it uses.
#pragma once

#include "regress/builder.hpp"

namespace ndevm::experiments {

/// On a spec, `runner` is the working tree's program. A failure is left for the measuring to find.
void rehearse(const RegressRequest& request, const Revision& revision,
              const std::filesystem::path& runner, const FileListener& listener);

}  // namespace ndevm::experiments
