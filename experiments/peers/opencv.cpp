// OpenCV's labelling of 2D images, with its default algorithm.
#include <climits>
#include <opencv2/imgproc.hpp>

#include "image_labelling.hpp"

namespace ndevm::experiments {
namespace {

struct OpenCv {
  struct Labels {
    cv::Mat image;
    int count_with_background = 0;
  };

  static void check(const PeerImage& image) {
    if (image.sizes.size() != 2 || image.count > INT_MAX) {
      throw Unsupported("OpenCV labels 2D images of fewer than 2^31 pixels");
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

const VariantRegistration opencv_regions({"label_regions", "opencv",
                                          "OpenCV's connectedComponentsWithStats (2D)",
                                          prepare_opencv_regions});
const LabellingRegistration<OpenCv> opencv_labelling("opencv", "OpenCV " CV_VERSION " (2D)");

}  // namespace
}  // namespace ndevm::experiments
