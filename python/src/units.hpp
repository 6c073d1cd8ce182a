// A file's units and geometry, as the tuples that cross to Python and back.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "ndevm/formats/read.hpp"

namespace ndevm::python {

using QformFields = std::tuple<int, formats::WorldVector, std::array<formats::WorldVector, 3>>;
/// In the order of the fields of ndevm.Geometry.
using GeometryFields =
    std::tuple<std::vector<double>, std::optional<formats::WorldVector>,
               std::vector<formats::WorldVector>, std::string, std::string, double, int,
               std::string, std::vector<formats::WorldVector>, bool, std::optional<QformFields>>;
using UnitsFields =
    std::tuple<int, std::vector<std::size_t>, std::optional<GeometryFields>, int, std::string>;

std::optional<GeometryFields> fields_of(const std::optional<formats::Geometry>& geometry);
UnitsFields fields_of(const formats::Units& units);

/// Both throw std::invalid_argument for another number of axes than `dimension`.
formats::Geometry geometry_of(const GeometryFields& fields, int dimension);
formats::Units units_of(const UnitsFields& fields, int dimension);

}  // namespace ndevm::python
