#include "reading_flags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <iostream>
#include <limits>

#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::cli {
namespace {

long double parse_cell_value(const std::string& flag, std::string_view text) {
  const std::string word(trim(text));
  char* end = nullptr;
  errno = 0;
  const long double value = std::strtold(word.c_str(), &end);
  if (word.empty() || *end != '\0' || std::isnan(value)) {
    throw InputError(fmt::format("{}: must be a number, not {}", flag, excerpt(text)));
  }
  // However small it is, it is not zero.
  const bool vanished = value == 0 && errno == ERANGE;
  return vanished ? std::copysign(std::numeric_limits<long double>::min(), value) : value;
}

}  // namespace

std::vector<std::string> listed_words(std::string_view text, std::string_view separators) {
  std::vector<std::string> words;
  for (std::size_t at = 0; at <= text.size();) {
    const std::size_t end = std::min(text.size(), text.find_first_of(separators, at));
    words.emplace_back(trim(text.substr(at, end - at)));
    at = end + 1;
  }
  return words;
}

void print_shape_warning(const std::string& message) {
  std::cerr << "ndevm: warning: " << message << '\n';
}

std::vector<std::size_t> parse_whole_numbers(std::string_view flag, std::string_view text) {
  std::vector<std::size_t> numbers;
  for (const std::string& word : listed_words(text, ",xX")) {
    const auto [stop, error] =
        std::from_chars(word.data(), word.data() + word.size(), numbers.emplace_back());
    if (error != std::errc() || stop != word.data() + word.size()) {
      throw InputError(
          fmt::format("{}: expected whole numbers parted by commas, not {}", flag, excerpt(text)));
    }
  }
  return numbers;
}

ReadingFlags::ReadingFlags(CLI::App& app) : app_(app) {
  options_.warn = print_shape_warning;
  add_filling_flags(filling_, "", "the cells");
  add_grid_flags();
  add_table_flags();
  add_count("--max-cells", options_.limits.max_cells, "The limit on a grid (default: 2^32)");
  add_count("--max-vertices", options_.limits.max_vertices,
            "The limit on a file's vertices; a box counts as its corners (default: 2^28)");
}

void ReadingFlags::add_operand_flags() {
  add_filling_flags(operand_fillings_[0], "-a", "the first file's cells");
  add_filling_flags(operand_fillings_[1], "-b", "the second file's cells");
}

CLI::Option* ReadingFlags::add(const std::string& flag, const char* type,
                               const std::function<void(const std::string&)>& store,
                               const std::string& help) {
  return app_.add_option_function<std::string>(flag, store, help)
      ->type_name(type)
      ->group("Reading");
}

void ReadingFlags::add_filling_flags(Filling& filling, const std::string& suffix,
                                     const std::string& whose) {
  const std::string threshold = "--threshold" + suffix;
  const std::string label = "--label" + suffix;
  CLI::Option* by_threshold = add(
      threshold, "T",
      [&filling, threshold](const auto& text) {
        filling.threshold = parse_cell_value(threshold, text);
      },
      fmt::format("Fill {} whose value is at least T{}", whose,
                  suffix.empty() ? " (default: those that are not zero)" : ""));
  add(
      label, "3,7",
      [&filling, label](const auto& text) {
        for (const std::string& word : listed_words(text)) {
          filling.labels.push_back(parse_cell_value(label, word));
        }
      },
      fmt::format("Fill {} with these values or palette indices", whose))
      ->excludes(by_threshold);
}

void ReadingFlags::add_grid_flags() {
  const auto add_switch = [&](const char* flag, bool& target, const char* help) {
    app_.add_flag(flag, target, help)->group("Reading");
  };
  add_switch("--values-as-axis", options_.values_as_axis,
             "Make a cell of value v the column from 0 to v on one further axis");
  add_switch("--ignore-geometry", options_.ignore_geometry,
             "Combine grids by index, whatever their headers say");
  add_switch("--all-axes", options_.all_axes,
             "Keep the axes that a header marks as padding, layers, colours or a TIFF's time");
  const auto add_choice = [&](const std::string& flag, std::optional<std::size_t>& target,
                              const char* help) {
    const auto store = [&target, flag](const std::string& text) {
      const std::vector<std::size_t> numbers = parse_whole_numbers(flag, text);
      if (numbers.size() != 1 || numbers[0] == 0) {
        throw InputError(fmt::format("{}: must be one number from 1, not {}", flag, excerpt(text)));
      }
      target = numbers[0];
    };
    add(flag, "N", store, help);
  };
  add_choice("--channel", options_.channel, "Read this channel of an image or a MetaImage, from 1");
  add_choice("--frame", options_.frame, "Read this point in time of a TIFF, from 1");
  add(
      "--array", "NAME", [&](const auto& text) { options_.array = text; },
      "Read this array of an .npz file");
  add(
      "--like", "GRID", [&](const auto& text) { like_ = text; },
      "Answer on the grid of this file, with its size and geometry");
  add(
      "--sizes", "64x64x32",
      [&](const auto& text) { options_.raw.sizes = parse_whole_numbers("--sizes", text); },
      "The sizes of a raw file, fastest axis first");
  add(
      "--type", "uint8",
      [&](const auto& text) { options_.raw.type = formats::parse_cell_type(text); },
      "The cells of a raw file: int8 to int64, uint8 to uint64, float32 or float64");
  add(
      "--endian", "", [&](const auto& text) { options_.raw.big_endian = text == "big"; },
      "The byte order of a raw file (default: little)")
      ->check(CLI::IsMember({"little", "big"}));
  add_count("--header-bytes", options_.raw.header_bytes,
            "Skip this much at the start of a raw file");
}

