// For a library that has several ways to one result, none of them always the quickest.
#pragma once

#include <chrono>
#include <memory>
#include <vector>

#include "ndevm/experiments/variant.hpp"

namespace ndevm::experiments {

/// Runs each once on its input, outside the measurement, and keeps the quickest.
inline std::unique_ptr<Call> quickest_of(std::vector<std::unique_ptr<Call>> calls) {
  std::unique_ptr<Call> quickest;
  auto least = std::chrono::steady_clock::duration::max();
  for (std::unique_ptr<Call>& call : calls) {
    const auto start = std::chrono::steady_clock::now();
    call->run();
    const auto taken = std::chrono::steady_clock::now() - start;
    call->drop_result();
    if (taken >= least) continue;
    least = taken;
    quickest = std::move(call);
  }
  return quickest;
}

}  // namespace ndevm::experiments
