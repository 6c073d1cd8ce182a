// NIfTI-1 and NIfTI-2, as one file or as a .hdr and .img pair, after nifti1.h and nifti2.h.
// nifticlib's loader is not used: it takes memory on the header's word, before it has seen the
// data.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>

#include "grid_readers.hpp"
#include "refuse.hpp"

namespace ndevm::formats {
namespace {

/// The types and byte offsets of the fields that matter here. scl_inter follows scl_slope.
struct Nifti1 {
  using Size = std::int16_t;
  using Offset = float;
  using Real = float;
  static constexpr std::size_t size = 348, magic = 344, datatype = 70, dim = 40, vox_offset = 108,
                               scl_slope = 112;
};

struct Nifti2 {
  using Size = std::int64_t;
  using Offset = std::int64_t;
  using Real = double;
  static constexpr std::size_t size = 540, magic = 4, datatype = 12, dim = 16, vox_offset = 168,
                               scl_slope = 176;
};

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

CellType nifti_cell_type(int code) {
  using enum CellType;
  static const std::map<int, CellType> types{
      {2, uint8},  {4, int16},    {8, int32},    {16, float32}, {64, float64},
      {256, int8}, {512, uint16}, {768, uint32}, {1024, int64}, {1280, uint64}};
  if (!types.contains(code)) {
    refuse("datatype {} is not read; only integers and floats of up to 64 bits are", code);
  }
  return types.at(code);
}

std::filesystem::path image_beside(std::filesystem::path header) {
  if (header.extension() == ".gz") header.replace_extension();
  header.replace_extension(header.extension() == ".HDR" ? ".IMG" : ".img");
  const std::filesystem::path compressed = header.string() + ".gz";
  std::error_code ignored;
  return !exists(header, ignored) && exists(compressed, ignored) ? compressed : header;
}

template <class Version>
Grid describe_nifti_grid(const NiftiHeader& header) {
  Grid grid{.type = nifti_cell_type(header.field<std::int16_t>(Version::datatype))};
  const std::int64_t dimension = header.field<typename Version::Size>(Version::dim);
  if (dimension < 1 || dimension > 7) refuse("dim[0] must be from 1 to 7, not {}", dimension);
  for (int axis = 1; axis <= dimension; ++axis) {
    const std::int64_t size = header.field<typename Version::Size>(Version::dim, axis);
    if (size < 1) refuse("dim[{}] must be positive, not {}", axis, size);
    grid.sizes.push_back(size);
  }
  // A slope of zero means no scaling, and writers use NaN for the same.
  const double slope = header.field<typename Version::Real>(Version::scl_slope);
  const double intercept = header.field<typename Version::Real>(Version::scl_slope, 1);
  if (std::isfinite(slope) && slope != 0) {
    grid.slope = slope;
    grid.intercept = std::isfinite(intercept) ? intercept : 0;
  }
  return grid;
}

template <class Version>
Grid parse_nifti_as(const Source& source, const NiftiHeader& header) {
  if (header.bytes.size() < Version::size) refuse("the file is cut short in its header");
  const std::string magic = header.bytes.substr(Version::magic, 2);
  const bool attached = magic == "n+";
  if (!attached && magic != "ni") refuse("this is not a NIfTI file: its magic string is missing");
  Grid grid = describe_nifti_grid<Version>(header);

  const auto offset =
      static_cast<double>(header.field<typename Version::Offset>(Version::vox_offset));
  if (!(offset < 0x1p53)) refuse("vox_offset {} is not a place in a file", offset);
  // Four bytes that announce extensions follow an attached header.
  const double earliest = attached ? Version::size + 4 : 0;
  const auto read_from = [&](const Bytes& bytes) {
    const auto first = static_cast<std::uint64_t>(std::max(offset, earliest));
    if (read_cells(grid, bytes, first, header.big_endian, source.options.limits)) {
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
  for (const bool big_endian : {false, true}) {
    const NiftiHeader header{source.bytes.head(Nifti2::size), big_endian};
    const auto size = header.field<std::uint32_t>(0);
    if (size == Nifti1::size) return parse_nifti_as<Nifti1>(source, header);
    if (size == Nifti2::size) return parse_nifti_as<Nifti2>(source, header);
  }
  refuse("this is not a NIfTI file: its header size is neither 348 nor 540");
}

}  // namespace ndevm::formats
