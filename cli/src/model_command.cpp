#include "ndevm/modelling.hpp"
#include "run_options.hpp"
#include "typed_numbers.hpp"

namespace ndevm::cli {
namespace {

/// What the steps of modelling have in common: flags for numbers, and a shape as the result.
struct ModelJob : ShapeJob {
  explicit ModelJob(CLI::App& app) : ShapeJob(app) { add_output(result_output_help); }

  void add_corners(CLI::App& app, const char* type, const char* low, const char* high) {
    from.declare(app, "--from", type, low)->required();
    to.declare(app, "--to", type, high)->required();
  }

  void add_axis(CLI::App& app) {
    app.add_option("--axis", axis_from_one, "The axis, from 1")
        ->type_name("I")
        ->required()
        ->transform(whole_number(1, max_dimension));
  }

  [[nodiscard]] int axis_of(const Shape& shape) const {
    if (axis_from_one <= shape.dimension()) return axis_from_one - 1;
    refuse("--axis: the shape has {} axes, so none is number {}", shape.dimension(), axis_from_one);
  }

  /// The box on `axes` axes, in the coordinates of `shape`, which may gain decimals for it.
  Box corners(Shape& shape, int axes) {
    from.refine(*this, shape);
    to.refine(*this, shape);
    const Box box{from.point(axes, units().decimals), to.point(axes, units().decimals)};
    for (int axis = 0; axis < axes; ++axis) {
      if (box.low[axis] > box.high[axis]) to.refuse("must not be below --from on any axis");
    }
    return box;
  }

  /// For the cells from `first` to `last` on an axis, which may have been typed in millimetres.
  void warn_unless_in_grid(int axis, Coord first, Coord last) {
    const std::optional<Box> cells = grid();
    if (!cells || (last >= 0 && first < cells->high[axis])) return;
    warn(fmt::format("the result is empty: coordinates count cells, and the grid has {} on axis {}",
                     formats::to_decimal(cells->high[axis], units().decimals), axis + 1));
  }

  /// For a result that the scan's header does not describe.
  void leave_grid() {
    if (units().geometry && !output().empty()) {
      warn("the result is in cells, without the scan's spacing and position");
    }
    units().grid_sizes.clear();
    units().geometry.reset();
  }

  /// The other axes keep their sizes and their spacing.
  void drop_axis(int axis) {
    if (grid()) units().grid_sizes.erase(units().grid_sizes.begin() + axis);
    std::optional<formats::Geometry>& geometry = units().geometry;
    if (!geometry) return;
    geometry = formats::without_axis(*geometry, axis);
  }

  template <class Operation>
  Outcome conclude(Operation operation) {
    report_and_write(timed(operation));
    return finish();
  }

