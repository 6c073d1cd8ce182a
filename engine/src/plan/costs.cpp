#include "plan/costs.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace ndevm::detail {
namespace {

/// A driver's nanoseconds in two dimensions.
struct Rates {
  double fixed;
  double vertex;
  double word;
  /// For each unit of the geometric mean of vertices and words, which the surface grows like.
  double between;
  double step;
  /// The factors by which each further dimension raises the cost of a vertex, and of a word.
  double vertex_growth;
  double word_growth;
};

struct WorkRates {
  Rates dense;
  struct {
    double fixed;
    double vertex;
  } planar;
  /// Its leaves hold the rank lattice, but at most `leaf_words` for each vertex.
  Rates sparse;
  double leaf_words;
  /// For each coordinate: to rank it, and to carry it to the rank lattice and back.
  double ranking;
  double carrying;
};

/// In the order of Work, and then for the boundary in two dimensions, which has other drivers.
/// scripts/fit_planner.py writes it.
// clang-format off
constexpr std::array<WorkRates, 16> rates{{
    // unite_boxes
    {{750, 3.1, 1.8, 0.21, 3.2, 0.87, 1.2}, {77, 27},
     {260, 19, 2.3, 29, 0.019, 0.0087, 1.3}, 0.64, 1.4, 3},
    // boolean
    {{590, 0.74, 5.6, 1, 9.5, 0.8, 1.2}, {600, 5.5},
     {500, 14, 3.2, 13, 0.57, 0.95, 1.7}, 2.5, 4.8, 0.9},
    // morphology
    {{2200, 4.7, 0.46, 0.52, 0.13, 1.5, 2.9}, {44000, 19},
     {160, 0.55, 0.084, 3.2, 0.00023, 0.0014, 5.2}, 0.34, 38, 3},
    // holes
    {{1400, 3.3, 26, 1.6, 2, 0.062, 1.1}, {300, 12},
     {11, 0.44, 1.7, 0.12, 2, 1.4, 2.1}, 10, 20, 3},
    // content
    {{590, 0.51, 1.3, 0.5, 2, 0.69, 1.6}, {600, 9.4},
     {9, 61, 1.2, 0.04, 2, 0.62, 2.9}, 10, 0.11, 3},
    // boundary_content
    {{440, 0.33, 3.5, 0.31, 2, 1.4, 1.3}, {390, 4.3},
     {4300, 33, 0.84, 1.1, 2, 2.2, 0.91}, 2.3, 2.3, 3},
    // moments
    {{5800, 81, 0.06, 3.1, 2, 1.5, 0.12}, {220, 41},
     {7500, 63, 1.4, 16, 2, 1.7, 0.34}, 21, 2, 3},
    // patches
    {{610, 0.61, 3.7, 0.018, 2, 0.98, 1.9}, {300, 12},
     {2800, 80, 0.0034, 4.1, 2, 0.12, 2.7}, 45, 3.8, 0.042},
    // contact
    {{1100, 2.6, 5.7, 0.22, 3.1, 1.4, 1.3}, {300, 12},
     {2600, 17, 0.28, 2.8, 5.9, 1.5, 0.011}, 370, 0.42, 4.1},
    // components
    {{830, 0.22, 18, 0.68, 2, 0.81, 1.7}, {33, 20},
     {1000, 15, 8.1, 4.9, 2, 0.29, 2.4}, 6.3, 7.9, 0.25},
    // runs
    {{600, 17, 8.5, 3, 2, 0.027, 1.5}, {300, 12},
     {36, 2.4, 0.88, 0.13, 2, 1, 0.017}, 380, 20, 3},
    // boundary
    {{3800, 0.26, 12, 16, 2, 0.22, 1.6}, {300, 12},
     {19, 160, 1.2, 0.76, 2, 1, 2.1}, 7.2, 3, 6.5},
    // differences
    {{4700, 23, 7.9, 2.4, 2, 0.13, 1.1}, {300, 12},
     {4300, 140, 0.091, 8.6, 2, 0.26, 1.7}, 12, 9.6, 0.14},
    // shadow
    {{10000, 17, 0.03, 3.2, 2, 1.2, 1.3}, {1000, 11},
     {15000, 2.4, 0.52, 26, 2, 1.5, 1.3}, 12, 0.88, 3},
    // locate
    {{360, 0.31, 1.7, 0.3, 16, 1.4, 1.3}, {300, 12},
     {150, 2.1, 11, 5.3, 150, 2.1, 0.51}, 15, 6, 3},
    // plane boundary
    {{1200, 2.8, 0.0021, 0.012, 0.58, 1.2, 1.3}, {2000, 9.3},
     {1500, 69, 1.2, 1.9, 16, 1.5, 1.3}, 14, 8.2, 3.6},
}};
// clang-format on

const WorkRates& rates_of(Work work, const Sizes& sizes) {
  if (work == Work::boundary && sizes.dimension == 2) return rates.back();
  return rates[static_cast<std::size_t>(work)];
}

double time_at(const Rates& rate, const Sizes& sizes, double words) {
  double of_vertices = rate.vertex * sizes.vertices + rate.step * sizes.steps;
  double of_words = rate.word * words + rate.between * std::sqrt(sizes.vertices * words);
  for (int axis = 2; axis < sizes.dimension; ++axis) {
    of_vertices *= rate.vertex_growth;
    of_words *= rate.word_growth;
  }
  return rate.fixed + of_vertices + of_words;
}

}  // namespace

double ranking_time(Work work, const Sizes& sizes) {
  return (150 + rates_of(work, sizes).ranking * sizes.vertices) * sizes.dimension;
}

double path_time(Work work, Path path, const Sizes& sizes) {
  const WorkRates& rate = rates_of(work, sizes);
  if (path == Path::dense) return time_at(rate.dense, sizes, sizes.words);
  if (path == Path::planar) return rate.planar.fixed + rate.planar.vertex * sizes.vertices;
  if (path == Path::sparse) {
    const double words = std::min(sizes.rank_words, rate.leaf_words * sizes.vertices);
    return ranking_time(work, sizes) + time_at(rate.sparse, sizes, words);
  }
  // On ranks the operands have one frame, and brinks shrink with the lattice's side.
  Sizes ranked = sizes;
  ranked.steps *= work == Work::boundary ? std::sqrt(sizes.rank_words / sizes.words) : 0;
  return ranking_time(work, sizes) + rate.carrying * sizes.vertices * sizes.dimension +
         time_at(rate.dense, ranked, sizes.rank_words);
}

std::size_t dense_budget(Work work, const Job& job) {
  if (forced.path && forced.work.value_or(work) == work) return SIZE_MAX;
  const Sizes sizes = sizes_of(work, job);
  const double instead = path_time(
      work, sizes.dimension == 2 && work != Work::runs ? Path::planar : Path::sparse, sizes);
  const double step_time = work == Work::unite_boxes ? 1 : work == Work::runs ? 5 : 10;
  return static_cast<std::size_t>(std::min(instead / step_time, 1e18));
}

}  // namespace ndevm::detail
