// A file's bytes, plain or compressed, read so that a header's promise costs no memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ndevm::formats {

class MappedFile {
 public:
  explicit MappedFile(const std::filesystem::path& path);
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile();

  [[nodiscard]] std::string_view bytes() const { return {static_cast<char*>(address_), size_}; }

 private:
  void* address_ = nullptr;
  std::size_t size_ = 0;
};

enum class Codec { none, gzip, bzip2 };

/// Compressed data that promises more than this is counted before memory is taken for it.
inline constexpr std::uint64_t trusted_bytes = std::uint64_t{32} << 20;

/// Offsets and sizes are those of the bytes after decompression.
struct Bytes {
  std::string_view stored;
  Codec codec = Codec::none;

  /// Counts no further than `limit`.
  [[nodiscard]] std::uint64_t size(std::uint64_t limit) const;
  /// The first `count` bytes, or all if there are fewer.
  [[nodiscard]] std::string head(std::size_t count) const;
  /// Adds `count` bytes from `offset` to `out`, or throws. Returns whether more follow.
  bool append(std::uint64_t offset, std::uint64_t count, std::vector<std::byte>& out) const;
  /// Throws unless there are `count` bytes from `offset`. Compressed ones are counted to `enough`.
  void check_holds(std::uint64_t offset, std::uint64_t count, std::uint64_t enough) const;
  /// As `append`, but hands the bytes over `piece` at a time. They must be those of a MappedFile,
  /// whose pages are dropped once they are read.
  bool stream(std::uint64_t offset, std::uint64_t count, std::uint64_t piece,
              const std::function<void(std::span<const std::byte>)>& take) const;
};

}  // namespace ndevm::formats
