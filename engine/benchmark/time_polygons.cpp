// Times polygons in and out beside labelling, on shapes of about a million vertices. Exits with 1
// if either takes more than three times as long.
//
//   cmake --build build --target time_polygons && build/engine/time_polygons
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <functional>
#include <nlohmann/json.hpp>

#include "ndevm/generators/generator.hpp"
#include "ndevm/ndevm.hpp"

namespace ndevm {
namespace {

struct Family {
  const char* name;
  const char* generator;
  const char* parameters;
};

constexpr std::array<Family, 5> families{{
    {"Scattered rectangles", "boxes", R"({"extent": 1000000, "count": 250000, "coverage": 0.05})"},
    {"Overlapping rectangles", "boxes", R"({"extent": 1000000, "count": 220000, "coverage": 0.5})"},
    {"A wiring layout", "wires", R"({"count": 250000})"},
    {"A smooth mask", "blobs", R"({"extent": 2800, "density": 0.5, "radius": 4})"},
    {"Noise", "noise", R"({"extent": 1400, "density": 0.3})"},
}};

/// The calls take turns. Noise only adds, so the least of each one's times counts, in milliseconds.
std::array<double, 3> least_times(const std::array<std::function<void()>, 3>& calls) {
  std::array<double, 3> least{1e9, 1e9, 1e9};
  for (int round = 0; round < 9; ++round) {
    for (std::size_t call = 0; call < calls.size(); ++call) {
      const auto start = std::chrono::steady_clock::now();
      calls[call]();
      const std::chrono::duration<double, std::milli> time =
          std::chrono::steady_clock::now() - start;
      least[call] = std::min(least[call], time.count());
    }
  }
  return least;
}

/// Prints a row, and returns whether it meets the target.
bool measure(const Family& family) {
  nlohmann::json parameters = nlohmann::json::parse(family.parameters);
  parameters["dimension"] = 2;
  const Shape drawn = generators::Generator(family.generator, parameters).shape({1, 0});
  const Shape shape = Shape::from_vertices(2, drawn.vertices().coordinates());
  const Polygons rings = polygons(shape);
  if (shape_from_polygons(rings) != shape) throw std::logic_error("the polygons are another shape");
  const auto [labelling, out, in] = least_times(
      {[&] { components(shape); }, [&] { polygons(shape); }, [&] { shape_from_polygons(rings); }});
  fmt::print("| {} | {} | {:.1f} | {:.2f} | {:.2f} |\n", family.name, shape.vertex_count(),
             labelling, in / labelling, out / labelling);
  return std::max(in, out) <= 3 * labelling;
}

}  // namespace
}  // namespace ndevm

int main() try {
  fmt::print("| Shape | Vertices | Labelling, ms | In | Out |\n|---|--:|--:|--:|--:|\n");
  return std::ranges::count_if(ndevm::families, std::not_fn(ndevm::measure)) == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
