#include "worker/protocol.hpp"

namespace ndevm::experiments {

NLOHMANN_JSON_SERIALIZE_ENUM(Task, {{Task::describe, "describe"},
                                    {Task::call, "call"},
                                    {Task::time, "time"},
                                    {Task::instructions, "instructions"},
                                    {Task::memory, "memory"},
                                    {Task::digest, "digest"},
                                    {Task::invariants, "invariants"},
                                    {Task::counters, "counters"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Verdict, {{Verdict::crash, "crash"},
                                       {Verdict::ok, "ok"},
                                       {Verdict::unsupported, "unsupported"},
                                       {Verdict::bad_input, "bad_input"},
                                       {Verdict::killed, "killed"},
                                       {Verdict::timeout, "timeout"},
                                       {Verdict::stopped, "stopped"},
                                       {Verdict::out_of_memory, "out_of_memory"}})
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(InputSummary, dimension, extreme_vertices, size, weight, digest,
                                   facts)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Answer, output_size, digest, facts, partial)

void to_json(nlohmann::json& json, const Step& step) {
  json = nlohmann::json::array({step.task, step.index, step.algorithm});
}

void from_json(const nlohmann::json& json, Step& step) {
  step = {json.at(0).get<Task>(), json.at(1).get<std::uint64_t>(), json.at(2).get<std::size_t>()};
}

void to_json(nlohmann::json& json, const Reply& reply) {
  json["status"] = reply.verdict;
  if (!reply.message.empty()) json["message"] = reply.message;
  if (reply.value != 0) json["value"] = reply.value;
  if (reply.input) json["input"] = *reply.input;
  if (reply.answer) json["answer"] = *reply.answer;
  if (reply.is_programs_failure) json["is_programs_failure"] = true;
  if (reply.has_counters) json["has_counters"] = true;
  if (!reply.counters.empty()) json["counters"] = reply.counters;
  if (!reply.functions.empty()) json["functions"] = reply.functions;
  if (!reply.path.empty()) json["path"] = reply.path;
}

void from_json(const nlohmann::json& json, Reply& reply) {
  reply.verdict = json.at("status").get<Verdict>();
  reply.message = json.value("message", "");
  reply.value = json.value("value", std::uint64_t{0});
  if (json.contains("input")) reply.input = json["input"].get<InputSummary>();
  if (json.contains("answer")) reply.answer = json["answer"].get<Answer>();
  reply.is_programs_failure = json.value("is_programs_failure", false);
  reply.has_counters = json.value("has_counters", false);
  reply.counters = json.value("counters", CounterValues());
  reply.functions = json.value("functions", analysis::FunctionCounts());
  reply.path = json.value("path", "");
}

std::string to_line(const nlohmann::json& message) {
  return message.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

}  // namespace ndevm::experiments
