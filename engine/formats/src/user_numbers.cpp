#include "ndevm/formats/user_numbers.hpp"

#include <algorithm>
#include <cmath>

#include "decimal.hpp"
#include "ndevm/formats/write.hpp"
#include "ndevm/support/text.hpp"
#include "refuse.hpp"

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

std::optional<double> user_compactness(const Measure& content, const Measure& boundary_content,
                                       int dimension, int decimals) {
  if (decimals == 0) {
    const std::optional<double> value = compactness(content, boundary_content, dimension);
    return value ? std::optional(without_noise(*value)) : std::nullopt;
  }
  const long double inside = std::stold(to_decimal(content, dimension * decimals));
  const long double around = std::stold(to_decimal(boundary_content, (dimension - 1) * decimals));
  if (inside <= 1) return std::nullopt;
  const long double of_a_cube = -inside * std::expm1(-std::log(inside) / dimension);
  return without_noise(static_cast<double>((inside - around / (2 * dimension)) / of_a_cube));
}

double without_noise(double value) {
  return std::strtod(fmt::format("{:.13g}", value).c_str(), nullptr);
}

}  // namespace ndevm::formats