void ReadingFlags::add_table_flags() {
  add(
      "--columns", "a,b,c,d", [&](const auto& text) { options_.columns = listed_words(text); },
      "A table's low corner and high corner, by name or by position from 1");
  add(
      "--boxes", "corners|size|centre",
      [&](const auto& text) {
        const std::vector<std::string> names{"corners", "size", "centre"};
        const std::string name = lower_case(text) == "center" ? "centre" : lower_case(text);
        if (!contains(names, name)) throw InputError(unknown_name("kind of boxes", text, names));
        options_.boxes =
            static_cast<formats::BoxConvention>(std::ranges::find(names, name) - names.begin());
      },
      "The columns are two corners, a corner and a size, or a centre and a size");
  app_.add_option_function<int>(
          "--decimals", [&](int places) { options_.decimals = places; },
          "Round coordinates in text files to N places (default: exact)")
      ->type_name("N")
      ->group("Reading")
      ->check(CLI::Range(0, 60));
}

void ReadingFlags::add_count(const char* flag, std::uint64_t& target, const char* help) {
  const auto store = [&target, flag](double value) {
    if (!(value >= 0 && value <= 1e18) || value != std::floor(value)) {
      throw InputError(fmt::format("{}: must be a whole number from 0 to 1e18", flag));
    }
    target = static_cast<std::uint64_t>(value);
  };
  app_.add_option_function<double>(flag, store, help)->type_name("N")->group("Reading");
}

void ReadingFlags::warn_of_idle_flags(const std::vector<std::string>& files) const {
  const auto is_grid = [](const std::string& file) { return !formats::is_list_file(file); };
  const auto warn = [&](const std::string& flag, const char* message) {
    if (app_.count(flag) > 0) print_shape_warning(flag + message);
  };
  if (std::ranges::none_of(files, is_grid)) {
    for (const char* flag :
         {"--threshold", "--label", "--values-as-axis", "--channel", "--frame", "--array"}) {
      warn(flag, " applies to grids, and no file is one");
    }
  }
  if (std::ranges::all_of(files, is_grid)) {
    for (const char* flag : {"--columns", "--boxes"}) {
      warn(flag, " applies to tables, and no file is one");
    }
  }
  for (std::size_t at = 0; at < operand_fillings_.size(); ++at) {
    if (!operand_fillings_[at].is_given() || is_grid(files[at])) continue;
    for (const std::string flag : {"--threshold", "--label"}) {
      warn(flag + (at == 0 ? "-a" : "-b"), " applies to a grid, and its file is not one");
    }
  }
}

formats::LabelMap ReadingFlags::read_label_map(const std::string& file) const {
  if (!like_.empty()) throw InputError("--each-label answers on the file's own grid, not --like");
  if (options_.values_as_axis) throw InputError("--each-label excludes --values-as-axis");
  if (formats::is_list_file(file)) {
    throw InputError("--each-label: " + file + " is not a grid, so it has no labels");
  }
  formats::ReadOptions options = options_;
  options.threshold = filling_.threshold;
  options.labels = filling_.labels;
  warn_of_idle_flags({file});
  return {file, options};
}

std::vector<formats::ShapeFile> ReadingFlags::read(const std::vector<std::string>& files) const {
  std::vector<formats::Operand> operands;
  if (!like_.empty()) {
    if (formats::is_list_file(like_)) throw InputError("--like: " + like_ + " is not a grid");
    // Only its header matters, so it is read as empty.
    operands.push_back({like_, options_});
    operands[0].options.threshold = std::numeric_limits<long double>::infinity();
    operands[0].options.warn = nullptr;
  }
  for (std::size_t at = 0; at < files.size(); ++at) {
    const bool has_own = at < operand_fillings_.size() && operand_fillings_[at].is_given();
    const Filling& filling = has_own ? operand_fillings_[at] : filling_;
    operands.push_back({files[at], options_});
    operands.back().options.threshold = filling.threshold;
    operands.back().options.labels = filling.labels;
  }
  std::vector<formats::ShapeFile> shapes = formats::read_operands(operands);
  if (!like_.empty()) shapes.erase(shapes.begin());
  warn_of_idle_flags(files);
  return shapes;
}

}  // namespace ndevm::cli
