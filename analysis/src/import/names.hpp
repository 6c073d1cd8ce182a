// Finds the numbers in a benchmark's name or parameters, and what its case is called without each.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ndevm/analysis/readings.hpp"

namespace ndevm::analysis {

/// A stretch of a name. The parts of a name, joined, give it back.
struct NamePart {
  std::string text;
  std::optional<SizeCandidate> number;  ///< Its `case_name` is not needed.
  std::string as_size;                  ///< Stands for `text` if the number is the size.
  bool is_setting = false;
};

/// The number that all of `text` spells, as 1024, 1e6, 1M or 4 KiB do.
std::optional<SizeCandidate> spelled_size(std::string_view text, std::string name = {});

Reading reading_of_parts(std::string name, const std::vector<NamePart>& parts);

/// For a name that its author wrote freely: "sort/1024", "sort 1M keys" or "sort(rows=16)".
/// `prefix` goes before it, and is not searched.
Reading reading_of_free_name(const std::string& prefix, const std::string& name);

using NamedValues = std::vector<std::pair<std::string, std::string>>;

/// The case is called as in "test_sort[kind=quick]", with the parameters that are not the size.
Reading reading_of_parameters(const std::string& function, const NamedValues& parameters);

/// A name in Google Benchmark, such as BM_Fill<int>/rows:16/cols:2/real_time/threads:4.
Reading reading_of_google_name(const std::string& name, const ImportOptions& options);

}  // namespace ndevm::analysis
