#include "documents/latex_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "documents/escape.hpp"

namespace ndevm::analysis {
namespace {

// From the space to the tilde, in hundredths of an em, each with the widest kern that can follow.
constexpr std::array<int, 95> kAsciiWidths = {
    34, 28, 50, 84, 50, 84, 78, 39,  39, 39, 50, 78, 28, 34, 28, 50, 50, 50, 50, 50, 50, 50, 50, 50,
    50, 50, 28, 28, 80, 78, 80, 48,  78, 75, 71, 73, 77, 69, 66, 79, 75, 39, 52, 78, 63, 92, 75, 78,
    69, 78, 74, 56, 73, 75, 75, 103, 75, 75, 62, 28, 52, 28, 50, 36, 50, 56, 62, 45, 56, 45, 39, 53,
    56, 28, 31, 53, 28, 84, 56, 56,  62, 53, 40, 40, 39, 56, 53, 73, 53, 53, 45, 52, 30, 52, 50};

// From U+00C0 on: a letter that is as wide, or ? where the default font encoding has none.
constexpr std::string_view kAccentedLetters =
    "AAAAAAWCEEEEIIII?NOOOOO?OUUUUY?uaaaaaamceeeeiiii?nooooo?ouuuuy?y"
    "AaAa??CcCcCcCcDd??EeEeEe??EeGgGgGgGgHh??IiIiIi??IiMwJjKk?LlLlLl?"
    "?LlNnNnNn???OoOoOoWmRrRrRrSsSsSsSsTtTt??UuUuUuUuUu??WwYyYZzZzZz?";

// Only in the T1 encoding, which LaTeX knows without a package too.
constexpr std::u32string_view kT1Characters = U"ÐÞðþĄąĐđĘęĮįŊŋŲų«»‹›„‚";
constexpr std::u32string_view kTextSymbols = U"¡¢£¥§©®¶¼½¾¿ȘșȚț‐‑–—‘’“”†‡•€™";
constexpr double kWidestT1Letter = 0.8, kWidestSymbol = 1.12;

double ascii_width(char32_t letter) { return kAsciiWidths.at(letter - ' ') / 100.0; }

std::map<char32_t, Glyph> special_glyphs() {
  std::map<char32_t, Glyph> glyphs;
  // Brackets and stars are braced because the \\ that ends the row before would read them.
  const std::map<char32_t, const char*> ascii = {{'\\', "\\textbackslash{}"},
                                                 {'~', "\\textasciitilde{}"},
                                                 {'^', "\\textasciicircum{}"},
                                                 {'<', "\\textless{}"},
                                                 {'>', "\\textgreater{}"},
                                                 {'|', "\\textbar{}"},
                                                 {'`', "\\textasciigrave{}"},
                                                 {'&', "\\&"},
                                                 {'%', "\\%"},
                                                 {'$', "\\$"},
                                                 {'#', "\\#"},
                                                 {'_', "\\_"},
                                                 {'{', "\\{"},
                                                 {'}', "\\}"},
                                                 {'[', "{[}"},
                                                 {'*', "{*}"}};
  for (const auto& [letter, latex] : ascii) glyphs[letter] = {latex, ascii_width(letter)};
  glyphs['"'] = {"\\texttt{\"}", 0.53};
  glyphs[U'…'] = {"\\dots{}", 1.34};
  glyphs[U'\u00a0'] = {"~", ascii_width(' ')};

  const auto add_math = [&](std::u32string_view symbols, std::string_view commands, double width) {
    for (const char32_t symbol : symbols) {
      const std::string_view command = commands.substr(0, commands.find(' '));
      glyphs[symbol] = {fmt::format("${}$", command), width};
      commands.remove_prefix(std::min(commands.size(), command.size() + 1));
    }
  };
  add_math(U"αβγδεζηθικλμµνξοπρςστυφχψω",
           R"(\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu )"
           R"(\mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega)",
           0.7);
  add_math(U"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ",
           R"(\mathrm{A} \mathrm{B} \Gamma \Delta \mathrm{E} \mathrm{Z} \mathrm{H} \Theta )"
           R"(\mathrm{I} \mathrm{K} \Lambda \mathrm{M} \mathrm{N} \Xi \mathrm{O} \Pi \mathrm{P} )"
           R"(\Sigma \mathrm{T} \Upsilon \Phi \mathrm{X} \Psi \Omega)",
           0.92);
  add_math(U"−±×÷·≤≥≠≈∂∈∩∪⊕⊗¬",
           R"(- \pm \times \div \cdot \leq \geq \neq \approx \partial \in \cap \cup \oplus )"
           R"(\otimes \neg)",
           0.8);
  add_math(U"∞√←→↔↑↓", R"(\infty \surd \leftarrow \rightarrow \leftrightarrow \uparrow \downarrow)",
           1.03);
  add_math(U"⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ⁻°₀₁₂₃₄₅₆₇₈₉ₙ",
           R"(^0 ^1 ^2 ^3 ^4 ^5 ^6 ^7 ^8 ^9 ^n ^- ^\circ _0 _1 _2 _3 _4 _5 _6 _7 _8 _9 _n)", 0.72);
  return glyphs;
}

// Some systems store "é" as "e" and a combining accent. Zero if `mark` is none that LaTeX has.
char accent_command(char32_t mark) {
  constexpr std::u32string_view marks =
      U"\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327";
  constexpr std::string_view commands = "`'^~=u.\"rHvc";
  const std::size_t at = marks.find(mark);
  return at == std::u32string_view::npos ? '\0' : commands[at];
}

char32_t code_point(std::string_view character) {
  const auto lead = static_cast<unsigned char>(character[0]);
  if (lead < 0x80 && character.size() == 1) return lead;
  const std::size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  if (lead < 0xc2 || lead > 0xf4 || character.size() != length) return U'\ufffd';
  char32_t code = lead & (0x7fU >> length);
  for (const unsigned char byte : character.substr(1)) code = code << 6 | (byte & 0x3fU);
  const std::size_t shortest = code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  return length == shortest ? code : U'\ufffd';
}

Glyph glyph_of(char32_t code, std::string_view character) {
  static const std::map<char32_t, Glyph> special = special_glyphs();
  if (const auto found = special.find(code); found != special.end()) return found->second;
  if (code < 0x7f) return {std::string(character), ascii_width(code)};
  if (code >= 0xc0 && code - 0xc0 < kAccentedLetters.size() &&
      kAccentedLetters[code - 0xc0] != '?') {
    return {std::string(character), ascii_width(kAccentedLetters[code - 0xc0])};
  }
  if (kTextSymbols.find(code) != std::u32string_view::npos) {
    return {std::string(character), kWidestSymbol};
  }
  if (kT1Characters.find(code) != std::u32string_view::npos) {
    return {fmt::format("{{\\fontencoding{{T1}}\\selectfont {}}}", character), kWidestT1Letter};
  }
  const std::string name = fmt::format("U+{:04X}]", static_cast<unsigned>(code));
  Glyph glyph{"{[}" + name, ascii_width('[')};
  for (const char letter : name) glyph.width += ascii_width(letter);
  return glyph;
}

bool is_ascii_letter(const Glyph& glyph) {
  return glyph.latex.size() == 1 && (glyph.latex[0] | 0x20) >= 'a' &&
         (glyph.latex[0] | 0x20) <= 'z';
}

}  // namespace

Glyphs latex_glyphs(std::string_view text) {
  const std::string line = one_line(text);
  Glyphs glyphs;
  char32_t previous = 0;
  for (const std::string_view character : characters_of(line)) {
    const char32_t code = code_point(character);
    const char accent = accent_command(code);
    if (accent != '\0' && !glyphs.empty() && is_ascii_letter(glyphs.back())) {
      std::string& letter = glyphs.back().latex;
      letter = fmt::format("\\{}{{{}}}", accent, letter == "i" ? "\\i" : letter);
    } else {
      // Or "--flag" would begin with a dash.
      if (code == previous && (code == '-' || code == '\'' || code == ','))
        glyphs.back().latex += "{}";
      glyphs.push_back(glyph_of(code, character));
    }
    previous = code;
  }
  return glyphs;
}

double glyph_width(const Glyph& glyph, int font_size) {
  // The smaller sizes of Computer Modern are wider than scaled copies, and the smallest is spaced.
  constexpr std::array<double, 4> points_per_em = {7.75, 8.5, 9.26, 10};
  const double scaled = glyph.width * points_per_em.at(static_cast<std::size_t>(font_size - 7));
  return font_size == 7 ? scaled + std::max(0.112, 0.25 * glyph.width) : scaled;
}

}  // namespace ndevm::analysis
