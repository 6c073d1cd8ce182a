#include "ndevm/analysis/sample.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <iterator>
#include <memory>
#include <nlohmann/json.hpp>

#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::array<std::string_view, 5> kStatusNames = {"ok", "wrong", "timeout", "crash",
                                                          "skipped"};
constexpr std::array<std::string_view, 3> kCheckedNames = {"whole", "facts", "nothing"};
constexpr std::array kBesideTimes = {std::pair("processor_times_ns", &Sample::processor_times_ns),
                                     std::pair("lost_ns", &Sample::lost_ns),
                                     std::pair("disturbed_ns", &Sample::disturbed_ns)};

// Written by hand: a run appends millions of these, with the fields in a fixed order.
class SampleLine {
 public:
  template <class T>
  void raw(std::string_view key, const T& value) {
    fmt::format_to(std::back_inserter(line_), "{}\"{}\":{}", line_.empty() ? '{' : ',', key, value);
  }
  void json(std::string_view key, const nlohmann::json& value) {
    raw(key, value.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
  }
  template <class T>
  void optional(std::string_view key, const std::optional<T>& value) {
    if (value) raw(key, *value);
  }
  std::string finish() const { return line_ + '}'; }

 private:
  std::string line_;
};

template <class T>
void read_sample_field(const nlohmann::json& object, const char* key, T& field) {
  const auto found = object.find(key);
  if (found == object.end() || found->is_null()) return;
  if (std::is_same_v<T, std::uint64_t> && !found->is_number_unsigned()) {
    throw InputError(fmt::format("\"{}\" must be a whole number, 0 or more", key));
  }
  try {
    found->get_to(field);
  } catch (const nlohmann::json::exception&) {
    throw InputError(fmt::format("\"{}\" has the wrong type", key));
  }
}

template <class T>
void read_sample_field(const nlohmann::json& object, const char* key, std::optional<T>& field) {
  if (const auto found = object.find(key); found != object.end() && !found->is_null()) {
    read_sample_field(object, key, field.emplace());
  }
}

void read_counters(const nlohmann::json& object, Sample& sample) {
  const auto counters = object.find("counters");
  if (counters == object.end() || counters->is_null()) return;
  if (!counters->is_object()) throw InputError("\"counters\" must be an object");
  for (const auto& counter : counters->items()) {
    if (const std::string problem = counter_name_problem(counter.key()); !problem.empty()) {
      throw InputError(problem);
    }
    if (counter.value().is_null()) continue;
    read_sample_field(*counters, counter.key().c_str(), sample.counters[counter.key()]);
  }
}

void read_checked(const nlohmann::json& object, Sample& sample) {
  std::string text(kCheckedNames.front());
  read_sample_field(object, "checked", text);
  const auto* name = std::find(kCheckedNames.begin(), kCheckedNames.end(), text);
  if (name == kCheckedNames.end()) throw InputError("\"checked\" must be whole, facts or nothing");
  sample.checked = static_cast<Checked>(name - kCheckedNames.begin());
}

void read_functions(const nlohmann::json& object, Sample& sample) {
  const auto functions = object.find("functions");
  if (functions == object.end() || functions->is_null()) return;
  if (!functions->is_object()) throw InputError("\"functions\" must be an object");
  for (const auto& function : functions->items()) {
    read_sample_field(*functions, function.key().c_str(), sample.functions[function.key()]);
  }
}

}  // namespace

std::string counter_name_problem(std::string_view name) {
  // The fields of the first release. A later one is not added, since stored counters may have its
  // name.
  static const std::vector<std::string> taken = {"workload",
                                                 "index",
                                                 "label",
                                                 "operation",
                                                 "variant",
                                                 "machine",
                                                 "dimension",  //
                                                 "extreme_vertices",
                                                 "input_size",
                                                 "output_size",
                                                 "input_plus_output",
                                                 "sweep",
                                                 "time",
                                                 "time_ns",
                                                 "times_ns",
                                                 "instructions",
                                                 "memory",
                                                 "peak_bytes",
                                                 "input_digest",
                                                 "digest",
                                                 "status"};
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_';
  };
  if (name.empty() || name.size() > 40 || !std::ranges::all_of(name, is_plain) ||
      std::isalpha(static_cast<unsigned char>(name[0])) == 0) {
    return fmt::format(
        "the counter {} must be named by 1 to 40 letters, digits and _, a letter first",
        excerpt(name));
  }
  if (!contains(taken, lower_case(name))) return {};
  return fmt::format("the counter {} has the name of a sample's own field", excerpt(name));
}

std::string_view to_string(Status status) {
  return kStatusNames.at(static_cast<std::size_t>(status));
}

