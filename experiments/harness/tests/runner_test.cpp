// The runner, on mock subjects in this process.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/temporary_folder.hpp"
#include "runner/block.hpp"
#include "worker/bench.hpp"

namespace ndevm::experiments {
namespace {

using analysis::Sample;
using analysis::Status;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;

/// What the subjects were asked, as in "time a0": a task, a name and an input.
std::vector<std::string> asked;
/// Called with each of those. It may throw.
std::function<void(const std::string&)> on_asking;

/// Its n-th timed call takes n nanoseconds. One that is named "wrong" has an answer of its own.
class MockSubject final : public Subject {
 public:
  MockSubject(std::string name, std::uint64_t index) : name_(std::move(name)), index_(index) {}

  Reply time() override { return note("time", {.value = ++times_}); }
  Reply call() override { return note("call"); }
  Reply count(const analysis::MeasureRow& measure) override {
    return note(measure.name, name_ == "b" ? Subject::count(measure) : Reply{.value = 6.6});
  }
  Reply check(bool alone) override {
    const std::string digest = Digest().add(index_).add(name_ == "wrong").hex();
    return note(alone ? "invariants" : "digest", {.answer = Answer{1, digest}});
  }

 private:
  Reply note(const std::string& task, Reply reply = {}) {
    asked.push_back(fmt::format("{} {}{}", task, name_, index_));
    if (on_asking) on_asking(asked.back());
    return reply;
  }

  std::string name_;
  std::uint64_t index_;
  double times_ = 0;
};

class MockInput final : public Specimen {
 public:
  explicit MockInput(std::uint64_t index) : index_(index) {}

  InputSummary describe(const Algorithm& /*algorithm*/) override {
    return {.digest = Digest().add(index_).hex()};
  }
  std::unique_ptr<Subject> subject(const Algorithm& algorithm, Launcher& /*launcher*/) override {
    return std::make_unique<MockSubject>(algorithm.variant, index_);
  }

 private:
  std::uint64_t index_;
};

/// All that a kind must supply.
class MockKind final : public Kind {
 public:
  MockKind() { operations = {{.name = "mock", .variants = {{"a"}, {"b"}, {"wrong"}}}}; }

  Workload read_workload(const Field& entry) const override {
    Workload workload = read_swept_workload(entry, {});
    workload.steps[0].size = 1;
    return workload;
  }
  std::vector<Algorithm> read_algorithms(const Field& entry) const override {
    return read_variants(entry, operations);
  }
  std::unique_ptr<Specimen> make_input(const Source& /*source*/, std::uint64_t index,
                                       const Algorithm& /*algorithm*/,
                                       Launcher& /*launcher*/) const override {
    return std::make_unique<MockInput>(index);
  }
};

const KindRegistration mock_kind([] { return std::make_unique<MockKind>(); });

std::vector<std::string> asked_for(const std::string& task) {
  std::vector<std::string> subjects;
  for (const std::string& each : asked) {
    if (each.starts_with(task + " ")) subjects.push_back(each.substr(task.size() + 1));
  }
  return subjects;
}

class Runner : public testing::Test {
 protected:
  Runner() {
    asked.clear();
    on_asking = {};
    request.spec = folder.path() / "spec.json";
    request.out = folder.path() / "out";
    request.in_process = true;
  }

  std::vector<Sample> run(const std::vector<std::string>& variants, int inputs) {
    nlohmann::json spec = {{"workloads", {{{"name", "w"}, {"samples", inputs}}}}};
    for (const std::string& name : variants)
      spec["algorithms"].push_back({{"operation", "mock"}, {"variant", name}});
    write_file(request.spec, spec.dump());
    run_experiment(request);
    std::vector<Sample> samples;
    analysis::read_samples(request.out,
                           [&](Sample&& sample) { samples.push_back(std::move(sample)); });
    return samples;
  }

  static std::vector<Status> statuses(const std::vector<Sample>& samples) {
    std::vector<Status> all(samples.size());
    std::ranges::transform(samples, all.begin(), &Sample::status);
    return all;
  }

