#include "family/program_choice.hpp"

#include "logic/tuning.hpp"

namespace musper::family {

bool ProgramChoice::suits(eval::Tester& tester, const Program& stems) {
  tester.load(stems);
  return tester.logical() && eval::ProgramTests::exist_for(tester, stems);
}

ProgramChoice::ProgramChoice(eval::Tester& tester, Program stems, uint64_t most_steps)
    : tester_(tester), most_steps_(most_steps), tests_(tester, stems), stems_(std::move(stems)) {}

std::optional<eval::ProofGraph> ProgramChoice::proofs_of(const eval::ExampleSet& examples, size_t example) {
  const uint64_t per_instance = 30 + (problem_.background.has_only_tables ? 16 : 64) * tests_.words();
  const size_t most = std::min<uint64_t>(tuning::proof_instances, most_steps_ / per_instance / 2);
  tester_.load(stems_);
  std::optional<eval::ProofGraph> graph = eval::ProofGraph::of_all(tester_, tests_, examples, example, most);
  steps_ += 500 + per_instance * (graph ? graph->size() : 0);
  return graph;
}

bool ProgramChoice::push(size_t test) {
  Body& body = program_[tests_.rule_of(test)].body;
  if (std::ssize(body) >= problem_.space.max_body) return false;
  body.push_back(tests_.literal_of(test));
  chosen_.push_back(test);
  return true;
}

void ProgramChoice::pop() {
  program_[tests_.rule_of(chosen_.back())].body.pop_back();
  chosen_.pop_back();
}

}  // namespace musper::family
