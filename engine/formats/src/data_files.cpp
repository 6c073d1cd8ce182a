#include "data_files.hpp"

#include <cmath>
#include <limits>

#include "ndevm/detail/cell_types.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
namespace {

constexpr std::int64_t max_data_files = 1'000'000;

/// An integer may be printed as a float, such as 1.0 or 1e+02.
template <class Value>
std::optional<Value> parse_ascii_value(std::string_view word) {
  using Range = std::numeric_limits<Value>;
  const auto value = parse_number<Value>(word);
  if (value || !Range::is_integer) return value;
  // For this type libstdc++ reads on to a NUL, which a copy has.
  const auto real = parse_number<long double>(std::string(word));
  if (!real || *real != std::floor(*real) || *real < Range::lowest() || *real > Range::max()) {
    return std::nullopt;
  }
  return static_cast<Value>(*real);
}

template <class Value>
void append_ascii_as(std::string_view text, std::uint64_t count, std::vector<std::byte>& cells) {
  constexpr std::string_view separators = " \t\n\r\v\f,";
  for (std::uint64_t index = 0; index < count; ++index) {
    const std::string_view word = take_word(text, separators);
    if (word.empty()) refuse("the file is cut short: it holds {} of {} values", index, count);
    const auto value = parse_ascii_value<Value>(word);
    if (!value) refuse("value {} is {}, which does not fit the type", index + 1, excerpt(word));
    const auto bytes = std::as_bytes(std::span(&*value, 1));
    cells.insert(cells.end(), bytes.begin(), bytes.end());
  }
  if (!take_word(text, separators).empty()) {
    refuse("there are more values than the {} of the header", count);
  }
}

/// None if `value` is no pattern. Its step may be left out.
std::vector<std::string> numbered_files(std::string_view value) {
  const std::string_view pattern = take_word(value);
  const std::size_t percent = pattern.find('%');
  if (percent == std::string_view::npos) return {};
  const std::size_t letter = pattern.find_first_not_of("0123456789", percent + 1);
  const auto first = parse_number<int>(take_word(value));
  const auto last = parse_number<int>(take_word(value));
  const auto step = trim(value).empty() ? 1 : parse_number<int>(take_word(value));
  if (letter == std::string_view::npos || pattern[letter] != 'd' || !first || !last || !step) {
    return {};
  }
  const std::int64_t count = *step == 0 ? 0 : (std::int64_t{*last} - *first) / *step + 1;
  const std::string_view flags = pattern.substr(percent + 1, letter - percent - 1);
  if (count < 1 || count > max_data_files || pattern.size() > 255 || flags.size() > 2) {
    refuse("the data file pattern must give 1 to {} short names", max_data_files);
  }
  const int width = parse_number<int>(flags).value_or(0);
  std::vector<std::string> names;
  for (std::int64_t index = 0; index < count; ++index) {
    const std::int64_t number = *first + index * *step;
    names.push_back(fmt::format(fmt::runtime(flags.starts_with('0') ? "{}{:0{}}{}" : "{}{:{}}{}"),
                                pattern.substr(0, percent), number, width,
                                pattern.substr(letter + 1)));
  }
  return names;
}

}  // namespace

std::string_view take_line(std::string_view& text) {
  std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  if (line.ends_with('\r')) line.remove_suffix(1);
  return line;
}

std::vector<std::string> data_file_names(std::string_view value, std::string_view& rest) {
  std::vector<std::string> names = numbered_files(value);
  if (value == "LIST" || value.starts_with("LIST ")) {
    while (!rest.empty()) {
      const std::string_view name = trim(take_word(rest, "\r\n"));
      if (!name.empty()) names.emplace_back(name);
    }
  } else if (names.empty() && !value.empty()) {
    names.emplace_back(value);
  }
  if (names.empty()) refuse("the header names no data file");
  return names;
}

void read_data(const Source& source, const std::vector<std::string>& files,
               std::string_view attached, std::uint64_t count,
               const std::function<void(std::string_view data, std::uint64_t count)>& append) {
  if (files.empty()) return append(attached, count);
  if (count % files.size() != 0) {
    refuse("{} data files cannot share {} values equally", files.size(), count);
  }
  for (const std::string& name : files) {
    at_place("data file " + excerpt(name), [&] {
      append(MappedFile(source.path.parent_path() / name).bytes(), count / files.size());
    });
  }
}

void append_text_cells(std::string_view text, std::uint64_t count, Grid& grid) {
  ndevm::detail::with_cell_type(
      grid.type, [&]<class Value>(Value) { append_ascii_as<Value>(text, count, grid.cells); });
}

}  // namespace ndevm::formats
