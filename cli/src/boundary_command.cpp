#include "ndevm/boundary.hpp"
#include "shape_job.hpp"

namespace ndevm::cli {
namespace {

Action declare_boundary(CLI::App& app) {
  auto job = std::make_shared<ShapeJob>(app);
  job->add_files(1);
  const CLI::Option* all_orders =
      app.add_flag("--all-orders")
          ->description("The whole boundary: the elements of every axis order")
          ->excludes(job->add_order());
  using enum BoundaryVariant;
  const auto variant = job->add_choice<BoundaryVariant>(
      "--variant", "The algorithm", {{"fast", fast}, {"paper", paper}, {"hashed", hashed}});
  job->add_output("Write the boundary tree as .json, or its edges as .svg or .obj",
                  formats::Written::boundary);
  return [=] {
    const Shape shape = std::move(job->read()[0]);
    const bool whole = all_orders->as<bool>();
    const AxisOrder order = job->order(shape.dimension());
    const BoundaryOptions options{variant(), order, job->threads()};
    const auto extract = [&] {
      return whole ? whole_boundary(shape, options) : boundary(shape, options);
    };
    const std::vector<std::size_t> counts = job->timed(extract).counts();
    std::string text;
    for (std::size_t k = 0; k < counts.size(); ++k) {
      const std::string name =
          k < 3 ? std::array{"vertices", "edges", "faces"}[k] : fmt::format("{}D elements", k);
      text += fmt::format("{}: {}\n", name, counts[k]);
    }
    job->report("counts", counts, text);
    if (!job->output().empty()) {
      formats::write_boundary(job->output(),
                              whole ? whole_boundary_tree(shape) : boundary_tree(shape, order),
                              job->write_options());
    }
    return job->finish();
  };
}

const CommandRegistration boundary_command(
    {"boundary", "Extract a shape's vertices, edges, faces and so on",
     "ndevm boundary shape.json --all-orders -o boundary.json", declare_boundary});

}  // namespace
}  // namespace ndevm::cli
