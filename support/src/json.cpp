#include "ndevm/support/json.hpp"

#include <algorithm>
#include <istream>
#include <nlohmann/json.hpp>
#include <set>
#include <vector>

#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm {
namespace {

/// Lets the parser read a view while we watch how far it has come.
class WatchedText : public std::streambuf {
 public:
  explicit WatchedText(std::string_view text) {
    char* first = const_cast<char*>(text.data());
    setg(first, first, first + text.size());
  }

  /// What has been read, up to its last visible character.
  [[nodiscard]] std::string_view read() const {
    const std::string_view text(eback(), gptr());
    return text.substr(0, text.find_last_not_of(" \t\n\r") + 1);
  }
};

class CheckingHandler final : public nlohmann::json_sax<nlohmann::json> {
 public:
  CheckingHandler(JsonListener& listener, const WatchedText& text)
      : listener_(listener), text_(text) {}

  bool null() override { return literal("null"); }
  bool boolean(bool value) override { return literal(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override {
    return number(fmt::format_int(value).c_str());
  }
  bool number_unsigned(number_unsigned_t value) override {
    return number(fmt::format_int(value).c_str());
  }
  bool number_float(number_float_t /*rounded*/, const string_t& text) override {
    return number(text);
  }
  bool string(string_t& text) override {
    listener_.string(text);
    return true;
  }
  bool binary(binary_t& /*bytes*/) override { return true; }

  bool start_object(std::size_t /*size*/) override {
    descend();
    keys_.emplace_back();
    listener_.begin_object();
    return true;
  }
  bool key(string_t& name) override {
    if (!keys_.back().insert(name).second) {
      refuse("the key {} is given twice", excerpt(name));
    }
    listener_.key(name);
    return true;
  }
  bool end_object() override {
    --depth_;
    keys_.pop_back();
    listener_.end_object();
    return true;
  }
  bool start_array(std::size_t /*size*/) override {
    descend();
    listener_.begin_array();
    return true;
  }
  bool end_array() override {
    --depth_;
    listener_.end_array();
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& token,
                   const nlohmann::json::exception& error) override {
    const std::string_view read = text_.read();
    if (read.empty()) throw InputError("there is no JSON here: the text is empty");
    if ((read.ends_with(']') || read.ends_with('}')) &&
        trim(read.substr(0, read.size() - 1)).ends_with(',')) {
      refuse("JSON allows no comma before '{}'", read.back());
    }
    // The library's message reads "[code] where and while - cause; last read: 'token'".
    std::string_view cause = error.what();
    const bool is_syntax = cause.find(" - ") != std::string_view::npos;
    cause.remove_prefix(is_syntax ? cause.find(" - ") + 3 : cause.find("] ") + 2);
    cause = cause.substr(0, cause.find(is_syntax ? "; last read" : " parsing"));
    if (cause.starts_with("unexpected end of input")) {
      throw InputError("the JSON ends too early: the file is cut short or a bracket is missing");
    }
    std::string_view near = read.substr(read.rfind('\n') + 1);
    near.remove_prefix(near.size() - std::min<std::size_t>(near.size(), 30));
    refuse("not valid JSON near {}: {}{}", excerpt(trim(near)), cause,
           token.ends_with('\'') ? "; strings take double quotes" : "");
  }

 private:
  bool literal(std::string_view text) {
    listener_.literal(text);
    return true;
  }
  bool number(std::string_view text) {
    listener_.number(text);
    return true;
  }
  void descend() {
    if (++depth_ > max_json_nesting) {
      refuse("nested more than {} levels deep", max_json_nesting);
    }
  }

  JsonListener& listener_;
  const WatchedText& text_;
  std::size_t depth_ = 0;
  std::vector<std::set<std::string>> keys_;
};

}  // namespace

void scan_json(std::string_view text, std::string_view file, JsonListener& listener) {
  WatchedText watched(text);
  std::istream stream(&watched);
  CheckingHandler handler(listener, watched);
  try {
    nlohmann::json::sax_parse(stream, &handler, nlohmann::json::input_format_t::json,
                              /*strict=*/true, /*ignore_comments=*/true);
  } catch (const InputError& error) {
    const auto line = std::ranges::count(watched.read(), '\n') + 1;
    refuse("{}: line {}: {}", file, line, error.what());
  }
}

nlohmann::json parse_json(std::string_view text, std::string_view file) {
  JsonListener checks_only;
  scan_json(text, file, checks_only);
  return nlohmann::json::parse(text, nullptr, /*allow_exceptions=*/true, /*ignore_comments=*/true);
}

std::string json_text(const nlohmann::ordered_json& json) {
  return json.dump(1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

nlohmann::json read_json_file(const std::filesystem::path& path) {
  return parse_json(read_text_file(path), path.string());
}

}  // namespace ndevm
