#include "programs/program_output.hpp"

#include <fmt/format.h>

#include <typeindex>

#include "check/grids.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/json.hpp"
#include "programs/grid_output.hpp"
#include "programs/json_output.hpp"

namespace ndevm::experiments {
namespace {

/// One output file, read in whichever form it has.
struct OutputFile {
  const std::filesystem::path& path;
  const Operation& operation;
  const Options& options;
  const CaseFiles& files;
  bool is_grid = path.extension() == ".npy";
  int dimension = files.input().dimension();
  nlohmann::json document = is_grid ? nlohmann::json() : read_json_file(path);
  Field root{document};
  JsonOutput json{dimension + operation.added_axes.value_or(0), files.origin()};

  [[nodiscard]] Shape shape() const {
    return is_grid ? read_mask_output(path, files) : json.shape(root);
  }
  [[nodiscard]] std::vector<Shape> components() const {
    return is_grid ? read_label_output(path, files) : json.components(root);
  }
  [[nodiscard]] CellMask cell_mask() const {
    const GridView& grid = files.input().grid();
    return {to_mask(shape(), window_of(grid), grid.order)};
  }
  [[nodiscard]] std::optional<double> compactness() const {
    const std::optional<Field> value = root.find("compactness");
    return value ? std::optional(value->number()) : std::nullopt;
  }
  [[nodiscard]] Measure measure(const std::string& key) const {
    return JsonOutput::measure(root.require(key));
  }
};

/// Throws if components overlap, or if one is empty.
LabelledRuns output_as_runs(const OutputFile& file) {
  BoxList boxes(file.dimension);
  std::vector<std::uint32_t> labels;
  std::uint32_t label = 0;
  for (const Shape& component : file.components()) {
    if (component.empty()) throw InputError("a component is empty");
    const BoxList own = decompose(component);
    for (std::size_t box = 0; box < own.size(); ++box) boxes.add(own[box]);
    labels.resize(boxes.size(), label++);
  }
  return {boxes, labels};
}

LabelImage output_as_image(const OutputFile& file) {
  const Components components(file.dimension, file.components());
  const GridView& grid = file.files.input().grid();
  // Building it again numbers the components as they first appear.
  LabelImage image(to_label_image(components, window_of(grid), grid.order).labels());
  std::uint64_t cells = 0;
  for (std::size_t part = 0; part < components.size(); ++part) {
    cells += content(components.shape(part)).limbs()[0];
  }
  if (image.component_count() != components.size() ||
      cells + std::ranges::count(image.labels(), 0U) != image.labels().size()) {
    throw InputError("components overlap, or one is empty");
  }
  return image;
}

/// A program writes only the labels, and states what it measured as facts.
LabelledRegions output_as_regions(const OutputFile& file) {
  LabelImage image = output_as_image(file);
  std::vector<Region> regions = measure_regions(image, file.files.input().grid());
  return {std::move(image), std::move(regions)};
}

/// Labels without their boxes are compared only by their count, so the rest is checked here.
BoxLabels output_as_box_labels(const OutputFile& file) {
  const LabelledRuns runs = output_as_runs(file);
  const Components written = Components(file.dimension, file.components()).sorted();
  const Components expected =
      components(file.files.input().shape(), {.connectivity = file.options.connectivity});
  if (written.size() != expected.size() || written.vertices() != expected.sorted().vertices()) {
    throw InputError("the labelled parts are not the shape's components");
  }
  return {{runs.labels().begin(), runs.labels().end()}, runs.component_count()};
}

struct OutputForm {
  /// Whether a program that reads masks writes it as a grid.
  bool fits_a_grid;
  std::any (*read)(const OutputFile& file);
};

/// None if the operation's result has no file form.
const OutputForm* output_form_of(const Operation& operation) {
  using File = const OutputFile&;
  using std::any;
  static const std::map<std::type_index, OutputForm> forms = {
      {typeid(Shape), {true, [](File file) { return any(file.shape()); }}},
      {typeid(Boundary), {false, [](File file) { return any(file.json.boundary(file.root)); }}},
      {typeid(Components),
       {true, [](File file) { return any(Components(file.dimension, file.components())); }}},
      {typeid(LabelledRuns), {true, [](File file) { return any(output_as_runs(file)); }}},
      {typeid(LabelImage), {true, [](File file) { return any(output_as_image(file)); }}},
      {typeid(LabelledRegions), {true, [](File file) { return any(output_as_regions(file)); }}},
      {typeid(CellMask), {true, [](File file) { return any(file.cell_mask()); }}},
      {typeid(std::int64_t),
       {false, [](File file) { return any(JsonOutput::integer(file.root.require("euler"))); }}},
      {typeid(Topology), {false, [](File file) { return any(JsonOutput::topology(file.root)); }}},
      {typeid(std::optional<Centroid>),
       {false, [](File file) { return any(file.json.centroid(file.root)); }}},
      {typeid(std::optional<double>), {false, [](File file) { return any(file.compactness()); }}},
      {typeid(std::vector<ComponentRow>),
       {false, [](File file) { return any(file.json.component_rows(file.root)); }}},
      {typeid(std::vector<Location>),
       {false, [](File file) { return any(JsonOutput::locations(file.root)); }}},
      {typeid(bool), {false, [](File file) { return any(file.root.require("touches").flag()); }}},
      {typeid(BoxLabels), {true, [](File file) { return any(output_as_box_labels(file)); }}},
      {typeid(BoxList), {false, [](File file) { return any(file.json.boxes(file.root)); }}},
      {typeid(BoxGraph), {false, [](File file) { return any(file.json.box_graph(file.root)); }}},
      {typeid(std::vector<Section>),
       {false, [](File file) { return any(file.json.sections(file.root)); }}},
      {typeid(std::vector<Couplet>),
       {false, [](File file) { return any(file.json.couplets(file.root)); }}},
      {typeid(std::vector<Differences>),
       {false, [](File file) { return any(file.json.differences(file.root)); }}},
      {typeid(std::vector<ShapePair>),
       {false, [](File file) { return any(JsonOutput::pairs(file.root)); }}},
      {typeid(Measure), {false, [](File file) { return any(file.measure(file.operation.name)); }}},
      {typeid(Measures),
       {false, [](File file) {
          return any(Measures{file.measure("content"), file.measure("boundary_content")});
        }}}};
  const auto found = forms.find(*operation.result_type);
  return found == forms.end() ? nullptr : &found->second;
}

}  // namespace

std::string output_file_name(const Operation& operation, const CaseFiles& files) {
  const OutputForm* form = output_form_of(operation);
  const bool fits = form != nullptr && form->fits_a_grid && !operation.added_axes;
  return files.is_mask() && fits ? "result.npy" : "result.json";
}

std::any read_program_output(const std::filesystem::path& path, const Operation& operation,
                             const Options& options, const CaseFiles& files) {
  const OutputForm* form = output_form_of(operation);
  if (form == nullptr) {
    throw InputError(fmt::format("{} has no output file; answer with facts", operation.name));
  }
  return form->read({path, operation, options, files});
}

}  // namespace ndevm::experiments
