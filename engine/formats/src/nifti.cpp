// NIfTI-1, NIfTI-2 and Analyze 7.5, as one file or as a .hdr and .img pair. nifticlib's loader is
// not used: it takes memory on the header's word, before it has seen the data.
#include <cmath>

#include "grid_readers.hpp"
#include "layers.hpp"
#include "ndevm/support/text.hpp"
#include "nifti_header.hpp"
#include "refuse.hpp"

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

Codec codec_named_by(const std::filesystem::path& path) {
  const std::string ending = lower_case(path.extension().string());
  return ending == ".gz" ? Codec::gzip : ending == ".bz2" ? Codec::bzip2 : Codec::none;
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

/// Browsers unpack a file and keep its name.
Bytes partner_bytes(const std::filesystem::path& path, const MappedFile& file) {
  const Codec codec = codec_named_by(path);
  const bool packed = file.bytes().starts_with(codec == Codec::gzip ? "\x1F\x8B" : "BZh");
  return {file.bytes(), packed ? codec : Codec::none};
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

/// NIfTI has space on its first three axes, time on the fourth, and a cell's values on the fifth.
void keep_nifti_space(Grid& grid, int intent, const Source& source) {
  const bool is_colour = intent == 2003 || intent == 2004;
  const bool is_vector = (intent >= 1004 && intent <= 1010) || intent == 2006 || intent == 2007;
  if (grid.sizes.size() >= 5 && grid.sizes[4] > 1 && is_colour) {
    merge_colours(grid, 4, ColourModel::rgb, source.options);
  } else if (grid.sizes.size() >= 5 && grid.sizes[4] > 1 && is_vector) {
    source.warn("axis 5 holds a vector for each cell, which is filled if any component is");
    unite_layers(grid, 4, source.options);
  }
  while (grid.sizes.size() > 3 && grid.sizes.back() == 1) drop_axis(grid, grid.sizes.size() - 1);
  if (grid.sizes.size() > 3) source.warn(outside_space_warning(3));
}

/// SPM may keep the true place of an Analyze grid in a MATLAB file beside it.
void heed_spm_matrix(Grid& grid, const Source& source) {
  std::error_code ignored;
  if (!grid.geometry || !exists(partner_of(source.path, ".mat", ".MAT"), ignored)) return;
  source.warn("the .mat file beside it is not read, so the grid has a spacing but no place");
  grid.geometry->origin.reset();
  grid.geometry->directions.clear();
}

/// `image` is the second file of a pair, if the user named that one.
template <class Version>
Grid parse_nifti_as(const Source& source, const NiftiHeader& header, const Bytes* image) {
  if (header.bytes.size() < Version::size) refuse("the file is cut short in its header");
  const std::string magic = header.bytes.substr(Version::magic, 2);
  const bool attached = magic == "n+";
  const bool analyze = !attached && magic != "ni";
  if (analyze && (Version::size != Nifti1::size ||
                  lower_case(without_codec(source.path).extension().string()) == ".nii")) {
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
  if (coloured) {
    grid = {.sizes = grid.sizes};
    grid.sizes.insert(grid.sizes.begin(), datatype == rgb_datatype ? 3 : 4);
  }

  const auto offset =
      static_cast<double>(header.field<typename Version::Offset>(Version::vox_offset));
  if (!(offset < 0x1p53)) refuse("vox_offset {} is not a place in a file", offset);
  // Four bytes that announce extensions follow an attached header.
  const double earliest = attached ? Version::size + 4 : 0;
  const auto read_from = [&](const Bytes& bytes) {
    const auto first = static_cast<std::uint64_t>(std::max(offset, earliest));
    // Axes of one cell after the third are dropped below, and a fifth may be merged.
    Grid kept = grid;
    while (!source.options.all_axes && kept.sizes.size() > 3 && kept.sizes.back() == 1)
      kept.sizes.pop_back();
    const bool left_over =
        !coloured && kept.sizes.size() < 5
            ? read_final_cells(kept, bytes, first, header.big_endian, source)
            : read_cells(kept, bytes, first, header.big_endian, source.options.limits);
    grid.cells = std::move(kept.cells);
    if (left_over) source.warn(left_over_warning);
  };
  if (attached || image != nullptr) {
    read_from(attached ? source.bytes : *image);
  } else {
    const std::filesystem::path path = partner_of(source.path, ".img", ".IMG");
    at_place(path.string(), [&] { read_from(partner_bytes(path, MappedFile(path))); });
  }

  if (coloured) merge_colours(grid, 0, ColourModel::rgb, source.options);
  grid.geometry = analyze ? analyze_geometry(header, grid.sizes.size())
                          : nifti_geometry<Version>(source, header, grid.sizes.size());
  if (analyze) heed_spm_matrix(grid, source);
  if (!source.options.all_axes) keep_nifti_space(grid, intent, source);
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
        {source.path, partner_bytes(path, file), source.options, source.slabs}, &source.bytes);
  });
}

}  // namespace ndevm::formats
