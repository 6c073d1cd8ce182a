#include "column_meaning.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <vector>

#include "ndevm/support/column_names.hpp"
#include "ndevm/support/refuse.hpp"

namespace ndevm::formats {
namespace {

using Words = std::vector<std::string>;

constexpr std::string_view box_words =
    "bbox bboxes box boxes bb b bounding boundingbox bndbox bounds aabb rect rectangle roi";
constexpr std::string_view filler_words =
    "coord coordinate pos position corner dim axis px pixel pixels mm cm um \u00B5m nm";
constexpr std::string_view side_words = "left right top bottom west east south north front back";
constexpr std::string_view extent_words = "width height depth length";

/// Longer words come first, so that "lower" is not taken for "lo" on an axis "wer".
constexpr std::array<std::pair<std::string_view, Role>, 26> role_words{
    {{"centroid", Role::centroid}, {"duration", Role::size}, {"minimum", Role::low},
     {"maximum", Role::high},      {"center", Role::centre}, {"centre", Role::centre},
     {"middle", Role::centre},     {"extent", Role::size},   {"origin", Role::low},
     {"lower", Role::low},         {"upper", Role::high},    {"start", Role::low},
     {"begin", Role::low},         {"from", Role::low},      {"stop", Role::high},
     {"high", Role::high},         {"size", Role::size},     {"low", Role::low},
     {"min", Role::low},           {"max", Role::high},      {"end", Role::high},
     {"mid", Role::centre},        {"len", Role::size},      {"lo", Role::low},
     {"hi", Role::high},           {"to", Role::high}}};

std::optional<Role> role_of(std::string_view word) {
  for (const auto& [name, role] : role_words) {
    if (name == word) return role;
  }
  return std::nullopt;
}

/// The letter of the axis that a word names; empty if it names none.
std::string axis_of(const std::string& word) {
  if (word.size() == 1 && axis_letters.find(word[0]) != std::string_view::npos) return word;
  if (is_one_of(word, "col column lon lng long longitude easting")) return "x";
  if (is_one_of(word, "row lat latitude northing")) return "y";
  if (is_one_of(word, "plane slice alt altitude elevation")) return "z";
  return "";
}

bool is_digits(const std::string& word) { return word[0] >= '0' && word[0] <= '9'; }

/// Takes apart what was written as one word: xmin, bboxwidth, cx, ytl.
Words unglued(const std::string& word) {
  static const std::map<std::string, Words> corners{
      {"tl", {"top", "left"}},      {"ul", {"top", "left"}},
      {"tr", {"top", "right"}},     {"ur", {"top", "right"}},
      {"bl", {"bottom", "left"}},   {"ll", {"bottom", "left"}},
      {"br", {"bottom", "right"}},  {"lr", {"bottom", "right"}},
      {"topleft", {"top", "left"}}, {"bottomright", {"bottom", "right"}}};
  if (corners.contains(word)) return corners.at(word);
  const auto is_known = [](const std::string& part) {
    return role_of(part) || !axis_of(part).empty() || is_one_of(part, side_words) ||
           is_one_of(part, extent_words) || is_one_of(part, box_words) ||
           is_one_of(part, filler_words);
  };
  if (word.size() < 2 || word.size() > 40 || is_known(word)) return {word};
  const auto both = [](const std::string& first, const std::string& second) {
    Words words = unglued(first);
    for (std::string& part : unglued(second)) words.push_back(std::move(part));
    return words;
  };
  for (const auto& [letter, rest] :
       {std::pair(word.substr(0, 1), word.substr(1)),
        std::pair(word.substr(word.size() - 1), word.substr(0, word.size() - 1))}) {
    if (rest == "d" && word[0] == 'd' && is_one_of(letter, "x y z w t u v"))
      return {"size", letter};
    if (!is_one_of(letter, "x y z")) continue;
    if (rest == "c") return {"centre", letter};
    if (corners.contains(rest) || (is_known(rest) && axis_of(rest).empty()))
      return both(rest, letter);
  }
  if (is_one_of(word, "bw bh bd")) return {"b", word.substr(1)};
  for (const std::string box : {"boundingbox", "bbox", "box"}) {
    if (word.starts_with(box)) return both(box, word.substr(box.size()));
  }
  for (const auto& [name, role] : role_words) {
    if (word.starts_with(name)) return {std::string(name), word.substr(name.size())};
    if (word.ends_with(name)) return {word.substr(0, word.size() - name.size()), std::string(name)};
  }
  return {word};
}

/// Without a unit in brackets. Brackets around an index, as in bbox[0], hold no unit.
Words words_of(std::string_view name) {
  const std::size_t bracket = name.find_first_of("([", 1);
  if (bracket != std::string_view::npos &&
      name.find_first_not_of("0123456789)]", bracket + 1) != std::string_view::npos) {
    name = name.substr(0, bracket);
  }
  Words words = name_words(name);
  std::erase_if(words, [](const std::string& word) { return is_one_of(word, filler_words); });
  const bool has_role = std::ranges::any_of(words, [](const std::string& word) {
    return role_of(word) || is_one_of(word, side_words) || is_one_of(word, extent_words);
  });
  // Beside a role other words stay whole, so that min_load is not min, lo, ad.
  Words parts;
  for (const std::string& word : words) {
    const Words split = unglued(word);
    const bool adds_role =
        split.size() > 1 && std::ranges::any_of(split, [](const std::string& part) {
          return role_of(part).has_value();
        });
    if (has_role && adds_role) {
      parts.push_back(word);
    } else {
      parts.insert(parts.end(), split.begin(), split.end());
    }
  }
  return parts;
}

/// Removes the last word that passes the test, and returns it; empty if there is none.
template <class Test>
std::string remove_word(Words& words, Test test) {
  const auto found = std::find_if(words.rbegin(), words.rend(), test);
  if (found == words.rend()) return "";
  std::string word = *found;
  words.erase(std::next(found).base());
  return word;
}

std::string remove_one_of(Words& words, std::string_view choice) {
  return remove_word(words, [&](const std::string& word) { return is_one_of(word, choice); });
}

/// left, top_left_x, z_bottom. Gives false if the words name no side.
bool read_side(Words& words, ColumnMeaning& meaning) {
  const std::string across = remove_one_of(words, "left right west east");
  const std::string up = remove_one_of(
      words, across.empty() ? "top bottom south north" : "top bottom south north upper lower");
  const std::string deep = remove_one_of(words, "front back");
  if (across.empty() && up.empty() && deep.empty()) return false;
  if (meaning.axis.empty()) meaning.axis = !across.empty() ? "x" : !up.empty() ? "y" : "z";
  std::string side = across;
  if (!up.empty() && (meaning.axis != "x" || side.empty())) side = up;
  if (!deep.empty() && (meaning.axis == "z" || side.empty())) side = deep;
  if (is_one_of(side, "top upper front")) {
    meaning.role = Role::top;
  } else if (is_one_of(side, "bottom lower back")) {
    meaning.role = Role::bottom;
  } else {
    meaning.role = is_one_of(side, "left west south") ? Role::low : Role::high;
  }
  return true;
}

/// width, bbox_h, x_length. Gives false if the words name no extent.
bool read_extent(Words& words, ColumnMeaning& meaning) {
  static const std::map<char, std::pair<const char*, const char*>> extents{
      {'w', {"width", "x"}}, {'h', {"height", "y"}}, {'d', {"depth", "z"}}, {'l', {"length", "x"}}};
  std::string word = remove_one_of(words, extent_words);
  if (word.empty()) word = remove_one_of(words, "w h d l");
  if (word.empty()) return false;
  meaning.role = Role::size;
  if (meaning.axis.empty()) std::tie(meaning.side, meaning.axis) = extents.at(word[0]);
  return true;
}

}  // namespace

std::optional<ColumnMeaning> column_meaning(std::string_view name) {
  using Kind = ColumnMeaning::Kind;
  Words words = words_of(name);
  const bool has_digits = std::ranges::any_of(words, is_digits);
  const auto is_role = [](const std::string& word) { return role_of(word).has_value(); };
  const bool has_role = std::ranges::any_of(words, is_role);

  ColumnMeaning meaning;
  // Alone, w is a width. r and c are a row and a column in r0 and c0, but ranges in r_min.
  if (has_digits && !has_role) {
    std::ranges::replace(words, std::string("r"), std::string("row"));
    std::ranges::replace(words, std::string("c"), std::string("col"));
  }
  std::string axis = remove_one_of(words, "x y z");
  if (axis.empty()) {
    axis = remove_word(words, [&](const std::string& word) {
      return !axis_of(word).empty() && (word != "w" || has_role || has_digits);
    });
  }
  meaning.axis = axis_of(axis);
  meaning.is_synonym = axis != meaning.axis;
  const std::string digits = remove_word(words, is_digits);

  const bool names_an_end = std::ranges::any_of(words, [](const std::string& word) {
    return role_of(word) && !is_one_of(word, "upper lower");
  });
  if (!names_an_end && (read_side(words, meaning) || (!has_role && read_extent(words, meaning)))) {
    if (!digits.empty()) words.push_back(digits);
  } else if (const auto role = role_of(remove_word(words, is_role))) {
    meaning.role = *role;
    if (axis.empty()) meaning.kind = digits.empty() ? Kind::range : Kind::numbered;
    if (!digits.empty()) meaning.axis += digits;
  } else if (!axis.empty()) {
    if (!digits.empty()) {
      constexpr std::array corners{Role::corner0, Role::corner1, Role::corner2, Role::corner3};
      meaning.role = corners[digits.size() > 1 ? 3 : std::min(digits[0] - '0', 3)];
    }
  } else if (!digits.empty()) {
    meaning = {.kind = Kind::numbered, .role = Role::item, .axis = digits};
  } else {
    return std::nullopt;
  }

  const auto is_box_word = [](const std::string& word) { return is_one_of(word, box_words); };
  meaning.names_a_box = std::ranges::any_of(words, is_box_word);
  meaning.owner = fmt::to_string(fmt::join(words, " "));
  if (meaning.role == Role::item && !meaning.names_a_box) return std::nullopt;
  if (meaning.kind == Kind::range ||
      (meaning.kind == Kind::numbered && !meaning.names_a_box && !words.empty())) {
    meaning.kind = Kind::range;
    meaning.axis = meaning.owner + meaning.axis;
    meaning.owner.clear();
  }
  return meaning;
}

}  // namespace ndevm::formats
