#include "plan/plan.hpp"

#include <atomic>

#include "core/checks.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm {
namespace detail {
namespace {

std::atomic<PathSet> paths_taken = 0;

/// The bound keeps the dense path's time and memory linear in the vertices.
bool suits_dense(const Frame& lattice, std::size_t vertices, std::size_t arrays) {
  return lattice.packed && lattice.points() / 64 <= (32 * vertices + 2048) / arrays;
}

}  // namespace

Job::Job(Operands all, int most_threads) : operands(all), frame(Access::frame(all[0])) {
  check_threads(most_threads);
  for (const VertexView& operand : all) size += operand.size();
  if (all.size() > 1) frame = joint_frame(frame, Access::frame(all[1]));
  threads = useful_threads(most_threads, size);
}

Job::Job(const Frame& around, std::size_t vertices, int most_threads)
    : frame(around), size(vertices), works_on_ranks(false) {
  check_threads(most_threads);
  threads = useful_threads(most_threads, size);
}

void record_path(Path path) {
  // Reading first keeps threads from fighting over the word.
  if ((paths_taken.load(std::memory_order_relaxed) & just(path)) == 0) paths_taken |= just(path);
}

bool picks_lattice(Path path, const Frame& lattice, const Job& job) {
  if (!forced.path) return suits_dense(lattice, job.size, job.arrays);
  return forced.path == path && lattice.packed && lattice.points() <= Key{1} << 24;
}

bool picks_planar(const Job& job) {
  return job.frame.dimension == 2 && forced.path.value_or(Path::planar) == Path::planar;
}

Path cheapest_path(Work work, const Job& job, PathSet open, const RankSpace* ranks) {
  poll_interrupt(job.size);
  if (job.has_cells && (open & just(Path::dense)) != 0 && !forced.path &&
      suits_dense(job.frame, job.size, 4))
    return Path::dense;
  Job sized = job;
  if (work == Work::locate) sized.size += job.steps;
  if (work == Work::morphology) sized.arrays = 1;
  if (work == Work::boundary) sized.arrays = std::max(4, 1 << (job.frame.dimension - 1));
  if (work == Work::content || work == Work::boundary_content) open &= ~just(Path::dense_ranks);
  const auto is_open = [&](Path path) { return (open & just(path)) != 0; };
  if (is_open(Path::dense) && picks_lattice(Path::dense, job.frame, sized)) return Path::dense;
  if (is_open(Path::planar) && picks_planar(job)) return Path::planar;
  return is_open(Path::dense_ranks) && ranks != nullptr &&
                 picks_lattice(Path::dense_ranks, ranks->lattice(), sized)
             ? Path::dense_ranks
             : Path::sparse;
}

}  // namespace detail

std::string_view name_of(Path path) {
  constexpr std::array<std::string_view, 4> names{"dense", "dense_ranks", "planar", "sparse"};
  return names.at(static_cast<std::size_t>(path));
}

std::vector<Path> take_paths() {
  const detail::PathSet flags = detail::paths_taken.exchange(0);
  std::vector<Path> paths;
  for (const Path path : {Path::dense, Path::dense_ranks, Path::planar, Path::sparse}) {
    if ((flags & detail::just(path)) != 0) paths.push_back(path);
  }
  return paths;
}

}  // namespace ndevm
