#include "eval/call_modes.hpp"

#include <algorithm>

#include "eval/oracle.hpp"
#include "logic/bitset.hpp"
#include "musper/error.hpp"
#include "prolog/modes.hpp"

namespace musper::eval {
namespace {

using prolog::Safety;

constexpr size_t samples_per_source = 6;
constexpr size_t calls_per_probe = 24;
constexpr size_t answers_checked = 8;

struct Probe {
  bool productive = false;
  bool open = false;
  bool endless = false;
  bool refuted = false;
  double fanout = 1;
};

class Classifier {
 public:
  Classifier(Background& background, const TaskFiles& task, const std::stop_token& stop)
      : background_(background), task_(task), oracle_(background, stop), analysis_(background.database) {}

  void run() {
    collect_samples();
    // The first pass only widens the samples, by the answers of the calls that it makes.
    for (const bool final : {false, true}) {
      for (PredicateId id = 0; id < background_.relations.size(); ++id) {
        if (background_.relations[id].table() == nullptr) final ? classify(id) : explore(id);
      }
    }
  }

 private:
  void add_sample(TypeId type, Term value) {
    constexpr size_t most = 48;
    std::vector<std::pair<TypeId, Term>>& all = samples_;
    const auto same_type =
        std::count_if(all.begin(), all.end(), [&](const auto& sample) { return sample.first == type; });
    if (static_cast<size_t>(same_type) < most &&
        std::count(all.begin(), all.end(), std::pair(type, value)) == 0)
      all.emplace_back(type, value);
  }

