#include "ndevm/formats/user_numbers.hpp"

#include <algorithm>
#include <cmath>

#include "decimal.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {

std::vector<std::string> listed_words(std::string_view text, std::string_view separators) {
  std::vector<std::string> words;
  for (std::size_t at = 0; at <= text.size();) {
    const std::size_t end = std::min(text.size(), text.find_first_of(separators, at));
    words.emplace_back(trim(text.substr(at, end - at)));
    at = end + 1;
  }
  return words;
}

Decimals parse_decimals(const std::vector<std::string>& words) {
  DecimalList list(std::nullopt);
  for (const std::string& word : words) list.add(word);
  return {list.values(), list.decimals()};
}

Coord with_more_decimals(Coord value, int places) {
  const std::optional<Coord> shifted = shifted_left(value, places);
  if (!shifted) refuse("with {} more decimal places, a coordinate does not fit 64 bits", places);
  return *shifted;
}

Shape with_more_decimals(const Shape& shape, int places) {
  std::vector<Coord> coordinates = shape.vertices().coordinates();
  for (Coord& value : coordinates) value = with_more_decimals(value, places);
  return Shape::from_vertices(shape.dimension(), coordinates);
}

double user_coordinate(double value, int decimals) {
  if (decimals == 0) return value;
  return static_cast<double>(value / std::pow(10.0L, decimals));
}

std::optional<double> user_compactness(const VertexView& vertices, Measure content,
                                       Measure boundary_content, int decimals) {
  if (decimals != 0) {
    const std::optional<Coord> unit = shifted_left(1, decimals);
    const auto is_whole = [&](Coord value) { return value % *unit == 0; };
    if (!unit || !std::ranges::all_of(vertices.coordinates(), is_whole)) return std::nullopt;
    for (int axis = 0; axis < vertices.dimension(); ++axis) {
      content /= Measure(*unit);
      if (axis > 0) boundary_content /= Measure(*unit);
    }
  }
  const std::optional<double> value = compactness(content, boundary_content, vertices.dimension());
  return value ? std::optional(without_noise(*value)) : std::nullopt;
}

double without_noise(double value) {
  return parse_number<double>(fmt::format("{:.13g}", value)).value_or(value);
}

}  // namespace ndevm::formats
