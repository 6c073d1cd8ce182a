// Runs a spec: plans, hands blocks to workers, and records what comes back.
#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <deque>
#include <mutex>
#include <random>
#include <thread>

#include "kind.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/temporaries.hpp"
#include "ndevm/support/text.hpp"
#include "runner/manifest.hpp"
#include "runner/progress.hpp"
#include "runner/recording.hpp"
#include "runner/schedule.hpp"

namespace ndevm::experiments {
namespace {

/// Enough that no processor remembers an input's branches from one pass to the next.
constexpr std::uint64_t inputs_in_a_block = 32;
/// Fewer, because each paired block is also a new draw of the two processes' memory layout.
constexpr std::uint64_t inputs_in_a_paired_block = 4;
constexpr std::uint64_t failures_to_print = 10;

/// Where calls may be long, a block starts as one input and grows while blocks are quick.
std::size_t next_block_length(std::size_t last, std::chrono::steady_clock::duration taken) {
  constexpr std::chrono::seconds quick{10};
  return std::clamp<std::size_t>(taken < quick ? 2 * last : last / 2, 1, inputs_in_a_block);
}

/// One build, and the folder that its samples go to.
struct Destination {
  Program program;
  std::filesystem::path folder;
};

void leave_on_interrupt(int number) {
  constexpr std::string_view farewell = "\nndevm: interrupted; the same command resumes\n";
  [[maybe_unused]] const ssize_t ignored = write(STDERR_FILENO, farewell.data(), farewell.size());
  end_by_signal(number);
}

class Run {
 public:
  Run(const RunRequest& request, std::vector<Destination> destinations)
      : request_(request), destinations_(std::move(destinations)) {
    const std::filesystem::path file = locate_spec(request.spec);
    spec_ = load_spec(file);
    apply_selection(request.selection, spec_);
    data_ = request.data.empty() ? absolute(file).parent_path() : request.data;
    if (!is_directory(data_) && !request.data.empty()) {
      throw InputError(fmt::format("--data {}: no such folder", data_.string()));
    }
    for (const std::string& note :
         spec_.kind->find_files(spec_, file, data_, [this] { return resumed_spec(); })) {
      warn(note);
    }
  }

  RunCounts execute() {
    std::vector<Side> sides = make_sides();
    open_folders(sides);
    const SampleSet& done = recordings_.back().samples;
    Schedule schedule(spec_, request_.shard, done,
                      is_paired() ? inputs_in_a_paired_block : inputs_in_a_block, request_.jobs);
    Progress progress(schedule.remaining(), done.counts().samples);
    if (done.counts().samples != 0) {
      progress.say(fmt::format(
          "resuming after {} samples{}", done.counts().samples,
          done.counts().failed == 0 ? "" : "; those that failed are tried again only by --fresh"));
    }
    {
      std::vector<std::jthread> jobs;
      for (int job = 1; job < request_.jobs; ++job) {
        jobs.emplace_back([&] {
          std::vector<Side> own = make_sides();
          work(own, schedule, progress);
        });
      }
      work(sides, schedule, progress);
    }
    if (failure_) std::rethrow_exception(failure_);
    for (Recording& recording : recordings_) recording.folder.finish();
    progress.finish();
    RunCounts counts = done.counts();
    counts.warnings = warnings_.in_order();
    return counts;
  }

 private:
  [[nodiscard]] bool is_paired() const { return destinations_.size() == 2; }

  /// Says each once.
  void warn(const std::string& warning, Progress* progress = nullptr) {
    if (!warnings_.add(warning)) return;
    if (progress != nullptr) progress->erase();
    fmt::print(stderr, "ndevm: warning: {}\n", warning);
  }

  [[nodiscard]] std::optional<Spec> resumed_spec() const {
    const std::filesystem::path& folder = destinations_.back().folder;
    if (request_.fresh || !exists(analysis::manifest_path(folder))) return {};
    return spec_in_manifest(analysis::read_manifest(folder), folder);
  }

  [[nodiscard]] std::vector<Side> make_sides() const {
    std::vector<Side> sides;
    sides.reserve(destinations_.size());
    for (const Destination& destination : destinations_) {
      sides.emplace_back(destination.program, spec_, request_.in_process);
    }
    return sides;
  }

  void open_folders(std::vector<Side>& sides) {
    std::random_device entropy;
    const std::string pairing = fmt::format("{:08x}{:08x}", entropy(), entropy());
    std::vector<nlohmann::json> manifests;
    for (Side& side : sides) {
      manifests.push_back(make_manifest(spec_, request_, side));
      if (manifests.back().contains("unoptimised")) {
        warn(fmt::format("{}: {} had no optimisation; build with -DCMAKE_BUILD_TYPE=Release",
                         display_name(side.program), manifests.back().value("unoptimised", "")));
      }
      if (is_paired()) manifests.back()["pairing"] = pairing;
    }
    // Neither side is touched unless both may be written.
    for (const Destination& destination : destinations_) {
      const Recording& opened = recordings_.emplace_back(destination.folder, spec_);
      if (is_paired() && !request_.fresh) opened.folder.require_no_run();
    }
    for (std::size_t side = 0; side < sides.size(); ++side) {
      if (request_.fresh) recordings_[side].folder.discard();
      recordings_[side].begin(manifests[side], std::bind_front(&Run::has_file_appeared, this));
      // A folder that cannot be written shows before the work.
      recordings_[side].append({});
    }
  }

