// Grids large enough to be read in slabs give the shapes that their cells do when read whole.
#include <zlib.h>

#include <cstring>
#include <random>

#include "file_fixture.hpp"

namespace ndevm::formats {
namespace {

class LargeGridTest : public FileTest {
 protected:
  /// 131 x 127 x 140 cells of two bytes, in long stretches.
  LargeGridTest() {
    std::mt19937_64 random(1);
    constexpr std::size_t size = std::size_t{2} * 131 * 127 * 140;
    while (cells.size() < size) cells.append(1 + random() % 3000, static_cast<char>(random() % 3));
    cells.resize(size);
    options.threshold = 258;
  }

  static std::string deflated(const std::string& bytes) {
    uLongf size = compressBound(bytes.size());
    std::string packed(size, '\0');
    compress2(reinterpret_cast<Bytef*>(packed.data()), &size,
              reinterpret_cast<const Bytef*>(bytes.data()), bytes.size(), 1);
    return packed.substr(0, size);
  }

  void expect_as_whole(const std::string& name, const std::string& content) {
    const ShapeFile file = load(name, content);
    const Grid grid = read_grid(folder / name, options);
    EXPECT_FALSE(file.shape.empty()) << name;
    EXPECT_TRUE(file.shape == shape_from_grid(grid.view(), options.threshold)) << name;
    EXPECT_EQ(file.units.grid_sizes, grid.sizes) << name;
  }

  std::string cells;
  const std::string raw_name = "scan_131x127x140_int16.raw";
  const std::string gzip_nrrd =
      "NRRD0004\ntype: short\ndimension: 3\nsizes: 131 127 140\nendian: big\nencoding: gzip\n\n";
};

TEST_F(LargeGridTest, ReadsEachFormatAsItDoesWhole) {
  expect_as_whole(raw_name, cells);
  expect_as_whole("a.nrrd", gzip_nrrd + deflated(cells));
  options.threshold = 2;
  expect_as_whole("layers.nrrd",
                  "NRRD0004\ntype: uchar\ndimension: 4\nsizes: 2 131 127 140\nkinds: list domain "
                  "domain domain\nencoding: raw\n\n" +
                      cells);
  expect_as_whole("a.mha",
                  "NDims = 3\nDimSize = 131 127 140\nElementType = MET_SHORT\n"
                  "ElementDataFile = LOCAL\n" +
                      cells);
  const std::string dict = "{'descr': '>i2', 'fortran_order': False, 'shape': (131, 127, 140)}\n";
  expect_as_whole("a.npy", std::string("\x93NUMPY\1\0", 8) + static_cast<char>(dict.size()) + '\0' +
                               dict + cells);

  std::string nifti(352, '\0');
  const auto put = [&](std::size_t at, const auto& value) {
    std::memcpy(&nifti[at], &value, sizeof value);
  };
  put(0, 348);
  put(40, std::array<std::int16_t, 5>{4, 131, 127, 140, 1});
  put(70, std::int16_t{4});
  put(112, std::array{2.0F, -300.0F});
  put(344, "n+1");
  expect_as_whole("a.nii", nifti + cells);
}

TEST_F(LargeGridTest, RefusesAndWarnsAsForSmallOnes) {
  using testing::HasSubstr;
  const std::string cut = cells.substr(0, cells.size() - 2);
  EXPECT_THAT(refusal(raw_name, cut), HasSubstr("cut short"));
  EXPECT_THAT(refusal("a.nrrd", gzip_nrrd + deflated(cut)), HasSubstr("it holds 4658358"));
  EXPECT_THAT(refusal(raw_name, cells + "xx"), HasSubstr("holds more than"));
  options.threshold.reset();
  std::string full(cells.size(), '\1');
  EXPECT_EQ(load(raw_name, full).shape.vertex_count(), 8U);
  full.back() = '\2';
  EXPECT_THAT(refusal(raw_name, full), HasSubstr("--threshold"));
  options.limits.max_vertices = 100;
  EXPECT_THAT(refusal(raw_name, cells), HasSubstr("--max-vertices"));
  options.threshold = 1000;
  EXPECT_TRUE(load(raw_name, cells).shape.empty());
  EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("run from 0 to 514")));
}

}  // namespace
}  // namespace ndevm::formats
