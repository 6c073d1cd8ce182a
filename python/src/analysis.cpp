// Fits and stored runs. Both cross as the JSON that the program writes, so they keep its fields.
#include "bindings.hpp"
#include "cells.hpp"
#include "message.hpp"
#include "ndevm/analysis/fit.hpp"
#include "ndevm/analysis/growth_form.hpp"
#include "ndevm/analysis/run.hpp"

namespace ndevm::python {

void bind_analysis(py::module_& module) {
  module.def(
      "fit",
      [](const Cells& x, const Cells& t, std::optional<double> predict_at) {
        auto json = analysis::fit_json(analysis::fit_power_law(x.doubles(), t.doubles()));
        json.update(
            analysis::growth_json(analysis::fit_growth(x.doubles(), t.doubles()), predict_at));
        return json.dump();
      },
      WithoutGil());
  module.def(
      "sample_lines",
      [](const std::string& folder, const std::vector<std::string>& workloads) {
        std::vector<Message> lines;
        analysis::load_run(
            folder,
            [&](const analysis::Sample& sample) { lines.push_back({to_json_line(sample)}); },
            workloads);
        return lines;
      },
      WithoutGil());
}

}  // namespace ndevm::python
