#include "ndevm/topology.hpp"
#include "shape_job.hpp"

namespace ndevm::cli {
namespace {

Action declare_topology(CLI::App& app) {
  auto job = std::make_shared<ShapeJob>(app);
  job->add_files(1);
  const auto connectivity = job->add_connectivity();
  return [=] {
    const Shape shape = std::move(job->read()[0]);
    const ConnectivityOptions options{connectivity(shape.dimension()), job->threads()};
    if (options.connectivity == Connectivity::edge && shape.dimension() > 2) {
      throw InputError(
          "--connectivity: from three dimensions up, the Euler number is defined for face and full "
          "only");
    }
    const Topology found = job->timed([&] { return topology(shape, options); });
    job->report("euler", found.euler);
    job->report("components", found.components);
    job->report("cavities", found.cavities);
    if (found.tunnels) job->report("tunnels", *found.tunnels);
    return job->finish();
  };
}

const CommandRegistration topology_command(
    {"topology", "Give a shape's Euler number, components, cavities and tunnels",
     "ndevm topology scan.nrrd --threshold 50 --connectivity 26", declare_topology});

}  // namespace
}  // namespace ndevm::cli
