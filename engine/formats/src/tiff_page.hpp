// One page of a TIFF: how its pixels are stored, and their samples.
#pragma once

#include <vector>

#include "layers.hpp"
#include "tiff_file.hpp"

namespace ndevm::formats {

struct PageFormat {
  std::uint32_t width;
  std::uint32_t height;
  std::uint16_t samples;
  std::uint16_t bits;
  std::uint16_t sample_format;
  std::uint16_t photometric;
  /// Each sample has a plane of its own.
  bool planar;
  bool ends_in_alpha;
  std::uint16_t orientation;

  /// Of the current page. Throws for a kind of pixel that is not read.
  explicit PageFormat(TiffFile& file);
  bool operator==(const PageFormat&) const = default;

  /// Holds a sample. That of a 16-bit float is uint16.
  [[nodiscard]] CellType type() const;
  /// Of its samples as they are stored, the fastest first.
  [[nodiscard]] std::vector<GridAxis> axes() const;
  /// For a message.
  [[nodiscard]] std::string summary() const;
};

/// The samples of the current page in whole cells, plane by plane if it is planar. Memory is taken
/// as they are decoded.
std::vector<std::byte> read_page_samples(TiffFile& file, const PageFormat& format);

/// The colours of the page that is open.
Legend::Palette page_palette(const TiffFile& file, const PageFormat& format);

}  // namespace ndevm::formats
