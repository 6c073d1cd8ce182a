// The grid formats, and what they share.
#pragma once

#include <optional>
#include <string_view>

#include "bytes.hpp"
#include "idle_options.hpp"
#include "ndevm/formats/read.hpp"
#include "ndevm/support/number.hpp"

namespace ndevm::formats {

class SlabReader;

/// A file being read. Its path serves for warnings and for finding the files that it names.
struct Source {
  std::filesystem::path path;
  Bytes bytes;
  const ReadOptions& options;
  /// Given if only the shape is wanted, and `bytes` are those of a MappedFile.
  SlabReader* slabs = nullptr;
  ActedFlags* acted = nullptr;

  void warn(std::string_view message) const;
  /// Notes that this flag, if it was given, has had its say.
  void note_acted(std::string_view flag) const {
    if (acted != nullptr) acted->insert(flag);
  }
  /// For a geometry that cannot be used. Throws, unless the options ignore geometry.
  [[nodiscard]] std::nullopt_t no_geometry(std::string_view cause) const;
};

Grid parse_raw(const Source& source);
Grid parse_npy(const Source& source);
Grid parse_nrrd(const Source& source);
Grid parse_nifti(const Source& source);
/// The .img of a pair, or raw cells if their sizes are given.
Grid parse_nifti_image(const Source& source);
Grid parse_netpbm(const Source& source);
Grid parse_png(const Source& source);
Grid parse_tiff(const Source& source);
Grid parse_metaimage(const Source& source);
Grid parse_npz(const Source& source);

/// The images in a folder as a volume.
Grid read_slices(const Source& folder);

/// Any of these, by its name. `request` has no bytes yet.
Grid parse_grid_file(const Source& request);

/// Throws, naming a converter, if the file is DICOM by its ending or its content.
void refuse_if_dicom(const std::filesystem::path& path);

/// Throws if the sizes in a raw file's name or in the options are past the limits.
void check_raw_sizes(const std::filesystem::path& path, const ReadOptions& options);

/// The number of cells. Throws if it, or the number of axes, is past the limits.
std::uint64_t count_cells(const std::vector<std::size_t>& sizes, const Limits& limits);

/// Brings cells of `width` bytes from the stored byte order to this machine's.
void to_native_order(std::vector<std::byte>& cells, std::size_t width, bool big_endian);

/// Adds `size` bytes of cells to the grid, as they are stored, or throws unless they are the last.
/// `is_final` says that they are all of its cells, in a MappedFile, and that the parser will leave
/// them as they are. The source's SlabReader may then take them, and the grid has none.
void append_cells(Grid& grid, const Bytes& bytes, std::uint64_t offset, std::uint64_t size,
                  bool big_endian, bool is_final, const Source& source);

/// The same for all the cells that the grid's sizes and type call for, in this machine's order.
void read_cells(Grid& grid, const Bytes& bytes, std::uint64_t offset, bool big_endian,
                bool is_final, const Source& source);

/// Turns uint16 cells that hold the bits of 16-bit floats into float32.
void widen_half_precision(Grid& grid);

/// Takes the next word off `text`; empty at its end.
std::string_view take_word(std::string_view& text, std::string_view separators = " \t\n\r\v\f");

}  // namespace ndevm::formats
