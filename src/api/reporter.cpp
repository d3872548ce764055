#include "api/reporter.hpp"

#include <utility>

#include "api/open_loop.hpp"
#include "combine/cover_formula.hpp"
#include "search/describe.hpp"

namespace musper {

void Reporter::on_progress(int size, const Statistics& statistics, const combine::Candidate& best) {
  if (!options_.on_progress) return;
  progress_.size = size;
  progress_.programs_tested = statistics.programs_tested;
  // A new best program is strictly better, so it has another score.
  if (const Score score = search::score_of(problem_, best); std::exchange(progress_.score, score) != score)
    progress_.program = search::describe_program(problem_, best);
  options_.on_progress(progress_);
}

void Reporter::on_constraint(const prune::Constraint& constraint) {
  if (constraint.musp && options_.on_musp)
    options_.on_musp(search::describe_musp(problem_, constraint.excluded.pattern));
}

std::vector<ExcludedPattern> Reporter::on_step(const prune::Job& job, const prune::TracedStep& step) {
  std::vector<ExcludedPattern> patterns;
  for (const Exclusion& exclusion : options_.observer(describe_step(problem_, job, step)))
    patterns.push_back(read_exclusion(problem_, options_, exclusion));
  return patterns;
}

void Reporter::on_end(const combine::Combiner& combiner) {
  if (options_.wcnf != nullptr) rules_ = combiner.rules().members();
}

void Reporter::write_wcnf() const {
  if (options_.wcnf == nullptr) return;
  for (size_t at = 0; at < rules_.size(); ++at)
    *options_.wcnf << "c rule " << at + 1 << ' '
                   << (rules_[at].joined.empty() ? search::describe_program(problem_, rules_[at].program)
                                                 : search::write_joined(problem_, rules_[at].joined))[0]
                   << '\n';
  combine::CoverProblem{rules_, prune::objective_of(problem_, options_), problem_.space.max_literals}
      .write_wcnf(*options_.wcnf, options_.wcnf_format);
}

}  // namespace musper
