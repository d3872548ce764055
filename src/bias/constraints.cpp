#include "bias/constraints.hpp"

#include <algorithm>
#include <set>

#include "bias/grounder.hpp"
#include "logic/bitset.hpp"
#include "logic/canonical.hpp"

namespace musper::bias {
namespace {

/// The signals any one of which makes `root` true, with nested disjunctions opened.
std::vector<Signal> disjuncts(const Circuit& circuit, Signal root) {
  std::vector<Signal> found;
  for (std::vector<Signal> todo{root}; !todo.empty();) {
    const Signal signal = todo.back();
    todo.pop_back();
    const Circuit::Gate& gate = circuit.gate(signal / 2);
    if (signal % 2 == 0 && gate.threshold == 1 && !gate.operands.empty()) {
      todo.insert(todo.end(), gate.operands.begin(), gate.operands.end());
    } else if (signal != never) {
      found.push_back(signal);
    }
  }
  return found;
}

void find_banned(Constraints& constraints) {
  constraints.banned.clear();
  if (!constraints.symmetric) return;
  for (const Signal signal : disjuncts(constraints.circuit, constraints.violated)) {
    const Circuit::Gate& gate = constraints.circuit.gate(signal / 2);
    if (signal % 2 != 0 || !gate.operands.empty()) continue;
    const Feature& feature = constraints.features[gate.threshold];
    if (feature.kind == Feature::Kind::literal && feature.slot == 0)
      constraints.banned.push_back(feature.literal);
  }
  std::ranges::sort(constraints.banned);
}

/// Describes the hypotheses of a shape to the grounder, and grounds the constraints over them.
class ConstraintGrounder {
 public:
  ConstraintGrounder(const Bias& bias, const Space& space, const Shape& shape)
      : bias_(bias), space_(space), shape_(shape), terms_(&bias.text.terms) {}

  Constraints run(const std::stop_token& stop) {
    Grounder grounder(
        bias_.text, terms_, result_.circuit, [&](Signature signature) { return provide(signature); }, stop);
    std::vector<Signal> signals;
    for (const size_t statement : bias_.constraints) {
      signals.push_back(grounder.violation(statement));
      result_.violations.push_back({bias_.text.statements[statement].line, signals.back()});
    }
    result_.violated = result_.circuit.any(signals);
    analyse();
    find_banned(result_);
    return std::move(result_);
  }

 private:
  Signal input(const Feature& feature) {
    const auto [entry, added] = numbers_.try_emplace(feature, static_cast<int>(result_.features.size()));
    if (added) result_.features.push_back(feature);
    return result_.circuit.input(entry->second);
  }

  Term name(Literal literal) { return terms_.atom(space_.predicates[literal.predicate()].name); }

  Term tuple(Literal literal) {
    std::vector<Term> items(literal.arity());
    for (int i = 0; i < literal.arity(); ++i) items[i] = terms_.integer(literal.arg(i));
    return terms_.compound(terms_.atom(""), items);
  }

  void emit(std::initializer_list<Term> args, Signal signal = always) {
    atoms_.push_back({terms_.compound(wanted_.first, args), signal, 0});
  }

  std::vector<Atom> provide(Signature signature) {
    wanted_ = signature;
    atoms_.clear();
    const std::string kind = write_signature(terms_, signature);
    if (kind == "vars/2" || kind == "var_member/2" || kind == "var_pos/3") provide_tuples(kind);
    for (size_t slot = 0; slot < shape_.size(); ++slot) {
      provide_rule(kind, slot);
      provide_variables(kind, slot);
      if (kind.find("literal/") != std::string::npos) provide_literals(kind, slot);
    }
    return std::move(atoms_);
  }

  void provide_tuples(const std::string& kind) {
    Space untyped;
    std::set<int> arities;
    for (const Predicate& predicate : space_.predicates) {
      if (!predicate.traits.folding) arities.insert(predicate.arity);
    }
    for (const int arity : arities)
      untyped.predicates.push_back({"", arity, std::vector<TypeId>(arity, any_type), {0}});
    untyped.target = static_cast<PredicateId>(untyped.predicates.size());
    for (const Literal literal : untyped.literals({Slot{Rule().head}}, 0, space_.max_vars)) {
      if (kind == "vars/2") emit({terms_.integer(literal.arity()), tuple(literal)});
      for (int i = 0; i < literal.arity(); ++i) {
        if (kind == "var_member/2") emit({terms_.integer(literal.arg(i)), tuple(literal)});
        if (kind == "var_pos/3") emit({terms_.integer(literal.arg(i)), tuple(literal), terms_.integer(i)});
      }
    }
  }

