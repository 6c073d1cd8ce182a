#include "slicer_segments.hpp"

#include "ndevm/support/number.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
namespace {

using SlicerNotes = std::map<std::string, std::string>;

/// Those whose keys start with `prefix`, without it.
SlicerNotes notes_under(const NrrdHeader& header, const std::string& prefix) {
  SlicerNotes found;
  for (auto note = header.notes.lower_bound(prefix);
       note != header.notes.end() && note->first.starts_with(prefix); ++note) {
    found.emplace(note->first.substr(prefix.size()), note->second);
  }
  return found;
}

struct SlicerSegment {
  std::size_t layer;
  int value;
  std::string name;
  SlicerNotes notes;
};

/// Older files say neither layers nor values, and have a layer of ones for each segment.
std::vector<SlicerSegment> slicer_segments(const NrrdHeader& header) {
  for (std::vector<SlicerSegment> segments;;) {
    const SlicerNotes notes = notes_under(header, fmt::format("Segment{}_", segments.size()));
    if (notes.empty()) return segments;
    const auto note = [&](const char* key) { return notes.contains(key) ? notes.at(key) : ""; };
    segments.push_back({parse_number<std::size_t>(note("Layer")).value_or(segments.size()),
                        parse_number<int>(note("LabelValue")).value_or(1), note("Name"), notes});
  }
}

}  // namespace

void check_labels_name_one_segment(const NrrdHeader& header, const ReadOptions& options) {
  const std::vector<SlicerSegment> segments = slicer_segments(header);
  for (const long double label : options.labels) {
    std::vector<std::string> found;
    for (const SlicerSegment& segment : segments) {
      if (segment.value != label) continue;
      found.push_back(fmt::format("{} in layer {}", excerpt(segment.name), segment.layer + 1));
    }
    if (found.size() < 2) continue;
    refuse("the label {:g} stands for {}; pick a layer with --channel", label,
           fmt::join(found, " and for "));
  }
}

std::vector<std::string> segment_notes(const NrrdHeader& header, std::optional<std::size_t> layer,
                                       const std::vector<std::size_t>& sizes) {
  std::vector<std::string> lines;
  if (sizes.size() != 3) return lines;
  const auto add = [&](const std::string& prefix, const SlicerNotes& notes) {
    for (const auto& [key, text] : notes) {
      lines.push_back(fmt::format("{}{}:={}", prefix, key, text));
    }
  };
  std::vector<SlicerSegment> segments = slicer_segments(header);
  if (layer) std::erase_if(segments, [&](const SlicerSegment& one) { return one.layer != *layer; });
  std::size_t kept = 0;
  for (SlicerSegment& segment : segments) {
    if (segment.layer != segments[0].layer) return {};
    segment.notes["Layer"] = "0";
    // Slicer may crop a segment to its extent, which it can outgrow here.
    segment.notes["Extent"] =
        fmt::format("0 {} 0 {} 0 {}", sizes[0] - 1, sizes[1] - 1, sizes[2] - 1);
    add(fmt::format("Segment{}_", kept++), segment.notes);
  }
  add("Segmentation_", notes_under(header, "Segmentation_"));
  return lines;
}

}  // namespace ndevm::formats
