#include "geojson.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "decimal.hpp"
#include "ndevm/polygons.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
namespace {

/// Programs spell a system in several ways. This is GDAL's, so that equal ones have equal names.
std::string usual_crs_name(std::string_view name) {
  const std::string code = lower_case(name.substr(name.find_last_of(":/") + 1));
  const bool is_number = parse_number<unsigned>(code).has_value();
  const std::string whole = lower_case(name);
  const bool is_epsg = is_number && (whole == code || whole.starts_with("epsg:") ||
                                     whole.starts_with("urn:ogc:def:crs:epsg:") ||
                                     whole.find("opengis.net/def/crs/epsg/") != std::string::npos);
  if (code == "crs84" || (is_epsg && code == "4326")) return "urn:ogc:def:crs:OGC:1.3:CRS84";
  if (!is_epsg) return std::string(name);
  // Esri's own codes lie above the five digits of EPSG's.
  return fmt::format("urn:ogc:def:crs:{}::{}", code.size() > 5 ? "ESRI" : "EPSG", code);
}

/// An object's "type" may come after its coordinates, so those are first read by their nesting.
class GeoJsonListener final : public JsonListener {
 public:
  explicit GeoJsonListener(const ReadOptions& options)
      : coordinates(options.decimals), options_(options) {}

  void begin_object() override {
    if (skips(1)) return;
    if (!objects_.empty()) {
      Object& around = objects_.back();
      if (!holds_objects() || around.lists != lists_around_objects()) refuse_member();
      note_content();
      if (around.key == "features") feature_starts.push_back(polygons.size());
    }
    objects_.emplace_back();
  }
  void key(std::string_view name) override {
    (skipped_ == 0 ? objects_.back().key : skipped_key_) = name;
    if (skipped_ == 0) awaits_crs_ = name == "crs";
  }
  void end_object() override {
    if (ends_skipped()) return;
    awaits_crs_ = false;
    check_type(objects_.back());
    objects_.pop_back();
  }

  void begin_array() override {
    if (skips(1)) return;
    Object& object = current();
    const bool is_coordinates = object.key == "coordinates";
    note_content();
    ++object.lists;
    if (object.lists > (!is_coordinates           ? lists_around_objects()
                        : object.point_depth == 0 ? 4
                                                  : object.point_depth)) {
      refuse_member();
    }
  }
  void end_array() override {
    if (ends_skipped()) return;
    Object& object = objects_.back();
    const int levels_above_points = object.point_depth - object.lists--;
    if (object.key != "coordinates") return;
    if (object.point_depth == 0 && object.lists > 0) object.starts_empty = true;
    if (levels_above_points == 0) {
      if (const int count = std::exchange(in_point_, 0); count != 2 && count != 3) {
        refuse("{}a position must have x and y, and this one has {} numbers", place(), count);
      }
      check_vertex_count(++points_, options_.limits);
    }
    if (levels_above_points == 1) polygons.ring_ends.push_back(points_);
    if (levels_above_points == 2) polygons.end_polygon();
  }

  void number(std::string_view text) override {
    if (awaits_crs_) note_crs(text);
    if (skips(0)) return;
    Object& object = current();
    if (object.point_depth == 0) object.point_depth = object.lists;
    if (object.key != "coordinates" || object.lists == 0 || object.lists != object.point_depth) {
      refuse_member();
    }
    if (object.starts_empty) refuse("{}the coordinates start with an empty list", place());
    if (++in_point_ <= 2) {
      coordinates.add(text);
    } else if (in_point_ == 3) {
      const std::optional<double> height = parse_number<double>(text);
      if (height_ && height != height_) refuse("{}the positions differ in height", place());
      height_ = height;
    }
  }
  void string(std::string_view text) override {
    if (awaits_crs_) note_crs(text);
    if (skips(0)) return;
    if (current().key != "type") refuse_member();
    current().type = text;
  }
  /// A feature may be nowhere.
  void literal(std::string_view text) override {
    if (skips(0)) return;
    if (current().key != "geometry" || text != "null") refuse_member();
    note_content();
  }

  CoordinateList coordinates;
  /// Without their coordinates.
  Polygons polygons;
  /// For each feature of a collection, how many polygons come before it.
  std::vector<std::size_t> feature_starts;
  std::string crs;

 private:
  struct Object {
    std::string key;
    std::string type;
    /// The key of its coordinates, or of the objects in it.
    std::string content;
    /// How many lists are open in it.
    int lists = 0;
    /// How many lists were around its first number.
    int point_depth = 0;
    /// A list ended before that number. Dropping it could make an outline of a hole.
    bool starts_empty = false;
  };

  Object& current() {
    if (objects_.empty()) refuse(R"(GeoJSON is an object, as in {{"type": "Polygon", ...}})");
    return objects_.back();
  }
  [[nodiscard]] int lists_around_objects() const {
    return objects_.back().key == "features" || objects_.back().key == "geometries" ? 1 : 0;
  }
  [[nodiscard]] bool holds_objects() const {
    return lists_around_objects() == 1 || objects_.back().key == "geometry";
  }
  /// Called as a value starts. Which of two to take is in doubt.
  void note_content() {
    Object& object = objects_.back();
    if (object.lists > 0) return;
    if (!object.content.empty()) {
      refuse(R"({}an object has both "{}" and "{}")", place(), object.content, object.key);
    }
    object.content = object.key;
  }
  /// Passes over properties and the like. `opened` is 1 for the start of a list or an object.
  bool skips(int opened) {
    const bool is_read =
        skipped_ == 0 && (objects_.empty() || holds_objects() || current().key == "coordinates" ||
                          current().key == "type");
    if (!is_read) skipped_ += opened;
    return !is_read;
  }
  bool ends_skipped() { return skipped_ > 0 && skipped_-- > 0; }

