#include "plan/plan.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "core/checks.hpp"
#include "ndevm/interrupt.hpp"
#include "plan/costs.hpp"

namespace ndevm {
namespace detail {
namespace {

constexpr std::array all_paths{Path::dense, Path::dense_ranks, Path::planar, Path::sparse};
constexpr PathSet on_ranks = just(Path::dense_ranks) | just(Path::sparse);

std::atomic<PathSet> paths_taken = 0;

/// Whether a dense driver may take the memory. Past a few arrays of 32 MB, it is held to 256 bytes
/// a vertex, however much time more would save.
bool fits(Work work, const Sizes& sizes, double words) {
  // Boundary extraction keeps the differences of every depth.
  const int arrays = work == Work::morphology ? 1
                     : work == Work::boundary ? std::max(4, 1 << (sizes.dimension - 1))
                                              : 4;
  return words * arrays <= std::max(32 * sizes.vertices, 0x1p24);
}

Path forced_path(const Job& job, PathSet open, const RankSpace* ranks) {
  const auto is_small = [](const Frame& lattice) {
    return lattice.packed && lattice.points() <= forced.most_points;
  };
  const Path path = *forced.path;
  const bool is_possible = path == Path::dense ? is_small(job.frame)
                           : path == Path::dense_ranks
                               ? ranks == nullptr || is_small(ranks->lattice())
                               : true;
  return is_possible && (open & just(path)) != 0 ? path : Path::sparse;
}

struct Choice {
  Path path;
  double time;
};

Choice quickest(Work work, const Sizes& sizes, PathSet open, bool is_ranked) {
  if (!fits(work, sizes, sizes.words)) open &= ~just(Path::dense);
  if (!fits(work, sizes, sizes.rank_words)) open &= ~just(Path::dense_ranks);
  Choice best{Path::sparse, INFINITY};
  for (const Path path : all_paths) {
    if ((open & just(path)) == 0) continue;
    double time = path_time(work, path, sizes);
    if (is_ranked && (just(path) & on_ranks) != 0) time -= ranking_time(work, sizes);
    if (time < best.time) best = {path, time};
  }
  return best;
}

Path planned_path(Work work, const Job& job, PathSet open, const RankSpace* ranks) {
  if ((open & just(Path::dense)) != 0 && job.frame.packed) {
    const Key words = job.frame.points() / 64;
    // Kept cells would first have to give their vertices.
    if (job.has_cells && words <= 8 * job.size + 512) return Path::dense;
    // Choosing would take as long as work that only passes over a few words.
    const bool only_passes =
        work != Work::unite_boxes && work != Work::moments && work != Work::shadow;
    if (only_passes && words <= 16) return Path::dense;
  }
  if (job.has_cells) return Path::sparse;
  Sizes sizes = sizes_of(work, job);
  if (ranks != nullptr) {
    sizes.rank_words = words_of(ranks->lattice());
    return quickest(work, sizes, open, true).path;
  }
  const Choice guess = quickest(work, sizes, open, false);
  if (job.operands.empty() || guess.path == Path::dense_ranks || guess.path == Path::sparse)
    return guess.path;
  // Coordinates that repeat make ranks cheaper than guessed. Look only if that could pay well.
  const double stake = guess.time - 8 * sampling_time(sizes);
  sizes.rank_words = 0;
  if (stake <= 0 || stake <= quickest(work, sizes, open & on_ranks, false).time) return guess.path;
  sizes.rank_words = sampled_rank_words(job);
  return quickest(work, sizes, open, false).path;
}

}  // namespace

Job::Job(Operands all, int most_threads) : operands(all), frame(Access::frame(all[0])) {
  check_threads(most_threads);
  for (const VertexView& operand : all) size += operand.size();
  if (all.size() > 1) frame = joint_frame(frame, Access::frame(all[1]));
  threads = useful_threads(most_threads, size);
}

Job::Job(const Frame& around, std::size_t vertices, int most_threads)
    : frame(around), size(vertices) {
  check_threads(most_threads);
  threads = useful_threads(most_threads, size);
}

void record_path(Path path) {
  // Reading first keeps threads from fighting over the word.
  if ((paths_taken.load(std::memory_order_relaxed) & just(path)) == 0) paths_taken |= just(path);
}

Path cheapest_path(Work work, const Job& job, PathSet open, const RankSpace* ranks) {
  poll_interrupt(job.size);
  if (job.frame.dimension != 2) open &= ~just(Path::planar);
  // Counts of cells say nothing about content once coordinates are ranks.
  if (work == Work::content || work == Work::boundary_content) open &= ~just(Path::dense_ranks);
  const bool is_forced = forced.path && forced.work.value_or(work) == work;
  const Path path =
      is_forced ? forced_path(job, open, ranks) : planned_path(work, job, open, ranks);
  if (forced.listener != nullptr) forced.listener(work, job, path);
  return path;
}

}  // namespace detail

std::string_view name_of(Path path) {
  constexpr std::array<std::string_view, 4> names{"dense", "dense_ranks", "planar", "sparse"};
  return names.at(static_cast<std::size_t>(path));
}

std::vector<Path> take_paths() {
  const detail::PathSet flags = detail::paths_taken.exchange(0);
  std::vector<Path> paths;
  for (const Path path : detail::all_paths) {
    if ((flags & detail::just(path)) != 0) paths.push_back(path);
  }
  return paths;
}

}  // namespace ndevm
