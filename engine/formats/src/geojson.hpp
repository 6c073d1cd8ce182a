// Rectilinear polygons as GeoJSON (RFC 7946), with X1 as x and X2 as y.
#pragma once

#include "text_readers.hpp"
#include "writers.hpp"

namespace ndevm::formats {

/// The union of every Polygon and MultiPolygon, alone or in features and collections.
ShapeFile parse_geojson(std::string_view text, const std::string& file, const ReadOptions& options);

/// A feature for each polygon. Those of a component or a box have its number as a property.
void put_geojson(OutputBuffer& out, const Parts& parts, const Units& units);

/// Why polygons in these two coordinate systems are not combined.
std::string crs_conflict(const std::string& found, const std::string& earlier);

}  // namespace ndevm::formats
