#include "eval/proof_graph.hpp"

#include <algorithm>
#include <utility>

#include "logic/tuning.hpp"

namespace musper::eval {

bool ProgramTests::exist_for(const Tester& tester, const Program& stems) {
  return std::ranges::all_of(stems,
                             [&](const Rule& stem) { return tester.planner().plan(stem).residue.empty(); });
}

ProgramTests::ProgramTests(Tester& tester, const Program& stems) {
  for (const Rule& stem : stems) {
    rows_.push_back(tables_.emplace_back(tester, stem).no_rows());
    first_words_.push_back(first_words_.back() + rows_.back().words());
  }
}

TestSet ProgramTests::open() const {
  TestSet all(64 * words());
  all.set(0);
  for (size_t rule = 0; rule < tables_.size(); ++rule)
    std::ranges::copy(tables_[rule].open_tests().words(), all.words().data() + first_words_[rule]);
  return all;
}

size_t ProgramTests::rule_of(size_t test) const {
  return static_cast<size_t>(std::ranges::upper_bound(first_words_, test / 64) - first_words_.begin()) - 1;
}

Literal ProgramTests::literal_of(size_t test) const {
  const size_t rule = rule_of(test);
  return tables_[rule].tests()[test - 64 * first_words_[rule]];
}

void ProgramTests::keep_only(const TestSet& tests) {
  for (size_t rule = 0; rule < tables_.size(); ++rule) {
    TestSet own = tables_[rule].open_tests();
    std::copy_n(tests.words().data() + first_words_[rule], own.words().size(), own.words().data());
    tables_[rule].keep_only(own);
  }
}

bool ProgramTests::apply(size_t rule, const Bindings& solution, uint64_t* passed) {
  // A given rule takes no tests.
  if (rule >= tables_.size()) return true;
  Rows& rows = rows_[rule];
  rows.truncate(0);
  if (!tables_[rule].add_row(solution, 0, rows)) return false;
  std::copy_n(rows.passed(0), rows.words(), passed + first_words_[rule]);
  return true;
}

class ProofGraph::Builder {
 public:
  Builder(const Space& space, const ExampleSet& examples, size_t i) {
    const PredicateId target = space.target + examples.target(i);
    int widest = 0;
    for (PredicateId id = space.target; id < space.predicates.size(); ++id)
      widest = std::max(widest, space.predicates[id].arity);

    numbers_.reset(1 + static_cast<size_t>(widest));
    Bindings values{};
    std::copy_n(examples.args(i), space.predicates[target].arity, values.begin());
    number_of(space.head_of(target), values);
  }

  [[nodiscard]] size_t size() const { return found_.size(); }
  [[nodiscard]] bool has_derived(const RulePlan& rule, const Bindings& values) {
    return atoms_[number_of(rule.head, values)].last != none;
  }

  void add(const RulePlan& rule, const Bindings& values) {
    Instance instance{number_of(rule.head, values), static_cast<uint32_t>(graph_.calls_.size())};
    for (const Step& step : rule.steps) {
      if (step.routine >= 0) graph_.calls_.push_back(number_of(step.literal, values));
    }
    instance.end_of_calls = static_cast<uint32_t>(graph_.calls_.size());
    found_.push_back(
        {instance, rule.number, values, std::exchange(atoms_[instance.head].last, found_.size())});
  }

  /// Only the instances that lead to the example are kept, and tried on the tests.
  std::optional<ProofGraph> finish(ProgramTests& tests) {
    graph_.atoms_ = atoms_.size();
    graph_.words_ = tests.words();
    graph_.instances_.reserve(found_.size());
    graph_.passed_.reserve(found_.size() * tests.words());
    const auto keep = [&](const Found& found) {
      graph_.instances_.push_back(found.instance);
      graph_.used_rules_ |= found.rule < limits::rules ? uint64_t{1} << found.rule : 0;
      const size_t first = graph_.passed_.size();
      graph_.passed_.resize(first + tests.words(), UINT64_MAX);
      return tests.apply(found.rule, found.values, graph_.passed_.data() + first);
    };
    return visit_from(0, keep, 0) ? std::optional(std::move(graph_)) : std::nullopt;
  }

  /// Shows those instances instead.
  bool show(const std::function<void(size_t, const Bindings&)>& visit) {
    const auto show_one = [&](const Found& found) {
      visit(found.rule, found.values);
      return true;
    };
    return visit_from(0, show_one, 0);
  }

 private:
  static constexpr size_t none = SIZE_MAX;

