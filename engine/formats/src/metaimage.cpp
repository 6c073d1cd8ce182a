// ITK's MetaImage: lines of "Key = value" up to ElementDataFile, and the cells after them or apart.
#include <algorithm>
#include <cmath>
#include <map>

#include "data_files.hpp"
#include "layers.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "world.hpp"

namespace ndevm::formats {
namespace {

class MetaHeader {
 public:
  using Keys = std::initializer_list<const char*>;

  /// Takes the header off `text`.
  explicit MetaHeader(std::string_view& text) {
    for (int line_number = 1; !fields_.contains("elementdatafile"); ++line_number) {
      if (text.empty()) refuse("the MetaImage header ends without an ElementDataFile");
      const std::string_view line = trim(take_line(text));
      if (line.empty() || line.starts_with('#') || line.starts_with("//")) continue;
      const std::size_t mark = line.find_first_of("=:");
      if (mark == std::string_view::npos) {
        refuse("line {}: expected \"Key = value\", not {}", line_number, excerpt(line));
      }
      fields_[lower_case(trim(line.substr(0, mark)))] = trim(line.substr(mark + 1));
    }
  }

  /// The value of the first of these synonyms that is there; empty if none is.
  [[nodiscard]] std::string_view text(Keys keys) const {
    for (const char* key : keys) {
      const auto found = fields_.find(lower_case(key));
      if (found != fields_.end()) return found->second;
    }
    return {};
  }

  [[nodiscard]] bool flag(Keys keys, bool fallback) const {
    const std::string value = lower_case(text(keys));
    if (value.empty()) return fallback;
    if (!contains({"true", "t", "1", "false", "f", "0"}, value)) {
      refuse("{} must be True or False, not {}", *keys.begin(), excerpt(text(keys)));
    }
    return value[0] == 't' || value[0] == '1';
  }

  /// `count` of them, or none if the field is missing.
  template <class Number>
  [[nodiscard]] std::vector<Number> numbers(Keys keys, std::size_t count) const {
    std::vector<Number> values;
    bool sound = true;
    for (std::string_view rest = text(keys); sound && !rest.empty();) {
      const auto value = parse_number<Number>(take_word(rest));
      sound = value && std::isfinite(*value);
      values.push_back(value.value_or(0));
    }
    if (!sound || (!values.empty() && values.size() != count)) {
      refuse("{} must be {} {}number{}, not {}", *keys.begin(), count,
             std::is_integral_v<Number> ? "whole " : "", count == 1 ? "" : "s",
             excerpt(text(keys)));
    }
    return values;
  }

  template <class Number>
  [[nodiscard]] Number number(const char* key, Number fallback) const {
    const std::vector<Number> values = numbers<Number>({key}, 1);
    return values.empty() ? fallback : values[0];
  }

