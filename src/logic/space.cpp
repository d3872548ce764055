#include "logic/space.hpp"

#include <algorithm>
#include <bit>
#include <cassert>

namespace musper {
namespace {

/// Builds shapes slot by slot, out of a budget of literals.
class ShapeLister {
 public:
  ShapeLister(const Space& space, bool every_order) : space_(space), every_order_(every_order) {
    const auto always_callable = [](const Predicate& p) { return p.modes == std::vector<ArgSet>{0}; };
    directed_ =
        space.metarules.empty() &&
        !std::all_of(space.predicates.begin(), space.predicates.begin() + space.target, always_callable);
  }

  std::vector<Shape> list(int size) {
    place_targets(space_.target, size);
    if (space_.recursion && space_.has_given_base())
      place({space_.head(), space_.target_inputs, true, 0}, 1, size, 0);
    return std::move(shapes_);
  }

 private:
  void place_targets(PredicateId first, int left) {
    for (PredicateId id = first; id <= space_.last_target(); ++id)
      place({space_.head_of(id), space_.inputs_of(id), false, 0}, 0, left, 0);
  }

  [[nodiscard]] bool can_be_filled(const Slot& slot) const {
    const auto fits = [&](const Metarule& metarule) {
      return metarule.head == slot.head && std::ssize(metarule.body) == slot.body &&
             metarule.recursive() == slot.recursive;
    };
    if (!space_.metarules.empty()) return std::ranges::any_of(space_.metarules, fits);
    return slot.body > 0 || (!slot.recursive && space_.magic_vars(slot.head) != 0);
  }

  void place(Slot slot, int shortest, int left, int inventions) {
    for (slot.body = shortest; slot.body <= std::min(space_.max_body, left - 1); ++slot.body) {
      if (!can_be_filled(slot)) continue;
      shape_.push_back(slot);
      extend(left - 1 - slot.body, inventions);
      shape_.pop_back();
    }
  }

  [[nodiscard]] bool is_wanted(int inventions) const {
    const auto is_second_target = [&](const Slot& slot) {
      return slot.head != shape_[0].head && space_.is_target(slot.head.predicate());
    };
    return space_.has_other_targets() ? std::ranges::any_of(shape_, is_second_target)
                                      : shape_.back().recursive || inventions > 0 ||
                                            (shape_.size() > 1 && space_.has_given_recursion());
  }

  void extend(int left, int inventions) {
    const Slot last = shape_.back();
    if (left == 0 && is_wanted(inventions)) shapes_.push_back(shape_);
    if (left == 0 || static_cast<int>(shape_.size()) == space_.max_rules) return;
    place(last, every_order_ ? 0 : last.body, left, inventions);
    if (space_.recursion && !last.recursive) place({last.head, last.inputs, true, 0}, 1, left, inventions);
    if (inventions == 0) place_targets(last.head.predicate() + 1, left);
    for (int arity = 1; arity <= space_.invented_arity; ++arity) {
      const Literal head = Literal::head(space_.invented(inventions, arity), arity);
      const ArgSet fewest = space_.negates_inventions ? first_bits(arity) : 0;
      for (ArgSet inputs = fewest; inputs <= (directed_ ? first_bits(arity) : fewest); ++inputs) {
        // An invented predicate's arguments can stand in any order, so its inputs may as well come first.
        if (every_order_ || inputs == first_bits(std::popcount(inputs)))
          place({head, inputs, false, 0}, 0, left, inventions + 1);
      }
    }
  }

