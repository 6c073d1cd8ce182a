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
  job->add_output(result_output_help);
  return [=] {
    const std::vector<Shape> operands = job->read();
    const Shape result = job->timed([&] {
      return combine(operands[0], operation(), operands[1], {variant(), job->threads()});
    });
    job->report_and_write(result);
    return job->finish();
  };
}

const CommandRegistration boolean_command(
    {"boolean", "Combine two shapes by a regularized Boolean operation",
     "ndevm boolean difference block.json holes.csv -o part.obj", declare_boolean});

}  // namespace
}  // namespace ndevm::cli
