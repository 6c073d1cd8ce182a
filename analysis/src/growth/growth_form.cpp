// What a fitted growth says: in words, in JSON, and of other sizes.
#include "ndevm/analysis/growth_form.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "growth/form_fits.hpp"

namespace ndevm::analysis {
namespace {

std::string term_in_words(const GrowthModel& model, std::string_view logarithm, int digits) {
  std::string words;
  if (model.power != 0)
    words = model.power == 1 ? "x" : fmt::format("x^{:.{}g}", model.power, digits);
  if (model.log_power == 0) return words;
  return fmt::format("{}{}{}{} x", words, words.empty() ? "" : " ", logarithm,
                     model.log_power == 2 ? "²" : "");
}

nlohmann::ordered_json growth_model_json(const GrowthModel& model) {
  return {{"form", model.form()},
          {"constant", model.constant},
          {"coefficient", model.coefficient},
          {"power", model.power},
          {"log_power", model.log_power}};
}

// A rival's own interval counts for less the worse it fits, as in a profile likelihood.
void widen_to_hold(const GrowthPiece& piece, double x, Interval& interval) {
  for (const GrowthCandidate& candidate : piece.candidates) {
    const double t = candidate.model.at(x);
    if (!(t > 0)) continue;
    const double reach = candidate.scatter.interval().value_or(Interval{}).high *
                         std::sqrt(candidate.standing * (1 + leverage_at(candidate, x)));
    interval.low = std::min(interval.low, t * std::exp(-reach));
    interval.high = std::max(interval.high, t * std::exp(reach));
  }
}

}  // namespace

std::string GrowthModel::form() const {
  return coefficient == 0 ? "constant" : term_in_words(*this, "log", 3);
}

std::string GrowthModel::equation() const {
  if (coefficient == 0) return fmt::format("{:.6g}", constant);
  const std::string term = fmt::format("{:.6g} {}", coefficient, term_in_words(*this, "ln", 5));
  return constant == 0 ? term : fmt::format("{:.6g} + {}", constant, term);
}

std::vector<GrowthModel> GrowthFit::rivals() const {
  std::vector<GrowthModel> found;
  if (!ok()) return found;
  // A form may be a candidate twice: with a constant and without.
  for (const GrowthCandidate& candidate : pieces.back().candidates) {
    const std::string form = candidate.model.form();
    if (form != model().form() && std::ranges::count(found, form, &GrowthModel::form) == 0) {
      found.push_back(candidate.model);
    }
  }
  return found;
}

std::optional<Prediction> GrowthFit::predict(double x) const {
  if (!ok()) return std::nullopt;
  std::size_t nearest = 0;
  while (nearest + 1 < pieces.size() &&
         x / pieces[nearest].sizes.high > pieces[nearest + 1].sizes.low / x) {
    ++nearest;
  }
  const double t = pieces[nearest].model().at(x);
  Prediction prediction{t, {t, t}};
  widen_to_hold(pieces[nearest], x, prediction.interval);
  for (std::size_t at = 0; at < changes.size(); ++at) {
    if (x <= changes[at].low || x >= changes[at].high) continue;
    widen_to_hold(pieces[at], x, prediction.interval);
    widen_to_hold(pieces[at + 1], x, prediction.interval);
  }
  if (!(t > 0) || !std::isfinite(prediction.interval.high)) return std::nullopt;
  return prediction;
}

nlohmann::ordered_json growth_json(const GrowthFit& growth, std::optional<double> predict_at) {
  using Json = nlohmann::ordered_json;
  Json json = {{"model", growth.ok() ? growth_model_json(growth.model()) : Json()},
               {"rivals", Json::array()},
               {"changes", Json::array()},
               {"outliers", growth.outliers}};
  if (!growth.ok()) json["no_model"] = growth.reason;
  for (const GrowthModel& rival : growth.rivals())
    json["rivals"].push_back(growth_model_json(rival));
  for (std::size_t at = 0; at < growth.changes.size(); ++at) {
    const GrowthPiece& below = growth.pieces[at];
    json["changes"].push_back(
        {{"size", std::sqrt(below.sizes.high) * std::sqrt(growth.pieces[at + 1].sizes.low)},
         {"low", growth.changes[at].low},
         {"high", growth.changes[at].high},
         {"model_below", growth_model_json(below.model())}});
  }
  if (!predict_at) return json;
  json["prediction"] = nullptr;
  if (const auto found = growth.predict(*predict_at)) {
    json["prediction"] = {{"x", *predict_at},
                          {"t", found->t},
                          {"low", found->interval.low},
                          {"high", found->interval.high}};
  }
  return json;
}

}  // namespace ndevm::analysis
