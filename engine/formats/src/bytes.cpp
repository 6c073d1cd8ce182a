#include "bytes.hpp"

#include <bzlib.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>

#include "ndevm/support/memory_limit.hpp"
#include "ndevm/support/output_guard.hpp"
#include "refuse.hpp"

namespace ndevm::formats {
namespace {

/// Reads gzip or bzip2 data, which may be several streams one after another.
class Decompressor {
 public:
  explicit Decompressor(const Bytes& bytes)
      : rest_(bytes.stored), gzip_(bytes.codec == Codec::gzip) {
    open();
  }
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;
  ~Decompressor() { close(); }

  /// Returns less than `count` only at the end. Without `out`, the bytes are dropped.
  std::uint64_t read(std::uint64_t count, char* out = nullptr) {
    std::array<char, 1 << 16> dropped;
    std::uint64_t done = 0;
    while (done < count && !ended_) {
      done += step(out == nullptr ? dropped.data() : out + done,
                   std::min<std::uint64_t>(count - done, dropped.size()));
    }
    return done;
  }

  [[nodiscard]] const char* next_input() const { return rest_.data(); }

 private:
  void open() {
    constexpr int gzip_or_zlib_header = MAX_WBITS + 32;
    const int status =
        gzip_ ? inflateInit2(&zlib_, gzip_or_zlib_header) : BZ2_bzDecompressInit(&bzlib_, 0, 0);
    if (status != 0) throw std::bad_alloc();
  }
  void close() { gzip_ ? inflateEnd(&zlib_) : BZ2_bzDecompressEnd(&bzlib_); }

  /// The two libraries' streams have the same fields, of different character types.
  template <class Stream, class Run>
  std::pair<int, unsigned> pump(Stream& stream, char* out, unsigned room, Run run) {
    const unsigned offered = std::min<std::size_t>(rest_.size(), 1 << 30);
    stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(rest_.data()));
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out);
    stream.avail_out = room;
    const int status = run(&stream);
    rest_.remove_prefix(offered - stream.avail_in);
    return {status, room - stream.avail_out};
  }

  unsigned step(char* out, unsigned room) {
    const auto [status, produced] =
        gzip_ ? pump(zlib_, out, room, [](z_stream* stream) { return inflate(stream, Z_NO_FLUSH); })
              : pump(bzlib_, out, room, BZ2_bzDecompress);
    const char* name = gzip_ ? "gzip" : "bzip2";
    if (status == (gzip_ ? Z_STREAM_END : BZ_STREAM_END)) {
      ended_ = !rest_.starts_with(gzip_ ? "\x1F\x8B" : "BZh");
      close();
      open();
    } else if (rest_.empty() && produced == 0 &&
               (status == 0 || (gzip_ && status == Z_BUF_ERROR))) {
      refuse("the {} data is cut short", name);
    } else if (status != 0) {
      refuse("the {} data is damaged", name);
    }
    return produced;
  }

  std::string_view rest_;
  bool gzip_;
  bool ended_ = false;
  z_stream zlib_{};
  bz_stream bzlib_{};
};

void check_held(std::uint64_t held, std::uint64_t offset, std::uint64_t count) {
  if (held < offset || held - offset < count) {
    refuse("the file is cut short: its sizes need {} bytes of cells, but it holds {}", count,
           held - std::min(held, offset));
  }
}

[[noreturn]] void refuse_for_memory(std::uint64_t bytes) {
  refuse("there is no room for {} MiB more within {}", (bytes + (1 << 20) - 1) >> 20,
         memory_limit());
}

void make_room(std::vector<std::byte>& out, std::uint64_t count) {
  if (out.capacity() - out.size() >= count) return;
  try {
    out.reserve(out.size() + std::max<std::uint64_t>(count, out.size()));
  } catch (const std::bad_alloc&) {
    refuse_for_memory(count);
  }
}

