#include "ndevm/support/parameters.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "ndevm/support/field.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm {
namespace {

constexpr std::int64_t largest_number = std::int64_t{1} << 62;

std::optional<Parameter::Value> as_value(std::optional<std::int64_t> number) {
  if (!number) return {};
  return IntegerRange{*number, *number};
}

/// What does not fit comes out just past the largest number, where it is refused.
std::int64_t to_billionths(double number) {
  const double scaled = number * billionths_in_one;
  return std::abs(scaled) <= largest_number ? std::llround(scaled) : largest_number + 1;
}

std::string spell_number(const Parameter& parameter, std::int64_t number) {
  if (parameter.kind != ParameterKind::share) return fmt::to_string(number);
  return fmt::to_string(static_cast<double>(number) / billionths_in_one);
}

[[noreturn]] void refuse_value(const Parameter& parameter, const Field& field) {
  field.fail(fmt::format("must be {}, not {}", parameter.accepts(),
                         field.json().dump(-1, ' ', /*ensure_ascii=*/true).substr(0, 60)));
}

/// `value` is the field's own, or one of its items.
std::int64_t read_number(const Parameter& parameter, const Field& field,
                         const nlohmann::json& value) {
  if (!value.is_number()) refuse_value(parameter, field);
  const auto real = value.get<double>();
  std::int64_t number = 0;
  if (parameter.kind == ParameterKind::share) {
    number = to_billionths(real);
  } else if (std::abs(real) <= largest_number && real == std::floor(real)) {
    number = value.get<std::int64_t>();
  } else {
    refuse_value(parameter, field);
  }
  if (number < parameter.allowed.low || number > parameter.allowed.high) {
    refuse_value(parameter, field);
  }
  return number;
}

IntegerRange read_range(const Parameter& parameter, const Field& field) {
  const nlohmann::json& value = field.json();
  if (parameter.kind != ParameterKind::range || !value.is_array() || value.size() != 2) {
    const std::int64_t number = read_number(parameter, field, value);
    return {number, number};
  }
  const IntegerRange range{read_number(parameter, field, value[0]),
                           read_number(parameter, field, value[1])};
  if (range.low > range.high) {
    field.fail(fmt::format("the range is reversed: {} is above {}", range.low, range.high));
  }
  return range;
}

std::vector<std::int64_t> read_integers(const Parameter& parameter, const Field& field) {
  const nlohmann::json list = field.json().is_string()
                                  ? nlohmann::json::parse("[" + field.text() + "]", nullptr, false)
                                  : field.json();
  if (!list.is_array()) return {read_number(parameter, field, list)};
  if (list.empty()) refuse_value(parameter, field);
  std::vector<std::int64_t> numbers;
  for (const nlohmann::json& item : list) numbers.push_back(read_number(parameter, field, item));
  return numbers;
}

/// Such names end up in labels, file names and columns.
std::string name_fault(const std::string& name) {
  const auto is_letter = [](char sign) { return (sign | ' ') >= 'a' && (sign | ' ') <= 'z'; };
  const auto is_allowed = [&](char sign) {
    return is_letter(sign) || (sign >= '0' && sign <= '9') || sign == '_';
  };
  const bool is_plain = !name.empty() && name.size() <= 40 && is_letter(name[0]) &&
                        std::ranges::all_of(name, is_allowed);
  if (is_plain) return {};
  return excerpt(name) + " is not 1 to 40 letters, digits and underscores that start with a letter";
}

std::string parameter_fault(const Parameter& parameter) {
  const auto [low, high] = parameter.allowed;
  if (low < -largest_number || std::max(low, high) > largest_number) {
    return "its limits are too far from zero";
  }
  if (low > high) return "its limits are reversed";
  if (parameter.kind == ParameterKind::choice && parameter.choices.empty()) {
    return "it has no choices";
  }
  if (!parameter.fallback) return {};
  try {
    const auto written = nlohmann::json::parse(parameter.to_json_text(*parameter.fallback));
    static_cast<void>(parameter.read(Field(written)));
  } catch (const InputError& error) {
    return std::string("its default ") + error.what();
  }
  return {};
}

}  // namespace

Parameter Parameter::integer(std::string name, std::string description, IntegerRange allowed,
                             std::optional<std::int64_t> fallback) {
  return {std::move(name), ParameterKind::integer, std::move(description), allowed,
          as_value(fallback)};
}

Parameter Parameter::range(std::string name, std::string description, IntegerRange allowed,
                           std::optional<std::int64_t> fallback) {
  return {std::move(name), ParameterKind::range, std::move(description), allowed,
          as_value(fallback)};
}

Parameter Parameter::decimal(std::string name, std::string description, double least, double most,
                             std::optional<double> fallback) {
  return {std::move(name),
          ParameterKind::share,
          std::move(description),
          {to_billionths(least), to_billionths(most)},
          fallback ? as_value(to_billionths(*fallback)) : std::nullopt};
}

Parameter Parameter::flag(std::string name, std::string description, bool fallback) {
  return {std::move(name), ParameterKind::flag, std::move(description), {}, Value(fallback)};
}

Parameter Parameter::choice(std::string name, std::string description,
                            std::vector<std::string> choices) {
  Parameter parameter{std::move(name), ParameterKind::choice, std::move(description)};
  if (!choices.empty()) parameter.fallback = choices.front();
  parameter.choices = std::move(choices);
  return parameter;
}

Parameter Parameter::integers(std::string name, std::string description, IntegerRange allowed,
                              std::vector<std::int64_t> fallback) {
  Parameter parameter{std::move(name), ParameterKind::integers, std::move(description), allowed};
  if (!fallback.empty()) parameter.fallback = std::move(fallback);
  return parameter;
}

