#include <png.h>

#include <algorithm>
#include <cmath>
#include <csetjmp>
#include <ostream>

#include "ndevm/detail/cell_types.hpp"
#include "ndevm/support/refuse.hpp"
#include "scan_writers.hpp"

namespace ndevm::formats {
namespace {

class PngEncoder {
 public:
  explicit PngEncoder(const Legend::Palette& palette = {})
      : png_(png_create_write_struct(PNG_LIBPNG_VER_STRING, this, on_error,
                                     [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    for (const auto [red, green, blue, opacity] : palette) {
      colours_.push_back({red, green, blue});
      opacities_.push_back(opacity);
    }
    while (!opacities_.empty() && opacities_.back() == 255) opacities_.pop_back();
  }
  PngEncoder(const PngEncoder&) = delete;
  PngEncoder& operator=(const PngEncoder&) = delete;
  ~PngEncoder() { png_destroy_write_struct(&png_, &info_); }

  /// libpng leaves by longjmp, so nothing here may have a destructor.
  template <class Cell>
  void put(std::ostream& out, std::size_t width, std::span<const Cell> cells, int bits) {
    row_.resize(2 * width);
    if (setjmp(png_jmpbuf(png_)) != 0) refuse("cannot be written as PNG: {}", error_);
    png_set_write_fn(png_, &out, on_write, [](png_structp) {});
    png_set_IHDR(png_, info_, width, cells.size() / width, bits,
                 colours_.empty() ? PNG_COLOR_TYPE_GRAY : PNG_COLOR_TYPE_PALETTE,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (!colours_.empty()) png_set_PLTE(png_, info_, colours_.data(), colours_.size());
    if (!opacities_.empty()) png_set_tRNS(png_, info_, opacities_.data(), opacities_.size(), {});
    png_write_info(png_, info_);
    png_set_packing(png_);
    for (std::size_t start = 0; start < cells.size(); start += width) {
      png_bytep next = row_.data();
      for (const Cell cell : cells.subspan(start, width)) {
        if (bits == 16) *next++ = cell >> 8;
        *next++ = cell & 255;
      }
      png_write_row(png_, row_.data());
    }
    png_write_end(png_, nullptr);
  }

 private:
  static void on_error(png_structp png, png_const_charp message) {
    static_cast<PngEncoder*>(png_get_error_ptr(png))->error_ = message;
    png_longjmp(png, 1);
  }
  static void on_write(png_structp png, png_bytep bytes, std::size_t count) {
    static_cast<std::ostream*>(png_get_io_ptr(png))->write(reinterpret_cast<char*>(bytes), count);
  }

  std::string error_;
  std::vector<png_byte> row_;
  std::vector<png_color> colours_;
  std::vector<png_byte> opacities_;
  png_structp png_;
  png_infop info_;
};

}  // namespace

void check_png_sides(const std::vector<std::size_t>& sizes) {
  constexpr std::size_t max_png_side = 1'000'000;
  if (std::ranges::max(sizes) <= max_png_side) return;
  refuse("a PNG of {} pixels is past the limit of {} a side; TIFF and .npy have no such limit",
         fmt::join(sizes, " x "), max_png_side);
}

void put_png_values(std::ostream& out, const GridView& grid, Legend::Palette palette) {
  if (grid.cells.empty()) refuse("a PNG needs a pixel, and this grid has none");
  check_png_sides(grid.sizes);
  std::vector<std::uint16_t> samples;
  ndevm::detail::with_cell_type(grid.type, [&]<class Stored>(Stored) {
    for (const Stored cell : cells_as<Stored>(grid)) {
      const auto value = static_cast<double>(cell);
      if (value < 0 || value > UINT16_MAX || value != std::floor(value)) {
        refuse("a PNG holds whole numbers from 0 to 65535, and not {}; write .tif or .npy", +cell);
      }
      samples.push_back(static_cast<std::uint16_t>(value));
    }
  });
  const int bits = bytes_per_cell(grid.type) == 1 ? 8 : 16;
  if (bits == 16) palette.clear();
  if (!palette.empty()) {
    const std::size_t needed = std::ranges::max(samples) + 1;
    palette.resize(std::clamp<std::size_t>(palette.size(), needed, 256), {0, 0, 0, 255});
  }
  PngEncoder(palette).put<std::uint16_t>(out, grid.sizes[0], samples, bits);
}

void put_png(std::ostream& out, const GridView& grid) {
  if (grid.cells.empty()) refuse("a PNG needs a pixel, and this shape covers none");
  check_png_sides(grid.sizes);
  if (grid.type == CellType::uint8) {
    return PngEncoder().put(out, grid.sizes[0], cells_as<std::uint8_t>(grid), 1);
  }
  const auto labels = cells_as<std::uint32_t>(grid);
  const std::uint32_t largest = std::ranges::max(labels);
  if (largest > UINT16_MAX) {
    refuse("a PNG holds labels up to 65535, and these reach {}; write .tif or .npy", largest);
  }
  PngEncoder().put(out, grid.sizes[0], labels, largest > UINT8_MAX ? 16 : 8);
}

}  // namespace ndevm::formats
