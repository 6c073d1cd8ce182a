#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "ndevm/generators/recipe.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::generators {
namespace {

std::string spell(const Parameter& parameter, std::int64_t value) {
  if (parameter.kind != ParameterKind::share) return fmt::to_string(value);
  return fmt::to_string(static_cast<double>(value) / whole_share);
}

[[noreturn]] void refuse_value(const Parameter& parameter, const nlohmann::json& value) {
  const char* expected = parameter.kind == ParameterKind::share ? "a number" : "a whole number";
  throw InputError(fmt::format("{}: must be {} from {} to {}{}, not {}", parameter.name, expected,
                               spell(parameter, parameter.allowed.low),
                               spell(parameter, parameter.allowed.high),
                               parameter.kind == ParameterKind::range ? ", or [low, high]" : "",
                               value.dump(-1, ' ', /*ensure_ascii=*/true).substr(0, 60)));
}

std::int64_t read_number(const Parameter& parameter, const nlohmann::json& value) {
  if (!value.is_number()) refuse_value(parameter, value);
  const bool is_share = parameter.kind == ParameterKind::share;
  const double real = value.get<double>() * (is_share ? whole_share : 1);
  if (!(std::abs(real) <= 0x1p62) || (!is_share && real != std::floor(real))) {
    refuse_value(parameter, value);
  }
  const std::int64_t number =
      is_share || value.is_number_float() ? std::llround(real) : value.get<std::int64_t>();
  if (number < parameter.allowed.low || number > parameter.allowed.high) {
    refuse_value(parameter, value);
  }
  return number;
}

Range read_value(const Parameter& parameter, const nlohmann::json& value) {
  if (parameter.kind != ParameterKind::range || !value.is_array() || value.size() != 2) {
    const std::int64_t number = read_number(parameter, value);
    return {number, number};
  }
  const Range range{read_number(parameter, value[0]), read_number(parameter, value[1])};
  if (range.low > range.high) {
    throw InputError(fmt::format("{}: the range is reversed: {} is above {}", parameter.name,
                                 range.low, range.high));
  }
  return range;
}

}  // namespace

Values::Values(const std::vector<Parameter>& declared, const nlohmann::json& given) {
  if (!given.is_object() && !given.is_null()) {
    throw InputError("generator: its parameters must be a JSON object");
  }
  std::vector<std::string> names(declared.size());
  std::ranges::transform(declared, names.begin(), &Parameter::name);
  for (auto entry = given.begin(); entry != given.end(); ++entry) {
    if (std::ranges::count(names, entry.key()) == 0) {
      throw InputError(fmt::format("{}: {}", entry.key(), unknown_name("key", entry.key(), names)));
    }
  }
  for (const Parameter& parameter : declared) {
    if (given.contains(parameter.name)) {
      values_[parameter.name] = read_value(parameter, given[parameter.name]);
    } else if (parameter.fallback) {
      values_[parameter.name] = {*parameter.fallback, *parameter.fallback};
    } else if (!parameter.optional) {
      throw InputError(fmt::format("{}: missing ({})", parameter.name, parameter.description));
    }
  }
}

ParameterInfo describe(const Parameter& parameter) {
  return {parameter.name, parameter.kind, parameter.description,
          parameter.fallback ? spell(parameter, *parameter.fallback) : ""};
}

Parameter dimension_parameter(Range allowed, std::optional<std::int64_t> fallback) {
  return {"dimension", ParameterKind::integer, "the number of axes", allowed, fallback};
}

Parameter scale_parameter() {
  return {"scale", ParameterKind::integer, "multiplies every coordinate", {1, max_coordinate}, 1};
}

std::size_t checked_cells(const std::string& key, std::int64_t side, int dimension, int bits) {
  Wide cells = 1;
  for (int axis = 0; axis < dimension; ++axis) {
    cells *= static_cast<Wide>(side);
    if (cells > Wide{1} << bits) {
      throw InputError(fmt::format("{}: a grid of {}^{} cells is past the limit of 2^{}", key, side,
                                   dimension, bits));
    }
  }
  return static_cast<std::size_t>(cells);
}

}  // namespace ndevm::generators
