#include "json_place.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {

void JsonPlace::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}{} {}", path_, path_.ends_with(':') ? "" : ":", cause));
}

JsonPlace JsonPlace::child(const nlohmann::json& value, const std::string& key) const {
  return {value, path_ + (path_.ends_with(':') ? " " : ".") + key};
}

void JsonPlace::need_object() const {
  if (!value_->is_object()) fail("expected an object");
}

void JsonPlace::allow_keys(const std::vector<std::string>& keys) const {
  need_object();
  for (auto member = value_->begin(); member != value_->end(); ++member) {
    if (std::ranges::find(keys, member.key()) == keys.end()) {
      child(*member, member.key()).fail(unknown_name("key", member.key(), keys));
    }
  }
}

void JsonPlace::check_format_version(int newest) const {
  const JsonPlace version = at("format_version");
  if (!version.value_->is_number_integer() || version.number() < 1) {
    version.fail("expected a whole number from 1");
  }
  if (version.number() > newest) {
    version.fail(fmt::format("{} is newer than this ndevm reads (up to {}); upgrade ndevm",
                             version.display(), newest));
  }
}

std::optional<JsonPlace> JsonPlace::find(const std::string& key) const {
  need_object();
  const auto found = value_->find(key);
  if (found == value_->end() || found->is_null()) return std::nullopt;
  return child(*found, key);
}

JsonPlace JsonPlace::at(const std::string& key) const {
  if (auto found = find(key)) return *found;
  fail(fmt::format("\"{}\" is missing", key));
}

std::vector<JsonPlace> JsonPlace::items() const {
  if (!value_->is_array()) fail("expected an array");
  std::vector<JsonPlace> places;
  for (const auto& item : *value_) {
    places.emplace_back(item, fmt::format("{}[{}]", path_, places.size()));
  }
  return places;
}

std::vector<JsonPlace> JsonPlace::items(const std::string& key) const {
  const auto array = find(key);
  return array ? array->items() : std::vector<JsonPlace>();
}

std::vector<std::pair<std::string, JsonPlace>> JsonPlace::members(const std::string& key) const {
  std::vector<std::pair<std::string, JsonPlace>> places;
  if (const auto object = find(key)) {
    object->need_object();
    for (auto member = object->value_->begin(); member != object->value_->end(); ++member) {
      places.emplace_back(member.key(), object->child(*member, member.key()));
    }
  }
  return places;
}

std::string JsonPlace::text() const {
  if (!value_->is_string()) fail("expected text in quotes");
  return value_->get<std::string>();
}

std::string JsonPlace::text_or(const std::string& key, std::string fallback) const {
  const auto found = find(key);
  return found ? found->text() : std::move(fallback);
}

std::string JsonPlace::name(std::string_view kind, const std::vector<std::string>& valid) const {
  std::string given = text();
  if (std::ranges::find(valid, given) == valid.end()) fail(unknown_name(kind, given, valid));
  return given;
}

double JsonPlace::number() const {
  if (!value_->is_number()) fail("expected a number");
  return value_->get<double>();
}

double JsonPlace::number_or(const std::string& key, double fallback) const {
  const auto found = find(key);
  return found ? found->number() : fallback;
}

std::string JsonPlace::display() const { return value_->is_string() ? text() : value_->dump(); }

std::string json_text(const nlohmann::ordered_json& json) {
  return json.dump(1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

}  // namespace ndevm::analysis
