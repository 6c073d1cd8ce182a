// Results as an algorithm outside the engine builds them.
#include <gmock/gmock.h>

#include <limits>
#include <random>

#include "ndevm/ndevm.hpp"

namespace ndevm::testing {
namespace {

using GivenLabels = std::vector<std::uint32_t>;

auto is_refused_with(const char* text) {
  return ::testing::ThrowsMessage<std::invalid_argument>(::testing::HasSubstr(text));
}

TEST(OwnResults, AnImageInAnyNumberingIsTheEngines) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 20; ++trial) {
    std::vector<std::uint8_t> cells(17 * 9);
    for (std::uint8_t& cell : cells) cell = random() % 2;
    const LabelImage expected =
        label_grid({.sizes = {17, 9}, .cells = std::as_bytes(std::span(cells))});
    // An odd factor permutes the labels and keeps 0.
    const auto factor = static_cast<std::uint32_t>(random() | 1);
    GivenLabels labels;
    for (const std::uint32_t label : expected.labels()) labels.push_back(label * factor);
    const LabelImage image(labels);
    EXPECT_TRUE(std::ranges::equal(image.labels(), expected.labels()));
    EXPECT_EQ(image.component_count(), expected.component_count());
  }
}

TEST(OwnResults, AnImageMayBeEmptyOrSignedButNotNegative) {
  using Signed = std::vector<std::int32_t>;
  EXPECT_EQ(LabelImage(GivenLabels{}).component_count(), 0);
  EXPECT_TRUE(std::ranges::equal(LabelImage(Signed{7, 0, 2, 7}).labels(), GivenLabels{1, 0, 2, 1}));
  EXPECT_THAT([] { return LabelImage(Signed{0, -1}); }, is_refused_with("cell 1"));
}

TEST(OwnResults, RunsKeepTheirBoxes) {
  const BoxList boxes(2, {{{-5, 0}, {1, 1}}, {{3, 0}, {4, 9}}, {{0, 1}, {1, 2}}});
  const LabelledRuns runs(boxes, GivenLabels{9, 0, 9});
  EXPECT_EQ(runs.component_count(), 2);
  EXPECT_TRUE(std::ranges::equal(runs.labels(), GivenLabels{0, 1, 0}));
  for (std::size_t run = 0; run < boxes.size(); ++run) EXPECT_EQ(runs.box(run), boxes[run]);
  EXPECT_EQ(LabelledRuns(BoxList(3), {}).component_count(), 0);
}

TEST(OwnResults, RunsAreDisjointBoxesWithALabelEach) {
  const auto with_two_labels = [](const BoxList& boxes) {
    return [boxes] { return LabelledRuns(boxes, GivenLabels{0, 1}); };
  };
  const Box square{{0, 0}, {2, 2}};
  EXPECT_THAT(with_two_labels(BoxList(2, {square})), is_refused_with("1 boxes but 2 labels"));
  EXPECT_THAT(with_two_labels(BoxList(2, {square, {{5, 0}, {5, 1}}})), is_refused_with("box 1"));
  EXPECT_THAT(with_two_labels(BoxList(2, {square, {{1, 1}, {3, 3}}})), is_refused_with("overlap"));
  Box everything;
  everything.low.fill(std::numeric_limits<Coord>::min());
  everything.high.fill(std::numeric_limits<Coord>::max());
  EXPECT_THAT(with_two_labels(BoxList(8, {everything, everything})), is_refused_with("overlap"));
}

TEST(OwnResults, ABoundaryRefersToItsOwnVertices) {
  const auto edge_to = [](std::uint32_t end) {
    IndexLists edges;
    edges.add(GivenLabels{0, end});
    return Boundary(VertexList(2, std::vector<Coord>{0, 0, 0, 1}), {edges});
  };
  EXPECT_THAT(edge_to(1).counts(), ::testing::ElementsAre(2, 1));
  EXPECT_THAT([&] { return edge_to(2); }, is_refused_with("vertex 2"));
}

}  // namespace
}  // namespace ndevm::testing
