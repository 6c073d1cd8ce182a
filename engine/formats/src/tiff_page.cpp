#include "tiff_page.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "ndevm/support/refuse.hpp"

namespace ndevm::formats {
namespace {

constexpr tmsize_t max_piece_bytes = tmsize_t{1} << 28;

/// Room for a row or a tile.
std::vector<std::byte> piece_buffer(const TiffFile& file, tmsize_t size) {
  file.check(size > 0);
  if (size > max_piece_bytes) {
    refuse("a row or tile of {} bytes is past the limit of 256 MiB", size);
  }
  return std::vector<std::byte>(size);
}

/// Samples that are not whole bytes are packed with the first in the highest bits.
void append_samples(const std::byte* row, std::size_t count, unsigned bits,
                    std::vector<std::byte>& out) {
  if (bits % 8 == 0) {
    out.insert(out.end(), row, row + count * (bits / 8));
    return;
  }
  const std::size_t start = out.size();
  out.resize(start + count * (bits < 8 ? 1 : 2));
  std::uint32_t held = 0;
  unsigned held_bits = 0;
  for (std::size_t index = 0; index < count; ++index) {
    for (; held_bits < bits; held_bits += 8) held = held << 8 | std::to_integer<unsigned>(*row++);
    held_bits -= bits;
    const std::uint16_t value = held >> held_bits & ((1U << bits) - 1);
    if (bits < 8) {
      out[start + index] = static_cast<std::byte>(value);
    } else {
      std::memcpy(&out[start + 2 * index], &value, sizeof value);
    }
  }
}

void append_strips(TiffFile& file, const PageFormat& format, std::uint16_t plane,
                   std::vector<std::byte>& out) {
  const std::size_t count = std::size_t{format.width} * (format.planar ? 1 : format.samples);
  std::vector<std::byte> row = piece_buffer(file, TIFFScanlineSize(file.get()));
  file.check(row.size() * 8 >= count * format.bits);
  for (std::uint32_t y = 0; y < format.height; ++y) {
    file.check(TIFFReadScanline(file.get(), row.data(), y, plane) > 0);
    append_samples(row.data(), count, format.bits, out);
  }
}

void append_tiles(TiffFile& file, const PageFormat& format, std::uint16_t plane,
                  std::vector<std::byte>& out) {
  const std::size_t samples = format.planar ? 1 : format.samples;
  const std::size_t across = file.field<std::uint32_t>(TIFFTAG_TILEWIDTH, 0);
  const std::size_t down = file.field<std::uint32_t>(TIFFTAG_TILELENGTH, 0);
  std::vector<std::byte> tile = piece_buffer(file, TIFFTileSize(file.get()));
  const std::size_t row_bytes = (across * samples * format.bits + 7) / 8;
  file.check(row_bytes > 0 && down > 0 && tile.size() / row_bytes >= down);
  for (std::size_t top = 0; top < format.height; top += down) {
    std::vector<std::vector<std::byte>> rows;
    for (std::size_t left = 0; left < format.width; left += across) {
      file.check(TIFFReadTile(file.get(), tile.data(), left, top, 0, plane) > 0);
      rows.resize(std::min(down, format.height - top));
      for (std::size_t y = 0; y < rows.size(); ++y) {
        append_samples(&tile[y * row_bytes], std::min(across, format.width - left) * samples,
                       format.bits, rows[y]);
      }
    }
    for (const std::vector<std::byte>& row : rows) out.insert(out.end(), row.begin(), row.end());
  }
}

bool last_sample_is_alpha(const TiffFile& file) {
  std::uint16_t count = 0;
  const std::uint16_t* kinds = nullptr;
  return TIFFGetField(file.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds) != 0 && count > 0 &&
         kinds[count - 1] != EXTRASAMPLE_UNSPECIFIED;
}

}  // namespace

PageFormat::PageFormat(TiffFile& file)
    : width(file.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH, 0)),
      height(file.field<std::uint32_t>(TIFFTAG_IMAGELENGTH, 0)),
      samples(file.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1)),
      bits(file.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1)),
      sample_format(file.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT)),
      photometric(file.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)),
      planar(samples > 1 &&
             file.field<std::uint16_t>(TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE),
      ends_in_alpha(samples > 1 && last_sample_is_alpha(file)),
      orientation(file.field<std::uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT)) {
  file.check(width > 0 && height > 0 && samples > 0);
  if (photometric == PHOTOMETRIC_YCBCR && !planar &&
      file.field<std::uint16_t>(TIFFTAG_COMPRESSION, 0) == COMPRESSION_JPEG) {
    file.set(TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    photometric = PHOTOMETRIC_RGB;
  }
  if (photometric > PHOTOMETRIC_MASK) {
    refuse("its colours are not grey, RGB or a palette (photometric {}); save it as one of those",
           photometric);
  }
  if (photometric == PHOTOMETRIC_PALETTE &&
      (samples > 1 || (type() != CellType::uint8 && type() != CellType::uint16) ||
       sample_format == SAMPLEFORMAT_IEEEFP)) {
    refuse("a palette needs one unsigned sample of up to 16 bits, and it has {}", summary());
  }
  if (file.field<std::uint32_t>(TIFFTAG_IMAGEDEPTH, 1) > 1) {
    refuse("it keeps a volume in one page (ImageDepth); save it with a page for each slice");
  }
}

CellType PageFormat::type() const {
  using enum CellType;
  if (sample_format == SAMPLEFORMAT_UINT || sample_format == SAMPLEFORMAT_VOID) {
    if (bits >= 1 && bits <= 16) return bits <= 8 ? uint8 : uint16;
    if (bits == 32 || bits == 64) return bits == 32 ? uint32 : uint64;
  } else if (sample_format == SAMPLEFORMAT_INT) {
    if (bits == 8 || bits == 16) return bits == 8 ? int8 : int16;
    if (bits == 32 || bits == 64) return bits == 32 ? int32 : int64;
  } else if (sample_format == SAMPLEFORMAT_IEEEFP) {
    if (bits == 16) return uint16;
    if (bits == 32 || bits == 64) return bits == 32 ? float32 : float64;
  }
  refuse("it has {}; only integers of 1 to 16, 32 or 64 bits and floats of 16, 32 or 64 are read",
         summary());
}

std::vector<GridAxis> PageFormat::axes() const {
  std::vector<GridAxis> all{{AxisKind::space, width}, {AxisKind::space, height}};
  if (samples == 1) return all;
  const bool is_colour = photometric == PHOTOMETRIC_RGB && samples == (ends_in_alpha ? 4 : 3);
  all.insert(planar ? all.end() : all.begin(),
             {is_colour ? AxisKind::rgb : AxisKind::channels, samples, ends_in_alpha,
              !planar && (is_colour || ends_in_alpha)});
  return all;
}

std::string PageFormat::summary() const {
  const char* kind = sample_format == SAMPLEFORMAT_INT      ? "signed"
                     : sample_format == SAMPLEFORMAT_IEEEFP ? "float"
                     : sample_format > SAMPLEFORMAT_VOID    ? "complex"
                                                            : "unsigned";
  return fmt::format("{} x {} pixels of {} x {}-bit {} (photometric {}, orientation {})", width,
                     height, samples, bits, kind, photometric, orientation);
}

std::vector<std::byte> read_page_samples(TiffFile& file, const PageFormat& format) {
  std::vector<std::byte> samples;
  const std::uint16_t planes = format.planar ? format.samples : 1;
  for (std::uint16_t plane = 0; plane < planes; ++plane) {
    (TIFFIsTiled(file.get()) != 0 ? append_tiles : append_strips)(file, format, plane, samples);
  }
  return samples;
}

Legend::Palette page_palette(const TiffFile& file, const PageFormat& format) {
  const std::uint16_t* red = nullptr;
  const std::uint16_t* green = nullptr;
  const std::uint16_t* blue = nullptr;
  file.check(TIFFGetField(file.get(), TIFFTAG_COLORMAP, &red, &green, &blue) != 0);
  Legend::Palette palette(std::size_t{1} << format.bits);
  // Entries should have 16 bits, but some writers give them 8.
  int shift = 0;
  for (std::size_t index = 0; index < palette.size(); ++index) {
    if (std::max({red[index], green[index], blue[index]}) > 255) shift = 8;
  }
  for (std::size_t index = 0; index < palette.size(); ++index) {
    const auto level = [&](const std::uint16_t* of) -> std::uint8_t { return of[index] >> shift; };
    palette[index] = {level(red), level(green), level(blue), 255};
  }
  return palette;
}

}  // namespace ndevm::formats
