// NIfTI-1 and NIfTI-2, as one file or as a .hdr and .img pair. nifticlib gives the layouts. Its
// loader is not used: it takes memory on the header's word and fills a short file with zeros.
#include <nifti1.h>
#include <nifti2.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

#include "grid_readers.hpp"
#include "refuse.hpp"

namespace ndevm::formats {
namespace {

template <class Field>
Field swapped_if(bool swapped, Field field) {
  auto bytes = std::bit_cast<std::array<std::byte, sizeof field>>(field);
  if (swapped) std::ranges::reverse(bytes);
  return std::bit_cast<Field>(bytes);
}

CellType nifti_cell_type(int code) {
  using enum CellType;
  constexpr std::array<std::pair<int, CellType>, 10> types{{{DT_UINT8, uint8},
                                                            {DT_INT8, int8},
                                                            {DT_UINT16, uint16},
                                                            {DT_INT16, int16},
                                                            {DT_UINT32, uint32},
                                                            {DT_INT32, int32},
                                                            {DT_UINT64, uint64},
                                                            {DT_INT64, int64},
                                                            {DT_FLOAT32, float32},
                                                            {DT_FLOAT64, float64}}};
  for (const auto& [known, type] : types) {
    if (known == code) return type;
  }
  refuse("datatype {} is not read; only integers and floats of up to 64 bits are", code);
}

std::filesystem::path image_beside(std::filesystem::path header) {
  if (header.extension() == ".gz") header.replace_extension();
  header.replace_extension(header.extension() == ".HDR" ? ".IMG" : ".img");
  const std::filesystem::path compressed = header.string() + ".gz";
  std::error_code ignored;
  return !exists(header, ignored) && exists(compressed, ignored) ? compressed : header;
}

template <class Header>
Grid parse_nifti_as(const Source& source, const std::string& start, bool swapped) {
  if (start.size() < sizeof(Header)) refuse("the file is cut short in its header");
  Header header;
  std::memcpy(&header, start.data(), sizeof header);
  const bool attached = header.magic[1] == '+';
  if (header.magic[0] != 'n' || (!attached && header.magic[1] != 'i')) {
    refuse("this is not a NIfTI file: its magic string is missing");
  }

  Grid grid{.type = nifti_cell_type(swapped_if(swapped, header.datatype))};
  const std::int64_t dimension = swapped_if(swapped, header.dim[0]);
  if (dimension < 1 || dimension > 7) refuse("dim[0] must be from 1 to 7, not {}", dimension);
  for (int axis = 1; axis <= dimension; ++axis) {
    const std::int64_t size = swapped_if(swapped, header.dim[axis]);
    if (size < 1) refuse("dim[{}] must be positive, not {}", axis, size);
    grid.sizes.push_back(size);
  }
  // A slope of zero means no scaling, and writers use NaN for the same.
  const double slope = swapped_if(swapped, header.scl_slope);
  const double intercept = swapped_if(swapped, header.scl_inter);
  if (std::isfinite(slope) && slope != 0) {
    grid.slope = slope;
    grid.intercept = std::isfinite(intercept) ? intercept : 0;
  }

  const auto offset = static_cast<double>(swapped_if(swapped, header.vox_offset));
  if (!(offset < 0x1p53)) refuse("vox_offset {} is not a place in a file", offset);
  const double earliest = attached ? sizeof header + sizeof(nifti1_extender) : 0;
  const bool big_endian = swapped != (std::endian::native == std::endian::big);
  const auto read_from = [&](const Bytes& bytes) {
    const auto first = static_cast<std::uint64_t>(std::max(offset, earliest));
    if (read_cells(grid, bytes, first, big_endian, source.options.limits)) {
      source.warn(left_over_warning);
    }
  };
  if (attached) {
    read_from(source.bytes);
  } else {
    const std::filesystem::path image = image_beside(source.path);
    at_place(image.string(), [&] {
      read_from(
          {MappedFile(image).bytes(), image.extension() == ".gz" ? Codec::gzip : Codec::none});
    });
  }
  return grid;
}

}  // namespace

Grid parse_nifti(const Source& source) {
  static_assert(sizeof(nifti_1_header) == 348 && sizeof(nifti_2_header) == 540);
  const std::string start = source.bytes.head(sizeof(nifti_2_header));
  std::uint32_t stored_size = 0;
  std::memcpy(&stored_size, start.data(), std::min(sizeof stored_size, start.size()));
  for (const bool swapped : {false, true}) {
    const std::uint32_t size = swapped_if(swapped, stored_size);
    if (size == sizeof(nifti_1_header))
      return parse_nifti_as<nifti_1_header>(source, start, swapped);
    if (size == sizeof(nifti_2_header))
      return parse_nifti_as<nifti_2_header>(source, start, swapped);
  }
  refuse("this is not a NIfTI file: its header size is neither 348 nor 540");
}

}  // namespace ndevm::formats
