#include <gmock/gmock.h>
#include <png.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <set>

#include "ndevm/boolean.hpp"
#include "ndevm/formats/draw.hpp"
#include "ndevm/support/error.hpp"
#include "world.hpp"

namespace ndevm::formats {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

Box unit_cell_at(const Point& low) {
  Box cell{low, low};
  for (Coord& high : cell.high) ++high;
  return cell;
}

/// The cell that a ray from the eye through `point` meets first, and the axis of its face.
std::pair<int, int> first_met(const BoxList& cells, const WorldVector& point,
                              const WorldVector& to_eye) {
  std::pair met{-1, -1};
  double nearest = -1e9;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    std::pair entry{1e9, 0};
    double exit = -1e9;
    for (int axis = 0; axis < 3; ++axis) {
      const double low = (cells.low(cell)[axis] - point[axis]) / to_eye[axis];
      const double high = low + 1 / to_eye[axis];
      entry = std::min(entry, {std::max(low, high), axis});
      exit = std::max(exit, std::min(low, high));
    }
    if (exit > entry.first || entry.first < nearest) continue;
    nearest = entry.first;
    met = {static_cast<int>(cell), entry.second};
  }
  return met;
}

TEST(Pictures, AShortFourthAxisIsStretched) {
  const auto picture = [](Coord frames) {
    return draw(Shape::box(4, {{}, {64, 32, 16, frames}})).file;
  };
  EXPECT_EQ(picture(2), picture(64));
  EXPECT_NE(picture(32), picture(64));
}

TEST(Pictures, EachPixelShowsTheFaceThatItsRayMeetsFirst) {
  std::mt19937 random(1);
  for (int octant = 0; octant < 8; ++octant) {
    // Two far corners make the scene wider than tall, whichever way it is turned.
    BoxList cells(3, {unit_cell_at({-2, -2, 2}), unit_cell_at({6, 6, 2}), unit_cell_at({-2, 6, 2}),
                      unit_cell_at({6, -2, 2})});
    for (Coord at = 0; at < 100; ++at) {
      if (random() % 5 < 2) cells.add(unit_cell_at({at % 5, at / 5 % 5, at / 25}));
    }
    const Components parts = components(Shape::from_boxes(cells));
    const Viewpoint view{90.0 * octant + 15 + random() % 60,
                         (octant < 4 ? 1 : -1) * (15.0 + random() % 25)};
    const std::string file = draw(parts, {PictureFormat::png, "components", {}, view}).file;
    png_image image{.version = PNG_IMAGE_VERSION};
    ASSERT_TRUE(png_image_begin_read_from_memory(&image, file.data(), file.size()));
    image.format = PNG_FORMAT_RGBA;
    std::vector<std::uint32_t> pixels(image.width * image.height);
    ASSERT_TRUE(png_image_finish_read(&image, nullptr, pixels.data(), 0, nullptr));

    const double round = view.azimuth * std::numbers::pi / 180;
    const double up = view.elevation * std::numbers::pi / 180;
    const WorldVector right{-std::sin(round), std::cos(round), 0};
    const WorldVector down{std::sin(up) * std::cos(round), std::sin(up) * std::sin(round),
                           -std::cos(up)};
    const WorldVector to_eye = cross_product(down, right);
    std::set<double> xs;
    std::set<double> ys;
    for (const Point vertex : parts.vertices()) {
      const WorldVector point{1.0 * vertex[0], 1.0 * vertex[1], 1.0 * vertex[2]};
      xs.insert(dot_product(point, right));
      ys.insert(dot_product(point, down));
    }
    constexpr int margin = 40;
    const double step = (*xs.rbegin() - *xs.begin()) / (image.width - 2 * margin);
    const auto met_at = [&](int x, int y) {
      const WorldVector across = scaled_by(right, *xs.begin() + (x + 0.5 - margin) * step);
      return first_met(cells, moved_by(across, down, *ys.begin() + (y + 0.5 - margin) * step),
                       to_eye);
    };

    // Away from edges, a colour stands for one component and one axis, and the reverse.
    std::set<std::pair<std::pair<int, int>, std::uint32_t>> pairs;
    for (int y = margin; (y - margin) * step < *ys.rbegin() - *ys.begin(); y += 31) {
      for (int x = margin; x < 1600 - margin; x += 31) {
        const std::pair met = met_at(x, y);
        const auto agrees = [&](int at) {
          return met_at(x + at % 3 * 6 - 6, y + at / 3 * 6 - 6) == met;
        };
        if (met.first < 0 || !std::ranges::all_of(std::array{0, 1, 2, 3, 5, 6, 7, 8}, agrees))
          continue;
        const Shape cell = Shape::box(3, cells[met.first]);
        int part = 0;
        while ((parts.shape(part) & cell).empty()) ++part;
        pairs.insert({{part, met.second}, pixels[y * image.width + x]});
      }
    }
    std::set<std::pair<int, int>> faces;
    std::set<std::uint32_t> colours;
    for (const auto& [face, colour] : pairs) {
      faces.insert(face);
      colours.insert(colour);
    }
    EXPECT_GE(faces.size(), 12) << octant;
    EXPECT_EQ(pairs.size(), faces.size()) << octant;
    EXPECT_EQ(pairs.size(), colours.size()) << octant;
  }
}

