// A folder of 2D images as a volume, with X3 running over the numbers in their names.
#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "grid_readers.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
namespace {

const std::vector<std::string> slice_endings{".png", ".tif", ".tiff", ".pbm",
                                             ".pgm", ".ppm", ".pnm"};

struct SliceName {
  std::string name;
  /// The name in lower case, with a slash for each run of digits.
  std::string pattern;
  /// The same with each number padded to one width, which sorts 2 before 10.
  std::string sort_key;
  std::vector<std::uint64_t> numbers;

  explicit SliceName(std::string file) : name(std::move(file)) {
    std::string lower = lower_case(name);
    if (lower.ends_with(".tiff")) lower.pop_back();
    for (std::string_view rest = lower; !rest.empty();) {
      const std::string_view digits = rest.substr(0, rest.find_first_not_of("0123456789"));
      pattern += digits.empty() ? rest[0] : '/';
      if (!digits.empty()) numbers.push_back(parse_number<std::uint64_t>(digits).value_or(-1));
      sort_key += digits.empty() ? std::string(1, rest[0]) : fmt::format("{:020}", numbers.back());
      rest.remove_prefix(std::max<std::size_t>(digits.size(), 1));
    }
  }
};

bool is_slice_name(const std::string& name) { return contains(slice_endings, format_ending(name)); }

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

/// Which of their numbers is the first to differ between the sorted names of a series.
std::size_t counting_place(const std::vector<SliceName>& slices) {
  const std::vector<std::uint64_t>& first = slices.front().numbers;
  std::size_t place = 0;
  while (place + 1 < first.size() && first[place] == slices.back().numbers[place]) ++place;
  return place;
}

/// That number must rise in equal steps.
void check_numbering(const std::vector<SliceName>& slices) {
  const std::size_t place = counting_place(slices);
  std::uint64_t step = UINT64_MAX;
  for (std::size_t at = 1; at < slices.size(); ++at) {
    step = std::min(step, slices[at].numbers[place] - slices[at - 1].numbers[place]);
    if (step != 0) continue;
    refuse("{} and {} share the number {}; keep one channel and one time in a folder",
           excerpt(slices[at - 1].name), excerpt(slices[at].name), slices[at].numbers[place]);
  }
  std::vector<std::string> gaps;
  for (std::size_t at = 1; at < slices.size(); ++at) {
    const std::uint64_t before = slices[at - 1].numbers[place];
    const std::uint64_t after = slices[at].numbers[place];
    if (after - before != step) gaps.push_back(fmt::format("from {} to {}", before, after));
  }
  if (!gaps.empty()) refuse("slices are missing: the numbers jump {}", first_few(gaps));
}

/// A name whose numbers are read with their signs and decimal points, as in "z-1.5.png".
struct PlacedSlice {
  SliceName slice;
  /// The name in lower case, with a slash for each number.
  std::string pattern;
  std::vector<double> numbers;

