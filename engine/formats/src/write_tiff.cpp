#include <algorithm>
#include <nlohmann/json.hpp>
#include <ostream>
#include <type_traits>

#include "ndevm/detail/cell_types.hpp"
#include "ndevm/support/refuse.hpp"
#include "scan_writers.hpp"
#include "tiff_file.hpp"

namespace ndevm::formats {
namespace {

/// `max` makes viewers show the largest label white. Without it they find the range themselves.
std::string imagej_description(const std::vector<std::size_t>& sizes,
                               std::optional<std::uint32_t> largest,
                               const std::optional<Geometry>& geometry) {
  std::string text = "ImageJ=1.11a\n";
  if (sizes.size() == 3) text += fmt::format("images={0}\nslices={0}\n", sizes[2]);
  if (geometry && !geometry->unit.empty()) {
    // ImageJ escapes what is not ASCII as JSON does.
    const std::string quoted = nlohmann::json(geometry->unit)
                                   .dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
    text += fmt::format("unit={}\n", quoted.substr(1, quoted.size() - 2));
  }
  if (geometry)
    text += fmt::format("spacing={}\n", sizes.size() == 3 ? geometry->spacing.at(2) : 1);
  return largest ? text + fmt::format("min=0\nmax={}\n", std::max(*largest, 1U)) : text;
}

/// It has an entry for every value that a sample can have, and no opacity.
void put_colour_map(TiffFile& file, const Legend::Palette& palette, std::size_t entries) {
  std::vector<std::uint16_t> levels(3 * entries);
  for (std::size_t index = 0; index < std::min(entries, palette.size()); ++index) {
    for (const int colour : {0, 1, 2})
      levels[colour * entries + index] = 257 * palette[index][colour];
  }
  file.set(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_PALETTE);
  file.check(TIFFSetField(file.get(), TIFFTAG_COLORMAP, levels.data(), &levels[entries],
                          &levels[2 * entries]) != 0);
}

template <class Sample, class Cell>
void put_tiff_page(TiffFile& file, std::uint32_t width, std::span<const Cell> cells,
                   const Legend::Palette& palette) {
  const std::uint32_t height = cells.size() / width;
  file.set(TIFFTAG_IMAGEWIDTH, width);
  file.set(TIFFTAG_IMAGELENGTH, height);
  file.set(TIFFTAG_SAMPLESPERPIXEL, 1);
  file.set(TIFFTAG_BITSPERSAMPLE, static_cast<int>(8 * sizeof(Sample)));
  if constexpr (std::is_signed_v<Sample>) {
    file.set(TIFFTAG_SAMPLEFORMAT,
             std::is_integral_v<Sample> ? SAMPLEFORMAT_INT : SAMPLEFORMAT_IEEEFP);
  }
  file.set(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  if constexpr (std::is_unsigned_v<Sample> && sizeof(Sample) <= 2) {
    if (!palette.empty()) put_colour_map(file, palette, std::size_t{1} << 8 * sizeof(Sample));
  }
  file.set(TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
  constexpr std::size_t strip_bytes = 1 << 18;
  const std::size_t strip_rows = strip_bytes / (width * sizeof(Sample));
  const std::uint32_t rows = std::clamp<std::size_t>(strip_rows, 1, height);
  file.set(TIFFTAG_ROWSPERSTRIP, rows);
  std::vector<Sample> strip;
  for (std::uint32_t index = 0; !cells.empty(); ++index) {
    const std::size_t count = std::min(cells.size(), std::size_t{rows} * width);
    strip.assign(cells.begin(), cells.begin() + count);
    file.check(TIFFWriteEncodedStrip(file.get(), index, strip.data(), count * sizeof(Sample)) > 0);
    cells = cells.subspan(count);
  }
  file.check(TIFFWriteDirectory(file.get()) != 0);
}

template <class Sample, class Cell>
void put_tiff_pages(std::ostream& out, const std::vector<std::size_t>& sizes,
                    std::span<const Cell> cells, std::optional<std::uint32_t> largest,
                    const std::optional<Geometry>& geometry, const Legend::Palette& palette = {}) {
  if (cells.empty()) refuse("a TIFF needs a pixel, and this shape covers none");
  if (std::ranges::max(sizes) > UINT32_MAX) {
    refuse("a TIFF of {} pixels is past the limit of 2^32 - 1 a side", fmt::join(sizes, " x "));
  }
  // Fewer programs open BigTIFF, so it is kept for what might not compress to under 4 GiB.
  const bool big = cells.size() * sizeof(Sample) > std::uint64_t{15} << 28;
  TiffFile file(big ? TiffFile::Offsets::big : TiffFile::Offsets::classic);
  file.set(TIFFTAG_IMAGEDESCRIPTION, imagej_description(sizes, largest, geometry).c_str());
  const std::size_t page_cells = sizes[0] * sizes[1];
  for (std::size_t start = 0; start < cells.size(); start += page_cells) {
    if (geometry) {
      file.set(TIFFTAG_RESOLUTIONUNIT, RESUNIT_NONE);
      file.set(TIFFTAG_XRESOLUTION, 1 / geometry->spacing.at(0));
      file.set(TIFFTAG_YRESOLUTION, 1 / geometry->spacing.at(1));
    }
    put_tiff_page<Sample>(file, sizes[0], cells.subspan(start, page_cells), palette);
  }
  out << file.bytes();
}

}  // namespace

void put_tiff_values(std::ostream& out, const GridView& grid,
                     const std::optional<Geometry>& geometry, const Legend::Palette& palette) {
  ndevm::detail::with_cell_type(grid.type, [&]<class Stored>(Stored) {
    put_tiff_pages<Stored>(out, grid.sizes, cells_as<Stored>(grid), {}, geometry, palette);
  });
}

void put_tiff(std::ostream& out, const GridView& grid, const std::optional<Geometry>& geometry) {
  const std::vector<std::size_t>& sizes = grid.sizes;
  if (grid.type == CellType::uint8) {
    return put_tiff_pages<std::uint8_t>(out, sizes, cells_as<std::uint8_t>(grid), 1, geometry);
  }
  const auto labels = cells_as<std::uint32_t>(grid);
  const std::uint32_t largest = labels.empty() ? 0 : std::ranges::max(labels);
  if (largest <= UINT8_MAX) {
    put_tiff_pages<std::uint8_t>(out, sizes, labels, largest, geometry);
  } else if (largest <= UINT16_MAX) {
    put_tiff_pages<std::uint16_t>(out, sizes, labels, largest, geometry);
  } else {
    put_tiff_pages<std::uint32_t>(out, sizes, labels, largest, geometry);
  }
}

}  // namespace ndevm::formats
