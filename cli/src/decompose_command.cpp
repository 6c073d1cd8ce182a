#include "ndevm/decomposition.hpp"
#include "shape_job.hpp"

namespace ndevm::cli {
namespace {

Action declare_decompose(CLI::App& app) {
  auto job = std::make_shared<ShapeJob>(app);
  job->add_files(1);
  const auto model =
      job->add_choice<BoxModel>("--model", "The compact or the ordered union of boxes",
                                {{"cudb", BoxModel::cudb}, {"oudb", BoxModel::oudb}});
  job->add_order();
  job->add_output(
      "Write the boxes as .json (with their neighbours), .geojson, .csv, .tsv, a grid of labels, "
      ".svg, .obj, "
      ".stl or .ply");
  return [=] {
    const Shape shape = std::move(job->read()[0]);
    const DecompositionOptions options{model(), job->order(shape.dimension()), job->threads()};
    job->report("boxes", job->timed([&] { return decompose(shape, options); }).size());
    if (!job->output().empty()) {
      job->report_window(
          formats::write_boxes(job->output(), box_graph(shape, options), job->write_options()),
          shape.dimension());
    }
    return job->finish();
  };
}

const CommandRegistration decompose_command({"decompose", "Cut a shape into disjoint boxes",
                                             "ndevm decompose mask.npy --model cudb -o boxes.csv",
                                             declare_decompose});

}  // namespace
}  // namespace ndevm::cli