  struct Found {
    Instance instance;
    size_t rule = 0;
    Bindings values{};
    /// The one before it with the same head.
    size_t previous = none;
  };
  struct Atom {
    size_t last = none;
    bool begun = false;
    bool kept = false;
  };

  uint32_t number_of(Literal atom, const Bindings& values) {
    std::array<uint32_t, 1 + limits::arity> key{atom.predicate()};
    for (int at = 0; at < atom.arity(); ++at) key[1 + at] = values[atom.arg(at)];
    const auto [number, added] = numbers_.insert(key.data());
    if (added) atoms_.emplace_back();
    return number;
  }

  /// An atom's instances, after those of their calls.
  template <class Visit>
  bool visit_from(uint32_t number, const Visit& visit, size_t depth) {
    if (depth > tuning::proof_instances) return false;
    Atom& atom = atoms_[number];
    if (std::exchange(atom.begun, true)) {
      graph_.has_cycle_ = graph_.has_cycle_ || !atom.kept;
      return true;
    }
    for (size_t at = atom.last; at != none; at = found_[at].previous) {
      const Instance instance = found_[at].instance;
      for (size_t call = instance.first_call; call < instance.end_of_calls; ++call) {
        if (!visit_from(graph_.calls_[call], visit, depth + 1)) return false;
      }
      if (!visit(found_[at])) return false;
    }
    return atom.kept = true;
  }

  ProofGraph graph_;
  TupleSet numbers_;
  std::vector<Atom> atoms_;
  std::vector<Found> found_;
};

std::optional<ProofGraph> ProofGraph::of_all(Tester& tester, ProgramTests& tests, const ExampleSet& examples,
                                             size_t i, size_t most) {
  Builder builder(tester.problem().space, examples, i);
  const bool has_all = tester.observe(examples, i, [&](const RulePlan& rule, VarSet, const Bindings& values) {
    builder.add(rule, values);
    if (builder.size() > most) tester.join().abandon(CallStatus::cut_off);
  });
  return has_all ? builder.finish(tests) : std::nullopt;
}

bool ProofGraph::for_each_instance(Tester& tester, const ExampleSet& examples, size_t i,
                                   const std::function<void(size_t, const Bindings&)>& visit) {
  Builder builder(tester.problem().space, examples, i);
  const auto add = [&](const RulePlan& rule, VarSet, const Bindings& values) {
    builder.add(rule, values);
    if (builder.size() > tuning::instances_per_program) tester.join().abandon(CallStatus::cut_off);
  };
  return tester.observe(examples, i, add, Fixpoint::Oversize::cuts_off) && builder.show(visit);
}

// What an atom's first instance calls was derived before it.
std::optional<ProofGraph> ProofGraph::of_first(Tester& tester, ProgramTests& tests,
                                               const ExampleSet& examples, size_t i) {
  Builder builder(tester.problem().space, examples, i);
  const bool found =
      tester.observe_a_proof(examples, i, [&](const RulePlan& rule, VarSet, const Bindings& values) {
        if (!builder.has_derived(rule, values)) builder.add(rule, values);
      });
  return found ? builder.finish(tests) : std::nullopt;
}

// Each atom has a bit for each test, which is set once the atom is derived with that test in place.
TestSet ProofGraph::propagate(std::span<const size_t> chosen, bool by_any_proof) const {
  const size_t words = words_;  // a local, since the stores below could alias the member
  boost::container::small_vector<uint64_t, 512> derived(atoms_ * words);
  for (bool changed = true; std::exchange(changed, false);) {
    for (size_t number = 0; number < instances_.size(); ++number) {
      const auto [head, first_call, end_of_calls] = instances_[number];
      const uint64_t* const passed = passed_.data() + number * words;
      uint64_t* const own = derived.data() + head * words;
      const auto fails = [&](size_t test) { return (passed[test / 64] >> (test % 64) & 1U) == 0; };
      if ((!by_any_proof && own[0] != 0) || std::ranges::any_of(chosen, fails)) continue;
      uint64_t gained = 0;
      for (size_t at = 0; at < words; ++at) {
        uint64_t bits = passed[at];
        for (size_t call = first_call; call < end_of_calls; ++call)
          bits &= derived[calls_[call] * words + at];
        gained |= bits & ~own[at];
        own[at] |= bits;
      }
      changed = changed || (has_cycle_ && gained != 0);
    }
  }
  TestSet result(64 * words);
  std::copy_n(derived.begin(), words, result.words().begin());
  return result;
}

}  // namespace musper::eval
