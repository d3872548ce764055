#include "eval/call_modes.hpp"

#include <algorithm>

#include "eval/oracle.hpp"
#include "logic/bitset.hpp"
#include "logic/tuning.hpp"
#include "prolog/freeness.hpp"
#include "prolog/modes.hpp"

namespace musper::eval {
namespace {

using prolog::Safety;

struct Probe {
  bool open = false;
  bool endless = false;
  double fanout = 1;
};

class Classifier {
 public:
  Classifier(Background& background, const TaskFiles& task, const std::stop_token& stop)
      : background_(background),
        task_(task),
        oracle_(background, stop),
        analysis_(background.database),
        freeness_(background.database) {}

  void run() {
    collect_samples();
    // The first pass only widens the samples, by the answers of the calls that it makes.
    for (const bool final : {false, true}) {
      for (PredicateId id = 0; id < background_.relations.size(); ++id) {
        const Relation& relation = background_.relations[id];
        if (relation.table() == nullptr && final) classify(id);
        if (relation.table() == nullptr && !final && relation.declaration().passed.empty()) explore(id);
      }
    }
  }

 private:
  void add_sample(TypeId type, Term value) {
    std::vector<std::pair<TypeId, Term>>& all = samples_;
    const auto same_type =
        std::count_if(all.begin(), all.end(), [&](const auto& sample) { return sample.first == type; });
    if (static_cast<size_t>(same_type) < tuning::mode_values_per_type && oracle_.terms().ground(value) &&
        std::count(all.begin(), all.end(), std::pair(type, value)) == 0)
      all.emplace_back(type, value);
  }

  void collect_samples() {
    const TermStore& terms = background_.database.terms;
    for (size_t head = 0; head < task_.examples.size(); ++head) {
      for (const auto* group : {&task_.examples[head].positive, &task_.examples[head].negative}) {
        for (size_t i = 0; i < std::min(group->size(), tuning::mode_samples); ++i) {
          const std::vector<Term> args = terms.args((*group)[i].atom);
          for (size_t at = 0; at < args.size(); ++at) add_sample(task_.bias.heads[head].types[at], args[at]);
        }
      }
    }
    for (const Relation& relation : background_.relations) {
      const TupleSet* table = relation.table();
      for (size_t row = 0; table != nullptr && row < std::min(table->size(), tuning::mode_samples); ++row) {
        for (int at = 0; at < relation.arity(); ++at)
          add_sample(relation.declaration().types[at], (*table)[row][at]);
      }
    }
  }

  [[nodiscard]] std::vector<Term> samples_of(TypeId type) const {
    std::vector<Term> values;
    for (const auto& [own, value] : samples_) {
      if (type == any_type || own == any_type || own == type) values.push_back(value);
    }
    return values;
  }

  /// Whole tuples of sample values, spread over the combinations.
  [[nodiscard]] std::vector<Tuple> sample_calls(const Relation& relation, ArgSet mode) const {
    std::vector<Tuple> calls(mode == 0 ? 1 : tuning::mode_probe_calls);
    for (int at = 0; at < relation.arity(); ++at) {
      if (!has_bit(mode, at)) continue;
      const std::vector<Term> values = samples_of(relation.declaration().types[at]);
      if (values.empty()) return {};
      for (size_t i = 0; i < calls.size(); ++i) {
        calls[i][at] =
            values[(values.size() <= calls.size() && mode == bit(at) ? i : mix(i + 1, at + 1) >> 8U) %
                   values.size()];
      }
    }
    return calls;
  }

  CallResult call(PredicateId id, ArgSet mode, const Tuple& tuple) {
    Tuple key{};
    project(tuple.data(), background_.relations[id].arity(), mode, key.data());
    return oracle_.call(id, mode, key.data());
  }

  static void fill(Tuple& tuple, int arity, ArgSet mode, const Term* values) {
    for (int at = 0; at < arity; ++at) {
      if (!has_bit(mode, at)) tuple[at] = *values++;
    }
  }

