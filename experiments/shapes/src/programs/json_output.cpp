#include "programs/json_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace ndevm::experiments {
namespace {

std::vector<Field> exactly_so_many(const Field& list, std::size_t count) {
  std::vector<Field> items = list.items_if_any();
  if (items.size() != count) {
    list.fail(fmt::format("must have {} items, not {}", count, items.size()));
  }
  return items;
}

/// Each list comes back in rising order.
IndexLists read_index_lists(const std::vector<Field>& lists, std::size_t index_end) {
  IndexLists result;
  for (const Field& list : lists) {
    std::vector<std::uint32_t> indices;
    for (const Field& item : list.items_if_any()) {
      indices.push_back(item.whole(0, std::numeric_limits<std::uint32_t>::max()));
      if (indices.back() >= index_end) item.fail(fmt::format("must be below {}", index_end));
    }
    std::ranges::sort(indices);
    result.add(indices);
  }
  return result;
}

}  // namespace

Coord JsonOutput::coordinate(const Field& field, int axis) const {
  const nlohmann::json& json = field.json();
  const double rough = field.number();
  const bool is_whole = json.is_number_float()
                            ? std::abs(rough) <= 0x1p53 && rough == std::floor(rough)
                            : (json.get<Coord>() < 0) == (rough < 0);
  Coord moved = 0;
  if (!is_whole || __builtin_add_overflow(json.get<Coord>(), origin_[axis], &moved)) {
    field.fail("must be a whole number of 64 bits, not " + field.display());
  }
  return moved;
}

std::vector<Coord> JsonOutput::point(const Field& field) const {
  std::vector<Coord> coordinates;
  for (const Field& item : exactly_so_many(field, dimension_)) {
    coordinates.push_back(coordinate(item, static_cast<int>(coordinates.size())));
  }
  return coordinates;
}

std::vector<Coord> JsonOutput::vertices(const Field& field) const {
  std::vector<Coord> coordinates;
  for (const Field& vertex : field.require("vertices").items_if_any()) {
    std::ranges::copy(point(vertex), std::back_inserter(coordinates));
  }
  return coordinates;
}

JsonOutput JsonOutput::projected() const {
  Point origin{};
  std::copy(origin_.begin() + 1, origin_.end(), origin.begin());
  return {dimension_ - 1, origin};
}

BoxList JsonOutput::boxes(const Field& field) const {
  BoxList list(dimension_);
  for (const Field& box : field.require("boxes").items_if_any()) {
    const std::vector<Field> corners = exactly_so_many(box, 2);
    try {
      list.add(point(corners[0]), point(corners[1]));
    } catch (const std::invalid_argument& error) {
      box.fail(error.what());
    }
  }
  return list;
}

Shape JsonOutput::shape(const Field& field) const {
  if (field.find("boxes") && !field.find("vertices")) return Shape::from_boxes(boxes(field));
  try {
    return Shape::from_vertices(dimension_, vertices(field));
  } catch (const std::invalid_argument& error) {
    field.require("vertices").fail(error.what());
  }
}

std::vector<Shape> JsonOutput::components(const Field& field) const {
  std::vector<Shape> parts;
  for (const Field& part : field.require("components").items_if_any()) parts.push_back(shape(part));
  return parts;
}

Boundary JsonOutput::boundary(const Field& field) const {
  VertexList listed(dimension_, vertices(field));
  std::vector<IndexLists> elements;
  for (const Field& level : exactly_so_many(field.require("elements"), dimension_ - 1)) {
    elements.push_back(read_index_lists(level.items_if_any(), listed.view().size()));
  }
  return {std::move(listed), std::move(elements)};
}

BoxGraph JsonOutput::box_graph(const Field& field) const {
  BoxList list = boxes(field);
  const std::size_t count = list.size();
  return {std::move(list),
          read_index_lists(exactly_so_many(field.require("neighbours"), count), count)};
}

std::vector<Section> JsonOutput::sections(const Field& field) const {
  std::vector<Section> parts;
  for (const Field& part : field.require("sections").items_if_any()) {
    parts.push_back({coordinate(part.require("from"), 0), coordinate(part.require("to"), 0),
                     projected().shape(part)});
  }
  return parts;
}

