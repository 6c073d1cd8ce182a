#include "subjects/call_subject.hpp"

#include <future>

#include "worker/measures.hpp"

namespace ndevm::experiments {
namespace {

/// Independent calls at once: what they gain is the most that threads can gain on a machine.
class ConcurrentCalls final : public Call {
 public:
  ConcurrentCalls(const CompiledVariant& variant, int copies) : calls_(copies) {
    std::ranges::generate(calls_, variant.prepare);
  }

  void run() override {
    std::vector<std::future<void>> others;
    for (std::size_t copy = 1; copy < calls_.size(); ++copy) {
      others.push_back(std::async(std::launch::async, &Call::run, calls_[copy].get()));
    }
    calls_[0]->run();
    for (std::future<void>& other : others) other.get();
  }

  std::any take_result() override { return calls_[0]->take_result(); }

  void drop_result() override {
    for (const std::unique_ptr<Call>& call : calls_) call->drop_result();
  }

 private:
  std::vector<std::unique_ptr<Call>> calls_;
};

class CallSubject final : public Subject {
 public:
  CallSubject(const Algorithm& algorithm, CompiledVariant variant)
      : label_(algorithm.label),
        threads_(algorithm.threads == 0 ? allowed_cpus() : algorithm.threads),
        variant_(std::move(variant)),
        call_(algorithm.copies == 1
                  ? variant_.prepare()
                  : std::make_unique<ConcurrentCalls>(variant_, algorithm.copies)) {}

  Reply time() override {
    // Making the input and checking other results have left paths of their own.
    variant_.take_path();
    const auto [time, lost, disturbed] = time_call(*call_, threads_);
    return {.value = time,
            .path = variant_.take_path(),
            .lost_time = lost,
            .disturbed_time = disturbed};
  }

  Reply call() override {
    variant_.take_path();
    call_->run();
    return {.path = variant_.take_path()};
  }

  Reply count(const analysis::MeasureRow& measure) override {
    const auto found = std::ranges::find(call_measures(), measure.name, &CallMeasure::name);
    if (found == call_measures().end() || !found->is_in_this_build) return Subject::count(measure);
    return found->take(*call_);
  }

  Reply check(bool alone) override {
    const std::any result = call_->take_result();
    Reply reply{.answer = variant_.answer(result), .has_counters = call_->take_counters != nullptr};
    // All results would agree.
    if (reply.answer->digest.empty())
      throw std::logic_error("the operation's answer has no digest");
    if (alone) reply.message = variant_.violation(result);
    return reply;
  }

  Reply counters() override { return {.counters = counters_of(*call_, label_)}; }
  void drop_result() override { call_->drop_result(); }

 private:
  const std::string& label_;
  int threads_;
  CompiledVariant variant_;
  std::unique_ptr<Call> call_;
};

}  // namespace

std::unique_ptr<Subject> call_subject(const Algorithm& algorithm, CompiledVariant variant) {
  return std::make_unique<CallSubject>(algorithm, std::move(variant));
}

}  // namespace ndevm::experiments
