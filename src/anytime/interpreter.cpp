#include "anytime/interpreter.hpp"

#include "logic/tuning.hpp"

namespace musper::anytime {

std::vector<Operation> operations_of(const Space& space) {
  std::vector<Operation> operations;
  for (PredicateId id = 0; id < space.target; ++id) {
    const Predicate& predicate = space.predicates[id];
    if (!space.offers_without_constants(id) || !predicate.traits.passes.empty()) continue;
    for (const ArgSet mode : predicate.modes) operations.push_back({id, mode});
  }
  return operations;
}

Interpreter::Interpreter(const eval::Problem& problem, const std::stop_token& stop, uint64_t& steps)
    : problem_(problem), oracle_(problem.background, stop), steps_(steps) {
  for (size_t at = 0; at < problem.positives.size(); ++at) {
    throw_if_stopped(stop);
    const uint64_t weight = eval::term_weight(oracle_.terms(), problem.positives[at].atom);
    const uint64_t fuel = std::min(tuning::function_calls * (1 + weight / 4), tuning::most_function_calls);
    positives_.push_back({problem.positives.args(at), static_cast<int64_t>(fuel)});
    for (int arg = 0; at < tuning::mode_samples && arg < space_.head().arity(); ++arg)
      take_apart(space_.predicates[space_.target].types[arg], problem.positives.args(at)[arg]);
  }
  for (Operation& operation : operations_) classify(operation);
  steps_ += 100 + 10 * positives_.size() + oracle_.footprint();
}

uint64_t Interpreter::size_of(Term term) const {
  const TermStore& terms = oracle_.terms();
  return terms.kind(term) == TermKind::integer ? eval::term_weight(terms, term) : terms.nodes(term);
}

void Interpreter::take_apart(TypeId type, Term value) {
  for (std::vector<std::pair<TypeId, Term>> left{{type, value}};
       !left.empty() && bytes() < problem_.memory.anytime_calls / 8;) {
    const auto [own, whole] = left.back();
    left.pop_back();
    if (!samples_[own].try_emplace(size_of(whole), whole).second) continue;
    for (const Operation& operation : operations_) {
      const std::vector<TypeId>& types = space_.predicates[operation.predicate].types;
      if (!std::has_single_bit(operation.inputs) ||
          !are_compatible(types[std::countr_zero(operation.inputs)], own))
        continue;
      const eval::CallResult result = oracle_.call_anyhow(operation.predicate, operation.inputs, &whole);
      if (result.status != eval::CallStatus::complete || result.answers.count == 0) continue;
      const Term* part = result.answers.values;
      for (int at = 0; at < std::ssize(types); ++at) {
        if (has_bit(operation.inputs, at)) continue;
        // Of a type that has samples, only smaller values are followed, so this ends.
        if (size_of(*part) < size_of(whole) || std::ssize(samples_[types[at]]) < tuning::function_samples)
          left.emplace_back(types[at], *part);
        ++part;
      }
    }
  }
}

std::vector<Term> Interpreter::samples_of(TypeId type) const {
  std::vector<Term> values;
  for (const auto& [own, by_size] : samples_) {
    for (auto entry = by_size.begin();
         are_compatible(own, type) && entry != by_size.end() && std::ssize(values) < tuning::function_samples;
         ++entry)
      values.push_back(entry->second);
  }
  return values;
}

void Interpreter::classify(Operation& operation) {
  const Predicate& predicate = space_.predicates[operation.predicate];
  if (!std::has_single_bit(operation.inputs)) return;
  ArgSet larger = 0;
  ArgSet other = 0;
  for (const Term input : samples_of(predicate.types[std::countr_zero(operation.inputs)])) {
    const eval::CallResult result = oracle_.call_anyhow(operation.predicate, operation.inputs, &input);
    if (result.status != eval::CallStatus::complete || result.answers.count == 0) continue;
    const Term* output = result.answers.values;
    for_each_bit(first_bits(predicate.arity) & ~operation.inputs, [&](int at) {
      operation.smaller |= size_of(*output) < size_of(input) ? bit(at) : 0;
      larger |= size_of(*output) > size_of(input) ? bit(at) : 0;
      other |= *output++ != input ? bit(at) : 0;
    });
  }
  operation.smaller &= ~larger;
  operation.copies = predicate.arity == 2 && other == 0;
}

Term Interpreter::output_of(const Function& invention, const Term* inputs) {
  invention_ = &invention;
  return start(invention, first_bits(invention[0]->head.arity() - 1), inputs, tuning::function_calls);
}

bool Interpreter::fits(const Function& target, const Function& invention) {
  target_ = &target;
  invention_ = &invention;
  has_used_invention_ = false;
  const int arity = space_.head().arity();
  for (auto positive = positives_.begin(); positive != positives_.end(); ++positive) {
    throw_if_stopped(oracle_.stop());
    eval::Tuple inputs;  // filled below
    eval::project(positive->args, static_cast<size_t>(arity), space_.target_inputs, inputs.data());
    if (start(target, space_.target_inputs, inputs.data(), positive->fuel) ==
        positive->args[std::countr_one(space_.target_inputs)])
      continue;
    if (positive != positives_.begin()) std::iter_swap(positive, positive - 1);
    return false;
  }
  return true;
}

Term Interpreter::start(const Function& function, ArgSet inputs, const Term* values, int64_t fuel) {
  const size_t remembered = oracle_.footprint();
  fuel_ = fuel;
  const Term output = call(function, inputs, values);
  steps_ += 2 * static_cast<uint64_t>(1 + fuel - fuel_) + oracle_.footprint() - remembered;
  return fuel_ > 0 ? output : no_term;
}

Term Interpreter::call(const Function& function, ArgSet inputs, const Term* values) {
  eval::Bindings bindings;  // each is set before it is read
  for_each_bit(inputs, [&](int at) { bindings[at] = *values++; });
  for (const Rule* const rule : function) {
    if (run(*rule, inputs, bindings)) return bindings[std::countr_one(inputs)];
  }
  return no_term;
}

bool Interpreter::run(const Rule& rule, VarSet bound, eval::Bindings& bindings) {
  for (const Literal literal : rule.body) {
    if (--fuel_ <= 0) return false;
    std::array<Term, limits::arity> key;  // filled below
    ArgSet mode = 0;
    for (int at = 0, count = 0; at < literal.arity(); ++at) {
      if (!has_bit(bound, literal.arg(at))) continue;
      key[count++] = bindings[literal.arg(at)];
      mode |= bit(at);
    }
    Term own = no_term;
    const Term* outputs = &own;
    if (space_.background(literal.predicate())) {
      const eval::CallResult result = oracle_.call_anyhow(literal.predicate(), mode, key.data());
      fuel_ -= result.cost / 4;
      if (result.status != eval::CallStatus::complete || result.answers.count == 0) return false;
      outputs = result.answers.values;
    } else {
      const bool is_target = literal.predicate() == space_.target;
      has_used_invention_ = has_used_invention_ || !is_target;
      if ((own = call(is_target ? *target_ : *invention_, mode, key.data())) == no_term) return false;
    }
    for_each_bit(first_bits(literal.arity()) & ~mode, [&](int at) {
      bindings[literal.arg(at)] = *outputs++;
      bound |= bit(literal.arg(at));
    });
  }
  return true;
}

}  // namespace musper::anytime
