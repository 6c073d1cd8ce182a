#include <array>
#include <cmath>
#include <cstring>
#include <random>
#include <sstream>

#include "file_fixture.hpp"
#include "ndevm/formats/write.hpp"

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

/// Twice the area and six times the signed volume of an OBJ's rectangles.
std::pair<double, double> mesh_measures(const std::string& obj) {
  using Vector = std::array<double, 3>;
  std::vector<Vector> points;
  double area = 0;
  double volume = 0;
  std::istringstream words(obj);
  for (std::string word; words >> word;) {
    if (word == "v") {
      for (double& value : points.emplace_back()) words >> value;
    }
    if (word != "f") continue;
    std::array<std::size_t, 4> face{};
    for (std::size_t& index : face) words >> index;
    for (int fan = 1; fan < 3; ++fan) {
      const Vector& a = points.at(face[0] - 1);
      const Vector& b = points.at(face[fan] - 1);
      const Vector& c = points.at(face[fan + 1] - 1);
      for (int i = 0, j = 1, k = 2; i < 3; ++i, j = (j + 1) % 3, k = (k + 1) % 3) {
        const double normal = (b[j] - a[j]) * (c[k] - a[k]) - (b[k] - a[k]) * (c[j] - a[j]);
        area += std::abs(normal);
        volume += a[i] * normal;
      }
    }
  }
  return {area, volume};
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

TEST_F(Writing, AMeshHasTheShapesVolumeAndArea) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const Shape shape = random_shape(3, seed);
    write_shape(folder / "whole.obj", shape);
    write_components(folder / "parts.obj", components(shape));
    for (const char* name : {"whole.obj", "parts.obj"}) {
      const auto [area, volume] = mesh_measures(read_file(folder / name));
      EXPECT_EQ(area, 2 * std::stod(boundary_content(shape).to_string()));
      EXPECT_EQ(volume, 6 * std::stod(content(shape).to_string()));
    }
  }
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

TEST(Decimals, HaveNoNeedlessDigits) {
  EXPECT_EQ(to_decimal(-5, 3), "-0.005");
  EXPECT_EQ(to_decimal(1200, 2), "12");
  EXPECT_EQ(to_decimal(0, 2), "0");
  EXPECT_EQ(to_decimal(INT64_MIN, 1), "-922337203685477580.8");
}

}  // namespace
}  // namespace ndevm::formats
