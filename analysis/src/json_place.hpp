// A value in a JSON document that knows its path, so that every complaint can name it.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ndevm::analysis {

/// Every accessor throws InputError for a value of the wrong type.
class JsonPlace {
 public:
  JsonPlace(const nlohmann::json& value, std::string path)
      : value_(&value), path_(std::move(path)) {}

  [[noreturn]] void fail(std::string_view cause) const;
  /// Refuses any other key, naming the nearest.
  void allow_keys(const std::vector<std::string>& keys) const;
  /// Refuses a `format_version` that is missing or above `newest`.
  void check_format_version(int newest) const;

  /// None for a key that is absent or null.
  std::optional<JsonPlace> find(const std::string& key) const;
  JsonPlace at(const std::string& key) const;
  /// The array or object under `key`; nothing if the key is absent.
  std::vector<JsonPlace> items(const std::string& key) const;
  std::vector<std::pair<std::string, JsonPlace>> members(const std::string& key) const;
  std::vector<JsonPlace> items() const;

  std::string text() const;
  std::string text_or(const std::string& key, std::string fallback = {}) const;
  /// Text that is one of `valid`, a `kind` of name.
  std::string name(std::string_view kind, const std::vector<std::string>& valid) const;
  double number() const;
  double number_or(const std::string& key, double fallback) const;
  /// Text as it is, and any other value as JSON.
  std::string display() const;

 private:
  JsonPlace child(const nlohmann::json& value, const std::string& key) const;
  void need_object() const;

  const nlohmann::json* value_;
  std::string path_;
};

/// Indented, with a final newline; bytes that are not UTF-8 are replaced.
std::string json_text(const nlohmann::ordered_json& json);

}  // namespace ndevm::analysis
