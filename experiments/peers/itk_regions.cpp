// ITK's labels with their content, box and centroid, in three dimensions.
#include <itkBinaryImageToShapeLabelMapFilter.h>
#include <itkLabelMapToLabelImageFilter.h>

#include "itk_image.hpp"

namespace ndevm::experiments {
namespace {

// A label map holds runs, so it is measured without a further pass over the cells.
using RunMap = itk::LabelMap<itk::ShapeLabelObject<std::uint32_t, 3>>;
using Measuring = itk::BinaryImageToShapeLabelMapFilter<itk::Image<std::uint8_t, 3>, RunMap>;
using Painting = itk::LabelMapToLabelImageFilter<RunMap, itk::Image<std::uint32_t, 3>>;

struct ItkRegions {
  ItkMask mask;
  Measuring::Pointer measuring = Measuring::New();
  Painting::Pointer painting = Painting::New();
};

ItkRegions measure_with_itk(const PeerImage& image, Connectivity connectivity) {
  ItkRegions found{{image, ItkMask::Filled::one}};
  found.measuring->SetInput(found.mask.image<3>());
  found.measuring->SetInputForegroundValue(1);
  found.measuring->SetFullyConnected(connectivity == Connectivity::full);
  found.measuring->SetComputePerimeter(false);
  found.measuring->SetNumberOfWorkUnits(1);
  found.painting->SetInput(found.measuring->GetOutput());
  found.painting->SetNumberOfWorkUnits(1);
  found.painting->Update();
  return found;
}

LabelledRegions from_itk(const ItkRegions& found, const PeerImage& image) {
  std::vector<Region> regions;
  for (const auto& object : found.measuring->GetOutput()->GetLabelObjects()) {
    Region& region = regions.emplace_back();
    region.content = object->GetNumberOfPixels();
    for (unsigned place = 0; place < 3; ++place) {
      const std::size_t axis = image.axis(place);
      region.bounds.low[axis] = object->GetBoundingBox().GetIndex(place);
      region.bounds.high[axis] = object->GetBoundingBox().GetUpperIndex()[place] + 1;
      region.centroid[axis] = object->GetCentroid()[place] + 0.5;
    }
  }
  const std::uint32_t* labels = found.painting->GetOutput()->GetBufferPointer();
  return {LabelImage(std::span(labels, image.count)), std::move(regions)};
}

std::unique_ptr<Call> prepare_itk_regions(Input& input, const Options& options) {
  const PeerImage image = itk_volume(input);
  return timed([image, &options] { return measure_with_itk(image, options.connectivity); },
               [image](const ItkRegions& found) { return from_itk(found, image); });
}

const VariantRegistration itk_regions({"label_regions", "itk",
                                       "ITK's shape label map, and its label image (3D)",
                                       prepare_itk_regions});

}  // namespace
}  // namespace ndevm::experiments
