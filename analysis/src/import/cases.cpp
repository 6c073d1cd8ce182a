#include "import/cases.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "ndevm/support/csv.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "record/name_order.hpp"

namespace ndevm::analysis {
namespace {

using CandidateKind = SizeCandidate::Kind;

std::vector<std::string> requested_sizes(const ImportOptions& options) {
  std::string_view list = options.size;
  if (list.empty()) return {};
  return take_csv_record(list, ',', CsvQuotes::are_text).value_or(std::vector<std::string>());
}

/// The benchmarks that differ only in their numbers. A place is an index into `candidates`.
class Family {
 public:
  void add(PlacedReading& member) { members_.push_back(&member); }

  /// What --size may call each place, and each counter.
  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> all;
    for (const std::size_t place : places_in_order()) {
      all.push_back(position_of(place));
      if (!name_at(place).empty()) all.push_back(name_at(place));
    }
    for (const PlacedReading* member : members_) {
      for (const auto& [name, values] : member->reading->numbers) all.push_back(name);
    }
    return all;
  }

  void settle_sizes(const std::vector<std::string>& requests) {
    for (const std::string& request : requests) {
      if (request == "none") return;
      for (const std::size_t place : places_in_order()) {
        if (request == name_at(place) || request == position_of(place)) return take(place);
      }
      if (take_counter(request)) return;
    }
    const std::vector<std::size_t> places = likely_places();
    if (places.size() == 1) return take(places.front());
    // Google Benchmark's BM<2, 3> is whole without a size, as a name.
    if (places.empty() || first().source->size_comes_first) return;
    std::vector<std::string> choices;
    choices.reserve(places.size());
    for (const std::size_t place : places) {
      choices.push_back("--size " + (name_at(place).empty() ? position_of(place) : name_at(place)));
    }
    refuse("{}: {}: several of its numbers vary, so say which is the size: {}, or --size none",
           first().source->file, excerpt(first().reading->name), fmt::join(choices, ", "));
  }

 private:
  [[nodiscard]] const PlacedReading& first() const { return *members_.front(); }
  [[nodiscard]] const std::string& name_at(std::size_t place) const {
    return first().reading->candidates[place].name;
  }

  /// A place that holds 512 and 1k is as plain as one that holds 512 and 1000.
  [[nodiscard]] CandidateKind kind_at(std::size_t place) const {
    CandidateKind kind = CandidateKind::on_request;
    for (const PlacedReading* member : members_) {
      kind = std::min(kind, member->reading->candidates[place].kind);
    }
    return kind == CandidateKind::with_suffix && !first().source->size_comes_first
               ? CandidateKind::plain
               : kind;
  }

  [[nodiscard]] std::vector<std::size_t> places_in_order() const {
    std::vector<std::size_t> places(first().reading->candidates.size());
    std::iota(places.begin(), places.end(), 0);
    std::ranges::stable_sort(places, {}, [&](std::size_t place) { return kind_at(place); });
    return places;
  }

  [[nodiscard]] std::string position_of(std::size_t place) const {
    const std::vector<std::size_t> places = places_in_order();
    return std::to_string(std::ranges::find(places, place) - places.begin() + 1);
  }

  /// Of the likeliest kind, those that vary; if none does, the first.
  [[nodiscard]] std::vector<std::size_t> likely_places() const {
    std::vector<std::size_t> places = places_in_order();
    if (places.empty() || kind_at(places.front()) == CandidateKind::on_request) return {};
    const std::size_t best = places.front();
    if (first().source->size_comes_first && kind_at(best) != CandidateKind::of_template)
      return {best};
    std::erase_if(places, [&](std::size_t place) {
      const double value = first().reading->candidates[place].value;
      return kind_at(place) != kind_at(best) ||
             std::ranges::all_of(members_, [&](const PlacedReading* member) {
               return member->reading->candidates[place].value == value;
             });
    });
    return places.empty() ? std::vector{best} : places;
  }

  void take(std::size_t place) {
    for (PlacedReading* member : members_) {
      const SizeCandidate& candidate = member->reading->candidates[place];
      member->case_name = candidate.case_name;
      member->size = candidate.value;
      if (!candidate.name.empty()) member->size_name = candidate.name;
    }
  }

  /// The counter stands in for the number that would have been the size, or else for the name's
  /// last part: BM_Search/small and BM_Search/large become two sizes of BM_Search.
  bool take_counter(const std::string& counter) {
    const auto has_it = [&](const PlacedReading* member) {
      return member->reading->numbers.contains(counter);
    };
    if (std::ranges::none_of(members_, has_it)) return false;
    const std::vector<std::size_t> places = likely_places();
    for (PlacedReading* member : members_) {
      if (!has_it(member)) continue;
      const auto [least, most] = std::ranges::minmax(member->reading->numbers.at(counter));
      if (least != most || !std::isfinite(least)) {
        refuse("{}: {}: {} cannot be the size: it is not one number in every repetition",
               member->source->file, excerpt(member->reading->name), counter);
      }
      member->size = least;
      member->size_name = counter;
      std::string& workload = member->case_name.workload;
      const std::size_t last = workload.find_last_of("/[");
      if (!places.empty()) {
        member->case_name = member->reading->candidates[places.front()].case_name;
      } else if (last != std::string::npos &&
                 workload.find_first_of(".:", last) == std::string::npos) {
        workload.resize(last);
      }
    }
    return true;
  }

