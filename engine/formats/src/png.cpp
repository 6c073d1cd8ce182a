// PNG through libpng. A pixel's value is its grey level or luma, and zero where it is transparent.
#include <png.h>

#include <algorithm>
#include <csetjmp>

#include "layers.hpp"
#include "ndevm/interrupt.hpp"
#include "ndevm/support/refuse.hpp"
#include "png_frames.hpp"
#include "scan_writers.hpp"

namespace ndevm::formats {
namespace {

/// Gives 8 or 16 bits a channel, or a byte for a palette index, without gamma correction.
class PngDecoder {
 public:
  explicit PngDecoder(std::string_view bytes)
      : rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, on_warning)),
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
      // libpng's own check of the sides does not say what it found.
      png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
      png_set_check_for_invalid_index(png_, 0);
      png_read_info(png_, info_);
    });
    check_png_sides({width(), height()});
    guarded([&] {
      has_palette() ? png_set_packing(png_) : png_set_expand(png_);
      passes_ = png_set_interlace_handling(png_);
      png_read_update_info(png_, info_);
    });
  }

  /// Without `pixels`, only checks that every row is there.
  void read_rows(std::byte* pixels) {
    guarded([&] {
      for (std::size_t row = 0; row < passes_ * height(); ++row) {
        std::byte* into = pixels == nullptr ? nullptr : pixels + row % height() * row_bytes();
        detail::poll_interrupt(row_bytes());
        png_read_row(png_, reinterpret_cast<png_bytep>(into), nullptr);
      }
      png_read_end(png_, nullptr);
      if (rest_.starts_with("\x89PNG")) png_error(png_, "a second image follows the first");
    });
  }

  [[nodiscard]] std::size_t width() const { return png_get_image_width(png_, info_); }
  [[nodiscard]] std::size_t height() const { return png_get_image_height(png_, info_); }
  [[nodiscard]] std::size_t row_bytes() const { return png_get_rowbytes(png_, info_); }
  [[nodiscard]] std::size_t channels() const { return png_get_channels(png_, info_); }
  [[nodiscard]] bool is_deep() const { return png_get_bit_depth(png_, info_) == 16; }
  [[nodiscard]] bool has_transparency() const {
    return channels() % 2 == 0 || png_get_valid(png_, info_, PNG_INFO_tRNS) != 0;
  }
  [[nodiscard]] bool has_palette() const {
    return png_get_color_type(png_, info_) == PNG_COLOR_TYPE_PALETTE;
  }

  [[nodiscard]] Legend::Palette palette() const {
    png_colorp colours = nullptr;
    png_bytep alphas = nullptr;
    int colour_count = 0;
    int alpha_count = 0;
    png_get_PLTE(png_, info_, &colours, &colour_count);
    png_get_tRNS(png_, info_, &alphas, &alpha_count, nullptr);
    Legend::Palette entries;
    for (int index = 0; index < colour_count; ++index) {
      const auto [red, green, blue] = colours[index];
      entries.push_back({red, green, blue, index < alpha_count ? alphas[index] : png_byte{255}});
    }
    return entries;
  }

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
  /// libpng only warns of a wrong checksum and of pixels past the last row.
  static void on_warning(png_structp png, png_const_charp message) {
    const std::string_view text = message;
    if (text.starts_with("IDAT") || text.ends_with("CRC error")) on_error(png, message);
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

std::vector<std::byte> png_pixels(std::string_view bytes) {
  PngDecoder png(bytes);
  png.read_header();
  const std::uint64_t size = png.row_bytes() * png.height();
  if (size > trusted_bytes) {
    PngDecoder trial(bytes);
    trial.read_header();
    trial.read_rows(nullptr);
  }
  std::vector<std::byte> pixels(size);
  png.read_rows(pixels.data());
  return pixels;
}

/// `pixels` are the first frame's, and become what is shown once all of `frames` are drawn.
void play_frames(std::span<const PngFrame> frames, const PngDecoder& png,
                 std::vector<std::byte>& pixels) {
  const std::size_t pixel_bytes = png.row_bytes() / png.width();
  std::vector<std::byte> ground(pixels.size());
  for (const PngFrame& frame : frames) {
    const std::size_t row_bytes = frame.width * pixel_bytes;
    const auto paste = [&](const std::vector<std::byte>& patch, std::vector<std::byte>& onto) {
      if (patch.size() != row_bytes * frame.height) refuse("its frames differ in their pixels");
      for (std::size_t row = 0; row < frame.height; ++row) {
        std::copy_n(&patch[row * row_bytes], row_bytes,
                    &onto[(frame.top + row) * png.row_bytes() + frame.left * pixel_bytes]);
      }
    };
    if (&frame != frames.data()) {
      if (frame.is_blended && png.has_transparency()) {
        refuse("its frames are blended over each other, which is not read; save that frame alone");
      }
      pixels = ground;
      paste(png_pixels(frame.png), pixels);
    }
    if (frame.disposal != PngFrame::Disposal::undone) ground = pixels;
    if (frame.disposal == PngFrame::Disposal::cleared) {
      paste(std::vector<std::byte>(row_bytes * frame.height), ground);
    }
  }
}

}  // namespace

Grid parse_png(const Source& source) {
  PngDecoder png(source.bytes.stored);
  png.read_header();
  Grid grid{.sizes = {png.width(), png.height()},
            .type = png.is_deep() ? CellType::uint16 : CellType::uint8,
            .axis_order = AxisOrder::image};
  count_cells(grid.sizes, source.options.limits);
  grid.cells = png_pixels(source.bytes.stored);
  if (const std::vector<PngFrame> frames = png_frames(source.bytes.stored); !frames.empty()) {
    const auto index = AxisChoices(source).take(
        {.kind = AxisKind::frames, .size = frames.size(), .in_pixel = true});
    play_frames(std::span(frames).first(index.value_or(0) + 1), png, grid.cells);
  }
  to_native_order(grid.cells, bytes_per_cell(grid.type), /*big_endian=*/true);
  if (png.has_palette()) {
    grid.legend.palette = png.palette();
    apply_palette(grid, source.options);
  }
  const AxisKind kind = png.channels() >= 3 ? AxisKind::rgb : AxisKind::channels;
  merge_samples(grid, {kind, png.channels(), png.channels() % 2 == 0}, source);
  return grid;
}

}  // namespace ndevm::formats
