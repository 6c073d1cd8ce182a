// Made-up runs with known answers, in a folder of the test's own.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <functional>
#include <nlohmann/json.hpp>
#include <numbers>
#include <random>

#include "ndevm/analysis/sample.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/temporary_folder.hpp"

namespace ndevm::analysis {

using Samples = std::vector<Sample>;
using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

/// The same numbers under every standard library.
class Noise {
 public:
  explicit Noise(std::uint64_t seed) : bits_(seed) {}
  double uniform() { return (static_cast<double>(bits_() >> 11) + 0.5) * 0x1p-53; }
  double normal() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

 private:
  std::mt19937_64 bits_;
};

/// Shapes of 100, 200, ... vertices, each repetition taking `time(vertices)`.
inline Samples made_series(const std::string& workload, const std::string& label,
                           std::size_t shapes, const std::function<double(double)>& time,
                           std::size_t repetitions = 1) {
  Samples samples;
  for (std::size_t index = 0; index < shapes; ++index) {
    Sample sample{.workload = workload,
                  .index = index,
                  .label = label,
                  .operation = "boundary",
                  .variant = label,
                  .machine = "cpu",
                  .dimension = 3,
                  .extreme_vertices = 100 * (index + 1),
                  .output_size = 300 * (index + 1),
                  .input_digest = std::to_string(index),
                  .digest = std::to_string(1000 + index)};
    while (sample.times_ns.size() < repetitions) {
      sample.times_ns.push_back(time(static_cast<double>(sample.extreme_vertices)));
    }
    samples.push_back(sample);
  }
  return samples;
}

inline double linear_time(double vertices) { return 50 * vertices; }

inline Samples operator+(Samples first, const Samples& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// The message of the InputError that `action` throws.
inline std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

class RunFixture : public testing::Test {
 protected:
  std::filesystem::path path(const std::string& name) const { return folder_.path() / name; }
  std::string read(const std::string& name) const { return read_file(path(name)); }

  /// `manifest` is JSON, merged into a minimal one.
  std::filesystem::path write_run(const std::string& name, const Samples& samples,
                                  const std::string& manifest = "{}") const {
    json merged = json::parse(R"({"format_version": 1, "spec": {"name": "test"}})");
    merged.merge_patch(json::parse(manifest));
    std::string lines;
    for (const Sample& sample : samples) lines += to_json_line(sample) + '\n';
    create_directories(path(name));
    write_file(path(name) / "manifest.json", merged.dump());
    write_file(path(name) / "samples.jsonl", lines);
    return path(name);
  }

 private:
  TemporaryFolder folder_;
};

}  // namespace ndevm::analysis