  const Space& space_;
  bool every_order_;
  bool directed_ = false;
  Shape shape_;
  std::vector<Shape> shapes_;
};

void add_literals(const Space& space, PredicateId id, const VarTypes& types, int variables,
                  std::vector<Var>& args, std::vector<Literal>& out) {
  const Predicate& predicate = space.predicates[id];
  if (static_cast<int>(args.size()) == predicate.arity) {
    out.emplace_back(id, args);
    return;
  }
  const TypeId wanted = predicate.types[args.size()];
  for (int v = 0; v < variables && out.size() <= limits::literals; ++v) {
    if (wanted != any_type && types[v] != any_type && types[v] != wanted) continue;
    if (std::find(args.begin(), args.end(), v) != args.end()) continue;
    args.push_back(static_cast<Var>(v));
    add_literals(space, id, types, variables, args, out);
    args.pop_back();
  }
}

}  // namespace

bool Space::can_call(Literal literal, VarSet bound) const {
  return std::ranges::any_of(predicates[literal.predicate()].modes,
                             [&](ArgSet mode) { return is_subset(literal.vars(mode), bound); });
}

VarSet Space::bound_in_time(const Rule& rule) const {
  VarSet bound = rule.head.vars(inputs_of(rule.head.predicate())) | places_in(rule);
  VarSet before = ~bound;
  for (int layer = 1; layer < max_layers && before != bound; ++layer) {
    before = bound;
    for (const Literal literal : rule.body) bound |= can_call(literal, before) ? literal.vars() : 0;
  }
  return bound;
}

bool Space::has_too_many_layers(const Rule& rule) const {
  if (std::ssize(rule.body) <= max_layers) return false;
  const VarSet bound = bound_in_time(rule);
  return !std::ranges::all_of(rule.body, [&](Literal literal) { return can_call(literal, bound); });
}

void Space::fold(PredicateId source) {
  for (Predicate& predicate : predicates) {
    const std::optional<Folding>& folding = predicate.traits.folding;
    if (!folding || folding->source != source) continue;
    const bool is_singleton = folding->variables > folding->constants;
    predicate.traits.dormant = is_singleton && !singletons;
    if (predicates[source].traits.full) {
      predicates[source + 1].traits.dormant = true;
    } else {
      predicates[source].traits.folded_places |= folding->places;
    }
  }
}

Space Space::unfolded() const {
  Space plain = *this;
  for (Predicate& predicate : plain.predicates) {
    predicate.traits.folded_places = 0;
    predicate.traits.dormant = predicate.traits.folding.has_value();
  }
  return plain;
}

bool Space::has_sums() const {
  return std::ranges::any_of(predicates,
                             [](const Predicate& p) { return p.traits.numerical && p.arity == 3; });
}

bool Space::has_open_places(const Rule& rule) const {
  const auto puts_constants = [&](const Metarule& metarule) {
    return metarule.constants != 0 && metarule.matches(rule);
  };
  const auto is_open = [&](Literal literal) {
    return predicates[literal.predicate()].traits.opening.has_value();
  };
  return std::ranges::any_of(rule.body, is_open) || magic_vars(rule) != 0 ||
         std::ranges::any_of(metarules, puts_constants);
}

bool Space::fill_opening(Rule& rule, size_t literal, std::span<const std::string> values) const {
  const Literal open = rule.body[literal];
  const Opening opening = predicates[open.predicate()].traits.opening.value_or(Opening());
  auto next = static_cast<Var>(std::bit_width(rule.vars()));
  if (next + std::ssize(values) > limits::variables) return false;
  boost::container::small_vector<Var, limits::arity> args;
  for (int at = 0, visible = 0; at < predicates[opening.full].arity; ++at) {
    if (has_bit(opening.places, at))
      rule.constants.push_back({next, values[static_cast<size_t>(at - visible)]});
    args.push_back(has_bit(opening.places, at) ? next++ : open.arg(visible++));
  }
  rule.body[literal] = Literal(opening.full, {args.data(), args.size()});
  return true;
}

bool Space::has_open_places() const {
  return std::ranges::any_of(metarules, &Metarule::constants) ||
         std::ranges::any_of(predicates, [&](const Predicate& predicate) {
           return predicate.traits.opening || predicate.traits.numerical ||
                  (predicate.traits.magic != 0 && max_magic > 0);
         });
}

std::optional<Space> Space::grown() const {
  Space larger = *this;
  larger.max_body = std::min(max_body + 1, limits::body);
  if (max_vars < limits::variables && literals(rule_shape(1), 0, max_vars + 1).size() <= limits::literals)
    ++larger.max_vars;
  return larger.max_vars > max_vars || larger.max_body > max_body ? std::optional(larger) : std::nullopt;
}

int Space::largest() const {
  return std::min(max_literals, (has_programs() ? max_rules : 1) * (max_body + 1));
}

std::vector<Shape> Space::program_shapes(int size, bool every_order) const {
  if (!has_programs() || size > max_literals) return {};
  return ShapeLister(*this, every_order).list(size);
}

std::vector<Literal> Space::literals(const Shape& shape, size_t slot, int variables) const {
  const Literal own = shape[slot].head;
  const VarTypes types = types_of({own, {}});
  std::vector<Literal> out;
  std::vector<Var> args;
  const auto is_defined = [&](PredicateId id) {
    return std::ranges::any_of(shape, [&](const Slot& s) { return s.head.predicate() == id; });
  };
  for (PredicateId id = 0; id < predicates.size(); ++id) {
    const bool is_open =
        is_target(id) ? is_target(own.predicate()) && has_bit(callable_targets, static_cast<int>(id - target))
                      : id > own.predicate();
    const bool callable =
        id == own.predicate() ? shape[slot].recursive : is_defined(id) && (mutual_recursion || is_open);
    if ((background(id) && offers(id) && std::ranges::all_of(predicates[id].traits.passes, is_defined)) ||
        callable) {
      if (predicates[id].arity <= variables) add_literals(*this, id, types, variables, args, out);
    }
  }
  std::erase(out, own);
  if (has_own_positives) std::erase(out, own.with_predicate(target - 1));
  return out;
}

std::vector<Literal> Space::literals_of(PredicateId id, const VarTypes& types, int variables) const {
  std::vector<Literal> out;
  std::vector<Var> args;
  add_literals(*this, id, types, variables, args, out);
  return out;
}

VarTypes Space::types_of(const Rule& rule) const {
  VarTypes types;
  types.fill(any_type);
  const auto note = [&](Literal literal) {
    for (int i = 0; i < literal.arity(); ++i) {
      if (const TypeId type = predicates[literal.predicate()].types[i]; type != any_type)
        types[literal.arg(i)] = type;
    }
  };
  note(rule.head);
  std::for_each(rule.body.begin(), rule.body.end(), note);
  return types;
}

bool Space::fits(Literal literal, const VarTypes& types) const {
  for (int i = 0; i < literal.arity(); ++i) {
    const TypeId wanted = predicates[literal.predicate()].types[i];
    if (wanted != any_type && types[literal.arg(i)] != any_type && types[literal.arg(i)] != wanted)
      return false;
  }
  return true;
}

VarSet Space::underused(const Rule& rule) const {
  const VarSet head_vars = rule.head.vars();
  VarSet seen = head_vars;
  VarSet repeated = 0;
  for (const Literal literal : rule.body) {
    repeated |= seen & literal.vars();
    seen |= literal.vars();
  }
  repeated |= rule.constant_vars();
  const VarSet unused = (needed_in_body(rule.head) | (singletons ? 0 : seen)) & ~repeated;
  return parts ? unused & ~head_vars : unused;
}

VarSet Space::lacking(const Rule& rule) const {
  if (has_too_many_layers(rule)) return rule.vars();
  const VarSet supported =
      bound_by(rule, rule.head.vars(inputs_of(rule.head.predicate())) | places_in(rule)) &
      rule.reach(rule.head.vars());
  return (rule.body_vars() & ~supported) | underused(rule);
}

VarSet Space::places_in(const Rule& rule) const {
  VarSet places = 0;
  for (const Literal literal : rule.body) {
    if (const Opening* opening = opening_into(literal.predicate())) places |= literal.vars(opening->places);
  }
  return places;
}

VarSet Space::magic_vars(const Rule& rule) const {
  VarSet magic = rule.headless() ? 0 : magic_vars(rule.head);
  VarSet numbers = 0;
  for (const Literal literal : rule.body) {
    magic |= magic_vars(literal);
    numbers |= predicates[literal.predicate()].traits.numerical ? literal.vars() : 0;
  }
  return magic & ~numbers;
}

Usage Space::usage_of(const Rule& rule) const {
  const VarSet places = places_in(rule);
  Usage usage{std::popcount(rule.vars() & ~places), std::popcount(rule.constant_vars() & ~places)};
  for (const Literal literal : rule.body) {
    const Traits& traits = predicates[literal.predicate()].traits;
    if (traits.folding) usage = usage + Usage{traits.folding->variables, traits.folding->constants};
    if (traits.numerical) usage = usage + Usage{traits.full || traits.opening ? 1 : 0, 0, 1};
  }
  return usage;
}

// As in NumSynth, no numerical literal takes a constant, and no sum is the first operand of another.
bool Space::exceeds_limits(const Rule& rule) const {
  const Usage usage = usage_of(rule);
  if (!usage.is_within({max_vars, max_magic, rule.recursive() ? 0 : max_numeric})) return true;
  if (usage.numerical == 0) return false;
  VarSet numbers = 0;
  VarSet sums = 0;
  VarSet first_operands = 0;
  for (const Literal literal : rule.body) {
    if (!predicates[literal.predicate()].traits.numerical) continue;
    const bool is_sum = literal.arity() == 3;
    numbers |= is_sum ? literal.vars() : bit(literal.arg(0));
    sums |= is_sum ? bit(literal.arg(2)) : 0;
    first_operands |= is_sum ? bit(literal.arg(0)) : 0;
  }
  return (numbers & rule.constant_vars()) != 0 || (sums & first_operands) != 0;
}

bool Space::lacks_threshold(const Rule& rule) const {
  const auto is_numerical = [&](Literal literal) { return predicates[literal.predicate()].traits.numerical; };
  const auto is_threshold = [&](Literal literal) { return is_numerical(literal) && literal.arity() < 3; };
  return std::ranges::any_of(rule.body, is_numerical) && std::ranges::none_of(rule.body, is_threshold);
}

bool Space::holds(const Rule& rule) const {
  const VarSet constants = rule.constant_vars();
  return (!rule.body.empty() || constants != 0) && std::ssize(rule.body) <= max_body && lacking(rule) == 0 &&
         !exceeds_limits(rule) &&
         (constants == 0 || is_subset(constants, places_in(rule) | magic_vars(rule))) &&
         (rule.head != head() || is_subset(constant_head, constants)) && !lacks_threshold(rule);
}

VarSet Space::bound_by(const Rule& rule, VarSet bound) const {
  for (VarSet before = ~bound; before != bound;) {
    before = bound;
    for (const Literal literal : rule.body) {
      for (const ArgSet mode : predicates[literal.predicate()].modes) {
        if (is_subset(literal.vars(mode), bound)) bound |= literal.vars();
      }
    }
  }
  return bound;
}

}  // namespace musper
