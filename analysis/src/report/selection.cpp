#include "report/selection.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <map>
#include <set>

#include "documents/table.hpp"
#include "documents/words.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"
#include "record/name_order.hpp"
#include "report/splits.hpp"

namespace ndevm::analysis {
namespace {

std::vector<std::string> comma_parts(std::string_view name) {
  std::vector<std::string> parts;
  for (std::size_t end = name.find(", "); end != std::string_view::npos; end = name.find(", ")) {
    parts.emplace_back(name.substr(0, end));
    name.remove_prefix(end + 2);
  }
  parts.emplace_back(name);
  return parts;
}

// Each series of a run has a look of its own. No stride is a multiple of the number of colours.
std::size_t look_of(const Run& run, const Series& series, std::size_t value_rank) {
  const auto stride = [](std::size_t count) { return count % 11 == 0 ? count + 1 : count; };
  return series.workload_rank + stride(run.workloads.size()) *
                                    (series.label_rank + stride(run.labels.size()) * value_rank);
}

class Grouper {
 public:
  Grouper(const Run& run, const ViewSelection& selection, const Grouped& request,
          const ReportFilter& shown)
      : run_(run), selection_(selection), request_(request), shown_(shown) {
    of_inputs_ = !request.side_by_side &&
                 std::ranges::all_of(request.shown, &Quantity::is_of_input) &&
                 (!request.x || request.x->is_of_input());
  }

  /// Names and looks come from the whole run, and only then is anything left out.
  Grouping group() {
    const std::vector<const Series*> chosen = selected_series(run_, selection_);
    choose_splits(chosen);
    survey_whole_run();
    const SampleFilter filter(run_, selection_.where);
    std::size_t failed = 0;
    for (const Series* series : chosen) {
      for (std::size_t at = 0; at < series->points.size(); ++at) {
        if (!filter.keeps(*series, at)) continue;
        if (of_inputs_ || series->points[at].ok()) {
          add({series, at});
        } else if (series->points[at].failed()) {
          ++failed;
        }
      }
    }
    if (failed > 0) add_note(fmt::format("Left out: {} that failed.", counted(failed, "sample")));
    if (!of_inputs_) match_inputs();
    match_passes();
    name_groups();
    note_joined_workloads();
    check_names();
    std::erase_if(groups_,
                  [](const Group& group) { return group.members.empty() || !group.wanted; });
    return {std::move(groups_), std::move(note_)};
  }

 private:
  void choose_splits(const std::vector<const Series*>& chosen) {
    if (selection_.by) {
      for (const PlacedName& name : *selection_.by) {
        splits_.push_back(split_by(run_, placed_quantity(run_, name)));
      }
    } else {
      splits_ = usual_splits(run_, chosen, request_.x, of_inputs_ || request_.side_by_side);
    }
    if (!of_inputs_) {
      splits_.push_back({Split::Of::machine, [](const Series& of, auto) { return of.machine; }});
    }
    if (request_.panels) panel_ = split_by(run_, *request_.panels);
  }

  void add_note(const std::string& text) { note_ += (note_.empty() ? "" : " ") + text; }

  [[nodiscard]] std::vector<std::string> key_of(const Member& member) const {
    const Series& series = *member.series;
    std::vector<std::string> key;
    key.reserve(splits_.size() + 1);
    for (const Split& split : splits_) key.push_back(split.text(series, member.at));
    key.push_back(panel_ ? panel_->text(series, member.at) : "");
    return key;
  }

  // The parts of a key that are of these kinds.
  [[nodiscard]] std::string parts_of(const std::vector<std::string>& key,
                                     std::initializer_list<Split::Of> kinds) const {
    std::string parts;
    for (std::size_t at = 0; at < splits_.size(); ++at) {
      if (std::ranges::count(kinds, splits_[at].of) > 0) parts += key[at] + '\n';
    }
    return parts;
  }

  void survey_whole_run() {
    std::set<std::vector<std::string>> seen;
    for (const Series& series : run_.series) {
      for (std::size_t at = 0; at < series.points.size(); ++at) {
        const auto [key, is_new] = seen.insert(key_of({&series, at}));
        if (!is_new) continue;
        for (const std::string& part : *key) {
          if (!part.empty()) known_names_.rank(part);
        }
        values_[series.workload_rank].rank(parts_of(*key, {Split::Of::value, Split::Of::machine}));
      }
    }
  }

