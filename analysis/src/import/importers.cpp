// Finds the tool that wrote an output.
#include "import/importers.hpp"

#include <array>
#include <string_view>

#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

/// A tool writes either a text or a folder.
struct Importer {
  std::string_view tool;
  std::string_view written_by;
  decltype(&read_go) read_text = nullptr;
  decltype(&read_criterion) read_folder = nullptr;
};

constexpr std::array kImporters = {
    Importer{"Google Benchmark", "--benchmark_out=FILE", read_google_benchmark},
    Importer{"hyperfine", "--export-json FILE", read_hyperfine},
    Importer{"pytest-benchmark", "--benchmark-json FILE", read_pytest_benchmark},
    Importer{"JMH", "-rf json -rff FILE", read_jmh},
    Importer{"Catch2", "--reporter xml --out FILE", read_catch2},
    Importer{"Go", "go test -bench . > FILE", read_go},
    Importer{"Criterion", "the folder target/criterion", nullptr, read_criterion}};

template <class Read>
std::vector<Readings> read_as_any_tool(const std::string& file, const Read& read) {
  std::string known;
  for (const Importer& importer : kImporters) {
    std::vector<Readings> sources = read(importer);
    for (Readings& source : sources) {
      if (source.benchmarks.empty()) refuse("{}: holds no benchmark", file);
      source.tool = importer.tool;
      source.file = file;
    }
    if (!sources.empty()) return sources;
    known += fmt::format("\n  {:18}{}", importer.tool, importer.written_by);
  }
  refuse("{}: not the results of a known tool. These are read:{}", file, known);
}

}  // namespace

std::vector<Readings> read_output(const BenchmarkOutput& output, const ImportOptions& options) {
  if (trim(output.text).empty()) refuse("{}: is empty", output.file);
  const PrintedOutput printed(output);
  return read_as_any_tool(output.file, [&](const Importer& importer) {
    return importer.read_text ? importer.read_text(printed, options) : std::vector<Readings>();
  });
}

std::vector<Readings> read_results(const std::filesystem::path& path,
                                   const ImportOptions& options) {
  std::error_code absent;
  if (!is_directory(path, absent)) return read_output({path, read_text_file(path)}, options);
  return read_as_any_tool(path, [&](const Importer& importer) {
    return importer.read_folder ? importer.read_folder(path) : std::vector<Readings>();
  });
}

}  // namespace ndevm::analysis
