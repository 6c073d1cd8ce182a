// The figures of the history page. However long the history, their number and size are bounded.
#pragma once

#include <string>
#include <vector>

#include "documents/figure.hpp"
#include "history/curves.hpp"

namespace ndevm::analysis {

struct HistoryFigures {
  std::vector<Figure> figures;  ///< Each caption says what its figure leaves out.
  std::size_t curves_left_out = 0;
  std::string note;  ///< Says how many curves are left out; empty if none is.
};

HistoryFigures history_figures(const std::vector<Timeline>& timelines);

}  // namespace ndevm::analysis