  /// Takes the first name in each crs. PostGIS gives one to every geometry.
  void note_crs(std::string_view name) {
    if (skipped_ > 0 && !contains({"name", "urn", "href", "code", "wkid", "init"}, skipped_key_))
      return;
    awaits_crs_ = false;
    const std::string found = usual_crs_name(name);
    if (crs.empty()) crs = found;
    if (crs != found && !options_.ignore_geometry)
      refuse("{}{}", place(), crs_conflict(found, crs));
  }

  [[nodiscard]] std::string place() const {
    const bool in_feature = objects_.size() > 1 && objects_[0].key == "features";
    return in_feature ? fmt::format("features[{}]: ", feature_starts.size() - 1) : "";
  }
  [[noreturn]] void refuse_member() const {
    refuse(R"({}"{}" is not laid out as GeoJSON has it)", place(), objects_.back().key);
  }

  void check_type(const Object& object) const {
    const std::string& type = object.type;
    const int point_depth = type == "Polygon" ? 3 : type == "MultiPolygon" ? 4 : 0;
    const std::string_view wanted = point_depth != 0               ? "coordinates"
                                    : type == "FeatureCollection"  ? "features"
                                    : type == "GeometryCollection" ? "geometries"
                                    : type == "Feature"            ? "geometry"
                                                                   : "";
    if (type.empty()) refuse(R"({}an object needs a "type", such as "Polygon")", place());
    if (wanted.empty()) {
      refuse("{}the type {} is not read; Polygon and MultiPolygon are", place(), excerpt(type));
    }
    if (object.content != wanted) refuse(R"({}a {} needs "{}")", place(), type, wanted);
    if (object.point_depth != 0 && object.point_depth != point_depth) {
      refuse("{}a {} has its numbers inside {} lists, not {}", place(), type, point_depth,
             object.point_depth);
    }
  }

  const ReadOptions& options_;
  std::vector<Object> objects_;
  /// How many lists and objects are open in a value that is passed over.
  std::size_t skipped_ = 0;
  std::string skipped_key_;
  bool awaits_crs_ = false;
  std::size_t points_ = 0;
  int in_point_ = 0;
  /// Maps often give every position a third number, which says nothing while it is the same.
  std::optional<double> height_;
};

std::string polygon_place(const std::vector<std::size_t>& feature_starts, std::size_t polygon) {
  const auto after = std::ranges::upper_bound(feature_starts, polygon);
  if (after == feature_starts.begin()) return fmt::format("polygon {}", polygon);
  return fmt::format("features[{}], polygon {}", after - feature_starts.begin() - 1,
                     polygon - after[-1]);
}

void put_rings(OutputBuffer& out, const Polygons& all, std::size_t polygon, int decimals) {
  for (std::size_t ring = all.first_ring(polygon); ring < all.polygon_ends[polygon]; ++ring) {
    const std::span<const Coord> points = all.ring(ring);
    out << (ring == all.first_ring(polygon) ? "[[" : ", [[");
    for (std::size_t at = 0; at < points.size(); at += 2) {
      out << UserPoint{points.subspan(at, 2), decimals, ", "} << "], [";
    }
    out << UserPoint{points.first(2), decimals, ", "} << "]]";
  }
}

}  // namespace

std::string crs_conflict(const std::string& found, const std::string& earlier) {
  return fmt::format(
      "its crs is {}, but an earlier one is {}; reproject it, or give --ignore-geometry to take "
      "the coordinates as they are",
      excerpt(found), excerpt(earlier));
}

ShapeFile parse_geojson(std::string_view text, const std::string& file,
                        const ReadOptions& options) {
  GeoJsonListener read(options);
  scan_json(text, file, read);
  Decimals listed = at_place(file, [&] { return read.coordinates.fitted(std::vector<bool>(4)); });
  read.polygons.coordinates = std::move(listed.values);
  try {
    return convert_to_shape({.decimals = listed.decimals, .crs = read.crs},
                            [&] { return shape_from_polygons(read.polygons, {options.threads}); });
  } catch (const BadPolygon& error) {
    // So many digits come from arithmetic on doubles.
    const bool may_be_rounding = listed.decimals > 9;
    refuse("{}: {}: {} at ({}, {}){}", file, polygon_place(read.feature_starts, error.polygon),
           error.fault, to_decimal(error.at[0], listed.decimals),
           to_decimal(error.at[1], listed.decimals),
           may_be_rounding ? "; if that is rounding, give --decimals" : "");
  }
}

void put_geojson(OutputBuffer& out, const Parts& parts, const Units& units) {
  out << R"({"type": "FeatureCollection", )";
  if (!units.crs.empty()) {
    out << R"("crs": {"type": "name", "properties": {"name": )" << nlohmann::json(units.crs).dump()
        << "}}, ";
  }
  out << R"("features": [)";
  std::string_view separator = "\n";
  for (std::size_t part = 0; part < parts.count; ++part) {
    const Polygons found = polygons(parts.shape(part));
    for (std::size_t polygon = 0; polygon < found.size(); ++polygon) {
      out << std::exchange(separator, ",\n") << R"({"type": "Feature", "properties": {)";
      if (!parts.kind.empty()) out << '"' << parts.kind << R"(": )" << part + 1;
      if (parts.labels) out << ", " << json_label((*parts.labels)[part]);
      out << R"(}, "geometry": {"type": "Polygon", "coordinates": [)";
      put_rings(out, found, polygon, units.decimals);
      out << "]}}";
    }
  }
  out << "\n]}\n";
}

}  // namespace ndevm::formats
