// TIFF stacks and folders of slices, and masks and labels written as images.
#include <tiffio.h>

#include <cstring>
#include <functional>
#include <numeric>
#include <random>
#include <sstream>
#include <utility>

#include "file_fixture.hpp"
#include "ndevm/formats/label_map.hpp"
#include "ndevm/formats/write.hpp"
#include "scan_writers.hpp"

namespace ndevm::formats {
namespace {

class StackFiles : public FileTest {
 protected:
  using Values = std::vector<std::uint32_t>;

  struct TiffPlan {
    std::uint32_t width = 1;
    std::uint32_t height = 1;
    int bits = 8;
    int samples = 1;
    int photometric = PHOTOMETRIC_MINISBLACK;
    int compression = COMPRESSION_NONE;
    bool tiled = false;
    bool planar = false;
    const char* mode = "wl";
    std::string description;
    std::function<void(TIFF*, std::size_t page)> more = [](TIFF*, std::size_t) {};
  };

  /// A row of a strip or a tile, packed bit by bit.
  static std::string packed_row(const Values& values, int bits) {
    std::string row((values.size() * bits + 7) / 8, '\0');
    for (std::size_t at = 0; at < values.size(); ++at) {
      const std::uint16_t narrow = values[at];
      if (bits == 16) std::memcpy(&row[2 * at], &narrow, 2);
      if (bits == 32) std::memcpy(&row[4 * at], &values[at], 4);
      for (int bit = 0; bits < 16 && bit < bits; ++bit) {
        const std::size_t place = at * bits + bit;
        row[place / 8] |=
            static_cast<char>((values[at] >> (bits - 1 - bit) & 1) << (7 - place % 8));
      }
    }
    return row;
  }

  /// In strips of two rows, or in tiles of 16 x 16.
  static void put_pixels(TIFF* file, const TiffPlan& plan, const std::uint32_t* pixels) {
    const std::size_t across = plan.tiled ? 16 : plan.width;
    const std::size_t down = plan.tiled ? 16 : 2;
    std::uint32_t index = 0;
    for (int plane = 0; plane < (plan.planar ? plan.samples : 1); ++plane) {
      for (std::size_t top = 0; top < plan.height; top += down) {
        for (std::size_t left = 0; left < plan.width; left += across) {
          std::string piece;
          for (std::size_t y = top; y < top + down && (plan.tiled || y < plan.height); ++y) {
            Values row;
            for (std::size_t at = left * plan.samples; at < (left + across) * plan.samples; ++at) {
              if (plan.planar && static_cast<int>(at) % plan.samples != plane) continue;
              const bool inside = at / plan.samples < plan.width && y < plan.height;
              row.push_back(inside ? pixels[y * plan.width * plan.samples + at] : 1);
            }
            piece += packed_row(row, plan.bits);
          }
          (plan.tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip)(file, index++, piece.data(),
                                                                      std::ssize(piece));
        }
      }
    }
  }

  /// As many pages as the values fill.
  std::string tiff(const TiffPlan& plan, const Values& values) {
    TIFF* file = TIFFOpen((folder / "made").c_str(), plan.mode);
    const std::size_t page_values = plan.width * plan.height * plan.samples;
    for (std::size_t page = 0; page * page_values < values.size(); ++page) {
      TIFFSetField(file, TIFFTAG_IMAGEWIDTH, plan.width);
      TIFFSetField(file, TIFFTAG_IMAGELENGTH, plan.height);
      TIFFSetField(file, TIFFTAG_BITSPERSAMPLE, plan.bits);
      TIFFSetField(file, TIFFTAG_SAMPLESPERPIXEL, plan.samples);
      TIFFSetField(file, TIFFTAG_PHOTOMETRIC, plan.photometric);
      TIFFSetField(file, TIFFTAG_COMPRESSION, plan.compression);
      TIFFSetField(file, TIFFTAG_PLANARCONFIG,
                   plan.planar ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG);
      if (plan.tiled) TIFFSetField(file, TIFFTAG_TILEWIDTH, 16);
      TIFFSetField(file, plan.tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP,
                   plan.tiled ? 16 : 2);
      if (page == 0 && !plan.description.empty()) {
        TIFFSetField(file, TIFFTAG_IMAGEDESCRIPTION, plan.description.c_str());
      }
      plan.more(file, page);
      put_pixels(file, plan, &values[page * page_values]);
      TIFFWriteDirectory(file);
    }
    TIFFClose(file);
    std::string bytes = read_file(folder / "made");
    std::filesystem::remove(folder / "made");
    return bytes;
  }

