// Experiments on shapes, as a kind of the harness.
#include <fmt/format.h>

#include "inputs/case_input.hpp"
#include "inputs/file_patterns.hpp"
#include "ndevm/experiments/detail/shape_commands.hpp"
#include "ndevm/vector_path.hpp"
#include "programs/outside_command.hpp"

namespace ndevm::experiments {
namespace {

void check_axes(const Field& option, const char* verb, int axes,
                std::span<const Workload* const> workloads) {
  for (const Workload* workload : workloads) {
    for (const WorkloadStep& step : workload->steps) {
      if (workload->reads_files || step.dimension == axes) continue;
      option.fail(fmt::format(
          R"({} {} axes, but workload "{}" has {}; "workloads" limits an algorithm to some)", verb,
          axes, workload->name, step.dimension));
    }
  }
}

class ShapeKind final : public Kind {
 public:
  ShapeKind() {
    for (const Operation& operation : all_operations()) {
      operations.push_back({operation.name, operation.summary, operation.options});
      for (const OwnVariant& variant : operation.variants)
        operations.back().variants.push_back({variant.name, variant.summary});
    }
  }

  Workload read_workload(const Field& entry) const override { return read_shape_workload(entry); }

  std::vector<Algorithm> read_algorithms(const Field& entry) const override {
    std::vector<Algorithm> algorithms =
        read_variants(entry, operations, {"command", "input", "warm_up"});
    for (Algorithm& algorithm : algorithms) {
      const Operation& operation = *find_operation(algorithm.operation);
      read_outside_keys(entry, algorithm);
      algorithm.input_form = static_cast<int>(shared_operands(operation.operands));
      algorithm.takes_all_files = operation.operands == Operands::scene;
      algorithm.size_may_vary = operation.size_may_vary;
      try {
        if (operation.check_options) operation.check_options(options_of(algorithm));
      } catch (const InputError& error) {
        throw InputError(entry.path_to(std::string("options.") + error.what()));
      }
    }
    return algorithms;
  }

  void check_fit(const Field& entry, const Algorithm& algorithm,
                 std::span<const Workload* const> workloads) const override {
    const auto option = [&](const char* name) { return entry.require("options").require(name); };
    const Options options = options_of(algorithm);
    const OwnVariant* variant = find_variant(algorithm.operation, algorithm.variant);
    if (variant != nullptr && !variant->knows(options.connectivity)) {
      option("connectivity")
          .fail(fmt::format("the variant \"{}\" knows only face{} connectivity", variant->name,
                            variant->face_only ? "" : " and full"));
    }
    if (options.order) check_axes(option("order"), "has", options.order->dimension(), workloads);
    if (const std::optional<int> meant = options.connectivity_dimension) {
      check_axes(option("connectivity"), "is for", *meant, workloads);
    }
  }

  std::vector<std::string> find_files(
      Spec& spec, const std::filesystem::path& spec_file, const std::filesystem::path& data,
      const std::function<std::optional<Spec>()>& resumed) const override {
    std::optional<Spec> stored = has_patterns(spec) ? resumed() : std::nullopt;
    return expand_patterns(spec, spec_file, data,
                           stored && stored->kind == this ? &*stored : nullptr);
  }

  std::string absent_file(const Workload& workload, std::uint64_t index, const Algorithm& algorithm,
                          const std::filesystem::path& data) const override {
    const Operands operands = find_operation(algorithm.operation)->operands;
    for (const DataFile& file : shapes_of(workload).files_of(index, operands)) {
      if (!std::filesystem::exists(data / file.path)) return file.path;
    }
    return {};
  }

  void describe_run(const Spec& spec, const Program& /*program*/,
                    nlohmann::json& manifest) const override {
    if (std::ranges::any_of(spec.workloads, &Workload::reads_files))
      manifest["files_meet_in_space"] = true;
  }

  /// A run without that mark combined its grids by index, wherever their headers placed them.
  void upgrade(Spec& spec, const nlohmann::json& manifest) const override {
    for (Workload& workload : spec.workloads) {
      if (workload.reads_files && !manifest.contains("files_meet_in_space"))
        workload.definition["ignore_geometry"] = true;
    }
  }

  std::string vector_path() const override { return std::string(name_of(ndevm::vector_path())); }

  std::unique_ptr<Specimen> make_input(const Source& source, std::uint64_t index,
                                       const Algorithm& algorithm,
                                       Launcher& /*launcher*/) const override {
    return std::make_unique<CaseInput>(source, index, static_cast<Operands>(algorithm.input_form));
  }
};

const KindRegistration shape_kind([] { return std::make_unique<ShapeKind>(); });

}  // namespace

Shape generate_shape(const RunRequest& request, const std::string& workload, std::uint64_t index,
                     std::uint64_t operand, std::vector<std::string>& warnings) {
  const std::filesystem::path file = locate_spec(request.spec);
  const std::filesystem::path data = request.data.empty() ? file.parent_path() : request.data;
  Spec spec = load_spec(file);
  if (dynamic_cast<const ShapeKind*>(spec.kind) == nullptr) {
    throw InputError(file.string() + ": has no shapes to write");
  }
  spec.workloads = {spec.workloads[spec.workload_position(workload)]};
  expand_patterns(spec, file, data);
  const Source source{spec.workloads[0], request.selection.seed.value_or(spec.seed), data};
  const std::size_t files = shapes_of(source.workload).files.size();
  if (files != 0 && index >= files) {
    throw InputError(
        fmt::format("--index {}: the workload has {} files, counted from 0", index, files));
  }
  CaseInput input(source, index, operand == 0 ? Operands::shape : Operands::two_shapes);
  warnings = input.warnings;
  return input.shape(operand);
}

}  // namespace ndevm::experiments
