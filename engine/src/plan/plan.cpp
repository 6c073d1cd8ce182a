#include "plan/plan.hpp"

#include <atomic>

#include "core/checks.hpp"

namespace ndevm {
namespace detail {
namespace {

/// A bit for each Path.
std::atomic<unsigned> paths_taken = 0;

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
  const unsigned flag = 1U << static_cast<unsigned>(path);
  if ((paths_taken.load(std::memory_order_relaxed) & flag) == 0) paths_taken |= flag;
}

bool picks_lattice(Path path, const Frame& lattice, const Job& job) {
  if (!forced.path) return suits_dense(lattice, job.size, job.arrays);
  return forced.path == path && lattice.packed && lattice.points() <= Key{1} << 24;
}

bool picks_planar(const Job& job) {
  return job.frame.dimension == 2 && forced.path.value_or(Path::planar) == Path::planar;
}

}  // namespace detail

std::string_view name_of(Path path) {
  constexpr std::array<std::string_view, 4> names{"dense", "dense_ranks", "planar", "sparse"};
  return names.at(static_cast<std::size_t>(path));
}

std::vector<Path> take_paths() {
  const unsigned flags = detail::paths_taken.exchange(0);
  std::vector<Path> paths;
  for (const Path path : {Path::dense, Path::dense_ranks, Path::planar, Path::sparse}) {
    if ((flags >> static_cast<unsigned>(path) & 1) != 0) paths.push_back(path);
  }
  return paths;
}

}  // namespace ndevm
