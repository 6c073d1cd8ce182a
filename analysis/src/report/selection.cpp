#include "report/selection.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <map>
#include <set>

#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"
#include "runs/name_order.hpp"

namespace ndevm::analysis {
namespace {

using Kind = Quantity::Kind;

[[noreturn]] void refuse_at(const std::string& place, const std::string& cause) {
  throw InputError(fmt::format("{}: {}", place, cause));
}

std::set<std::string> known_names(const std::vector<PlacedName>& wanted, const std::string& kind,
                                  const NameOrder& known) {
  std::set<std::string> names;
  for (const PlacedName& name : wanted) {
    if (!known.contains(name.text)) {
      refuse_at(name.place, unknown_name(kind, name.text, known.names()));
    }
    names.insert(name.text);
  }
  return names;
}

// A label stands for one algorithm, even where it is also the name of a variant.
std::vector<const Series*> selected_series(const Run& run, const Selection& selection) {
  NameOrder workload_names;
  NameOrder algorithm_names;
  for (const Workload& workload : run.workloads) workload_names.rank(workload.name);
  for (const std::string& label : run.labels) algorithm_names.rank(label);
  for (const Series& series : run.series) {
    for (const auto* name : {&series.variant, &series.operation}) algorithm_names.rank(*name);
  }
  const auto workloads = known_names(selection.workloads, "workload", workload_names);
  const auto algorithms = known_names(selection.algorithms, "algorithm", algorithm_names);
  const std::set<std::string> labels(run.labels.begin(), run.labels.end());
  const auto stands_for = [&](const std::string& name) {
    return algorithms.contains(name) && !labels.contains(name);
  };
  std::vector<const Series*> chosen;
  for (const Series& series : run.series) {
    if (!workloads.empty() && !workloads.contains(series.workload)) continue;
    if (algorithms.empty() || algorithms.contains(series.label) || stands_for(series.variant) ||
        stands_for(series.operation)) {
      chosen.push_back(&series);
    }
  }
  return chosen;
}

class Filter {
 public:
  Filter(const Run& run, const std::vector<Condition>& where) : run_(run) {
    for (const Condition& each : where) {
      tests_.emplace_back(placed_quantity(run, each.quantity), &each.values);
    }
  }

  [[nodiscard]] bool keeps(const Series& series, std::size_t at) const {
    return std::ranges::all_of(tests_, [&](const auto& test) {
      return std::ranges::any_of(*test.second, [&](const nlohmann::json& value) {
        if (value.is_number()) return test.first.number(run_, series, at) == value.get<double>();
        return test.first.text(run_, series, at) ==
               (value.is_string() ? value.get<std::string>() : value.dump());
      });
    });
  }

