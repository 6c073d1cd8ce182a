#include "regress/search.hpp"

#include <gtest/gtest.h>

#include <bit>
#include <set>

namespace ndevm::experiments {

TEST(Search, AgreesWithAScanForEveryCulpritAndEverySetOfBrokenCommits) {
  for (std::size_t last = 1; last <= 9; ++last) {
    for (std::size_t culprit = 1; culprit <= last; ++culprit) {
      for (unsigned broken = 0; broken < 1U << last; broken += 2) {
        const auto is_broken = [&](std::size_t at) { return (broken >> at & 1U) != 0; };
        std::size_t first = culprit;
        while (is_broken(first - 1)) --first;
        std::vector<std::size_t> expected = {first};
        while (expected.back() < culprit || is_broken(expected.back())) {
          expected.push_back(expected.back() + 1);
        }
        std::set<std::size_t> asked;
        const auto test = [&](std::size_t at) {
          EXPECT_TRUE(at > 0 && at < last && asked.insert(at).second);
          if (is_broken(at)) return Probe::untestable;
          return at < culprit ? Probe::good : Probe::bad;
        };
        ASSERT_EQ(first_bad_positions(last, test), expected);
        if (broken == 0) {
          EXPECT_LE(asked.size(), std::bit_width(last - 1));
        }
      }
    }
  }
}

}  // namespace ndevm::experiments
