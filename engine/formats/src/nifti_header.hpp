// The headers of NIfTI-1 and NIfTI-2, after nifti1.h and nifti2.h. Analyze 7.5 has the first one's
// layout, with other things where it has its magic string and its geometry.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <string>

#include "grid_readers.hpp"

namespace ndevm::formats {

/// The types and byte offsets of the fields that matter here. scl_inter follows scl_slope,
/// sform_code follows qform_code, and qoffset follows quatern.
struct Nifti1 {
  using Size = std::int16_t;
  using Offset = float;
  using Real = float;
  using Code = std::int16_t;
  using UnitCode = std::uint8_t;
  static constexpr std::size_t size = 348, magic = 344, datatype = 70, bitpix = 72, dim = 40,
                               vox_offset = 108, scl_slope = 112, intent_code = 68, pixdim = 76,
                               xyzt_units = 123, toffset = 136, qform_code = 252, quatern = 256,
                               srow = 280;
  static constexpr std::string_view attached_magic = "n+1";
};

struct Nifti2 {
  using Size = std::int64_t;
  using Offset = std::int64_t;
  using Real = double;
  using Code = std::int32_t;
  using UnitCode = std::int32_t;
  static constexpr std::size_t size = 540, magic = 4, datatype = 12, bitpix = 14, dim = 16,
                               vox_offset = 168, scl_slope = 176, intent_code = 504, pixdim = 104,
                               xyzt_units = 500, toffset = 216, qform_code = 344, quatern = 352,
                               srow = 400;
  static constexpr std::string_view attached_magic{"n+2\0\r\n\32\n", 8};
};

/// In the order of CellType.
inline constexpr std::array<int, 10> nifti_datatypes{2, 256, 512, 4, 768, 8, 1280, 1024, 16, 64};

/// xyzt_units holds the unit of space in its low three bits, and that of time in the next three.
inline constexpr std::array<std::string_view, 8> nifti_space_units{"", "m", "mm", "um"};
inline constexpr std::array<std::string_view, 8> nifti_time_units{"",   "s",   "ms",   "us",
                                                                  "Hz", "ppm", "rad/s"};

struct NiftiHeader {
  std::string bytes;
  bool big_endian = false;

  template <class Field>
  [[nodiscard]] Field field(std::size_t offset, std::size_t element = 0) const {
    std::array<char, sizeof(Field)> stored{};
    bytes.copy(stored.data(), stored.size(), offset + element * stored.size());
    if (big_endian != (std::endian::native == std::endian::big)) std::ranges::reverse(stored);
    return std::bit_cast<Field>(stored);
  }
};

/// From the sform, or else the qform, or else the spacing alone, as nibabel chooses.
template <class Version>
std::optional<Geometry> nifti_geometry(const Source& source, const NiftiHeader& header,
                                       std::size_t axes);

std::optional<Geometry> analyze_geometry(const NiftiHeader& header, std::size_t axes);

}  // namespace ndevm::formats
