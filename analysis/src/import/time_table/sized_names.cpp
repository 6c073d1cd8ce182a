#include "sized_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <tuple>

#include "ndevm/support/cell_number.hpp"
#include "ndevm/support/number.hpp"

namespace ndevm::analysis {
namespace {

struct NumberInName {
  std::size_t start = 0;
  std::string_view text;
  double value = 0;
  /// Unlike the 2 of Sort2D.
  bool stands_alone = false;
};

/// The numbers of names that are otherwise the same, by the names' positions.
using NameFamily = std::map<std::size_t, std::vector<NumberInName>>;

bool is_name_letter(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; }

/// Takes 1024, 0.5, 1e6, 2^10 or 4k off a text that starts with a digit.
double take_size(std::string_view& text) {
  const auto take = [&] {
    const std::string_view before = text;
    const auto value = take_number<double>(text);
    if (!value) text.remove_prefix(1);
    // The point of "n10.txt" is no part of the number.
    const std::size_t length = before.size() - text.size();
    if (before[length - 1] == '.') text = before.substr(length - 1);
    return value.value_or(0);
  };
  double value = take();
  if (text.size() > 1 && text[0] == '^' && text[1] >= '0' && text[1] <= '9') {
    text.remove_prefix(1);
    value = std::pow(value, take());
  }
  const std::size_t letters = std::ranges::find_if_not(text, is_name_letter) - text.begin();
  if (const auto factor = size_unit(text.substr(0, letters))) {
    value *= *factor;
    text.remove_prefix(letters);
  }
  return value;
}

std::vector<NameFamily> name_families(const std::vector<std::string_view>& names) {
  std::map<std::string, NameFamily> by_pattern;
  for (std::size_t at = 0; at < names.size(); ++at) {
    const std::string_view name = names[at];
    std::string pattern;
    std::vector<NumberInName> numbers;
    for (std::string_view rest = name; !rest.empty();) {
      if (rest[0] < '0' || rest[0] > '9') {
        pattern += rest[0];
        rest.remove_prefix(1);
        continue;
      }
      const std::size_t start = name.size() - rest.size();
      const double value = take_size(rest);
      const bool touches = (start > 0 && is_name_letter(name[start - 1])) ||
                           (!rest.empty() && is_name_letter(rest[0]));
      numbers.push_back(
          {start, name.substr(start, name.size() - rest.size() - start), value, !touches});
      pattern += '0';
    }
    by_pattern[pattern][at] = std::move(numbers);
  }
  std::vector<NameFamily> families;
  families.reserve(by_pattern.size());
  for (auto& [pattern, family] : by_pattern) families.push_back(std::move(family));
  return families;
}

std::size_t values_in_slot(const NameFamily& family, std::size_t slot) {
  std::set<double> values;
  for (const auto& [at, numbers] : family) values.insert(numbers[slot].value);
  return values.size();
}

/// The number is the size, or varies and is written around it, as 0.0{n} and {n}000 are.
bool slot_spells_size(const NameFamily& family, std::size_t slot,
                      const std::vector<double>& sizes) {
  const bool varies = values_in_slot(family, slot) > 1;
  return std::ranges::all_of(family, [&](const auto& member) {
    const NumberInName& number = member.second[slot];
    const double size = sizes[member.first];
    if (!varies) return number.value == size && number.stands_alone;
    return number.value == size ||
           number.text.find(fmt::format("{}", size)) != std::string_view::npos;
  });
}

}  // namespace

NamedSizes sizes_in_names(const std::vector<std::string_view>& names) {
  NamedSizes found{std::vector<double>(names.size())};
  for (const NameFamily& family : name_families(names)) {
    const std::string_view name = names[family.begin()->first];
    const std::vector<NumberInName>& numbers = family.begin()->second;
    const auto may_be_size = [&](std::size_t slot) {
      return values_in_slot(family, slot) > 1 &&
             !name.substr(0, numbers[slot].start).ends_with("threads:");
    };
    std::optional<std::size_t> chosen;
    std::tuple<bool, std::size_t, bool> best{false, 1, false};
    for (std::size_t slot = 0; slot < numbers.size(); ++slot) {
      const std::tuple merit(may_be_size(slot), values_in_slot(family, slot),
                             numbers[slot].stands_alone);
      if (merit <= best) continue;
      best = merit;
      chosen = slot;
    }
    if (!chosen) continue;
    for (std::size_t slot = 0; slot < numbers.size(); ++slot) {
      const auto differs = [&](const auto& member) {
        return member.second[slot].value != member.second[*chosen].value;
      };
      if (!may_be_size(slot) || std::ranges::none_of(family, differs)) continue;
      const NumberInName& size = numbers[*chosen];
      found.doubtful = std::string(name).replace(size.start, size.text.size(), 1, '*');
    }
    for (const auto& [at, own] : family) found.sizes[at] = own[*chosen].value;
  }
  return found;
}

std::vector<std::string> names_without_sizes(const std::vector<std::string_view>& names,
                                             const std::vector<double>& sizes) {
  std::vector<std::string> shared(names.begin(), names.end());
  for (const NameFamily& family : name_families(names)) {
    for (std::size_t slot = family.begin()->second.size(); slot-- > 0;) {
      if (!slot_spells_size(family, slot, sizes)) continue;
      for (const auto& [at, numbers] : family) {
        if (looks_measured(names[at])) continue;
        const NumberInName& number = numbers[slot];
        std::string& name = shared[at];
        if (number.start + number.text.size() == names[at].size()) {
          name.erase(number.start);
          name.erase(name.find_last_not_of(" /_-:=") + 1);
        } else if (number.start < name.size()) {
          name.replace(number.start, number.text.size(), 1, '*');
        }
      }
    }
  }
  return shared;
}

}  // namespace ndevm::analysis
