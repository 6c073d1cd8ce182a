// Times one operation on each path, for scripts/measure_planner.py. Each line of the input is a
// case in JSON, and is written back with the times in nanoseconds and the sizes that the planner
// saw.
#include <algorithm>
#include <cmath>
#include <ctime>
#include <iostream>
#include <map>
#include <nlohmann/json.hpp>

#include "ndevm/generators/generator.hpp"
#include "ndevm/generators/random.hpp"
#include "ndevm/ndevm.hpp"
#include "plan/costs.hpp"

namespace ndevm {
namespace {

using detail::Work;
using nlohmann::json;

struct Input {
  Shape shape;
  Shape other;
  BoxList boxes;
  std::vector<Coord> points;
  Coord radius;
};

struct Operation {
  Work work;
  void (*call)(const Input&);
};

const std::map<std::string, Operation>& operations() {
  using In = const Input&;
  static const std::map<std::string, Operation> all{
      {"unite_boxes", {Work::unite_boxes, [](In in) { (void)Shape::from_boxes(in.boxes); }}},
      {"boolean", {Work::boolean, [](In in) { (void)(in.shape & in.other); }}},
      {"morphology", {Work::morphology, [](In in) { dilate(in.shape, in.radius); }}},
      {"holes", {Work::holes, [](In in) { fill_holes(in.shape); }}},
      {"content", {Work::content, [](In in) { content(in.shape); }}},
      {"boundary_content", {Work::boundary_content, [](In in) { boundary_content(in.shape); }}},
      {"moments", {Work::moments, [](In in) { centroid(in.shape); }}},
      {"patches", {Work::patches, [](In in) { euler_number(in.shape); }}},
      {"contact", {Work::contact, [](In in) { touches(in.shape, in.other); }}},
      {"components", {Work::components, [](In in) { components(in.shape); }}},
      {"runs", {Work::runs, [](In in) { label_runs(in.shape); }}},
      {"boundary", {Work::boundary, [](In in) { boundary(in.shape); }}},
      {"differences", {Work::differences, [](In in) { differences(in.shape); }}},
      {"shadow", {Work::shadow, [](In in) { project(in.shape, 0); }}},
      {"locate", {Work::locate, [](In in) { locate(in.shape, in.points); }}}};
  return all;
}

double thread_time() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return 1e9 * static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec);
}

/// Shapes are made from their vertices, so that none comes with cells that it has kept.
Input draw_input(const json& wanted, std::uint64_t index) {
  const generators::Generator generator(wanted.at("generator").get<std::string>(),
                                        wanted.at("parameters"));
  const int n = generator.dimension();
  const std::uint64_t seed = wanted.at("seed");
  const auto shape = [&](std::uint64_t operand) {
    return Shape::from_vertices(n,
                                generator.shape({seed, index, operand}).vertices().coordinates());
  };
  Input input{shape(0), Shape(n), BoxList(n), {}, wanted.at("radius")};
  const Work work = operations().at(wanted.at("work")).work;
  if (work == Work::boolean || work == Work::contact) input.other = shape(1);
  if (work == Work::unite_boxes) {
    const generators::RawForm raw = generator.raw({seed, index});
    input.boxes = raw.index() == 0 ? std::get<BoxList>(raw) : decompose(input.shape);
  }
  if (const std::optional<Box> box = input.shape.bounds(); box && work == Work::locate) {
    generators::Random random(seed + index);
    for (std::size_t left = wanted.at("points"); left > 0; --left) {
      for (int axis = 0; axis < n; ++axis) {
        input.points.push_back(random.in({box->low[axis], box->high[axis]}));
      }
    }
  }
  return input;
}

/// Calls on one small input would train the branch predictor, so such a case has several.
std::vector<Input> draw_inputs(const json& wanted) {
  std::vector<Input> inputs;
  for (std::size_t vertices = 0; vertices < 4000 && inputs.size() < 8;) {
    inputs.push_back(draw_input(wanted, inputs.size()));
    vertices += inputs.back().shape.vertex_count();
  }
  return inputs;
}

