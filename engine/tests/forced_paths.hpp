// Sends small shapes down every path that large ones may take.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "ndevm/ndevm.hpp"
#include "plan/rules.hpp"

namespace ndevm::testing {

class ForcedScope {
 public:
  explicit ForcedScope(const detail::Forced& forced) { detail::forced = forced; }
  ForcedScope(const ForcedScope&) = delete;
  ForcedScope& operator=(const ForcedScope&) = delete;
  ~ForcedScope() { detail::forced = {}; }
};

struct Way {
  detail::Forced forced;
  int threads = 1;
};

inline std::vector<Way> ways_for(int dimension) {
  // Leaves as small as can be, but in many dimensions there would be too many of those.
  const std::size_t tiles = dimension <= 4 ? 0 : std::size_t{1} << (2 * dimension - 6);
  std::vector<Way> ways{
      {{Path::dense}},  {{Path::dense, true}, 3},           {{Path::dense_ranks}},
      {{Path::sparse}}, {{Path::sparse, false, tiles, 16}}, {{Path::sparse, true, tiles, 32}, 2}};
  if (dimension == 2) {
    ways.insert(ways.end(), {{{Path::planar}}, {{Path::planar, true}, 3}});
    for (const std::size_t rows : {0, 1000})
      ways.push_back({{.path = Path::planar, .most_rows = rows}});
  }
  return ways;
}

/// Calls check(threads) once for each way, and returns the paths that were taken when asked for.
template <class Check>
std::set<Path> on_every_path(int dimension, const Check& check) {
  std::set<Path> taken;
  for (const Way& way : ways_for(dimension)) {
    const Path path = way.forced.path.value_or(Path::sparse);
    SCOPED_TRACE(std::string(name_of(path)) + " on " + std::to_string(way.threads) + " threads, " +
                 std::to_string(way.forced.least_rank_bits) + " bits");
    const ForcedScope scope(way.forced);
    take_paths();
    check(way.threads);
    if (std::ranges::count(take_paths(), path) != 0) taken.insert(path);
  }
  return taken;
}

}  // namespace ndevm::testing
