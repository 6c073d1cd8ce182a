// Independent calls at once: what they gain is the most that threads can gain on a machine.
#pragma once

#include "ndevm/experiments/variant.hpp"

namespace ndevm::experiments {

/// A call that runs so many of the variant's, each on its own thread. Its result is the first's.
std::unique_ptr<Call> prepare_copies(const Variant& variant, Input& input, const Options& options,
                                     int copies);

}  // namespace ndevm::experiments
