#include "ndevm/measure.hpp"
#include "shape_job.hpp"

namespace ndevm::cli {
namespace {

Action declare_measure(CLI::App& app) {
  auto job = std::make_shared<ShapeJob>(app);
  job->add_files(1);
  return [job] {
    const Shape shape = std::move(job->read()[0]);
    const auto [inside, around] = job->timed([&] {
      return std::pair(content(shape, job->run_options()),
                       boundary_content(shape, job->run_options()));
    });
    job->report_measures(shape, inside, around);
    return job->finish();
  };
}

const CommandRegistration measure_command(
    {"measure", "Count a shape's extreme vertices and measure it exactly",
     "ndevm measure scan.nii.gz --threshold 500", declare_measure});

}  // namespace
}  // namespace ndevm::cli