  std::vector<PlacedReading*> members_;
};

std::vector<PlacedReading> unsized_readings(const std::vector<Readings>& sources) {
  std::vector<PlacedReading> all;
  for (const Readings& source : sources) {
    for (const Reading& each : source.benchmarks) all.push_back({&source, &each, each.case_name});
  }
  return all;
}

std::vector<Family> families_of(std::vector<PlacedReading>& all) {
  NameOrder keys;
  std::vector<Family> families;
  for (PlacedReading& each : all) {
    const std::size_t rank = keys.rank(fmt::format(
        "{}\n{}\n{}", each.source->tool, each.reading->candidates.size(), each.reading->family));
    if (rank == families.size()) families.emplace_back();
    families[rank].add(each);
  }
  return families;
}

/// BM/rows:10 and BM/cols:20 are not two sizes of one curve, so they become BM/rows and BM/cols.
void separate_kinds_of_size(std::vector<PlacedReading>& all) {
  std::map<std::string, std::set<std::string>> names;
  for (const PlacedReading& each : all) {
    // A benchmark that failed lacks the counter that the others have for a size.
    if (each.size && each.reading->status == Status::ok)
      names[each.case_name.workload].insert(each.size_name);
  }
  for (PlacedReading& each : all) {
    if (!each.size || names[each.case_name.workload].size() < 2) continue;
    each.case_name.workload += '/' + each.size_name;
    each.case_name.with_settings += '/' + each.size_name;
  }
}

/// Where benchmarks of different names would be one case, their workload takes a longer name.
void lengthen_shared_names(std::vector<PlacedReading>& all) {
  const auto rename = [&](const auto& longer_name) {
    std::map<PlacedReading::Key, std::set<std::string>> names;
    for (const PlacedReading& each : all) names[each.key()].insert(each.reading->name);
    std::set<std::string> shared;
    for (const auto& [key, own] : names) {
      if (own.size() > 1) shared.insert(std::get<0>(key));
    }
    for (PlacedReading& each : all) {
      if (shared.contains(each.case_name.workload)) each.case_name.workload = longer_name(each);
    }
  };
  rename([](const PlacedReading& of) { return of.case_name.with_settings; });
  rename([](const PlacedReading& of) {
    return of.size ? of.case_name.workload + '/' + of.size_name : of.reading->name;
  });
  rename([](const PlacedReading& of) { return of.reading->name; });
}

/// Two benchmarks of one name in one output are known only by their order.
void number_namesakes(std::vector<PlacedReading>& all) {
  std::map<std::pair<const Readings*, PlacedReading::Key>, int> seen;
  for (PlacedReading& each : all) {
    const int turn = ++seen[{each.source, each.key()}];
    if (turn > 1) each.case_name.workload += fmt::format(" #{}", turn);
  }
}

}  // namespace

std::vector<PlacedReading> place_readings(const std::vector<Readings>& sources,
                                          const ImportOptions& options) {
  std::vector<PlacedReading> all = unsized_readings(sources);
  for (Family& family : families_of(all)) family.settle_sizes(requested_sizes(options));
  separate_kinds_of_size(all);
  lengthen_shared_names(all);
  number_namesakes(all);
  return all;
}

void check_options_apply(const std::vector<Readings>& sources, const ImportOptions& options) {
  std::vector<PlacedReading> all = unsized_readings(sources);
  NameOrder sizes;
  for (const Family& family : families_of(all)) {
    for (const std::string& name : family.names()) sizes.rank(name);
  }
  sizes.rank("none");
  for (const std::string& name : requested_sizes(options)) {
    if (!sizes.contains(name)) refuse("--size: {}", unknown_name("number", name, sizes.names()));
  }
  NameOrder counters;
  bool by_cpu = false;
  for (const PlacedReading& each : all) {
    for (const auto& [name, values] : each.reading->numbers) counters.rank(name);
    by_cpu = by_cpu || contains({"cpu_time", "process_time"}, each.reading->clock);
  }
  for (const std::string& name : options.counters) {
    if (!counters.contains(name))
      refuse("--counter: {}", unknown_name("counter", name, counters.names()));
  }
  if (options.cpu_time && !by_cpu) {
    refuse(
        "--cpu-time: no benchmark has a CPU time to take. Google Benchmark's have one, unless they "
        "ask for real or manual time");
  }
}

}  // namespace ndevm::analysis
