#include "ndevm/modelling.hpp"
#include "ndevm/morphology.hpp"
#include "typed_numbers.hpp"

namespace ndevm::cli {
namespace {

enum class Morph { dilate, erode, open, close, fill_holes, complement };

Shape morphed(Morph morph, const Shape& shape, const Radius& radius, const std::optional<Box>& grid,
              const RunOptions& options) {
  switch (morph) {
    case Morph::dilate:
      return dilate(shape, radius, options);
    case Morph::erode:
      return erode(shape, radius, options);
    case Morph::open:
      return opening(shape, radius, options);
    case Morph::close:
      return closing(shape, radius, options);
    case Morph::fill_holes:
      return fill_holes(shape, options);
    case Morph::complement:
      break;
  }
  return grid ? complement_in(shape, *grid, options) : complement(shape, options);
}

LabelMorph on_each_label(Morph morph) {
  switch (morph) {
    case Morph::dilate:
      return LabelMorph::dilate;
    case Morph::erode:
      return LabelMorph::erode;
    case Morph::open:
      return LabelMorph::open;
    case Morph::close:
      return LabelMorph::close;
    case Morph::fill_holes:
      return LabelMorph::fill_holes;
    case Morph::complement:
      break;
  }
  refuse("--each-label: the complements of labels overlap; choose one with --label");
}

void morph_label_map(ShapeJob& job, LabelMorph operation, const TypedNumbers& by) {
  if (by.decimals() > 0) by.refuse("a grid takes whole numbers of cells");
  formats::LabelMap map = job.read_label_map();
  const int n = map.dimension();
  const Point half_widths = by.values().empty() ? Point{} : by.on_axes(n, 0);
  const Shape filled = job.timed([&] {
    map.morph(operation, Radius(std::span(half_widths).first(n)));
    return map.shape(job.run_options());
  });
  job.report_measures(filled, content(filled, job.run_options()),
                      boundary_content(filled, job.run_options()));
  if (job.output().empty()) return;
  formats::WriteOptions options = job.write_options();
  if (formats::holds_values(job.output())) {
    job.report_window(write_grid(job.output(), map.values_in(filled), options), n);
    return;
  }
  const formats::LabelMap::Parts parts = map.components({.threads = job.threads()});
  options.labels = parts.labels;
  write_components(job.output(), parts.components, options);
}

Action declare_morph(CLI::App& app) {
  auto job = std::make_shared<ShapeJob>(app);
  const auto morph = job->add_choice<Morph>("operation", "The first four take --by",
                                            {{"dilate", Morph::dilate},
                                             {"erode", Morph::erode},
                                             {"open", Morph::open},
                                             {"close", Morph::close},
                                             {"fill-holes", Morph::fill_holes},
                                             {"complement", Morph::complement}});
  job->add_files(1);
  auto by = std::make_shared<TypedNumbers>();
  by->declare(app, "--by", "R[,R...]",
              "The half-width of the box, for all axes or for each; in cells for a grid. `open` "
              "removes what is at most 2R wide, and `close` bridges such gaps");
  auto each_label = std::make_shared<bool>(false);
  app.add_flag("--each-label", *each_label,
               "Treat each label alone, and keep its value. A filled cell is never taken by "
               "another label, and an empty one goes to the lowest. With --label, the others stay "
               "as they are");
  job->add_output(result_output_help);
  return [=] {
    const bool has_radius = morph() != Morph::fill_holes && morph() != Morph::complement;
    if (has_radius && by->values().empty()) by->refuse("is needed, as in --by 1");
    if (!has_radius && !by->values().empty()) by->refuse("is for dilate, erode, open and close");
    if (has_radius && std::ranges::min(by->values()) < 0) by->refuse("must not be below 0");
    if (*each_label) {
      morph_label_map(*job, on_each_label(morph()), *by);
      return job->finish();
    }

    Shape shape = std::move(job->read()[0]);
    by->refine(*job, shape);
    const int n = shape.dimension();
    const Point half_widths = has_radius ? by->on_axes(n, job->units().decimals) : Point{};
    const auto radius = Radius(std::span(half_widths).first(n));
    const std::optional<Box> grid = job->grid();
    job->report_and_write(job->timed([&] {
      Shape result = morphed(morph(), shape, radius, grid, job->run_options());
      // Only now, so that a closing does not wear away what lies at the grid's edge.
      return grid ? crop(result, *grid, job->run_options()) : std::move(result);
    }));
    return job->finish();
  };
}

const CommandRegistration morph_command(
    {"morph", "Grow or shrink a shape by a box, fill its holes, or take its complement",
     "ndevm morph close scan.nii.gz --threshold 50 --by 2,2,1 -o closed.nii.gz", declare_morph});

}  // namespace
}  // namespace ndevm::cli
