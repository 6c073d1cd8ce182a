// The grid formats, and what they share.
#pragma once

#include <charconv>
#include <optional>
#include <string_view>

#include "bytes.hpp"
#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

class SlabReader;

/// A file being read. Its path serves for warnings and for finding the files that it names.
struct Source {
  std::filesystem::path path;
  Bytes bytes;
  const ReadOptions& options;
  /// Given if only the shape is wanted, and `bytes` are those of a MappedFile.
  SlabReader* slabs = nullptr;

  void warn(std::string_view message) const;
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
Grid read_slices(const std::filesystem::path& path, const ReadOptions& options);

/// Throws, naming a converter, if the file is DICOM by its ending or its content.
void refuse_if_dicom(const std::filesystem::path& path);

/// Throws if the sizes in a raw file's name or in the options are past the limits.
void check_raw_sizes(const std::filesystem::path& path, const ReadOptions& options);

/// The number of cells. Throws if it, or the number of axes, is past the limits.
std::uint64_t count_cells(const std::vector<std::size_t>& sizes, const Limits& limits);

/// Brings cells of `width` bytes from the stored byte order to this machine's.
void to_native_order(std::vector<std::byte>& cells, std::size_t width, bool big_endian);

/// Reads the cells that the grid's sizes and type call for. Returns whether bytes are left over.
bool read_cells(Grid& grid, const Bytes& bytes, std::uint64_t offset, bool big_endian,
                const Limits& limits);

/// The same for mapped cells that the parser will leave as they are, with the same sizes. The
/// source's SlabReader may take them, and the grid then has none.
bool read_final_cells(Grid& grid, const Bytes& bytes, std::uint64_t offset, bool big_endian,
                      const Source& source);

/// Turns uint16 cells that hold the bits of 16-bit floats into float32.
void widen_half_precision(Grid& grid);

/// Expands "slice%03d.raw 1 40 1". Returns none if `value` is not of that form.
std::vector<std::string> numbered_files(std::string_view value);

inline constexpr std::string_view left_over_warning = "the bytes after the last cell were ignored";

/// None unless all of `text` is one number that fits the type.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

/// Takes the next word off `text`; empty at its end.
std::string_view take_word(std::string_view& text, std::string_view separators = " \t\n\r\v\f");

}  // namespace ndevm::formats