  // Groups that differ only in their algorithm are read side by side.
  void match_inputs() {
    struct Peers {
      std::set<const Series*> series;
      std::map<std::uint64_t, std::size_t> holders;  ///< Of each input.
    };
    std::map<std::pair<std::string, std::size_t>, Peers> all;
    std::vector<std::string> places;
    for (std::size_t rank = 0; rank < groups_.size(); ++rank) {
      places.push_back(parts_of(keys_[rank], {Split::Of::value, Split::Of::machine}));
      for (const Member& member : groups_[rank].members) {
        Peers& peers = all[{places[rank], member.series->workload_rank}];
        peers.series.insert(member.series);
        ++peers.holders[member.series->points[member.at].index];
      }
    }
    bool differ = false;
    for (std::size_t rank = 0; rank < groups_.size(); ++rank) {
      std::erase_if(groups_[rank].members, [&](const Member& member) {
        Peers& peers = all[{places[rank], member.series->workload_rank}];
        const bool common =
            peers.holders[member.series->points[member.at].index] == peers.series.size();
        differ = differ || !common;
        return !common && selection_.common_inputs;
      });
    }
    if (!differ) return;
    add_note(selection_.common_inputs
                 ? fmt::format("Only the {} that all of these algorithms have are counted.",
                               run_.inputs.many)
                 : fmt::format("These algorithms do not all have the same {}.", run_.inputs.many));
  }

  void match_passes() {
    std::set<const Series*> shown;
    for (const Group& group : groups_) {
      for (const Member& member : group.members) shown.insert(member.series);
    }
    const auto passes = common_passes(run_, {shown.begin(), shown.end()});
    bool unequal = false;
    for (Group& group : groups_) {
      for (Member& member : group.members) {
        member.passes = passes[member.series->workload_rank];
        unequal = unequal || member.series->points[member.at].repetitions > member.passes;
      }
    }
    if (unequal && std::ranges::any_of(request_.shown, &Quantity::uses_time)) {
      add_note("Times are from the passes that all of these algorithms have.");
    }
  }

  void note_joined_workloads() {
    if (request_.x && request_.x->kind == Quantity::Kind::workload) return;
    for (const Group& group : groups_) {
      NameOrder joined;
      for (const Member& member : group.members) joined.rank(member.series->workload);
      if (joined.names().size() < 2) continue;
      add_note(fmt::format("A series joins the workloads {}.", listed(joined.names(), ", ")));
      return;
    }
  }

  void check_names() {
    for (const Workload& workload : run_.workloads) known_names_.rank(workload.name);
    for (const std::string& label : run_.labels) known_names_.rank(label);
    for (const Group& group : groups_) {
      known_names_.rank(group.name);
      known_names_.rank(group.shown);
    }
    for (const PlacedName& name : selection_.named_series) {
      // A whole name may be that of a series which is left out.
      for (const std::string& part : comma_parts(name.text)) {
        if (known_names_.contains(name.text) || known_names_.contains(part)) continue;
        refuse_at(name.place, unknown_name("series", part, known_names_.names()));
      }
    }
  }

  void add(const Member& member) {
    const Series& series = *member.series;
    const std::vector<std::string> key = key_of(member);
    const auto [found, is_new] = ranks_.try_emplace(key, groups_.size());
    if (is_new) {
      const std::size_t value_rank =
          values_[series.workload_rank].rank(parts_of(key, {Split::Of::value, Split::Of::machine}));
      groups_.push_back({.panel = key.back(), .look = look_of(run_, series, value_rank)});
      keys_.push_back(key);
    }
    if (shown_.keeps(series)) groups_[found->second].wanted = true;
    const bool x_is_algorithm =
        request_.x && !request_.x->is_of_input() && request_.x->is_setting();
    const auto [owner, is_first] =
        owners_.try_emplace({found->second, series.workload_rank, series.points[member.at].index,
                             x_is_algorithm ? request_.x->text(run_, series, member.at) : ""},
                            &series);
    if (is_first || request_.side_by_side) {
      groups_[found->second].members.push_back(member);
    } else if (!of_inputs_) {
      refuse_at(selection_.place,
                fmt::format("one series would mix the results of \"{}\" and \"{}\"; choose one "
                            "with \"algorithms\", or add \"algorithm\" to \"by\"",
                            owner->second->label, series.label));
    }
  }

