#include "ndevm/component_table.hpp"
#include "ndevm/formats/component_table.hpp"
#include "ndevm/formats/user_numbers.hpp"
#include "run_options.hpp"
#include "shape_job.hpp"

namespace ndevm::cli {
namespace {

template <class Item>
std::vector<Item> items_at(std::vector<Item> items, const std::vector<std::size_t>& positions) {
  std::vector<Item> kept;
  kept.reserve(positions.size());
  for (const std::size_t position : positions) kept.push_back(std::move(items[position]));
  return kept;
}

class ComponentsJob {
 public:
  explicit ComponentsJob(CLI::App& app) : job_(app) {
    job_.add_files(1);
    connectivity_ = job_.add_connectivity();
    using enum LabellingVariant;
    variant_ = job_.add_choice<LabellingVariant>(
        "--variant", "The algorithm",
        {{"fast", fast}, {"paper", paper}, {"oudb", oudb}, {"cudb", cudb}});
    CLI::Option* output = job_.add_output(
        "Write the components as .json, .geojson, .csv, .tsv, labels (.npy, .nii[.gz], .nrrd, "
        ".png, .tif), .svg, .obj, .stl or .ply");
    add_path_option(app, "--table", table_, "Write a row of measures for each, as .csv or .tsv")
        ->check([](const std::string& name) { return name.empty() ? "the name is empty" : ""; });
    app.add_option("--min-content", min_content_, "Keep those of at least this content")
        ->type_name("N")
        ->check([](const std::string& text) { return text.empty() ? "must be a number" : ""; });
    CLI::Option* largest = app.add_option("--largest", largest_, "Keep this many, by content")
                               ->type_name("K")
                               ->transform(whole_number(1));
    app.add_flag("--each-label", each_label_, "Join only cells of equal value, as in a label map");
    app.add_flag("--per-label", per_label_,
                 "Count --largest within each label. Implies --each-label")
        ->needs(largest);
    app.add_flag("--keep-values", keep_values_,
                 "Give -o the input's own values, type and scaling in the cells that stay, and 0 "
                 "elsewhere")
        ->needs(output);
  }

  Outcome run() {
    check_flags();
    std::optional<formats::LabelMap> map;
    if (each_label_ || keep_values_) {
      map = job_.read_label_map(each_label_ ? formats::ValueUse::labels : formats::ValueUse::kept);
    }
    auto [parts, labels, values] =
        each_label_ ? label_each_value(*map)
                    : label_shape(map ? map->shape(job_.run_options()) : std::move(job_.read()[0]));
    // Only now are all the inputs known, which it must not replace.
    if (!table_.empty()) formats::check_table_output(table_);
    const int n = parts.dimension();
    const bool filters = !min_content_.empty() || largest_ != 0;
    const bool measures = filters || !table_.empty();
    // The order numbers the components, and decides between equals.
    if (!each_label_ && (measures || !job_.output().empty())) parts = parts.sorted();

    std::vector<ComponentRow> rows;
    if (measures) rows = component_table(parts, {connectivity_(n), job_.threads()});
    if (filters) {
      const std::vector<std::size_t> kept = per_label_
                                                ? select_in_each_label(rows, values, filter(n))
                                                : select_components(rows, filter(n));
      parts = parts.selected(kept);
      rows = items_at(std::move(rows), kept);
      if (each_label_) labels = items_at(std::move(labels), kept);
    }

    job_.report("components", parts.size());
    // First, since it may yet be refused for its size.
    if (!job_.output().empty()) {
      formats::WriteOptions options = job_.write_options();
      if (each_label_) options.labels = labels;
      job_.report_window(keep_values_
                             ? write_grid(job_.output(), map->values_in(parts.united()), options)
                             : write_components(job_.output(), parts, options),
                         n);
    }
    if (!table_.empty()) {
      formats::ComponentTable table{parts, rows};
      if (each_label_) table.labels = labels;
      formats::write_component_table(table_, table, job_.units());
    }
    return job_.finish();
  }

 private:
  void check_flags() {
    each_label_ = each_label_ || per_label_;
    if (keep_values_) job_.set_written(formats::Written::values);
    if (each_label_ && variant_() != LabellingVariant::fast) {
      throw InputError("--each-label has the fast variant only");
    }
    filter(0);
    if (table_.empty()) return;
    formats::check_table_output(table_);
    const auto place = [](const std::filesystem::path& file) {
      return weakly_canonical(absolute(file));
    };
    if (!job_.output().empty() && place(table_) == place(job_.output())) {
      throw InputError("--table and -o name the same file");
    }
  }

  ComponentFilter filter(int dimension) {
    ComponentFilter wanted;
    if (largest_ != 0) wanted.largest = largest_;
    if (min_content_.empty()) return wanted;
    wanted.min_content = at_place("--min-content", [&] {
      return formats::measure_reaching(min_content_, dimension * job_.units().decimals);
    });
    return wanted;
  }

  formats::LabelMap::Parts label_shape(const Shape& shape) {
    const LabellingOptions options{variant_(), connectivity_(shape.dimension()), job_.threads()};
    return {job_.timed([&] { return components(shape, options); })};
  }

  formats::LabelMap::Parts label_each_value(const formats::LabelMap& map) {
    const ConnectivityOptions options{connectivity_(map.dimension()), job_.threads()};
    return job_.timed([&] { return map.components(options); });
  }

  ShapeJob job_;
  std::function<Connectivity(int)> connectivity_;
  std::function<LabellingVariant()> variant_;
  std::filesystem::path table_;
  std::string min_content_;
  /// 0 for all.
  std::uint64_t largest_ = 0;
  bool each_label_ = false;
  bool per_label_ = false;
  bool keep_values_ = false;
};

Action declare_components(CLI::App& app) {
  return [job = std::make_shared<ComponentsJob>(app)] { return job->run(); };
}

const CommandRegistration components_command(
    {"components", "Label a shape's connected components, measure them, and keep the large ones",
     "ndevm components scan.nrrd --threshold 50 --min-content 10 --table parts.csv -o labels.npy",
     declare_components});

}  // namespace
}  // namespace ndevm::cli