std::vector<Couplet> JsonOutput::couplets(const Field& field) const {
  std::vector<Couplet> parts;
  for (const Field& part : field.require("couplets").items_if_any()) {
    parts.push_back({coordinate(part.require("position"), 0), projected().shape(part)});
  }
  return parts;
}

std::vector<Differences> JsonOutput::differences(const Field& field) const {
  std::vector<Differences> parts;
  for (const Field& part : field.require("differences").items_if_any()) {
    parts.push_back({coordinate(part.require("position"), 0),
                     projected().shape(part.require("forward")),
                     projected().shape(part.require("backward"))});
  }
  return parts;
}

std::optional<Centroid> JsonOutput::centroid(const Field& field) const {
  const std::optional<Field> listed = field.find("centroid");
  if (!listed) return std::nullopt;
  Centroid centre{};
  int axis = 0;
  for (const Field& item : exactly_so_many(*listed, dimension_)) {
    centre[axis] = item.number() + static_cast<double>(origin_[axis]);
    ++axis;
  }
  return centre;
}

std::vector<ComponentRow> JsonOutput::component_rows(const Field& field) const {
  std::vector<ComponentRow> rows;
  for (const Field& item : field.require("components").items_if_any()) {
    ComponentRow& row = rows.emplace_back();
    row.content = measure(item.require("content"));
    row.boundary_content = measure(item.require("boundary_content"));
    row.extreme_vertices = item.require("extreme_vertices").whole(0, SIZE_MAX);
    row.euler = integer(item.require("euler"));
    const std::vector<Field> corners = exactly_so_many(item.require("bounds"), 2);
    std::ranges::copy(point(corners[0]), row.bounds.low.begin());
    std::ranges::copy(point(corners[1]), row.bounds.high.begin());
    const std::optional<Centroid> centre = centroid(item);
    if (!centre) item.fail("has no centroid");
    row.centroid = *centre;
  }
  return rows;
}

std::int64_t JsonOutput::integer(const Field& field) {
  return JsonOutput(1, {}).coordinate(field, 0);
}

Topology JsonOutput::topology(const Field& field) {
  Topology found{integer(field.require("euler")), field.require("components").whole(0, UINT64_MAX),
                 field.require("cavities").whole(0, UINT64_MAX)};
  if (const auto tunnels = field.find("tunnels")) found.tunnels = tunnels->whole(0, UINT64_MAX);
  return found;
}

std::vector<Location> JsonOutput::locations(const Field& field) {
  const std::vector<std::string> names{"outside", "boundary", "inside"};
  std::vector<Location> found;
  for (const Field& item : field.require("locations").items_if_any()) {
    const auto name = std::ranges::find(names, item.choice("location", names));
    found.push_back(static_cast<Location>(name - names.begin()));
  }
  return found;
}

std::vector<ShapePair> JsonOutput::pairs(const Field& field) {
  std::vector<ShapePair> found;
  for (const Field& pair : field.require("pairs").items_if_any()) {
    const std::vector<Field> ends = exactly_so_many(pair, 2);
    const std::size_t one = ends[0].whole(0, std::numeric_limits<std::size_t>::max());
    const std::size_t other = ends[1].whole(0, std::numeric_limits<std::size_t>::max());
    found.emplace_back(std::min(one, other), std::max(one, other));
  }
  std::ranges::sort(found);
  return found;
}

Measure JsonOutput::measure(const Field& field) {
  if (!field.json().is_string()) {
    return Measure(field.whole(0, std::numeric_limits<std::uint64_t>::max()));
  }
  const std::string digits = field.text();
  if (digits.empty() || digits.find_first_not_of("0123456789") != std::string::npos) {
    field.fail("must be a whole number, or its digits as text");
  }
  Measure::Limbs limbs{};
  for (const char digit : digits) {
    __uint128_t carry = digit - '0';
    for (std::uint64_t& limb : limbs) {
      carry += __uint128_t{limb} * 10;
      limb = static_cast<std::uint64_t>(carry);
      carry >>= 64;
    }
    if (carry != 0) field.fail("is larger than any shape's measure");
  }
  return Measure(limbs);
}

}  // namespace ndevm::experiments