/// What the planner did for the work in question, in a call on the first input.
struct Heard {
  Work work{};
  std::optional<Path> path;
  detail::Sizes sizes{};
} heard;

void listen(Work work, const detail::Job& job, Path path) {
  if (work != heard.work) return;
  if (!heard.path && !detail::forced.path) {
    heard.sizes = detail::sizes_of(work, job);
    if (!job.operands.empty()) {
      heard.sizes.rank_words = detail::words_of(detail::RankSpace(job.operands).lattice());
    }
  }
  heard.path = path;
}

class Contest {
 public:
  explicit Contest(const json& wanted)
      : operation_(operations().at(wanted.at("work"))), inputs_(draw_inputs(wanted)) {}

  /// Null if the planner had no say, as for a single box.
  json run() {
    const std::optional<Path> chosen = path_taken({}, INFINITY);
    if (!chosen) return {};
    const detail::Sizes sizes = heard.sizes;
    time_once({});
    for (const Path path : {Path::dense, Path::dense_ranks, Path::planar, Path::sparse}) {
      if (path == Path::planar && sizes.dimension != 2) continue;
      if (path_taken(path, 6 * least() + 1e6) == path) time_once(path);
    }
    // Paths that are close take more rounds, in turns. Noise only adds, so the least time counts.
    for (int round = 0; round < 10 && (round < 2 || times_[{}] > 1.12 * least()); ++round) {
      for (const auto& [path, time] : times_) {
        if (!path || time < (round == 0 ? 4 : 2) * least()) time_once(path);
      }
    }
    json found{{"chosen", name_of(*chosen)}, {"sizes", sizes_as_json(sizes)}};
    for (const auto& [path, time] : times_)
      found["times"][path ? name_of(*path) : "planned"] = time;
    return found;
  }

 private:
  static json sizes_as_json(const detail::Sizes& sizes) {
    return {{"dimension", sizes.dimension},
            {"vertices", sizes.vertices},
            {"words", sizes.words},
            {"rank_words", sizes.rank_words},
            {"steps", sizes.steps}};
  }

  void force(std::optional<Path> path) const {
    // No lattice is tried that has over 2,000 words a vertex, or takes over 32 MB.
    const detail::Key words =
        std::min<detail::Key>(2000 * inputs_[0].shape.vertex_count(), 1 << 22);
    detail::forced = {.path = path, .work = operation_.work, .most_points = 64 * words};
  }

  /// None if the call is given up after `limit` nanoseconds.
  std::optional<Path> path_taken(std::optional<Path> path, double limit) const {
    force(path);
    heard = {.work = operation_.work};
    detail::forced.listener = listen;
    const InterruptScope scope([end = thread_time() + limit] { return thread_time() > end; }, 1e-3);
    try {
      operation_.call(inputs_[0]);
    } catch (const Interrupted&) {
      return std::nullopt;
    }
    return heard.path;
  }

  void time_once(std::optional<Path> path) {
    force(path);
    const double start = thread_time();
    double calls = 0;
    double spent = 0;
    for (; spent < 1e5; spent = thread_time() - start) {
      for (const Input& input : inputs_) operation_.call(input);
      calls += static_cast<double>(inputs_.size());
    }
    double& best = times_.try_emplace(path, INFINITY).first->second;
    best = std::min(best, spent / calls);
    detail::forced = {};
  }

  [[nodiscard]] double least() const {
    return std::ranges::min_element(times_, {}, [](const auto& each) { return each.second; })
        ->second;
  }

  Operation operation_;
  std::vector<Input> inputs_;
  /// Of each forced path, and with none, of the planner's own choice.
  std::map<std::optional<Path>, double> times_;
};

}  // namespace
}  // namespace ndevm

int main() try {
  for (std::string line; std::getline(std::cin, line);) {
    ndevm::detail::forced = {};
    nlohmann::json wanted = nlohmann::json::parse(line);
    if (const nlohmann::json found = ndevm::Contest(wanted).run(); !found.is_null()) {
      wanted.update(found);
      std::cout << wanted << std::endl;
    }
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
