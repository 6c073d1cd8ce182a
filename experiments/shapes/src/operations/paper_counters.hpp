// The counters of the variants that follow the papers.
#pragma once

#include "ndevm/experiments/operation.hpp"
#include "ndevm/paper_work.hpp"

namespace ndevm::experiments {

/// Gives the calls of `prepare` the counters that `count(input, options)` returns.
template <class Count>
Prepare counted(Prepare prepare, Count count) {
  return [prepare = std::move(prepare), count](Input& input, const Options& options) {
    return with_counters(prepare(input, options),
                         [count, &input, &options] { return count(input, options); });
  };
}

inline CounterValues merge_counters(const PaperWork& work) {
  return {{"merged_vertices", work.merged_vertices}};
}

}  // namespace ndevm::experiments
