// Each input type that a program registers, as a kind of the harness.
#include "ndevm/experiments/own_input.hpp"

#include <fmt/format.h>

#include "hash.hpp"
#include "kind.hpp"
#include "ndevm/support/error.hpp"
#include "subjects/call_subject.hpp"

namespace ndevm::experiments {
namespace {

using OwnOperation = OperationOn<std::any, std::any>;

class OwnInput final : public Specimen {
 public:
  OwnInput(const std::vector<OwnOperation>& operations, std::any data, InputSummary summary)
      : operations_(operations), data_(std::move(data)), summary_(std::move(summary)) {}

  InputSummary describe(const Algorithm& /*algorithm*/) override { return summary_; }

  std::unique_ptr<Subject> subject(const Algorithm& algorithm, Launcher& /*launcher*/) override {
    const OwnOperation& operation =
        *std::ranges::find(operations_, algorithm.operation, &OwnOperation::name);
    const auto variant =
        std::ranges::find(operation.variants, algorithm.variant, &OwnOperation::Variant::name);
    if (variant == operation.variants.end())
      throw Unsupported("this build has no variant " + algorithm.variant);
    const auto answer = [&operation](const std::any& result) {
      const auto* facts = std::any_cast<Facts>(&result);
      return facts != nullptr ? answer_of(*facts) : operation.answer(result);
    };
    const auto violation = [&](const std::any& result) {
      if (!operation.violation || result.type() == typeid(Facts)) return std::string();
      return operation.violation(result, data_, algorithm.options);
    };
    return call_subject(
        algorithm,
        {[&, variant] { return variant->prepare(data_, algorithm.options); }, answer, violation});
  }

 private:
  const std::vector<OwnOperation>& operations_;
  std::any data_;
  InputSummary summary_;
};

std::string fault_of(const InputsOf<std::any>& inputs, const OwnOperation& operation) {
  if (!inputs.make || !inputs.digest) return "its inputs need `make` and `digest`";
  const auto size = std::ranges::find(inputs.parameters, inputs.size, &Parameter::name);
  if (size == inputs.parameters.end() || size->kind != ParameterKind::integer ||
      size->allowed.low < 0 || size->is_optional) {
    return "the `size` of its inputs must name an integer parameter that is never negative or "
           "absent";
  }
  for (const Parameter& parameter : inputs.parameters) {
    if (contains({"name", "samples", "sweep", "facts", "steps", "spacing"}, parameter.name)) {
      return fmt::format("parameter \"{}\": a workload has a key of that name", parameter.name);
    }
  }
  if (!operation.answer) return "it needs an `answer`, which digests a result";
  std::vector<Parameter> options;
  for (const Option& option : operation.options) options.push_back(option.parameter);
  const std::string fault = declaration_fault(operation.name, options);
  return fault.empty() ? declaration_fault(operation.name, inputs.parameters) : fault;
}

class OwnKind final : public Kind {
 public:
  OwnKind(InputsOf<std::any> inputs, std::vector<OwnOperation> own)
      : inputs_(std::move(inputs)), own_(std::move(own)) {
    for (const OwnOperation& operation : own_) {
      if (const std::string fault = fault_of(inputs_, operation); !fault.empty()) {
        throw InputError(
            fmt::format("the registration of operation {}: {}", excerpt(operation.name), fault));
      }
      operations.push_back({operation.name, operation.summary, operation.options});
      for (const auto& variant : operation.variants)
        operations.back().variants.push_back({variant.name, variant.summary});
    }
  }

  Workload read_workload(const Field& entry) const override {
    SweepableParameters parameters;
    for (const Parameter& parameter : inputs_.parameters)
      parameters[parameter.name] = parameter.kind;
    std::vector<std::string> keys = names_in(parameters);
    keys.insert(keys.end(), {"name", "samples", "sweep", "facts"});
    entry.allow_keys(keys);
    Workload workload = read_swept_workload(entry, parameters);
    std::vector<ParameterValues> values;
    for (WorkloadStep& step : workload.steps) {
      use_parameters(entry, parameters, step, [&](const nlohmann::json& given) {
        step.size = static_cast<double>(
            values.emplace_back(inputs_.parameters, Field(given)).integer(inputs_.size));
      });
    }
    workload.details = std::move(values);
    if (const auto facts = entry.find("facts")) workload.keeps_facts = facts->flag();
    return workload;
  }

  std::vector<Algorithm> read_algorithms(const Field& entry) const override {
    return read_variants(entry, operations);
  }

  void describe_run(const Spec& /*spec*/, const Program& /*program*/,
                    nlohmann::json& manifest) const override {
    manifest["inputs"] = {{"one", inputs_.one}, {"many", inputs_.many}, {"size", inputs_.size}};
  }

  std::unique_ptr<Specimen> make_input(const Source& source, std::uint64_t index,
                                       const Algorithm& /*algorithm*/,
                                       Launcher& /*launcher*/) const override {
    const ParameterValues& values = std::any_cast<const std::vector<ParameterValues>&>(
        source.workload.details)[source.workload.step_of(index)];
    std::any data = inputs_.make(values, seed_of_input(source.seed, index));
    InputSummary summary{.weight = static_cast<std::uint64_t>(values.integer(inputs_.size)),
                         .digest = inputs_.digest(data).hex()};
    return std::make_unique<OwnInput>(own_, std::move(data), std::move(summary));
  }

 private:
  InputsOf<std::any> inputs_;
  std::vector<OwnOperation> own_;
};

}  // namespace

void InputRegistration::add(InputsOf<std::any> inputs, std::vector<AnyOperation> operations) {
  const KindRegistration registration(
      [inputs = std::move(inputs), operations = std::move(operations)] {
        return std::make_unique<OwnKind>(inputs, operations);
      });
}

}  // namespace ndevm::experiments