  TemporaryFolder folder;
  RunRequest request;
};

TEST_F(Runner, WarmsUpAndThenTimesEverySubjectOnceInEachPass) {
  for (const Sample& sample : run({"a", "b"}, 3))
    EXPECT_THAT(sample.times_ns, ElementsAre(1, 2, 3));
  EXPECT_THAT(std::vector(asked.begin(), asked.begin() + 2), ElementsAre("call a0", "call b0"));
  const std::vector<std::string> timed = asked_for("time");
  ASSERT_EQ(timed.size(), 18);
  std::set<std::vector<std::string>> orders;
  for (auto first = timed.begin(); first != timed.end(); first += 6) {
    orders.emplace(first, first + 6);
    EXPECT_THAT(std::set(first, first + 6), ElementsAre("a0", "a1", "a2", "b0", "b1", "b2"));
  }
  EXPECT_EQ(orders.size(), 3);
}

TEST_F(Runner, TheSeedDecidesTheOrder) {
  request.fresh = true;
  const auto order = [&](std::uint64_t seed) {
    request.selection.seed = seed;
    run({"a", "b"}, 3);
    return std::exchange(asked, {});
  };
  EXPECT_EQ(order(1), order(1));
  EXPECT_NE(order(1), order(2));
}

TEST_F(Runner, BlamesWhatDiffersFromTheFirst) {
  const std::vector<Sample> samples = run({"a", "wrong", "b"}, 1);
  ASSERT_THAT(statuses(samples), ElementsAre(Status::ok, Status::wrong, Status::ok));
  EXPECT_THAT(samples[1].message, HasSubstr("differs from mock/a"));
  EXPECT_THAT(samples[1].replay, HasSubstr("--label=mock/wrong"));
  EXPECT_THAT(asked_for("invariants"), ElementsAre());
}

TEST_F(Runner, AFailureCostsOneSampleAndItsRivalIsCheckedAlone) {
  on_asking = [](const std::string& what) {
    if (what == "time b1") throw ProgramFailure(StepStatus::timeout, "slow");
    if (what == "time b2") throw Unsupported("odd");
  };
  using enum Status;
  EXPECT_THAT(statuses(run({"a", "b"}, 3)), ElementsAre(ok, ok, ok, timeout, ok, skipped));
  EXPECT_EQ(std::ranges::count(asked, "time b1"), 1);
  EXPECT_THAT(asked_for("invariants"), ElementsAre("a1", "a2"));
}

TEST_F(Runner, AKilledCallGetsOneMoreTry) {
  on_asking = [](const std::string& what) {
    if (what == "time a2" || (what == "time a1" && std::ranges::count(asked, what) == 1)) {
      throw ProgramFailure(StepStatus::killed, "killed");
    }
  };
  const std::vector<Sample> samples = run({"a"}, 3);
  ASSERT_THAT(statuses(samples), ElementsAre(Status::ok, Status::ok, Status::crash));
  EXPECT_EQ(samples[1].times_ns.size(), 3);
  EXPECT_EQ(std::ranges::count(asked, "time a2"), 2);
}

TEST_F(Runner, ACountMayBeDeclined) {
  request.selection.measures = {"instructions"};
  if (!call_measures()[0].is_in_this_build) GTEST_SKIP() << "this build cannot count";
  const std::vector<Sample> samples = run({"a", "b"}, 1);
  ASSERT_THAT(statuses(samples), ElementsAre(Status::ok, Status::ok));
  EXPECT_EQ(samples[0].instructions, 6.6);
  EXPECT_EQ(samples[1].instructions, std::nullopt);
  EXPECT_THAT(asked_for("time"), ElementsAre());
}

TEST_F(Runner, ResumesAfterTheLastWholeBlock) {
  on_asking = [](const std::string& what) {
    if (what == "time a39") throw InputError("stop");
  };
  EXPECT_THROW(run({"a"}, 40), InputError);
  asked.clear();
  on_asking = {};
  EXPECT_EQ(run({"a"}, 40).size(), 40);
  EXPECT_THAT(asked, testing::Contains("time a39"));
  EXPECT_THAT(asked, Each(testing::Ne("time a0")));
}

TEST_F(Runner, ShardsShareOutTheInputs) {
  std::multiset<std::uint64_t> indices;
  request.fresh = true;
  for (const char* shard : {"0/3", "1/3", "2/3"}) {
    request.shard = Shard::parse(shard);
    for (const Sample& sample : run({"a"}, 5)) indices.insert(sample.index);
  }
  EXPECT_THAT(indices, ElementsAre(0, 1, 2, 3, 4));
}

TEST_F(Runner, TwoSidesAlternateAndOneCaseCanGoOnAlone) {
  // Cases 0 and 1 are on both sides, and case 2 only on the second.
  std::vector<Side> sides;
  for (const std::string name : {"old", "new"}) {
    auto bench = std::make_unique<Bench>();
    for (std::size_t each = 0; each < 3; ++each)
      bench->add(0, each, std::make_unique<MockSubject>(name, each));
    sides.emplace_back(std::move(bench));
  }
  Block block(sides, 1);
  for (std::size_t side = 0; side < 2; ++side) {
    for (std::size_t each = 0; each < 2 + side; ++each)
      block.add(side, {.algorithm = each, .repetitions = 2, .warm_up = 0});
  }
  block.time();
  EXPECT_EQ(asked.size(), 10);
  EXPECT_EQ(std::erase(asked, "time new2"), 2);
  std::set<std::string> pairs;
  for (std::size_t at = 0; at + 1 < asked.size(); at += 2)
    pairs.insert(asked[at].substr(5) + asked[at + 1].substr(5));
  EXPECT_THAT(pairs, ElementsAre("new0old0", "new1old1", "old0new0", "old1new1"));

  asked.clear();
  for (std::size_t side = 0; side < 2; ++side) ++block.trial(side, 0, 1).repetitions;
  block.time();
  EXPECT_THAT(asked_for("time"), testing::UnorderedElementsAre("old1", "new1"));
  EXPECT_THAT(block.trial(0, 0, 1).sample.times_ns, ElementsAre(1, 2, 3));
}

}  // namespace
}  // namespace ndevm::experiments
