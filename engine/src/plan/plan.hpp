// The one rule by which `fast` picks a frame and a driver. It takes the first of these that suits:
//
//   dense        one bit for each point of the operands' own lattice
//   planar       a sweep, for two dimensions
//   dense_ranks  one bit a point, with coordinates replaced by their ranks
//   sparse       a k-d partition whose leaves are small dense lattices
#pragma once

#include <optional>
#include <type_traits>

#include "core/frames.hpp"
#include "ndevm/path.hpp"
#include "plan/rank_space.hpp"
#include "plan/rules.hpp"

namespace ndevm::detail {

/// One or two lists of vertices.
using Operands = std::span<const VertexView>;

/// What the rule looks at.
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
  /// How many bit arrays the dense driver keeps.
  std::size_t arrays = 4;
  /// Whether the dense driver's answer on ranks is of use.
  bool works_on_ranks = true;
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

void record_path(Path path);
/// For `dense` and `dense_ranks`.
bool picks_lattice(Path path, const Frame& lattice, const Job& job);
bool picks_planar(const Job& job);

inline constexpr std::nullptr_t no_driver = nullptr;

/// Runs dense(lattice), planar() or sparse(ranks). The first two return an optional, and so may
/// give up on input that proves too costly for them.
template <class Dense, class Planar, class Sparse, class MakeRanks>
auto take_path(const Job& job, const Dense& dense, const Planar& planar, const Sparse& sparse,
               const MakeRanks& make_ranks) -> std::invoke_result_t<Sparse, const RankSpace&> {
  const auto by = [](Path path, auto& result) {
    record_path(path);
    return *std::move(result);
  };
  if (picks_lattice(Path::dense, job.frame, job)) {
    if (auto result = dense(Lattice{job.frame, job.operands})) return by(Path::dense, result);
  }
  if constexpr (!std::is_null_pointer_v<Planar>) {
    if (picks_planar(job)) {
      if (auto result = planar()) return by(Path::planar, result);
    }
  }
  const RankSpace space = make_ranks();
  if (const Frame ranked = space.lattice();
      job.works_on_ranks && picks_lattice(Path::dense_ranks, ranked, job)) {
    const std::array lists{space.on_lattice(0), space.on_lattice(1)};
    const std::array views{lists[0].view(), lists[1].view()};
    if (auto result = dense(Lattice{ranked, {views.data(), job.operands.size()}, &space})) {
      return by(Path::dense_ranks, result);
    }
  }
  record_path(Path::sparse);
  return sparse(space);
}

template <class Dense, class Planar, class Sparse>
auto take_path(const Job& job, const Dense& dense, const Planar& planar, const Sparse& sparse) {
  return take_path(job, dense, planar, sparse,
                   [&] { return RankSpace(job.operands, job.threads); });
}

}  // namespace ndevm::detail
