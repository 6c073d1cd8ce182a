// Reads the XML reporter's output of Catch2, versions 2 and 3.
#include <algorithm>
#include <pugixml.hpp>

#include "import/importers.hpp"
#include "import/names.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

/// As in "test case/section/benchmark".
std::string catch2_name(pugi::xml_node node) {
  std::string name = node.attribute("name").value();
  while (std::string_view(node.name()) != "TestCase") {
    node = node.parent();
    if (const auto own = node.attribute("name")) name.insert(0, std::string(own.value()) + '/');
  }
  return name;
}

/// The first failed check or exception in a test case or a section, in Catch2's words.
std::string catch2_failure(const pugi::xml_node& scope) {
  const pugi::xml_node cause = scope
                                   .select_node(
                                       ".//Expression[@success='false']/Expanded | .//Exception | "
                                       ".//Failure | .//FatalErrorCondition")
                                   .node();
  return fmt::format("its test failed: {}", trim(cause.child_value()));
}

Reading catch2_reading(const pugi::xml_node& benchmark) {
  Reading reading = reading_of_free_name("", catch2_name(benchmark));
  // A failure in one section says nothing of the benchmarks in another.
  const pugi::xml_node scope = benchmark.parent();
  if (const auto failed = benchmark.child("failed")) {
    reading.lower_status(Status::crash, failed.attribute("message").value());
  } else if (scope.child("OverallResults").attribute("failures").as_int() > 0 ||
             !scope.child("OverallResult").attribute("success").as_bool(true)) {
    reading.lower_status(Status::crash, catch2_failure(scope));
  } else {
    const std::string mean = benchmark.child("mean").attribute("value").value();
    const auto nanoseconds = parse_number<double>(mean);
    if (!nanoseconds)
      refuse("{}: the mean must be a number, not {}", excerpt(reading.name), excerpt(mean));
    reading.times_ns = {*nanoseconds};
    reading.summary_only = true;
  }
  return reading;
}

void read_catch2_case(const pugi::xml_node& test, Readings& readings) {
  bool any_failed = false;
  for (const pugi::xpath_node& found : test.select_nodes(".//BenchmarkResults")) {
    const Reading& reading = readings.benchmarks.emplace_back(catch2_reading(found.node()));
    any_failed = any_failed || reading.status == Status::crash;
  }
  // It may have failed before it came to its benchmarks.
  if (any_failed || test.child("OverallResult").attribute("success").as_bool(true)) return;
  readings.benchmarks.push_back(reading_of_free_name(catch2_name(test), ""));
  readings.benchmarks.back().lower_status(Status::crash, catch2_failure(test));
}

}  // namespace

std::vector<Readings> read_catch2(const PrintedOutput& output, const ImportOptions& /*options*/) {
  const std::string& text = output.text();
  const auto root_from = [&](std::size_t from) {
    return std::min(text.find("<Catch2TestRun", from), text.find("<Catch ", from));
  };
  std::vector<Readings> all;
  for (std::size_t start = root_from(0); start != std::string::npos; start = root_from(start + 1)) {
    const std::string_view own = std::string_view(text).substr(start, root_from(start + 1) - start);
    pugi::xml_document document;
    const auto parsed =
        document.load_buffer(own.data(), own.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed) {
      const std::string_view above = std::string_view(text).substr(0, start + parsed.offset);
      refuse("{}: line {}: the XML is damaged or cut short: {}", output.file(),
             std::ranges::count(above, '\n') + 1, parsed.description());
    }
    const pugi::xml_node root = document.document_element();
    Readings& readings = all.emplace_back(Readings{.program = root.attribute("name").value()});
    for (const pugi::xpath_node& test : root.select_nodes("TestCase | Group/TestCase")) {
      at_place(output.file(), [&] { read_catch2_case(test.node(), readings); });
    }
  }
  return all;
}

}  // namespace ndevm::analysis
