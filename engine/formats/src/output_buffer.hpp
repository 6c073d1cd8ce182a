// Gathers a file's many small pieces, for each of which a stream would take far longer.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <concepts>
#include <cstring>
#include <ostream>
#include <span>
#include <string_view>
#include <vector>

#include "ndevm/formats/write.hpp"
#include "ndevm/interrupt.hpp"
#include "ndevm/support/files.hpp"

namespace ndevm::formats {

/// A point, to be written in the user's units with `separator` between its coordinates.
struct UserPoint {
  std::span<const Coord> coordinates;
  int decimals;
  std::string_view separator;
};

class OutputBuffer {
 public:
  explicit OutputBuffer(std::ostream& out) : out_(out) {}
  ~OutputBuffer() { flush(); }
  OutputBuffer(const OutputBuffer&) = delete;
  OutputBuffer& operator=(const OutputBuffer&) = delete;

  OutputBuffer& operator<<(char letter) {
    *room(1) = letter;
    ++next_;
    return *this;
  }

  OutputBuffer& operator<<(std::string_view text) {
    next_ = std::copy_n(text.data(), text.size(), room(text.size()));
    return *this;
  }

  template <std::integral Number>
  OutputBuffer& operator<<(Number number) {
    constexpr std::size_t longest = 20;
    char* const start = room(longest);
    next_ = std::endian::native == std::endian::little &&
                    static_cast<std::uint64_t>(number) < 100'000'000
                ? put_short_number(static_cast<std::uint32_t>(number), start)
                : std::to_chars(start, start + longest, number).ptr;
    return *this;
  }

  OutputBuffer& operator<<(const UserPoint& point) {
    for (std::size_t axis = 0; axis < point.coordinates.size(); ++axis) {
      if (axis > 0) {
        for (const char letter : point.separator) *this << letter;
      }
      if (point.decimals == 0) {
        *this << point.coordinates[axis];
      } else {
        *this << to_decimal(point.coordinates[axis], point.decimals);
      }
    }
    return *this;
  }

  template <class Number, std::size_t count>
  void put_little_endian(const std::array<Number, count>& numbers) {
    char* const start = room(sizeof numbers);
    std::memcpy(start, numbers.data(), sizeof numbers);
    next_ = start + sizeof numbers;
    if constexpr (std::endian::native == std::endian::big) {
      for (char* at = start; at != next_; at += sizeof(Number))
        std::reverse(at, at + sizeof(Number));
    }
  }

 private:
  /// Finds all eight digits at once, a byte each, by halving the word's lanes three times.
  /// std::to_chars branches on the length, and indices are most of what is written.
  static char* put_short_number(std::uint32_t number, char* out) {
    const std::uint64_t fours = number / 10'000 | std::uint64_t{number % 10'000} << 32;
    const std::uint64_t hundreds = (fours * 10'486 >> 20) & 0x7f'0000'007f;
    const std::uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const std::uint64_t tens = (twos * 103 >> 10) & 0x000f'000f'000f'000f;
    const std::uint64_t digits = tens | (twos - 10 * tens) << 8;
    const int zeros = std::countr_zero(digits | std::uint64_t{1} << 56) / 8;
    const std::uint64_t text = (digits | 0x3030'3030'3030'3030) >> 8 * zeros;
    std::memcpy(out, &text, sizeof text);
    return out + 8 - zeros;
  }

  char* room(std::size_t bytes) {
    if (static_cast<std::size_t>(bytes_.data() + bytes_.size() - next_) < bytes) [[unlikely]] {
      detail::poll_interrupt(bytes_.size());
      flush();
      bytes_.resize(std::max(bytes_.size(), bytes));
      next_ = bytes_.data();
    }
    return next_;
  }

  void flush() { out_.write(bytes_.data(), next_ - bytes_.data()); }

  std::ostream& out_;
  std::vector<char> bytes_ = std::vector<char>(std::size_t{1} << 18);
  char* next_ = bytes_.data();
};

/// As write_file.
inline void write_buffered(const std::filesystem::path& path,
                           const std::function<void(OutputBuffer&)>& write) {
  write_file(path, [&](std::ostream& stream) {
    OutputBuffer out(stream);
    write(out);
  });
}

}  // namespace ndevm::formats