/// Gives back the whole pages of a mapped file from `first` to `end`, and returns where they stop.
/// Reading them again would only fault them in anew.
const char* drop_pages(const char* first, const char* end) {
  const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  const std::uintptr_t skipped = -reinterpret_cast<std::uintptr_t>(first) % page;
  if (end - first < static_cast<std::ptrdiff_t>(skipped + page)) return first;
  const std::size_t size = (end - first - skipped) / page * page;
  madvise(const_cast<char*>(first + skipped), size, MADV_DONTNEED);
  return first + skipped + size;
}

}  // namespace

MappedFile::MappedFile(const std::filesystem::path& path) {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  protect_input(path);
  const int file = open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  struct stat facts {};
  int error = file < 0 || fstat(file, &facts) != 0 ? errno : 0;
  if (error == 0 && S_ISREG(facts.st_mode) && facts.st_size > 0) {
    size_ = static_cast<std::size_t>(facts.st_size);
    address_ = mmap(nullptr, size_, PROT_READ, MAP_PRIVATE, file, 0);
    if (address_ == MAP_FAILED) error = errno;  // NOLINT(performance-no-int-to-ptr)
  }
  if (file >= 0) close(file);
  if (error == ENOMEM) refuse_for_memory(size_);
  if (error != 0) refuse("cannot read: {}", std::generic_category().message(error));
  if (S_ISDIR(facts.st_mode)) refuse("cannot read: it is a directory");
  if (!S_ISREG(facts.st_mode)) refuse("cannot read: it is not a regular file");
}

MappedFile::~MappedFile() {
  if (size_ != 0) munmap(address_, size_);
}

std::uint64_t Bytes::size(std::uint64_t limit) const {
  if (codec == Codec::none) return std::min<std::uint64_t>(stored.size(), limit);
  return Decompressor(*this).read(limit);
}

std::string Bytes::head(std::size_t count) const {
  if (codec == Codec::none) return std::string(stored.substr(0, count));
  std::string bytes(count, '\0');
  bytes.resize(Decompressor(*this).read(count, bytes.data()));
  return bytes;
}

bool Bytes::append(std::uint64_t offset, std::uint64_t count, std::vector<std::byte>& out) const {
  if (codec == Codec::none) {
    check_held(stored.size(), offset, count);
    const auto* first = reinterpret_cast<const std::byte*>(stored.data()) + offset;
    make_room(out, count);
    out.insert(out.end(), first, first + count);
    return stored.size() - offset > count;
  }
  if (count > trusted_bytes) check_holds(offset, count, count);
  Decompressor data(*this);
  std::uint64_t held = data.read(offset);
  make_room(out, count);
  out.resize(out.size() + count);
  held += data.read(count, reinterpret_cast<char*>(out.data()) + (out.size() - count));
  check_held(held, offset, count);
  // Reaching the end also checks the stream's checksum.
  return data.read(trusted_bytes) != 0;
}

void Bytes::check_holds(std::uint64_t offset, std::uint64_t count, std::uint64_t enough) const {
  const std::uint64_t end = offset + (codec == Codec::none ? count : enough);
  // An offset so large that the sum wraps is past any file's end.
  const std::uint64_t held = size(std::max(end, offset));
  if (held < end || end < offset) check_held(held, offset, count);
}

bool Bytes::stream(std::uint64_t offset, std::uint64_t count, std::uint64_t piece,
                   const std::function<void(std::span<const std::byte>)>& take) const {
  const char* kept = stored.data();
  if (codec == Codec::none) {
    check_held(stored.size(), offset, count);
    for (std::uint64_t done = 0; done < count; done += piece) {
      const std::span part(stored.data() + offset + done, std::min(piece, count - done));
      take(std::as_bytes(part));
      kept = drop_pages(kept, part.data() + part.size());
    }
    return stored.size() - offset > count;
  }
  Decompressor data(*this);
  std::uint64_t held = data.read(offset);
  std::vector<std::byte> part;
  make_room(part, std::min(piece, count));
  for (std::uint64_t done = 0; done < count; done += piece) {
    part.resize(std::min(piece, count - done));
    held += data.read(part.size(), reinterpret_cast<char*>(part.data()));
    if (held < offset || held - offset < done + part.size()) check_held(held, offset, count);
    take(part);
    kept = drop_pages(kept, data.next_input());
  }
  return data.read(trusted_bytes) != 0;
}

}  // namespace ndevm::formats
