#include "import/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "ndevm/support/cell_number.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

using NumberKind = SizeCandidate::Kind;

bool is_ascii_digit(char letter) { return letter >= '0' && letter <= '9'; }
bool is_letter_of_key(char letter) { return std::isalpha(static_cast<unsigned char>(letter)) != 0; }
bool is_among(std::string_view set, char letter) {
  return set.find(letter) != std::string_view::npos;
}

/// The length of the number that starts `text` and ends a word; 0 if there is none, as in "3d".
std::size_t length_of_number(std::string_view text, bool may_group) {
  const auto digit_at = [&](std::size_t at) {
    return at < text.size() && is_ascii_digit(text[at]);
  };
  std::string_view rest = text;
  take_number<double>(rest);
  std::size_t end = text.size() - rest.size();
  while (may_group && digit_at(end + 1) && is_among(",_'", text[end]) && digit_at(end + 2) &&
         digit_at(end + 3) && !digit_at(end + 4)) {
    end += 4;
  }
  // Go writes a blank as _. Only bytes may follow one, since the "k" of "10 k" may be a name.
  const bool spaced = end < text.size() && is_among(" _", text[end]);
  const std::string_view after = text.substr(end + (spaced ? 1 : 0));
  const std::string_view unit(after.begin(), std::ranges::find_if_not(after, is_letter_of_key));
  if (size_unit(unit) && (!spaced || unit.ends_with('B'))) end += unit.size() + (spaced ? 1 : 0);
  const bool ends_word = end == text.size() || is_among(" /_,;:)]>#", text[end]) ||
                         (text[end] == '-' && digit_at(end + 1));
  return ends_word ? end : 0;
}

/// The word that ends just before `end`, as "rows" does in "rows=16".
std::string word_before(std::string_view text, std::size_t end, bool with_underscores) {
  std::size_t start = end;
  while (start > 0 &&
         (is_letter_of_key(text[start - 1]) || (with_underscores && text[start - 1] == '_')))
    --start;
  return std::string(text.substr(start, end - start));
}

std::string key_of_part(const std::string& part) {
  const std::size_t colon = part.rfind(':');
  return colon == std::string::npos ? "" : part.substr(0, colon);
}

/// These say how long to measure and by which clock, not what is measured.
bool is_timing_setting(const std::string& part) {
  return contains({"real_time", "manual_time", "process_time"}, part) ||
         contains({"min_time", "min_warmup_time", "iterations", "repeats"}, key_of_part(part));
}

/// The 16 of BM<int, 16> may be a size. The 4 of BM<std::array<int, 4>> is part of a type.
std::vector<NamePart> template_parts(const std::string& function) {
  std::vector<NamePart> parts;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t at = 0; at < function.size(); ++at) {
    const char letter = function[at];
    if (is_among("<(", letter)) ++depth;
    if (depth == 1 && is_among("<,>", letter)) {
      const std::string text = function.substr(start, at - start);
      auto number = letter == '<' ? std::nullopt : spelled_size(trim(text));
      if (number) number->kind = NumberKind::of_template;
      parts.push_back({text, number, text.starts_with(' ') ? " {n}" : "{n}"});
      parts.push_back({std::string(1, letter)});
      start = at + 1;
    }
    if (is_among(">)", letter)) --depth;
  }
  parts.push_back({function.substr(start)});
  return parts;
}

}  // namespace

std::optional<SizeCandidate> spelled_size(std::string_view text, std::string name) {
  const auto value = take_number<double>(text);
  const auto factor = text.empty() ? 1 : size_unit(trim(text));
  if (!value || !factor || !std::isfinite(*value * *factor)) return std::nullopt;
  return SizeCandidate{.name = std::move(name),
                       .value = *value * *factor,
                       .kind = text.empty() ? NumberKind::plain : NumberKind::with_suffix};
}

