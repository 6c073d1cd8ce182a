#include "documents/escape.hpp"

#include <algorithm>
#include <initializer_list>
#include <utility>

#include "documents/latex_text.hpp"
#include "ndevm/support/number.hpp"

namespace ndevm::analysis {
namespace {

std::string substituted(std::string_view text,
                        std::initializer_list<std::pair<char, std::string_view>> table) {
  std::string result;
  for (const char letter : one_line(text)) {
    const auto* entry = std::find_if(table.begin(), table.end(),
                                     [&](const auto& pair) { return pair.first == letter; });
    result += entry == table.end() ? std::string_view(&letter, 1) : entry->second;
  }
  return result;
}

bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xc0) != 0x80; }

bool is_plain_number(std::string_view text) {
  return text.find_first_not_of("0123456789.+-e") == std::string_view::npos &&
         !text.starts_with('+') && parse_number<double>(text).has_value();
}

}  // namespace

std::string one_line(std::string_view text) {
  std::string line(text);
  std::ranges::replace_if(
      line, [](unsigned char letter) { return letter < ' ' || letter == 0x7f; }, ' ');
  return line;
}

std::string escape_html(std::string_view text) {
  return substituted(
      text, {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}, {'\'', "&#39;"}});
}

std::string escape_latex(std::string_view text) {
  std::string latex;
  for (const Glyph& glyph : latex_glyphs(text)) latex += glyph.latex;
  return latex;
}

std::string escape_markdown(std::string_view text) {
  std::string result;
  for (const char letter : substituted(text, {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}})) {
    if (std::string_view("\\`*_[]|~$").find(letter) != std::string_view::npos) result += '\\';
    result += letter;
  }
  return result;
}

std::string csv_field(std::string_view text) {
  std::string field = substituted(text, {{'"', "\"\""}});
  const std::size_t start = field.find_first_not_of(' ');
  if (start != std::string::npos && field.find_first_of("=+-@") == start &&
      !is_plain_number(field)) {
    field.insert(0, "'");
  }
  return field.find_first_of(",;\"#") == std::string::npos ? field : '"' + field + '"';
}

std::string gnuplot_string(std::string_view text) {
  std::string line = one_line(text);
  // gnuplot 6 draws \U+221E as that character in any string, unless an invisible one parts it.
  for (std::size_t at; (at = line.find("\\U+")) != std::string::npos;)
    line.insert(at + 1, "\u200b");
  if (line.find('\'') == std::string::npos) return '\'' + line + '\'';
  // gnuplot misreads a doubled apostrophe at the start of a string.
  return '"' + substituted(line, {{'\\', "\\\\"}, {'"', "\\\""}, {'`', "\\140"}}) + '"';
}

std::string escape_enhanced(std::string_view text) {
  return substituted(text, {{'\\', "\\\\{}"},
                            {'^', "\\^"},
                            {'_', "\\_"},
                            {'@', "\\@"},
                            {'&', "\\&"},
                            {'~', "\\~"},
                            {'{', "\\{"},
                            {'}', "\\}"}});
}

std::string escape_format(std::string_view text) { return substituted(text, {{'%', "%%"}}); }

std::vector<std::string_view> characters_of(std::string_view text) {
  std::vector<std::string_view> characters;
  while (!text.empty()) {
    const auto* next = std::find_if(text.begin() + 1, text.end(), starts_character);
    characters.emplace_back(text.begin(), next);
    text.remove_prefix(characters.back().size());
  }
  return characters;
}

std::size_t text_width(std::string_view text) {
  return std::ranges::count_if(text, starts_character);
}

std::string shortened(std::string_view text, std::size_t width) {
  if (text_width(text) <= width) return std::string(text);
  std::string start;
  std::size_t characters = 0;
  for (const char byte : text) {
    if (starts_character(byte) && ++characters >= width) break;
    start += byte;
  }
  return start + "…";
}

}  // namespace ndevm::analysis
