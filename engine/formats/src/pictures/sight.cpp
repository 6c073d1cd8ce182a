#include "sight.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ndevm/support/refuse.hpp"

namespace ndevm::formats {

std::array<WorldVector, 4> Pane::corners() const {
  std::array ring{low, low, high, high};
  std::swap(ring[1][(axis + 1) % 3], ring[3][(axis + 1) % 3]);
  return ring;
}

Sight::Sight(std::vector<Pane> panes, const Camera& camera, std::array<double, 2> page)
    : camera_(camera), columns_(static_cast<int>(page[0] / pitch) + 2) {
  if (panes.empty()) return;
  nearest_.assign(columns_ * static_cast<std::size_t>(page[1] / pitch + 2), -1);
  skips_.resize(nearest_.size());
  look_through(std::move(panes), 0);
}

// No sort by depth orders large panes, which can hide each other in a cycle. But nothing beyond a
// plane hides anything before it, so space is halved at the plane of a pane, axis after axis.
void Sight::look_through(std::vector<Pane> panes, int axis) {
  if (panes.empty()) return;
  spend(4 * panes.size());
  const auto is_across = [&](const Pane& pane) { return pane.axis == axis; };
  while (std::ranges::none_of(panes, is_across)) axis = (axis + 1) % 3;
  const auto others = std::partition(panes.begin(), panes.end(), is_across);
  const auto middle = panes.begin() + (others - panes.begin()) / 2;
  std::ranges::nth_element(panes.begin(), middle, others, {},
                           [&](const Pane& pane) { return pane.low[axis]; });
  const double plane = middle->low[axis];
  std::vector<Pane> before;
  std::vector<Pane> within;
  std::vector<Pane> beyond;
  for (const Pane& pane : std::exchange(panes, {})) {
    if (pane.low[axis] < plane) {
      beyond.emplace_back(pane).high[axis] = std::min(pane.high[axis], plane);
    }
    if (pane.high[axis] > plane) {
      before.emplace_back(pane).low[axis] = std::max(pane.low[axis], plane);
    }
    if (is_across(pane) && pane.low[axis] == plane) within.push_back(pane);
  }
  if (camera_.to_eye[axis] < 0) before.swap(beyond);
  look_through(std::move(before), (axis + 1) % 3);
  for (const Pane& pane : within) look_at(pane);
  look_through(std::move(beyond), (axis + 1) % 3);
}

void Sight::look_at(Pane pane) {
  std::array<std::array<double, 2>, 4> ring{};
  std::ranges::transform(pane.corners(), ring.begin(), camera_);
  const auto sample = [](double place) { return static_cast<int>(std::ceil(place / pitch)); };
  const auto [top, bottom] = std::minmax({ring[0][1], ring[1][1], ring[2][1], ring[3][1]});
  spend(2 * (sample(bottom) - sample(top)));
  bool is_seen = false;
  for (int row = sample(top); row < sample(bottom); ++row) {
    const double y = row * pitch;
    double left = columns_ * pitch;
    double right = 0;
    for (int side = 0; side < 4; ++side) {
      const auto [upper, lower] = std::ranges::minmax(ring[side], ring[(side + 1) % 4], {},
                                                      [](const auto& end) { return end[1]; });
      if (y < upper[1] || y >= lower[1]) continue;
      const double x = upper[0] + (lower[0] - upper[0]) * (y - upper[1]) / (lower[1] - upper[1]);
      left = std::min(left, x);
      right = std::max(right, x);
    }
    const int end = row * columns_ + sample(right);
    for (int at = row * columns_ + sample(left); at < end; at += skips_[at]) {
      if (skips_[at] == 0) {
        nearest_[at] = static_cast<std::int32_t>(seen_.size());
        skips_[at] = 1;
        is_seen = true;
      } else {
        skips_[at] += skips_[at + skips_[at]];
        pane.is_overlapped = true;
      }
    }
  }
  if (is_seen) seen_.push_back(pane);
}

// Asking which side of the pane's plane the point is on needs no tolerance for depth.
bool Sight::shows(const WorldVector& point) const {
  const auto [x, y] = camera_(point);
  const std::int32_t index = nearest_[std::lround(y / pitch) * columns_ + std::lround(x / pitch)];
  if (index < 0) return true;
  const Pane& pane = seen_[index];
  return (point[pane.axis] - pane.low[pane.axis]) * camera_.to_eye[pane.axis] >= 0;
}

std::vector<Sight::Stretch> Sight::stretches(const WorldVector& from, const WorldVector& to) const {
  if (seen_.empty()) return {{from, to, true}};
  const WorldVector way = moved_by(to, from, -1);
  const double length = std::hypot(dot_product(way, camera_.right), dot_product(way, camera_.down));
  const int count = 1 + static_cast<int>(length / (2 * pitch));
  std::vector<Stretch> found;
  for (int step = 0; step < count; ++step) {
    const bool in_view = shows(moved_by(from, way, (step + 0.5) / count));
    if (!found.empty() && found.back().shows == in_view) continue;
    const WorldVector turn = moved_by(from, way, 1.0 * step / count);
    if (!found.empty()) found.back().to = turn;
    found.push_back({turn, to, in_view});
  }
  return found;
}

void Sight::spend(std::size_t steps) {
  // A few seconds' work. Only many thousands of faces that each cross the page come near it.
  constexpr std::size_t max_steps = 300'000'000;
  if ((steps_ += steps) > max_steps) {
    refuse("too many long faces lie behind each other to draw; draw a part of the shape");
  }
}

}  // namespace ndevm::formats