std::string to_json_line(const Sample& sample) {
  SampleLine line;
  line.json("workload", sample.workload);
  line.raw("index", sample.index);
  if (sample.imported) line.raw("imported", true);
  line.optional("size", sample.size);
  if (sample.has_shapes()) {
    line.raw("dimension", sample.dimension);
    line.raw("extreme_vertices", sample.extreme_vertices);
  }
  line.optional("input_size", sample.input_size);
  line.optional("sweep", sample.sweep);
  if (!sample.parameters.empty()) line.json("parameters", sample.parameters);
  line.json("input_digest", sample.input_digest);
  if (sample.has_output_size()) line.raw("output_size", sample.output_size);
  if (!sample.imported) line.json("digest", sample.digest);
  if (sample.checked != Checked::whole) {
    line.json("checked", kCheckedNames.at(static_cast<std::size_t>(sample.checked)));
  }
  if (!sample.facts.empty()) line.json("facts", sample.facts);
  line.json("status", to_string(sample.status));
  if (sample.out_of_memory) line.raw("out_of_memory", true);
  if (!sample.message.empty()) line.json("message", sample.message);
  if (!sample.replay.empty()) line.json("replay", sample.replay);
  line.json("machine", sample.machine);
  line.json("label", sample.label);
  line.json("operation", sample.operation);
  line.json("variant", sample.variant);
  if (!sample.group.empty()) line.json("group", sample.group);
  if (sample.reference) line.raw("reference", true);
  if (!sample.path.empty()) line.json("path", sample.path);
  if (sample.batch != 1) line.raw("batch", sample.batch);
  line.raw("times_ns", fmt::format("[{}]", fmt::join(sample.times_ns, ",")));
  if (!sample.times_ns.empty()) line.raw("time_ns", median(sample.times_ns));
  for (const auto& [key, member] : kBesideTimes) {
    if (sample.times_ns.empty() || (sample.*member).empty()) continue;
    line.raw(key, fmt::format("[{}]", fmt::join(sample.*member, ",")));
  }
  for (const MeasureRow& measure : counted_measures()) {
    line.optional(measure.field, sample.count(measure));
  }
  if (!sample.counters.empty()) line.json("counters", sample.counters);
  if (!sample.functions.empty()) line.json("functions", sample.functions);
  if (!sample.calls.empty()) line.json("calls", sample.calls);
  if (!sample.machine_code.empty()) line.json("machine_code", sample.machine_code);
  return line.finish();
}

Sample parse_sample(std::string_view line) {
  return sample_from_json(nlohmann::json::parse(line, nullptr, false));
}

Sample sample_from_json(const nlohmann::json& object) {
  if (!object.is_object()) throw InputError("not a JSON object");
  for (const char* key : {"workload", "index", "label", "status"}) {
    if (!object.contains(key)) throw InputError(fmt::format("\"{}\" is missing", key));
  }
  Sample sample;
  std::string status;
  std::optional<double> time;
  const auto read = [&](const char* key, auto& field) { read_sample_field(object, key, field); };
  read("workload", sample.workload);
  read("index", sample.index);
  read("label", sample.label);
  read("operation", sample.operation);
  read("variant", sample.variant);
  read("group", sample.group);
  read("reference", sample.reference);
  read("machine", sample.machine);
  read("size", sample.size);
  read("dimension", sample.dimension);
  read("extreme_vertices", sample.extreme_vertices);
  read("input_size", sample.input_size);
  read("output_size", sample.output_size);
  read("sweep", sample.sweep);
  read("parameters", sample.parameters);
  read("facts", sample.facts);
  read("times_ns", sample.times_ns);
  read("time_ns", time);
  read("batch", sample.batch);
  for (const MeasureRow& measure : counted_measures()) {
    read(measure.field.c_str(), sample.count(measure));
    if (sample.count(measure).value_or(0) < 0) {
      throw InputError(fmt::format("\"{}\" must be 0 or more", measure.field));
    }
  }
  for (const auto& [key, member] : kBesideTimes) read(key, sample.*member);
  read("machine_code", sample.machine_code);
  read("input_digest", sample.input_digest);
  read("digest", sample.digest);
  read("status", status);
  read("out_of_memory", sample.out_of_memory);
  read("message", sample.message);
  read("replay", sample.replay);
  read("imported", sample.imported);
  read("path", sample.path);
  read("calls", sample.calls);
  read_checked(object, sample);
  read_counters(object, sample);
  read_functions(object, sample);

  const auto* name = std::find(kStatusNames.begin(), kStatusNames.end(), status);
  if (name == kStatusNames.end()) throw InputError(fmt::format("unknown status \"{}\"", status));
  sample.status = static_cast<Status>(name - kStatusNames.begin());
  if (sample.times_ns.empty() && time && *time != 0) sample.times_ns = {*time};
  if (std::ranges::any_of(sample.times_ns, [](double value) { return value < 0; })) {
    throw InputError("a time is negative");
  }
  return sample;
}

}  // namespace ndevm::analysis
