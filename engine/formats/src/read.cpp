#include "ndevm/formats/read.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <map>

#include "alignment.hpp"
#include "decimal.hpp"
#include "filling.hpp"
#include "geojson.hpp"
#include "grid_readers.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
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
                                                     {".geojson", parse_geojson},
                                                     {".csv", parse_box_table},
                                                     {".tsv", parse_box_table},
                                                     {".txt", parse_box_table}};

std::string all_bytes(const Bytes& bytes) {
  const std::uint64_t size = bytes.size(max_text_bytes + 1);
  if (size > max_text_bytes) refuse("the file is past the limit of 16 GiB");
  return bytes.head(size);
}

GridParser find_grid_parser(const std::filesystem::path& path, const ReadOptions& options) {
  const std::string ending = format_ending(path);
  if (grid_parsers.contains(ending)) return grid_parsers.at(ending);
  if (text_parsers.contains(ending))
    refuse("this is a list of boxes, vertices or polygons, not a grid");
  if (!options.raw.sizes.empty()) return parse_raw;
  refuse_if_dicom(path);
  refuse(
      "the ending {} names no format; ndevm reads .json, .geojson, .csv, .tsv, .txt, .raw, .npy, "
      ".nrrd, "
      ".nhdr, .nii, .hdr, .mha, .mhd, .npz, .tif, .png, .pbm, .pgm and .ppm, a folder of slices, "
      "and any file as raw cells with --sizes",
      excerpt(ending));
}

bool is_folder(const std::filesystem::path& path) {
  std::error_code ignored;
  return is_directory(path, ignored);
}

bool has_byte_order_mark(std::string_view bytes) {
  return bytes.starts_with("\xEF\xBB\xBF") || bytes.starts_with("\xFF\xFE") ||
         bytes.starts_with("\xFE\xFF");
}

void refine(ShapeFile& file, int decimals) {
  const int places = decimals - file.units.decimals;
  if (places == 0) return;
  try {
    file.shape = with_more_decimals(file.shape, places);
    for (std::size_t& size : file.units.grid_sizes) {
      size = with_more_decimals(static_cast<Coord>(size), places);
    }
  } catch (const InputError& error) {
    refuse("beside another file, {}; --decimals N rounds them to N places", error.what());
  }
}

}  // namespace

void print_warning(const std::string& message) {
  fmt::print(stderr, "ndevm: warning: {}\n", message);
}

bool is_grid_file(const std::filesystem::path& path) {
  return grid_parsers.contains(format_ending(path)) || is_folder(path);
}

bool is_list_file(const std::filesystem::path& path) {
  return text_parsers.contains(format_ending(path));
}

Grid parse_grid_file(const Source& request) {
  const std::filesystem::path& path = request.path;
  return at_place(path.string(), [&] {
    if (is_folder(path)) return read_slices(request);
    const GridParser parse = find_grid_parser(path, request.options);
    if (parse == parse_raw) check_raw_sizes(path, request.options);
    const MappedFile file(path);
    Source source = request;
    source.bytes = unpacked_by_name(path, file);
    // The other parsers look at the stored bytes, so those must be plain.
    const bool reads_packed = parse == parse_raw || parse == parse_npy || parse == parse_nifti ||
                              parse == parse_nifti_image;
    std::string plain;
    if (!reads_packed && (source.bytes.codec != Codec::none || has_byte_order_mark(file.bytes()))) {
      plain = all_bytes(source.bytes);
      if (has_byte_order_mark(plain))
        plain = decode_text(std::move(plain), "after its byte order mark");
      source.bytes = {plain};
      source.slabs = nullptr;
    }
    return parse(source);
  });
}

namespace {

const ActedFlags flags_of_every_grid{"--threshold", "--label", "--values-as-axis",
                                     "--ignore-geometry"};

ShapeFile read_list(const Operand& operand, ActedFlags& acted) {
  const std::filesystem::path& path = operand.path;
  const std::string name = path.string();
  const TextParser parse = text_parsers.at(format_ending(path));
  acted = {"--decimals"};
  if (parse == parse_box_table) {
    acted.insert({"--columns", "--boxes", "--where", "--all-rows", "--header"});
  }
  if (parse == parse_geojson) acted.insert("--ignore-geometry");
  std::string bytes =
      at_place(name, [&] { return all_bytes(unpacked_by_name(path, MappedFile(path))); });
  return parse(decode_text(std::move(bytes), name), name, operand.options);
}

ShapeFile read_filled_grid(const Operand& operand, ActedFlags& acted) {
  const std::string name = operand.path.string();
  ReadOptions options = operand.options;
  acted = operand.grid_only ? ActedFlags{"--ignore-geometry"} : flags_of_every_grid;
  if (operand.grid_only) {
    options.threshold = std::numeric_limits<long double>::infinity();
    options.labels.clear();
    options.warn = nullptr;
  }
  SlabReader slabs(options);
  const Grid grid = parse_grid_file({operand.path, {}, options, &slabs, &acted});
  check_filling(grid, name, options);
  return at_place(name, [&] {
    ShapeFile file = slabs.has_read() ? slabs.shape_file(grid) : fill_grid(grid, name, options);
    check_vertex_count(file.shape.vertex_count(), options.limits);
    return file;
  });
}

/// The first that is given. A file without one is taken to share it.
std::string common_crs(const std::vector<Operand>& operands, const std::vector<ShapeFile>& files) {
  std::string first;
  for (std::size_t index = 0; index < files.size(); ++index) {
    const std::string& crs = files[index].units.crs;
    if (first.empty()) first = crs;
    if (crs.empty() || crs == first || operands[index].options.ignore_geometry) continue;
    refuse("{}: {}", operands[index].path.string(), crs_conflict(crs, first));
  }
  return first;
}

}  // namespace

Grid read_grid(const std::filesystem::path& path, const ReadOptions& options) {
  std::array acted{flags_of_every_grid};
  Grid grid = parse_grid_file({path, {}, options, nullptr, acted.data()});
  refuse_idle_options(std::array{Operand{path, options}}, acted);
  return grid;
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
  std::vector<ActedFlags> acted;
  for (const Operand& operand : operands) {
    files.push_back(
        (is_list_file(operand.path) ? read_list : read_filled_grid)(operand, acted.emplace_back()));
  }
  refuse_idle_options(operands, acted);
  int decimals = 0;
  for (std::size_t index = 0; index < files.size(); ++index) {
    if (files[index].shape.dimension() != files[0].shape.dimension()) {
      refuse("{}: its dimension is {}, but that of {} is {}", operands[index].path.string(),
             files[index].shape.dimension(), operands[0].path.string(), files[0].shape.dimension());
    }
    decimals = std::max(decimals, files[index].units.decimals);
  }
  Units common = align_grids(operands, files);
  common.decimals = decimals;
  common.crs = common_crs(operands, files);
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