 private:
  const Run& run_;
  std::vector<std::pair<Quantity, const std::vector<nlohmann::json>*>> tests_;
};

/// One of the things that tell groups apart.
struct Split {
  enum class Of : std::uint8_t { workload, algorithm, value, machine };
  Of of = Of::value;
  std::function<std::string(const Series&, std::size_t)> text;
};

Split split_by(const Run& run, const Quantity& quantity) {
  const bool is_name = quantity.kind == Kind::workload || quantity.kind == Kind::algorithm;
  Split split{.text = [&run, quantity, is_name](const Series& series, std::size_t at) {
    const std::string value = quantity.text(run, series, at);
    return is_name || value.empty() ? value : fmt::format("{} = {}", quantity.title(), value);
  }};
  if (quantity.kind == Kind::workload) split.of = Split::Of::workload;
  if (quantity.kind == Kind::algorithm || quantity.kind == Kind::option) {
    split.of = Split::Of::algorithm;
  }
  return split;
}

// As `dimension` is in workloads named 2d, 3d and 4d: only together do they make a curve.
bool tells_workloads_apart(const Run& run, const std::vector<const Series*>& chosen,
                           const Quantity& x) {
  if (x.kind != Kind::parameter) return false;
  std::map<double, std::size_t> owners;
  for (const Series* series : chosen) {
    if (series->points.empty()) continue;
    const auto value = x.number(run, *series, 0);
    if (!value) continue;
    for (std::size_t at = 1; at < series->points.size(); ++at) {
      if (x.number(run, *series, at) != value) return false;
    }
    if (owners.emplace(*value, series->workload_rank).first->second != series->workload_rank) {
      return false;
    }
  }
  return true;
}

// Shapes that differ in a swept parameter other than x lie on different curves.
Split split_by_other_parameters(const Run& run, const std::optional<Quantity>& x) {
  return {.text = [&run, x](const Series& series, std::size_t at) {
    const std::vector<std::string>& swept = run.workloads[series.workload_rank].swept;
    const bool main_varies = x && (!x->is_setting() || x->name == "sweep");
    std::vector<std::string> parts;
    for (std::size_t rank = main_varies ? 1 : 0; rank < swept.size(); ++rank) {
      const Quantity parameter{Kind::parameter, swept[rank]};
      if (parameter == x) continue;
      parts.push_back(fmt::format("{} = {}", parameter.title(), parameter.text(run, series, at)));
    }
    return fmt::to_string(fmt::join(parts, ", "));
  }};
}

std::vector<Split> usual_splits(const Run& run, const std::vector<const Series*>& chosen,
                                const std::optional<Quantity>& x, bool of_shapes) {
  std::vector<Split> splits;
  if (x && x->kind == Kind::option) {
    const auto part = [&](auto text) { splits.push_back({Split::Of::algorithm, text}); };
    part([](const Series& series, std::size_t) { return series.operation; });
    part([](const Series& series, std::size_t) { return series.variant; });
    std::set<std::string> others;
    for (const Series* series : chosen) {
      for (const auto& [name, value] : series->options) others.insert(name);
    }
    others.erase(x->name);
    for (const std::string& name : others) splits.push_back(split_by(run, {Kind::option, name}));
  } else if (!of_shapes && !(x && x->kind == Kind::algorithm)) {
    splits.push_back(split_by(run, find_quantity(run, "algorithm")));
  }
  if (!x || (x->kind != Kind::workload && !tells_workloads_apart(run, chosen, *x))) {
    splits.push_back(split_by(run, find_quantity(run, "workload")));
  }
  splits.push_back(split_by_other_parameters(run, x));
  return splits;
}

class Grouper {
 public:
  Grouper(const Run& run, const Selection& selection, const Grouped& request)
      : run_(run), selection_(selection), request_(request) {
    of_shapes_ = std::ranges::all_of(request.shown, &Quantity::is_of_shape) &&
                 (!request.x || request.x->is_of_shape());
  }

  Grouping group() {
    const std::vector<const Series*> chosen = selected_series(run_, selection_);
    choose_splits(chosen);
    const std::vector<std::size_t> passes = common_passes(run_, chosen);
    const Filter filter(run_, selection_.where);
    bool unequal = false;
    for (const Series* series : chosen) {
      for (std::size_t at = 0; at < series->points.size(); ++at) {
        if (!(of_shapes_ || series->points[at].ok()) || !filter.keeps(*series, at)) continue;
        add({series, at, passes[series->workload_rank]});
        unequal = unequal || series->points[at].repetitions > passes[series->workload_rank];
      }
    }
    name_groups();
    const bool timed = std::ranges::any_of(request_.shown, &Quantity::is_time);
    return {std::move(groups_),
            unequal && timed ? "Times are from the passes that all of these algorithms have." : ""};
  }

 private:
  void choose_splits(const std::vector<const Series*>& chosen) {
    if (selection_.by) {
      for (const PlacedName& name : *selection_.by) {
        splits_.push_back(split_by(run_, placed_quantity(run_, name)));
      }
    } else {
      splits_ = usual_splits(run_, chosen, request_.x, of_shapes_);
    }
    if (!of_shapes_) {
      splits_.push_back({Split::Of::machine, [](const Series& of, auto) { return of.machine; }});
    }
    if (request_.panels) panel_ = split_by(run_, *request_.panels);
  }

