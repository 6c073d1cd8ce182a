#include "report/terms.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "documents/escape.hpp"
#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

// Of algorithms, and of workloads. More definitions than this would not be read.
constexpr std::size_t kMostDefined = 24;
constexpr std::size_t kLongestDefinition = 200;

std::vector<Term> general_terms(const Run& run, const ReportSpec& spec) {
  const InputWords& inputs = run.inputs;
  std::vector<Term> terms;
  if (run.has_shapes) {
    terms = {{"shape", "A region made of boxes whose sides run along the axes."},
             {"extreme vertices",
              "The corners by which a shape is stored: those with an odd number of filled cells "
              "around them."},
             {"n", "The number of dimensions."}};
  }
  terms.insert(
      terms.end(),
      {{"workload", fmt::format("A set of {} that are measured and fitted together.", inputs.many)},
       {"sample", fmt::format("The measurement of one algorithm on one {}.", inputs.one)},
       {"x", fmt::format("The size that costs are set against: {}.", lower_case(spec.x_label))},
       {"b",
        "The exponent of the trendline t = a x^b, fitted to the times t. When x doubles, the time "
        "doubles if b is 1, and is four times as long if b is 2."},
       {"95% interval", "The range of values that the measurements leave plausible."},
       {"R²", "How closely a trendline follows the measurements; 1 is exactly."}});
  return terms;
}

// As in "generator: boxes, extent: 220".
std::string settings_in_words(const nlohmann::json& entry,
                              const std::vector<std::string>& left_out) {
  std::vector<std::string> parts;
  for (const auto& [key, value] : entry.items()) {
    if (!contains(left_out, key)) parts.push_back(key + ": " + value.dump());
  }
  std::string text = listed(parts, ", ");
  std::erase(text, '"');
  return shortened(text, kLongestDefinition);
}

std::string algorithm_in_words(const Field& manifest, const Field& algorithm) {
  if (const auto summaries = manifest.find("summaries")) {
    if (const auto summary = summaries->find(algorithm.text_or("label"))) return summary->text();
  }
  std::vector<std::string> words;
  for (const char* key : {"run", "command"}) {
    for (const Field& word : algorithm.items_of(key)) words.push_back(word.display());
  }
  if (words.empty()) return settings_in_words(algorithm.json(), {"label"});
  return "The command " + shortened(fmt::to_string(fmt::join(words, " ")), kLongestDefinition);
}

}  // namespace

std::vector<Term> report_terms(const Run& run, const ReportSpec& spec) {
  std::vector<Term> terms = general_terms(run, spec);
  const nlohmann::json stored = read_manifest(run.folder);
  const Field manifest(stored);
  const auto first_of = [&](const char* key) {
    std::vector<Field> entries = manifest.require("spec").items_of(key);
    // An imported run's spec holds nothing but names.
    while (entries.size() > (run.imported() ? 0 : kMostDefined)) entries.pop_back();
    return entries;
  };
  for (const Field& algorithm : first_of("algorithms"))
    terms.push_back({algorithm.text_or("label"), algorithm_in_words(manifest, algorithm)});
  for (const Field& workload : first_of("workloads"))
    terms.push_back({workload.text_or("name"),
                     "The workload with " + settings_in_words(workload.json(), {"name"})});
  for (const auto& [word, meaning] : spec.terms) {
    const auto known = std::ranges::find(terms, word, &Term::word);
    if (known != terms.end())
      known->meaning = meaning;
    else
      terms.push_back({word, meaning});
  }
  std::erase_if(terms, [](const Term& term) { return term.word.empty() || term.meaning.empty(); });
  return terms;
}

}  // namespace ndevm::analysis
