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

#include "ndevm/support/compression.hpp"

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
  /// Adds `count` bytes from `offset` to `out`, or throws unless they are the last.
  void append(std::uint64_t offset, std::uint64_t count, std::vector<std::byte>& out) const;
  /// Throws unless there are `count` bytes from `offset`. Compressed ones are counted to `enough`.
  void check_holds(std::uint64_t offset, std::uint64_t count, std::uint64_t enough) const;
  /// As `append`, but hands the bytes over `piece` at a time. They must be those of a MappedFile,
  /// whose pages are dropped once they are read.
  void stream(std::uint64_t offset, std::uint64_t count, std::uint64_t piece,
              const std::function<void(std::span<const std::byte>)>& take) const;
};

Codec codec_named_by(const std::filesystem::path& path);
/// In lower case, and without a codec's: ".nii" for "CT.NII.gz".
std::string format_ending(std::filesystem::path path);

/// With the codec of the file's ending, if they are packed: browsers unpack a file and keep its
/// name.
Bytes unpacked_by_name(const std::filesystem::path& path, const MappedFile& file);

/// `data` without a last line end, if that is all that follows its first `size` bytes. Editors and
/// some writers end a file with one.
std::string_view without_line_end(std::string_view data, std::uint64_t size);

}  // namespace ndevm::formats
