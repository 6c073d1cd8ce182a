// Reads JMH's JSON.
#include <fmt/format.h>

#include <cmath>

#include "import/importers.hpp"
#include "import/names.hpp"
#include "ndevm/support/cell_number.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

/// The mean of an iteration of the mode "sample", which lists pairs of a time and how often it
/// came.
double histogram_mean(const Field& histogram) {
  double sum = 0;
  double count = 0;
  for (const Field& bin : histogram.items_if_any()) {
    const std::vector<Field> pair = bin.items();
    if (pair.size() != 2) bin.fail("must be a time and a count");
    sum += pair[0].number() * pair[1].number();
    count += pair[1].number();
  }
  return sum / count;
}

/// The score of each measured iteration of each fork.
std::vector<double> jmh_scores(const Field& metric) {
  std::vector<double> scores;
  for (const char* key : {"rawData", "rawDataHistogram"}) {
    for (const Field& fork : metric.items_of(key)) {
      for (const Field& each : fork.items_if_any()) {
        scores.push_back(each.json().is_array() ? histogram_mean(each) : number_or_nan(each));
      }
    }
  }
  return scores;
}

void read_jmh_times(const Field& metric, Reading& reading) {
  std::vector<double> scores = jmh_scores(metric);
  reading.summary_only = scores.empty();
  if (scores.empty()) scores = {number_or_nan(metric.require("score"))};
  const Field written = metric.require("scoreUnit");
  const std::string name = written.text();
  const bool is_rate = name.starts_with("ops/");
  const auto unit = time_unit(is_rate ? name.substr(4) : name);
  if (!unit) written.fail("must be a time as in ns/op or a rate as in ops/s, not " + excerpt(name));
  for (const double score : scores) {
    reading.times_ns.push_back(is_rate ? *unit / score : *unit * score);
    if (is_rate) reading.numbers["ops_per_second"].push_back(score * 1e9 / *unit);
  }
}

Reading jmh_reading(const Field& result) {
  NamedValues parameters;
  for (const auto& [name, value] : result.members_of("params"))
    parameters.emplace_back(name, value.display());
  const double threads = result.number_or("threads", 1);
  Reading reading =
      reading_of_parameters(result.require("benchmark").text() +
                                (threads == 1 ? "" : fmt::format("/threads:{}", threads)),
                            parameters);
  reading.clock = result.require("mode").choice("mode", {"thrpt", "avgt", "sample", "ss"});
  read_jmh_times(result.require("primaryMetric"), reading);
  for (const auto& [key, metric] : result.members_of("secondaryMetrics")) {
    // Before version 1.37 a profiler's names start with a middle dot.
    const std::string name = key.starts_with("\u00B7") ? key.substr(2) : key;
    const double score = number_or_nan(metric.require("score"));
    // JMH's own few allocations are spread over the calls, which makes 24 bytes 24.001.
    if (name == "gc.alloc.rate.norm") reading.numbers["bytes_per_op"] = {std::round(score)};
    reading.numbers[name] = {score};
  }
  return reading;
}

}  // namespace

std::vector<Readings> read_jmh(const PrintedOutput& output, const ImportOptions& /*options*/) {
  std::vector<Readings> all;
  for (const Field& document : output.documents()) {
    if (!document.json().is_array() || !document.json().front().contains("primaryMetric")) continue;
    Readings& readings = all.emplace_back();
    for (const Field& result : document.items()) readings.benchmarks.push_back(jmh_reading(result));
    const Field first = document.items().front();
    readings.compiler = trim(first.text_or("vmName") + ' ' + first.text_or("vmVersion"));
    readings.notes.emplace_back("JMH leaves out a benchmark that failed.");
  }
  return all;
}

}  // namespace ndevm::analysis
