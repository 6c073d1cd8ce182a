#include <fmt/ranges.h>

#include "ndevm/experiments/detail/shape_commands.hpp"
#include "ndevm/formats/write.hpp"
#include "run_options.hpp"

namespace ndevm::cli {
namespace {

Action declare_generate(CLI::App& app) {
  struct Arguments {
    experiments::RunRequest request;
    std::string workload;
    std::uint64_t index = 0;
    std::uint64_t operand = 0;
  };
  auto given = std::make_shared<Arguments>();
  add_spec_and_seed(app, given->request);
  app.add_option("--workload", given->workload, "A workload of the spec")->required();
  app.add_option("--index", given->index, "Which shape, from 0")
      ->required()
      ->transform(whole_number(0));
  app.add_option("--operand", given->operand, "1 for a Boolean's second shape")
      ->transform(whole_number(0, 1));
  add_path_option(app, "-o,--output", given->request.out, "The shape file to write")->required();
  return [given] {
    formats::check_output(given->request.out, formats::Written::shapes);
    std::vector<std::string> warnings;
    const Shape shape = experiments::generate_shape(given->request, given->workload, given->index,
                                                    given->operand, warnings);
    const formats::Window window = formats::write_shape(
        given->request.out, shape,
        {.warn = [&](const std::string& warning) { warnings.push_back(warning); }});
    Outcome outcome{{{"dimension", shape.dimension()}, {"extreme_vertices", shape.vertex_count()}},
                    fmt::format("{}: {}D, {} extreme vertices", given->request.out.string(),
                                shape.dimension(), shape.vertex_count())};
    for (const std::string& warning : warnings) formats::print_warning(warning);
    add_warnings(warnings, outcome);
    if (window) {
      const std::vector<Coord> origin(window->low.begin(), window->low.begin() + shape.dimension());
      outcome.json["origin"] = origin;
      outcome.text += fmt::format(", origin ({})", fmt::join(origin, ", "));
    }
    return outcome;
  };
}

const CommandRegistration generate_command(
    {"generate", "Write one shape of a spec's workload to a file",
     "ndevm generate paper --workload 3d --index 7 -o shape.obj", declare_generate});

}  // namespace
}  // namespace ndevm::cli
