#include "nrrd_space.hpp"

#include <algorithm>
#include <cmath>

#include "layers.hpp"
#include "ndevm/support/text.hpp"
#include "refuse.hpp"
#include "world.hpp"

namespace ndevm::formats {
namespace {

/// A field's words, where a vector in brackets or a text in quotes is one word without them.
std::vector<std::string> nrrd_words(const NrrdHeader& header, const std::string& name) {
  std::vector<std::string> words;
  if (!header.fields.contains(name)) return words;
  for (std::string_view rest = header.fields.at(name); !(rest = trim(rest)).empty();) {
    if (rest[0] != '(' && rest[0] != '"') {
      words.emplace_back(take_word(rest));
      continue;
    }
    const std::size_t end = rest.find(rest[0] == '(' ? ')' : '"', 1);
    if (end == std::string_view::npos) refuse("{} has an open bracket or quote", name);
    words.emplace_back(rest.substr(1, end - 1));
    rest.remove_prefix(end + 1);
  }
  return words;
}

/// One for each axis, which is empty if the field is absent.
std::vector<std::string> axis_words(const NrrdHeader& header, const std::string& name) {
  std::vector<std::string> words = nrrd_words(header, name);
  if (!words.empty() && words.size() != header.sizes.size()) {
    refuse("{} has {} entries for {} axes", name, words.size(), header.sizes.size());
  }
  words.resize(header.sizes.size());
  return words;
}

/// Empty for "none" and for NaNs, which both mean unknown.
std::vector<double> nrrd_numbers(std::string_view text) {
  std::vector<double> numbers;
  for (std::string_view word; !(word = take_word(text, ", \t")).empty();) {
    if (lower_case(word) == "none") return {};
    const auto number = parse_number<double>(word);
    if (!number) refuse("{} is not a number", excerpt(word));
    if (std::isnan(*number)) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

std::optional<double> axis_number(const NrrdHeader& header, const char* name, std::size_t axis) {
  const std::vector<double> numbers = nrrd_numbers(axis_words(header, name)[axis]);
  return numbers.empty() ? std::nullopt : std::optional(numbers[0]);
}

/// Without "-time", or else the dimension of the space.
std::string nrrd_space_name(const NrrdHeader& header) {
  if (!header.fields.contains("space")) {
    return nrrd_words(header, "space dimension") == std::vector<std::string>{"2"} ? "2" : "3";
  }
  std::string name = lower_case(header.fields.at("space"));
  std::erase_if(name, [](char letter) { return letter == ' ' || letter == '-'; });
  for (const auto& [letters, full] :
       std::map<std::string, std::string>{{"ras", "right-anterior-superior"},
                                          {"las", "left-anterior-superior"},
                                          {"lps", "left-posterior-superior"},
                                          {"scannerxyz", "scanner-xyz"},
                                          {"3drighthanded", "3D-right-handed"},
                                          {"3dlefthanded", "3D-left-handed"}}) {
    std::string squeezed = lower_case(full);
    std::erase(squeezed, '-');
    if (contains({letters, letters + "t", squeezed, squeezed + "time"}, name)) return full;
  }
  refuse("the space {} is unknown", excerpt(header.fields.at("space")));
}

WorldVector in_world(const std::vector<double>& numbers, const std::string& space) {
  if (numbers.size() > 4) refuse("its space has {} dimensions", numbers.size());
  WorldVector vector{};
  for (std::size_t at = 0; at < std::min<std::size_t>(numbers.size(), 3); ++at) {
    vector[at] = numbers[at] * nrrd_space_signs(space)[at] + 0.0;
  }
  return vector;
}

std::string common_unit(const std::vector<std::string>& units) {
  std::string common;
  for (const std::string& word : units) {
    const std::string unit = short_unit_name(word);
    if (common.empty()) common = unit;
    if (!unit.empty() && unit != common) refuse("its axes have different units");
  }
  return common;
}

std::optional<Geometry> from_space_fields(const NrrdHeader& header) {
  Geometry geometry{.nrrd_space = nrrd_space_name(header)};
  std::vector<std::string> units = nrrd_words(header, "space units");
  if (units.size() > 3) geometry.time_unit = short_unit_name(units[3]);
  units.resize(3);
  geometry.unit = common_unit(units);
  for (const std::string& word : axis_words(header, "space directions")) {
    const std::vector<double> numbers = nrrd_numbers(word);
    const WorldVector step = in_world(numbers, geometry.nrrd_space);
    const double length = length_of(step);
    geometry.directions.push_back(length == 0 ? step : scaled_by(step, 1 / length));
    const double other = axis_number(header, "spacings", geometry.spacing.size()).value_or(1);
    geometry.spacing.push_back(numbers.empty() ? std::abs(other)
                               : length == 0   ? std::abs(numbers.back())
                                               : length);
  }
  for (const std::string& word : nrrd_words(header, "space origin")) {
    const std::vector<double> numbers = nrrd_numbers(word);
    if (!numbers.empty()) geometry.origin = in_world(numbers, geometry.nrrd_space);
    if (numbers.size() > 3) geometry.time_origin = numbers[3];
  }
  return space_axes(geometry).empty() ? std::nullopt : std::optional(geometry);
}

/// The older fields, which give each axis a step and a start of its own.
std::optional<Geometry> from_axis_fields(const NrrdHeader& header,
                                         const std::vector<bool>& in_space) {
  Geometry geometry;
  std::vector<double> origin;
  std::vector<std::string> units;
  const std::vector<std::string> centres =
      axis_words(header, header.fields.contains("centers") ? "centers" : "centerings");
  for (std::size_t axis = 0; axis < header.sizes.size(); ++axis) {
    const bool nodes = lower_case(centres[axis]) == "node";
    const auto low = axis_number(header, "axis mins", axis);
    const auto high = axis_number(header, "axis maxs", axis);
    std::optional<double> step = axis_number(header, "spacings", axis);
    const std::size_t steps = header.sizes[axis] - (nodes ? 1 : 0);
    if (!step && low && high && steps > 0) step = (*high - *low) / static_cast<double>(steps);
    geometry.spacing.push_back(std::abs(step.value_or(1)));
    geometry.directions.emplace_back();
    if (!in_space[axis]) continue;
    if (!step) return std::nullopt;
    units.push_back(axis_words(header, "units")[axis]);
    if (low) origin.push_back(*low + (nodes ? 0 : *step / 2));
    std::vector<double> direction(std::min<std::size_t>(units.size(), 4));
    direction.back() = *step < 0 ? -1 : 1;
    geometry.directions.back() = in_world(direction, "");
  }
  if (units.empty()) return std::nullopt;
  if (origin.size() == units.size() && origin.size() <= 3) {
    geometry.origin = in_world(origin, "");
    geometry.nrrd_space = origin.size() == 2 ? "2" : "3";
  } else {
    geometry.directions.clear();
  }
  geometry.unit = common_unit(units);
  return geometry;
}

enum class AxisKind { unstated, space, undirected, series, layers, vector, rgb, hsv, xyz };

AxisKind axis_kind(const std::string& word) {
  using enum AxisKind;
  static const std::map<std::string, AxisKind> kinds{
      {"", unstated},      {"???", unstated},     {"none", unstated}, {"domain", unstated},
      {"space", space},    {"time", series},      {"list", layers},   {"stub", layers},
      {"scalar", layers},  {"3-color", rgb},      {"4-color", rgb},   {"rgb-color", rgb},
      {"rgba-color", rgb}, {"hsv-color", hsv},    {"xyz-color", xyz}, {"point", vector},
      {"complex", vector}, {"quaternion", vector}};
  const std::string name = lower_case(word);
  if (kinds.contains(name)) return kinds.at(name);
  for (const char* ending : {"vector", "normal", "gradient", "matrix"}) {
    if (name.ends_with(ending)) return vector;
  }
  refuse("kinds holds {}, which is no kind of axis", excerpt(word));
}

std::vector<AxisKind> axis_kinds(const NrrdHeader& header, bool all_axes) {
  std::vector<AxisKind> kinds;
  try {
    for (const std::string& word : axis_words(header, "kinds")) kinds.push_back(axis_kind(word));
  } catch (const InputError& error) {
    if (!all_axes) refuse("{}; --all-axes reads every axis as space", error.what());
    kinds.assign(header.sizes.size(), AxisKind::unstated);
  }
  return kinds;
}

std::optional<Geometry> nrrd_geometry(const NrrdHeader& header, const std::vector<AxisKind>& kinds,
                                      const Source& source) {
  try {
    std::vector<bool> in_space(kinds.size());
    for (std::size_t axis = 0; axis < kinds.size(); ++axis) {
      in_space[axis] = kinds[axis] <= AxisKind::space;
    }
    std::optional<Geometry> geometry = from_space_fields(header);
    if (!geometry) geometry = from_axis_fields(header, in_space);
    if (geometry && !is_sound(*geometry)) refuse("its steps describe no grid");
    return geometry;
  } catch (const InputError& error) {
    source.warn(fmt::format("its geometry was ignored: {}", error.what()));
    return std::nullopt;
  }
}

}  // namespace

WorldVector nrrd_space_signs(const std::string& space) {
  if (space == "right-anterior-superior") return {1, 1, 1};
  return {-1, space == "left-anterior-superior" ? 1.0 : -1.0, 1};
}

bool keeps_nrrd_axes(const NrrdHeader& header) {
  return std::ranges::count(header.sizes, 1) == 0 &&
         std::ranges::max(axis_kinds(header, true)) <= AxisKind::series;
}

void keep_nrrd_space(Grid& grid, const NrrdHeader& header, const Source& source) {
  using enum AxisKind;
  std::vector<AxisKind> kinds = axis_kinds(header, source.options.all_axes);
  grid.geometry = nrrd_geometry(header, kinds, source);
  if (grid.geometry && !grid.geometry->directions.empty()) {
    for (std::size_t axis = 0; axis < kinds.size(); ++axis) {
      // A direction says more than a kind does.
      if (grid.geometry->directions[axis] != WorldVector{}) {
        kinds[axis] = space;
      } else if (kinds[axis] <= space) {
        kinds[axis] = undirected;
      }
    }
  }
  if (source.options.all_axes || std::ranges::min(kinds) > series) return;
  for (std::size_t axis = kinds.size(); axis-- > 0;) {
    const AxisKind kind = kinds[axis];
    if (kind <= space || grid.sizes.size() == 1) continue;
    if (grid.sizes[axis] == 1 && kind != undirected) {
      drop_axis(grid, axis);
    } else if (kind <= series) {
      source.warn(outside_space_warning(axis));
    } else if (kind == layers || kind == vector) {
      if (kind == vector) {
        source.warn(fmt::format(
            "axis {} holds a vector for each cell, which is filled if any component is", axis + 1));
      }
      unite_layers(grid, axis, source.options);
    } else {
      merge_colours(grid, axis,
                    kind == rgb   ? ColourModel::rgb
                    : kind == hsv ? ColourModel::hsv
                                  : ColourModel::xyz,
                    source.options);
    }
  }
}

}  // namespace ndevm::formats
