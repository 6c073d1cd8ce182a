#include <gtest/gtest.h>

#include <atomic>
#include <functional>
#include <numeric>
#include <thread>

#include "core/parallel.hpp"
#include "forced_paths.hpp"
#include "samples.hpp"

namespace ndevm::testing {
namespace {

/// Stops a call at its first question, its second, its fourth and so on, until it gets through.
/// Returns how often it was stopped.
int stop_ever_later(const std::function<void()>& call) {
  for (int stops = 0;; ++stops) {
    int left = 1 << stops;
    const InterruptScope scope([&] { return --left == 0; }, 0);
    try {
      call();
      EXPECT_GT(left, 0) << "the answer was ignored";
      return stops;
    } catch (const Interrupted&) {
      EXPECT_EQ(left, 0);
    }
  }
}

TEST(Interrupt, LeavesEveryPathSound) {
  for (const int n : {2, 3}) {
    std::mt19937_64 random{3};
    const Coord extent = n == 2 ? 600 : 70;
    const BoxList boxes = random_boxes(random, n, 16000 >> n << 1, extent, 4);
    const Shape shape = Shape::from_boxes(boxes);
    const Shape other = shape.translated({1, 2});
    const std::vector<Coord> points = other.vertices().coordinates();
    const std::vector<std::function<std::size_t(int)>> calls{
        [&](int threads) { return Shape::from_boxes(boxes, {threads}).vertex_count(); },
        [&](int threads) {
          return combine(shape, BooleanOperation::unite, other, {.threads = threads})
              .vertex_count();
        },
        [&](int threads) { return dilate(shape, 1, {threads}).vertex_count(); },
        [&](int threads) { return fill_holes(shape, {threads}).vertex_count(); },
        [&](int threads) { return components(shape, {.threads = threads}).size(); },
        [&](int threads) { return boundary(shape, {.threads = threads}).counts().back(); },
        [&](int threads) { return decompose(shape, {.threads = threads}).size(); },
        [&](int threads) {
          return std::ranges::count(locate(shape, points, {threads}), Location::inside);
        }};
    for (std::size_t at = 0; at < calls.size(); ++at) {
      const std::size_t expected = calls[at](1);
      for (const Path path : {Path::dense, n == 2 ? Path::planar : Path::sparse}) {
        SCOPED_TRACE(std::to_string(at) + " on " + std::string(name_of(path)));
        const ForcedScope scope({path});
        EXPECT_GT(stop_ever_later([&] { EXPECT_EQ(calls[at](1), expected); }), 0);
        stop_ever_later([&] { EXPECT_EQ(calls[at](3), expected); });
      }
    }
  }
}

TEST(Interrupt, ReachesHelpersWhileTheCallerHasNoTask) {
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<int> running = 0;
  int questions = 0;
  const InterruptScope scope(
      [&] {
        EXPECT_EQ(std::this_thread::get_id(), caller);
        return ++questions == 100;
      },
      0);
  // Only an interrupt ends the last task, or one on a helper.
  const auto task = [&](std::size_t index) {
    ++running;
    try {
      while (index == 999 || std::this_thread::get_id() != caller) detail::poll_interrupt(1000);
      std::this_thread::sleep_for(std::chrono::microseconds(100));
    } catch (const Interrupted&) {
      --running;
      throw;
    }
    --running;
  };
  EXPECT_THROW(detail::parallel_for(4, 1000, task), Interrupted);
  EXPECT_EQ(running, 0);
}

TEST(Interrupt, IsNotAskedForInShortCallsOrPastItsScope) {
  const Shape square = Shape::box(2, {{0, 0}, {4, 4}});
  {
    const InterruptScope scope([] { return true; }, 0);
    EXPECT_EQ(content(square), Measure(16));
    EXPECT_THROW(detail::poll_interrupt(1 << 20), Interrupted);
  }
  EXPECT_NO_THROW(detail::poll_interrupt(1 << 20));
}

TEST(Split, GivesEachItemToOneShare) {
  for (const int threads : {1, 2, 5}) {
    for (const std::size_t count : {0, 1, 4, 1001}) {
      for (const detail::Load load : {detail::Load::even, detail::Load::uneven}) {
        const detail::Split split(threads, count, load);
        std::vector<int> visits(count);
        split.for_each([&](std::size_t item) { ++visits[item]; });
        EXPECT_EQ(visits, std::vector<int>(count, 1));
        std::size_t next = 0;
        for (const detail::Share share : split.map([](detail::Share own) { return own; })) {
          EXPECT_EQ(std::exchange(next, share.end), share.first);
          EXPECT_LE(share.size(), count / split.size() + 1);
        }
        EXPECT_EQ(next, count);
      }
    }
  }
}

}  // namespace
}  // namespace ndevm::testing
