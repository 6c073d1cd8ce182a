#include "ndevm/formats/read.hpp"

#include <algorithm>
#include <map>

#include "alignment.hpp"
#include "decimal.hpp"
#include "filling.hpp"
#include "grid_readers.hpp"
#include "height_field.hpp"
#include "ndevm/support/text.hpp"
#include "refuse.hpp"
#include "slab_reader.hpp"
#include "text_readers.hpp"

namespace ndevm::formats {
namespace {

constexpr std::uint64_t max_text_bytes = std::uint64_t{1} << 34;

using GridParser = Grid (*)(const Source&);
using TextParser = ShapeFile (*)(std::string_view, const std::string&, const ReadOptions&);

const std::map<std::string, GridParser> grid_parsers{
    {".raw", parse_raw},       {".npy", parse_npy},         {".nrrd", parse_nrrd},
    {".nhdr", parse_nrrd},     {".nii", parse_nifti},       {".hdr", parse_nifti},
    {".png", parse_png},       {".pbm", parse_netpbm},      {".pgm", parse_netpbm},
    {".pnm", parse_netpbm},    {".img", parse_nifti_image}, {".ppm", parse_netpbm},
    {".tif", parse_tiff},      {".tiff", parse_tiff},       {".mha", parse_metaimage},
    {".mhd", parse_metaimage}, {".npz", parse_npz}};

const std::map<std::string, TextParser> text_parsers{{".json", parse_json_shape},
                                                     {".csv", parse_box_table},
                                                     {".tsv", parse_box_table},
                                                     {".txt", parse_box_table}};

struct FileEnding {
  std::string format;
  Codec codec = Codec::none;

  explicit FileEnding(const std::filesystem::path& path) {
    std::filesystem::path name = lower_case(path.filename().string());
    if (name.extension() == ".gz") codec = Codec::gzip;
    if (name.extension() == ".bz2") codec = Codec::bzip2;
    if (codec != Codec::none) name.replace_extension();
    format = name.extension().string();
  }

