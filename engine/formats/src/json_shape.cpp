// {"dimension": n, "boxes": [[low, high], ...]} or {"dimension": n, "vertices": [point, ...]}.
#include <algorithm>
#include <stdexcept>

#include "decimal.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "text_readers.hpp"

namespace ndevm::formats {
namespace {

/// Follows the keys of the outermost object.
class TopLevelListener : public JsonListener {
 public:
  void begin_object() override { ++depth_; }
  void end_object() override { --depth_; }
  void begin_array() override { ++depth_; }
  void end_array() override { --depth_; }
  void key(std::string_view name) override {
    if (depth_ == 1) key_ = name;
  }

 protected:
  [[nodiscard]] int whole_number(std::string_view text) const {
    const double value = parse_number<double>(text).value_or(0);
    if (!(value >= 1 && value < 1e9) || value != static_cast<int>(value)) {
      refuse("\"{}\" must be a whole number from 1, not {}", key_, excerpt(text));
    }
    return static_cast<int>(value);
  }

  int depth_ = 0;
  std::string key_;
};

class VersionListener : public TopLevelListener {
 public:
  void number(std::string_view text) override {
    if (depth_ == 1 && key_ == "format_version" && whole_number(text) > shape_format_version) {
      refuse("format_version {} is newer than the {} that this ndevm reads; upgrade ndevm", text,
             shape_format_version);
    }
  }
};

class ShapeListener final : public VersionListener {
 public:
  explicit ShapeListener(const ReadOptions& options)
      : coordinates(options.decimals), limits_(options.limits) {}

  void key(std::string_view name) override {
    TopLevelListener::key(name);
    if (depth_ != 1) return;
    if (name == "elements" || name == "components") {
      refuse("\"{}\" belongs to a file of results, which cannot be read as a shape", name);
    }
    if (in_list()) {
      if (!list.empty()) refuse(R"(give "boxes" or "vertices", not both)");
      list = name;
    } else if (!in_setting() && name != "neighbours" && name != "name" && name != "comment" &&
               name != "description" && !unknown_key) {
      unknown_key = name;
    }
  }
  void begin_object() override {
    if (in_list() || in_setting()) refuse_structure();
    ++depth_;
  }
  void begin_array() override {
    if (depth_ == 0 || in_setting() || (in_list() && depth_ >= point_depth())) refuse_structure();
    ++depth_;
  }
  void end_array() override {
    if (in_list() && depth_ == point_depth()) end_point();
    if (in_list() && depth_ == 3) end_entry();
    --depth_;
  }
  void number(std::string_view text) override {
    VersionListener::number(text);
    if (depth_ == 0 || (in_list() && depth_ != point_depth())) refuse_structure();
    if (key_ == "dimension") set_dimension(whole_number(text));
    if (!in_list()) return;
    coordinates.add(text);
    ++in_point_;
  }
  /// A number in quotes is taken as the number: some writers quote what a double cannot hold.
  void string(std::string_view text) override { number(trim(text)); }
  void literal(std::string_view text) override { number(text); }

  CoordinateList coordinates;
  int dimension = 0;
  /// "boxes" or "vertices".
  std::string list;
  std::optional<std::string> unknown_key;

 private:
  [[nodiscard]] bool in_list() const { return key_ == "boxes" || key_ == "vertices"; }
  [[nodiscard]] bool in_setting() const { return key_ == "dimension" || key_ == "format_version"; }
  [[nodiscard]] int point_depth() const { return key_ == "boxes" ? 4 : 3; }

  [[noreturn]] void refuse_structure() const {
    if (depth_ == 0) refuse(R"(a shape is an object, as in {{"dimension": 2, "boxes": [...]}})");
    if (in_setting()) refuse("\"{}\" must be a whole number", key_);
    if (depth_ == 1) refuse("\"{}\" must be a list", key_);
    refuse("{}[{}] must be {}", key_, entries_,
           key_ == "boxes" ? "two corners, as in [[0, 0], [2, 1]]" : "a point, as in [2, 1]");
  }
  void set_dimension(int value) {
    if (value > max_dimension) refuse("the dimension must be at most 8, not {}", value);
    if (dimension != 0 && value != dimension) {
      refuse("the dimension is {}, but the points have {} coordinates", value, dimension);
    }
    dimension = value;
  }
  void end_point() {
    if (in_point_ == 0) refuse_structure();
    if (dimension == 0) set_dimension(in_point_);
    if (in_point_ != dimension) {
      refuse("{}[{}] has a point of {} coordinates, but the dimension is {}", key_, entries_,
             in_point_, dimension);
    }
    in_point_ = 0;
    ++points_in_entry_;
  }
  void end_entry() {
    const bool is_box = key_ == "boxes";
    if (is_box && points_in_entry_ != 2) refuse_structure();
    points_in_entry_ = 0;
    check_vertex_count(++entries_ << (is_box ? dimension : 0), limits_);
  }

  Limits limits_;
  std::uint64_t entries_ = 0;
  int in_point_ = 0;
  int points_in_entry_ = 0;
};

ShapeFile shape_from_listed_vertices(int dimension, const Decimals& listed,
                                     const std::string& file) {
  const int decimals = listed.decimals;
  try {
    return convert_to_shape({decimals},
                            [&] { return Shape::from_vertices(dimension, listed.values); });
  } catch (const std::invalid_argument& error) {
    refuse("{}: these are not the extreme vertices of a shape: {}{}", file, error.what(),
           decimals == 0 ? "" : fmt::format(" (in units of 1e-{})", decimals));
  }
}

}  // namespace

ShapeFile parse_json_shape(std::string_view text, const std::string& file,
                           const ReadOptions& options) {
  ShapeListener read(options);
  try {
    scan_json(text, file, read);
  } catch (const InputError&) {
    // A newer version, wherever it is declared, explains the fault better.
    VersionListener version;
    if (text.find("format_version") != std::string_view::npos) scan_json(text, file, version);
    throw;
  }
  if (read.list.empty() && read.unknown_key == "type") {
    refuse("{}: if this is GeoJSON, its name must end in .geojson", file);
  }
  if (read.unknown_key) {
    const std::string message = file + ": " +
                                unknown_name("key", *read.unknown_key,
                                             {"dimension", "boxes", "vertices", "format_version"});
    if (read.list.empty()) throw InputError(message);
    if (options.warn) options.warn(message);
  }
  if (read.list.empty()) refuse(R"({}: a shape needs "boxes" or "vertices")", file);
  if (read.dimension == 0) refuse(R"({}: an empty shape needs a "dimension")", file);
  const std::vector<bool> no_sizes(2 * static_cast<std::size_t>(read.dimension));
  const Decimals listed = at_place(file, [&] { return read.coordinates.fitted(no_sizes); });
  if (read.list == "vertices") return shape_from_listed_vertices(read.dimension, listed, file);

  BoxNames names{[&](std::size_t box) { return fmt::format("{}: boxes[{}]", file, box); }};
  for (const char* end : {"low", "high"}) {
    for (int axis = 1; axis <= read.dimension; ++axis) {
      names.ends.push_back(fmt::format("{} X{}", end, axis));
    }
  }
  return unite_listed_boxes(listed.values, listed.decimals, names, options);
}

}  // namespace ndevm::formats
