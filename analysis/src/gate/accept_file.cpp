#include "gate/accept_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "ndevm/support/field.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/text.hpp"
#include "record/measures.hpp"

namespace ndevm::analysis {
namespace {

constexpr int kAcceptFormatVersion = 1;
// Each suggestion looks at every case.
constexpr std::size_t kMostSuggestions = 10;
// What an entry without "up_to" excuses: clearly less than the doubling that a pass rules out.
constexpr double kUnstatedBound = 0.75;
constexpr const char* kReasonToFillIn = "Say why";

using Acceptance = AcceptFile::Acceptance;

double read_share(const Field& value) {
  const std::string text = value.display();
  const auto share = parse_share(std::string_view(text).substr(text.starts_with('+') ? 1 : 0));
  if (!share) value.fail(R"(expected a percentage such as "5%", or a share under 1)");
  return *share;
}

Acceptance read_acceptance(const Field& entry) {
  entry.allow_keys({"case", "measure", "up_to", "reason"});
  const auto bound = entry.find("up_to");
  const auto measure = entry.find("measure");
  const Field reason = entry.require("reason");
  if (trim(reason.text()).empty()) reason.fail("say why the change is intended");
  return {entry.require("case").text(), measure ? measure->name() : "", reason.text(),
          1 + (bound ? read_share(*bound) : kUnstatedBound)};
}

AcceptFile::Thresholds read_thresholds(const Field& entry) {
  std::vector<std::string> keys = {"case", "growth", "time_growth", "reason"};
  for (const MeasureRow& measure : measures()) keys.push_back(measure.name);
  entry.allow_keys(keys);
  AcceptFile::Thresholds thresholds;
  for (const MeasureRow& measure : measures()) {
    const auto value = entry.find(measure.name);
    if (!value) continue;
    thresholds.emplace_back(threshold_of(measure), read_share(*value));
  }
  for (const auto& [key, member] :
       {std::pair("growth", &GateOptions::growth_threshold),
        std::pair("time_growth", &GateOptions::time_growth_threshold)}) {
    const auto value = entry.find(key);
    if (!value) continue;
    if (value->number() < 0) value->fail("expected a rise in exponent, 0 or more");
    thresholds.emplace_back(member, value->number());
  }
  if (thresholds.empty()) entry.fail("sets no threshold");
  return thresholds;
}

/// Only * is special, because a label may hold brackets.
bool case_matches(std::string_view pattern, std::string_view name) {
  std::size_t star = pattern.find('*');
  if (!name.starts_with(pattern.substr(0, star))) return false;
  name.remove_prefix(star);
  pattern.remove_prefix(star + 1);
  while ((star = pattern.find('*')) != std::string_view::npos) {
    const std::size_t found = name.find(pattern.substr(0, star));
    if (found == std::string_view::npos) return false;
    name.remove_prefix(found + star);
    pattern.remove_prefix(star + 1);
  }
  return name.ends_with(pattern);
}

std::string needless_entry(const std::string& what) {
  return what + " needs no acceptance; remove its entry, or it will hide the next regression.";
}

/// Returns a warning, or nothing if the entry is of use.
std::string accept_entry(const Acceptance& entry, CaseVerdict& of) {
  if (of.now_fails) return of.name + " now fails, which cannot be accepted.";
  if (lower_case(trim(entry.reason)) == lower_case(kReasonToFillIn)) {
    return fmt::format("The entry for {} accepts nothing until a reason replaces \"{}\".", of.name,
                       kReasonToFillIn);
  }
  const bool is_whole = entry.measure.empty();
  if (!is_whole && !of.cost(entry.measure)) {
    return fmt::format("The accept file names the measure {}, which was not compared in {}.",
                       excerpt(entry.measure), of.name);
  }
  // Only a case without any cost to bound can be excused from being judged.
  const bool waives = is_whole && !of.unjudged.empty() && of.checks.empty() && !of.broken_in_new;
  bool needed = waives || (is_whole && of.verdict == Verdict::regression);
  std::string past_bound;
  for (Check& check : of.checks) {
    if ((!is_whole && check.measure != entry.measure) || !check.is_binding_regression()) continue;
    needed = true;
    const double ratio = of.cost(check.measure)->worst;
    if (ratio <= entry.highest_ratio) {
      check.accepted = entry.reason;
    } else if (entry.highest_ratio > 1) {
      past_bound = fmt::format("{} in {} is {}, and its entry accepts up to {}.", check.measure,
                               of.name, percent_change(ratio), percent_change(entry.highest_ratio));
    }
  }
  if (!needed) return needless_entry(is_whole ? of.name : entry.measure + " in " + of.name);
  if (is_whole) {
    of.accepted = entry.reason;
    if (waives) of.unjudged.clear();
  }
  return past_bound;
}

/// Leaves room for the noise in a time, and for an edit or two.
std::string bound_to_offer(const Check& cost) {
  const double noise = cost.interval ? cost.interval->high / cost.value : 1;
  const double ratio = std::max(cost.worst, 1.0) * std::clamp(noise, 1.01, 1.25);
  return fmt::format("{:.0f}%", std::ceil(100 * (ratio - 1)));
}

/// A case is accepted once all that regressed in it is. Otherwise it gets the entries that it
/// lacks.
void settle_case(CaseVerdict& of) {
  const auto offer = [&](nlohmann::ordered_json entry) {
    entry["reason"] = kReasonToFillIn;
    const std::string text = entry.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
    if (!contains(of.entries_to_accept, text)) of.entries_to_accept.push_back(text);
  };
  if (of.now_fails) return;
  const bool has_no_cost = of.checks.empty() && !of.broken_in_new;
  if (of.accepted.empty() &&
      (of.result_changed || !of.in_new || (has_no_cost && !of.unjudged.empty()))) {
    offer({{"case", of.name}, {"up_to", "0%"}});
  }
  std::vector<std::string> reasons;
  if (!of.accepted.empty()) reasons.push_back(of.accepted);
  for (const Check& check : of.checks) {
    if (!check.is_binding_regression()) continue;
    if (check.accepted.empty()) {
      offer({{"case", of.name},
             {"measure", check.measure},
             {"up_to", bound_to_offer(*of.cost(check.measure))}});
    } else if (!contains(reasons, check.accepted)) {
      reasons.push_back(check.accepted);
    }
  }
  of.accepted = of.entries_to_accept.empty() ? fmt::to_string(fmt::join(reasons, "; ")) : "";
}

}  // namespace

std::optional<double> parse_share(std::string_view text) {
  const double value = take_number<double>(text).value_or(-1);
  const std::string_view unit = trim(text);
  if (!std::isfinite(value) || value < 0) return std::nullopt;
  if (unit == "%") return value / 100;
  return unit.empty() && value < 1 ? std::optional(value) : std::nullopt;
}

AcceptFile::AcceptFile(const std::filesystem::path& path) {
  if (path.empty()) return;
  const nlohmann::json json = read_json_file(path);
  const Field file(json, path.string() + ":");
  if (!json.is_array()) {
    if (file.find("format_version")) file.check_format_version(kAcceptFormatVersion);
    file.allow_keys({"format_version", "accept", "thresholds"});
    for (const Field& entry : file.items_of("thresholds")) {
      Thresholds thresholds = read_thresholds(entry);
      const std::string name = entry.require("case").text();
      if (name.find('*') != std::string::npos) {
        by_pattern_.emplace_back(name, std::move(thresholds));
      } else {
        by_name_[name].insert(by_name_[name].end(), thresholds.begin(), thresholds.end());
      }
    }
  }
  for (const Field& entry : json.is_array() ? file.items_if_any() : file.items_of("accept")) {
    acceptances_.push_back(read_acceptance(entry));
  }
}

GateOptions AcceptFile::options_for(const std::string& case_name, GateOptions options) const {
  const auto take = [&](const Thresholds& thresholds) {
    for (const auto& [member, value] : thresholds) options.*member = value;
  };
  for (const auto& [pattern, thresholds] : by_pattern_) {
    if (case_matches(pattern, case_name)) take(thresholds);
  }
  if (const auto own = by_name_.find(case_name); own != by_name_.end()) take(own->second);
  return options;
}

void AcceptFile::apply(RunVerdict& result) const {
  std::vector<std::string> names;
  std::unordered_map<std::string, CaseVerdict*> cases;
  for (CaseVerdict& of : result.cases) {
    names.push_back(of.name);
    cases.try_emplace(of.name, &of);
  }
  std::size_t unknown = 0;
  const auto warn_of_unknown = [&](const std::string& name) {
    std::string warning = fmt::format("The accept file names {}, which is no case", excerpt(name));
    if (++unknown <= kMostSuggestions) {
      warning += "; the nearest is " + excerpt(nearest_name(name, names));
    }
    result.warnings.push_back(warning + '.');
  };
  for (const auto& [name, thresholds] : by_name_) {
    if (!cases.contains(name)) warn_of_unknown(name);
  }
  for (const auto& entry : by_pattern_) {
    const auto matches = [&](const std::string& name) { return case_matches(entry.first, name); };
    if (std::ranges::none_of(names, matches)) warn_of_unknown(entry.first);
  }
  for (const Acceptance& entry : acceptances_) {
    const auto found = cases.find(entry.case_name);
    if (found == cases.end()) {
      warn_of_unknown(entry.case_name);
    } else if (std::string warning = accept_entry(entry, *found->second); !warning.empty()) {
      result.warnings.push_back(std::move(warning));
    }
  }
  std::ranges::for_each(result.cases, settle_case);
}

}  // namespace ndevm::analysis
