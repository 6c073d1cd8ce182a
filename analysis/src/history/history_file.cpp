#include "history/history_file.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "ndevm/support/field.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/text.hpp"
#include "record/measures.hpp"

namespace ndevm::analysis {
namespace {

// Each version only adds keys: 2 has counters, and 3 has sizes, quartiles and dates. An older ndevm
// would drop them as it rewrote the file, so it has to refuse it.
constexpr int kHistoryFormatVersion = 3;

double positive_number(const Field& value) {
  if (value.number() <= 0) value.fail("expected a positive number");
  return value.number();
}

HistoryCosts parse_costs(const Field& place) {
  HistoryCosts costs{place.text_or("inputs")};
  for (const auto& [counter, value] : place.members_of("counters")) {
    if (const std::string problem = counter_name_problem(counter); !problem.empty()) {
      value.fail(problem);
    }
    if (value.number() < 0) value.fail("expected a number that is not negative");
    costs.values[counter_measure(counter).name] = value.number();
  }
  for (const MeasureRow& measure : measures()) {
    if (const auto value = place.find(measure.name))
      costs.values[measure.name] = positive_number(*value);
  }
  if (const auto quartiles = place.find("quartiles")) {
    const std::vector<Field> ends = quartiles->items();
    if (ends.size() != 2) quartiles->fail("expected two numbers");
    costs.quartiles = {positive_number(ends[0]), positive_number(ends[1])};
  }
  return costs;
}

// Versions 1 and 2 name the compiler only for counts, as in "GCC 12.2.0, glibc 2.36, avx2". Their
// oldest lines name a vector path for memory too, on which it does not depend.
void upgrade_toolchains(std::map<std::string, std::string>& toolchains) {
  std::string compiler;
  for (auto& [measure, tools] : toolchains) {
    compiler = tools.substr(0, tools.find(", "));
    if (measure_named(measure).depends_on != DependsOn::toolchain) continue;
    for (const std::string_view path : {", portable", ", avx2", ", avx512"}) {
      if (tools.ends_with(path)) tools.resize(tools.size() - path.size());
    }
  }
  if (!compiler.empty()) toolchains.emplace(time_measure().name, compiler);
}

HistoryEntry parse_history_entry(const Field& place) {
  place.check_format_version(kHistoryFormatVersion);
  HistoryEntry entry{.spec = place.text_or("spec"),
                     .commit = place.require("commit").text(),
                     .machine = place.text_or("machine"),
                     .started = place.text_or("started"),
                     .subject = place.text_or("subject"),
                     .date = place.text_or("date"),
                     .recipe = place.text_or("recipe")};
  for (const auto& [measure, text] : place.members_of("toolchains")) {
    entry.toolchains[measure] = text.text();
  }
  if (place.require("format_version").number() < 3) upgrade_toolchains(entry.toolchains);
  for (const auto& [name, values] : place.members_of("cases")) {
    HistoryCase& stored = entry.cases[name] = {parse_costs(values)};
    if (const auto shapes = values.find("shapes")) stored.shapes = shapes->whole(0, UINT64_MAX);
    for (const Field& size : values.items_of("sizes")) {
      stored.sizes[size.require("size").number()] = parse_costs(size);
    }
  }
  return entry;
}

nlohmann::ordered_json costs_json(const HistoryCosts& costs, nlohmann::ordered_json json = {}) {
  for (const auto& [measure, value] : costs.values) {
    const MeasureRow row = measure_named(measure);
    (row.is_counter ? json["counters"][row.field] : json[measure]) = value;
  }
  if (costs.quartiles) json["quartiles"] = {costs.quartiles->low, costs.quartiles->high};
  json["inputs"] = costs.inputs;
  return json;
}

/// Takes off a last line that starts an object and breaks off, and the zeros that a crash can leave
/// at a file's end. This comes before decoding: half a letter would have all of it refused.
bool remove_torn_line(std::string& bytes) {
  const bool is_utf16 = bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff");
  if (is_utf16) return false;
  const std::size_t end = bytes.find_last_not_of(std::string_view("\0 \t\r\n", 5)) + 1;
  const bool had_zeros = bytes.find('\0', end) != std::string::npos;
  bytes.resize(end);
  const std::size_t start = bytes.find_last_of("\r\n") + 1;
  if (bytes[start] != '{') return had_zeros;
  try {
    [[maybe_unused]] const auto whole = nlohmann::json::parse(bytes.substr(start));
  } catch (const nlohmann::json::parse_error& error) {
    if (error.byte <= end - start) return had_zeros;
    bytes.resize(start);
    return true;
  } catch (const nlohmann::json::exception&) {
    // Not torn: the reader names the line.
  }
  return had_zeros;
}

}  // namespace

std::vector<HistoryEntry> read_history(const std::filesystem::path& path,
                                       std::vector<std::string>* warnings) {
  std::string bytes = read_file(path);
  if (remove_torn_line(bytes) && warnings != nullptr) {
    warnings->push_back(path.string() +
                        ": the last line is cut short and is left out; add that run again");
  }
  std::istringstream lines(decode_text(std::move(bytes), path.string()));
  std::vector<HistoryEntry> entries;
  std::size_t number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    if (trim(line).empty()) continue;
    const auto json = nlohmann::json::parse(line, nullptr, false);
    const Field place(json, fmt::format("{}: line {}:", path.string(), number));
    if (json.is_discarded()) place.fail("is not valid JSON; each line must be one whole entry");
    entries.push_back(parse_history_entry(place));
    entries.back().line = trim(line);
  }
  return entries;
}

std::string history_line(const HistoryEntry& entry) {
  // An ordered_json would search all its keys for each new one.
  std::map<std::string, nlohmann::ordered_json> cases;
  for (const auto& [name, stored] : entry.cases) {
    nlohmann::ordered_json& json = cases[name] = costs_json(stored.whole);
    json["shapes"] = stored.shapes;
    for (const auto& [size, costs] : stored.sizes) {
      json["sizes"].push_back(costs_json(costs, {{"size", size}}));
    }
  }
  nlohmann::ordered_json json = {{"format_version", kHistoryFormatVersion},
                                 {"spec", entry.spec},
                                 {"commit", entry.commit},
                                 {"machine", entry.machine},
                                 {"started", entry.started}};
  if (!entry.subject.empty()) json["subject"] = entry.subject;
  if (!entry.date.empty()) json["date"] = entry.date;
  if (!entry.recipe.empty()) json["recipe"] = entry.recipe;
  json["toolchains"] = entry.toolchains;
  json["cases"] = cases;
  return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace ndevm::analysis
