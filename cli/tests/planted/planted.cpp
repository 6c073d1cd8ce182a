// A variant for testing the harness and the gate. `planted` is `fast` with the fault that the
// environment variable NDEVM_PLANT names:
//
//   none            no fault
//   work:SHARE      further work, that share of the call's own
//   quadratic:SIZE  further work of 1.5% at SIZE extreme vertices, and a share that grows with size
//   linear:COUNT    COUNT further instructions for each extreme vertex
//   square:SIZE     (extreme vertices)^2 / SIZE further instructions
//   wrong           the answer for the input moved by one
//   memory          twice the peak memory
//   crash, throw, hang, hog   on inputs of more than SIZE vertices, given as in crash:SIZE
//   count_calls     a counter of how often it was called on the input
//   count_misnamed, count_throws, count_unsupported, count_slow   faults in taking counters
#include <chrono>
#include <cstdlib>
#include <thread>

#include "hash.hpp"
#include "ndevm/cli/program.hpp"
#include "ndevm/support/files.hpp"
#include "registry.hpp"
#include "worker/measures.hpp"

#ifdef NDEVM_HARMLESS_EDIT
// Never called, but it moves all the code that is linked after it.
[[gnu::used]] void ndevm_padding() { asm volatile(".skip 1232"); }
#endif

namespace ndevm::experiments {
namespace {

struct Plant {
  std::string kind = "none";
  double amount = 0;
};

Plant chosen_plant() {
  const char* variable = std::getenv("NDEVM_PLANT");
  if (variable == nullptr) return {};
  const std::string text = variable;
  const std::size_t colon = text.find(':');
  return {text.substr(0, colon),
          colon == std::string::npos ? 0 : std::stod(text.substr(colon + 1))};
}

volatile std::uint64_t work_done = 0;
void* volatile last_allocation = nullptr;

[[gnu::noinline]] void extra_work(std::uint64_t rounds) {
  for (std::uint64_t round = 0; round < rounds; ++round) work_done = scramble(work_done);
}

std::uint64_t instruction_count(Call& call) {
  const auto measure = std::ranges::find(call_measures(), "instructions", &CallMeasure::name);
  const std::string dump = read_file(measure->take(call).dump);
  constexpr std::string_view totals = "\ntotals:";
  return std::stoull(dump.substr(dump.rfind(totals) + totals.size()));
}

class MovedInput final : public Input {
 public:
  explicit MovedInput(Input& input) : input_(input) {
    for (const Shape& shape : input.shapes()) shapes_.push_back(shape.translated({1}));
  }
  std::span<const Shape> shapes() override { return shapes_; }
  const BoxList& boxes() override { return input_.boxes(); }
  const GridView& grid() override { return input_.grid(); }
  Threshold threshold() override { return input_.threshold(); }

 private:
  Input& input_;
  std::vector<Shape> shapes_;
};

class PlantedCall final : public Call {
 public:
  PlantedCall(const OwnVariant& fast, Input& input, const Options& options) {
    const Plant plant = chosen_plant();
    const auto size = static_cast<double>(input.shape().vertex_count());
    if (plant.kind == "wrong") moved_ = std::make_unique<MovedInput>(input);
    inner_ = fast.prepare(moved_ ? *moved_ : input, options);
    if (plant.kind == "work" || plant.kind == "quadratic") {
      plant_work(plant.kind == "work" ? plant.amount : 0.015 * size / plant.amount);
    } else if (plant.kind == "linear" || plant.kind == "square") {
      plant_instructions(plant.kind == "linear" ? plant.amount * size : size * size / plant.amount);
    } else if (plant.kind == "memory") {
      extra_bytes_ = warm_measure(peak_bytes);
    } else if (plant.kind.starts_with("count_")) {
      take_counters = [this, kind = plant.kind] { return planted_counters(kind); };
    } else if (plant.kind != "none" && plant.kind != "wrong" && size > plant.amount) {
      failure_ = plant.kind;
    }
  }

  void run() override {
    ++calls_;
    if (!failure_.empty()) fail();
    const std::unique_ptr<char[]> ballast(extra_bytes_ == 0 ? nullptr : new char[extra_bytes_]);
    last_allocation = ballast.get();
    if (time_share_ == 0) {
      inner_->run();
      return extra_work(rounds_);
    }
    const auto start = std::chrono::steady_clock::now();
    inner_->run();
    const auto end = start + (std::chrono::steady_clock::now() - start) * (1 + time_share_);
    while (std::chrono::steady_clock::now() < end) extra_work(16);
  }
  std::any take_result() override { return inner_->take_result(); }
  void drop_result() override { inner_->drop_result(); }

 private:
  std::uint64_t warm_measure(std::uint64_t (*measure)(Call&)) {
    inner_->run();
    inner_->drop_result();
    const std::uint64_t value = measure(*inner_);
    inner_->drop_result();
    return value;
  }

  /// The share is of instructions where those are counted, and of time elsewhere.
  void plant_work(double share) {
    if (std::getenv(counts_file_variable) == nullptr) {
      time_share_ = share;
      return;
    }
    plant_instructions(share * static_cast<double>(warm_measure(instruction_count)));
  }

  /// Does nothing where they are not counted.
  void plant_instructions(double count) {
    if (std::getenv(counts_file_variable) == nullptr) return;
    constexpr std::uint64_t trial_rounds = 10'000;
    static const double per_round = static_cast<double>(instruction_count(*timed([] {
                                      extra_work(trial_rounds);
                                      return 0;
                                    }))) /
                                    trial_rounds;
    rounds_ = static_cast<std::uint64_t>(count / per_round);
  }

  [[nodiscard]] CounterValues planted_counters(const std::string& kind) const {
    if (kind == "count_throws") throw std::runtime_error("a planted exception");
    if (kind == "count_unsupported") throw Unsupported("cannot count this");
    if (kind == "count_slow") std::this_thread::sleep_for(std::chrono::milliseconds(700));
    return {{kind == "count_misnamed" ? "time_ns" : "calls", calls_}};
  }

  void fail() const {
    if (failure_ == "crash") std::abort();
    if (failure_ == "throw") throw std::runtime_error("a planted exception");
    if (failure_ != "hang" && failure_ != "hog") throw std::invalid_argument("unknown NDEVM_PLANT");
    const std::vector<char> hoard(failure_ == "hog" ? 1000 << 20 : 1, 1);
    work_done = reinterpret_cast<std::uintptr_t>(hoard.data());
    std::this_thread::sleep_for(std::chrono::hours(1));
  }

  std::unique_ptr<MovedInput> moved_;
  std::unique_ptr<Call> inner_;
  double time_share_ = 0;
  std::uint64_t calls_ = 0;
  std::uint64_t rounds_ = 0;
  std::uint64_t extra_bytes_ = 0;
  std::string failure_;
};

void plant_everywhere() {
  for (const Operation& operation : registered_operations()) {
    const auto fast = std::ranges::find(operation.variants, "fast", &OwnVariant::name);
    if (fast == operation.variants.end()) continue;
    const VariantRegistration registration(
        {operation.name, "planted", "fast, with the fault in NDEVM_PLANT",
         [fast](Input& input, const Options& options) {
           return std::make_unique<PlantedCall>(*fast, input, options);
         }});
  }
}

}  // namespace
}  // namespace ndevm::experiments

// The operations are all registered only once main has begun.
int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  ndevm::experiments::plant_everywhere();
  return ndevm::run_program(argc, argv);
}
