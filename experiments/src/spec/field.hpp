// A value in a JSON document that knows its path, so that every refusal can name it.
#pragma once

#include <cstdint>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

namespace ndevm::experiments {

/// Every reader throws InputError, as in "workloads[0].samples: must be ...".
class Field {
 public:
  explicit Field(const nlohmann::json& value, std::string path = {})
      : value_(&value), path_(std::move(path)) {}

  [[nodiscard]] const nlohmann::json& json() const { return *value_; }
  [[nodiscard]] std::string path_to(const std::string& key) const;
  [[noreturn]] void fail(const std::string& cause) const;

  void allow_keys(const std::vector<std::string>& keys) const;
  [[nodiscard]] std::optional<Field> find(const std::string& key) const;
  [[nodiscard]] Field require(const std::string& key) const;
  /// A list must not be empty.
  [[nodiscard]] std::vector<Field> items() const;

  [[nodiscard]] std::uint64_t whole(std::uint64_t least, std::uint64_t most) const;
  [[nodiscard]] double number() const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] std::string text() const;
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

bool contains(const std::vector<std::string>& names, const std::string& name);

}  // namespace ndevm::experiments
