// A folder of 2D images as a volume, with X3 running over the numbers in their names.
#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "grid_readers.hpp"
#include "layers.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
namespace {

const std::vector<std::string> slice_endings{".png", ".tif", ".tiff", ".pbm",
                                             ".pgm", ".ppm", ".pnm"};

struct SliceName {
  std::string name;
  /// The name in lower case, with a slash for each number.
  std::string pattern;
  std::vector<long double> numbers;

  /// A position may have a sign and a decimal point, as in "z-1.5.png". A count is digits alone.
  SliceName(std::string file, bool as_position) : name(std::move(file)) {
    std::string lower = lower_case(name);
    if (lower.ends_with(".tiff")) lower.pop_back();
    for (std::string_view rest = lower; !rest.empty();) {
      const auto digits_end = [&](std::size_t from) {
        return std::min(rest.find_first_not_of("0123456789", from), rest.size());
      };
      const std::size_t sign = as_position && rest[0] == '-' ? 1 : 0;
      std::size_t end = digits_end(sign);
      if (end == sign) {
        pattern += rest[0];
        rest.remove_prefix(1);
        continue;
      }
      if (as_position && rest.substr(end).starts_with('.') && digits_end(end + 1) > end + 1) {
        end = digits_end(end + 1);
      }
      pattern += '/';
      numbers.push_back(parse_number<long double>(std::string(rest.substr(0, end))).value_or(0));
      rest.remove_prefix(end);
    }
  }
};

/// Sorted, and without what file managers leave behind.
std::vector<std::string> visible_names(const std::filesystem::path& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const std::string name = entry->path().filename().string();
    if (name.starts_with('.') || contains({"thumbs.db", "desktop.ini"}, lower_case(name))) continue;
    names.push_back(name);
  }
  if (error) refuse("cannot read: {}", error.message());
  std::ranges::sort(names);
  return names;
}

std::string first_few(const std::vector<std::string>& items) {
  const std::size_t shown = std::min<std::size_t>(items.size(), 5);
  return fmt::format(
      "{}{}", fmt::join(items.begin(), items.begin() + shown, ", "),
      shown == items.size() ? "" : fmt::format(" and {} more", items.size() - shown));
}

/// The images in the order of their numbers, if they are one series.
struct SliceSeries {
  std::vector<SliceName> slices;
  /// The first name of each pattern.
  std::map<std::string, std::string> patterns;
  /// Each slice's first number that is not the same in all.
  std::vector<long double> places;

  SliceSeries(const std::vector<std::string>& names, bool as_position) {
    for (const std::string& name : names) {
      patterns.emplace(slices.emplace_back(name, as_position).pattern, excerpt(name));
    }
    if (patterns.size() > 1 || slices[0].numbers.empty()) return;
    std::ranges::stable_sort(slices, {}, &SliceName::numbers);
    const std::vector<long double> first = slices.front().numbers;
    std::size_t at = 0;
    while (at + 1 < first.size() && first[at] == slices.back().numbers[at]) ++at;
    // What every name has before its number is a hyphen.
    const bool hyphens = std::signbit(slices.back().numbers[at]);
    if (hyphens) std::ranges::reverse(slices);
    for (const SliceName& slice : slices) places.push_back(slice.numbers[at] * (hyphens ? -1 : 1));
  }

  /// Why the places do not rise in equal steps, give or take that share of one; empty if they do.
  [[nodiscard]] std::string unevenness(long double slack) const {
    long double step = INFINITY;
    for (std::size_t at = 1; at < places.size(); ++at) {
      step = std::min(step, places[at] - places[at - 1]);
      if (step != 0) continue;
      return fmt::format(
          "{} and {} share the number {:g}; keep one channel and one time in a folder",
          excerpt(slices[at - 1].name), excerpt(slices[at].name), places[at]);
    }
    for (std::size_t at = 1; at < places.size(); ++at) {
      if (places[at] - places[at - 1] <= step * (1 + slack)) continue;
      return fmt::format("slices are missing: the numbers rise by {:g}, but by {:g} from {} to {}",
                         step, places[at] - places[at - 1], excerpt(slices[at - 1].name),
                         excerpt(slices[at].name));
    }
    return {};
  }
};

std::vector<SliceName> ordered_slices(const std::vector<std::string>& images) {
  const SliceSeries counted(images, false);
  const SliceSeries placed(images, true);
  // "ct1.9" and "ct1.10" are counted, though they could be positions.
  const bool counts_by_one = counted.places.size() > 1 && counted.unevenness(0).empty() &&
                             counted.places[1] - counted.places[0] == 1;
  const auto is_count = [](long double place) { return place >= 0 && place == std::floor(place); };
  const bool is_placed = !placed.places.empty() && !counts_by_one &&
                         (counted.places.empty() || !std::ranges::all_of(placed.places, is_count));
  const SliceSeries& series = is_placed ? placed : counted;
  if (series.patterns.size() > 1) {
    std::vector<std::string> examples;
    examples.reserve(series.patterns.size());
    for (const auto& entry : series.patterns) examples.push_back(entry.second);
    refuse("its images are named in {} series, such as {}; keep one numbered series in a folder",
           examples.size(), first_few(examples));
  }
  // Positions in names are rounded.
  if (const std::string cause = series.unevenness(is_placed ? 0.25 : 0); !cause.empty()) {
    throw InputError(cause);
  }
  return series.slices;
}