  /// Pages of one pixel, which hold their own number from 0.
  std::string numbered_pages(const std::string& description, std::size_t pages) {
    Values values(pages);
    std::iota(values.begin(), values.end(), 0);
    return tiff({.description = description}, values);
  }

  static Values values_in(const Grid& grid) {
    const std::size_t width = bytes_per_cell(grid.type);
    Values values(grid.cells.size() / width);
    for (std::size_t at = 0; at < values.size(); ++at) {
      std::uint16_t narrow = std::to_integer<std::uint16_t>(grid.cells[at]);
      if (width == 2) std::memcpy(&narrow, &grid.cells[2 * at], 2);
      values[at] = narrow;
      if (width == 4) std::memcpy(&values[at], &grid.cells[4 * at], 4);
    }
    return values;
  }

  Grid grid_of(const std::string& name, const std::string& content) {
    return read_grid(saved(name, content), options);
  }
  Values tiff_values(const std::string& content) { return values_in(grid_of("s.tif", content)); }

  void save_slices(std::initializer_list<std::pair<const char*, int>> slices) {
    for (const auto& [name, value] : slices) saved(name, "P2 1 1 255 " + std::to_string(value));
  }
  std::string folder_refusal() {
    try {
      read_grid(folder, options);
    } catch (const InputError& error) {
      return error.what();
    }
    return "accepted";
  }

  void TearDown() override { EXPECT_THAT(warnings, testing::IsEmpty()); }
};

TEST_F(StackFiles, EveryStorageGivesTheSameValues) {
  std::mt19937 random(1);
  for (const int bits : {1, 2, 4, 8, 12, 16, 32}) {
    for (const int compression : {COMPRESSION_NONE, COMPRESSION_LZW, COMPRESSION_ADOBE_DEFLATE,
                                  COMPRESSION_PACKBITS, COMPRESSION_CCITTFAX4}) {
      if (compression == COMPRESSION_CCITTFAX4 && bits != 1) continue;
      for (const auto& [tiled, mode] : {std::pair(false, "wl"), {false, "wb8"}, {true, "wb"}}) {
        Values values(19 * 17 * 2);
        for (std::uint32_t& value : values) value = random() >> (32 - bits);
        const TiffPlan plan{.width = 19,
                            .height = 17,
                            .bits = bits,
                            .compression = compression,
                            .tiled = tiled,
                            .mode = mode};
        const Grid grid = grid_of("s.tif", tiff(plan, values));
        EXPECT_THAT(grid.sizes, testing::ElementsAre(19, 17, 2));
        EXPECT_EQ(values_in(grid), values) << bits << ' ' << compression << ' ' << mode;
      }
    }
  }
}

TEST_F(StackFiles, ACutStackIsNeverReadAsAShorterOne) {
  const std::string file = numbered_pages("", 3);
  for (std::size_t length = 0; length < file.size(); ++length) {
    try {
      EXPECT_EQ(tiff_values(file.substr(0, length)), (Values{0, 1, 2})) << length;
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), testing::HasSubstr("s.tif: "));
    }
  }
}

