#include "bits/short_positions.hpp"

#include <gtest/gtest.h>

#include <random>
#include <vector>

#include "ndevm/vector_path.hpp"

namespace ndevm::detail {
namespace {

TEST(ShortPositions, AreTheSetBitsAtEveryLengthAndDensity) {
  const VectorPath before = vector_path();
  std::mt19937_64 random(1);
  for (const std::size_t size : {1, 16, 17, 31, 128, 129, 515, 1023}) {
    for (const std::size_t one_in : {1, 2, 16, 20, 200, 5000}) {
      std::vector<Word> words(size);
      std::vector<std::uint16_t> expected;
      for (Key position = 0; position < 64 * size; ++position) {
        if (random() % one_in != 0) continue;
        words[position / 64] |= bit(position);
        expected.push_back(static_cast<std::uint16_t>(position));
      }
      for (const VectorPath path : supported_vector_paths()) {
        use_vector_path(path);
        std::vector<std::uint16_t> listed(64 * size);
        listed.resize(list_short_positions(words, listed.data()));
        EXPECT_EQ(listed, expected) << size << " words, one bit in " << one_in;
      }
    }
  }
  use_vector_path(before);
}

}  // namespace
}  // namespace ndevm::detail
