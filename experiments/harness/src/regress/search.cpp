#include "regress/search.hpp"

#include <numeric>

namespace ndevm::experiments {

std::vector<std::size_t> first_bad_positions(std::size_t last,
                                             const std::function<Probe(std::size_t)>& test) {
  std::size_t good = 0;
  std::size_t bad = last;
  std::vector<bool> tested(last);
  for (;;) {
    // Commits that do not build come in stretches, so the next is the middle of the longest gap.
    std::size_t next = 0;
    for (std::size_t at = good + 1, gap = 0, longest = 0; at < bad; ++at) {
      gap = tested[at] ? 0 : gap + 1;
      if (gap <= longest) continue;
      longest = gap;
      next = at - gap / 2;
    }
    if (next == 0) break;
    tested[next] = true;
    const Probe probe = test(next);
    if (probe != Probe::untestable) (probe == Probe::good ? good : bad) = next;
  }
  std::vector<std::size_t> positions(bad - good);
  std::iota(positions.begin(), positions.end(), good + 1);
  return positions;
}

}  // namespace ndevm::experiments
