#include "file_fixture.hpp"
#include "ndevm/formats/write.hpp"

namespace ndevm::formats {
namespace {

using GeoJson = FileTest;
using testing::HasSubstr;

const std::string square_ring = "[[0, 0], [2, 0], [2, 2], [0, 2], [0, 0]]";
const std::string square_geometry = R"({"type": "Polygon", "coordinates": [)" + square_ring + "]}";

std::string collection_with(const std::string& geometry) {
  return R"({"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": )" +
         square_geometry + R"(}, {"type": "Feature", "geometry": )" + geometry + "}]}";
}

TEST_F(GeoJson, EveryContainerIsRead) {
  for (const std::string& text :
       {square_geometry, R"({"coordinates": [[)" + square_ring + R"(]], "type": "MultiPolygon"})",
        R"({"type": "GeometryCollection", "geometries": [)" + square_geometry + "]}",
        R"({"bbox": [0, 0, 2, 2], "id": 7, "type": "Feature", "geometry": )" + square_geometry +
            R"(, "properties": {"type": "via", "coordinates": [[[9, 9]]], "more": [{}, null]}})",
        collection_with("null"), collection_with(square_geometry),
        collection_with(R"({"type": "Polygon", "coordinates": []})")}) {
    EXPECT_EQ(load("a.geojson", text).shape, shape_of(2, {{{0, 0}, {2, 2}}})) << text;
  }
}

TEST_F(GeoJson, DecimalsAndHolesComeBackAsTheyWere) {
  const ShapeFile read =
      load("a.geojson", R"({"type": "Polygon", "coordinates": [)" + square_ring +
                            ", [[0.5, 0.5], [1.25, 0.5], [1.25, 1], [0.5, 1], [0.5, 0.5]]]}");
  write_shape(folder / "b.geojson", read.shape, {read.units});
  EXPECT_THAT(
      read_file(folder / "b.geojson"),
      HasSubstr(square_ring + ", [[0.5, 0.5], [0.5, 1], [1.25, 1], [1.25, 0.5], [0.5, 0.5]]"));
  EXPECT_EQ(read_shape(folder / "b.geojson").shape, read.shape);
}

TEST_F(GeoJson, ComponentsKeepTheirNumbers) {
  const Shape pair = shape_of(2, {{{0, 0}, {1, 1}}, {{1, 1}, {2, 2}}});
  write_components(folder / "a.geojson", components(pair));
  EXPECT_THAT(read_file(folder / "a.geojson"), HasSubstr(R"("properties": {"component": 2})"));
  EXPECT_EQ(read_shape(folder / "a.geojson").shape, pair);
  write_shape(folder / "a.geojson", Shape(2));
  EXPECT_EQ(read_shape(folder / "a.geojson").shape, Shape(2));
  EXPECT_THROW(write_shape(folder / "a.geojson", Shape(3)), InputError);
}

TEST_F(GeoJson, AnEvenHeightIsLeftOut) {
  const auto file = saved("a.geojson", R"({"type": "Polygon",
      "coordinates": [[[0, 0, 7], [2, 0, 7.0], [2, 1, 7], [0, 1, 7]]]})");
  EXPECT_EQ(read_shape(file).shape, shape_of(2, {{{0, 0}, {2, 1}}}));
}

std::string square_in(const std::string& crs) {
  return R"({"crs": )" + crs + ", " + square_geometry.substr(1);
}

TEST_F(GeoJson, ACrsComesBack) {
  const std::string usual = "urn:ogc:def:crs:EPSG::27700";
  for (const auto& [crs, name] : std::vector<std::pair<std::string, std::string>>{
           {R"({"type": "name", "properties": {"name": ")" + usual + R"("}})", usual},
           {R"({"properties": {"name": "EPSG:27700"}, "type": "name"})", usual},
           {R"({"type": "EPSG", "properties": {"code": 27700}})", usual},
           {R"({"type": "EPSG", "properties": {"code": "27700"}})", usual},
           {R"({"wkid": 27700})", usual},
           {R"({"wkid": 102100})", "urn:ogc:def:crs:ESRI::102100"},
           {R"({"properties": {"name": "urn:ogc:def:crs:EPSG:6.6:27700", "href": "a"}})", usual},
           {R"("http://www.opengis.net/def/crs/EPSG/0/27700")", usual},
           {R"("EPSG:27700+5701")", "EPSG:27700+5701"},
           {R"("OGC:CRS84")", "urn:ogc:def:crs:OGC:1.3:CRS84"},
           {R"("epsg:4326")", "urn:ogc:def:crs:OGC:1.3:CRS84"},
           {R"({"type": "link", "properties": {"href": "a\"b", "type": "proj4"}})", "a\"b"},
           {"null", ""}}) {
    for (const std::string& text : {square_in(crs), collection_with(square_in(crs))}) {
      const ShapeFile read = load("a.geojson", text);
      write_shape(folder / "b.geojson", read.shape, {read.units});
      EXPECT_EQ(read_shape(folder / "b.geojson").units.crs, name);
    }
  }
  const std::string named = R"({"type": "Feature", "properties": {"crs": "a"}, "geometry": null})";
  EXPECT_EQ(load("a.geojson", named).units.crs, "");
}