  /// Browsers unpack a .gz file and keep its name.
  [[nodiscard]] Bytes bytes_of(const MappedFile& file) const {
    const bool packed = file.bytes().starts_with(codec == Codec::gzip ? "\x1F\x8B" : "BZh");
    return {file.bytes(), packed ? codec : Codec::none};
  }
};

std::string all_bytes(const Bytes& bytes) {
  const std::uint64_t size = bytes.size(max_text_bytes + 1);
  if (size > max_text_bytes) refuse("the file is past the limit of 16 GiB");
  return bytes.head(size);
}

GridParser find_grid_parser(const std::filesystem::path& path, const FileEnding& ending,
                            const ReadOptions& options) {
  if (grid_parsers.contains(ending.format)) return grid_parsers.at(ending.format);
  if (text_parsers.contains(ending.format))
    refuse("this is a list of boxes or vertices, not a grid");
  if (!options.raw.sizes.empty()) return parse_raw;
  refuse_if_dicom(path);
  refuse(
      "the ending {} names no format; ndevm reads .json, .csv, .tsv, .txt, .raw, .npy, .nrrd, "
      ".nhdr, .nii, .hdr, .mha, .mhd, .npz, .tif, .png, .pbm, .pgm and .ppm, a folder of slices, "
      "and "
      "any file as raw cells with --sizes",
      excerpt(ending.format));
}

bool is_folder(const std::filesystem::path& path) {
  std::error_code ignored;
  return is_directory(path, ignored);
}

void warn_of_unused_choices(const Source& source, GridParser parse) {
  const bool has_channels = parse == parse_tiff || parse == parse_metaimage || parse == parse_png ||
                            parse == parse_netpbm;
  if (source.options.channel && !has_channels) source.warn("--channel does not act on this format");
  if (source.options.frame && parse != parse_tiff) source.warn("--frame acts on TIFF alone");
}

/// Scripts read these formats with --sizes and --header-bytes before they had readers. The length
/// tells whether the flags mean this file or another operand.
bool is_described_as_raw(const FileEnding& ending, const Bytes& bytes, const ReadOptions& options) {
  const RawLayout& raw = options.raw;
  if (raw.sizes.empty() ||
      !contains({".tif", ".tiff", ".mha", ".mhd", ".npz", ".ppm"}, ending.format)) {
    return false;
  }
  const std::uint64_t size =
      raw.header_bytes +
      count_cells(raw.sizes, options.limits) * bytes_per_cell(raw.type.value_or(CellType::uint8));
  return bytes.size(size + 1) == size;
}

bool has_byte_order_mark(std::string_view bytes) {
  return bytes.starts_with("\xEF\xBB\xBF") || bytes.starts_with("\xFF\xFE") ||
         bytes.starts_with("\xFE\xFF");
}

void refine(ShapeFile& file, int decimals) {
  const int places = decimals - file.units.decimals;
  if (places == 0) return;
  const auto refined = [&](Coord value) {
    const auto shifted = shifted_left(value, places);
    if (!shifted) {
      refuse(
          "at the {} decimal places of another file, its coordinates do not fit 64 bits; "
          "--decimals N rounds them to N places",
          decimals);
    }
    return *shifted;
  };
  std::vector<Coord> coordinates = file.shape.vertices().coordinates();
  for (Coord& value : coordinates) value = refined(value);
  for (std::size_t& size : file.units.grid_sizes) size = refined(static_cast<Coord>(size));
  file.shape = Shape::from_vertices(file.shape.dimension(), coordinates);
}

}  // namespace

bool is_grid_file(const std::filesystem::path& path) {
  return grid_parsers.contains(FileEnding(path).format) || is_folder(path);
}

bool is_list_file(const std::filesystem::path& path) {
  return text_parsers.contains(FileEnding(path).format);
}

namespace {

Grid parse_grid_file(const std::filesystem::path& path, const ReadOptions& options,
                     SlabReader* slabs) {
  return at_place(path.string(), [&] {
    if (is_folder(path)) return read_slices(path, options);
    const FileEnding ending(path);
    const GridParser parse = find_grid_parser(path, ending, options);
    warn_of_unused_choices({path, {}, options}, parse);
    if (parse == parse_raw) check_raw_sizes(path, options);
    const MappedFile file(path);
    Bytes bytes = ending.bytes_of(file);
    if (is_described_as_raw(ending, bytes, options))
      return parse_raw({path, bytes, options, slabs});
    // The other parsers look at the stored bytes, so those must be plain.
    const bool reads_packed = parse == parse_raw || parse == parse_npy || parse == parse_nifti ||
                              parse == parse_nifti_image;
    std::string plain;
    if (!reads_packed && (bytes.codec != Codec::none || has_byte_order_mark(bytes.stored))) {
      plain = all_bytes(bytes);
      if (has_byte_order_mark(plain))
        plain = decode_text(std::move(plain), "after its byte order mark");
      bytes = {plain};
      slabs = nullptr;
    }
    return parse({path, bytes, options, slabs});
  });
}

ShapeFile read_operand(const std::filesystem::path& path, const ReadOptions& options) {
  const std::string name = path.string();
  const FileEnding ending(path);
  if (text_parsers.contains(ending.format)) {
    std::string bytes =
        at_place(name, [&] { return all_bytes(ending.bytes_of(MappedFile(path))); });
    return text_parsers.at(ending.format)(decode_text(std::move(bytes), name), name, options);
  }
  SlabReader slabs(options);
  const Grid grid = parse_grid_file(path, options, &slabs);
  return at_place(name, [&] {
    ShapeFile file = slabs.has_read() ? slabs.shape_file(grid) : fill_grid(grid, name, options);
    check_vertex_count(file.shape.vertex_count(), options.limits);
    return file;
  });
}

}  // namespace

Grid read_grid(const std::filesystem::path& path, const ReadOptions& options) {
  return parse_grid_file(path, options, nullptr);
}

ShapeFile read_shape(const std::filesystem::path& path, const ReadOptions& options) {
  return std::move(read_operands({{path, options}})[0]);
}

std::vector<ShapeFile> read_shapes(const std::vector<std::filesystem::path>& paths,
                                   const ReadOptions& options) {
  std::vector<Operand> operands;
  operands.reserve(paths.size());
  for (const std::filesystem::path& path : paths) operands.push_back({path, options});
  return read_operands(operands);
}

std::vector<ShapeFile> read_operands(const std::vector<Operand>& operands) {
  std::vector<ShapeFile> files;
  if (operands.empty()) return files;
  Units common;
  for (const auto& [path, options, grid_only] : operands) {
    files.push_back(read_operand(path, options));
    if (files.back().shape.dimension() != files[0].shape.dimension()) {
      refuse("{}: its dimension is {}, but that of {} is {}", path.string(),
             files.back().shape.dimension(), operands[0].path.string(), files[0].shape.dimension());
    }
    common.decimals = std::max(common.decimals, files.back().units.decimals);
  }
  common.geometry = align_grids(operands, files);
  if (common.geometry && std::ssize(common.geometry->spacing) < files[0].shape.dimension()) {
    common.geometry = with_value_axis(*common.geometry);
  }
  for (std::size_t index = 0; index < files.size(); ++index) {
    at_place(operands[index].path.string(), [&] { refine(files[index], common.decimals); });
    const std::vector<std::size_t>& sizes = files[index].units.grid_sizes;
    common.grid_sizes.resize(std::max(common.grid_sizes.size(), sizes.size()));
    for (std::size_t axis = 0; axis < sizes.size(); ++axis) {
      common.grid_sizes[axis] = std::max(common.grid_sizes[axis], sizes[axis]);
    }
  }
  for (ShapeFile& file : files) file.units = common;
  return files;
}

}  // namespace ndevm::formats
