#include "search/joining.hpp"

#include "search/exact_join.hpp"

namespace musper::search {

bool Joining::wants(int size) const {
  return size <= prune::largest_useful(explorer_.problem(), explorer_.combiner());
}

void Joining::keep(std::vector<Candidate> found) {
  // After a stop no more are joined.
  if (explorer_.stop().stop_requested()) return;
  for (Candidate& part : found) parts_.add(std::move(part));
  if (parts_.bytes() <= explorer_.problem().memory.parts) return;
  parts_.halve();
  intact_ = false;
}

bool Joining::run() {
  using prune::Role;
  const Space& space = explorer_.problem().space;
  // What was learned about rules need not hold of parts, and a family keeps only its consistent rules.
  explorer_.start_without_families();
  known_.rules_up_to = space.shortest_body();
  bool unfinished = true;
  for (int size = known_.rules_up_to + 1; wants(size) && (unfinished || size <= space.largest());
       known_.rules_up_to = size++) {
    if (size <= space.largest()) {
      explorer_.exhaust(
          {size, {{Role::conjunct, size, 1, 1, prune::Region::parts}, {Role::conjunct, size, 2, SIZE_MAX}}},
          *this);
    }
    unfinished = join_parts(size);
    if (intact_ && wants(size)) explorer_.note_searched_below(size + 1);
    explorer_.combine(Effort::thorough);
  }
  explorer_.combine(Effort::exact);
  return intact_;
}

/// Returns whether a longer joined rule could be of use.
bool Joining::join_parts(int size) {
  const prune::Job job{explorer_.problem().space.rule_shape(size - 1), prune::Role::disjunct, size};
  prune::Findings findings;
  const auto keep_findings = [&] {
    prune::accumulate(explorer_.statistics(), findings.statistics);
    explorer_.combiner().add(std::move(findings.candidates));
  };
  try {
    const bool unfinished = join_exactly(explorer_.context_for(job, *this), parts_.members(), findings);
    keep_findings();
    return unfinished;
  } catch (const Cancelled&) {
    keep_findings();
    throw;
  }
}

}  // namespace musper::search
