#include "worker/protocol.hpp"

namespace ndevm::experiments {

NLOHMANN_JSON_SERIALIZE_ENUM(Task, {{Task::describe, "describe"},
                                    {Task::call, "call"},
                                    {Task::time, "time"},
                                    {Task::digest, "digest"},
                                    {Task::invariants, "invariants"},
                                    {Task::counters, "counters"}})
NLOHMANN_JSON_SERIALIZE_ENUM(StepStatus, {{StepStatus::crash, "crash"},
                                          {StepStatus::ok, "ok"},
                                          {StepStatus::unsupported, "unsupported"},
                                          {StepStatus::bad_input, "bad_input"},
                                          {StepStatus::killed, "killed"},
                                          {StepStatus::timeout, "timeout"},
                                          {StepStatus::stopped, "stopped"},
                                          {StepStatus::out_of_memory, "out_of_memory"}})
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(InputSummary, dimension, extreme_vertices, size, weight, digest,
                                   facts)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Answer, output_size, digest, facts, partial)

void to_json(nlohmann::json& json, const Step& step) {
  json = nlohmann::json::array({step.task, step.index, step.algorithm});
  if (step.task == Task::count) json[0] = step.measure->name;
}

void from_json(const nlohmann::json& json, Step& step) {
  step = {json.at(0).get<Task>(), json.at(1).get<std::uint64_t>(), json.at(2).get<std::size_t>()};
  if (step.task != Task::describe) return;
  step.measure = analysis::find_measure(json[0].get<std::string>());
  if (step.measure != nullptr) step.task = Task::count;
}

void to_json(nlohmann::json& json, const Reply& reply) {
  json["status"] = reply.status;
  if (!reply.message.empty()) json["message"] = reply.message;
  if (reply.value != 0) json["value"] = reply.value;
  if (reply.input) json["input"] = *reply.input;
  if (reply.input && !reply.input->warnings.empty()) json["warnings"] = reply.input->warnings;
  if (!reply.uncounted.empty()) json["uncounted"] = reply.uncounted;
  if (reply.answer) json["answer"] = *reply.answer;
  if (reply.is_programs_failure) json["is_programs_failure"] = true;
  if (reply.has_counters) json["has_counters"] = true;
  if (!reply.counters.empty()) json["counters"] = reply.counters;
  if (!reply.functions.empty()) json["functions"] = reply.functions;
  if (!reply.path.empty()) json["path"] = reply.path;
  if (reply.processor_time != 0) json["processor_time"] = reply.processor_time;
  if (reply.lost_time != 0) json["lost_time"] = reply.lost_time;
  if (reply.disturbed_time != 0) json["disturbed_time"] = reply.disturbed_time;
  if (!reply.simulated.empty()) json["simulated"] = reply.simulated;
  if (!reply.machine_code.empty()) json["machine_code"] = reply.machine_code;
  if (!reply.calls.empty()) json["calls"] = reply.calls;
  if (!reply.dump.empty()) json["dump"] = reply.dump;
}

void from_json(const nlohmann::json& json, Reply& reply) {
  reply.status = json.at("status").get<StepStatus>();
  reply.message = json.value("message", "");
  reply.value = json.value("value", 0.0);
  if (json.contains("input")) reply.input = json["input"].get<InputSummary>();
  if (reply.input && json.contains("warnings")) json["warnings"].get_to(reply.input->warnings);
  reply.uncounted = json.value("uncounted", "");
  if (json.contains("answer")) reply.answer = json["answer"].get<Answer>();
  reply.is_programs_failure = json.value("is_programs_failure", false);
  reply.has_counters = json.value("has_counters", false);
  reply.counters = json.value("counters", CounterValues());
  reply.functions = json.value("functions", analysis::FunctionCounts());
  reply.path = json.value("path", "");
  reply.processor_time = json.value("processor_time", 0.0);
  reply.lost_time = json.value("lost_time", 0.0);
  reply.disturbed_time = json.value("disturbed_time", 0.0);
  reply.simulated = json.value("simulated", decltype(reply.simulated)());
  reply.machine_code = json.value("machine_code", analysis::MachineCode());
  if (json.contains("calls")) json["calls"].get_to(reply.calls);
  reply.dump = json.value("dump", "");
}

std::string to_line(const nlohmann::json& message) {
  return message.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

}  // namespace ndevm::experiments
