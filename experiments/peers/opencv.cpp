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

  static void check(const ByteImage& image) {
    if (image.sizes.size() != 2 || image.cells.size() > INT_MAX) {
      throw Unsupported("OpenCV labels 2D images of fewer than 2^31 pixels");
    }
    cv::setNumThreads(1);
  }

  static cv::Mat mask(const ByteImage& image) {
    cv::Mat cells(static_cast<int>(image.sizes[1]), static_cast<int>(image.sizes[0]), CV_8UC1,
                  const_cast<std::uint8_t*>(image.cells.data()));
    if (image.level == 1) return cells;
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

const LabellingRegistration<OpenCv> opencv_labelling("opencv", "OpenCV " CV_VERSION " (2D)");

}  // namespace
}  // namespace ndevm::experiments
