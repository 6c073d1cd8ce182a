// What a label map keeps beside the values that an operation changes.
#include "file_fixture.hpp"
#include "ndevm/formats/label_map.hpp"
#include "ndevm/formats/write.hpp"

namespace ndevm::formats {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class Legends : public FileTest {
 protected:
  /// Dilates the labels of a file by one cell, and reads what is written.
  Grid dilated(const std::filesystem::path& file, const std::string& output) {
    LabelMap map(file, options);
    map.morph(LabelMorph::dilate, 1);
    write_grid(folder / output, map.values_in(map.shape()));
    return read_grid(folder / output);
  }
};

std::vector<std::byte> label_bytes(std::initializer_list<int> labels) {
  std::vector<std::byte> cells;
  for (const int label : labels) cells.push_back(static_cast<std::byte>(label));
  return cells;
}

TEST_F(Legends, APaletteComesBackWithItsIndices) {
  const Legend::Palette palette{{9, 9, 9, 0}, {255, 0, 0, 255}, {0, 130, 0, 128}};
  const auto source = folder / "in.png";
  write_grid(source, {.sizes = {5, 1}, .cells = label_bytes({2, 0, 0, 0, 1}), .legend = {palette}});
  const Grid png = dilated(source, "out.png");
  EXPECT_EQ(png.legend.palette, palette);
  EXPECT_THAT(png.palette_indices, ElementsAre(2, 2, 0, 1, 1));

  const Grid tiff = dilated(source, "out.tif");
  EXPECT_EQ(tiff.cells, label_bytes({2, 2, 0, 1, 1}));
  EXPECT_THAT(tiff.legend.palette.at(2), ElementsAre(0, 130, 0, 255));
  EXPECT_EQ(dilated(folder / "out.tif", "again.tif").legend.palette, tiff.legend.palette);

  write_grid(folder / "brightness.png", png);
  EXPECT_EQ(read_grid(folder / "brightness.png").cells, png.cells);
}

TEST_F(Legends, APaletteGrowsToHoldEveryIndex) {
  write_grid(folder / "a.png",
             {.sizes = {2, 1}, .cells = label_bytes({0, 3}), .legend = {{{1, 2, 3, 255}}}});
  EXPECT_EQ(read_grid(folder / "a.png").legend.palette.size(), 4U);
}

TEST_F(Legends, SlicesKeepAPaletteThatTheyAgreeOn) {
  const auto stacked = [&](const std::vector<Legend::Palette>& palettes) {
    for (std::size_t at = 0; at < palettes.size(); ++at) {
      write_grid(folder / (std::to_string(at) + ".png"),
                 {.sizes = {1, 1}, .cells = label_bytes({0}), .legend = {palettes[at]}});
    }
    return read_grid(folder).legend.palette;
  };
  const Legend::Palette black{{0, 0, 0, 255}};
  const Legend::Palette red{black[0], {255, 0, 0, 255}};
  const Legend::Palette blue{black[0], {0, 0, 255, 255}};
  EXPECT_EQ(stacked({black, red, black}), red);
  EXPECT_THAT(stacked({blue, red, red}), IsEmpty());
  EXPECT_THAT(stacked({red, {}, red}), IsEmpty());
}

TEST_F(Legends, ALayerSavedAsAChannelKeepsOnlyItsOwnSegments) {
  options.channel = 2;
  const auto source =
      saved("in.nrrd",
            "NRRD0004\ntype: uchar\ndimension: 4\nsizes: 2 1 1 1\nencoding: ascii\n"
            "kinds: vector domain domain domain\nSegment0_Name:=a\nSegment1_Name:=b\n\n1 255");
  EXPECT_THAT(dilated(source, "out.nrrd").legend.segment_notes,
              ElementsAre("Segment0_Extent:=0 0 0 0 0 0", "Segment0_Layer:=0", "Segment0_Name:=b"));
}

TEST_F(Legends, TheSegmentsOfALayerKeepTheirNames) {
  const auto source =
      saved("in.seg.nrrd",
            "NRRD0004\ntype: uchar\ndimension: 4\nsizes: 2 3 1 1\nencoding: ascii\n"
            "kinds: list domain domain "
            "domain\nmodality:=CT\nSegmentation_MasterRepresentation:=Binary labelmap\n"
            "Segment0_Name:=liver\nSegment0_Layer:=0\nSegment0_LabelValue:=1\n"
            "Segment1_Name:=tumour: left\nSegment1_Layer:=1\nSegment1_LabelValue:=4\n"
            "Segment1_Extent:=2 2 0 0 0 0\n\n1 0  0 0  0 4");
  EXPECT_THAT(read_grid(source).legend.segment_notes, IsEmpty());
  options.channel = 2;
  const Grid written = dilated(source, "out.seg.nrrd");
  EXPECT_EQ(written.cells, label_bytes({0, 4, 4}));
  const std::string header = read_file(folder / "out.seg.nrrd");
  EXPECT_THAT(header,
              testing::HasSubstr("gzip\nSegment0_Extent:=0 2 0 0 0 0\nSegment0_LabelValue:=4\n"
                                 "Segment0_Layer:=0\nSegment0_Name:=tumour: "
                                 "left\nSegmentation_MasterRepresentation:=Binary labelmap\n\n"));
  options.channel.reset();
  EXPECT_EQ(dilated(folder / "out.seg.nrrd", "again.nrrd").legend.segment_notes,
            written.legend.segment_notes);
}

TEST_F(Legends, LabelsThatAreNotChosenStayAsTheyAre) {
  options.labels = {7};
  const auto source = saved("in.pgm", "P2 7 1 9  0 0 7 3 0 0 5");
  EXPECT_EQ(dilated(source, "out.png").cells, label_bytes({0, 7, 7, 3, 0, 0, 5}));
  LabelMap map(source, options);
  map.morph(LabelMorph::dilate, 2);
  EXPECT_EQ(map.shape(), shape_of(2, {{{0, 0}, {3, 1}}, {{4, 0}, {5, 1}}}));
}

}  // namespace
}  // namespace ndevm::formats
