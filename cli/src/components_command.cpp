#include "ndevm/components.hpp"
#include "shape_job.hpp"

namespace ndevm::cli {
namespace {

Action declare_components(CLI::App& app) {
  auto job = std::make_shared<ShapeJob>(app);
  job->add_files(1);
  const auto connectivity = job->add_choice<Connectivity>(
      "--connectivity", "Join what shares a facet, or whatever touches",
      {{"face", Connectivity::face}, {"full", Connectivity::full}});
  using enum LabellingVariant;
  const auto variant = job->add_choice<LabellingVariant>(
      "--variant", "The algorithm",
      {{"fast", fast}, {"paper", paper}, {"oudb", oudb}, {"cudb", cudb}});
  job->add_output(
      "Write the components as .json, .csv, .tsv, labels (.npy, .nii[.gz], .nrrd), .svg, .obj, "
      ".stl or .ply");
  return [=] {
    const LabellingOptions options{variant(), connectivity(), job->threads()};
    if (options.variant == LabellingVariant::paper && options.connectivity == Connectivity::full) {
      throw InputError("the paper variant knows face connectivity only; use fast, oudb or cudb");
    }
    const Shape shape = std::move(job->read()[0]);
    const Components found = job->timed([&] { return components(shape, options); });
    job->report("components", found.size());
    if (!job->output().empty()) {
      job->report_window(
          formats::write_components(job->output(), found.sorted(), job->write_options()),
          shape.dimension());
    }
    return job->finish();
  };
}

const CommandRegistration components_command(
    {"components", "Label a shape's connected components",
     "ndevm components scan.nrrd --threshold 50 --connectivity full -o labels.npy",
     declare_components});

}  // namespace
}  // namespace ndevm::cli
