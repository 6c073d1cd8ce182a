// Reads what `go test -bench` prints. A result is a name, a count of iterations, and then values
// with their units:   BenchmarkSort/n=100-8   20   2558 ns/op   920 B/op
#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <sstream>

#include "import/importers.hpp"
#include "import/names.hpp"
#include "ndevm/support/csv.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

using GoMetrics = std::map<std::string, double>;

/// One repetition, failure or skip.
struct GoResult {
  std::string package;
  std::string name;  ///< Empty where the package failed as a whole.
  GoMetrics metrics;
  Status status = Status::ok;
  std::string message;
};

std::vector<std::string> words_in(std::string_view line) {
  line = trim(line);
  return take_csv_record(line, ' ', CsvQuotes::are_text).value_or(std::vector<std::string>());
}

/// Read from the right, since what a benchmark prints comes between its name and its count.
GoMetrics metrics_in(const std::vector<std::string>& words) {
  GoMetrics metrics;
  std::size_t end = words.size();
  for (; end >= 3 && !parse_number<double>(words[end - 1]); end -= 2) {
    const auto value = parse_number<double>(words[end - 2]);
    if (!value) break;
    metrics[words[end - 1]] = *value;
  }
  return end >= 1 && parse_number<std::uint64_t>(words[end - 1]) ? metrics : GoMetrics();
}

class GoTranscript {
 public:
  std::vector<GoResult> results;
  std::string cpu;
  bool is_go = false;
  /// A benchmark that has printed its name, and not yet its result.
  std::string running;

  void read(const std::string& line) {
    const std::vector<std::string> words = words_in(line);
    if (words.empty()) return;
    const std::size_t verdict =
        std::min(line.find("--- FAIL: Benchmark"), line.find("--- SKIP: Benchmark"));
    if (words[0].find(".go:") != std::string::npos && words[0].ends_with(':')) {
      read_log(std::string(trim(line)));
    } else if (verdict != std::string::npos) {
      read_verdict(words_in(line.substr(verdict)));
    } else if (words.size() >= 2 && (words[0] == "ok" || words[0] == "FAIL") &&
               ends_a_package(line)) {
      end_package(words[1], words[0] == "FAIL");
    } else if (words[0] == "PASS") {
      running.clear();
    } else if (words[0] == "pkg:" && words.size() == 2) {
      package_ = words[1];
    } else if (words[0] == "cpu:") {
      const std::string named(trim(trim(line).substr(4)));
      if (!cpu.empty() && named != cpu) refuse("names a second processor; import the runs apart");
      cpu = named;
    } else if (words[0] != "---") {
      if (const auto at = line.find("panic: "); at != std::string::npos) log_ = line.substr(at);
      read_result(line, words);
    }
    is_go = is_go || words[0] == "goos:" || verdict != std::string::npos;
  }

  /// The package is named after the benchmarks that fail at once, so all get it at the end.
  void end_package(const std::string& named, bool failed) {
    const auto own = results.begin() + static_cast<std::ptrdiff_t>(package_start_);
    // A test program that is run without `go test` ends with its panic.
    if ((failed || log_.starts_with("panic: ")) &&
        (!running.empty() ||
         std::ranges::count(own, results.end(), Status::crash, &GoResult::status) == 0)) {
      results.push_back({"", running, {}, Status::crash, log_.empty() ? "go test failed" : log_});
    }
    for (; package_start_ < results.size(); ++package_start_) {
      if (results[package_start_].package.empty())
        results[package_start_].package = package_.empty() ? named : package_;
    }
    package_ = running = log_ = "";
  }

 private:
  /// `go test` ends a package with "ok" or "FAIL", its path, and then its time or the cause.
  static bool ends_a_package(const std::string& line) {
    const std::vector<std::string> words = words_in(line);
    return words.size() >= 3 &&
           (words[2].ends_with('s') || words[2].starts_with('[') || words[2].starts_with('('));
  }

  /// A message follows its verdict, but under -v it comes first.
  void read_log(const std::string& text) {
    if (is_verbose_) {
      log_ = text;
    } else if (!results.empty() && results.back().message.empty() &&
               results.back().status != Status::ok) {
      results.back().message = text;
    }
  }

