#include "ndevm/formats/draw.hpp"
#include "ndevm/support/files.hpp"
#include "shape_job.hpp"

namespace ndevm::cli {
namespace {

Action declare_draw(CLI::App& app) {
  auto job = std::make_shared<ShapeJob>(app);
  auto options = std::make_shared<formats::DrawOptions>();
  job->add_files(1);
  const CLI::Option* output =
      app.add_option("-o,--output", "An .svg or .png file")->type_name("FILE")->required();
  app.add_option("--show", options->show, "What to draw (default: shape)")
      ->type_name("shape|brinks|couplets|sections|differences|boundary|components");
  app.add_option_function<int>(
         "--axis", [options](int axis) { options->axis = axis - 1; },
         "The axis that slices lie across (default: 1), or that brinks run along (default: each)")
      ->check(CLI::Range(1, max_dimension));
  const formats::Viewpoint usual;
  app.add_option_function<std::pair<double, double>>(
         "--view",
         [options](const std::pair<double, double>& eye) {
           options->view = formats::Viewpoint{eye.first, eye.second};
         },
         fmt::format("From 3D up: degrees round X3 from X1, and up (default: {},{})", usual.azimuth,
                     usual.elevation))
      ->delimiter(',')
      ->type_name("AZIMUTH,ELEVATION");
  const auto connectivity = job->add_connectivity();
  auto each_label = std::make_shared<bool>(false);
  app.add_flag("--each-label", *each_label, "Join only cells of equal value, as in a label map");
  return [=, &app] {
    for (const char* flag : {"--connectivity", "--each-label"}) {
      if (app.count(flag) > 0 && options->show != "components") {
        refuse("{} is for --show components", flag);
      }
    }
    const auto path = output->as<std::string>();
    options->format = formats::picture_format(path);
    std::optional<formats::LabelMap> map;
    if (*each_label) map = job->read_label_map();
    const Shape shape = map ? map->shape() : std::move(job->read()[0]);
    options->units = job->units();
    options->connectivity = connectivity(shape.dimension());
    const formats::Drawing drawing = at_place(job->files()[0], [&] {
      return job->timed([&] {
        return map ? formats::draw(map->components({options->connectivity}).components, *options)
                   : formats::draw(shape, *options);
      });
    });
    write_file(path, drawing.file);
    if (shape.empty()) job->warn(job->files()[0] + ": the shape is empty, and so is its picture");
    job->report("dimension", shape.dimension());
    job->report("extreme_vertices", shape.vertex_count());
    for (const auto& [name, count] : drawing.counts) job->report(name, count);
    return job->finish();
  };
}

const CommandRegistration draw_command(
    {"draw", "Draw a shape of any dimension, or its brinks, slices, boundary or components",
     "ndevm draw shape.json --show components --view 30,20 -o shape.svg", declare_draw});

}  // namespace
}  // namespace ndevm::cli
