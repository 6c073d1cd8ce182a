#include "subjects/copies.hpp"

#include <future>
#include <vector>

namespace ndevm::experiments {
namespace {

class ConcurrentCalls final : public Call {
 public:
  explicit ConcurrentCalls(std::vector<std::unique_ptr<Call>> calls) : calls_(std::move(calls)) {}

  void run() override {
    std::vector<std::future<void>> others;
    for (std::size_t copy = 1; copy < calls_.size(); ++copy) {
      others.push_back(std::async(std::launch::async, &Call::run, calls_[copy].get()));
    }
    calls_[0]->run();
    for (std::future<void>& other : others) other.get();
  }

  std::any take_result() override {
    std::any result = calls_[0]->take_result();
    drop_result();
    return result;
  }

  void drop_result() override {
    for (const std::unique_ptr<Call>& call : calls_) call->drop_result();
  }

 private:
  std::vector<std::unique_ptr<Call>> calls_;
};

}  // namespace

std::unique_ptr<Call> prepare_copies(const Variant& variant, Input& input, const Options& options,
                                     int copies) {
  if (copies == 1) return variant.prepare(input, options);
  std::vector<std::unique_ptr<Call>> calls(copies);
  for (std::unique_ptr<Call>& call : calls) call = variant.prepare(input, options);
  return std::make_unique<ConcurrentCalls>(std::move(calls));
}

}  // namespace ndevm::experiments
