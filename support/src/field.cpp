#include "ndevm/support/field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm {

std::string Field::path_to(const std::string& key) const {
  return path_.empty() ? key : path_ + (path_.ends_with(':') ? " " : ".") + key;
}

void Field::fail(const std::string& cause) const {
  throw InputError(path_.empty() ? cause : path_ + (path_.ends_with(':') ? " " : ": ") + cause);
}

void Field::expect(bool holds, const std::string& expected) const {
  if (holds) return;
  const bool is_plain = value_->is_primitive() && !value_->is_string();
  const std::string found = is_plain              ? value_->dump()
                            : value_->is_string() ? excerpt(value_->get<std::string>())
                            : value_->is_object() ? "an object"
                            : value_->empty()     ? "an empty list"
                                                  : "a list";
  fail(fmt::format("must be {}, not {}", expected, found));
}

void Field::allow_keys(const std::vector<std::string>& keys) const {
  expect(value_->is_object(), "an object");
  for (const auto& entry : value_->items()) {
    if (contains(keys, entry.key())) continue;
    Field(entry.value(), path_to(entry.key())).fail(unknown_name("key", entry.key(), keys));
  }
}

void Field::check_format_version(int newest) const {
  const Field version = require("format_version");
  if (std::cmp_greater(version.whole(1, std::numeric_limits<std::uint64_t>::max()), newest)) {
    version.fail(
        fmt::format("{} needs a newer ndevm; this one reads up to {}", version.display(), newest));
  }
}

std::optional<Field> Field::find(const std::string& key) const {
  expect(value_->is_object(), "an object");
  const auto found = value_->find(key);
  if (found == value_->end() || found->is_null()) return {};
  return Field(*found, path_to(key));
}

Field Field::require(const std::string& key) const {
  if (const auto field = find(key)) return *field;
  Field(*value_, path_to(key)).fail("is missing");
}

std::vector<Field> Field::items() const {
  expect(value_->is_array() && !value_->empty(), "a list of one or more items");
  return items_if_any();
}

std::vector<Field> Field::items_if_any() const {
  expect(value_->is_array(), "a list");
  std::vector<Field> fields;
  for (const nlohmann::json& item : *value_) {
    fields.emplace_back(item, fmt::format("{}[{}]", path_, fields.size()));
  }
  return fields;
}

std::vector<Field> Field::items_of(const std::string& key) const {
  const auto list = find(key);
  return list ? list->items_if_any() : std::vector<Field>();
}

std::vector<std::pair<std::string, Field>> Field::members_of(const std::string& key) const {
  std::vector<std::pair<std::string, Field>> members;
  if (const auto object = find(key)) {
    object->expect(object->json().is_object(), "an object");
    for (const auto& entry : object->json().items()) {
      members.emplace_back(entry.key(), Field(entry.value(), object->path_to(entry.key())));
    }
  }
  return members;
}

std::uint64_t Field::whole(std::uint64_t least, std::uint64_t most) const {
  bool is_whole = value_->is_number_unsigned();
  if (!is_whole && value_->is_number()) {  // As in 1e4.
    const auto value = value_->get<double>();
    is_whole = value >= 0 && value <= 0x1p53 && value == std::floor(value);
  }
  const std::uint64_t value = is_whole ? value_->get<std::uint64_t>() : 0;
  expect(is_whole && value >= least && value <= most,
         fmt::format("a whole number from {} to {}", least, most));
  return value;
}

double Field::number() const {
  expect(value_->is_number(), "a number");
  return value_->get<double>();
}

double Field::number_or(const std::string& key, double fallback) const {
  const auto found = find(key);
  return found ? found->number() : fallback;
}

bool Field::flag() const {
  expect(value_->is_boolean(), "true or false");
  return value_->get<bool>();
}

std::string Field::text() const {
  expect(value_->is_string(), "text in quotes");
  return value_->get<std::string>();
}

std::string Field::text_or(const std::string& key, std::string fallback) const {
  const auto found = find(key);
  return found ? found->text() : std::move(fallback);
}

std::string Field::display() const { return value_->is_string() ? text() : value_->dump(); }

std::string Field::name() const {
  constexpr std::size_t longest = 200;
  std::string value = text();
  expect(!value.empty() && value.size() <= longest &&
             std::ranges::none_of(value, [](unsigned char byte) { return byte < ' '; }),
         fmt::format("one line of 1 to {} bytes", longest));
  return value;
}

std::string Field::choice(const std::string& kind, const std::vector<std::string>& valid) const {
  std::string value = text();
  if (!contains(valid, value)) fail(unknown_name(kind, value, valid));
  return value;
}

}  // namespace ndevm