TEST_F(StackFiles, ALargeImageJStackHasOnePage) {
  const std::string description = "ImageJ=1.54\nimages=3\nslices=3\n";
  std::string file = numbered_pages(description, 1);
  EXPECT_THAT(refusal("s.tif", file), testing::HasSubstr("counts 3 pages, but it holds 1"));
  const std::size_t offset_tag = file.find(std::string("\x11\1\4\0\1\0\0\0", 8));
  ASSERT_LT(file.size(), 256U);
  file.at(offset_tag + 8) = static_cast<char>(file.size());
  EXPECT_EQ(tiff_values(file + "\5\6\7"), (Values{5, 6, 7}));
  EXPECT_THAT(refusal("s.tif", file + "\5\6"), testing::HasSubstr("counts 3 pages"));
}

TEST_F(StackFiles, ColoursGiveTheirLumaOrOneChannel) {
  for (const bool planar : {false, true}) {
    const std::string file =
        tiff({.width = 2, .samples = 3, .photometric = PHOTOMETRIC_RGB, .planar = planar},
             {200, 0, 0, 0, 0, 1});
    options.channel.reset();
    EXPECT_EQ(tiff_values(file), (Values{60, 1}));
    options.channel = 1;
    EXPECT_EQ(tiff_values(file), (Values{200, 0}));
  }
}

TEST_F(StackFiles, MinIsWhiteIsAPictureUnlessItsWriterMeansTheValues) {
  TiffPlan plan{.width = 2, .bits = 4, .photometric = PHOTOMETRIC_MINISWHITE};
  EXPECT_EQ(tiff_values(tiff(plan, {3, 0})), (Values{12, 15}));
  plan.bits = 16;
  EXPECT_THAT(refusal("s.tif", tiff(plan, {3, 0})), testing::HasSubstr("stores white as 0"));
  plan.bits = 1;
  options.labels = {0};
  EXPECT_TRUE(load("s.tif", tiff(plan, {1, 0})).shape == shape_of(2, {{{1, 0}, {2, 1}}}));
  options.labels.clear();
  plan.description = R"({"shape": [1, 2]})";
  EXPECT_EQ(tiff_values(tiff(plan, {1, 0})), (Values{1, 0}));
}

TEST_F(StackFiles, EveryOrientationIsTurnedUpright) {
  const std::vector<Values> upright{{1, 2, 3, 4, 5, 6}, {3, 2, 1, 6, 5, 4}, {6, 5, 4, 3, 2, 1},
                                    {4, 5, 6, 1, 2, 3}, {1, 4, 2, 5, 3, 6}, {4, 1, 5, 2, 6, 3},
                                    {6, 3, 5, 2, 4, 1}, {3, 6, 2, 5, 1, 4}};
  for (int orientation = 1; orientation <= 8; ++orientation) {
    TiffPlan plan{.width = 3, .height = 2};
    plan.more = [&](TIFF* file, std::size_t) {
      TIFFSetField(file, TIFFTAG_ORIENTATION, orientation);
    };
    const Grid grid = grid_of("s.tif", tiff(plan, upright[0]));
    EXPECT_EQ(values_in(grid), upright[orientation - 1]) << orientation;
    EXPECT_EQ(grid.sizes[0], orientation <= 4 ? 3U : 2U);
  }
}

TEST_F(StackFiles, ARunPastItsRowIsDamage) {
  std::string file = tiff({.width = 4, .compression = COMPRESSION_PACKBITS}, {7, 7, 7, 7});
  file.at(file.find("\xFD\7")) = '\xF0';
  EXPECT_THAT(refusal("s.tif", file), testing::HasSubstr("page 1: it is damaged"));
}

TEST_F(StackFiles, ImageJAndScifioGiveTheSpacing) {
  TiffPlan plan;
  plan.more = [](TIFF* file, std::size_t) {
    TIFFSetField(file, TIFFTAG_RESOLUTIONUNIT, RESUNIT_CENTIMETER);
    TIFFSetField(file, TIFFTAG_XRESOLUTION, 20000.0);
    TIFFSetField(file, TIFFTAG_YRESOLUTION, 40000.0);
  };
  for (const char* description :
       {"ImageJ=1.54\nslices=2\nunit=um\nspacing=3\n",
        "ImageJ=1.54\nslices=2\nunit=\\u03BCm\nzunit=\\u00C5\nspacing=30000\n",
        "SCIFIO=0.47\naxes=X,Y,Z\nlengths=1,1,2\nscales=0.5,250,3\nunits=micron,nm,micron\n"}) {
    plan.description = description;
    const Geometry geometry = grid_of("s.tif", tiff(plan, {1, 0})).geometry.value();
    EXPECT_THAT(geometry.spacing, testing::Pointwise(testing::DoubleEq(), {0.5, 0.25, 3.0}));
    EXPECT_EQ(geometry.unit, "um") << description;
  }
}

