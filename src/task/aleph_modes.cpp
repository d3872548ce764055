#include "task/aleph_modes.hpp"

#include <fmt/format.h>

#include "musper/error.hpp"
#include "prolog/writer.hpp"
#include "task/derived.hpp"

namespace musper {
namespace {

TypeId type_named(bias::Bias& bias, const std::string& name) {
  const auto found = std::ranges::find(bias.type_names, name);
  if (found != bias.type_names.end()) return static_cast<TypeId>(found - bias.type_names.begin());
  bias.type_names.push_back(name);
  bias.type_terms.push_back(bias.text.terms.atom(name));
  return static_cast<TypeId>(bias.type_names.size() - 1);
}

ArgSet without_argument(ArgSet set, int at) {
  return (set & first_bits(at)) | ((set >> 1U) & ~first_bits(at));
}

}  // namespace

AlephMode::AlephMode(TaskFiles& task, Term atom, prolog::Place written) : place(written) {
  TermStore& terms = task.database.terms;
  if (terms.callable(atom) && terms.ground(atom)) goal = read(task, atom);
  const auto fail = [&](const std::string& cause) {
    throw InputError(task.database.files[place.file], place.line, cause);
  };
  if (goal == no_term || terms.is_variable(goal))
    fail(
        "expected a predicate with +type, -type or #type for its arguments, as in "
        "modeb(1,parent(+person,-person))");
  if (std::ssize(types) > limits::arity)
    fail(fmt::format("the limit on a mode's places is {}", limits::arity));
}

Term AlephMode::read(TaskFiles& task, Term term) {
  TermStore& terms = task.database.terms;
  const bool input = terms.is(term, "+", 1);
  const bool constant = terms.is(term, "#", 1);
  if (input || constant || terms.is(term, "-", 1)) {
    const int at = std::min(static_cast<int>(types.size()), limits::arity);
    inputs |= input ? bit(at) : 0;
    constants |= constant ? bit(at) : 0;
    // A constant is shared with no variable, so all constants have one type of their own.
    types.push_back(
        type_named(task.bias, constant ? "#" : prolog::write_constant(terms, terms.arg(term, 0))));
    return terms.variable(static_cast<uint32_t>(at));
  }
  std::vector<Term> args = terms.args(term);
  for (Term& arg : args) arg = read(task, arg);
  return terms.compound(terms.name(term), args);
}

AlephMode AlephMode::merged(TermStore& terms, int kept, int gone) const {
  AlephMode mode = *this;
  std::vector<uint32_t> numbers;
  numbers.reserve(types.size());
  for (int at = 0; at < std::ssize(types); ++at)
    numbers.push_back(static_cast<uint32_t>(at == gone ? kept : at > gone ? at - 1 : at));
  mode.goal = with_variables_renumbered(terms, goal, numbers);
  mode.types.erase(mode.types.begin() + gone);
  mode.inputs = without_argument(inputs | (has_bit(inputs, gone) ? bit(kept) : 0), gone);
  mode.constants = without_argument(constants, gone);
  return mode;
}

std::vector<AlephMode> AlephMode::with_repeats(TaskFiles& task) const {
  constexpr size_t most = 1000;
  std::vector<AlephMode> all{*this};
  for (size_t next = 0; next < all.size(); ++next) {
    const AlephMode mode = all[next];
    for (int gone = 1; gone < std::ssize(mode.types); ++gone) {
      for (int kept = 0; kept < gone && !has_bit(mode.constants, gone); ++kept) {
        if (mode.types[kept] != mode.types[gone]) continue;
        AlephMode fewer = mode.merged(task.database.terms, kept, gone);
        if (std::ranges::count(all, fewer.goal, &AlephMode::goal) == 0) all.push_back(std::move(fewer));
      }
    }
    if (all.size() > most)
      throw InputError(task.database.files[place.file], place.line,
                       fmt::format("this mode can repeat its variables in more than the limit of {} ways; "
                                   "give them different types",
                                   most));
  }
  return all;
}

}  // namespace musper
