#include "anytime/bottom_clause.hpp"

#include <set>
#include <unordered_set>

#include "logic/tuning.hpp"

namespace musper::anytime {

class BottomClause::Builder {
 public:
  Builder(BottomClause& bottom, eval::Tester& tester, const KnownAtoms& known, std::mt19937& random,
          uint64_t& steps)
      : bottom_(bottom),
        oracle_(tester.oracle()),
        join_(tester.join()),
        space_(tester.problem().space),
        known_(known),
        random_(random),
        steps_(steps) {}

  void run(const GroundAtom& goal, const Signature& signature, uint64_t most_calls) {
    const auto arity = static_cast<int>(signature.types.size());
    goal_ = goal;
    bottom_.head_.predicate = goal.predicate;
    bottom_.inputs_ = signature.inputs.value_or(first_bits(std::min(1, arity)));
    for (int at = 0; at < arity; ++at) bottom_.head_.args[at] = number_of(goal.args[at], signature.types[at]);
    const ArgSet outputs = signature.inputs ? first_bits(arity) & ~bottom_.inputs_ : 0;
    explore(first_bits(arity) & ~outputs, false, most_calls);
    explore(outputs, true, 1 + most_calls / 8);
    for_each_bit(bottom_.inputs_, [&](int at) { values_[bottom_.head_.args[at]].cost = 0; });
    settle_costs();
  }

 private:
  /// A predicate in one mode.
  struct Way {
    PredicateId predicate = 0;
    ArgSet mode = 0;
    int cut_offs = 0;
  };

  uint32_t number_of(Term term, TypeId type) {
    std::vector<uint32_t>& same = numbers_[term];
    for (const uint32_t number : same) {
      if (are_compatible(values_[number].type, type)) return number;
    }
    values_.push_back({term, type});
    return same.emplace_back(static_cast<uint32_t>(values_.size() - 1));
  }

  /// A table without a direction is entered by any one argument.
  [[nodiscard]] std::vector<ArgSet> modes_of(PredicateId id) const {
    const Predicate& predicate = space_.predicates[id];
    if (predicate.modes != std::vector<ArgSet>{0} || predicate.arity == 0) return predicate.modes;
    std::vector<ArgSet> modes(predicate.arity == 1 ? 1 : 0);
    for (int at = 0; at < predicate.arity; ++at) modes.push_back(bit(at));
    return modes;
  }

  /// Backwards, a predicate is called with its outputs bound, if it then gives its inputs.
  [[nodiscard]] std::vector<Way> ways(bool backwards) const {
    std::vector<Way> all;
    for (PredicateId id = 0; id < space_.target; ++id) {
      if (!space_.offers_without_constants(id)) continue;
      for (const ArgSet mode : modes_of(id)) {
        const ArgSet own = backwards ? first_bits(space_.predicates[id].arity) & ~mode : mode;
        const eval::Relation& relation = oracle_.background().relations[id];
        if ((own != 0 || !backwards) &&
            (relation.table() != nullptr || relation.mode(own).use != eval::Use::unusable))
          all.push_back({id, own});
      }
    }
    return all;
  }

  /// Level by level: a call is made when its inputs together have taken that many calls.
  void explore(ArgSet start, bool backwards, uint64_t most_calls) {
    levels_.assign(1, {});
    reached_.clear();
    for_each_bit(start, [&](int at) { reach(bottom_.head_.args[at]); });
    calls_left_ = static_cast<int64_t>(most_calls);
    std::vector<Way> all = ways(backwards);
    for (int level = 0; level < std::min(space_.max_body, backwards ? 3 : 8) && calls_left_ > 0; ++level) {
      levels_.emplace_back();
      std::ranges::shuffle(all, random_);
      for (Way& way : all) {
        eval::Tuple key{};
        choose_inputs(way, way.mode, level, key.data(), key.data());
      }
      for (const uint32_t value : levels_[static_cast<size_t>(level)]) add_known_atoms(value);
      if (level == 0 && !backwards) thin_constants();
    }
    bottom_.is_cut_short_ = bottom_.is_cut_short_ || calls_left_ <= 0;
  }

