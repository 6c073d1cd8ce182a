// NIfTI-1, NIfTI-2 and Analyze 7.5, as one file or as a .hdr and .img pair. nifticlib's loader is
// not used: it takes memory on the header's word, before it has seen the data.
#include <cmath>
#include <limits>

#include "cell_values.hpp"
#include "grid_readers.hpp"
#include "layers.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "nifti_header.hpp"

namespace ndevm::formats {
namespace {

constexpr int rgb_datatype = 128;
constexpr int rgba_datatype = 2304;

CellType nifti_cell_type(int code) {
  if (code == rgb_datatype || code == rgba_datatype) return CellType::uint8;
  const auto* found = std::ranges::find(nifti_datatypes, code);
  if (found == nifti_datatypes.end()) {
    refuse("datatype {} is not read; only colours, and integers and floats of up to 64 bits are",
           code);
  }
  return static_cast<CellType>(found - nifti_datatypes.begin());
}

std::filesystem::path without_codec(std::filesystem::path path) {
  return codec_named_by(path) == Codec::none ? path : path.replace_extension();
}

/// The other file of a pair, packed or not. One that is packed like `path` comes first.
std::filesystem::path partner_of(const std::filesystem::path& path, const char* lower,
                                 const char* upper) {
  const std::string stem = without_codec(path).replace_extension().string();
  const std::string packing = codec_named_by(path) == Codec::none ? "" : path.extension().string();
  for (const char* codec : {packing.c_str(), "", ".gz", ".bz2"}) {
    for (const char* ending : {lower, upper}) {
      std::error_code ignored;
      if (std::filesystem::exists(stem + ending + codec, ignored)) return stem + ending + codec;
    }
  }
  return stem + lower;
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

AxisKind fifth_axis_kind(int intent) {
  if (intent == 2003 || intent == 2004) return AxisKind::rgb;
  const bool is_vector = (intent >= 1004 && intent <= 1010) || intent == 2006 || intent == 2007;
  return is_vector ? AxisKind::channels : AxisKind::series;
}

/// Whether the slope is that of whole numbers that were stretched to fill the type.
bool may_be_stretched(const Grid& grid) {
  return grid.type < CellType::float32 &&
         std::abs(grid.slope) < (grid.type < CellType::uint16 ? 1 : 0.1);
}

/// nibabel stretches floats over an integer type, so the 1.0 of a mask comes back as 0.99999999977.
/// If the type's top is reached, and every cell is as near a whole number as it can be, it is that.
void restore_whole_values(Grid& grid) {
  const bool reaches_top = ndevm::detail::with_cell_type(grid.type, [&]<class Stored>(Stored) {
    const long double top = 0.999L * std::numeric_limits<Stored>::max();
    for (std::size_t index = 0, count = cell_count(grid); index < count; ++index) {
      if (stored_cell<Stored>(grid, index) >= top) return true;
    }
    return false;
  });
  if (!reaches_top) return;
  const double reach = std::abs(grid.slope) / 2 + 0x1p-22 * std::abs(grid.intercept);
  std::vector<std::byte> whole;
  whole.reserve(cell_count(grid) * sizeof(float));
  const bool restored = with_cell_values(grid, [&](auto value) {
    for (std::size_t index = 0, count = cell_count(grid); index < count; ++index) {
      const auto exact = static_cast<double>(value(index));
      if (!(std::abs(exact) < 0x1p19)) return false;
      const auto nearest = static_cast<float>(std::nearbyint(exact) + 0.0);
      if (std::abs(exact - nearest) > reach + 0x1p-22 * std::abs(exact)) return false;
      const auto bytes = std::as_bytes(std::span(&nearest, 1));
      whole.insert(whole.end(), bytes.begin(), bytes.end());
    }
    return true;
  });
  if (restored) grid = {.sizes = grid.sizes, .type = CellType::float32, .cells = std::move(whole)};
}

/// `image` is the second file of a pair, if the user named that one.
template <class Version>
Grid parse_nifti_as(const Source& source, const NiftiHeader& header, const Bytes* image) {
  if (header.bytes.size() < Version::size) refuse("the file is cut short in its header");
  const std::string magic = header.bytes.substr(Version::magic, 2);
  const bool attached = magic == "n+";
  const bool analyze = !attached && magic != "ni";
  if (analyze && (Version::size != Nifti1::size || format_ending(source.path) == ".nii")) {
    refuse("this is not a NIfTI file: its magic string is missing");
  }
  if (attached && image != nullptr) refuse("the header beside it holds its own cells");
  const int intent = analyze ? 0 : header.field<typename Version::Code>(Version::intent_code);
  if (intent >= 3000 && intent < 3100) {
    refuse(
        "this is CIFTI, a table of brain locations and not a grid; wb_command -cifti-separate "
        "takes its volume out");
  }
  Grid grid = describe_nifti_grid<Version>(header);
  const int datatype = header.field<std::int16_t>(Version::datatype);
  const bool coloured = datatype == rgb_datatype || datatype == rgba_datatype;
  const std::size_t samples = !coloured ? 1 : datatype == rgb_datatype ? 3 : 4;
  if (coloured) grid = {.sizes = grid.sizes};

  const auto offset =
      static_cast<double>(header.field<typename Version::Offset>(Version::vox_offset));
  if (!(offset < 0x1p53)) refuse("vox_offset {} is not a place in a file", offset);
  // Four bytes that announce extensions follow an attached header.
  const double earliest = attached ? Version::size + 4 : 0;
  const auto read_from = [&](const Bytes& bytes) {
    const auto first = static_cast<std::uint64_t>(std::max(offset, earliest));
    // The axes of size 1 that will be dropped must not reach a SlabReader.
    Grid kept = grid;
    while (!source.options.all_axes && kept.sizes.size() > 3 && kept.sizes.back() == 1)
      kept.sizes.pop_back();
    const bool is_final =
        !coloured && !may_be_stretched(grid) && keeps_scan_axes(kept.sizes, source.options);
    if (coloured) kept.sizes.push_back(samples);
    read_cells(kept, bytes, first, header.big_endian, is_final, source);
    grid.cells = std::move(kept.cells);
  };
  if (attached || image != nullptr) {
    read_from(attached ? source.bytes : *image);
  } else {
    const std::filesystem::path path = partner_of(source.path, ".img", ".IMG");
    at_place(path.string(), [&] { read_from(unpacked_by_name(path, MappedFile(path))); });
  }

  merge_samples(grid, {AxisKind::rgb, samples, samples == 4}, source);
  if (may_be_stretched(grid)) restore_whole_values(grid);
  grid.geometry = analyze ? analyze_geometry(header, grid.sizes.size())
                          : nifti_geometry<Version>(source, header, grid.sizes.size());
  std::error_code ignored;
  if (analyze && exists(partner_of(source.path, ".mat", ".MAT"), ignored)) {
    grid.geometry = source.no_geometry("SPM keeps it in the .mat file, which is not read");
  }
  settle_scan_axes(grid, fifth_axis_kind(intent), source);
  return grid;
}

Grid parse_nifti_header(const Source& source, const Bytes* image) {
  for (const bool big_endian : {false, true}) {
    const NiftiHeader header{source.bytes.head(Nifti2::size), big_endian};
    const auto size = header.field<std::uint32_t>(0);
    if (size == Nifti1::size) return parse_nifti_as<Nifti1>(source, header, image);
    if (size == Nifti2::size) return parse_nifti_as<Nifti2>(source, header, image);
  }
  refuse("this is not a NIfTI file: its header size is neither 348 nor 540");
}

}  // namespace

Grid parse_nifti(const Source& source) { return parse_nifti_header(source, nullptr); }

Grid parse_nifti_image(const Source& source) {
  if (!source.options.raw.sizes.empty()) return parse_raw(source);
  const std::filesystem::path path = partner_of(source.path, ".hdr", ".HDR");
  return at_place("its header " + path.string(), [&] {
    const MappedFile file(path);
    return parse_nifti_header(
        {source.path, unpacked_by_name(path, file), source.options, source.slabs, source.acted},
        &source.bytes);
  });
}

}  // namespace ndevm::formats
