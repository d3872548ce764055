#pragma once

#include <deque>
#include <map>
#include <memory>

#include "eval/background.hpp"
#include "prolog/machine.hpp"

namespace musper::eval {

enum class CallStatus : uint8_t {
  complete,
  /// An answer holds a variable or the call fails its Check, or an error cut the answers short. So they are
  /// not the tuples that the ground calls accept.
  irregular,
  cut_off,
};

/// The answers of one call of a procedure: for `tail([1,2],X)`, the one tuple `([2])`.
struct CallResult {
  Answers answers;
  CallStatus status = CallStatus::complete;
  /// In join steps. A remembered call costs the same as a new one, so budgets do not depend on history.
  uint32_t cost = 1;
};

/// One thread's access to procedural background knowledge: the resolution engine behind a memo from call
/// pattern to answers, so that joins see only relations.
class Oracle {
 public:
  /// With `watches_cuts`, a ground call is also made in the mode in which a cut could hide its answer.
  Oracle(const Background& background, std::stop_token stop, bool watches_cuts = false);

  /// `key` holds the bound arguments. The answers stay valid for as long as the oracle.
  CallResult call(PredicateId predicate, ArgSet mode, const Term* key) {
    const Relation& relation = background_.relations[predicate];
    if (const TermSet* members = relation.members()) return {{nullptr, members->has(key[0]) ? 1U : 0U}};
    if (relation.declaration().traits.magic != 0 && mode == first_bits(relation.arity())) {
      if (const auto result = test_by_function(predicate, key, relation.declaration().traits.magic))
        return *result;
    }
    Memo& memo = memo_of(predicate, mode);
    const uint32_t known = memo.keys.find(key);
    if (known != IdTable::none) return memo.results[known];
    const CallResult result = solve(memo, predicate, mode, key);
    if (watches_cuts_ && mode == first_bits(relation.arity())) watch_cuts(predicate, key);
    return result;
  }

  /// A ground call, where many others will differ from it only in a declared output.
  CallResult test_among_many(PredicateId predicate, const Term* args);

  /// Makes a call in any mode, as Prolog would. Of a table it is exact.
  CallResult call_anyhow(PredicateId predicate, ArgSet mode, const Term* key) {
    const Index* index = background_.relations[predicate].mode(mode).index;
    return index != nullptr ? CallResult{index->lookup(key)} : call(predicate, mode, key);
  }

  /// The term that a Constant's text spells.
  Term constant(const std::string& text);

  [[nodiscard]] const Background& background() const { return background_; }
  TermStore& terms() { return terms_; }
  [[nodiscard]] const TermStore& terms() const { return terms_; }
  prolog::Machine& machine() { return machine_; }
  [[nodiscard]] const std::stop_token& stop() const { return stop_; }
  /// Roughly how many words it holds.
  [[nodiscard]] size_t footprint() const { return footprint_ + 12 * terms_.own_size(); }
  /// Those of the calls that it did not remember.
  [[nodiscard]] uint64_t inferences() const { return inferences_; }
  /// The first trouble of each predicate that had any.
  [[nodiscard]] const std::map<PredicateId, prolog::Run>& troubles() const { return troubles_; }
  /// Whether a call with Check::cuts has been irregular.
  [[nodiscard]] bool cuts_matter() const { return cuts_matter_; }

 private:
  struct Memo {
    TupleSet keys;
    std::vector<CallResult> results;
  };

  Memo& memo_of(PredicateId predicate, ArgSet mode) {
    std::vector<Memo>& modes = memos_[predicate];
    if (modes.empty()) create_memos(predicate);
    return modes[mode];
  }
  void create_memos(PredicateId predicate);
  std::optional<CallResult> test_by_function(PredicateId predicate, const Term* args, ArgSet outputs);
  CallResult solve(Memo& memo, PredicateId predicate, ArgSet mode, const Term* key);
  bool hides_answers(const Relation& relation, Term goal, uint32_t unbound);
  void recheck(PredicateId predicate, ArgSet mode, const Term* key, CallResult& result);
  void watch_cuts(PredicateId predicate, const Term* args);
  const Term* keep(const TupleSet& answers);

  const Background& background_;
  std::stop_token stop_;
  TermStore terms_;
  prolog::Machine machine_;
  std::vector<std::vector<Memo>> memos_;
  std::unordered_map<std::string, Term> constants_;
  TupleSet found_;
  std::vector<std::vector<Term>> blocks_;
  size_t footprint_ = 0;
  uint64_t inferences_ = 0;
  std::map<PredicateId, prolog::Run> troubles_;
  bool watches_cuts_;
  bool cuts_matter_ = false;
};

}  // namespace musper::eval