 private:
  std::map<std::string, std::string_view> fields_;
};

CellType meta_cell_type(std::string_view name) {
  using enum CellType;
  // MET_LONG has 32 bits on every machine.
  static const std::map<std::string_view, CellType> types{
      {"MET_UCHAR", uint8},     {"MET_CHAR", int8},     {"MET_USHORT", uint16},
      {"MET_SHORT", int16},     {"MET_UINT", uint32},   {"MET_INT", int32},
      {"MET_ULONG", uint32},    {"MET_LONG", int32},    {"MET_ULONG_LONG", uint64},
      {"MET_LONG_LONG", int64}, {"MET_FLOAT", float32}, {"MET_DOUBLE", float64}};
  if (name.ends_with("_ARRAY")) name.remove_suffix(6);
  if (!types.contains(name)) {
    refuse("ElementType must name a number, such as MET_UCHAR, not {}", excerpt(name));
  }
  return types.at(name);
}

/// From ITK's frame, LPS.
WorldVector meta_vector(std::span<const double> values) {
  WorldVector vector{};
  for (std::size_t axis = 0; axis < std::min(values.size(), vector.size()); ++axis) {
    vector[axis] = axis < 2 ? 0 - values[axis] : values[axis];
  }
  return vector;
}

std::optional<Geometry> meta_geometry(const Source& source, const MetaHeader& header,
                                      std::size_t dimension) {
  // Where a header has several synonyms, ITK prefers them in this order.
  const auto spacing = header.numbers<double>({"ElementSpacing", "ElementSize"}, dimension);
  const auto origin =
      header.numbers<double>({"ImagePosition", "Origin", "Offset", "Position"}, dimension);
  const auto matrix =
      header.numbers<double>({"TransformMatrix", "Rotation", "Orientation"}, dimension * dimension);
  const bool placed = !origin.empty() || !matrix.empty();
  if (spacing.empty() && !placed) return std::nullopt;
  Geometry geometry{.unit = short_unit_name(header.text({"DistanceUnits"}))};
  if (geometry.unit == "?") geometry.unit.clear();
  if (placed) geometry.origin = meta_vector(origin);
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    std::vector<double> row(dimension);
    row[axis] = 1;
    if (!matrix.empty()) std::copy_n(&matrix[axis * dimension], dimension, row.begin());
    WorldVector direction = meta_vector(row);
    const double length = length_of(direction);
    const double step = spacing.empty() ? 1 : spacing[axis];
    for (double& part : direction) part = part == 0 ? 0 : part / std::copysign(length, step);
    geometry.spacing.push_back(std::abs(step));
    if (placed) geometry.directions.push_back(direction);
  }
  if (is_sound(geometry)) return geometry;
  return source.no_geometry("a spacing is 0, or its axes do not span space");
}

bool is_meta_big_endian(const MetaHeader& header) {
  return header.flag({"BinaryDataByteOrderMSB", "ElementByteOrderMSB"}, false);
}

/// `is_final` says that these are all the cells, and that they will stay as they are.
void append_meta_binary(const Source& source, const MetaHeader& header, std::string_view data,
                        std::uint64_t size, bool is_final, Grid& grid) {
  const bool packed = header.flag({"CompressedData"}, false);
  // HeaderSize counts from the start of the file that holds the cells; -1 means that they end it.
  const auto header_size = header.number<std::int64_t>("HeaderSize", 0);
  if (header_size > 0) {
    if (data.end() == source.bytes.stored.end()) data = source.bytes.stored;
    data.remove_prefix(std::min<std::uint64_t>(header_size, data.size()));
  } else if (header_size < 0 && !packed && data.size() > size) {
    data.remove_prefix(data.size() - size);
  }
  const Bytes bytes = packed ? Bytes{data, Codec::gzip} : Bytes{without_line_end(data, size)};
  append_cells(grid, bytes, 0, size, is_meta_big_endian(header), is_final, source);
}

}  // namespace

Grid parse_metaimage(const Source& source) {
  std::string_view rest = source.bytes.stored;
  const MetaHeader header(rest);
  const std::string_view object = header.text({"ObjectType"});
  if (!object.empty() && lower_case(object) != "image") {
    refuse("its ObjectType is {}, not Image", excerpt(object));
  }
  const auto dimension = header.number<std::size_t>("NDims", 0);
  if (dimension == 0 || header.text({"DimSize"}).empty()) refuse("it needs NDims and DimSize");
  Grid grid{header.numbers<std::size_t>({"DimSize"}, dimension),
            meta_cell_type(header.text({"ElementType"}))};
  const auto samples = header.number<std::size_t>("ElementNumberOfChannels", 1);
  if (samples == 0 || samples > 16)
    refuse("ElementNumberOfChannels must be 1 to 16, not {}", samples);
  const std::uint64_t values = count_cells(grid.sizes, source.options.limits) * samples;
  const bool is_colour = grid.type == CellType::uint8 && (samples == 3 || samples == 4);

  const bool binary = header.flag({"BinaryData"}, true);
  const std::size_t width = bytes_per_cell(grid.type);
  const auto append = [&](std::string_view data, std::uint64_t count) {
    const bool is_final =
        count == values && samples == 1 && keeps_scan_axes(grid.sizes, source.options);
    binary ? append_meta_binary(source, header, data, count * width, is_final, grid)
           : append_text_cells(data, count, grid);
  };
  const std::string_view file = header.text({"ElementDataFile"});
  std::vector<std::string> files;
  if (lower_case(file) != "local") files = data_file_names(file, rest);
  read_data(source, files, rest, values, append);
  if (binary) to_native_order(grid.cells, width, is_meta_big_endian(header));
  merge_samples(
      grid, {is_colour ? AxisKind::rgb : AxisKind::channels, samples, is_colour && samples == 4},
      source);
  grid.geometry = meta_geometry(source, header, dimension);
  settle_scan_axes(grid, AxisKind::series, source);
  return grid;
}

}  // namespace ndevm::formats
