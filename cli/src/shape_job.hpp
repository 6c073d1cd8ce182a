// What the commands on shape files share: their flags, reading, timing and reporting.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "command.hpp"
#include "ndevm/formats/label_map.hpp"
#include "ndevm/formats/read.hpp"
#include "ndevm/formats/write.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "reading_flags.hpp"

namespace ndevm::cli {

inline constexpr const char* result_output_help =
    "Write the result as .json, .geojson, .csv, .tsv, .npy, .nii[.gz], .nrrd, .png, .tif, .svg, "
    ".obj, .stl or .ply";

class ShapeJob {
 public:
  /// Adds the flags for reading, --time and --threads. The job must outlive the parse.
  explicit ShapeJob(CLI::App& app);

  /// Adds `count` file arguments, or one or more if it is absent.
  void add_files(std::optional<int> count);
  /// Adds -o and --physical. `read` refuses a file that could not be written.
  CLI::Option* add_output(const std::string& description,
                          formats::Written written = formats::Written::shapes);
  /// For a flag that changes what -o holds.
  void set_written(formats::Written written) { written_ = written; }
  CLI::Option* add_order();
  void add_operand_flags() { reading_.add_operand_flags(); }

  /// Adds an option whose value is one of `choices`, the first by default.
  template <class Value>
  std::function<Value()> add_choice(const std::string& flag, const std::string& description,
                                    std::vector<std::pair<std::string, Value>> choices) {
    std::vector<std::string> names(choices.size());
    for (std::size_t at = 0; at < names.size(); ++at) names[at] = choices[at].first;
    return [choices, chosen = add_names(flag, description, names)] {
      return choices[chosen()].second;
    };
  }

  /// Adds --connectivity. A number of neighbours means something only once the dimension is known.
  std::function<Connectivity(int dimension)> add_connectivity();

  /// Reads the files, in common units. The result that -o gets has `added_axes` more than they do.
  std::vector<Shape> read(int added_axes = 0);
  formats::LabelMap read_label_map(formats::ValueUse use = formats::ValueUse::labels);
  /// Refuses an -o that could not be written, as reading does.
  void check_output(std::optional<int> dimension);

  /// Runs the operation that --time reports.
  template <class Operation>
  auto timed(Operation operation) {
    const auto start = std::chrono::steady_clock::now();
    auto result = operation();
    elapsed_ = std::chrono::steady_clock::now() - start;
    return result;
  }

  [[nodiscard]] const std::vector<std::string>& files() const { return files_; }
  [[nodiscard]] const std::string& output() const { return output_; }
  [[nodiscard]] formats::WriteOptions write_options();
  [[nodiscard]] int threads() const { return threads_; }
  [[nodiscard]] RunOptions run_options() const { return {threads_}; }
  /// Those of the files, until a command changes them to those of its result.
  formats::Units& units() { return units_; }
  /// The cells of the grid that the shapes came from, if they did.
  [[nodiscard]] std::optional<Box> grid() const;
  [[nodiscard]] AxisOrder order(int dimension) const;

  /// Adds a result to the JSON and, as "name: value" or as `text`, to the text.
  void report(const std::string& name, const nlohmann::ordered_json& value,
              const std::optional<std::string>& text = {});
  void report_measures(const Shape& shape, const Measure& content, const Measure& boundary_content);
  /// Reports it as `measure` does, and writes it if -o is given.
  void report_and_write(const Shape& result);
  void report_window(const formats::Window& window, int dimension);
  /// For what leaves the result right. It goes to standard error, and into the JSON.
  void warn(const std::string& message);
  Outcome finish();

 private:
  std::function<std::size_t()> add_names(const std::string& flag, const std::string& description,
                                         const std::vector<std::string>& names);
  void report_physical_measures(const Shape& shape, const formats::Geometry& geometry);
  void report_place(const Shape& shape);
  [[nodiscard]] nlohmann::ordered_json point_json(const Point& point, int dimension) const;

  CLI::App& app_;
  std::vector<std::string> files_;
  std::string output_;
  formats::Written written_ = formats::Written::shapes;
  bool physical_ = false;
  std::optional<std::string> order_;
  ReadingFlags reading_;
  formats::Units units_;
  int threads_ = 1;
  bool show_time_ = false;
  /// That of building the shapes, until an operation is timed.
  std::chrono::nanoseconds elapsed_{};
  Outcome outcome_;
  std::vector<std::string> warnings_;
};

}  // namespace ndevm::cli
