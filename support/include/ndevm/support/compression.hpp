// gzip, and for reading also zlib and bzip2, a piece at a time.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <memory>
#include <span>
#include <string_view>

namespace ndevm {

enum class Codec { none, gzip, bzip2 };

/// The codec whose signature `bytes` start with.
Codec codec_of(std::string_view bytes);

/// Reads one stream, or several that follow each other. Data that is damaged, cut short or followed
/// by something else throws InputError.
class Decompressor {
 public:
  /// `packed` must outlive this. Codec::gzip takes zlib's header too, and Codec::none copies.
  Decompressor(std::string_view packed, Codec codec);
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;
  ~Decompressor();

  /// Returns less than `count` only at the end, once the checksum has been checked. Without `out`,
  /// the bytes are dropped.
  std::uint64_t read(std::uint64_t count, char* out = nullptr);

  /// The packed bytes that have not been used yet.
  [[nodiscard]] std::string_view rest() const { return rest_; }

 private:
  struct Stream;
  std::size_t step(char* out, unsigned room);

  std::string_view rest_;
  Codec codec_;
  /// Null at the end.
  std::unique_ptr<Stream> stream_;
};

enum class Effort { fastest, smallest };

/// Writes the pieces, one after another, as one gzip stream.
void write_gzip(std::ostream& out, std::span<const std::string_view> pieces, Effort effort);

}  // namespace ndevm