  void add(const Member& member) {
    const Series& series = *member.series;
    std::vector<std::string> key;
    key.reserve(splits_.size() + 1);
    for (const Split& split : splits_) key.push_back(split.text(series, member.at));
    key.push_back(panel_ ? panel_->text(series, member.at) : "");
    const auto [found, is_new] = ranks_.try_emplace(key, groups_.size());
    if (is_new) {
      groups_.push_back({.panel = key.back()});
      keys_.push_back(key);
    }
    const bool x_is_algorithm =
        request_.x && !request_.x->is_of_shape() && request_.x->is_setting();
    const auto [owner, is_first] =
        owners_.try_emplace({found->second, series.workload_rank, series.points[member.at].index,
                             x_is_algorithm ? request_.x->text(run_, series, member.at) : ""},
                            &series);
    if (is_first) {
      groups_[found->second].members.push_back(member);
    } else if (!of_shapes_) {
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
    NameOrder values;
    for (std::size_t rank = 0; rank < groups_.size(); ++rank) {
      Group& group = groups_[rank];
      std::vector<std::string> parts;
      std::vector<std::string> shown;
      std::string value;
      for (std::size_t at = 0; at < needed.size(); ++at) {
        const std::string& part = keys_[rank][at];
        if (part.empty()) continue;
        group.aliases.push_back(part);
        if (!needed[at]) continue;
        parts.push_back(part);
        shown.push_back(legend_text(part));
        if (splits_[at].of >= Split::Of::value) value += part + '\n';
      }
      group.name = fmt::to_string(fmt::join(parts, ", "));
      group.shown = selection_.legend.contains(group.name) ? legend_text(group.name)
                                                           : fmt::to_string(fmt::join(shown, ", "));
      group.aliases.insert(group.aliases.begin(), group.name);
      group.look = look_of(*group.members.front().series, values.rank(value));
      group.panel = legend_text(group.panel);
    }
  }

  const Run& run_;
  const Selection& selection_;
  const Grouped& request_;
  bool of_shapes_ = false;
  std::vector<Split> splits_;
  std::optional<Split> panel_;
  std::vector<Group> groups_;
  std::vector<std::vector<std::string>> keys_;
  std::map<std::vector<std::string>, std::size_t> ranks_;
  /// Whose sample of a shape a group holds: by group, workload, index and x.
  std::map<std::tuple<std::size_t, std::size_t, std::uint64_t, std::string>, const Series*> owners_;
};

}  // namespace

Grouping select_groups(const Run& run, const Selection& selection, const Grouped& request) {
  return Grouper(run, selection, request).group();
}

Quantity placed_quantity(const Run& run, const PlacedName& name) {
  try {
    return find_quantity(run, name.text);
  } catch (const InputError& error) {
    refuse_at(name.place, error.what());
  }
}

std::optional<double> value_of(const Run& run, const Member& member, const Quantity& quantity,
                               const TimeUnit& unit) {
  if (!quantity.is_time()) return quantity.number(run, *member.series, member.at);
  const Point& point = member.series->points[member.at];
  if (!point.timed()) return std::nullopt;
  return member.series->time_over(point, member.passes) / unit.ns;
}

std::string quantity_title(const Run& run, const Quantity& quantity, const TimeUnit& unit) {
  if (quantity.is_time()) return fmt::format("{} ({})", quantity.title(), unit.name);
  return quantity.name == "sweep" ? sweep_title(run) : quantity.title();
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

std::size_t look_of(const Series& series, std::size_t value_rank) {
  // With 11 colours, these strides keep up to four workloads by two algorithms apart.
  constexpr std::size_t label_stride = 4;
  constexpr std::size_t value_stride = 3;
  return series.workload_rank + label_stride * series.label_rank + value_stride * value_rank;
}

}  // namespace ndevm::analysis