TEST_F(StackFiles, ADescriptionSaysWhatAPageHolds) {
  TiffPlan plan{.bits = 16, .samples = 3, .photometric = PHOTOMETRIC_RGB};
  plan.description = "ImageJ=1.53\nchannels=3\nmode=composite\n";
  EXPECT_EQ(tiff_values(tiff(plan, {1000, 0, 0})), (Values{299}));
  plan.planar = true;
  plan.description = R"({"shape": [3, 1, 1], "axes": "ZYX"})";
  EXPECT_THAT(grid_of("s.tif", tiff(plan, {1, 2, 3})).sizes, testing::ElementsAre(1, 1, 3));
  plan.description = R"({"shape": [3, 1, 1]})";
  EXPECT_THAT(refusal("s.tif", tiff(plan, {1, 2, 3})), testing::HasSubstr("--all-axes"));
  options.all_axes = true;
  EXPECT_EQ(tiff_values(tiff(plan, {1, 2, 3})), (Values{1, 2, 3}));
  options = {.channel = 2};
  const Grid grid = grid_of(
      "s.tif",
      tiff({.width = 2, .height = 2, .description = R"({"shape": [2, 2, 2], "axes": "YXC"})"},
           {1, 2, 3, 4, 5, 6, 7, 8}));
  EXPECT_THAT(grid.sizes, testing::ElementsAre(2, 2));
  EXPECT_EQ(values_in(grid), (Values{2, 4, 6, 8}));
}

TEST_F(StackFiles, APaletteIsColoursExceptToImageJ) {
  TiffPlan plan{.width = 3, .bits = 2, .photometric = PHOTOMETRIC_PALETTE};
  plan.more = [](TIFF* file, std::size_t) {
    const std::array<std::uint16_t, 4> greys{65535, 0, 7 * 257, 0};
    TIFFSetField(file, TIFFTAG_COLORMAP, greys.data(), greys.data(), greys.data());
  };
  const Grid grid = grid_of("s.tif", tiff(plan, {0, 1, 2}));
  EXPECT_EQ(values_in(grid), (Values{255, 0, 7}));
  EXPECT_THAT(grid.palette_indices, testing::ElementsAre(0, 1, 2));
  EXPECT_THAT(refusal("s.tif", tiff(plan, {0, 1, 2})), testing::HasSubstr("--label"));
  plan.description = "ImageJ=1.54\n";
  EXPECT_EQ(tiff_values(tiff(plan, {0, 1, 2})), (Values{0, 1, 2}));
}

TEST_F(StackFiles, ChannelsAndTimeAreNotSpace) {
  const std::vector<std::pair<std::string, Values>> cases{
      {"ImageJ=1.54\nimages=12\nchannels=2\nslices=3\nframes=2\n", {1, 3, 5}},
      {R"(<OME><Image><Pixels DimensionOrder="XYZTC" SizeZ="3" SizeC="2" SizeT="2"><TiffData/>)"
       "</Pixels></Image></OME>",
       {6, 7, 8}},
      {R"({"shape": [3, 2, 2, 1, 1], "axes": "ZCTYX"})", {2, 6, 10}}};
  for (const auto& [description, expected] : cases) {
    const std::string file = numbered_pages(description, 12);
    options.channel = options.frame = std::nullopt;
    options.all_axes = true;
    EXPECT_EQ(grid_of("s.tif", file).sizes.size(), 5U);
    options.all_axes = false;
    options.frame = 1;
    EXPECT_THAT(refusal("s.tif", file), testing::HasSubstr("--channel 1 to 2"));
    options.channel = 2;
    EXPECT_EQ(tiff_values(file), expected) << description;
    options.frame = 3;
    EXPECT_THAT(refusal("s.tif", file), testing::HasSubstr("--frame 1 to 2"));
  }
}

