// The one place where `fast` picks a frame and a driver. Of these it takes the one whose estimated
// time is least, and the next if that one gives up:
//
//   dense        one bit for each point of the operands' own lattice
//   planar       a sweep, for two dimensions
//   dense_ranks  one bit a point, with coordinates replaced by their ranks
//   sparse       a k-d partition whose leaves are small dense lattices
#pragma once

#include <memory>
#include <optional>
#include <type_traits>

#include "core/frames.hpp"
#include "ndevm/path.hpp"
#include "plan/rank_space.hpp"
#include "plan/rules.hpp"

namespace ndevm::detail {

/// One or two lists of vertices.
using Operands = std::span<const VertexView>;

/// What the estimates look at.
struct Job {
  explicit Job(Operands all, int most_threads = 1);
  /// For input that is not vertices.
  Job(const Frame& around, std::size_t vertices, int most_threads);

  Operands operands;
  /// Holds the operands, or all of them that matters.
  Frame frame;
  std::size_t size = 0;
  /// As many as are worth starting.
  int threads = 1;
  /// The input, where it is boxes.
  const BoxList* boxes = nullptr;
  /// For morphology, how often the dense driver folds the lattice. For locating, how many points.
  std::size_t steps = 0;
  /// The operands hold their cells already, so `dense` is taken wherever the lattice is not far
  /// larger than they are. `size` then counts their words.
  bool has_cells = false;
};

/// What the dense driver is given.
struct Lattice {
  const Frame& frame;
  Operands operands;
  /// Null unless the coordinates are ranks.
  const RankSpace* ranks = nullptr;

  /// Brings a result back to real coordinates.
  void restore(VertexList& vertices) const {
    if (ranks != nullptr) vertices = ranks->restored(vertices.view());
  }
};

/// For `take_paths`.
void record_path(Path path);

/// A bit for each Path.
using PathSet = unsigned;
constexpr PathSet just(Path path) { return 1U << static_cast<unsigned>(path); }

/// The quickest of the `open` paths, which include `sparse`. Until the ranks are known, the size of
/// their lattice is guessed.
Path cheapest_path(Work work, const Job& job, PathSet open, const RankSpace* ranks = nullptr);

inline constexpr std::nullptr_t no_driver = nullptr;

/// Runs dense(lattice), planar() or sparse(ranks). The first two return an optional, and so may
/// give up on input that proves too costly for them. `planar` may be `no_driver`. A `sparse` that
/// needs no ranks takes no argument, and then `dense` gets only the job's own frame.
template <class Dense, class Planar, class Sparse, class MakeRanks>
auto take_path(Work work, const Job& job, const Dense& dense, const Planar& planar,
               const Sparse& sparse, const MakeRanks& make_ranks) {
  constexpr bool has_planar = !std::is_null_pointer_v<Planar>;
  constexpr bool has_ranks = std::is_invocable_v<Sparse, const RankSpace&>;
  PathSet open = just(Path::dense) | just(Path::sparse) | (has_planar ? just(Path::planar) : 0) |
                 (has_ranks && !job.operands.empty() ? just(Path::dense_ranks) : 0);
  std::unique_ptr<const RankSpace> ranks;
  const auto attempt = [&](Path path) -> std::invoke_result_t<Dense, const Lattice&> {
    if (path == Path::dense) return dense(Lattice{job.frame, job.operands});
    if constexpr (has_planar) {
      if (path == Path::planar) return planar();
    }
    if constexpr (has_ranks) {
      if (path == Path::sparse) return sparse(*ranks);
      const std::array lists{ranks->on_lattice(0), ranks->on_lattice(1)};
      const std::array views{lists[0].view(), lists[1].view()};
      return dense(Lattice{ranks->lattice(), {views.data(), job.operands.size()}, ranks.get()});
    } else {
      return sparse();
    }
  };
  for (;;) {
    const Path path = cheapest_path(work, job, open, ranks.get());
    if (has_ranks && !ranks && (path == Path::dense_ranks || path == Path::sparse)) {
      ranks = std::make_unique<const RankSpace>(make_ranks());
    } else if (auto result = attempt(path)) {
      record_path(path);
      return *std::move(result);
    } else {
      open &= ~just(path);
    }
  }
}

template <class Dense, class Planar, class Sparse>
auto take_path(Work work, const Job& job, const Dense& dense, const Planar& planar,
               const Sparse& sparse) {
  return take_path(work, job, dense, planar, sparse,
                   [&] { return RankSpace(job.operands, job.threads); });
}

}  // namespace ndevm::detail
