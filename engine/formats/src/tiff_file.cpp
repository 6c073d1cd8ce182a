#include "tiff_file.hpp"

#include <algorithm>
#include <array>
#include <cstdarg>
#include <cstdio>
#include <memory>
#include <utility>

#include "ndevm/interrupt.hpp"
#include "ndevm/support/refuse.hpp"

namespace ndevm::formats {
namespace {

/// libtiff takes memory for what a tag promises before it reads the tag.
constexpr tmsize_t max_tiff_allocation = tmsize_t{1} << 28;

int keep_first_message(TIFF*, void* kept, const char*, const char* format, va_list arguments) {
  std::string& message = *static_cast<std::string*>(kept);
  if (!message.empty()) return 1;
  std::array<char, 256> text{};
  std::vsnprintf(text.data(), text.size(), format, arguments);
  message = text.data();
  // Some messages start with the file's name, which is empty here.
  message.erase(0, message.find_first_not_of(": "));
  return 1;
}

}  // namespace

TiffFile::TiffFile(std::string_view bytes) : bytes_(bytes), reading_(true) { open("r"); }

TiffFile::TiffFile(Offsets offsets) : reading_(false) {
  open(offsets == Offsets::big ? "w8" : "w");
}

TiffFile::~TiffFile() { TIFFClose(tiff_); }

void TiffFile::open(const char* mode) {
  const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                             TIFFOpenOptionsFree);
  if (!options) throw std::bad_alloc();
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), keep_first_message, &error_);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), keep_first_message, &warning_);
  if (reading_) {
    const auto held = static_cast<tmsize_t>(bytes_.size());
    TIFFOpenOptionsSetMaxSingleMemAlloc(options.get(), max_tiff_allocation + held);
  }
  const auto size = [](thandle_t self) -> toff_t {
    return static_cast<TiffFile*>(self)->bytes_.size();
  };
  const auto map = [](thandle_t self, void** start, toff_t* length) {
    const std::string_view bytes = static_cast<TiffFile*>(self)->bytes_;
    *start = const_cast<char*>(bytes.data());
    *length = bytes.size();
    return 1;
  };
  tiff_ = TIFFClientOpenExt(
      "", mode, this, on_read, on_write, on_seek, [](thandle_t) { return 0; }, size, map,
      [](thandle_t, void*, toff_t) {}, options.get());
  if (tiff_ == nullptr) check(false);
  forgive();
}

void TiffFile::check(bool succeeded) const {
  detail::poll_interrupt(256);
  if (succeeded && error_.empty()) return;
  refuse("{}: {}", reading_ ? "not a readable TIFF" : "cannot be written as TIFF",
         error_.empty() ? "it is damaged or cut short" : error_);
}

std::string TiffFile::take_warning() { return std::exchange(warning_, {}); }

tmsize_t TiffFile::on_read(thandle_t self, void* out, tmsize_t count) {
  TiffFile& file = *static_cast<TiffFile*>(self);
  if (file.position_ >= file.bytes_.size()) return 0;
  const std::size_t copied = file.bytes_.copy(static_cast<char*>(out), count, file.position_);
  file.position_ += copied;
  return static_cast<tmsize_t>(copied);
}

tmsize_t TiffFile::on_write(thandle_t self, void* in, tmsize_t count) {
  TiffFile& file = *static_cast<TiffFile*>(self);
  try {
    file.written_.resize(std::max<std::size_t>(file.written_.size(), file.position_ + count));
  } catch (const std::bad_alloc&) {
    // An exception must not pass through C.
    return -1;
  }
  std::copy_n(static_cast<const char*>(in), count, file.written_.data() + file.position_);
  file.position_ += count;
  file.bytes_ = file.written_;
  return count;
}

toff_t TiffFile::on_seek(thandle_t self, toff_t offset, int whence) {
  TiffFile& file = *static_cast<TiffFile*>(self);
  if (whence == SEEK_CUR) offset += file.position_;
  if (whence == SEEK_END) offset += file.bytes_.size();
  return file.position_ = offset;
}

}  // namespace ndevm::formats
