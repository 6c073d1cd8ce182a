// One curve as a small chart in HTML. Its text is outside the SVG, so that it is legible at any
// width.
#pragma once

#include <string>

#include "history/curves.hpp"

namespace ndevm::analysis {

/// A chart shows the last 500 runs of its timeline, from this one on.
std::size_t first_drawn_run(const Timeline& timeline);

/// The element holds each run's value in `data-values`, for the page's script to show.
std::string curve_chart(const Timeline& timeline, const Curve& curve);

/// A hash is cut to seven digits. Any other name stays whole.
std::string short_commit(const std::string& commit);

/// The day of the commit, or else of the run; empty if neither is known.
std::string day_of(const HistoryEntry& entry);

}  // namespace ndevm::analysis