  explicit PlacedSlice(SliceName plain) : slice(std::move(plain)) {
    std::string_view name = slice.name;
    for (std::string_view rest = slice.pattern; !rest.empty();) {
      const std::size_t sign = rest.starts_with("-/") ? 1 : 0;
      if (rest[sign] != '/') {
        pattern += rest[0];
        rest.remove_prefix(1);
        name.remove_prefix(1);
        continue;
      }
      const bool has_point = rest.substr(sign).starts_with("/./");
      std::size_t end = name.find_first_not_of("0123456789", sign);
      if (has_point) end = name.find_first_not_of("0123456789", end + 1);
      pattern += '/';
      numbers.push_back(parse_number<double>(name.substr(0, end)).value_or(0));
      rest.remove_prefix(sign + (has_point ? 3 : 1));
      name.remove_prefix(std::min(end, name.size()));
    }
  }
};

/// Whether whole numbers account for the sorted names of a series, as for "scan1.9" and "scan1.10".
bool is_counted(const std::vector<SliceName>& slices, const std::vector<double>& positions) {
  const auto is_alike = [&](const SliceName& slice) { return slice.pattern == slices[0].pattern; };
  if (!std::ranges::all_of(slices, is_alike)) return false;
  const std::size_t place = counting_place(slices);
  std::uint64_t step = UINT64_MAX;
  for (std::size_t at = 1; at < slices.size(); ++at) {
    step = std::min(step, slices[at].numbers[place] - slices[at - 1].numbers[place]);
  }
  return step == 1 || (step != 0 && std::ranges::is_sorted(positions));
}

/// The one number that differs between the names of a series; empty if there is no such number.
std::vector<double> slice_positions(const std::vector<PlacedSlice>& series) {
  std::vector<double> positions;
  for (std::size_t place = 0; place < series[0].numbers.size(); ++place) {
    std::vector<double> numbers(series.size());
    std::ranges::transform(series, numbers.begin(),
                           [&](const PlacedSlice& slice) { return slice.numbers[place]; });
    if (std::ranges::min(numbers) == std::ranges::max(numbers)) continue;
    if (!positions.empty()) return {};
    positions = std::move(numbers);
  }
  // What every name has before its number is a hyphen.
  if (std::ranges::all_of(positions, [](double number) { return std::signbit(number); })) {
    for (double& number : positions) number = -number;
  }
  return positions;
}

/// The images in the order of their names' negative or decimal numbers; empty if they have none.
std::vector<SliceName> slices_by_position(const std::vector<SliceName>& images) {
  std::map<std::string, std::vector<PlacedSlice>> all;
  for (const SliceName& image : images) {
    PlacedSlice placed(image);
    all[placed.pattern].push_back(placed);
  }
  std::erase_if(all, [](const auto& entry) { return entry.second.size() < 2; });
  if (all.size() != 1) return {};
  const std::vector<PlacedSlice>& series = all.begin()->second;
  const std::vector<double> positions = slice_positions(series);
  std::vector<SliceName> slices;
  std::multimap<double, SliceName> sorted;
  for (std::size_t at = 0; at < positions.size(); ++at) {
    slices.push_back(series[at].slice);
    sorted.emplace(positions[at], series[at].slice);
  }
  const auto is_plain = [](double number) { return number >= 0 && number == std::floor(number); };
  if (std::ranges::all_of(positions, is_plain) || is_counted(slices, positions)) return {};

  // Uneven steps may as well be two series, or a slice and a channel. Names are rounded.
  const double first_step = std::next(sorted.begin())->first - sorted.begin()->first;
  slices.clear();
  for (auto at = sorted.begin(); at != sorted.end(); ++at) {
    if (!slices.empty() &&
        std::abs(at->first - std::prev(at)->first - first_step) > first_step / 4) {
      refuse(
          "read as negative or decimal positions, its names rise unevenly: by {:g} at first, and "
          "by {:g} from {} to {}; number the slices 1, 2, 3 and so on, one series in a folder",
          first_step, at->first - std::prev(at)->first, excerpt(slices.back().name),
          excerpt(at->second.name));
    }
    slices.push_back(at->second);
  }
  return slices;
}

/// The one series of images whose names differ in their numbers alone, or a lone image.
std::vector<SliceName> choose_slices(const std::vector<std::string>& names) {
  std::vector<SliceName> images;
  std::map<std::string, std::vector<SliceName>> series;
  for (const std::string& name : names) {
    if (is_slice_name(name)) images.emplace_back(name);
  }
  std::ranges::stable_sort(images, {}, &SliceName::sort_key);
  if (std::vector<SliceName> placed = slices_by_position(images); !placed.empty()) return placed;
  for (const SliceName& image : images) {
    if (!image.numbers.empty()) series[image.pattern].push_back(image);
  }
  std::erase_if(series, [](const auto& entry) { return entry.second.size() < 2; });
  if (series.size() > 1) {
    std::vector<std::string> examples;
    examples.reserve(series.size());
    for (const auto& entry : series) examples.push_back(excerpt(entry.second[0].name));
    refuse("it holds {} series of slices, such as {}; give each a folder of its own", series.size(),
           first_few(examples));
  }
  if (series.empty() && images.size() > 1) {
    refuse("{} and {} are not numbered as one series, so the order of its slices is unknown",
           excerpt(images[0].name), excerpt(images[1].name));
  }
  if (series.empty()) return images;
  check_numbering(series.begin()->second);
  return series.begin()->second;
}

/// A further image may be a slice under a wrong name.
void check_strays(const Source& folder, const std::vector<std::string>& names,
                  const std::vector<SliceName>& slices) {
  std::set<std::string> left(names.begin(), names.end());
  for (const SliceName& slice : slices) left.erase(slice.name);
  if (left.empty()) return;
  if (const auto image = std::ranges::find_if(left, is_slice_name); image != left.end()) {
    refuse("{} is not named like its {} slices, such as {}; rename it, or move it out",
           excerpt(*image), slices.size(), excerpt(slices[0].name));
  }
  std::vector<std::string> strays(left.size());
  std::ranges::transform(left, strays.begin(), excerpt);
  folder.warn(fmt::format("left out, as they are not images: {}", first_few(strays)));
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
                .axis_order = AxisOrder::image};
      volume.cells.reserve(count_cells(volume.sizes, options.limits) * bytes_per_cell(volume.type));
    }
    if (volume.needs_choice.empty() && !slice.needs_choice.empty()) {
      volume.needs_choice = excerpt(name.name) + ": " + slice.needs_choice;
    }
    volume.cells.insert(volume.cells.end(), slice.cells.begin(), slice.cells.end());
    volume.palette_indices.insert(volume.palette_indices.end(), slice.palette_indices.begin(),
                                  slice.palette_indices.end());
  }
  if (!volume.palette_indices.empty() && volume.palette_indices.size() != volume.cells.size()) {
    if (!options.labels.empty())
      refuse("only some slices have a palette, whose indices --label picks");
    if (options.each_label) refuse("only some slices have a palette, whose indices are the labels");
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
  const std::vector<std::string> names = visible_names(path);
  const std::vector<SliceName> slices = choose_slices(names);
  // A DICOM series may come with a preview.
  if (slices.size() < 2) {
    for (const std::string& name : names) {
      std::error_code ignored;
      if (is_regular_file(path / name, ignored)) refuse_if_dicom(path / name);
    }
  }
  if (slices.empty()) {
    refuse(
        "it is a directory without slices, which end in {}; for DICOM in folders below it, "
        "dcm2niix converts to NIfTI",
        fmt::join(slice_endings, ", "));
  }
  check_strays(folder, names, slices);
  return stack_slices(folder, slices);
}

}  // namespace ndevm::formats
