#include "shape_job.hpp"

#include <algorithm>
#include <numeric>

#include "ndevm/formats/user_numbers.hpp"
#include "ndevm/support/number.hpp"

namespace ndevm::cli {
namespace {

/// A JSON number if a double holds it exactly and it is whole, and else the decimal string.
nlohmann::ordered_json exact_json(const std::string& decimal) {
  constexpr std::int64_t exact = std::int64_t{1} << 53;
  const std::optional<std::int64_t> value = parse_number<std::int64_t>(decimal);
  if (!value || *value > exact || *value < -exact) return decimal;
  return *value;
}

/// As in "1, 2.5".
std::string plain_text(const nlohmann::ordered_json& value) {
  if (value.is_null()) return "none";
  std::string shown;
  for (const char letter : value.dump()) {
    if (letter != '"' && letter != '[' && letter != ']') shown += letter;
    if (letter == ',') shown += ' ';
  }
  return shown;
}

}  // namespace

ShapeJob::ShapeJob(CLI::App& app)
    : app_(app), reading_(app, [this](const std::string& text) { warn(text); }) {
  app.add_flag("--time", show_time_, "Report how long the operation alone took");
  app.add_option("--threads", threads_, "Use up to this many threads")->check(CLI::Range(1, 1024));
}

void ShapeJob::add_files(std::optional<int> count) {
  CLI::Option* files = app_.add_option(count == 1 ? "file" : "files", files_,
                                       "JSON, GeoJSON, CSV, TSV, raw, NumPy, NRRD, NIfTI, Analyze, "
                                       "MetaImage, TIFF, PNG, Netpbm, or a folder of slices")
                           ->type_name("FILE")
                           ->required();
  if (count) files->expected(*count);
}

CLI::Option* ShapeJob::add_output(const std::string& description, formats::Written written) {
  written_ = written;
  CLI::Option* output =
      app_.add_option("-o,--output", output_, description)
          ->type_name("FILE")
          ->check([](const std::string& name) { return name.empty() ? "the name is empty" : ""; });
  app_.add_flag("--physical", physical_,
                "Give an .obj the scan's coordinates, as .stl and .ply have")
      ->needs(output);
  return output;
}

formats::WriteOptions ShapeJob::write_options() {
  return {.units = units_,
          .limits = reading_.limits(),
          .physical = physical_,
          .warn = [this](const std::string& text) { warn(text); }};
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

std::function<Connectivity(int)> ShapeJob::add_connectivity() {
  const std::vector<std::string> names{"face", "full", "edge", "4", "8", "6", "18", "26"};
  const auto chosen = add_names(
      "--connectivity",
      "Join what shares a facet, whatever touches, what shares an edge, or so many neighbours",
      names);
  return [names, chosen](int dimension) {
    if (chosen() < 3) {
      return std::array{Connectivity::face, Connectivity::full, Connectivity::edge}[chosen()];
    }
    const int neighbours = parse_number<int>(names[chosen()]).value_or(0);
    // 8 would be `face` in 4D, which nobody who types it for `full` expects.
    const int meant = neighbours == 4 || neighbours == 8 ? 2 : 3;
    if (dimension != meant) {
      refuse(
          "--connectivity: {} is for {}D shapes, and this one is {}D; face, edge and "
          "full serve in any dimension",
          neighbours, meant, dimension);
    }
    return connectivity_of(neighbours, dimension);
  };
}

void ShapeJob::check_output(std::optional<int> dimension) {
  if (!output_.empty()) formats::check_output(output_, written_, dimension, write_options());
}

formats::LabelMap ShapeJob::read_label_map(formats::ValueUse use) {
  check_output(std::nullopt);
  formats::LabelMap map = reading_.read_label_map(files_[0], use);
  units_ = map.units();
  check_output(map.dimension());
  return map;
}

std::optional<Box> ShapeJob::grid() const {
  if (units_.grid_sizes.empty()) return std::nullopt;
  Box cells;
  std::ranges::copy(units_.grid_sizes, cells.high.begin());
  return cells;
}

std::vector<Shape> ShapeJob::read(int added_axes) {
  check_output(std::nullopt);
  std::vector<Shape> shapes;
  for (formats::ShapeFile& file : reading_.read(files_, threads_)) {
    units_ = file.units;
    elapsed_ += file.conversion_time;
    shapes.push_back(std::move(file.shape));
  }
  const int dimension = shapes.front().dimension() + added_axes;
  if (dimension < 1 || dimension > max_dimension) {
    refuse("{}: the result would have {} dimensions, and a shape has 1 to {}", files_[0], dimension,
           max_dimension);
  }
  check_output(dimension);
  return shapes;
}

AxisOrder ShapeJob::order(int dimension) const {
  if (!order_) return AxisOrder::natural(dimension);
  std::vector<int> axes;
  for (const std::string& word : formats::listed_words(*order_)) {
    axes.push_back(parse_number<std::uint8_t>(word).value_or(0) - 1);
  }
  std::vector<int> natural(dimension);
  std::iota(natural.begin(), natural.end(), 0);
  if (!std::ranges::is_permutation(axes, natural)) {
    refuse("--order: {} must list each axis from 1 to {} once", excerpt(*order_), dimension);
  }
  return AxisOrder(std::move(axes));
}

void ShapeJob::report(const std::string& name, const nlohmann::ordered_json& value,
                      const std::optional<std::string>& text) {
  outcome_.json[name] = value;
  std::string label = name;
  std::ranges::replace(label, '_', ' ');
  outcome_.text += text ? *text : fmt::format("{}: {}\n", label, plain_text(value));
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
  if (units_.geometry) report_physical_measures(shape, *units_.geometry);
  const auto compact =
      formats::user_compactness(shape.vertices(), content, boundary_content, units_.decimals);
  report("compactness", compact ? nlohmann::ordered_json(*compact) : nullptr);
  report_place(shape);
}

void ShapeJob::report_place(const Shape& shape) {
  const int n = shape.dimension();
  const std::optional<Box> bounds = shape.bounds();
  const std::optional<Centroid> centre = centroid(shape, run_options());
  if (!bounds || !centre) {
    report("centroid", nullptr);
    report("bounds", nullptr);
    return;
  }
  std::vector<double> coordinates(centre->begin(), centre->begin() + n);
  for (double& value : coordinates) value = formats::user_coordinate(value, units_.decimals);
  report("centroid", coordinates, fmt::format("centroid: {}\n", fmt::join(coordinates, ", ")));
  const nlohmann::ordered_json low = point_json(bounds->low, n);
  const nlohmann::ordered_json high = point_json(bounds->high, n);
  report("bounds", nlohmann::ordered_json::array({low, high}),
         fmt::format("bounds: ({}) to ({})\n", plain_text(low), plain_text(high)));
}

void ShapeJob::report_and_write(const Shape& result) {
  report_measures(result, content(result, run_options()), boundary_content(result, run_options()));
  if (output_.empty()) return;
  report_window(formats::write_shape(output_, result, write_options()), result.dimension());
}

void ShapeJob::report_physical_measures(const Shape& shape, const formats::Geometry& geometry) {
  const auto physical = formats::physical_measures(shape, geometry, units_.decimals);
  report("physical_content", formats::without_noise(physical.content));
  report("physical_boundary_content",
         has_one_unit(geometry)
             ? nlohmann::ordered_json(formats::without_noise(physical.boundary_content))
             : nullptr);
  if (!geometry.unit.empty() && has_one_unit(geometry)) {
    report("unit", geometry.unit, fmt::format("unit: {}\n", geometry.unit));
  }
}

void ShapeJob::report_window(const formats::Window& window, int dimension) {
  if (!window) return;
  if (grid() && window != grid()) {
    warn(output_ + ": the result reaches past the grid, which was grown to hold it");
  }
  // On the input's own grid these say nothing, and would read as if a scan had lost its place.
  const auto text = window == grid() ? std::optional<std::string>("") : std::nullopt;
  report("origin", point_json(window->low, dimension), text);
  report("cell_size", exact_json(formats::to_decimal(1, units_.decimals)), text);
}

void ShapeJob::warn(const std::string& message) {
  formats::print_warning(message);
  warnings_.push_back(message);
}

Outcome ShapeJob::finish() {
  if (show_time_) {
    report("elapsed_ns", elapsed_.count(),
           fmt::format("elapsed: {:.3f} ms\n", static_cast<double>(elapsed_.count()) / 1e6));
  }
  outcome_.json["warnings"] = warnings_;
  return std::move(outcome_);
}

}  // namespace ndevm::cli
