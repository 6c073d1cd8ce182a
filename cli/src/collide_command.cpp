#include "ndevm/collision.hpp"
#include "shape_job.hpp"

namespace ndevm::cli {
namespace {

Action declare_collide(CLI::App& app) {
  auto job = std::make_shared<ShapeJob>(app);
  job->add_files(std::nullopt);
  const auto variant = job->add_choice<CollisionVariant>(
      "--variant", "The algorithm",
      {{"fast", CollisionVariant::fast}, {"cudb", CollisionVariant::cudb}});
  return [=] {
    const std::vector<Shape> shapes = job->read();
    const std::vector<ShapePair> pairs = job->timed([&] {
      return collisions(shapes, {variant(), job->threads()});
    });
    std::string text = fmt::format("pairs: {}\n", pairs.size());
    for (const auto& [first, second] : pairs) {
      text += fmt::format("  {} {}: {} and {}\n", first, second, job->files()[first],
                          job->files()[second]);
    }
    job->report("pairs", pairs, text);
    return job->finish();
  };
}

const CommandRegistration collide_command({"collide",
                                           "Find the pairs of shapes that overlap or touch",
                                           "ndevm collide wheel.json axle.json frame.csv",
                                           declare_collide});

}  // namespace
}  // namespace ndevm::cli
