#include "search/trim.hpp"

#include "bias/admission.hpp"
#include "eval/tester.hpp"
#include "logic/canonical.hpp"
#include "musp/subprograms.hpp"
#include "search/shape_bias.hpp"
#include "search/start.hpp"

namespace musper::search {
namespace {

using combine::Candidate;

template <class Items>
Items without(Items items, size_t at) {
  items.erase(items.begin() + static_cast<ptrdiff_t>(at));
  return items;
}

/// The directions that the inventions were given are not known here, so each is taken to need all its
/// arguments.
bool binds_inventions(const Space& space, Rule rule) {
  const VarSet all = rule.body_vars();
  const auto is_invention = [&](Literal literal) { return literal.predicate() > space.last_target(); };
  rule.body.erase(std::remove_if(rule.body.begin(), rule.body.end(), is_invention), rule.body.end());
  return is_subset(all, space.bound_by(rule, rule.head.vars(space.inputs_of(rule.head.predicate())) |
                                                 space.places_in(rule)));
}

/// Goes through a program's disjuncts.
class Trimmer {
 public:
  Trimmer(const eval::Problem& problem, const LearnOptions& options, const std::stop_token& stop)
      : problem_(problem), options_(options), tester_(problem, stop), biases_(problem, stop) {}

  /// Keeps `best` up to date. Throws Cancelled.
  void run(Candidate& best) {
    std::vector<Candidate> disjuncts = disjuncts_of(problem_.space, best.program, best.joined);
    for (Candidate& disjunct : disjuncts) {
      std::optional<Candidate> own = tested(disjunct);
      if (!own) return;
      disjunct = std::move(*own);
    }
    for (size_t at = 0, unchanged = 0; unchanged < disjuncts.size(); at = (at + 1) % disjuncts.size()) {
      throw_if_stopped(tester_.oracle().stop());
      Candidate rest = empty_;
      for (const Candidate& other : disjuncts) {
        if (&other != &disjuncts[at]) rest.add(other);
      }
      unchanged = shorten(disjuncts[at], rest, best) ? 0 : unchanged + 1;
    }
  }

 private:
  bool shorten(Candidate& disjunct, const Candidate& rest, Candidate& best) {
    for (const Candidate& variant : disjunct.size == 0 ? std::vector<Candidate>() : shorter_than(disjunct)) {
      std::optional<Candidate> own = tested(variant);
      if (!own) continue;
      Candidate all = rest;
      all.add(*own);
      if (all.fp > objective_.tolerance() || objective_.compare(all, best) >= 0) continue;
      all.program = canonical(all.program);
      best = std::move(all);
      disjunct = std::move(*own);
      return true;
    }
    return false;
  }

  std::optional<Candidate> tested(const Candidate& disjunct) {
    if (disjunct.rules() == 0) return empty_;
    return tested_disjunct(tester_, disjunct, objective_.tolerance(), options_.functional_test);
  }

  /// Untested, and the empty one first.
  std::vector<Candidate> shorter_than(const Candidate& disjunct) {
    std::vector<Candidate> all(1);
    for (Program& program : shorter_than(problem_.space, disjunct.program))
      all.emplace_back().program = std::move(program);
    const auto offer = [&](JoinedRule parts) {
      if (auto rule = ordered_parts(problem_.space, std::move(parts)))
        all.emplace_back().joined = {std::move(*rule)};
    };
    for (const JoinedRule& rule : disjunct.joined) {
      for (size_t at = 0; at < rule.size(); ++at) {
        offer(without(rule, at));
        for (Program& part : shorter_than(rule[at].size() == 1 ? part_space_ : problem_.space, rule[at])) {
          if (part.size() == 1 && rule[at].size() > 1) continue;
          JoinedRule other = rule;
          other[at] = std::move(part);
          offer(std::move(other));
        }
      }
    }
    return all;
  }

  /// With one rule or one literal fewer.
  std::vector<Program> shorter_than(const Space& space, const Program& program) {
    std::vector<Program> all;
    for (size_t at = 0; at < program.size(); ++at) {
      const Rule& rule = program[at];
      if (program.size() > 1) all.push_back(without(program, at));
      for (size_t literal = 0; literal < rule.body.size(); ++literal) {
        const Rule shorter = rule.without(literal);
        if (space.metarules.empty() && space.is_target(rule.head.predicate()) && space.holds(shorter) &&
            binds_inventions(space, shorter))
          all.emplace_back(program)[at] = shorter;
      }
    }
    for (Program& shorter : all) {
      shorter = canonical(shorter);
      musp::drop_uncalled(shorter, space.last_target());
    }
    std::erase_if(all, [&](const Program& shorter) { return !is_admitted(program, shorter); });
    return all;
  }

  /// The bias's constraints speak of each of the programs that were united, which are not known here. So
  /// under constraints, one that keeps inner calls may lose only whole rules, and only if it is such a union
  /// and stays one.
  bool is_admitted(const Program& before, const Program& shorter) {
    const Space& space = problem_.space;
    const auto is_undefined = [&](Literal call) {
      const auto defines = [&](const Rule& rule) { return rule.head.predicate() == call.predicate(); };
      return !space.background(call.predicate()) && std::ranges::none_of(shorter, defines);
    };
    if (!space.is_target(shorter[0].head.predicate()) || std::ranges::any_of(shorter, [&](const Rule& rule) {
          return std::ranges::any_of(rule.body, is_undefined);
        }))
      return false;
    if (problem_.files.bias.constraints.empty()) return true;
    if (space.interacts(shorter)) {
      return before.size() > std::max<size_t>(shorter.size(), space.max_rules) &&
             bias::is_union_of_admitted(problem_.files.bias, space, shorter, tester_.oracle().stop());
    }
    const bias::Constraints& constraints = biases_.of(space.rule_shape(1)).constraints;
    return std::ranges::all_of(shorter, [&](const Rule& rule) {
      return rule.head == space.head() && constraints.admits(space, rule);
    });
  }

  const eval::Problem& problem_;
  const LearnOptions& options_;
  combine::Objective objective_ = prune::objective_of(problem_, options_);
  Candidate empty_{{}, Bitset(problem_.positives.size()), Bitset(problem_.negatives.size())};
  Space part_space_ = problem_.space.of_parts();
  eval::Tester tester_;
  ShapeBiases biases_;
};

}  // namespace

Candidate trimmed(const eval::Problem& problem, const LearnOptions& options, Candidate program,
                  const std::stop_token& stop) {
  try {
    Trimmer(problem, options, stop).run(program);
  } catch (const Cancelled&) {
    return program;
  }
  return program;
}

}  // namespace musper::search