Parameter Parameter::optional() const {
  Parameter copy = *this;
  copy.is_optional = true;
  return copy;
}

Parameter::Value Parameter::read(const Field& field) const {
  if (kind == ParameterKind::flag) return field.flag();
  if (kind == ParameterKind::choice) {
    // A name such as 26 need not be quoted.
    const bool is_bare = field.json().is_number_integer();
    const nlohmann::json text = is_bare ? nlohmann::json(field.display()) : field.json();
    return Field(text, field.path()).choice(name, choices);
  }
  if (kind == ParameterKind::integers) return read_integers(*this, field);
  return read_range(*this, field);
}

std::string Parameter::accepts() const {
  if (kind == ParameterKind::flag) return "true or false";
  if (kind == ParameterKind::choice) return fmt::format("one of {}", fmt::join(choices, ", "));
  return fmt::format("{} from {} to {}{}",
                     kind == ParameterKind::share      ? "a number"
                     : kind == ParameterKind::integers ? "one or more whole numbers"
                                                       : "a whole number",
                     spell_number(*this, allowed.low), spell_number(*this, allowed.high),
                     kind == ParameterKind::range ? ", or [low, high]" : "");
}

std::string Parameter::to_json_text(const Value& value) const {
  if (const auto* ends = std::get_if<IntegerRange>(&value)) {
    return ends->low == ends->high ? spell_number(*this, ends->low)
                                   : fmt::format("[{},{}]", ends->low, ends->high);
  }
  if (const auto* is_set = std::get_if<bool>(&value)) return *is_set ? "true" : "false";
  if (const auto* text = std::get_if<std::string>(&value)) {
    return nlohmann::json(*text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  }
  return nlohmann::json(std::get<std::vector<std::int64_t>>(value)).dump();
}

ParameterValues::ParameterValues(const std::vector<Parameter>& declared, const Field& given) {
  std::vector<std::string> names(declared.size());
  std::ranges::transform(declared, names.begin(), &Parameter::name);
  given.allow_keys(names);
  for (const Parameter& parameter : declared) {
    if (const auto field = given.find(parameter.name)) {
      set(parameter, *field);
    } else {
      set_default(parameter, given);
    }
  }
}

void ParameterValues::set(const Parameter& parameter, const Field& given) {
  entries_.insert_or_assign(parameter.name, Entry{parameter.kind, parameter.read(given)});
}

void ParameterValues::set_default(const Parameter& parameter, const Field& object) {
  if (parameter.fallback) {
    entries_.insert_or_assign(parameter.name, Entry{parameter.kind, *parameter.fallback});
  } else if (!parameter.is_optional) {
    refuse("{}: missing ({})", object.path_to(parameter.name), parameter.description);
  }
}

const ParameterValues::Entry& ParameterValues::entry(const std::string& name) const {
  const auto found = entries_.find(name);
  if (found != entries_.end()) return found->second;
  throw std::logic_error(
      fmt::format("the parameter \"{}\" is not declared, or is optional and absent", name));
}

const Parameter::Value& ParameterValues::value_of_kind(const std::string& name,
                                                       ParameterKind kind) const {
  constexpr std::array declared_as{"integer", "range", "decimal", "flag", "choice", "integers"};
  const Entry& found = entry(name);
  if (found.kind == kind) return found.value;
  throw std::logic_error(fmt::format("the parameter \"{}\" is declared as {}, but read as {}", name,
                                     declared_as.at(static_cast<std::size_t>(found.kind)),
                                     declared_as.at(static_cast<std::size_t>(kind))));
}

const Parameter::Value& ParameterValues::value(const std::string& name) const {
  return entry(name).value;
}

std::int64_t ParameterValues::integer(const std::string& name) const {
  return std::get<IntegerRange>(value_of_kind(name, ParameterKind::integer)).low;
}

IntegerRange ParameterValues::range(const std::string& name) const {
  const bool is_integer = entry(name).kind == ParameterKind::integer;
  return std::get<IntegerRange>(is_integer ? value(name)
                                           : value_of_kind(name, ParameterKind::range));
}

double ParameterValues::decimal(const std::string& name) const {
  return static_cast<double>(billionths(name)) / billionths_in_one;
}

std::int64_t ParameterValues::billionths(const std::string& name) const {
  return std::get<IntegerRange>(value_of_kind(name, ParameterKind::share)).low;
}

bool ParameterValues::flag(const std::string& name) const {
  return std::get<bool>(value_of_kind(name, ParameterKind::flag));
}

const std::string& ParameterValues::choice(const std::string& name) const {
  return std::get<std::string>(value_of_kind(name, ParameterKind::choice));
}

const std::vector<std::int64_t>& ParameterValues::integers(const std::string& name) const {
  return std::get<std::vector<std::int64_t>>(value_of_kind(name, ParameterKind::integers));
}

std::string declaration_fault(const std::string& name, const std::vector<Parameter>& parameters) {
  if (std::string fault = name_fault(name); !fault.empty()) return fault;
  std::set<std::string> seen;
  for (const Parameter& parameter : parameters) {
    std::string fault = name_fault(parameter.name);
    if (fault.empty() && !seen.insert(parameter.name).second) fault = "it is declared twice";
    if (fault.empty()) fault = parameter_fault(parameter);
    if (!fault.empty()) return fmt::format("parameter {}: {}", excerpt(parameter.name), fault);
  }
  return {};
}

}  // namespace ndevm
