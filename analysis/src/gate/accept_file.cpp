#include "gate/accept_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "ndevm/support/field.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

constexpr int kAcceptFormatVersion = 1;
// Each suggestion looks at every case.
constexpr std::size_t kMostSuggestions = 10;

struct Acceptance {
  std::string case_name;
  std::string measure;  // Empty for the whole case.
  std::string reason;
};

std::vector<Acceptance> read_acceptances(const std::filesystem::path& path) {
  const nlohmann::json json = read_json_file(path);
  const Field file(json, path.string() + ":");
  if (!json.is_array()) {
    if (file.find("format_version")) file.check_format_version(kAcceptFormatVersion);
    file.allow_keys({"format_version", "accept"});
  }
  std::vector<Acceptance> list;
  for (const Field& entry : json.is_array() ? file.items_if_any() : file.items_of("accept")) {
    entry.allow_keys({"case", "measure", "reason"});
    const auto measure = entry.find("measure");
    list.push_back({entry.require("case").text(), measure ? measure->name() : "",
                    entry.require("reason").text()});
    if (trim(list.back().reason).empty()) {
      entry.require("reason").fail("say why the change is intended");
    }
  }
  return list;
}

bool is_binding_regression(const Check& check) {
  return check.verdict == Verdict::regression && !check.advisory;
}

std::string needless_entry(const std::string& what) {
  return what + " needs no acceptance; remove its entry, or it will hide the next regression.";
}

// This and the next return a warning, or nothing if the entry is of use.
std::string accept_measure(const Acceptance& entry, CaseVerdict& of) {
  if (!of.cost(entry.measure)) {
    return fmt::format("The accept file names the measure {}, which was not compared in {}.",
                       excerpt(entry.measure), of.name);
  }
  bool needed = false;
  for (Check& check : of.checks) {
    if (check.measure != entry.measure || !is_binding_regression(check)) continue;
    check.accepted = entry.reason;
    needed = true;
  }
  return needed ? "" : needless_entry(fmt::format("{} in {}", entry.measure, of.name));
}

std::string accept_entry(const Acceptance& entry, CaseVerdict& of) {
  if (of.now_fails) return of.name + " now fails, which cannot be accepted.";
  if (!entry.measure.empty()) return accept_measure(entry, of);
  if (of.verdict != Verdict::regression) return needless_entry(of.name);
  of.accepted = entry.reason;
  return "";
}

void accept_if_every_measure_is(CaseVerdict& of) {
  if (!of.fails_gate() || of.result_changed) return;
  std::vector<std::string> reasons;
  for (const Check& check : of.checks) {
    if (!is_binding_regression(check)) continue;
    if (check.accepted.empty()) return;
    if (!contains(reasons, check.accepted)) reasons.push_back(check.accepted);
  }
  of.accepted = fmt::to_string(fmt::join(reasons, "; "));
}

}  // namespace

void apply_accept_file(const std::filesystem::path& path, RunVerdict& result) {
  std::vector<std::string> names;
  std::unordered_map<std::string, CaseVerdict*> cases;
  for (CaseVerdict& of : result.cases) {
    names.push_back(of.name);
    cases.try_emplace(of.name, &of);
  }
  std::size_t unknown = 0;
  for (const Acceptance& entry : read_acceptances(path)) {
    std::string warning;
    if (const auto found = cases.find(entry.case_name); found != cases.end()) {
      warning = accept_entry(entry, *found->second);
    } else {
      warning = fmt::format("The accept file names {}, which is no case", excerpt(entry.case_name));
      if (++unknown <= kMostSuggestions) {
        warning += "; the nearest is " + excerpt(nearest_name(entry.case_name, names));
      }
      warning += '.';
    }
    if (!warning.empty()) result.warnings.push_back(std::move(warning));
  }
  std::ranges::for_each(result.cases, accept_if_every_measure_is);
}

}  // namespace ndevm::analysis