  void reach(uint32_t value) {
    reached_.resize(values_.size());
    if (!reached_[value]) levels_.back().push_back(value);
    reached_[value] = true;
  }

  void choose_inputs(Way& way, ArgSet left, int level, Term* key, Term* next) {
    if (left == 0) {
      if (level == 0) call(way, key);
      return;
    }
    const TypeId type = space_.predicates[way.predicate].types[std::countr_zero(left)];
    for (int own = std::has_single_bit(left) ? level : 0; own <= level; ++own) {
      for (const uint32_t value : levels_[static_cast<size_t>(own)]) {
        if (calls_left_ <= 0 || way.cut_offs > 1) return;
        ++steps_;
        if (!are_compatible(values_[value].type, type)) continue;
        *next = values_[value].term;
        choose_inputs(way, left & (left - 1), level - own, key, next + 1);
      }
    }
  }

  void call(Way& way, const Term* key) {
    throw_if_stopped(oracle_.stop());
    const uint64_t inferences = oracle_.inferences();
    const eval::CallResult result = oracle_.call_anyhow(way.predicate, way.mode, key);
    --calls_left_;
    steps_ += 100 + tuning::steps_per_inference * (oracle_.inferences() - inferences);
    way.cut_offs += result.status == eval::CallStatus::cut_off ? 1 : 0;
    if (result.status != eval::CallStatus::complete) return;
    const int arity = space_.predicates[way.predicate].arity;
    const auto width = static_cast<size_t>(arity - std::popcount(way.mode));
    const size_t count = result.answers.count;
    for (size_t taken = 0, first = count > tuning::bottom_answers ? random_() : 0;
         taken < std::min(count, tuning::bottom_answers); ++taken) {
      const Term* answer = result.answers.values + (first + taken) % count * width;
      if (join_.too_large(answer, width)) continue;
      GroundAtom fact{way.predicate};
      const Term* input = key;
      for (int at = 0; at < arity; ++at) fact.args[at] = has_bit(way.mode, at) ? *input++ : *answer++;
      if (way.mode == 0 && arity == 1) {
        constants_.push_back(fact);
      } else {
        add(fact);
      }
    }
  }

  /// Of many constants it keeps those that the goal holds, and a few of the first and of the others.
  void thin_constants() {
    std::set<Term> held;
    for (const Term arg : goal_.args)
      oracle_.terms().walk(arg, [&](Term part) { return held.insert(part).second; });
    std::ranges::stable_sort(constants_, {}, [&](const GroundAtom& fact) {
      const bool is_integer = oracle_.terms().kind(fact.args[0]) == TermKind::integer;
      return is_integer ? std::abs(static_cast<double>(oracle_.terms().integer_value(fact.args[0]))) : 0;
    });
    for (size_t at = 0; at < constants_.size(); ++at) {
      if (at < tuning::bottom_constants || held.contains(constants_[at].args[0]) ||
          random_() % constants_.size() < 2)
        add(constants_[at]);
    }
  }

  void add_known_atoms(uint32_t value) {
    const auto found = known_.find(values_[value].term);
    if (found == known_.end()) return;
    const std::vector<GroundAtom>& atoms = found->second;
    for (size_t taken = 0, first = random_();
         taken < std::min(atoms.size(), tuning::bottom_answers) && calls_left_-- > 0; ++taken) {
      if (const GroundAtom& atom = atoms[(first + taken) % atoms.size()]; atom != goal_) add(atom);
    }
  }

  void add(const GroundAtom& terms) {
    const Predicate& predicate = space_.predicates[terms.predicate];
    GroundAtom fact{terms.predicate};
    for (int at = 0; at < predicate.arity; ++at)
      reach(fact.args[at] = number_of(terms.args[at], predicate.types[at]));
    steps_ += 60;
    if (!facts_.insert(hash_words(fact.args, 1 + fact.predicate)).second) return;
    for (const ArgSet mode : modes_of(fact.predicate)) {
      const auto number = static_cast<uint32_t>(bottom_.calls_.size());
      bottom_.calls_.push_back({fact, mode});
      if (mode != 0 && mode == first_bits(predicate.arity)) bottom_.tests_.push_back(number);
      for (int at = 0; at < predicate.arity; ++at) {
        Value& value = values_[fact.args[at]];
        if (!has_bit(mode, at)) value.makers.push_back(number);
        if (has_bit(mode, at) || predicate.arity == 1) value.users.push_back(number);
      }
    }
  }