Reading reading_of_parts(std::string name, const std::vector<NamePart>& parts) {
  const auto case_name = [&](const NamePart* size) {
    CaseName joined;
    for (const NamePart& part : parts) {
      const std::string& text = &part == size ? part.as_size : part.text;
      joined.with_settings += text;
      if (!part.is_setting) joined.workload += text;
    }
    return joined;
  };
  Reading reading{.name = std::move(name), .case_name = case_name(nullptr)};
  for (const NamePart& part : parts) {
    if (!part.is_setting)
      reading.family += part.number ? '\n' + part.number->name + '\n' : part.text;
    if (part.number) reading.candidates.emplace_back(*part.number).case_name = case_name(&part);
  }
  return reading;
}

Reading reading_of_free_name(const std::string& prefix, const std::string& name) {
  std::vector<NamePart> parts = {{prefix}};
  std::size_t copied = 0;
  for (std::size_t at = 0; at < name.size(); ++at) {
    const char before = at == 0 ? ' ' : name[at - 1];
    if (!is_ascii_digit(name[at]) || !is_among(" /([<,=:-_", before)) continue;
    // "sort 16,384" has one number, and "sort(16,384)" two.
    const std::size_t length =
        length_of_number(std::string_view(name).substr(at), !is_among("([<,", before));
    std::string digits = name.substr(at, length);
    std::erase_if(digits, [](char letter) { return is_among(",_'", letter); });
    const bool is_joined = is_among("-_", before);
    const std::string key =
        is_joined || is_among("=:", before) ? word_before(name, at - 1, !is_joined) : "";
    auto number = spelled_size(digits, key);
    if (!number) continue;
    // size-256 has a size, but sha-256 is a name.
    if (is_joined && !contains({"n", "size", "len", "length"}, lower_case(key))) {
      number->kind = NumberKind::on_request;
    }
    // A number that fills the room between two slashes leaves the name, as in Google Benchmark.
    const std::size_t end = at + length;
    const std::size_t keyed = key.empty() ? at : at - key.size() - 1;
    const bool fills =
        keyed > copied && name[keyed - 1] == '/' && (end == name.size() || name[end] == '/');
    const std::size_t start = fills ? keyed - 1 : at;
    parts.push_back({name.substr(copied, start - copied)});
    parts.push_back({name.substr(start, end - start), number, fills ? "" : "{n}"});
    copied = end;
    at = end - 1;
  }
  parts.push_back({name.substr(copied)});
  return reading_of_parts(prefix + name, parts);
}

Reading reading_of_parameters(const std::string& function, const NamedValues& parameters) {
  const auto without = [&](const std::string& size) {
    std::vector<std::string> others;
    for (const auto& [name, value] : parameters) {
      if (name != size) others.push_back(fmt::format("{}={}", name, value));
    }
    const std::string text =
        others.empty() ? function : fmt::format("{}[{}]", function, fmt::join(others, ","));
    return CaseName{text, text};
  };
  Reading reading{.name = without("").workload, .case_name = without(""), .family = function};
  for (const auto& [name, value] : parameters) {
    const auto number = spelled_size(value, name);
    if (!number) continue;
    reading.candidates.emplace_back(*number).case_name = without(name);
    reading.family += '\n' + name;
  }
  return reading;
}

Reading reading_of_google_name(const std::string& name, const ImportOptions& options) {
  std::vector<NamePart> parts = template_parts(name.substr(0, name.find('/')));
  std::vector<std::string> words;
  for (std::size_t slash = name.find('/'); slash != std::string::npos;) {
    const std::size_t next = name.find('/', slash + 1);
    const std::string& word = words.emplace_back(name.substr(slash + 1, next - slash - 1));
    NamePart& part =
        parts.emplace_back(NamePart{.text = '/' + word, .is_setting = is_timing_setting(word)});
    if (!part.is_setting)
      part.number = spelled_size(word.substr(word.rfind(':') + 1), key_of_part(word));
    if (part.number && part.number->name == "threads") part.number->kind = NumberKind::on_request;
    slash = next;
  }
  Reading reading = reading_of_parts(name, parts);
  if (contains(words, "manual_time")) {
    reading.clock = "manual_time";
  } else if (options.cpu_time && !contains(words, "real_time")) {
    reading.clock = contains(words, "process_time") ? "process_time" : "cpu_time";
  }
  return reading;
}

}  // namespace ndevm::analysis
