#include "ndevm/formats/read_options.hpp"

#include <algorithm>
#include <cmath>

#include "ndevm/formats/user_numbers.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
namespace {

/// The items of a list, or the parts of a text between `separators`.
std::vector<std::string> option_words(const Field& value, std::string_view separators = ",") {
  if (!value.json().is_structured()) return listed_words(value.display(), separators);
  std::vector<std::string> words;
  for (const Field& item : value.items()) words.push_back(item.display());
  return words;
}

/// A long double holds the value of any 64-bit cell.
long double option_number(const Field& value, const std::string& word) {
  const std::optional<long double> number = parse_number<long double>(trim(word));
  if (!number || std::isnan(*number)) value.fail("must be a number, not " + excerpt(word));
  return *number;
}

std::uint64_t option_whole(const Field& value, const std::string& word, std::uint64_t least,
                           std::uint64_t most = INT64_MAX) {
  const long double number = parse_number<long double>(trim(word)).value_or(-1);
  if (!(number >= least && number <= most) || number != std::floor(number)) {
    value.fail(fmt::format("must be a whole number from {}{}, not {}", least,
                           most == INT64_MAX ? "" : fmt::format(" to {}", most), excerpt(word)));
  }
  return static_cast<std::uint64_t>(number);
}

/// True or false, or one of the two words that stand for them after a flag.
bool option_either(const Field& value, const std::string& yes, const std::string& no) {
  return value.json().is_string() ? value.choice("value", {yes, no}) == yes : value.flag();
}

void set_labels(ReadOptions& options, const Field& value) {
  options.labels.clear();
  for (const std::string& word : option_words(value)) {
    options.labels.push_back(option_number(value, word));
  }
}

void set_raw_sizes(ReadOptions& options, const Field& value) {
  options.raw.sizes.clear();
  for (const std::string& word : option_words(value, ",xX")) {
    options.raw.sizes.push_back(option_whole(value, word, 0));
  }
}

void set_raw_type(ReadOptions& options, const Field& value) {
  const std::string name = value.text();
  options.raw.type = at_place(value.path(), [&] { return parse_cell_type(name); });
}

void set_box_convention(ReadOptions& options, const Field& value) {
  const std::vector<std::string> names{"corners", "size", "centre", "inclusive"};
  const std::string name = lower_case(value.text());
  const auto found = std::ranges::find(names, name == "center" ? "centre" : name);
  if (found == names.end()) value.fail(unknown_name("kind of boxes", value.text(), names));
  options.boxes = static_cast<BoxConvention>(found - names.begin());
}

constexpr bool on_cells = true;

// clang-format off
constexpr ReadOption all_read_options[] = {  // NOLINT(modernize-avoid-c-arrays): it counts its rows.
    {"threshold", "--threshold", "T",
     "Fill the cells whose value is at least T (default: those that are not zero)",
     [](auto& to, auto& value) { to.threshold = option_number(value, value.display()); }},
    {"labels", "--label", "3,7", "Fill the cells with these values or palette indices", set_labels},
    {"values_as_axis", "--values-as-axis", "",
     "Make a cell of value v the column from 0 to v on one further axis",
     [](auto& to, auto& value) { to.values_as_axis = value.flag(); }},
    {"ignore_geometry", "--ignore-geometry", "", "Go by index, whatever a header or a crs says",
     [](auto& to, auto& value) { to.ignore_geometry = value.flag(); }, on_cells},
    {"all_axes", "--all-axes", "",
     "Keep the axes that a header marks as padding, layers, colours or time",
     [](auto& to, auto& value) { to.all_axes = value.flag(); }, on_cells},
    {"channel", "--channel", "N", "Read this channel, from 1",
     [](auto& to, auto& value) { to.channel = option_whole(value, value.display(), 1); }, on_cells},
    {"frame", "--frame", "N", "Read this point in time, from 1",
     [](auto& to, auto& value) { to.frame = option_whole(value, value.display(), 1); }, on_cells},
    {"array", "--array", "NAME", "Read this array of an .npz file",
     [](auto& to, auto& value) { to.array = value.name(); }, on_cells},

    {"sizes", "--sizes", "64x64x32", "The sizes of a raw file, fastest axis first",
     set_raw_sizes, on_cells},
    {"type", "--type", "uint8",
     "The cells of a raw file: int8 to int64, uint8 to uint64, float32 or float64",
     set_raw_type, on_cells},
    {"big_endian", "--endian", "little|big", "The byte order of a raw file (default: little)",
     [](auto& to, auto& value) { to.raw.big_endian = option_either(value, "big", "little"); },
     on_cells},
    {"header_bytes", "--header-bytes", "N", "Skip this much at the start of a raw file",
     [](auto& to, auto& value) { to.raw.header_bytes = option_whole(value, value.display(), 0); },
     on_cells},

    {"columns", "--columns", "a,b,c,d",
     "A table's low corner and high corner, by name or by position from 1",
     [](auto& to, auto& value) { to.columns = option_words(value); }},
    {"boxes", "--boxes", "corners|size|centre|inclusive",
     "The columns are two corners, a corner and a size, a centre and a size, or the first and the "
     "last cell", set_box_convention},
    {"where", "--where", "COLUMN=VALUE", "Only these rows of a table of boxes; may be repeated",
     [](auto& to, auto& value) { to.where = option_words(value, ""); }},
    {"all_rows", "--all-rows", "", "Unite the rows, though they belong to several images or levels",
     [](auto& to, auto& value) { to.all_rows = value.flag(); }},
    {"header", "--header", "yes|no", "Whether a table's first row is its header",
     [](auto& to, auto& value) { to.header = option_either(value, "yes", "no"); }},
    {"decimals", "--decimals", "N", "Round coordinates in text files to N places (default: exact)",
     [](auto& to, auto& value) {
       to.decimals = static_cast<int>(option_whole(value, value.display(), 0, 60));
     }},

    {"max_cells", "--max-cells", "N", "The limit on a grid (default: 2^32)",
     [](auto& to, auto& value) { to.limits.max_cells = option_whole(value, value.display(), 0); },
     on_cells},
    {"max_vertices", "--max-vertices", "N",
     "The limit on a file's vertices; a box counts as its corners (default: 2^28)",
     [](auto& to, auto& value) { to.limits.max_vertices = option_whole(value, value.display(), 0); }},
};
// clang-format on

}  // namespace

std::span<const ReadOption> read_option_table() { return all_read_options; }

ReadOptions read_options_from(const Field& object, ReadOptions inherited) {
  if (object.find("threshold") || object.find("labels")) {
    inherited.threshold.reset();
    inherited.labels.clear();
  }
  for (const ReadOption& option : all_read_options) {
    if (const auto value = object.find(option.key)) option.set(inherited, *value);
  }
  return inherited;
}

std::string with_option_keys(const std::string& message) {
  const std::vector<std::string> words = listed_words(message, " ,;:.()=\"");
  std::vector<std::string> hints;
  for (const ReadOption& option : all_read_options) {
    if (!contains(words, option.flag)) continue;
    hints.push_back(fmt::format("{} for {}", option.key, option.flag));
  }
  return hints.empty() ? message
                       : fmt::format("{} (here, write {})", message, fmt::join(hints, ", "));
}

}  // namespace ndevm::formats