TEST_F(GeoJson, PolygonsInDifferentCrsAreNotCombined) {
  const auto none = saved("none.geojson", square_geometry);
  const auto one = saved("one.geojson", square_in(R"("one")"));
  const auto two = saved("two.geojson", square_in(R"("two")"));
  const std::string both = R"({"crs": "one", )" + collection_with(square_in(R"("two")")).substr(1);
  EXPECT_EQ(read_shapes({none, one, one})[0].units.crs, "one");
  EXPECT_THAT(
      [&] {
        read_shapes({none, one, two});
      },
      testing::ThrowsMessage<InputError>(HasSubstr("two.geojson: its crs is")));
  EXPECT_THAT(refusal("a.geojson", both), HasSubstr("features[1]: its crs is"));
  options.ignore_geometry = true;
  EXPECT_EQ(read_shapes({one, two}, options)[1].units.crs, "one");
  EXPECT_EQ(load("a.geojson", both).units.crs, "one");
}

TEST_F(GeoJson, AnEdgeSlantedByRoundingCanBeRead) {
  const std::string text = R"({"type": "Polygon",
      "coordinates": [[[0, 0], [0.3, 0], [0.30000000000000004, 1], [0, 1]]]})";
  EXPECT_THAT(refusal("a.geojson", text), HasSubstr("give --decimals"));
  options.decimals = 1;
  EXPECT_EQ(load("a.geojson", text).shape, shape_of(2, {{{0, 0}, {3, 10}}}));
}

TEST_F(GeoJson, FaultsNameTheirPlace) {
  for (const auto& [geometry, cause] : std::vector<std::pair<std::string, std::string>>{
           {R"({"type": "Polygon", "coordinates": [[[0, 0], [1.5, 0], [1.5, 1], [0, 0]]]})",
            ", polygon 0: ring 0 has a slanted edge at (1.5, 1)"},
           {R"({"type": "LineString", "coordinates": [[0, 0], [1, 0]]})", ": the type"},
           {R"({"type": "Polygon", "coordinates": [[[0]]]})", ": a position must have x"},
           {R"({"type": "Polygon", "coordinates": [[[0, 0, 5], [1, 0, 6]]]})", ": the positions"},
           {R"({"type": "Polygon", "coordinates": )" + square_ring + "}", ": a Polygon has its"},
           {R"({"type": "Polygon", "coordinates": [[[0, 0], 1]]})", R"(: "coordinates" is not)"},
           {R"({"type": "Polygon", "coordinates": [[[0, [0]]]]})", R"(: "coordinates" is not)"},
           {R"({"type": "Polygon", "geometry": null, "coordinates": []})", ": an object has both"},
           {R"({"type": "Polygon", "Coordinates": []})", R"(: a Polygon needs "coordinates")"},
           {R"({"type": "Polygon", "coordinates": [[], )" + square_ring + "]}",
            ": the coordinates"},
           {R"({"coordinates": []})", R"(: an object needs a "type")"}}) {
    EXPECT_THAT(refusal("a.geojson", collection_with(geometry)), HasSubstr("features[1]" + cause));
  }
  EXPECT_THAT(refusal("a.geojson", "[1]"), HasSubstr("GeoJSON is an object"));
  EXPECT_THAT(refusal("a.json", square_geometry), HasSubstr(".geojson"));
  options.limits.max_vertices = 4;
  EXPECT_THAT(refusal("a.geojson", square_geometry), HasSubstr("--max-vertices"));
}

}  // namespace
}  // namespace ndevm::formats
