// OpenCV on 2D images: labelling with its default algorithm, morphology, and filling holes.
#include <climits>
#include <opencv2/imgproc.hpp>

#include "image_labelling.hpp"
#include "ndevm/experiments/answer.hpp"

namespace ndevm::experiments {
namespace {

struct OpenCv {
  struct Labels {
    cv::Mat image;
    int count_with_background = 0;
  };

  static void check(const PeerImage& image) {
    if (image.sizes.size() != 2 || image.count > INT_MAX) {
      throw Unsupported("OpenCV takes 2D images of fewer than 2^31 pixels");
    }
    cv::setNumThreads(1);
  }

  static cv::Mat mask(const PeerImage& image) {
    const int type = image.type == CellType::uint8    ? CV_8UC1
                     : image.type == CellType::uint16 ? CV_16UC1
                                                      : CV_16SC1;
    cv::Mat cells(static_cast<int>(image.sizes[1]), static_cast<int>(image.sizes[0]), type,
                  const_cast<void*>(image.cells));
    if (image.is_mask()) return cells;
    return cells >= image.level;
  }

  static Labels label(const cv::Mat& mask, Connectivity connectivity) {
    Labels labels;
    labels.count_with_background = cv::connectedComponents(
        mask, labels.image, connectivity == Connectivity::face ? 4 : 8, CV_32S);
    return labels;
  }

  static Facts facts(const Labels& labels) {
    return label_image_facts<int>(labels.count_with_background - 1,
                                  {labels.image.ptr<int>(), labels.image.total()});
  }
};

/// Row 0 of the tables is the background's.
struct OpenCvRegions {
  cv::Mat labels;
  cv::Mat boxes;
  cv::Mat centres;
};

LabelledRegions from_opencv(const OpenCvRegions& found, const PeerImage& image) {
  std::vector<Region> regions;
  for (int label = 1; label < found.boxes.rows; ++label) {
    const int* box = found.boxes.ptr<int>(label);
    Region& region = regions.emplace_back();
    region.content = box[cv::CC_STAT_AREA];
    for (int place = 0; place < 2; ++place) {
      const std::size_t axis = image.axis(place);
      region.bounds.low[axis] = box[cv::CC_STAT_LEFT + place];
      region.bounds.high[axis] = region.bounds.low[axis] + box[cv::CC_STAT_WIDTH + place];
      region.centroid[axis] = found.centres.at<double>(label, place) + 0.5;
    }
  }
  return {LabelImage(std::span(found.labels.ptr<int>(), found.labels.total())), std::move(regions)};
}

std::unique_ptr<Call> prepare_opencv_regions(Input& input, const Options& options) {
  const PeerImage image(input);
  OpenCv::check(image);
  const auto label = [image, neighbours = options.connectivity == Connectivity::face ? 4 : 8] {
    OpenCvRegions found;
    cv::connectedComponentsWithStats(OpenCv::mask(image), found.labels, found.boxes, found.centres,
                                     neighbours, CV_32S);
    return found;
  };
  return timed(label, [image](const OpenCvRegions& found) { return from_opencv(found, image); });
}

CellMask mask_of(const cv::Mat& cells) { return {{cells.data, cells.data + cells.total()}}; }

template <cv::MorphTypes step>
std::unique_ptr<Call> prepare_opencv_box(Input& input, const Options& options) {
  const PeerImage image(input);
  OpenCv::check(image);
  const Point radius = by_axis(options, 2);
  if (std::ranges::max(radius) > 1000) {
    throw Unsupported("OpenCV holds the box cell by cell, so its radius is kept to 1,000");
  }
  const auto side = [&](int place) { return static_cast<int>(2 * radius[image.axis(place)] + 1); };
  const auto run = [image, box = cv::getStructuringElement(cv::MORPH_RECT, {side(0), side(1)})] {
    cv::Mat result;
    cv::morphologyEx(OpenCv::mask(image), result, step, box, {-1, -1}, 1, cv::BORDER_CONSTANT, 0);
    return result;
  };
  return timed(run, mask_of);
}

/// Floods the empty cells from a margin around the image, and takes all that stay dry.
std::unique_ptr<Call> prepare_opencv_filling(Input& input, const Options& /*options*/) {
  const PeerImage image(input);
  OpenCv::check(image);
  const auto run = [image] {
    const cv::Mat mask = OpenCv::mask(image);
    cv::Mat flooded;
    cv::copyMakeBorder(mask, flooded, 1, 1, 1, 1, cv::BORDER_CONSTANT, 0);
    cv::floodFill(flooded, {0, 0}, 1);
    cv::Mat result = flooded(cv::Rect(1, 1, mask.cols, mask.rows)) == 0;
    result |= mask;
    return result;
  };
  return timed(run, mask_of);
}

const VariantRegistration opencv_dilate({"dilate_grid", "opencv", "OpenCV's dilate (2D)",
                                         prepare_opencv_box<cv::MORPH_DILATE>});
const VariantRegistration opencv_erode({"erode_grid", "opencv", "OpenCV's erode (2D)",
                                        prepare_opencv_box<cv::MORPH_ERODE>});
const VariantRegistration opencv_filling({"fill_holes_grid", "opencv",
                                          "OpenCV's floodFill from outside (2D)",
                                          prepare_opencv_filling});
const VariantRegistration opencv_regions({"label_regions", "opencv",
                                          "OpenCV's connectedComponentsWithStats (2D)",
                                          prepare_opencv_regions});
const LabellingRegistration<OpenCv> opencv_labelling("opencv", "OpenCV " CV_VERSION " (2D)");

}  // namespace
}  // namespace ndevm::experiments