  /// A sample that was skipped for want of its file has no input digest.
  [[nodiscard]] bool has_file_appeared(const analysis::Sample& sample, const SampleKey& key) const {
    const Workload& workload = spec_.workloads[key.workload];
    return sample.status == analysis::Status::skipped && sample.input_digest.empty() &&
           workload.reads_files &&
           spec_.kind->absent_file(workload, key.index, spec_.algorithms[key.algorithm], data_)
               .empty();
  }

  void work(std::vector<Side>& sides, Schedule& schedule, Progress& progress) {
    // A pair is never resumed.
    const bool keeps_blocks_short = spec_.kind->has_long_calls && !is_paired();
    std::size_t length = keeps_blocks_short ? 1 : inputs_in_a_block;
    std::unique_lock lock(mutex_);
    try {
      while (const std::optional<Assignment> next = failure_ ? std::nullopt : schedule.next()) {
        for (std::span<const std::uint64_t> rest = next->indices; !rest.empty() && !failure_;) {
          lock.unlock();
          const auto start = std::chrono::steady_clock::now();
          std::vector<BlockTrials> results =
              measure_block(spec_, spec_.workloads[next->workload], data_,
                            rest.first(std::min(length, rest.size())), sides);
          if (keeps_blocks_short)
            length = next_block_length(results[0].size(), std::chrono::steady_clock::now() - start);
          lock.lock();
          // After a failed write, another would land behind a torn line.
          if (failure_) return;
          rest = rest.subspan(results[0].size());
          for (std::size_t side = 0; side < results.size(); ++side) {
            record(side, next->workload, results[side], progress);
          }
          progress.show();
        }
      }
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      if (!failure_) failure_ = std::current_exception();
    }
  }

  void record(std::size_t side, std::size_t workload, BlockTrials& block, Progress& progress) {
    std::vector<analysis::Sample> samples;
    for (auto& [index, trials] : block) {
      for (Trial& trial : trials) {
        analysis::Sample& sample = trial.sample;
        if (recordings_[side].samples.contains({workload, sample.index, trial.algorithm})) continue;
        if (sample.status != analysis::Status::ok && sample.status != analysis::Status::skipped) {
          explain_failure(destinations_[side], spec_.workloads[workload], sample, progress);
        }
        for (const std::string& warning : trial.warnings) warn(warning, &progress);
        for (const auto& [measure, cause] : trial.uncounted) {
          warn(fmt::format("{}: some samples lack {}: {}", sample.label, measure, cause),
               &progress);
        }
        if (side == 0)
          progress.add(workload * spec_.algorithms.size() + trial.algorithm, trial.seconds);
        samples.push_back(std::move(sample));
      }
    }
    recordings_[side].append(std::move(samples));
  }

  [[nodiscard]] bool group_has_a_command(const std::string& label) const {
    const std::string& group = spec_.algorithms[spec_.label_position(label)].group;
    return std::ranges::any_of(spec_.algorithms, [&](const Algorithm& algorithm) {
      return algorithm.is_outside() && algorithm.group == group;
    });
  }

  void explain_failure(const Destination& destination, const Workload& workload,
                       analysis::Sample& sample, Progress& progress) {
    sample.message = fmt::format("seed {}, index {}: {}", spec_.seed, sample.index, sample.message);
    if (!destination.program.environment.empty()) sample.replay = "env ";
    for (const std::string& setting : destination.program.environment) {
      sample.replay += shell_word(setting) + " ";
    }
    sample.replay += fmt::format(
        "{} replay {} --workload={} --index={} --label={}",
        shell_word(display_name(destination.program)), shell_word(absolute(destination.folder)),
        shell_word(sample.workload), sample.index, shell_word(sample.label));
    if (workload.reads_files) sample.replay += " --data=" + shell_word(absolute(data_));
    if (group_has_a_command(sample.label)) sample.replay += " --allow-commands";
    if (++failures_ > failures_to_print) return;
    progress.say(fmt::format("{}: {} on workload \"{}\", {}\n  replay: {}",
                             to_string(sample.status), sample.label, sample.workload,
                             sample.message, sample.replay));
    if (failures_ == failures_to_print)
      progress.say("further failures are only among the stored samples");
  }

  const RunRequest& request_;
  std::vector<Destination> destinations_;
  Spec spec_;
  std::filesystem::path data_;

  /// Guards the rest, the schedule and the progress.
  std::mutex mutex_;
  std::deque<Recording> recordings_;
  NameList warnings_;
  std::uint64_t failures_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

RunCounts run_experiment(const RunRequest& request) {
  std::signal(SIGINT, leave_on_interrupt);
  return Run(request, {{Program{}, request.out}}).execute();
}

int cpus_needed(const RunRequest& request) {
  Spec spec = load_spec(locate_spec(request.spec));
  apply_selection(request.selection, spec);
  int threads = 1;
  for (const Algorithm& each : spec.algorithms) threads = std::max(threads, each.threads);
  return request.jobs * threads;
}

RunCounts run_paired(const RunRequest& request, const Program& base, const Program& changed) {
  return Run(request, {{base, request.out / "base"}, {changed, request.out / "new"}}).execute();
}

}  // namespace ndevm::experiments
