// What a generator declares, and the checked values that it draws from.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "ndevm/generators/generator.hpp"
#include "ndevm/generators/random.hpp"

namespace ndevm::generators {

/// Shares are held in billionths.
inline constexpr std::int64_t whole_share = 1'000'000'000;
inline constexpr Coord max_coordinate = Coord{1} << 62;
inline constexpr std::int64_t max_boxes = 100'000'000;

struct Parameter {
  std::string name;
  ParameterKind kind;
  std::string description;
  Range allowed;
  std::optional<std::int64_t> fallback;
  /// May be left out although it has no default.
  bool optional = false;
};

class Values {
 public:
  /// Throws InputError, starting with the key at fault.
  Values(const std::vector<Parameter>& declared, const nlohmann::json& given);

  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  [[nodiscard]] Range range(const std::string& name) const { return values_.at(name); }
  [[nodiscard]] std::int64_t operator[](const std::string& name) const { return range(name).low; }
  [[nodiscard]] int dimension() const { return static_cast<int>((*this)["dimension"]); }
  [[nodiscard]] const std::map<std::string, Range>& all() const { return values_; }

 private:
  std::map<std::string, Range> values_;
};

ParameterInfo describe(const Parameter& parameter);
Parameter dimension_parameter(Range allowed = {1, max_dimension},
                              std::optional<std::int64_t> fallback = {});
Parameter scale_parameter();

/// Throws unless a grid of `side` cells on each axis has at most 2^`bits` cells.
std::size_t checked_cells(const std::string& key, std::int64_t side, int dimension, int bits);

/// Each object as boxes.
using Scene = std::vector<BoxList>;
using Drawing = std::variant<BoxList, CellGrid, Scene>;

struct Recipe {
  std::string name;
  std::string description;
  Form form;
  std::vector<Parameter> parameters;
  /// Checks the parameters against each other, and returns a bound on the coordinates' magnitude.
  std::function<Coord(const Values&)> check;
  std::function<Drawing(const Values&, Random&)> draw;
};

std::vector<Recipe> box_recipes();
std::vector<Recipe> grid_recipes();
std::vector<Recipe> pattern_recipes();
std::vector<Recipe> scene_recipes();

}  // namespace ndevm::generators
