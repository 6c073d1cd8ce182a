// The header of a NRRD file, after Teem's "Definition of NRRD File Format". Teem's own loader is
// not used: it takes memory on the header's word, before it has seen the data.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "grid_readers.hpp"

namespace ndevm::formats {

enum class NrrdEncoding { raw, ascii, hex, gzip, bzip2 };

struct NrrdHeader {
  std::vector<std::size_t> sizes;
  CellType type = CellType::uint8;
  NrrdEncoding encoding = NrrdEncoding::raw;
  bool big_endian = false;
  std::int64_t line_skip = 0;
  /// -1 puts the cells at the end of the data.
  std::int64_t byte_skip = 0;
  /// Each holds an equal share of the cells. Empty if the data follows the header.
  std::vector<std::string> data_files;
  /// The text of every field, under its usual name.
  std::map<std::string, std::string_view> fields;
  /// The lines "key:=value", in which programs say what the format has no field for.
  std::map<std::string, std::string_view> notes;
};

/// Takes the header off the front of `text`.
NrrdHeader take_nrrd_header(std::string_view& text);

/// The signs that turn a vector of this `space` into RAS, and back. A space that is not named
/// after the patient is taken as LPS, as ITK and 3D Slicer take it.
WorldVector nrrd_space_signs(const std::string& space);

/// Whether `keep_nrrd_space` is sure to leave the cells and their axes as they are.
bool keeps_nrrd_axes(const NrrdHeader& header, const ReadOptions& options);

/// Gives the grid its geometry, and settles the axes that are not space.
void keep_nrrd_space(Grid& grid, const NrrdHeader& header, const Source& source);

}  // namespace ndevm::formats