/// How many separate strokes an SVG has in one colour.
std::size_t strokes_in(const std::string& svg, const std::string& colour) {
  std::size_t count = 0;
  for (auto at = svg.find("stroke=\"" + colour); at != std::string::npos;
       at = svg.find("stroke=\"" + colour, at + 1)) {
    count += std::count(&svg[at], &svg[svg.find('\n', at)], 'M');
  }
  return count;
}

TEST(Pictures, ACubeShowsNineEdgesAndAHypercubeAll) {
  EXPECT_EQ(strokes_in(draw(Shape::box(3, unit_cell_at({}))).file, "#002e47"), 9);
  for (int n = 4; n <= max_dimension; ++n) {
    EXPECT_EQ(strokes_in(draw(Shape::box(n, unit_cell_at({}))).file, "#0072b2"), n << (n - 1));
  }
}

TEST(Pictures, TheBoundaryMarksASharedFace) {
  const Shape two = Shape::from_boxes(BoxList(4, {unit_cell_at({}), unit_cell_at({1, 0, 0, 1})}));
  // Four edges, four vertices and the key.
  EXPECT_EQ(strokes_in(draw(two, {.show = "boundary"}).file, "#d55e00"), 9);
}

TEST(Pictures, AFarShapeLooksLikeANearOne) {
  constexpr Coord far = -(Coord{1} << 62);
  for (int n = 1; n <= 4; ++n) {
    EXPECT_EQ(draw(Shape::box(n, unit_cell_at({far, far, far, far}))).file,
              draw(Shape::box(n, unit_cell_at({}))).file);
  }
}

TEST(Pictures, AScanIsDrawnToItsSpacing) {
  DrawOptions options;
  options.units.geometry = Geometry{.spacing = {1, 1, 2}};
  EXPECT_EQ(draw(Shape::box(3, unit_cell_at({})), options).file,
            draw(Shape::box(3, {{0, 0, 0}, {1, 1, 2}})).file);
}

TEST(Pictures, EveryKindDrawsAnEmptyShapeAndAViewAlongAnAxis) {
  for (const char* show :
       {"shape", "brinks", "couplets", "sections", "differences", "boundary", "components"}) {
    for (int n = 2; n <= 4; ++n)
      EXPECT_THAT(draw(Shape(n), {.show = show}).file, HasSubstr(">X2<"));
    for (const Viewpoint view : {Viewpoint{0, 0}, {90, 0}, {0, 90}}) {
      EXPECT_THAT(draw(Shape::box(3, unit_cell_at({})), {.show = show, .view = view}).file,
                  testing::Not(testing::ContainsRegex("[MLHV ]-[0-9]")));
    }
  }
}

TEST(Pictures, RefusesWithTheCause) {
  const auto expect_refusal = [](const Shape& shape, const DrawOptions& options,
                                 const char* cause) {
    EXPECT_THAT([&] { draw(shape, options); }, ThrowsMessage<InputError>(HasSubstr(cause)));
  };
  BoxList specks(4);
  for (Coord at = 0; at < 1251; ++at) specks.add(unit_cell_at({2 * at}));
  expect_refusal(Shape::from_boxes(specks), {}, "20016 extreme vertices");
  BoxList stripes(2);
  for (Coord at = 0; at < 20'000; ++at) stripes.add({{0, 2 * at}, {100'000, 2 * at + 1}});
  expect_refusal(Shape::from_boxes(stripes), {}, "cross the picture 38");
  expect_refusal(Shape(3), {.show = "brink"}, "did you mean \"brinks\"");
  expect_refusal(Shape(3), {.show = "couplets", .axis = 3}, "no axis X4");
  expect_refusal(Shape(3), {.view = Viewpoint{0, 91}}, "-90 to 90");
  expect_refusal(Shape(2), {.view = Viewpoint{}}, "drawn flat");
}

}  // namespace
}  // namespace ndevm::formats