TEST_F(StackFiles, OmeGivesSpacingAndTheOrderOfPlanes) {
  const std::string ome =
      R"(<?xml version="1.0"?><o:OME><o:Image><o:Pixels SizeZ="2" PhysicalSizeX="0.5")"
      R"( PhysicalSizeY="250" PhysicalSizeYUnit="nm" PhysicalSizeZ="2" PhysicalSizeZUnit="&#181;m">)"
      R"(<o:TiffData IFD="1"/><o:TiffData IFD="0" FirstZ="1"/></o:Pixels></o:Image></o:OME>)";
  const Grid grid = grid_of("s.tif", numbered_pages(ome, 2));
  EXPECT_EQ(values_in(grid), (Values{1, 0}));
  EXPECT_THAT(grid.geometry.value().spacing, testing::ElementsAre(0.5, testing::DoubleEq(0.25), 2));
  EXPECT_EQ(grid.geometry.value().unit, "um");
  EXPECT_THAT(refusal("s.tif", numbered_pages(ome, 3)), testing::HasSubstr("counts 2 pages"));
  const std::string two = "<OME><Image><Pixels/></Image><Image><Pixels/></Image></OME>";
  EXPECT_THAT(refusal("s.tif", numbered_pages(two, 2)), testing::HasSubstr("holds 2 images"));
}

TEST_F(StackFiles, ThumbnailsAreLeftOutAndOtherPagesMustMatch) {
  TiffPlan plan;
  plan.more = [](TIFF* file, std::size_t page) {
    if (page == 1) TIFFSetField(file, TIFFTAG_SUBFILETYPE, FILETYPE_REDUCEDIMAGE);
  };
  EXPECT_EQ(tiff_values(tiff(plan, {5, 6, 7})), (Values{5, 7}));
  plan.more = [](TIFF* file, std::size_t page) {
    if (page == 1) TIFFSetField(file, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_INT);
  };
  EXPECT_THAT(refusal("s.tif", tiff(plan, {5, 6})), testing::HasSubstr("page 2: it has 1 x 1"));
}

TEST_F(StackFiles, EquallyBrightColoursAreDifferentLabels) {
  const auto labels_of = [&](const std::string& name, const std::string& content) {
    return LabelMap(saved(name, content), options).components({}).labels;
  };
  const auto red_and_green = testing::ElementsAre("16711680", "33280");
  const std::string plain = "P3 3 1 255  255 0 0  0 130 0  0 0 0";
  EXPECT_EQ(values_in(grid_of("c.ppm", plain)), (Values{76, 76, 0}));
  EXPECT_THAT(labels_of("c.ppm", plain), red_and_green);
  EXPECT_THAT(labels_of("c.tif", tiff({.samples = 3, .photometric = PHOTOMETRIC_RGB},
                                      {255, 0, 0, 0, 130, 0})),
              red_and_green);
  const std::string header = "NRRD0004\ntype: uchar\ndimension: 2\nencoding: ascii\n";
  EXPECT_THAT(labels_of("c.nrrd", header + "sizes: 3 4\nkinds: domain RGBA-color\n\n"
                                           "255 0 9  0 130 9  0 0 9  1 1 0"),
              red_and_green);
  EXPECT_THAT(labels_of("deep.ppm", "P3 2 1 999  1 0 0  0 1 0"),
              testing::ElementsAre("4294967296", "65536"));
  options.labels = {33280};
  EXPECT_THAT(labels_of("c.ppm", plain), testing::ElementsAre("33280"));
  options.labels.clear();
  options.threshold = 50;
  EXPECT_THROW(labels_of("c.ppm", plain), InputError);
  options.channel = 2;
  EXPECT_THAT(labels_of("c.ppm", plain), testing::ElementsAre("130"));
}