  TypedNumbers from;
  TypedNumbers to;
  TypedNumbers amount;
  int axis_from_one = 1;
};

std::shared_ptr<ModelJob> job_on_one_file(CLI::App& app) {
  auto job = std::make_shared<ModelJob>(app);
  job->add_files(1);
  return job;
}

Action declare_box(CLI::App& app) {
  auto job = std::make_shared<ModelJob>(app);
  job->add_corners(app, "X,Y,...", "The low corner", "The high corner");
  // It reads no file.
  for (CLI::Option* flag : app.get_options()) {
    if (flag->get_group() == "Reading" && !flag->check_name("--max-cells")) app.remove_option(flag);
  }
  return [job] {
    if (job->from.values().size() > max_dimension) job->from.refuse("takes at most 8 numbers");
    const auto n = static_cast<int>(job->from.values().size());
    job->check_output(n);
    Shape nothing(n);
    const Box box = job->corners(nothing, n);
    return job->conclude([&] { return Shape::box(n, box); });
  };
}

Action declare_scale(CLI::App& app) {
  auto job = job_on_one_file(app);
  job->amount.declare(app, "--by", "F[,F...]", "The factor, for all axes or for each")->required();
  return [job] {
    const Shape shape = std::move(job->read()[0]);
    const Point factors = job->amount.on_axes(shape.dimension(), job->amount.decimals());
    job->leave_grid();
    job->units().decimals += job->amount.decimals();
    if (job->units().decimals > 60) job->amount.refuse("the result has more than 60 decimals");
    return job->conclude([&] { return scale_axes(shape, factors); });
  };
}

Action declare_reflect(CLI::App& app) {
  auto job = job_on_one_file(app);
  job->add_axis(app);
  return [job] {
    const Shape shape = std::move(job->read()[0]);
    const int axis = job->axis_of(shape);
    Point back{};
    if (const std::optional<Box> grid = job->grid()) back[axis] = grid->high[axis];
    return job->conclude([&] { return reflect(shape, axis).translated(back); });
  };
}

Action declare_crop(CLI::App& app) {
  auto job = job_on_one_file(app);
  job->add_corners(app, "X,Y,...", "The window's low corner", "Its high corner");
  return [job] {
    Shape shape = std::move(job->read()[0]);
    const Box window = job->corners(shape, shape.dimension());
    for (int axis = 0; axis < shape.dimension(); ++axis) {
      if (window.low[axis] == window.high[axis]) continue;
      job->warn_unless_in_grid(axis, window.low[axis], window.high[axis] - 1);
    }
    return job->conclude([&] { return crop(shape, window, job->run_options()); });
  };
}

Action declare_extrude(CLI::App& app) {
  auto job = job_on_one_file(app);
  job->add_corners(app, "X", "Where the prism starts on the new axis", "Where it ends");
  return [job] {
    Shape shape = std::move(job->read(1)[0]);
    job->leave_grid();
    const Box ends = job->corners(shape, 1);
    return job->conclude([&] { return extrude(shape, ends.low[0], ends.high[0]); });
  };
}

Action declare_project(CLI::App& app) {
  auto job = job_on_one_file(app);
  job->add_axis(app);
  return [job] {
    const Shape shape = std::move(job->read(-1)[0]);
    const int axis = job->axis_of(shape);
    job->drop_axis(axis);
    return job->conclude([&] { return project(shape, axis, job->run_options()); });
  };
}

Action declare_section(CLI::App& app) {
  auto job = job_on_one_file(app);
  job->add_axis(app);
  auto at = std::make_shared<std::string>();
  app.add_option("--at", *at, "The coordinate; the section lies just above it")
      ->type_name("X")
      ->required();
  return [job, at] {
    const Shape shape = std::move(job->read(-1)[0]);
    const int axis = job->axis_of(shape);
    const Coord position =
        at_place("--at", [&] { return formats::place_number(*at, job->units().decimals).floor; });
    job->warn_unless_in_grid(axis, position, position);
    job->drop_axis(axis);
    return job->conclude([&] { return section_at(shape, axis, position); });
  };
}

Action declare_union(CLI::App& app) {
  auto job = std::make_shared<ModelJob>(app);
  job->add_files(std::nullopt);
  return [job] {
    const std::vector<Shape> shapes = job->read();
    return job->conclude([&] { return unite(shapes, job->run_options()); });
  };
}

Action declare_model(CLI::App& app) {
  const std::vector<Command> steps{
      {"box", "One box", "--from 0,0 --to 4,2.5 -o plan.json", declare_box},
      {"scale", "Multiply the coordinates", "plan.json --by 2,0.5 -o wide.json", declare_scale},
      {"reflect", "Negate one axis, or flip it within a grid", "scan.nrrd --axis 1 -o flipped.nrrd",
       declare_reflect},
      {"crop", "The part inside a window", "scan.nrrd --from 0,0,10 --to 64,64,20 -o slab.nrrd",
       declare_crop},
      {"extrude", "The prism on one further, last axis", "plan.json --from 0 --to 3 -o house.stl",
       declare_extrude},
      {"project", "The shadow along an axis", "scan.nrrd --axis 3 -o shadow.png", declare_project},
      {"section", "The section across an axis", "scan.nrrd --axis 3 --at 20 -o slice.png",
       declare_section},
      {"union", "The union of any number of shapes", "a.json b.csv c.csv -o all.json",
       declare_union}};
  app.require_subcommand(0, 1);
  std::map<std::string, Action> actions;
  std::vector<std::string> names;
  names.reserve(steps.size());
  for (const Command& step : steps) {
    CLI::App* child = app.add_subcommand(step.name, step.summary);
    child->footer(fmt::format("Example:\n  ndevm model {} {}", step.name, step.example));
    actions[step.name] = step.declare(*child);
    names.push_back(step.name);
  }
  // So that an unknown step is refused by name. The steps would have inherited it.
  app.allow_extras();
  return [&app, actions, names] {
    const std::vector<std::string> unknown = app.remaining();
    if (!unknown.empty()) throw InputError(unknown_name("step", unknown[0], names));
    if (app.get_subcommands().empty()) {
      refuse("give a step: {}", fmt::join(names, ", "));
    }
    return actions.at(app.get_subcommands().front()->get_name())();
  };
}

const CommandRegistration model_command(
    {"model", "Make a box; scale, reflect, crop, extrude, project or cut a shape; unite many",
     "ndevm model extrude plan.json --from 0 --to 3 -o house.stl", declare_model});

}  // namespace
}  // namespace ndevm::cli
