#include <cstring>
#include <random>
#include <sstream>

#include "file_fixture.hpp"
#include "ndevm/formats/write.hpp"
#include "output_buffer.hpp"

namespace ndevm::formats {
namespace {

using testing::HasSubstr;
using Writing = FileTest;

Shape random_shape(int dimension, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  BoxList boxes(dimension);
  for (int count = 0; count < (dimension > 4 ? 3 : 25); ++count) {
    Box box;
    for (int axis = 0; axis < dimension; ++axis) {
      box.low[axis] = static_cast<Coord>(random() % (dimension > 4 ? 2 : 7)) - 3;
      box.high[axis] = box.low[axis] + 1 + static_cast<Coord>(random() % 2);
    }
    boxes.add(box);
  }
  return Shape::from_boxes(boxes);
}

TEST_F(Writing, ShapesComeBackFromEveryFormatThatIsRead) {
  for (int dimension = 1; dimension <= max_dimension; ++dimension) {
    const Shape shape = random_shape(dimension, dimension);
    for (const char* name : {"s.json", "s.csv", "s.tsv"}) {
      write_shape(folder / name, shape, {{.decimals = 3}});
      EXPECT_TRUE(read_shape(folder / name).shape == shape) << name << dimension;
      EXPECT_EQ(read_shape(folder / name).units.decimals, 3);
    }
    for (const char* name : {"b.json", "b.csv"}) {
      write_boxes(folder / name, box_graph(shape, {BoxModel::oudb}));
      EXPECT_TRUE(read_shape(folder / name, options).shape == shape) << name << dimension;
    }
    const Box window = write_shape(folder / "s.npy", shape).value_or(Box{});
    EXPECT_TRUE(read_shape(folder / "s.npy").shape.translated(window.low) == shape) << dimension;
  }
  EXPECT_THAT(warnings, testing::IsEmpty());
}

TEST_F(Writing, LabelsKeepTheGridsSizeAndCountPast65535) {
  std::string cells(140'003, '\0');
  for (std::size_t cell = 1; cell < 140'000; cell += 2) cells[cell] = 1;
  const ShapeFile file = load("dots_140003_uint8.raw", cells);
  write_components(folder / "l.npy", components(file.shape).sorted(), {file.units});
  const Grid grid = read_grid(folder / "l.npy");
  ASSERT_THAT(grid.sizes, testing::ElementsAre(140'003));
  std::uint32_t last = 0;
  std::memcpy(&last, &grid.cells[4 * 139'999], sizeof last);
  EXPECT_EQ(last, 70'000);
  EXPECT_EQ((file_size(folder / "l.npy") - grid.cells.size()) % 64, 0);
}

TEST_F(Writing, AnSvgTracesAHoleAsASecondLoop) {
  const std::vector<Coord> ring{0, 0, 0, 30, 30, 0, 30, 30, 5, 5, 5, 20, 20, 5, 20, 20};
  write_shape(folder / "s.svg", Shape::from_vertices(2, ring), {{.decimals = 1}});
  EXPECT_THAT(read_file(folder / "s.svg"), HasSubstr("\"M0 0V3H3V0H0ZM0.5 0.5V2H2V0.5H0.5Z\""));
}

TEST_F(Writing, AMaskPastTheLimitIsRefusedAndLeavesNoFile) {
  EXPECT_THAT(
      [&] {
        write_shape(folder / "s.npy", shape_of(1, {{{INT64_MIN}, {INT64_MAX}}}));
      },
      testing::ThrowsMessage<InputError>(HasSubstr("--max-cells")));
  EXPECT_TRUE(is_empty(folder));
}

TEST_F(Writing, ANameIsCheckedAheadForItsEndingDimensionAndFolder) {
  const auto expect_refusal = [&](const char* name, Written written, std::optional<int> dimension,
                                  const char* cause, const WriteOptions& writing = {}) {
    EXPECT_THAT([&] { check_output(folder / name, written, dimension, writing); },
                testing::ThrowsMessage<InputError>(HasSubstr(cause)));
  };
  expect_refusal("s.step", Written::shapes, {}, "must end in");
  expect_refusal("s.stl", Written::boundary, {}, "must end in");
  expect_refusal("s.ply", Written::shapes, 2, "holds 3D shapes");
  expect_refusal("s.nii.gz", Written::shapes, 8, "holds 1D to 7D shapes");
  expect_refusal("absent/s.json", Written::shapes, 2, "no folder");
  expect_refusal("s.csv", Written::shapes, 3, "--physical", {.physical = true});
  check_output(folder / "s.STL", Written::shapes, 3);
  EXPECT_TRUE(is_empty(folder));
}

TEST(OutputBuffers, WriteWholeNumbersAsAStreamDoes) {
  std::vector<Coord> numbers{INT64_MIN, INT64_MAX, -1, 99'999'999, 100'000'000};
  for (Coord four = 0; four < 10'000; ++four) {
    numbers.insert(numbers.end(), {four, four * 10'000, four * 10'001, four * 10'000 + 9'999});
  }
  std::ostringstream expected;
  std::ostringstream found;
  {
    OutputBuffer out(found);
    for (const Coord number : numbers) {
      expected << number << ' ';
      out << number << ' ';
    }
  }
  EXPECT_TRUE(found.str() == expected.str());
}

TEST(Decimals, HaveNoNeedlessDigits) {
  EXPECT_EQ(to_decimal(-5, 3), "-0.005");
  EXPECT_EQ(to_decimal(1200, 2), "12");
  EXPECT_EQ(to_decimal(0, 2), "0");
  EXPECT_EQ(to_decimal(INT64_MIN, 1), "-922337203685477580.8");
}

}  // namespace
}  // namespace ndevm::formats