  void provide_rule(const std::string& kind, size_t slot) {
    const Term rule = terms_.integer(static_cast<int64_t>(slot));
    const Literal head = shape_[slot].head;
    if (kind == "clause/1") emit({rule});
    if (kind == "recursive/0" && shape_[slot].recursive) emit({});
    if (kind == "recursive_clause/3" && shape_[slot].recursive)
      emit({rule, name(head), terms_.integer(head.arity())});
    for (int size = 1; kind == "body_size/2" && size <= space_.max_body; ++size) {
      emit({rule, terms_.integer(size)}, input({Feature::Kind::body_size, slot, {}, 0, size}));
    }
  }

  void provide_variables(const std::string& kind, size_t slot) {
    const Term rule = terms_.integer(static_cast<int64_t>(slot));
    const Literal head = shape_[slot].head;
    const VarTypes head_types = space_.types_of({head, {}});
    for (int v = 0; v < space_.max_vars; ++v) {
      const Term variable = terms_.integer(v);
      const bool in_head = v < head.arity();
      const auto in_body = [&] { return input({Feature::Kind::in_body, slot, {}, v, 0}); };
      if (kind == "head_var/2" && in_head) emit({rule, variable});
      if (kind == "clause_var/2") emit({rule, variable}, in_head ? always : in_body());
      if (kind == "body_var/2") emit({rule, variable}, in_body());
      for (TypeId type = 0; kind == "var_type/3" && type < std::ssize(space_.type_names); ++type) {
        const Signal fixed = head_types[v] == type ? always : never;
        emit({rule, variable, bias_.type_terms[type]},
             head_types[v] != any_type ? fixed : input({Feature::Kind::has_type, slot, {}, v, type}));
      }
    }
  }

  void provide_literals(const std::string& kind, size_t slot) {
    const Term rule = terms_.integer(static_cast<int64_t>(slot));
    const auto describe = [&](Literal literal, std::string_view own_kind, Signal signal) {
      if (kind == own_kind)
        emit({rule, name(literal), terms_.integer(literal.arity()), tuple(literal)}, signal);
      if (kind == "literal/3") emit({rule, name(literal), tuple(literal)}, signal);
      for (int i = 0; kind == "var_in_literal/4" && i < literal.arity(); ++i) {
        emit({rule, name(literal), tuple(literal), terms_.integer(literal.arg(i))}, signal);
      }
    };
    describe(shape_[slot].head, "head_literal/4", always);
    for (const Literal literal : space_.unfolded().literals(shape_, slot, space_.max_vars)) {
      describe(literal, "body_literal/4", input({Feature::Kind::literal, slot, literal, 0, 0}));
    }
  }

  bool unchanged_by_swap(size_t slot, int v) {
    Renaming swap = identity_renaming;
    std::swap(swap[v], swap[v + 1]);
    return result_.violated == result_.circuit.substitute(result_.circuit, result_.violated, [&](int number) {
      Feature feature = result_.features[number];
      if (feature.slot == slot && feature.kind == Feature::Kind::literal) {
        feature.literal = feature.literal.renamed(swap);
      } else if (feature.slot == slot && feature.kind != Feature::Kind::body_size) {
        feature.variable = swap[feature.variable];
      }
      return input(feature);
    });
  }

  // Dropping and merging only turn features false, so they cannot start a violation that needs none false.
  void analyse() {
    const std::vector<bool> support = result_.circuit.support(result_.violated);
    for (const auto& [feature, number] : numbers_) {
      const Signal signal = result_.circuit.input(number);
      if (!support[signal] && !support[negate(signal)]) continue;
      if (feature.kind == Feature::Kind::in_body && feature.variable < shape_[feature.slot].head.arity())
        continue;
      if (support[negate(signal)] || feature.kind == Feature::Kind::body_size)
        result_.survives_dropping = false;
      if (feature.kind == Feature::Kind::literal) result_.survives_merging = false;
    }
    for (size_t slot = 0; slot < shape_.size(); ++slot) {
      for (int v = shape_[slot].head.arity(); result_.symmetric && v + 1 < space_.max_vars; ++v) {
        result_.symmetric = unchanged_by_swap(slot, v);
      }
    }
    result_.survives_dropping = result_.survives_dropping && result_.symmetric;
    result_.survives_merging = result_.survives_merging && result_.survives_dropping;
  }

