// What a NRRD header says of its axes: where they lie, and which of them are not space.
#include <algorithm>
#include <cmath>

#include "layers.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "nrrd_header.hpp"
#include "slicer_segments.hpp"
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

/// Without "-time".
std::string nrrd_space_name(const NrrdHeader& header) {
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

WorldVector in_world(std::span<const double> numbers, const std::string& space) {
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

/// A space may have further coordinates after those of the world: ITK gives every axis one.
std::size_t world_coordinates(const NrrdHeader& header) {
  const std::vector<std::string> words = nrrd_words(header, "space dimension");
  if (words.empty() || header.fields.contains("space")) return 3;
  std::size_t count = parse_number<std::size_t>(words[0]).value_or(3);
  for (std::size_t axis = 0; axis < header.sizes.size() && count > 1; ++axis) {
    const bool is_time = lower_case(axis_words(header, "kinds")[axis]) == "time";
    if (is_time && axis_number(header, "space directions", axis)) --count;
  }
  return std::clamp<std::size_t>(count, 1, 3);
}

std::optional<Geometry> from_space_fields(const NrrdHeader& header) {
  const std::size_t world = world_coordinates(header);
  Geometry geometry{.nrrd_space = header.fields.contains("space") ? nrrd_space_name(header)
                                                                  : fmt::to_string(world)};
  const auto world_part = [&](const std::vector<double>& numbers) {
    return in_world(std::span(numbers).first(std::min(world, numbers.size())), geometry.nrrd_space);
  };
  std::vector<std::string> units = nrrd_words(header, "space units");
  if (units.size() > world) geometry.time_unit = short_unit_name(units[world]);
  units.resize(world);
  geometry.unit = common_unit(units);
  for (const std::string& word : axis_words(header, "space directions")) {
    const std::vector<double> numbers = nrrd_numbers(word);
    const WorldVector step = world_part(numbers);
    const double length = length_of(step);
    geometry.directions.push_back(length == 0 ? step : scaled_by(step, 1 / length));
    const double other = axis_number(header, "spacings", geometry.spacing.size()).value_or(1);
    const auto size_of = [](double number) { return std::abs(number); };
    geometry.spacing.push_back(numbers.empty() ? std::abs(other)
                               : length == 0   ? std::abs(std::ranges::max(numbers, {}, size_of))
                                               : length);
  }
  for (const std::string& word : nrrd_words(header, "space origin")) {
    const std::vector<double> numbers = nrrd_numbers(word);
    if (!numbers.empty()) geometry.origin = world_part(numbers);
    if (numbers.size() > world) geometry.time_origin = numbers[world];
  }
  return space_axes(geometry).empty() ? std::nullopt : std::optional(geometry);
}

/// The older fields, which give each axis a step and a start of its own.
std::optional<Geometry> from_axis_fields(const NrrdHeader& header,
                                         const std::vector<AxisKind>& kinds) {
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
    if (kinds[axis] != AxisKind::space) continue;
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

AxisKind axis_kind(const std::string& word) {
  using enum AxisKind;
  static const std::map<std::string, AxisKind> kinds{
      {"", space},           {"???", space},          {"none", space},    {"domain", space},
      {"space", space},      {"time", time},          {"list", layers},   {"stub", layers},
      {"scalar", layers},    {"3-color", rgb},        {"4-color", rgb},   {"rgb-color", rgb},
      {"rgba-color", rgb},   {"hsv-color", hsv},      {"xyz-color", xyz}, {"point", channels},
      {"complex", channels}, {"quaternion", channels}};
  const std::string name = lower_case(word);
  if (kinds.contains(name)) return kinds.at(name);
  for (const char* ending : {"vector", "normal", "gradient", "matrix"}) {
    if (name.ends_with(ending)) return channels;
  }
  refuse("kinds holds {}, which is no kind of axis", excerpt(word));
}

/// 3D Slicer saves the volumes of a sequence or of a diffusion scan as a list, like segments.
bool is_sequence(const NrrdHeader& header, std::size_t axis) {
  const auto is_mark = [&](const auto& note) {
    return note.first.starts_with(fmt::format("axis {} index", axis)) ||
           note.first.starts_with("MultiVolume.") || note.first.starts_with("DWMRI_");
  };
  const std::vector<std::string> labels = nrrd_words(header, "labels");
  return std::ranges::any_of(header.notes, is_mark) ||
         (axis < labels.size() && contains({"frame", "time"}, lower_case(labels[axis])));
}

std::vector<AxisKind> axis_kinds(const NrrdHeader& header, const Source& source) {
  std::vector<AxisKind> kinds;
  try {
    for (const std::string& word : axis_words(header, "kinds")) {
      const AxisKind kind = axis_kind(word);
      const bool is_list = kind == AxisKind::layers || kind == AxisKind::channels;
      kinds.push_back(is_list && is_sequence(header, kinds.size()) ? AxisKind::frames : kind);
    }
  } catch (const InputError& error) {
    if (!source.options.all_axes) refuse("{}; --all-axes reads every axis as space", error.what());
    source.note_acted("--all-axes");
    kinds.assign(header.sizes.size(), AxisKind::space);
  }
  return kinds;
}

std::optional<Geometry> nrrd_geometry(const NrrdHeader& header, const std::vector<AxisKind>& kinds,
                                      const Source& source) {
  try {
    std::optional<Geometry> geometry = from_space_fields(header);
    if (!geometry) geometry = from_axis_fields(header, kinds);
    if (geometry && !is_sound(*geometry)) refuse("its steps describe no grid");
    return geometry;
  } catch (const InputError& error) {
    return source.no_geometry(error.what());
  }
}

}  // namespace

WorldVector nrrd_space_signs(const std::string& space) {
  if (space == "right-anterior-superior") return {1, 1, 1};
  return {-1, space == "left-anterior-superior" ? 1.0 : -1.0, 1};
}

bool keeps_nrrd_axes(const NrrdHeader& header, const ReadOptions& options) {
  return std::ranges::count(header.sizes, 1) == 0 && !options.frame &&
         std::ranges::max(axis_kinds(header, {{}, {}, options})) <= AxisKind::time;
}

void keep_nrrd_space(Grid& grid, const NrrdHeader& header, const Source& source) {
  using enum AxisKind;
  const ReadOptions& options = source.options;
  const std::vector<AxisKind> kinds = axis_kinds(header, source);
  grid.geometry = nrrd_geometry(header, kinds, source);
  std::vector<GridAxis> axes;
  for (std::size_t axis = 0; axis < kinds.size(); ++axis) {
    const std::size_t size = grid.sizes[axis];
    // As frames, a time of one cell is dropped.
    AxisKind kind = kinds[axis] == time && size == 1 ? frames : kinds[axis];
    // A direction says more than a kind does.
    if (grid.geometry && !grid.geometry->directions.empty()) {
      if (kind == space) kind = time;
      if (grid.geometry->directions[axis] != WorldVector{}) kind = space;
    }
    if (kind == layers && !options.channel && !options.frame && !options.all_axes) {
      check_labels_name_one_segment(header, options);
    }
    axes.push_back({kind, size, kind >= rgb && size == 4});
  }
  if (std::ranges::min(axes, {}, &GridAxis::kind).kind <= time)
    AxisChoices(source).settle(grid, axes);
  std::optional<std::size_t> layer = options.channel ? options.channel : options.frame;
  if (layer) --*layer;
  grid.legend.segment_notes = segment_notes(header, layer, grid.sizes);
}

}  // namespace ndevm::formats