TEST_F(StackFiles, KeepingValuesDoesNotChangeWhichCellsAreFilled) {
  const auto file = saved("c.ppm", "P3 2 1 255  255 255 255  0 0 255");
  options.labels = {255};
  EXPECT_THROW(LabelMap(file, options, ValueUse::kept), InputError);
  options.channel = 1;
  EXPECT_EQ(LabelMap(file, options, ValueUse::kept).shape(), read_shape(file, options).shape);
}

TEST_F(StackFiles, SlicesComeInNaturalOrder) {
  save_slices({{"s10.pgm", 3}, {"S9.PGM", 2}, {"s08.pgm", 1}, {"._s9.pgm", 9}, {"Thumbs.db", 9}});
  const Grid grid = read_grid(folder, options);
  EXPECT_THAT(grid.sizes, testing::ElementsAre(1, 1, 3));
  EXPECT_EQ(values_in(grid), (Values{1, 2, 3}));
  EXPECT_THAT(warnings, testing::IsEmpty());
  save_slices({{"notes.txt", 9}});
  EXPECT_EQ(values_in(read_grid(folder, options)), (Values{1, 2, 3}));
  EXPECT_THAT(std::exchange(warnings, {}), testing::ElementsAre(testing::HasSubstr("notes.txt")));
  save_slices({{"s11 copy.pgm", 4}});
  EXPECT_THAT(folder_refusal(), testing::HasSubstr("\"s11 copy.pgm\""));
  remove(folder / "s11 copy.pgm");
  save_slices({{"s12.pgm", 4}});
  EXPECT_THAT(folder_refusal(), testing::HasSubstr("by 2 from \"s10.pgm\" to \"s12.pgm\""));
  warnings.clear();
}

TEST_F(StackFiles, SlicesMayBeNamedByNegativeOrDecimalPositions) {
  using Names = std::array<const char*, 3>;
  const auto save_only = [&](const Names& names) {
    for (const auto& entry : std::filesystem::directory_iterator(folder)) remove(entry.path());
    save_slices({{names[0], 1}, {names[1], 2}, {names[2], 3}});
  };
  for (const Names& names : std::vector<Names>{{"s-1.pgm", "s0.pgm", "s1.pgm"},
                                               {"c1_z-2.pgm", "c1_z-1.pgm", "c1_z0.pgm"},
                                               {"0.25.pgm", "0.5.pgm", "0.75.pgm"},
                                               {"z1.0.pgm", "z1.5.pgm", "z2.0.pgm"},
                                               {"z0.33mm.pgm", "z0.67mm.pgm", "z1mm.pgm"},
                                               {"z-0.5.pgm", "z0.pgm", "z0.5.pgm"},
                                               {"s-1.pgm", "s-2.pgm", "s-3.pgm"},
                                               {"s-1.0.pgm", "s-1.5.pgm", "s-2.0.pgm"},
                                               {"ct1.9.pgm", "ct1.10.pgm", "ct1.11.pgm"}}) {
    save_only(names);
    EXPECT_EQ(values_in(read_grid(folder, options)), (Values{1, 2, 3})) << names[0];
    EXPECT_THAT(warnings, testing::IsEmpty()) << names[0];
  }
  save_only({"z-1.pgm", "z0.pgm", "z0.5.pgm"});
  EXPECT_THAT(folder_refusal(), testing::HasSubstr("by 0.5, but by 1 from \"z-1.pgm\""));
}

