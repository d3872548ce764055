#include "task/aleph_modes.hpp"

#include <numeric>

#include "musper/error.hpp"
#include "prolog/writer.hpp"
#include "task/derived.hpp"

namespace musper {

TypeId type_named(bias::Bias& bias, const std::string& name) {
  const auto found = std::ranges::find(bias.type_names, name);
  if (found != bias.type_names.end()) return static_cast<TypeId>(found - bias.type_names.begin());
  bias.type_names.push_back(name);
  bias.type_terms.push_back(bias.text.terms.atom(name));
  return static_cast<TypeId>(bias.type_names.size() - 1);
}

AlephMode::AlephMode(TaskFiles& task, Term atom, prolog::Place written) : place(written) {
  TermStore& terms = task.database.terms;
  if (terms.callable(atom) && terms.ground(atom)) goal = read(task, atom);
  if (goal == no_term || terms.is_variable(goal))
    throw InputError(task.database.files[place.file], place.line,
                     "expected a predicate with +type, -type or #type for its arguments, as in "
                     "modeb(1,parent(+person,-person))");
}

Term AlephMode::read(TaskFiles& task, Term term) {
  TermStore& terms = task.database.terms;
  const bool input = terms.is(term, "+", 1);
  const bool constant = terms.is(term, "#", 1);
  if (input || constant || terms.is(term, "-", 1)) {
    markers.push_back(input ? Marker::input : constant ? Marker::constant : Marker::output);
    // A constant is shared with no variable, so all constants have one type of their own.
    types.push_back(
        type_named(task.bias, constant ? "#" : prolog::write_constant(terms, terms.arg(term, 0))));
    return terms.variable(static_cast<uint32_t>(types.size() - 1));
  }
  std::vector<Term> args = terms.args(term);
  for (Term& arg : args) arg = read(task, arg);
  return terms.compound(terms.name(term), args);
}

ArgSet AlephMode::places_of(Marker marker) const {
  ArgSet places = 0;
  for (int at = 0; at < std::ssize(markers); ++at) places |= markers[at] == marker ? bit(at) : 0;
  return places;
}

AlephMode AlephMode::projected(TermStore& terms, const std::vector<uint32_t>& kept) const {
  AlephMode mode = *this;
  mode.types.clear();
  mode.markers.clear();
  std::vector<uint32_t> numbers(terms.variable_count(goal));
  std::iota(numbers.begin(), numbers.end(), kept.size());
  for (const uint32_t at : kept) {
    numbers[at] = static_cast<uint32_t>(mode.types.size());
    mode.types.push_back(types[at]);
    mode.markers.push_back(markers[at]);
  }
  mode.goal = with_variables_renumbered(terms, goal, numbers);
  return mode;
}

AlephMode AlephMode::merged(TermStore& terms, uint32_t kept, uint32_t gone) const {
  AlephMode mode = *this;
  std::vector<uint32_t> numbers;
  numbers.reserve(types.size());
  for (uint32_t at = 0; at < types.size(); ++at)
    numbers.push_back(at == gone ? kept : at > gone ? at - 1 : at);
  mode.goal = with_variables_renumbered(terms, goal, numbers);
  if (markers[gone] == Marker::input) mode.markers[kept] = Marker::input;
  mode.types.erase(mode.types.begin() + gone);
  mode.markers.erase(mode.markers.begin() + gone);
  return mode;
}

std::vector<AlephMode> AlephMode::with_repeats(TermStore& terms) const {
  constexpr size_t most = 1000;
  std::vector<AlephMode> all{*this};
  for (size_t next = 0; next < all.size(); ++next) {
    const AlephMode mode = all[next];
    for (uint32_t gone = 1; gone < mode.types.size(); ++gone) {
      for (uint32_t kept = 0; kept < gone && mode.markers[gone] != Marker::constant; ++kept) {
        if (mode.types[kept] != mode.types[gone]) continue;
        AlephMode fewer = mode.merged(terms, kept, gone);
        if (std::ranges::count(all, fewer.goal, &AlephMode::goal) == 0) all.push_back(std::move(fewer));
      }
    }
    if (all.size() > most) return {};
  }
  return all;
}

}  // namespace musper
