// libtiff on bytes in memory, with its errors as exceptions.
#pragma once

#include <tiffio.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ndevm::formats {

class TiffFile {
 public:
  /// For reading `bytes`, which must outlive this.
  explicit TiffFile(std::string_view bytes);
  enum class Offsets { classic, big };
  /// For writing.
  explicit TiffFile(Offsets offsets);
  TiffFile(const TiffFile&) = delete;
  TiffFile& operator=(const TiffFile&) = delete;
  ~TiffFile();

  [[nodiscard]] TIFF* get() const { return tiff_; }
  [[nodiscard]] std::string_view bytes() const { return bytes_; }

  /// Throws if the call failed, or if libtiff reported an error since the last check.
  void check(bool succeeded) const;
  /// Drops the errors that libtiff recovered from, such as a private tag that it cannot parse.
  void forgive() { error_.clear(); }
  /// The first since the last call; empty if none.
  std::string take_warning();

  /// Of the current page. `Value` must be the type that libtiff gives the tag.
  template <class Value>
  [[nodiscard]] Value field(std::uint32_t tag, Value fallback) const {
    TIFFGetField(tiff_, tag, &fallback);
    return fallback;
  }

  template <class... Values>
  void set(std::uint32_t tag, Values... values) {
    check(TIFFSetField(tiff_, tag, values...) != 0);
  }

 private:
  void open(const char* mode);
  static tmsize_t on_read(thandle_t self, void* out, tmsize_t count);
  static tmsize_t on_write(thandle_t self, void* in, tmsize_t count);
  static toff_t on_seek(thandle_t self, toff_t offset, int whence);

  std::string_view bytes_;
  std::string written_;
  std::uint64_t position_ = 0;
  std::string error_;
  std::string warning_;
  bool reading_;
  TIFF* tiff_ = nullptr;
};

}  // namespace ndevm::formats