TEST_F(StackFiles, AFolderThatIsNotOneStackIsRefused) {
  options.warn = nullptr;
  EXPECT_THAT(folder_refusal(), testing::HasSubstr("without slices"));
  saved("IM1", std::string(128, ' ') + "DICM");
  EXPECT_THAT(folder_refusal(), testing::HasSubstr("DICOM is not read"));
  save_slices({{"z1_c1.pgm", 1}});
  saved("z2_c1.pgm", "P2 2 1 9 1 1");
  EXPECT_THAT(folder_refusal(), testing::HasSubstr("z2_c1.pgm: it has 2 x 1 pixels, but \"z1_c1"));
  saved("z2_c1.pgm", "P2 1 1 999 1");
  EXPECT_THAT(folder_refusal(), testing::HasSubstr("bit depth"));
  save_slices({{"z1_c2.pgm", 1}});
  EXPECT_THAT(folder_refusal(), testing::HasSubstr("share the number 1"));
  save_slices({{"mask1.pgm", 1}, {"mask2.pgm", 1}});
  EXPECT_THAT(folder_refusal(), testing::HasSubstr("2 series"));
}

TEST_F(StackFiles, AMaskKeepsItsGridInEveryImageFormat) {
  const ShapeFile file = load("h.pbm", "P1 4 3 1110 0010 0000");
  for (const char* name : {"m.png", "m.tif", "m.TIFF"}) {
    write_shape(folder / name, file.shape, {file.units});
    const ShapeFile again = read_shape(folder / name, options);
    EXPECT_TRUE(again.shape == file.shape) << name;
    EXPECT_THAT(again.units.grid_sizes, testing::ElementsAre(4, 3));
  }
  EXPECT_THROW(write_shape(folder / "cube.png", shape_of(3, {{{0, 0, 0}, {1, 1, 1}}})), InputError);
}

TEST_F(StackFiles, WrittenImagesReadBackTheSame) {
  const Geometry geometry{.spacing = {0.3, 0.48828125, 2.5}, .unit = "mm"};
  for (const std::uint32_t largest : {1, 255, 256, 65535, 65536}) {
    const Values labels{1, 0, largest, 0, 0, 1};
    std::ostringstream stack;
    put_tiff(stack,
             {{3, 2, 1},
              CellType::uint32,
              CellOrder::first_axis_fastest,
              std::as_bytes(std::span(labels))},
             geometry);
    const Grid grid = grid_of("s.tif", stack.str());
    EXPECT_EQ(values_in(grid), labels);
    EXPECT_THAT(grid.sizes, testing::ElementsAre(3, 2, 1));
    EXPECT_THAT(grid.geometry.value().spacing,
                testing::ElementsAre(0.3, testing::DoubleNear(0.48828125, 1e-7), 2.5));
    std::ostringstream image;
    if (largest > 65535) {
      EXPECT_THROW(put_png(image, {{3, 2},
                                   CellType::uint32,
                                   CellOrder::first_axis_fastest,
                                   std::as_bytes(std::span(labels))}),
                   InputError);
    } else {
      put_png(image, {{3, 2},
                      CellType::uint32,
                      CellOrder::first_axis_fastest,
                      std::as_bytes(std::span(labels))});
      EXPECT_EQ(values_in(grid_of("s.png", image.str())), labels);
    }
  }
  const std::vector<std::uint8_t> mask{1, 1, 1, 0, 0, 1};
  std::ostringstream image;
  put_png(image,
          {{3, 2}, CellType::uint8, CellOrder::first_axis_fastest, std::as_bytes(std::span(mask))});
  EXPECT_EQ(values_in(grid_of("s.png", image.str())), (Values{255, 255, 255, 0, 0, 255}));
}

TEST_F(StackFiles, AMaskInTheAlphaChannelNeedsItsChannel) {
  const std::string text =
      "NDims = 2\nDimSize = 2 1\nElementNumberOfChannels = 4\nElementType = MET_UCHAR\n"
      "ElementDataFile = LOCAL\n" +
      std::string("\7\7\7\0\0\0\0\7", 8);
  EXPECT_THAT(refusal("a.mha", text), testing::HasSubstr("--channel 4 reads the opacity"));
  options.channel = 4;
  EXPECT_TRUE(load("a.mha", text).shape == shape_of(2, {{{1, 0}, {2, 1}}}));
}

}  // namespace
}  // namespace ndevm::formats
