#include "encode/placements.hpp"

#include <algorithm>

namespace musper::encode {
namespace {

class Placer {
 public:
  Placer(const Space& space, const SlotEncoding& slot, const Rule& pattern, Placing placing,
         const VisitPlacement& visit)
      : space_(space),
        slot_(slot),
        pattern_(pattern),
        visit_(visit),
        arity_(slot.slot().head.arity()),
        marked_(placing.marked),
        left_(placing.most) {
    types_ = space.types_of(pattern);
    for_each_bit(pattern.body_vars() & ~pattern.head.vars(),
                 [&](int v) { free_.push_back(static_cast<Var>(v)); });
  }

  bool run(Freedom freedom) {
    // A pattern that fills the body leaves no other variable in use.
    const bool fills = std::ssize(pattern_.body) == slot_.slot().body;
    const int packed = std::min(slot_.variables(), arity_ + static_cast<int>(free_.size()));
    VarSet targets = first_bits(freedom <= Freedom::tests_only || fills ? packed : slot_.variables());
    const VarSet fixed = pattern_.body_vars() & pattern_.head.vars();
    targets &= ~(freedom == Freedom::anywhere ? fixed : first_bits(arity_));
    if (freedom == Freedom::tests_only && !fills) note_additions(packed);
    const bool fits_as_named =
        std::all_of(free_.begin(), free_.end(), [&](Var v) { return has_bit(targets, v); });
    if (fits_as_named) emit();
    return place(0, targets);
  }

 private:
  void note_additions(int variables) {
    further_variable_ = slot_.in_body(variables);
    const PredicateId own = slot_.slot().head.predicate();
    // The background's literals come first.
    const std::vector<Literal>& all = slot_.literals();
    for (auto at = all.rbegin(); at != all.rend() && !space_.background(at->predicate()); ++at) {
      const Literal literal = *at;
      const bool is_the_only_one = literal.predicate() == own && space_.max_recursive_calls == 1;
      if (!is_the_only_one && is_subset(literal.vars(), first_bits(variables)))
        calls_.push_back(slot_.has(literal));
    }
  }

  [[nodiscard]] bool allowed(size_t at, int target) const {
    const TypeId type = types_[free_[at]];
    if (type == any_type) return true;
    if (target < arity_) return slot_.head_types()[target] == any_type || slot_.head_types()[target] == type;
    for (size_t before = 0; slot_.sorts_types() && before < at; ++before) {
      const TypeId other = types_[free_[before]];
      const int image = renaming_[free_[before]];
      if (other != any_type && other != type && image >= arity_ && (other < type) != (image < target))
        return false;
    }
    return true;
  }

  bool place(size_t at, VarSet targets) {
    if (at == free_.size()) {
      if (left_ == 0) return false;
      --left_;
      emit();
      return true;
    }
    for (int target = 0; target < slot_.variables(); ++target) {
      if (!has_bit(targets, target) || !allowed(at, target)) continue;
      renaming_[free_[at]] = static_cast<Var>(target);
      if (!place(at + 1, targets & ~bit(target))) return false;
    }
    return true;
  }

  void emit() {
    clause_.clear();
    uint64_t sum = mix(2, renamed_set(marked_, renaming_));
    for (const Literal literal : pattern_.body) {
      const Lit present = slot_.has(literal.renamed(renaming_));
      if (present == sat::falsity) return;
      clause_.push_back(-present);
      sum += mix(mix(1, static_cast<uint64_t>(present)), 1);
    }
    // A symmetric pattern gives one clause many times. A false match only costs a little pruning.
    if (seen_.find(sum, [](uint32_t) { return true; }) != IdTable::none) return;
    seen_.insert(sum, 0);
    for (const Lit call : calls_) {
      if (std::count(clause_.begin(), clause_.begin() + std::ssize(pattern_.body), -call) == 0)
        clause_.push_back(call);
    }
    if (further_variable_ != sat::falsity) clause_.push_back(further_variable_);
    visit_(renaming_, clause_);
  }

  const Space& space_;
  const SlotEncoding& slot_;
  const Rule& pattern_;
  const VisitPlacement& visit_;
  int arity_;
  VarSet marked_;
  size_t left_;
  VarTypes types_{};
  boost::container::small_vector<Var, limits::variables> free_;
  Renaming renaming_ = identity_renaming;
  sat::Clause clause_;
  /// What takes a rule out of the pattern's family.
  Lit further_variable_ = sat::falsity;
  sat::Clause calls_;
  IdTable seen_;
};

}  // namespace

bool for_each_placement(const Space& space, const SlotEncoding& slot, const Rule& pattern, Placing placing,
                        const VisitPlacement& visit) {
  return Placer(space, slot, pattern, placing, visit).run(placing.freedom);
}

}  // namespace musper::encode