  // A part is needed if it tells two groups of one panel apart.
  [[nodiscard]] std::vector<bool> needed_parts() const {
    std::vector<bool> needed(splits_.size());
    std::map<std::string, const std::vector<std::string>*> firsts;
    for (const auto& key : keys_) {
      const auto& first = *firsts.try_emplace(key.back(), &key).first->second;
      for (std::size_t at = 0; at < needed.size(); ++at) {
        if (key[at] != first[at]) needed[at] = true;
      }
    }
    if (!needed.empty() && std::ranges::count(needed, true) == 0) {
      needed[panel_ && panel_->of == splits_[0].of && needed.size() > 1 ? 1 : 0] = true;
    }
    return needed;
  }

  [[nodiscard]] std::string legend_text(const std::string& name) const {
    const auto found = selection_.legend.find(name);
    return found == selection_.legend.end() ? name : found->second.text;
  }

  void name_groups() {
    const std::vector<bool> needed = needed_parts();
    for (std::size_t rank = 0; rank < groups_.size(); ++rank) {
      Group& group = groups_[rank];
      std::vector<std::string> parts;
      std::vector<std::string> shown;
      for (std::size_t at = 0; at < needed.size(); ++at) {
        const std::string& part = keys_[rank][at];
        if (part.empty()) continue;
        group.aliases.push_back(part);
        if (!needed[at]) continue;
        parts.push_back(part);
        shown.push_back(legend_text(part));
      }
      group.name = fmt::to_string(fmt::join(parts, ", "));
      group.shown = selection_.legend.contains(group.name) ? legend_text(group.name)
                                                           : fmt::to_string(fmt::join(shown, ", "));
      group.aliases.insert(group.aliases.begin(), group.name);
      group.panel = legend_text(group.panel);
    }
  }

  const Run& run_;
  const ViewSelection& selection_;
  const Grouped& request_;
  const ReportFilter& shown_;
  bool of_inputs_ = false;
  std::string note_;
  NameOrder known_names_;
  std::map<std::size_t, NameOrder> values_;  ///< By workload.
  std::vector<Split> splits_;
  std::optional<Split> panel_;
  std::vector<Group> groups_;
  std::vector<std::vector<std::string>> keys_;
  std::map<std::vector<std::string>, std::size_t> ranks_;
  /// Whose sample of an input a group holds: by group, workload, index and x.
  std::map<std::tuple<std::size_t, std::size_t, std::uint64_t, std::string>, const Series*> owners_;
};

}  // namespace

Grouping select_groups(const Run& run, const ViewSelection& selection, const Grouped& request,
                       const ReportFilter& filter) {
  return Grouper(run, selection, request, filter).group();
}

std::optional<double> value_of(const Run& run, const Member& member, const Quantity& quantity,
                               const TimeUnit& unit) {
  if (!quantity.uses_time()) return quantity.number(run, *member.series, member.at);
  const Point& point = member.series->points[member.at];
  if (!point.timed()) return std::nullopt;
  return quantity.number(run, *member.series, member.at,
                         member.series->time_over(point, member.passes) / unit.ns);
}

void add_repetitions(const Run& run, const Member& member, double x, const Quantity& y,
                     const TimeUnit& unit, std::vector<Spot>& dots) {
  const Series& series = *member.series;
  const auto times = series.times(series.points[member.at]);
  const std::size_t count = y.uses_time() ? std::min(times.size(), member.passes) : 1;
  for (std::size_t pass = 0; pass < count; ++pass) {
    const auto time = y.uses_time() ? std::optional(times[pass] / unit.ns) : std::nullopt;
    if (const auto value = y.number(run, series, member.at, time)) dots.push_back({x, *value});
  }
}

std::string quantity_title(const Quantity& quantity, const TimeUnit& unit) {
  return quantity.uses_time() ? fmt::format("{} ({})", quantity.title, unit.name) : quantity.title;
}

std::vector<std::size_t> common_passes(const Run& run, const std::vector<const Series*>& series) {
  std::vector<std::size_t> passes(run.workloads.size(), std::numeric_limits<std::size_t>::max());
  for (const Series* each : series) {
    std::size_t most = 0;
    for (const Point& point : each->points) most = std::max<std::size_t>(most, point.repetitions);
    if (most > 0) passes[each->workload_rank] = std::min(passes[each->workload_rank], most);
  }
  return passes;
}

}  // namespace ndevm::analysis