  void explore(PredicateId id) {
    const Relation& relation = background_.relations[id];
    const std::vector<ArgSet>& directions = relation.declaration().directions;
    const ArgSet mode = directions.empty() ? first_bits(relation.arity()) >> 1U : directions[0];
    for (Tuple tuple : sample_calls(relation, mode)) {
      const CallResult result = call(id, mode, tuple);
      if (result.status == CallStatus::cut_off) break;
      if (result.answers.count == 0) continue;
      fill(tuple, relation.arity(), mode, result.answers.values);
      for (int at = 0; at < relation.arity(); ++at) add_sample(relation.declaration().types[at], tuple[at]);
    }
  }

  Probe probe(PredicateId id, ArgSet mode) {
    Probe found;
    for (const Tuple& tuple : sample_calls(background_.relations[id], mode)) {
      const CallResult result = call(id, mode, tuple);
      found.endless = result.status == CallStatus::cut_off;
      if (found.endless) break;
      found.open = found.open || result.status == CallStatus::irregular;
      found.fanout = std::max(found.fanout, static_cast<double>(result.answers.count));
    }
    return found;
  }

  bool is_safe_without_cuts(const Relation& relation, ArgSet bound) {
    if (relation.uncut().empty()) return false;
    const prolog::ModeFacts facts = analysis_.analyse(relation.uncut().begin()->second, bound);
    return facts.safety != Safety::unproven && is_subset(first_bits(relation.arity()), facts.ground) &&
           analysis_.analyse(relation.key(), bound).safety == Safety::unproven;
  }

  Mode decide(PredicateId id, ArgSet bound) {
    const Relation& relation = background_.relations[id];
    const ArgSet all = first_bits(relation.arity());
    if (!relation.declaration().passed.empty()) return {Use::inexact, true};
    const prolog::ModeFacts facts = analysis_.analyse(relation.key(), bound);
    const bool ground = is_subset(all, facts.ground);
    const bool proven = facts.safety == Safety::proven;
    Mode mode{Use::exact, relation.declaration().allows(bound), facts.single,
              proven ? Check::none : Check::answers, facts.single ? 1.0 : 4.0};
    if (bound == all) return {Use::exact, mode.preferred, true, Check::none, 1};
    for (int at = 0; at < relation.arity(); ++at) {
      const Mode& fewer = relation.mode(bound & ~bit(at));
      if (has_bit(bound, at) && fewer.use == Use::exact && fewer.check != Check::cuts) {
        mode.single = mode.single || fewer.single;
        mode.check = std::min(mode.check, fewer.check);
        return mode;
      }
    }
    const bool declared = mode.preferred && !relation.declaration().directions.empty();
    // Against its declared direction, a relation is used only as a function, which is sure to end.
    const bool wanted = mode.preferred ? declared || ground : facts.single && ground;
    if (wanted && facts.safety != Safety::unproven) {
      const Probe seen = probe(id, bound);
      mode.fanout = seen.fanout;
      if (!(seen.open && !ground) && !(seen.endless && !declared)) return mode;
    }
    const bool of_use = declared || (mode.preferred && freeness_.can_bind(relation.key(), all & ~bound));
    if (of_use && !proven && is_safe_without_cuts(relation, bound)) {
      mode.check = Check::cuts;
      mode.single = false;
      return mode;
    }
    mode.use = proven ? Use::pure : of_use ? Use::inexact : Use::unusable;
    return mode;
  }

  void classify(PredicateId id) {
    Relation& relation = background_.relations[id];
    for (ArgSet bound = 0; bound < bit(relation.arity()); ++bound)
      relation.set_mode(bound, decide(id, bound));
    background_.has_inexact_modes = background_.has_inexact_modes || relation.has_inexact_modes();
  }

  Background& background_;
  const TaskFiles& task_;
  Oracle oracle_;
  prolog::ModeAnalysis analysis_;
  prolog::FreenessAnalysis freeness_;
  std::vector<std::pair<TypeId, Term>> samples_;
};

}  // namespace

void classify_call_modes(Background& background, const TaskFiles& task, const std::stop_token& stop) {
  const auto is_table = [](const Relation& relation) { return relation.table() != nullptr; };
  if (!std::all_of(background.relations.begin(), background.relations.end(), is_table))
    Classifier(background, task, stop).run();
}

}  // namespace musper::eval
