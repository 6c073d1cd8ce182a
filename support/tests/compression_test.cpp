#include "ndevm/support/compression.hpp"

#include <gtest/gtest.h>

#include <array>
#include <random>
#include <sstream>

#include "ndevm/support/error.hpp"

namespace ndevm {
namespace {

std::string gzip_of(std::string_view first, std::string_view second = {}) {
  std::ostringstream out;
  write_gzip(out, std::array{first, second}, Effort::smallest);
  return out.str();
}

std::string unpacked(std::string_view packed) {
  std::string text(1 << 20, '\0');
  text.resize(Decompressor(packed, codec_of(packed)).read(text.size(), text.data()));
  return text;
}

TEST(Compression, WhatIsWrittenReadsBack) {
  std::mt19937 random(1);
  std::string noise(300'000, '\0');
  for (char& byte : noise) byte = static_cast<char>(random());
  EXPECT_EQ(unpacked(gzip_of(noise, "end")), noise + "end");
  EXPECT_EQ(unpacked(gzip_of("one") + gzip_of("") + gzip_of("two") + '\0'), "onetwo");
  EXPECT_EQ(unpacked("plain"), "plain");
}

TEST(Compression, CutDamagedAndSurplusDataIsRefused) {
  std::string packed = gzip_of("some text");
  for (std::size_t length = 2; length < packed.size(); ++length) {
    EXPECT_THROW(unpacked(packed.substr(0, length)), InputError) << length;
  }
  EXPECT_THROW(unpacked(packed + "more"), InputError);
  packed[packed.size() - 6] ^= 1;
  EXPECT_THROW(unpacked(packed), InputError);
}

}  // namespace
}  // namespace ndevm