  void collect_samples() {
    const TermStore& terms = background_.database.terms;
    for (size_t head = 0; head < task_.examples.size(); ++head) {
      for (const auto* group : {&task_.examples[head].positive, &task_.examples[head].negative}) {
        for (size_t i = 0; i < std::min(group->size(), samples_per_source); ++i) {
          const std::vector<Term> args = terms.args((*group)[i].atom);
          for (size_t at = 0; at < args.size(); ++at) add_sample(task_.bias.heads[head].types[at], args[at]);
        }
      }
    }
    for (const Relation& relation : background_.relations) {
      const TupleSet* table = relation.table();
      for (size_t row = 0; table != nullptr && row < std::min(table->size(), samples_per_source); ++row) {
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
    std::vector<Tuple> calls(mode == 0 ? 1 : calls_per_probe);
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
    const ArgSet mode = relation.declaration().inputs.value_or(first_bits(relation.arity()) >> 1U);
    for (Tuple tuple : sample_calls(relation, mode)) {
      const CallResult result = call(id, mode, tuple);
      if (result.status == CallStatus::cut_off) break;
      if (result.answers.count == 0) continue;
      fill(tuple, relation.arity(), mode, result.answers.values);
      for (int at = 0; at < relation.arity(); ++at) add_sample(relation.declaration().types[at], tuple[at]);
    }
    const auto trouble = oracle_.troubles().find(id);
    const bool as_declared = relation.declaration().inputs || relation.arity() == 0;
    if (as_declared && trouble != oracle_.troubles().end() && trouble->second.trouble.starts_with("CLP")) {
      const prolog::Procedure& procedure = *background_.database.find(relation.key());
      const prolog::Place place = procedure.clauses.empty() ? prolog::Place{} : procedure.clauses[0].place;
      throw InputError(background_.database.files[place.file], place.line,
                       background_.database.indicator(relation.key()) + ": " + trouble->second.trouble);
    }
  }

  /// Whether some ground call disagrees with the answers. Parts of the inputs make likely outputs.
  bool disagrees(PredicateId id, ArgSet mode, Tuple tuple, Answers answers) {
    const Relation& relation = background_.relations[id];
    const ArgSet all = first_bits(relation.arity());
    const auto width = static_cast<size_t>(std::popcount(all & ~mode));
    TupleSet listed(width);
    for (size_t i = 0; i < answers.count; ++i) listed.insert(answers.values + i * width);
    const auto differs = [&](const Tuple& ground) {
      Tuple outputs{};
      project(ground.data(), relation.arity(), ~mode, outputs.data());
      const CallResult result = call(id, all, ground);
      return result.status == CallStatus::complete &&
             (result.answers.count > 0) != (listed.find(outputs.data()) != IdTable::none);
    };
    std::vector<Term> parts;
    for_each_bit(mode, [&](int at) {
      oracle_.terms().walk(tuple[at], [&](Term part) {
        parts.push_back(part);
        return parts.size() < 16;
      });
    });
    for (size_t i = 0; i < std::min<size_t>(answers.count, answers_checked); ++i) {
      fill(tuple, relation.arity(), mode, answers.values + i * width);
      if (differs(tuple)) return true;
    }
    for (int at = 0; at < relation.arity() && (answers.count > 0 || width == 1); ++at) {
      if (has_bit(mode, at)) continue;
      std::vector<Term> guesses = samples_of(relation.declaration().types[at]);
      guesses.resize(std::min(guesses.size(), answers_checked));
      guesses.insert(guesses.end(), parts.begin(), parts.end());
      Tuple varied = tuple;
      for (const Term guess : guesses) {
        varied[at] = guess;
        if (differs(varied)) return true;
      }
    }
    return false;
  }

  Probe probe(PredicateId id, ArgSet mode, bool compare) {
    Probe found;
    for (const Tuple& tuple : sample_calls(background_.relations[id], mode)) {
      const CallResult result = call(id, mode, tuple);
      if (result.status == CallStatus::cut_off) {
        found.endless = true;
        break;
      }
      found.open = found.open || result.status == CallStatus::irregular;
      found.productive = found.productive || result.answers.count > 0;
      found.fanout = std::max(found.fanout, static_cast<double>(result.answers.count));
      found.refuted = found.refuted || (compare && result.status == CallStatus::complete &&
                                        disagrees(id, mode, tuple, result.answers));
    }
    return found;
  }

  Mode decide(PredicateId id, ArgSet bound) {
    const Relation& relation = background_.relations[id];
    const std::optional<ArgSet> inputs = relation.declaration().inputs;
    const prolog::ModeFacts facts = analysis_.analyse(relation.key(), bound);
    const bool ground = is_subset(first_bits(relation.arity()), facts.ground);
    const bool proven = facts.safety == Safety::proven;
    Mode mode{Use::exact, !inputs || is_subset(*inputs, bound), facts.single, facts.single ? 1.0 : 4.0,
              nullptr};
    if (bound == first_bits(relation.arity())) return mode;
    for (int at = 0; at < relation.arity(); ++at) {
      const Mode& fewer = relation.mode(bound & ~bit(at));
      if (has_bit(bound, at) && fewer.use == Use::exact) {
        mode.single = mode.single || fewer.single;
        return mode;
      }
    }
    const bool declared = inputs && mode.preferred;
    // Against its declared direction, a relation is used only as a function, which is sure to end.
    const bool function = facts.single && ground && facts.safety != Safety::unproven;
    if (mode.preferred ? !declared && proven && !ground : !function) {
      mode.use = proven ? Use::pure : Use::unusable;
    } else {
      const Probe seen = probe(id, bound, !proven);
      mode.fanout = seen.fanout;
      if (proven) {
        mode.use = (seen.open && !ground) || (seen.endless && !declared) ? Use::pure : Use::exact;
      } else if (declared) {
        mode.use = seen.refuted ? Use::inexact : Use::exact;
      } else if (!seen.productive || seen.endless) {
        mode.use = Use::unusable;
      } else if (facts.safety == Safety::unproven || seen.refuted) {
        mode.use = mode.preferred ? Use::inexact : Use::unusable;
      }
    }
    return mode;
  }

  void classify(PredicateId id) {
    Relation& relation = background_.relations[id];
    for (ArgSet bound = 0; bound < bit(relation.arity()); ++bound) {
      const Mode mode = decide(id, bound);
      relation.set_mode(bound, mode);
      background_.has_inexact_modes = background_.has_inexact_modes || mode.use == Use::inexact;
    }
  }

  Background& background_;
  const TaskFiles& task_;
  Oracle oracle_;
  prolog::ModeAnalysis analysis_;
  std::vector<std::pair<TypeId, Term>> samples_;
};

}  // namespace

void classify_call_modes(Background& background, const TaskFiles& task, const std::stop_token& stop) {
  const auto is_table = [](const Relation& relation) { return relation.table() != nullptr; };
  if (!std::all_of(background.relations.begin(), background.relations.end(), is_table))
    Classifier(background, task, stop).run();
}

}  // namespace musper::eval