/// "s4.jpg" after "s3.png" is a slice that would be lost, whereas "s3.json" only goes with one.
void refuse_unread_slices(const std::vector<std::string>& images,
                          const std::vector<std::string>& others) {
  const auto stem_of = [](const std::string& name) {
    return SliceName(std::filesystem::path(name).stem(), false);
  };
  std::set<std::string> stems;
  for (const std::string& name : images) stems.insert(stem_of(name).name);
  for (const std::string& name : others) {
    const SliceName stem = stem_of(name);
    if (stem.pattern != stem_of(images[0]).pattern || stems.contains(stem.name)) continue;
    refuse("{} is named like a slice, but its format is not read; convert or move it",
           excerpt(name));
  }
}

void check_alike(const Grid& slice, const Grid& volume, const std::string& first_name) {
  if (slice.sizes[0] != volume.sizes[0] || slice.sizes[1] != volume.sizes[1]) {
    refuse("it has {} pixels, but {} has {} x {}", fmt::join(slice.sizes, " x "),
           excerpt(first_name), volume.sizes[0], volume.sizes[1]);
  }
  if (slice.type != volume.type || slice.slope != volume.slope ||
      slice.intercept != volume.intercept) {
    refuse("its pixels have another type or bit depth than those of {}", excerpt(first_name));
  }
}

Grid stack_slices(const Source& folder, const std::vector<SliceName>& slices) {
  // A folder has no geometry, so what its slices say of theirs does not matter.
  ReadOptions options = folder.options;
  options.ignore_geometry = true;
  options.warn = nullptr;
  Grid volume;
  for (const SliceName& name : slices) {
    const std::filesystem::path path = folder.path / name.name;
    const Grid slice = parse_grid_file({path, {}, options, nullptr, folder.acted});
    at_place(path.string(), [&] {
      if (slice.sizes.size() != 2) refuse("it is a stack itself, not a slice");
      if (!volume.sizes.empty()) check_alike(slice, volume, slices[0].name);
    });
    if (volume.sizes.empty()) {
      volume = {.sizes = {slice.sizes[0], slice.sizes[1], slices.size()},
                .type = slice.type,
                .slope = slice.slope,
                .intercept = slice.intercept,
                .axis_order = AxisOrder::image,
                .legend = slice.legend};
      volume.cells.reserve(count_cells(volume.sizes, options.limits) * bytes_per_cell(volume.type));
    }
    if (volume.needs_choice.empty() && !slice.needs_choice.empty()) {
      volume.needs_choice = excerpt(name.name) + ": " + slice.needs_choice;
    }
    append_slice(volume, slice);
  }
  if (!volume.palette_indices.empty() && volume.palette_indices.size() != volume.cells.size()) {
    if (!options.labels.empty())
      refuse("only some slices have a palette, whose indices --label picks");
    if (options.value_use != ValueUse::filling)
      refuse("only some slices have a palette, whose indices are the labels");
    volume.palette_indices.clear();
  }
  return volume;
}

}  // namespace

void refuse_if_dicom(const std::filesystem::path& path) {
  constexpr std::size_t preamble = 128;
  const MappedFile file(path);
  if (contains({".dcm", ".dicom", ".ima"}, lower_case(path.extension().string())) ||
      (file.bytes().size() > preamble && file.bytes().substr(preamble).starts_with("DICM"))) {
    refuse("DICOM is not read; convert its folder to NIfTI first, with dcm2niix -o OUT FOLDER");
  }
}

Grid read_slices(const Source& folder) {
  const std::filesystem::path& path = folder.path;
  std::vector<std::string> images;
  std::vector<std::string> others;
  for (const std::string& name : visible_names(path)) {
    (contains(slice_endings, format_ending(name)) ? images : others).push_back(name);
  }
  for (const std::string& name : others) {
    // A DICOM series may come with a preview.
    std::error_code ignored;
    if (images.size() < 2 && is_regular_file(path / name, ignored)) refuse_if_dicom(path / name);
  }
  if (images.empty()) {
    refuse(
        "it is a directory without slices, which end in {}; for DICOM in folders below it, "
        "dcm2niix converts to NIfTI",
        fmt::join(slice_endings, ", "));
  }
  refuse_unread_slices(images, others);
  std::ranges::transform(others, others.begin(), excerpt);
  if (!others.empty()) folder.warn("left out, as they are not slices: " + first_few(others));
  return stack_slices(folder, ordered_slices(images));
}

}  // namespace ndevm::formats