  void settle_costs() {
    for (bool changed = true; std::exchange(changed, false);) {
      steps_ += 4 * bottom_.calls_.size();
      for (const auto& [fact, inputs] : bottom_.calls_) {
        int cost = 1;
        for_each_bit(inputs, [&, &args = fact.args](int at) { cost += values_[args[at]].cost; });
        for_each_bit(first_bits(space_.predicates[fact.predicate].arity) & ~inputs,
                     [&, &args = fact.args](int at) {
                       changed = changed || cost < values_[args[at]].cost;
                       values_[args[at]].cost = std::min(cost, values_[args[at]].cost);
                     });
      }
    }
  }

  BottomClause& bottom_;
  std::vector<Value>& values_ = bottom_.values_;
  eval::Oracle& oracle_;
  eval::Join& join_;
  const Space& space_;
  const KnownAtoms& known_;
  std::mt19937& random_;
  uint64_t& steps_;
  GroundAtom goal_;
  std::unordered_map<Term, std::vector<uint32_t>> numbers_;
  /// Their hashes. A clash only loses a fact.
  std::unordered_set<uint64_t> facts_;
  std::vector<GroundAtom> constants_;
  std::vector<std::vector<uint32_t>> levels_;
  std::vector<bool> reached_;
  int64_t calls_left_ = 0;
};

class BottomClause::Matcher {
 public:
  Matcher(const BottomClause& bottom, const std::function<void(const eval::Bindings&)>& visit)
      : bottom_(bottom), visit_(visit) {}

  /// The `numbers` are those of the bound variables' values.
  void extend(const Rule& left, VarSet bound, eval::Bindings numbers) {
    if (left.body.empty()) {
      for_each_bit(bound, [&](int v) { numbers[v] = bottom_.values_[numbers[v]].term; });
      return visit_(numbers);
    }
    const auto is_linked = [&](Literal literal) { return (literal.vars() & bound) != 0; };
    const auto next = std::ranges::find_if(left.body, is_linked);
    if (next == left.body.end()) return;
    const Rule rest = left.without(static_cast<size_t>(next - left.body.begin()));
    const Value& anchor = bottom_.values_[numbers[std::countr_zero(next->vars() & bound)]];
    for (const std::vector<uint32_t>* calls : {&anchor.makers, &anchor.users}) {
      for (size_t at = 0; at < calls->size() && ++steps < tuning::match_steps; ++at) {
        if (bind(*next, bottom_.calls_[(*calls)[at]].fact, bound, numbers))
          extend(rest, bound | next->vars(), numbers);
      }
    }
  }

  uint64_t steps = 0;

 private:
  static bool bind(Literal literal, const GroundAtom& fact, VarSet bound, eval::Bindings& numbers) {
    bool fits = fact.predicate == literal.predicate();
    for (int at = 0; fits && at < literal.arity(); ++at) {
      const Var v = literal.arg(at);
      fits = !has_bit(bound, v) || numbers[v] == fact.args[at];
      if (fits) numbers[v] = fact.args[at];
    }
    return fits;
  }

  const BottomClause& bottom_;
  const std::function<void(const eval::Bindings&)>& visit_;
};

uint64_t BottomClause::match(const Rule& rule,
                             const std::function<void(const eval::Bindings&)>& visit) const {
  eval::Bindings numbers{};
  std::ranges::copy(head_.args, numbers.begin());
  Matcher matcher(*this, visit);
  matcher.extend(rule, rule.head.vars(), numbers);
  return matcher.steps;
}

BottomClause::BottomClause(eval::Tester& tester, const KnownAtoms& known, const GroundAtom& goal,
                           const Signature& signature, uint64_t most_calls, std::mt19937& random,
                           uint64_t& steps) {
  Builder(*this, tester, known, random, steps).run(goal, signature, most_calls);
}

}  // namespace musper::anytime
