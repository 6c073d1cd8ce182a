// How long each path is expected to take, in nanoseconds on one thread. An estimate depends on the
// input alone, not on the threads or the processor, so that every run takes the same path and gives
// its result in the same order.
#pragma once

#include "plan/plan.hpp"

namespace ndevm::detail {

/// All that an estimate knows of a job.
struct Sizes {
  int dimension;
  double vertices;
  /// Of one bit array on the job's own lattice, and on that of its ranks.
  double words;
  double rank_words;
  /// What else the work's time grows with. `sizes_of` says what that is for each.
  double steps;
};

/// Takes a few nanoseconds, so `rank_words` is only what vertices in general position would give.
Sizes sizes_of(Work work, const Job& job);
double words_of(const Frame& lattice);

/// A better guess at `rank_words`, from a sample of the vertices, and what making it costs.
double sampled_rank_words(const Job& job);
double sampling_time(const Sizes& sizes);

/// What `dense_ranks` and `sparse` spend on finding the ranks. It is part of their `path_time`.
double ranking_time(Work work, const Sizes& sizes);
double path_time(Work work, Path path, const Sizes& sizes);

/// Some work shows its true size only on the way: the runs of cells to label, or the words to paint
/// for boxes. This is how many of those a dense driver may meet before another path is quicker.
std::size_t dense_budget(Work work, const Job& job);

}  // namespace ndevm::detail
