// The 64-bit hash behind digests. Stored runs hold its values, so it can never change.
#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace ndevm::experiments {

/// One step of SplitMix64 (Steele, Lea and Flood 2014).
constexpr std::uint64_t scramble(std::uint64_t value) {
  value += 0x9e3779b97f4a7c15;
  value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
  return value ^ (value >> 31);
}

/// Extends the hash of a sequence. A set is hashed as the sum of its members' hashes instead.
constexpr std::uint64_t chain(std::uint64_t hash, std::uint64_t value) {
  return scramble(hash * 0xd1342543de82ef95 + value);
}

/// For inputs that are no shapes.
constexpr std::uint64_t seed_of_input(std::uint64_t seed, std::uint64_t index) {
  return chain(scramble(seed), index);
}

inline std::uint64_t hash_coordinates(std::span<const std::int64_t> values) {
  std::uint64_t hash = values.size();
  for (const std::int64_t value : values) hash = chain(hash, static_cast<std::uint64_t>(value));
  return hash;
}

inline std::uint64_t hash_bytes(std::span<const std::byte> bytes) {
  std::uint64_t hash = bytes.size();
  for (std::size_t first = 0; first < bytes.size(); first += 8) {
    std::uint64_t word = 0;
    for (std::size_t byte = first; byte < first + 8 && byte < bytes.size(); ++byte) {
      word = word << 8 | std::to_integer<std::uint64_t>(bytes[byte]);
    }
    hash = chain(hash, word);
  }
  return hash;
}

inline std::uint64_t hash_text(std::string_view text) {
  return hash_bytes(std::as_bytes(std::span(text)));
}

/// Piece by piece, since it may be larger than memory. None if it cannot be read.
template <class Hash>
std::optional<std::uint64_t> hash_file(const std::filesystem::path& path, Hash hash_piece) {
  std::ifstream file(path, std::ios::binary);
  std::string piece(1 << 16, '\0');
  std::uint64_t hash = 0;
  while (file.read(piece.data(), std::ssize(piece)).gcount() > 0)
    hash = chain(hash, hash_piece(std::string_view(piece).substr(0, file.gcount())));
  return file.eof() ? std::optional(hash) : std::nullopt;
}

inline std::string to_hex(std::uint64_t hash) { return fmt::format("{:016x}", hash); }

}  // namespace ndevm::experiments