  const Bias& bias_;
  const Space& space_;
  const Shape& shape_;
  TermStore terms_;
  Constraints result_;
  std::map<Feature, int> numbers_;
  Signature wanted_;
  std::vector<Atom> atoms_;
};

bool has_feature(const Rule& rule, const VarTypes& types, const Feature& feature) {
  switch (feature.kind) {
    case Feature::Kind::literal:
      return std::find(rule.body.begin(), rule.body.end(), feature.literal) != rule.body.end();
    case Feature::Kind::in_body: return has_bit(rule.body_vars(), feature.variable);
    case Feature::Kind::has_type: return types[feature.variable] == feature.value;
    default: return std::ssize(rule.body) == feature.value;
  }
}

}  // namespace

// Builds the part's circuit again inside this one, where gates that are alike are the same signal.
bool Constraints::imply(const Constraints& part, const std::vector<size_t>& kept) const {
  Circuit shared = circuit;
  std::map<Feature, int> numbers;
  for (const Feature& feature : features) numbers.try_emplace(feature, static_cast<int>(numbers.size()));
  const Signal copy = shared.substitute(part.circuit, part.violated, [&](int number) {
    Feature feature = part.features[number];
    feature.slot = kept[feature.slot];
    return shared.input(numbers.try_emplace(feature, static_cast<int>(numbers.size())).first->second);
  });
  const std::vector<Signal> own = disjuncts(shared, violated);
  const std::set<Signal> excluded(own.begin(), own.end());
  const std::vector<Signal> needed = disjuncts(shared, copy);
  return std::all_of(needed.begin(), needed.end(), [&](Signal signal) { return excluded.contains(signal); });
}

Constraints Constraints::of_slot(size_t slot) const {
  std::vector<bool> is_foreign(circuit.size());
  for (size_t number = 1; number < circuit.size(); ++number) {
    const Circuit::Gate& gate = circuit.gate(number);
    is_foreign[number] =
        gate.operands.empty()
            ? features[gate.threshold].slot != slot
            : std::ranges::any_of(gate.operands, [&](Signal operand) { return is_foreign[operand / 2]; });
  }
  std::vector<Signal> kept = disjuncts(circuit, violated);
  std::erase_if(kept, [&](Signal signal) { return is_foreign[signal / 2]; });
  Constraints own = *this;
  own.violated = own.circuit.any(std::move(kept));
  own.violations.clear();
  for (Feature& feature : own.features) feature.slot = 0;
  find_banned(own);
  return own;
}

bool Constraints::ignore(const Space& space, const Folding& folding) const {
  if (violated == never) return true;
  const std::vector<bool> support = circuit.support(violated);
  for (size_t gate = 1; gate < circuit.size(); ++gate) {
    if (!circuit.gate(gate).operands.empty() || !(support[2 * gate] || support[2 * gate + 1])) continue;
    const Feature& feature = features[circuit.gate(gate).threshold];
    const TypeId type = space.predicates[folding.source].types[std::countr_zero(folding.places)];
    if ((feature.kind == Feature::Kind::literal && feature.literal.predicate() == folding.source) ||
        (feature.kind == Feature::Kind::in_body && feature.variable >= space.head().arity()) ||
        (feature.kind == Feature::Kind::has_type && feature.value == type))
      return false;
  }
  return symmetric;
}

bool Constraints::admits(const Space& space, const Rule& rule) const {
  if (violated == never) return true;
  const bool has_gaps = !std::has_single_bit(rule.vars() + 1);
  const Rule compact = has_gaps ? canonical(rule) : rule;
  Renaming renaming = identity_renaming;
  do {
    const Rule renamed = compact.renamed(renaming);
    const VarTypes types = space.types_of(renamed);
    if (!circuit.evaluate(violated,
                          [&](int number) { return has_feature(renamed, types, features[number]); }))
      return true;
  } while (!symmetric && std::next_permutation(renaming.begin() + rule.head.arity(),
                                               renaming.begin() + std::popcount(compact.vars())));
  return false;
}

bool Constraints::admits(const Space& space, const Program& program) const {
  if (program.size() == 1) return admits(space, program[0]);
  return violated == never || !circuit.evaluate(violated, [&](int number) {
    const Rule& rule = program[features[number].slot];
    return has_feature(rule, space.types_of(rule), features[number]);
  });
}

Constraints ground_constraints(const Bias& bias, const Space& space, const Shape& shape,
                               const std::stop_token& stop) {
  return bias.constraints.empty() ? Constraints{} : ConstraintGrounder(bias, space, shape).run(stop);
}

}  // namespace musper::bias
