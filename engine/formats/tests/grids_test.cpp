#include <bzlib.h>
#include <png.h>
#include <sys/resource.h>
#include <zip.h>
#include <zlib.h>

#include <array>
#include <cstring>

#include "file_fixture.hpp"

namespace ndevm::formats {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

#if defined(__SANITIZE_ADDRESS__)
constexpr bool address_sanitizer = true;
#elif defined(__has_feature)
constexpr bool address_sanitizer = __has_feature(address_sanitizer);
#else
constexpr bool address_sanitizer = false;
#endif

/// Three cells wide and two high, X1 fastest; it differs from all its mirror images.
const std::string hook_cells = "\1\1\1\0\0\1"s;
Shape hook() { return shape_of(2, {{{0, 0}, {3, 1}}, {{2, 1}, {3, 2}}}); }

std::string as_big_shorts(const std::string& cells) {
  std::string wide;
  for (const char cell : cells) wide += {'\0', cell};
  return wide;
}

std::string bzipped(std::string plain) {
  std::string packed(plain.size() + 1000, '\0');
  unsigned size = packed.size();
  BZ2_bzBuffToBuffCompress(packed.data(), &size, plain.data(), plain.size(), 1, 0, 0);
  return packed.substr(0, size);
}

std::string npy(const std::string& descr, const std::string& fortran, const std::string& shape,
                const std::string& cells) {
  const std::string header =
      "{'descr': '" + descr + "', 'fortran_order': " + fortran + ", 'shape': " + shape + ", }\n";
  return "\x93NUMPY\1\0"s + static_cast<char>(header.size()) + '\0' + header + cells;
}

std::string nrrd(const std::string& fields) {
  return "NRRD0004\ndimension: 2\nsizes: 3 2\n" + fields;
}

/// A header in this machine's byte order, with an intercept of 100, before `cells`.
std::string nifti(const std::string& magic, const std::string& cells, float slope = 0) {
  const bool second = magic.ends_with('2');
  std::string header(second ? 544 : 352, '\0');
  const auto put = [&](std::size_t at, auto field) {
    std::memcpy(&header[at], &field, sizeof field);
  };
  put(0, static_cast<std::int32_t>(header.size() - 4));
  header.replace(second ? 4 : 344, 3, magic);
  put(second ? 12 : 70, std::int16_t{2});
  second ? put(16, std::array<std::int64_t, 3>{2, 3, 2})
         : put(40, std::array<std::int16_t, 3>{2, 3, 2});
  second ? put(176, std::array<double, 2>{slope, 100}) : put(112, std::array<float, 2>{slope, 100});
  return header + cells;
}

std::string png(png_uint_32 format, const std::string& pixels, png_uint_32 width = 3) {
  png_image image{.version = PNG_IMAGE_VERSION, .width = width, .height = 2, .format = format};
  std::string file(1000, '\0');
  png_alloc_size_t size = file.size();
  png_image_write_to_memory(&image, file.data(), &size, 0, pixels.data(), 0, nullptr);
  return file.substr(0, size);
}

std::string png_word(std::uint32_t number) {
  std::string bytes;
  for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(number >> shift);
  return bytes;
}

std::string png_chunk_of(const std::string& type, const std::string& data) {
  const std::string body = type + data;
  return png_word(data.size()) + body +
         png_word(crc32(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}

std::string with_png_size(std::string file, std::uint32_t width, std::uint32_t height) {
  return file.replace(
      8, 25, png_chunk_of("IHDR", png_word(width) + png_word(height) + file.substr(24, 5)));
}

/// The hook as an interlaced image of one bit a pixel, whose palette has white first.
std::string interlaced_palette_png() {
  std::string file;
  png_structp writer = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(writer);
  const auto append = [](png_structp from, png_bytep bytes, std::size_t count) {
    static_cast<std::string*>(png_get_io_ptr(from))->append(bytes, bytes + count);
  };
  png_set_write_fn(writer, &file, append, [](png_structp) {});
  png_set_IHDR(writer, info, 3, 2, 1, PNG_COLOR_TYPE_PALETTE, PNG_INTERLACE_ADAM7, 0, 0);
  const std::array<png_color, 2> palette{{{255, 255, 255}, {0, 0, 0}}};
  png_set_PLTE(writer, info, palette.data(), 2);
  std::array<png_byte, 2> bits{0x00, 0xC0};
  std::array rows{&bits[0], &bits[1]};
  png_set_rows(writer, info, rows.data());
  png_write_png(writer, info, PNG_TRANSFORM_IDENTITY, nullptr);
  png_destroy_write_struct(&writer, &info);
  return file;
}

std::string meta(const std::string& fields) {
  return "ObjectType = Image\nNDims = 2\nDimSize = 3 2\n" + fields;
}

class GridFiles : public FileTest {
 protected:
  std::string npz(const std::vector<std::pair<std::string, std::string>>& members) {
    zip_t* archive = zip_open((folder / "zipped").c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
    for (const auto& [name, bytes] : members) {
      zip_file_add(archive, name.c_str(), zip_source_buffer(archive, bytes.data(), bytes.size(), 0),
                   0);
    }
    zip_close(archive);
    return read_file(folder / "zipped");
  }

  std::string gzipped(const std::string& plain) {
    gzFile file = gzopen((folder / "packed").c_str(), "wb");
    gzwrite(file, plain.data(), plain.size());
    gzclose(file);
    return read_file(folder / "packed");
  }

  /// The hook in every format. Each file ends with a byte that it needs.
  std::vector<std::pair<std::string, std::string>> hooks() {
    return {
        {"h_3x2_uint8.raw", hook_cells},
        {"h_3x2_uint8.RAW.gz", gzipped(hook_cells)},
        {"h_3x2.raw.bz2", bzipped(hook_cells)},
        {"h.npy", npy("|b1", "True", "(3, 2)", hook_cells)},
        {"h.npy", npy(">i2", "False", "(3L, 2L)", as_big_shorts("\1\0\1\0\1\1"s))},
        {"h.npy", npy("<f2", "True", "(3, 2)", "\0\x3C\1\0\0\xBC\0\x80\0\x7E\0\x7C"s)},
        {"h.nrrd", nrrd("type: uchar\n# note\nkey:=a: b\nencoding: raw\n\n" + hook_cells)},
        {"h.nrrd",
         nrrd("Type: Short\r\nendian: big\r\nencoding: gz\r\nlineskip: 1\r\nbyte skip: 2\r\n\r\n"
              "skipped\n" +
              gzipped("??" + as_big_shorts(hook_cells)))},
        {"h.nrrd", nrrd("type: uint8\nencoding: bzip2\n\n" + bzipped(hook_cells))},
        {"h.nrrd", nrrd("type: float\nencoding: ascii\n\n1 -2.5 1e9\nNaN 0 1")},
        {"h.nrrd", nrrd("type: uint8\nencoding: hex\n\n01fF0A\n000001")},
        {"h.nii", nifti("n+1", hook_cells)},
        {"h.nii.gz", gzipped(nifti("n+2", hook_cells))},
        {"h.pbm", "P1\n# note\n3 2\n111\n0 0 1"},
        {"h.pbm", "P4 3 2\n\xFF\x3F"},
        {"h.pgm", "\xEF\xBB\xBFP2\r\n3 2\r\n999\r\n999 1 256\r\n0 0 7"},
        {"h.pgm", "P5 3 2 255\n\n \t\0\0#"s},
        {"h.pgm.gz", gzipped("P5 3 2 65535\n" + as_big_shorts(hook_cells))},
        {"h.ppm", "P3 3 2 9\n1 0 0  0 1 0  0 0 1\n0 0 0  0 0 0  9 9 9"},
        {"h.ppm", "P6 3 2 255\n\1\0\0\0\1\0\0\0\1\0\0\0\0\0\0\7\7\7"s},
        {"h.ppm", "P6 3 2 999\n" + as_big_shorts("\1\0\0\0\1\0\0\0\1\0\0\0\0\0\0\7\7\7"s)},
        {"h.npz", npz({{"arr_0.npy", npy("|b1", "True", "(3, 2)", hook_cells)}})},
        {"h.mha", meta("ElementType = MET_UCHAR\nElementDataFile = LOCAL\n") + hook_cells},
        {"h.mha",
         meta("ElementType=MET_SHORT\r\nCompressedData=True\r\nElementDataFile=Local\r\n") +
             gzipped(as_big_shorts(hook_cells))},
        {"h.mha",
         meta("ElementType = MET_INT\nBinaryData = False\nElementDataFile = LOCAL\n1 2 -3\n0 0 1")},
        {"h.png", png(PNG_FORMAT_GRAY, hook_cells)},
        {"h.png", png(PNG_FORMAT_LINEAR_Y, as_big_shorts(hook_cells))},
        {"h.png", png(PNG_FORMAT_RGBA, "\0\0\1\1\1\0\0\1\7\7\7\7\7\7\7\0\0\0\0\0\0\1\0\1"s)}};
  }
};

TEST_F(GridFiles, EveryFormatGivesTheSameShape) {
  for (const auto& [name, content] : hooks()) {
    SCOPED_TRACE(name + testing::PrintToString(content.substr(0, 60)));
    const ShapeFile file = load(name, content);
    EXPECT_TRUE(file.shape == hook());
    EXPECT_THAT(file.units.grid_sizes, testing::ElementsAre(3, 2));
  }
  EXPECT_THAT(warnings, testing::IsEmpty());
}

TEST_F(GridFiles, EveryTruncationIsRefused) {
  for (const auto& [name, content] : hooks()) {
    for (std::size_t length = 0; length < content.size(); ++length) {
      EXPECT_NE(refusal(name, content.substr(0, length)), "accepted") << name << ' ' << length;
    }
  }
}

TEST_F(GridFiles, CellsPastThoseOfTheHeaderAreRefused) {
  for (const auto& [name, content] : hooks()) {
    // These two say where they end, so what follows is not cells.
    if (name == "h.npz" || name == "h.png") continue;
    EXPECT_NE(refusal(name, content + " 11"), "accepted") << name;
  }
  const std::string image = png(PNG_FORMAT_GRAY, hook_cells);
  EXPECT_THAT(refusal("h.png", image + image), HasSubstr("a second image"));
  EXPECT_THAT(refusal("h.png", with_png_size(image, 3, 1)), HasSubstr("Too much image data"));
  EXPECT_THAT(refusal("h.nii.gz", gzipped(nifti("n+1", hook_cells + '\0'))),
              HasSubstr("more than the 6 bytes"));
  EXPECT_TRUE(load("h.pgm", "P5 3 2 255\n" + hook_cells + '\n').shape == hook());
}

TEST_F(GridFiles, AnAnimationNeedsAFrame) {
  const auto pixels_of = [](const std::string& file) {
    const std::size_t start = file.find("IDAT") + 4;
    return file.substr(start, file.find("IEND") - 8 - start);
  };
  const auto control = [](int number, int width, int left, char disposal) {
    return png_chunk_of("fcTL", png_word(number) + png_word(width) + png_word(2) + png_word(left) +
                                    png_word(0) + png_word(1) + disposal + '\0');
  };
  // The second frame clears the right column until the third, which fills the left one.
  std::string file = png(PNG_FORMAT_GRAY, hook_cells);
  file.insert(file.find("IEND") - 4,
              control(1, 1, 2, '\2') +
                  png_chunk_of("fdAT", png_word(2) + pixels_of(png(PNG_FORMAT_GRAY, "\0\0"s, 1))) +
                  control(3, 1, 0, '\0') +
                  png_chunk_of("fdAT", png_word(4) + pixels_of(png(PNG_FORMAT_GRAY, "\1\1", 1))));
  file.insert(file.find("IDAT") - 4,
              png_chunk_of("acTL", png_word(3) + png_word(0)) + control(0, 3, 0, '\0'));
  EXPECT_THAT(refusal("h.png", file), HasSubstr("--frame 1 to 3"));
  options.frame = 1;
  EXPECT_TRUE(load("h.png", file).shape == hook());
  options.frame = 2;
  EXPECT_TRUE(load("h.png", file).shape == shape_of(2, {{{0, 0}, {2, 1}}}));
  options.frame = 3;
  EXPECT_TRUE(load("h.png", file).shape ==
              shape_of(2, {{{0, 0}, {3, 1}}, {{2, 1}, {3, 2}}, {{0, 1}, {1, 2}}}));
}

TEST_F(GridFiles, AnOptionMustActOnOneOfTheFiles) {
  const std::vector<std::pair<const char*, ReadOptions>> idle{
      {"--frame", {.frame = 1}},       {"--channel", {.channel = 1}},
      {"--array", {.array = "a"}},     {"--all-axes", {.all_axes = true}},
      {"--sizes", {.raw = {{6}}}},     {"--header-bytes", {.raw = {.header_bytes = 1}}},
      {"--decimals", {.decimals = 1}}, {"--where", {.where = {"a=1"}}}};
  for (const auto& [flag, given] : idle) {
    options = given;
    EXPECT_THAT(refusal("h.pbm", "P1 3 2 111001"), HasSubstr(flag + " does not act"s));
    EXPECT_THROW(read_grid(folder / "h.pbm", options), InputError) << flag;
  }
  const auto boxes = saved("b.json", R"({"boxes": [[[0, 0], [1, 1]]]})");
  EXPECT_NO_THROW(read_shapes({boxes, folder / "h.pbm"}, {.threshold = 1, .decimals = 1}));
  EXPECT_THROW(read_operands({{boxes, {.threshold = 2}}, {folder / "h.pbm", {.threshold = 1}}}),
               InputError);
}

TEST_F(GridFiles, AGreyScanNeedsAThreshold) {
  const std::string grey = "P2 3 2 9  9 9 9 1 1 9";
  EXPECT_THAT(refusal("h.pgm", grey), HasSubstr("--threshold"));
  EXPECT_NO_THROW(read_grid(folder / "h.pgm"));
  EXPECT_NO_THROW(read_operands({{.path = folder / "h.pgm", .grid_only = true}}));
  EXPECT_EQ(load("full.pgm", "P2 2 1 9  9 9").shape.vertex_count(), 4U);
  options.threshold = 2;
  EXPECT_TRUE(load("h.pgm", grey).shape == hook());
}

TEST_F(GridFiles, ACtScanNeedsAThresholdThoughSomeCellsAreZero) {
  // The larger one is read in slabs.
  for (const std::size_t rows : {1, 2200}) {
    std::string cells;
    for (std::size_t cell = 0; cell < 1000 * rows; ++cell) {
      cells += cell % 1000 < 700 ? "\xFC\x18"s : cell % 1000 < 702 ? "\0\0"s : "\0\xA0"s;
    }
    options.raw = {{1000, rows}, CellType::int16, true};
    EXPECT_THAT(refusal("ct.raw", cells), HasSubstr("--threshold"));
    options.raw.type = CellType::uint16;
    EXPECT_EQ(load("ct.raw", cells).shape.vertex_count(), 8U);
  }
}

TEST_F(GridFiles, ASliceOfAnotherFormatIsNotLeftOut) {
  create_directory(folder / "stack");
  for (const char* name : {"s1.pgm", "s2.pgm", "s2.json", "notes.txt"}) {
    write_file(folder / "stack" / name, "P2 2 1 9  0 9");
  }
  EXPECT_EQ(read_grid(folder / "stack", options).sizes.back(), 2U);
  write_file(folder / "stack/s3.jpg", "");
  EXPECT_THAT([&] { read_grid(folder / "stack", options); },
              testing::ThrowsMessage<InputError>(HasSubstr("s3.jpg")));
}

TEST_F(GridFiles, JoinedGzipMembersAreOneStream) {
  EXPECT_TRUE(load("h_3x2.raw.gz", gzipped("\1\1") + gzipped(hook_cells.substr(2))).shape ==
              hook());
}

TEST_F(GridFiles, HeadersFindTheirDataFiles) {
  saved("all.raw", "junk" + hook_cells);
  saved("row08.raw", hook_cells.substr(0, 3));
  saved("row10.raw", hook_cells.substr(3));
  for (const char* data : {"byte skip: -1\ndata file: all.raw", "datafile: row%02d.raw 8 10 2\n",
                           "data file: LIST\nrow08.raw\n./row10.raw\n"}) {
    EXPECT_TRUE(load("h.nhdr", nrrd("type: uint8\nencoding: raw\n"s + data)).shape == hook())
        << data;
  }
  saved("h.img", hook_cells);
  EXPECT_TRUE(load("h.hdr", nifti("ni1", "")).shape == hook());
}

TEST_F(GridFiles, ThresholdsSeeScaledValuesInTheCellsOwnPrecision) {
  options.threshold = 102;
  EXPECT_TRUE(load("h.nii", nifti("n+1", hook_cells, 2)).shape == hook());
  options.threshold = 0.7L;
  for (const std::string type : {"float", "double"}) {
    const std::string fields = "type: " + type + "\nencoding: text\n\n0.7 0.7 1 0.69999 nan 0.7";
    EXPECT_TRUE(load("h.nrrd", nrrd(fields)).shape == hook()) << type;
  }
}

TEST_F(GridFiles, PromisesAreCheckedBeforeMemoryIsTaken) {
  // Eight terabytes: to allocate them would throw something else, or end the test.
  options.limits.max_cells = UINT64_MAX;
  const std::string huge = npy("<f8", "True", "(1000000, 1000000)", "few bytes");
  EXPECT_THAT(refusal("h.npy", huge), HasSubstr("cut short"));
  EXPECT_THAT(refusal("h.npy.gz", gzipped(huge)), HasSubstr("cut short"));
  EXPECT_THAT(refusal("h.pbm", "P1 3000000 3000000 0 1"), HasSubstr("cut short"));
  EXPECT_THAT(refusal("h.pbm", "P4 9000000 9000000 01"), HasSubstr("cut short"));
  EXPECT_THAT(refusal("h_4294967296x4294967296.raw", ""), HasSubstr("past the limit"));
}

TEST_F(GridFiles, APaletteGivesColoursOrIndices) {
  EXPECT_THAT(refusal("h.png", interlaced_palette_png()), HasSubstr("index 0 is not black"));
  options.threshold = 128;
  EXPECT_TRUE(load("h.png", interlaced_palette_png()).shape == hook());
  options.threshold.reset();
  options.labels = {1};
  EXPECT_TRUE(load("h.png", interlaced_palette_png()).shape == shape_of(2, {{{0, 1}, {2, 2}}}));
  EXPECT_THAT(warnings, testing::IsEmpty());
}

TEST_F(GridFiles, AnArchiveOfSeveralArraysNeedsAName) {
  const std::string archive = npz({{"scan.npy", npy("|u1", "True", "(1,)", "\1")},
                                   {"mask.npy", npy("|b1", "True", "(3, 2)", hook_cells)}});
  EXPECT_THAT(refusal("h.npz", archive), HasSubstr("--array: \"scan\", \"mask\""));
  options.array = "msk";
  EXPECT_THAT(refusal("h.npz", archive), HasSubstr("did you mean \"mask\""));
  options.array = "mask";
  EXPECT_TRUE(load("h.npz", archive).shape == hook());
}

TEST_F(GridFiles, MetaImageFindsItsDataFiles) {
  saved("all cells.raw", "junk" + hook_cells);
  saved("row.01", hook_cells.substr(0, 3));
  saved("row.02", hook_cells.substr(3));
  for (const char* data :
       {"HeaderSize = -1\nElementDataFile = all cells.raw",
        "HeaderSize = 4\nElementDataFile = all cells.raw\n", "ElementDataFile = row.%02d 1 2\n",
        "ElementDataFile = LIST 1D\nrow.01\nrow.02\n"}) {
    EXPECT_TRUE(load("h.mhd", meta("ElementType = MET_UCHAR\n"s + data)).shape == hook()) << data;
  }
  EXPECT_THAT(warnings, testing::IsEmpty());
}

TEST_F(GridFiles, MetaImageListsItsAxesInLps) {
  const std::string header = meta(
      "Offset = 10 20\nElementSpacing = 0.5 2\nTransformMatrix = 0 1 -1 0\nElementType = "
      "MET_UCHAR\n"
      "ElementDataFile = LOCAL\n");
  const Geometry expected{{0.5, 2}, WorldVector{-10, -20, 0}, {{0, -1, 0}, {1, 0, 0}}, ""};
  EXPECT_TRUE(load("h.mha", header + hook_cells).units.geometry == expected);
  EXPECT_EQ(
      load("h.mha", "ImagePosition = 3 4\n" + header + hook_cells).units.geometry.value().origin,
      (WorldVector{-3, -4, 0}));
}

TEST_F(GridFiles, MetaImageChannelsAreNotSpace) {
  const std::string file =
      meta("ElementNumberOfChannels = 2\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n") +
      as_big_shorts(hook_cells);
  EXPECT_THAT(refusal("h.mha", file), HasSubstr("--channel 1 to 2"));
  options.channel = 2;
  EXPECT_TRUE(load("h.mha", file).shape == hook());
}

TEST_F(GridFiles, APngPastTheWidthLimitNamesIt) {
  const std::string file = with_png_size(png(PNG_FORMAT_GRAY, hook_cells), 1000001, 2);
  EXPECT_THAT(refusal("h.png", file), HasSubstr("1000001 x 2 pixels is past the limit of 1000000"));
}

TEST_F(GridFiles, AHugeFileUnderAMemoryCapNamesTheLimitItMeets) {
  if (address_sanitizer) GTEST_SKIP() << "the sanitizer needs terabytes of address space";
  const std::filesystem::path path = saved("h_2048x2048x2048_uint8.raw", "");
  resize_file(path, std::uint64_t{1} << 33);
  const auto read_under_cap = [&] {
    const rlimit cap{rlim_t{4} << 30, rlim_t{4} << 30};
    setrlimit(RLIMIT_AS, &cap);
    try {
      read_grid(path, options);
    } catch (const InputError& error) {
      std::fputs(error.what(), stderr);
      std::_Exit(2);
    }
  };
  EXPECT_EXIT(read_under_cap(), testing::ExitedWithCode(2), "limit of 4294967296; --max-cells");
  options.limits.max_cells = UINT64_MAX;
  EXPECT_EXIT(read_under_cap(), testing::ExitedWithCode(2), "8192 MiB .* limit of 4096 MiB");
}

TEST_F(GridFiles, FaultsNameTheCause) {
  std::string damaged = gzipped(hook_cells);
  damaged[damaged.size() - 6] ^= 1;
  for (const auto& [name, content, message] : std::vector<std::array<std::string, 3>>{
           {"h.raw", hook_cells, "give --sizes"},
           {"h_2x2_uint8.raw", hook_cells, "--sizes 2x2 --type uint8: the file holds more"},
           {"h_3x2.raw.gz", damaged, "damaged"},
           {"h.jpg", "II", "names no format"},
           {"h.dcm", "", "dcm2niix"},
           {"IM0001", std::string(128, '\0') + "DICM", "dcm2niix"},
           {"h.npy", npy("<c16", "True", "(1,)", ""), "the dtype is \"<c16\""},
           {"h.npy", npy("|u1", "True", "()", "\1"), "1 to 8 dimensions"},
           {"h.npy", npy("|u1", "True", "(99999, 99999)", ""), "--max-cells"},
           {"h.nrrd", nrrd("type: short\nencoding: raw\n\n"), "no \"endian\""},
           {"h.nrrd", nrrd("byte skp: 1\n"),
            "line 4: unknown field \"byte skp\"; did you mean \"byte skip\""},
           {"h.nrrd", nrrd("type: uchar\nencoding: ascii\n\n1 2 256 4 5 6"), "value 3 is \"256\""},
           {"h.nhdr", nrrd("type: uchar\nencoding: raw\ndata file: lost.raw"),
            "\"lost.raw\": cannot read"},
           {"h.pgm", "P2 1 2 9\n1\n10", "line 3: a pixel must be"}}) {
    EXPECT_THAT(refusal(name, content), HasSubstr(message));
  }
}

}  // namespace
}  // namespace ndevm::formats
