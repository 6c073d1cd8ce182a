#include "idle_options.hpp"

#include <algorithm>
#include <iterator>

#include "ndevm/support/refuse.hpp"

namespace ndevm::formats {
namespace {

struct GivenOption {
  std::string_view flag;
  std::string_view acts_on;
  /// Only for the options that operands may have their own of.
  std::string value;

  bool operator==(const GivenOption&) const = default;
};

std::vector<GivenOption> given_options(const ReadOptions& options) {
  std::vector<GivenOption> given;
  const auto add = [&](bool is_given, GivenOption option) {
    if (is_given) given.push_back(std::move(option));
  };
  const RawLayout& raw = options.raw;
  add(options.threshold.has_value(),
      {"--threshold", "grids", fmt::to_string(options.threshold.value_or(0))});
  add(!options.labels.empty(),
      {"--label", "grids", fmt::to_string(fmt::join(options.labels, ","))});
  add(options.values_as_axis, {"--values-as-axis", "grids"});
  add(options.ignore_geometry, {"--ignore-geometry", "grids and GeoJSON"});
  add(options.frame.has_value(), {"--frame", "grids with an axis of time"});
  add(options.channel.has_value(), {"--channel", "grids with channels, colours or layers"});
  add(options.all_axes, {"--all-axes", "grids with an axis that is not space"});
  add(!options.array.empty(), {"--array", ".npz files"});
  add(!raw.sizes.empty(), {"--sizes", "raw cells"});
  add(raw.type.has_value(), {"--type", "raw cells"});
  add(raw.big_endian, {"--endian", "raw cells"});
  add(raw.header_bytes != 0, {"--header-bytes", "raw cells"});
  add(options.decimals.has_value(), {"--decimals", "JSON and tables"});
  add(!options.columns.empty(), {"--columns", "tables"});
  add(options.boxes.has_value(), {"--boxes", "tables"});
  add(!options.where.empty(), {"--where", "tables"});
  add(options.all_rows, {"--all-rows", "tables"});
  add(options.header.has_value(), {"--header", "tables"});
  return given;
}

}  // namespace

void refuse_idle_options(std::span<const Operand> operands, std::span<const ActedFlags> acted) {
  std::vector<GivenOption> active;
  for (std::size_t at = 0; at < operands.size(); ++at) {
    std::ranges::copy_if(
        given_options(operands[at].options), std::back_inserter(active),
        [&](const GivenOption& option) { return acted[at].contains(option.flag); });
  }
  for (const Operand& operand : operands) {
    for (const GivenOption& option : given_options(operand.options)) {
      if (operand.grid_only || std::ranges::count(active, option) != 0) continue;
      refuse("{}: {} does not act on it; it is for {}", operand.path.string(), option.flag,
             option.acts_on);
    }
  }
}

}  // namespace ndevm::formats