  void read_verdict(const std::vector<std::string>& words) {
    // A parent fails with its children, and has no result of its own.
    const bool is_parent = std::ranges::any_of(
        failed_, [&](const std::string& name) { return name.starts_with(words[2] + '/'); });
    const Status status = words[1] == "FAIL:" ? Status::crash : Status::skipped;
    if (!is_parent) results.push_back({package_, words[2], {}, status, log_});
    if (status == Status::crash) failed_.insert(words[2]);
    running = log_ = "";
  }

  void read_result(const std::string& line, const std::vector<std::string>& words) {
    const bool is_timed = contains(words, "ns/op");
    const std::size_t at = line.find("Benchmark");
    const bool is_named = at == 0 || (at != std::string::npos &&
                                      (is_timed || line.find('\t', at) != std::string::npos));
    if (is_named) running = words_in(line.substr(at)).front();
    is_verbose_ = is_verbose_ || (is_named && line == running);
    if (!is_named && (!is_timed || running.empty())) return;
    is_go = is_go || is_timed;
    GoMetrics metrics = metrics_in(words);
    if (is_timed && !metrics.contains("ns/op"))
      refuse("must have a count, and then plain numbers with their units");
    // A line that ends with "ns/" was cut short.
    if (metrics.empty() || (!is_timed && std::string_view("ns/op").starts_with(words.back())))
      return;
    results.push_back({package_, running, std::move(metrics)});
    running = log_ = "";
  }

  std::string package_;
  std::size_t package_start_ = 0;
  std::string log_;
  bool is_verbose_ = false;  ///< Under -v, each name first stands alone on a line.
  std::set<std::string> failed_;
};

/// Go ends each name with GOMAXPROCS, as in "-8", unless that is 1. Empty unless all have the same.
std::string shared_processors(const std::vector<GoResult>& results) {
  std::set<std::string> endings;
  for (const GoResult& result : results) {
    if (result.status != Status::ok) continue;
    const std::size_t dash = result.name.rfind('-');
    const bool has_one =
        dash != std::string::npos && parse_number<unsigned>(result.name.substr(dash + 1));
    endings.insert(has_one ? result.name.substr(dash) : "");
  }
  return endings.size() == 1 ? *endings.begin() : "";
}

void add_go_metric(const std::string& unit, double value, Reading& reading) {
  if (unit == "ns/op") return reading.times_ns.push_back(value);
  if (unit == "MB/s") return reading.numbers["bytes_per_second"].push_back(value * 1e6);
  // A counter that is gated needs a plain name: allocs/op becomes allocs_per_op.
  std::string name = unit == "B/op" ? "bytes/op" : unit;
  if (const auto slash = name.find('/'); slash != std::string::npos)
    name.replace(slash, 1, "_per_");
  std::ranges::replace(name, '-', '_');
  reading.numbers[name].push_back(value);
}

}  // namespace

std::vector<Readings> read_go(const PrintedOutput& output, const ImportOptions& /*options*/) {
  if (!output.documents().empty() && trim(output.text()).ends_with('}')) return {};
  GoTranscript transcript;
  std::istringstream lines(output.text());
  std::size_t number = 0;
  for (std::string line; std::getline(lines, line);) {
    at_place(fmt::format("{}: line {}", output.file(), ++number), [&] { transcript.read(line); });
  }
  if (!transcript.is_go) return {};
  if (!transcript.running.empty())
    refuse("{}: is cut short: {} has no result", output.file(), excerpt(transcript.running));
  transcript.end_package("", false);

  Readings readings{.cpu = transcript.cpu};
  const std::string processors = shared_processors(transcript.results);
  std::map<std::string, std::size_t> places;
  for (GoResult& result : transcript.results) {
    if (result.name.ends_with(processors))
      result.name.resize(result.name.size() - processors.size());
    const std::string prefix =
        result.package + (result.package.empty() || result.name.empty() ? "" : ".");
    const auto [place, is_new] = places.try_emplace(prefix + result.name, places.size());
    if (is_new) readings.benchmarks.push_back(reading_of_free_name(prefix, result.name));
    Reading& reading = readings.benchmarks[place->second];
    reading.lower_status(result.status, result.message);
    for (const auto& [unit, value] : result.metrics) add_go_metric(unit, value, reading);
  }
  return {std::move(readings)};
}

}  // namespace ndevm::analysis
