#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "ndevm/support/number.hpp"
#include "record/name_order.hpp"
#include "report/cells.hpp"
#include "report/findings.hpp"

namespace ndevm::analysis {
namespace {

// Below this R², or with the upper exponent this far from b, one power law is a rough account.
constexpr double kGoodR2 = 0.9;
constexpr double kBend = 0.25;
constexpr double kStartsInATrustedTime = 10;

using FitNames = std::map<std::string, std::vector<std::string>>;  // Workloads by label.

std::string listed_fits(const FitNames& fits) {
  std::vector<std::string> labels;
  labels.reserve(fits.size());
  for (const auto& [label, places] : fits) labels.push_back(label + " on " + listed(places, ", "));
  return listed(labels);
}

// A fit is biased when the samples that it lacks are the large ones.
bool lacks_large_inputs(const Series& series) {
  std::vector<double> kept;
  std::vector<double> lost;
  for (const Point& point : series.points) {
    const double size = point.sweep >= 0 ? point.sweep : point.size(SizeKind::extreme_vertices);
    if (point.ok()) kept.push_back(size);
    // Running out of time or memory picks the costly inputs, whatever their size.
    if (point.status == Status::timeout || point.out_of_memory) return true;
    if (point.failed()) lost.push_back(size);
  }
  return !lost.empty() && median(lost) > median(kept);
}

void warn_of_fits(const Summary& summary, std::vector<Finding>& found) {
  const Run& run = *summary.run;
  FitNames biased;
  FitNames bent;
  std::size_t near_floor = 0;
  for (const auto& cost : summary.costs) {
    const Series& series = *cost.series;
    near_floor += std::ranges::count_if(series.points, &Point::near_floor);
    if (!cost.fit.ok()) continue;
    const std::string place = summary.run->place(series);
    if (lacks_large_inputs(series)) biased[series.label].push_back(place);
    const double upper = cost.fit.b_upper.value_or(cost.fit.b);
    if (cost.fit.r2 < kGoodR2 || (cost.fit.points >= 30 && std::abs(upper - cost.fit.b) > kBend)) {
      bent[series.label].push_back(place);
    }
  }
  if (!biased.empty()) {
    found.push_back({"Missing large cases bias some fits.",
                     fmt::format("The {} that failed are the large or costly ones, so time and "
                                 "exponent are likely understated for {}.",
                                 run.inputs.many, listed_fits(biased))});
  }
  if (!bent.empty()) {
    found.push_back(
        {"One power law is only a rough account of some fits.",
         fmt::format(
             "R² is under {}, or the upper half's exponent is more than {} "
             "from b, for {}. The residual plots show where{}.",
             kGoodR2, kBend, listed_fits(bent),
             run.has_shapes ? "; the table of costs fits against input plus output size" : "")});
  }
  if (near_floor > 0) {
    found.push_back({"Some times are near the timer's floor.",
                     fmt::format("{} took under ten times the floor of {} ns, which flattens a fit "
                                 "at the smallest {}.",
                                 counted(near_floor, "sample"),
                                 significant(run.number("timer_floor_ns")), run.inputs.many)});
  }
}

void warn_of_process_starts(const Run& run, std::vector<Finding>& found) {
  const double start = run.number("process_start_ns");
  std::size_t near = 0;
  std::set<std::string> labels;
  for (const Series& series : run.series) {
    for (const Point& point : series.points) {
      if (!series.starts_process || !point.timed() || point.time >= kStartsInATrustedTime * start)
        continue;
      ++near;
      labels.insert(series.label);
    }
  }
  if (near == 0) return;
  const std::string gist = fmt::format("{} took under ten times its {}.", counted(near, "sample"),
                                       time_with_unit(start));
  found.push_back(
      {"Some times are near the cost of starting a process.",
       fmt::format(
           "{} That lowers the exponents of {}, and brings their ratios nearer 1. Use larger {}.",
           gist, listed(labels), run.inputs.many),
       gist});
}

void warn_of_disturbance(const Run& run, std::vector<Finding>& found) {
  FitNames disturbed;
  double most = 0;
  double most_lost = 0;
  for (const Series& series : run.series) {
    most = std::max(most, series.share_of_time(&Point::disturbed));
    most_lost = std::max(most_lost, series.share_of_time(&Point::lost));
    if (series.is_disturbed()) disturbed[series.label].push_back(run.place(series));
  }
  if (!disturbed.empty()) {
    const std::string gist = fmt::format(
        "Other processes took up to {:.0f}% of the times of {}. Measure again on an idle machine.",
        100 * most, listed_fits(disturbed));
    found.push_back({"The run was disturbed.",
                     gist +
                         " That cannot be taken off for several threads, a command or an outside "
                         "program. These times fail no gate.",
                     gist, true});
  }
  if (most_lost > kMostDisturbance) {
    const std::string gist = fmt::format(
        "Up to {:.0f}% of an algorithm's time on the clock went to them, and was taken off.",
        100 * most_lost);
    found.push_back({"Other processes shared the processor.",
                     gist + " They also shared its caches, which may still lengthen a time.",
                     gist});
  }
}

void warn_of_passes(const Summary& summary, std::vector<Finding>& found) {
  std::set<std::string> pairs;
  for (const Contest& contest : summary.contests) {
    for (const Speedup& row : contest.rows) {
      if (row.unequal_passes) pairs.insert(row.subject->label + " and " + row.baseline->label);
    }
  }
  if (pairs.empty()) return;
  found.push_back({"Some compared algorithms have unequal repetitions.",
                   fmt::format("Ratios use only the passes that both have, for {}. The table of "
                               "costs and the fits use every pass.",
                               listed(pairs)),
                   "Ratios use the passes that both have."});
}

void warn_of_partial_checks(const Run& run, std::vector<Finding>& found) {
  std::set<std::string> labels;
  for (const Series& series : run.series) {
    const bool is_silent_command =
        series.starts_process && !run.has_shapes && !run.imported() &&
        series.count(Status::ok) > 0 &&
        std::ranges::all_of(series.points, [](const Point& point) { return point.output <= 0; });
    if (series.checked == Checked::facts) {
      labels.insert(series.label + " gave only facts");
    } else if (series.checked != Checked::whole) {
      labels.insert(series.label + " gave nothing to check");
    } else if (is_silent_command) {
      labels.insert(series.label + " printed nothing, and only what it prints is checked");
    }
  }
  if (labels.empty()) return;
  const std::string detail = listed(labels) + ".";
  found.push_back({"Some results were not checked as a whole.", detail, detail});
}

void warn_of_cpus(const Run& run, std::vector<Finding>& found) {
  const double allowed = run.number("allowed_cpus");
  std::set<std::string> labels;
  for (const Series& series : run.series) {
    const double threads = parse_number<double>(series.options.at("threads")).value_or(1);
    if (allowed > 0 && threads > 1 && threads * std::max(run.number("jobs"), 1.0) > allowed) {
      labels.insert(series.label);
    }
  }
  if (labels.empty()) return;
  const std::string cpus = counted(static_cast<std::size_t>(allowed), "CPU");
  found.push_back({"There were more threads than CPUs.",
                   fmt::format("The run was allowed {}, so its times do not show what threads gain "
                               "for {}.",
                               cpus, listed(labels)),
                   fmt::format("The run was allowed {}.", cpus)});
}

void warn_of_pooled_sweeps(const Summary& summary, std::vector<Finding>& found) {
  NameOrder pooled;
  for (const Series& series : summary.run->series) {
    if (pools_sweeps(summary, series)) pooled.rank(series.workload);
  }
  if (pooled.names().empty()) return;
  found.push_back({"Workloads that sweep several parameters have no fit.",
                   fmt::format("One curve through all of {} would describe none of its parts. A "
                               "table or figure of your own fits each part.",
                               listed(pooled.names()))});
}

}  // namespace

std::vector<Finding> cautions(const Summary& summary) {
  const Run& run = *summary.run;
  std::vector<Finding> found;
  std::size_t wrong = 0, timeouts = 0, crashes = 0;
  for (const Series& series : run.series) {
    wrong += series.count(Status::wrong);
    timeouts += series.count(Status::timeout);
    crashes += series.count(Status::crash);
  }
  if (run.imported()) {
    if (const std::size_t failed = wrong + timeouts + crashes; failed > 0) {
      found.push_back(
          {counted(failed, "benchmark") + " failed.", "No fit or ratio includes them.", "", true});
    }
    const std::string detail =
        fmt::format("The times were imported from {}.{}", run.field("imported_from"),
                    and_note(run.field("import_notes")));
    found.push_back({"The results are unchecked.", detail, detail});
  } else if (wrong + timeouts + crashes > 0) {
    found.push_back({counted(wrong + timeouts + crashes, "sample") + " failed.",
                     fmt::format("{} wrong, {} timed out, {} crashed or out of memory. No fit or "
                                 "ratio includes them.",
                                 wrong, timeouts, crashes),
                     fmt::format("{} wrong, {} timed out, {} crashed or out of memory.", wrong,
                                 timeouts, crashes),
                     true});
  }
  if (const std::string shard = run.field("shard"); !shard.empty() && shard != "0/1") {
    found.push_back({"This is one shard of a run.",
                     fmt::format("It is shard {}; ndevm merge joins them.", shard)});
  }
  if (const std::size_t held = run.samples + run.samples_left_out;
      static_cast<double>(held) < run.number("planned_samples")) {
    found.push_back({"The run is unfinished.",
                     fmt::format("It has {} of {} samples.", held, run.field("planned_samples"))});
  }
  if (const std::string parts = run.field("unoptimised"); !parts.empty()) {
    found.push_back({"The build is not optimised.",
                     fmt::format("The compiler did not optimise {}, so costs and ratios say little "
                                 "about a release build.",
                                 parts)});
  }
  if (run.number("jobs") > 1) {
    found.push_back({"Times were taken under sharing.",
                     fmt::format("{} jobs ran at once and shared caches and memory, so times are "
                                 "longer and noisier than on a quiet machine.",
                                 run.field("jobs"))});
  }
  if (run.machines.size() > 1) {
    std::vector<std::string> kinds = run.machines;
    for (std::string& kind : kinds) {
      if (const std::string cpu = run.field("machines." + kind); !cpu.empty()) kind += ", " + cpu;
    }
    found.push_back({fmt::format("Samples come from {} kinds of CPU.", run.machines.size()),
                     fmt::format("Each has its own fits and ratios: {}.", listed(kinds))});
  }
  warn_of_disturbance(run, found);
  warn_of_partial_checks(run, found);
  warn_of_cpus(run, found);
  warn_of_passes(summary, found);
  warn_of_pooled_sweeps(summary, found);
  warn_of_fits(summary, found);
  warn_of_process_starts(run, found);
  return found;
}

}  // namespace ndevm::analysis
