// JSON as people save and type it: in any encoding that decode_text knows, with // and /* */
// comments. A syntax error, a repeated key or deep nesting is an InputError with file and line.
#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace ndevm {

inline constexpr std::size_t max_json_nesting = 64;

nlohmann::json read_json_file(const std::filesystem::path& path);

/// `text` is UTF-8, and `file` names it in messages.
nlohmann::json parse_json(std::string_view text, std::string_view file);

/// Indented, with a final newline; bytes that are not UTF-8 are replaced.
std::string json_text(const nlohmann::ordered_json& json);

/// Receives a document piece by piece, for files that are large or whose numbers must stay exact.
/// An InputError thrown from here gets the file and the line put before it.
class JsonListener {
 public:
  virtual ~JsonListener() = default;
  virtual void begin_object() {}
  virtual void key(std::string_view /*name*/) {}
  virtual void end_object() {}
  virtual void begin_array() {}
  virtual void end_array() {}
  /// A number's digits, not rounded.
  virtual void number(std::string_view /*text*/) {}
  virtual void string(std::string_view /*text*/) {}
  /// true, false or null.
  virtual void literal(std::string_view /*text*/) {}
};

void scan_json(std::string_view text, std::string_view file, JsonListener& listener);

}  // namespace ndevm
