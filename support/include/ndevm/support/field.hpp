// A value in a JSON document that knows its path, so that every refusal can name it.
#pragma once

#include <cstdint>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ndevm {

/// Every reader throws InputError, as in "workloads[0].samples: must be ...". A `path` that ends
/// with a colon names the file, as in "run/manifest.json:". The value must outlive the Field.
class Field {
 public:
  explicit Field(const nlohmann::json& value, std::string path = {})
      : value_(&value), path_(std::move(path)) {}

  [[nodiscard]] const nlohmann::json& json() const { return *value_; }
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::string path_to(const std::string& key) const;
  [[noreturn]] void fail(const std::string& cause) const;

  void allow_keys(const std::vector<std::string>& keys) const;
  /// Refuses a `format_version` that is missing or above `newest`.
  void check_format_version(int newest) const;
  /// None for a key that is absent or null.
  [[nodiscard]] std::optional<Field> find(const std::string& key) const;
  [[nodiscard]] Field require(const std::string& key) const;
  /// The items of a list that must not be empty.
  [[nodiscard]] std::vector<Field> items() const;
  [[nodiscard]] std::vector<Field> items_if_any() const;
  /// The list or the object under `key`; nothing if the key is absent.
  [[nodiscard]] std::vector<Field> items_of(const std::string& key) const;
  [[nodiscard]] std::vector<std::pair<std::string, Field>> members_of(const std::string& key) const;

  [[nodiscard]] std::uint64_t whole(std::uint64_t least, std::uint64_t most) const;
  [[nodiscard]] double number() const;
  [[nodiscard]] double number_or(const std::string& key, double fallback) const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string text_or(const std::string& key, std::string fallback = {}) const;
  /// Text as it is, and any other value as JSON.
  [[nodiscard]] std::string display() const;
  /// Text of one short line.
  [[nodiscard]] std::string name() const;
  /// `kind` names the thing in a message, as in "variant".
  [[nodiscard]] std::string choice(const std::string& kind,
                                   const std::vector<std::string>& valid) const;

 private:
  void expect(bool holds, const std::string& expected) const;

  const nlohmann::json* value_;
  std::string path_;
};

}  // namespace ndevm
