#include "worker/measures.hpp"

#include <gmock/gmock.h>

#include <thread>

#include "runner/progress.hpp"
#include "worker/arena.hpp"

namespace ndevm::experiments {
namespace {

TEST(PeakBytes, IsTheMostHeldAtOnce) {
  const auto call = timed([] {
    for (int round = 0; round < 3; ++round) const std::vector<char> scratch(5000);
    const std::vector<char> beside(4000);
    return std::vector<char>(2000);
  });
  EXPECT_EQ(peak_bytes(*call), 6000);
}

TEST(PeakBytes, SeesMallocAndAlignedBlocks) {
  const auto call = timed([] {
    // Volatile, or the compiler removes the blocks.
    void* volatile plain = std::calloc(10, 100);
    void* volatile aligned = std::aligned_alloc(64, 640);
    std::free(plain);
    std::free(aligned);
    return 0;
  });
  EXPECT_EQ(peak_bytes(*call), 1640);
}

TEST(Time, CoversExactlyOneCall) {
  int calls = 0;
  const auto call = timed([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    return ++calls;
  });
  EXPECT_GE(time_call(*call).time, 2'000'000);
  EXPECT_EQ(std::any_cast<int>(call->take_result()), 1);
}

TEST(Time, PassesAnExceptionOnAndRecovers) {
  EXPECT_THROW(time_call(*timed([]() -> int { throw std::length_error("long"); })),
               std::length_error);
  EXPECT_NO_THROW(time_call(*timed([] { return 0; })));
}

auto parts_of(const CallTime& time) { return std::tuple(time.time, time.lost, time.disturbed); }

TEST(LostTime, IsTakenOffACallThatWorkedAloneAndWhatItSleptIsNot) {
  EXPECT_EQ(parts_of(without_lost_time(9e6, {.clock = 9e6, .running = 5e6}, 1)),
            std::tuple(5e6, 4e6, 0));
  const ThreadUse sleeper{.clock = 9e6, .running = 1e6, .queued = 2e6, .waits = 1};
  EXPECT_EQ(parts_of(without_lost_time(9e6, sleeper, 1)), std::tuple(7e6, 2e6, 0));
  EXPECT_EQ(parts_of(without_lost_time(7e6, sleeper, 1)), std::tuple(7e6, 0, 0))
      << "it queued outside the interval";
}

TEST(LostTime, IsNotWhatACallsOwnThreadsTook) {
  ThreadUse use{.clock = 8e6, .running = 4e6, .queued = 4e6, .helpers = 4e6};
  EXPECT_EQ(parts_of(without_lost_time(8e6, use, 1)), std::tuple(8e6, 0, 0));
  use.clock = 16e6;
  use.queued = 8e6;
  EXPECT_EQ(parts_of(without_lost_time(16e6, use, 1)), std::tuple(16e6, 0, 8e6));
}

TEST(LostTime, OfAScriptIsToldFromItsSleepByItsPreemptions) {
  Ending script{.wall_time = Seconds(2), .processor_time = Seconds(1)};
  EXPECT_EQ(time_lost_by(script, 1), 0);
  script.preemptions = 300;
  EXPECT_EQ(time_lost_by(script, 1), 1e9);
}

TEST(Arena, RepeatsItsAddressesOnceEmpty) {
  Arena arena;
  arena.reset();
  void* first = arena.allocate(100, 1);
  void* aligned = arena.allocate(100, 256);
  EXPECT_EQ(reinterpret_cast<std::uintptr_t>(aligned) % 256, 0);
  arena.release(aligned);
  arena.reset();
  EXPECT_EQ(arena.allocate(128, 1), aligned) << "a block was in use, so the free lists stay";
  arena.release(aligned);
  arena.release(first);
  arena.reset();
  EXPECT_EQ(arena.allocate(5000, 1), first);
}

TEST(Progress, WeighsEachKindByItsOwnCost) {
  Progress progress({2, 101}, 0);
  progress.add(0, 9);
  progress.add(1, 1);
  EXPECT_DOUBLE_EQ(progress.seconds_left(10), 109);
  EXPECT_DOUBLE_EQ(progress.seconds_left(5), 54.5);
}

}  // namespace
}  // namespace ndevm::experiments
