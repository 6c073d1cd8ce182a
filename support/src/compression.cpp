#include "ndevm/support/compression.hpp"

#include <bzlib.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <ostream>

#include "ndevm/support/refuse.hpp"

namespace ndevm {
namespace {

using PackingBlock = std::array<char, 1 << 16>;

/// Runs one call of either library, whose streams have the same fields of different types. Takes
/// what it used off `in`, and returns its status and the number of bytes that it put out.
template <class Stream, class Run>
std::pair<int, unsigned> pump(Stream& stream, std::string_view& in, char* out, unsigned room,
                              Run run) {
  const unsigned offered = std::min<std::size_t>(in.size(), 1 << 30);
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(in.data()));
  stream.avail_in = offered;
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out);
  stream.avail_out = room;
  const int status = run(&stream);
  in.remove_prefix(offered - stream.avail_in);
  return {status, room - stream.avail_out};
}

}  // namespace

Codec codec_of(std::string_view bytes) {
  if (bytes.starts_with("\x1F\x8B")) return Codec::gzip;
  return bytes.starts_with("BZh") ? Codec::bzip2 : Codec::none;
}

struct Decompressor::Stream {
  explicit Stream(Codec codec) {
    constexpr int gzip_or_zlib_header = MAX_WBITS + 32;
    const int status = codec == Codec::gzip ? inflateInit2(&zlib, gzip_or_zlib_header)
                                            : BZ2_bzDecompressInit(&bzlib, 0, 0);
    if (status != 0) throw std::bad_alloc();
  }
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  /// Each library leaves alone a stream that it has not opened.
  ~Stream() {
    inflateEnd(&zlib);
    BZ2_bzDecompressEnd(&bzlib);
  }

  z_stream zlib{};
  bz_stream bzlib{};
};

Decompressor::Decompressor(std::string_view packed, Codec codec)
    : rest_(packed),
      codec_(codec),
      stream_(codec == Codec::none ? nullptr : std::make_unique<Stream>(codec)) {}

Decompressor::~Decompressor() = default;

std::uint64_t Decompressor::read(std::uint64_t count, char* out) {
  if (codec_ == Codec::none) {
    const std::string_view part = rest_.substr(0, count);
    if (out != nullptr) part.copy(out, part.size());
    rest_.remove_prefix(part.size());
    return part.size();
  }
  PackingBlock dropped;
  std::uint64_t done = 0;
  while (done < count && stream_) {
    done += step(out == nullptr ? dropped.data() : out + done,
                 std::min<std::uint64_t>(count - done, dropped.size()));
  }
  return done;
}

std::size_t Decompressor::step(char* out, unsigned room) {
  const bool gzip = codec_ == Codec::gzip;
  const auto inflate_some = [](z_stream* stream) { return inflate(stream, Z_NO_FLUSH); };
  const auto [status, produced] = gzip ? pump(stream_->zlib, rest_, out, room, inflate_some)
                                       : pump(stream_->bzlib, rest_, out, room, BZ2_bzDecompress);
  const char* name = gzip ? "gzip" : "bzip2";
  if (status == (gzip ? Z_STREAM_END : BZ_STREAM_END)) {
    stream_ = codec_of(rest_) == codec_ ? std::make_unique<Stream>(codec_) : nullptr;
    constexpr std::string_view padding("\0\r\n", 3);
    if (!stream_ && rest_.find_first_not_of(padding) != std::string_view::npos) {
      refuse("the {} data is followed by {} other bytes", name, rest_.size());
    }
  } else if (rest_.empty() && produced == 0 && (status == 0 || (gzip && status == Z_BUF_ERROR))) {
    refuse("the {} data is cut short", name);
  } else if (status != 0) {
    refuse("the {} data is damaged", name);
  }
  return produced;
}

void write_gzip(std::ostream& out, std::span<const std::string_view> pieces, Effort effort) {
  constexpr int gzip_header = MAX_WBITS + 16;
  z_stream stream{};
  if (deflateInit2(&stream, effort == Effort::fastest ? Z_BEST_SPEED : Z_BEST_COMPRESSION,
                   Z_DEFLATED, gzip_header, MAX_MEM_LEVEL, Z_FILTERED) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, decltype(&deflateEnd)> closer(&stream, deflateEnd);
  PackingBlock block;
  const auto put = [&](std::string_view& piece, int flush) {
    const auto [status, produced] = pump(stream, piece, block.data(), block.size(),
                                         [&](z_stream* from) { return deflate(from, flush); });
    out.write(block.data(), produced);
    return status;
  };
  for (std::string_view piece : pieces) {
    while (!piece.empty()) put(piece, Z_NO_FLUSH);
  }
  for (std::string_view nothing; put(nothing, Z_FINISH) == Z_OK;) {
  }
}

}  // namespace ndevm
