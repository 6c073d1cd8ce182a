// Gathers a file's many small pieces, for each of which a stream would take far longer.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstring>
#include <ostream>
#include <span>
#include <string_view>
#include <vector>

#include "ndevm/formats/write.hpp"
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

  /// The shortest text that reads back as `number`.
  template <class Number>
  requires std::is_arithmetic_v<Number> OutputBuffer& operator<<(Number number) {
    constexpr std::size_t longest = 32;
    char* const start = room(longest);
    next_ = std::to_chars(start, start + longest, number).ptr;
    return *this;
  }

  OutputBuffer& operator<<(const UserPoint& point) {
    for (std::size_t axis = 0; axis < point.coordinates.size(); ++axis) {
      if (axis > 0) *this << point.separator;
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
  char* room(std::size_t bytes) {
    if (static_cast<std::size_t>(bytes_.data() + bytes_.size() - next_) < bytes) [[unlikely]] {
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
