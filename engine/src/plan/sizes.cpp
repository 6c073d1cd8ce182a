// The sizes of a job that its estimates are made from.
#include <algorithm>
#include <cmath>

#include "core/id_table.hpp"
#include "plan/costs.hpp"

namespace ndevm::detail {
namespace {

/// Unlike Frame::extent, for any frame.
double points_on(const Frame& frame, int axis) {
  return static_cast<double>(frame.offset(axis, frame.high[axis])) + 1;
}

/// Picks that look random, so that no period in the input can mislead, and are the same every time.
std::size_t picked(std::size_t number, std::size_t count) {
  Key bits = (number + 1) * 0x9E3779B97F4A7C15;
  bits = (bits ^ bits >> 31) * 0xBF58476D1CE4E5B9;
  return (bits >> 32) * count >> 32;
}

double words_to_paint(const BoxList& boxes, const Frame& frame) {
  const std::size_t samples = std::min<std::size_t>(boxes.size() / 16 + 1, 64);
  double sum = 0;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    const std::size_t box = picked(sample, boxes.size());
    double words = 1;
    for (int axis = 0; axis < frame.dimension; ++axis) {
      const Key side =
          frame.offset(axis, boxes.high(box)[axis]) - frame.offset(axis, boxes.low(box)[axis]);
      words *= static_cast<double>(axis + 1 < frame.dimension ? side : side / 64 + 1);
    }
    sum += words;
  }
  return sum * static_cast<double>(boxes.size()) / static_cast<double>(samples);
}

/// The words that a sweep reads if it has a byte for each row that a brink passes.
double words_along_brinks(const Job& job) {
  const std::span<const Key> keys = Access::words(job.operands[0]);
  const std::size_t brinks = keys.size() / 2;
  const std::size_t samples = std::min<std::size_t>(brinks / 32 + 1, 64);
  double sum = 0;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    const std::size_t low = 2 * picked(sample, brinks);
    sum += static_cast<double>(keys[low + 1] - keys[low]) / 8;
  }
  return sum * static_cast<double>(brinks) / static_cast<double>(samples);
}

double steps_of(Work work, const Job& job, double words) {
  switch (work) {
    case Work::unite_boxes:
      return words_to_paint(*job.boxes, job.frame);
    case Work::morphology:
      return static_cast<double>(job.steps) * words;
    case Work::locate:
      return static_cast<double>(job.steps);
    case Work::boundary:
      return job.frame.dimension == 2 && job.frame.packed ? words_along_brinks(job) : 0;
    case Work::boolean:
    case Work::contact: {
      // The vertices that have to be carried into another frame.
      std::size_t moved = 0;
      for (const VertexView& operand : job.operands) {
        if (Access::frame(operand) != job.frame) moved += operand.size();
      }
      return static_cast<double>(moved);
    }
    default:
      return 0;
  }
}

/// Enough that even coordinates which are all but unique come up twice a few times.
double sample_size(double vertices) { return 3 * std::sqrt(vertices); }

/// Chao's estimate (1987) of how many values there are, from those drawn just once and just twice.
double distinct_values(std::span<const Coord> sample) {
  IdTable table;
  table.make_room(sample.size());
  Buffer<std::uint32_t> counts(sample.size(), 0);
  for (std::uint32_t at = 0; at < sample.size(); ++at) {
    ++counts[table.find_or_add(hash_of(sample.subspan(at, 1)), at,
                               [&](std::uint32_t known) { return sample[known] == sample[at]; })];
  }
  const auto drawn = [&](std::uint32_t times) {
    return static_cast<double>(std::ranges::count(counts, times));
  };
  const double once = drawn(1);
  return static_cast<double>(sample.size()) - drawn(0) + once * (once - 1) / (2 * (drawn(2) + 1));
}

}  // namespace

double words_of(const Frame& lattice) {
  double words = 1.0 / 64;
  for (int axis = 0; axis < lattice.dimension; ++axis) words *= points_on(lattice, axis);
  return words;
}

Sizes sizes_of(Work work, const Job& job) {
  const int n = job.frame.dimension;
  const auto sides = static_cast<double>(job.size >> (n - 1));
  Sizes sizes{n, static_cast<double>(job.size), words_of(job.frame), 1.0 / 64, 0};
  for (int axis = 0; axis < n; ++axis)
    sizes.rank_words *= std::min(points_on(job.frame, axis), sides);
  sizes.steps = steps_of(work, job, sizes.words);
  return sizes;
}

double sampled_rank_words(const Job& job) {
  const int n = job.frame.dimension;
  const auto size = static_cast<double>(job.size);
  const auto count = static_cast<std::size_t>(sample_size(size));
  Buffer<Coord> samples(count * n);
  const VertexView& first = job.operands[0];
  for (std::size_t sample = 0; sample < count; ++sample) {
    const std::size_t at = picked(sample, job.size);
    const Point vertex = at < first.size() ? first[at] : job.operands[1][at - first.size()];
    for (int axis = 0; axis < n; ++axis) samples[axis * count + sample] = vertex[axis];
  }
  double words = 1.0 / 64;
  for (int axis = 0; axis < n; ++axis) {
    const double seen = distinct_values(std::span(samples).subspan(axis * count, count));
    words *= std::min({seen, size / 2, points_on(job.frame, axis)});
  }
  return words;
}

double sampling_time(const Sizes& sizes) {
  return (200 + 15 * sample_size(sizes.vertices)) * sizes.dimension;
}

}  // namespace ndevm::detail
