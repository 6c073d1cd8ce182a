#include "bytes.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "ndevm/interrupt.hpp"
#include "ndevm/memory_limit.hpp"
#include "ndevm/support/output_guard.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
namespace {

/// As Decompressor::read, but an interrupt need not wait for the end of a large file.
std::uint64_t read_in_pieces(Decompressor& data, std::uint64_t count, char* out = nullptr) {
  std::uint64_t done = 0;
  while (done < count) {
    const std::uint64_t piece = std::min<std::uint64_t>(count - done, 1 << 20);
    detail::poll_interrupt(piece);
    const std::uint64_t got = data.read(piece, out == nullptr ? nullptr : out + done);
    done += got;
    if (got < piece) break;
  }
  return done;
}

void check_held(std::uint64_t held, std::uint64_t offset, std::uint64_t count) {
  if (held < offset || held - offset < count) {
    refuse("the file is cut short: its sizes need {} bytes of cells, but it holds {}", count,
           held - std::min(held, offset));
  }
}

/// Reaching the end also checks a compressed stream's checksum.
void check_ended(Decompressor& data, std::uint64_t count) {
  if (data.read(1) == 0) return;
  refuse("the file holds more than the {} bytes of cells that its sizes and type need", count);
}

[[noreturn]] void refuse_for_memory(std::uint64_t bytes) {
  refuse("there is no room for {} MiB more within {}", (bytes + (1 << 20) - 1) >> 20,
         tightest_memory_limit().to_string());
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
  Decompressor data(stored, codec);
  return read_in_pieces(data, limit);
}

std::string Bytes::head(std::size_t count) const {
  std::string bytes(count, '\0');
  bytes.resize(Decompressor(stored, codec).read(count, bytes.data()));
  return bytes;
}

void Bytes::append(std::uint64_t offset, std::uint64_t count, std::vector<std::byte>& out) const {
  if (codec == Codec::none || count > trusted_bytes) check_holds(offset, count, count);
  Decompressor data(stored, codec);
  std::uint64_t held = data.read(offset);
  make_room(out, count);
  out.resize(out.size() + count);
  held += read_in_pieces(data, count, reinterpret_cast<char*>(out.data()) + (out.size() - count));
  check_held(held, offset, count);
  check_ended(data, count);
}

void Bytes::check_holds(std::uint64_t offset, std::uint64_t count, std::uint64_t enough) const {
  const std::uint64_t end = offset + (codec == Codec::none ? count : enough);
  // An offset so large that the sum wraps is past any file's end.
  const std::uint64_t held = size(std::max(end, offset));
  if (held < end || end < offset) check_held(held, offset, count);
}

void Bytes::stream(std::uint64_t offset, std::uint64_t count, std::uint64_t piece,
                   const std::function<void(std::span<const std::byte>)>& take) const {
  const char* kept = stored.data();
  Decompressor data(stored, codec);
  std::uint64_t held = data.read(offset);
  // Plain bytes are handed over where they lie.
  std::vector<std::byte> unpacked;
  if (codec != Codec::none) make_room(unpacked, std::min(piece, count));
  for (std::uint64_t done = 0; done < count; done += piece) {
    const std::uint64_t size = std::min(piece, count - done);
    if (codec != Codec::none) unpacked.resize(size);
    char* const room = codec == Codec::none ? nullptr : reinterpret_cast<char*>(unpacked.data());
    const char* const first = codec == Codec::none ? data.rest().data() : room;
    held += read_in_pieces(data, size, room);
    if (held < offset || held - offset < done + size) check_held(held, offset, count);
    take(std::as_bytes(std::span(first, size)));
    kept = drop_pages(kept, data.rest().data());
  }
  check_ended(data, count);
}

Codec codec_named_by(const std::filesystem::path& path) {
  const std::string ending = lower_case(path.extension().string());
  return ending == ".gz" ? Codec::gzip : ending == ".bz2" ? Codec::bzip2 : Codec::none;
}

std::string format_ending(std::filesystem::path path) {
  if (codec_named_by(path) != Codec::none) path.replace_extension();
  return lower_case(path.extension().string());
}

Bytes unpacked_by_name(const std::filesystem::path& path, const MappedFile& file) {
  const Codec codec = codec_named_by(path);
  return {file.bytes(), codec_of(file.bytes()) == codec ? codec : Codec::none};
}

std::string_view without_line_end(std::string_view data, std::uint64_t size) {
  const std::string_view rest = data.substr(std::min<std::uint64_t>(size, data.size()));
  return rest == "\n" || rest == "\r\n" ? data.substr(0, size) : data;
}

}  // namespace ndevm::formats
