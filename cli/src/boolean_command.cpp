#include "ndevm/boolean.hpp"
#include "shape_job.hpp"

namespace ndevm::cli {
namespace {

Action declare_boolean(CLI::App& app) {
  auto job = std::make_shared<ShapeJob>(app);
  using enum BooleanOperation;
  const auto operation = job->add_choice<BooleanOperation>(
      "operation", "A difference is the first shape without the second",
      {{"union", unite},
       {"intersection", intersect},
       {"difference", subtract},
       {"xor", exclusive_or}});
  job->add_files(2);
  job->add_operand_flags();
  const auto variant = job->add_choice<BooleanVariant>(
      "--variant", "The algorithm",
      {{"fast", BooleanVariant::fast}, {"paper", BooleanVariant::paper}});
  job->add_output(
      "Write the result as .json, .csv, .tsv, .npy, .nii[.gz], .nrrd, .svg, .obj, .stl or .ply");
  return [=] {
    const std::vector<Shape> operands = job->read();
    const Shape result =
        job->timed([&] { return combine(operands[0], operation(), operands[1], {variant()}); });
    job->report_measures(result, content(result), boundary_content(result));
    if (!job->output().empty()) {
      job->report_window(formats::write_shape(job->output(), result, job->write_options()),
                         result.dimension());
    }
    return job->finish();
  };
}

const CommandRegistration boolean_command(
    {"boolean", "Combine two shapes by a regularized Boolean operation",
     "ndevm boolean difference block.json holes.csv -o part.obj", declare_boolean});

}  // namespace
}  // namespace ndevm::cli
