#include "shape_job.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <iostream>

namespace ndevm::cli {
namespace {

/// Whole numbers parted by commas or by x, as in 2,1,3 and 64x64x32.
std::vector<std::size_t> parse_whole_numbers(std::string_view flag, std::string_view text) {
  std::vector<std::size_t> numbers;
  for (std::size_t at = 0; at <= text.size();) {
    const std::size_t end = std::min(text.size(), text.find_first_of(",xX", at));
    const std::string_view word = trim(text.substr(at, end - at));
    const auto [stop, error] =
        std::from_chars(word.data(), word.data() + word.size(), numbers.emplace_back());
    if (error != std::errc() || stop != word.data() + word.size()) {
      throw InputError(
          fmt::format("{}: expected whole numbers parted by commas, not {}", flag, excerpt(text)));
    }
    at = end + 1;
  }
  return numbers;
}

/// A JSON number if a double holds it exactly and it is whole, and else the decimal string.
nlohmann::ordered_json exact_json(const std::string& decimal) {
  constexpr std::int64_t exact = std::int64_t{1} << 53;
  std::int64_t value = 0;
  const char* end = decimal.data() + decimal.size();
  const auto [stop, error] = std::from_chars(decimal.data(), end, value);
  if (error != std::errc() || stop != end || value > exact || value < -exact) return decimal;
  return value;
}

void print_shape_warning(const std::string& message) {
  std::cerr << "ndevm: warning: " << message << '\n';
}

}  // namespace

ShapeJob::ShapeJob(CLI::App& app) : app_(app) {
  reading_.warn = print_shape_warning;
  app.add_flag("--time", show_time_, "Report how long the operation alone took");
  app.add_option("--threads", threads_, "Use up to this many threads for components and boundaries")
      ->check(CLI::Range(1, 1024));
  add_reading_flags();
}

void ShapeJob::add_reading_flags() {
  const auto add = [&]<class Value>(const char* flag, const char* type,
                                    std::function<void(const Value&)> store, const char* help) {
    return app_.add_option_function<Value>(flag, store, help)->type_name(type)->group("Reading");
  };
  using Text = std::function<void(const std::string&)>;
  using Count = std::function<void(const double&)>;
  add("--threshold", "T", std::function([&](const long double& value) {
        if (std::isnan(value)) throw InputError("--threshold: must be a number, not NaN");
        reading_.threshold = value;
      }),
      "Fill the cells whose value is at least T (default: those that are not zero)");
  add("--sizes", "64x64x32",
      Text([&](const auto& text) { reading_.raw.sizes = parse_whole_numbers("--sizes", text); }),
      "The sizes of a raw file, fastest axis first");
  add("--type", "uint8",
      Text([&](const auto& text) { reading_.raw.type = formats::parse_cell_type(text); }),
      "The cells of a raw file: int8 to int64, uint8 to uint64, float32 or float64");
  add("--endian", "", Text([&](const auto& text) { reading_.raw.big_endian = text == "big"; }),
      "The byte order of a raw file (default: little)")
      ->check(CLI::IsMember({"little", "big"}));
  const auto add_count = [&](const char* flag, std::uint64_t& target, const char* help) {
    add(flag, "N", Count([&target, flag](double value) {
          if (!(value >= 0 && value <= 1e18) || value != std::floor(value)) {
            throw InputError(fmt::format("{}: must be a whole number from 0 to 1e18", flag));
          }
          target = static_cast<std::uint64_t>(value);
        }),
        help);
  };
  add_count("--header-bytes", reading_.raw.header_bytes,
            "Skip this much at the start of a raw file");
  add("--decimals", "N", std::function([&](const int& places) { reading_.decimals = places; }),
      "Round coordinates in text files to N places (default: exact)")
      ->check(CLI::Range(0, 60));
  add_count("--max-cells", reading_.limits.max_cells, "The limit on a grid (default: 2^32)");
  add_count("--max-vertices", reading_.limits.max_vertices,
            "The limit on a file's vertices; a box counts as its corners (default: 2^28)");
}

void ShapeJob::add_files(std::optional<int> count) {
  CLI::Option* files = app_.add_option(count == 1 ? "file" : "files", files_,
                                       "JSON, CSV, TSV, raw, .npy, NRRD, NIfTI, PBM, PGM or PNG")
                           ->type_name("FILE")
                           ->required();
  if (count) files->expected(*count);
}

CLI::Option* ShapeJob::add_output(const std::string& description) {
  return app_.add_option("-o,--output", output_, description)
      ->type_name("FILE")
      ->check([](const std::string& name) { return name.empty() ? "the name is empty" : ""; });
}

CLI::Option* ShapeJob::add_order() {
  return app_
      .add_option_function<std::string>(
          "--order", [&](const std::string& text) { order_ = text; },
          "The order in which the axes are swept (default: 1,2,...,n)")
      ->type_name("2,1,3");
}

std::function<std::size_t()> ShapeJob::add_names(const std::string& flag,
                                                 const std::string& description,
                                                 const std::vector<std::string>& names) {
  auto chosen = std::make_shared<std::size_t>(0);
  const auto choose = [=](const std::string& name) {
    *chosen = std::ranges::find(names, lower_case(name)) - names.begin();
    if (*chosen == names.size()) {
      throw InputError(unknown_name(flag.substr(flag.find_first_not_of('-')), name, names));
    }
  };
  CLI::Option* option = app_.add_option_function<std::string>(flag, choose, description)
                            ->type_name(fmt::to_string(fmt::join(names, "|")));
  if (flag.starts_with('-')) {
    option->description(fmt::format("{} (default: {})", description, names[0]));
  } else {
    option->required();
  }
  return [chosen] { return *chosen; };
}

std::vector<Shape> ShapeJob::read() {
  std::vector<Shape> shapes;
  for (formats::ShapeFile& file : formats::read_shapes({files_.begin(), files_.end()}, reading_)) {
    units_ = file.units;
    elapsed_ += file.conversion_time;
    shapes.push_back(std::move(file.shape));
  }
  if (reading_.threshold && units_.grid_sizes.empty()) {
    print_shape_warning("--threshold applies to grids, and no file is one");
  }
  return shapes;
}

AxisOrder ShapeJob::order(int dimension) const {
  if (!order_) return AxisOrder::natural(dimension);
  const std::vector<std::size_t> listed = parse_whole_numbers("--order", *order_);
  std::vector<int> axes;
  for (const std::size_t axis : listed) {
    if (axis >= 1 && axis <= listed.size() && std::ranges::count(listed, axis) == 1) {
      axes.push_back(static_cast<int>(axis) - 1);
    }
  }
  if (std::ssize(listed) != dimension || axes.size() != listed.size()) {
    throw InputError(fmt::format("--order: {} must list each axis from 1 to {} once",
                                 excerpt(*order_), dimension));
  }
  return AxisOrder(std::move(axes));
}

void ShapeJob::report(const std::string& name, const nlohmann::ordered_json& value,
                      const std::optional<std::string>& text) {
  outcome_.json[name] = value;
  std::string label = name;
  std::ranges::replace(label, '_', ' ');
  std::string shown;
  for (const char letter : value.dump()) {
    if (letter != '"' && letter != '[' && letter != ']') shown += letter;
    if (letter == ',') shown += ' ';
  }
  outcome_.text += text.value_or(fmt::format("{}: {}\n", label, shown));
}

nlohmann::ordered_json ShapeJob::point_json(const Point& point, int dimension) const {
  nlohmann::ordered_json coordinates;
  for (int axis = 0; axis < dimension; ++axis) {
    coordinates.push_back(exact_json(formats::to_decimal(point[axis], units_.decimals)));
  }
  return coordinates;
}

void ShapeJob::report_measures(const Shape& shape, const Measure& content,
                               const Measure& boundary_content) {
  const int n = shape.dimension();
  report("dimension", n);
  report("extreme_vertices", shape.vertex_count());
  report("content", exact_json(formats::to_decimal(content, n * units_.decimals)));
  report("boundary_content",
         exact_json(formats::to_decimal(boundary_content, (n - 1) * units_.decimals)));
}

void ShapeJob::report_window(const formats::Window& window, int dimension) {
  if (!window) return;
  report("origin", point_json(window->low, dimension));
  report("cell_size", exact_json(formats::to_decimal(1, units_.decimals)));
}

Outcome ShapeJob::finish() {
  if (show_time_) {
    report("elapsed_ns", elapsed_.count(),
           fmt::format("elapsed: {:.3f} ms\n", static_cast<double>(elapsed_.count()) / 1e6));
  }
  return std::move(outcome_);
}

}  // namespace ndevm::cli
