#include "shape_job.hpp"

namespace ndevm::cli {
namespace {

Action declare_convert(CLI::App& app) {
  auto job = std::make_shared<ShapeJob>(app);
  job->add_files(1);
  job->add_output(result_output_help)->required();
  return [job] {
    job->report_and_write(job->read()[0]);
    return job->finish();
  };
}

const CommandRegistration convert_command(
    {"convert", "Write a shape in another format",
     "ndevm convert scan_64x64x32_uint8.raw --threshold 50 -o scan.obj", declare_convert});

}  // namespace
}  // namespace ndevm::cli
