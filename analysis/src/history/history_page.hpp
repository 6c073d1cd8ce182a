// The history as one HTML file that needs nothing else. However long the history, its size is
// bounded.
#pragma once

#include <string>
#include <vector>

#include "history/curves.hpp"

namespace ndevm::analysis {

struct HistoryPage {
  std::string html;
  std::size_t curves_left_out = 0;  ///< The page says so too.
};

/// `changes` come the latest first, and `tally` is the sentence to begin with.
HistoryPage history_page(const std::vector<Timeline>& timelines,
                         const std::vector<ListedChange>& changes, const std::string& tally);

std::string_view to_string(ChangeKind kind);

/// As in "+4.0% to +6.1%"; empty for an exact change.
std::string interval_words(const SeriesChange& change);

}  // namespace ndevm::analysis
