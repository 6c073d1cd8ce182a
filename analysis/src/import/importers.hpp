// The importers. Each is one file in tools/, and a row of the table in importers.cpp. It gives
// nothing for another tool's output, and throws InputError for a damaged one of its own.
#pragma once

#include <filesystem>
#include <vector>

#include "import/printed_output.hpp"
#include "ndevm/analysis/readings.hpp"

namespace ndevm::analysis {

std::vector<Readings> read_google_benchmark(const PrintedOutput& output,
                                            const ImportOptions& options);
std::vector<Readings> read_hyperfine(const PrintedOutput& output, const ImportOptions& options);
std::vector<Readings> read_pytest_benchmark(const PrintedOutput& output,
                                            const ImportOptions& options);
std::vector<Readings> read_jmh(const PrintedOutput& output, const ImportOptions& options);
std::vector<Readings> read_catch2(const PrintedOutput& output, const ImportOptions& options);
std::vector<Readings> read_go(const PrintedOutput& output, const ImportOptions& options);
std::vector<Readings> read_criterion(const std::filesystem::path& folder);

}  // namespace ndevm::analysis
