// PNG through libpng. A pixel's value is its grey level or luma, and zero where it is transparent.
#include <png.h>

#include <algorithm>
#include <array>
#include <csetjmp>
#include <cstring>

#include "grid_readers.hpp"
#include "refuse.hpp"

namespace ndevm::formats {
namespace {

/// Gives 8 or 16 bits a channel, without a palette or gamma correction.
class PngDecoder {
 public:
  explicit PngDecoder(std::string_view bytes)
      : rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error,
                                    [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_read_fn(png_, this, on_read);
  }
  PngDecoder(const PngDecoder&) = delete;
  PngDecoder& operator=(const PngDecoder&) = delete;
  ~PngDecoder() { png_destroy_read_struct(&png_, &info_, nullptr); }

  void read_header() {
    guarded([&] {
      // Text and other optional chunks are passed over, whatever length they claim.
      png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
      png_read_info(png_, info_);
      png_set_expand(png_);
      passes_ = png_set_interlace_handling(png_);
      png_read_update_info(png_, info_);
    });
  }

  /// Without `pixels`, only checks that every row is there.
  void read_rows(std::byte* pixels) {
    guarded([&] {
      for (std::size_t row = 0; row < passes_ * height(); ++row) {
        std::byte* into = pixels == nullptr ? nullptr : pixels + row % height() * row_bytes();
        png_read_row(png_, reinterpret_cast<png_bytep>(into), nullptr);
      }
      png_read_end(png_, nullptr);
    });
  }

  [[nodiscard]] std::size_t width() const { return png_get_image_width(png_, info_); }
  [[nodiscard]] std::size_t height() const { return png_get_image_height(png_, info_); }
  [[nodiscard]] std::size_t row_bytes() const { return png_get_rowbytes(png_, info_); }
  [[nodiscard]] std::size_t channels() const { return png_get_channels(png_, info_); }
  [[nodiscard]] bool is_deep() const { return png_get_bit_depth(png_, info_) == 16; }

 private:
  /// libpng leaves by longjmp, so `work` must own nothing that has a destructor.
  template <class Work>
  void guarded(Work work) {
    if (setjmp(png_jmpbuf(png_)) != 0) refuse("not a readable PNG: {}", error_);
    work();
  }
  static void on_error(png_structp png, png_const_charp message) {
    static_cast<PngDecoder*>(png_get_error_ptr(png))->error_ = message;
    png_longjmp(png, 1);
  }
  static void on_read(png_structp png, png_bytep out, std::size_t count) {
    std::string_view& rest = static_cast<PngDecoder*>(png_get_io_ptr(png))->rest_;
    if (rest.size() < count) png_error(png, "the file is cut short");
    std::copy_n(rest.data(), count, out);
    rest.remove_prefix(count);
  }

  std::string_view rest_;
  std::string error_;
  png_structp png_;
  png_infop info_;
  std::size_t passes_ = 1;
};

/// Luma has the weights of ITU-R BT.601, and is zero only for black.
template <class Sample>
void keep_one_channel(std::vector<std::byte>& cells, std::size_t channels) {
  const std::size_t pixels = cells.size() / (channels * sizeof(Sample));
  for (std::size_t index = 0; index < pixels; ++index) {
    std::array<Sample, 4> pixel{};
    std::memcpy(pixel.data(), &cells[index * channels * sizeof(Sample)], channels * sizeof(Sample));
    Sample value = pixel[0];
    if (channels >= 3) {
      const int luma = 299 * pixel[0] + 587 * pixel[1] + 114 * pixel[2];
      value = luma == 0 ? 0 : std::max(1, (luma + 500) / 1000);
    }
    if (channels % 2 == 0 && pixel[channels - 1] == 0) value = 0;
    std::memcpy(&cells[index * sizeof value], &value, sizeof value);
  }
  cells.resize(pixels * sizeof(Sample));
}

}  // namespace

Grid parse_png(const Source& source) {
  PngDecoder png(source.bytes.stored);
  png.read_header();
  Grid grid{{png.width(), png.height()}, png.is_deep() ? CellType::uint16 : CellType::uint8};
  count_cells(grid.sizes, source.options.limits);
  const std::uint64_t size = png.row_bytes() * png.height();
  if (size > trusted_bytes) {
    PngDecoder trial(source.bytes.stored);
    trial.read_header();
    trial.read_rows(nullptr);
  }
  grid.cells.resize(size);
  png.read_rows(grid.cells.data());
  to_native_order(grid.cells, bytes_per_cell(grid.type), /*big_endian=*/true);
  if (png.channels() > 1) {
    (png.is_deep() ? keep_one_channel<std::uint16_t>
                   : keep_one_channel<std::uint8_t>)(grid.cells, png.channels());
  }
  return grid;
}

}  // namespace ndevm::formats
