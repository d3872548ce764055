#include "prolog/support.hpp"

#include <fmt/format.h>

#include <unordered_set>

#include "logic/text.hpp"
#include "prolog/arithmetic.hpp"
#include "prolog/call_graph.hpp"
#include "prolog/swi_prolog.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {
namespace {

constexpr std::string_view no_changes =
    "background knowledge cannot change while it is queried; write the facts out";
constexpr std::string_view no_state = "there is no mutable state; pass the value as an argument";
constexpr std::string_view no_system = "a query has no access to the shell, files or the network";
constexpr std::string_view unrepeatable =
    "random random_between random_member random_permutation random_float get_time statistics";

struct Reason {
  std::string_view names;
  std::string_view text;
};
constexpr std::array<Reason, 6> reasons = {{
    {"assert asserta assertz retract retractall abolish recorda recordz", no_changes},
    {"nb_setval b_setval flag setarg nb_setarg gensym", no_state},
    {"freeze when put_attr get_attr", "there are no coroutines or attributed variables"},
    {"shell process_create open close see seen tell told read read_term consult halt delete_file getenv "
     "setenv",
     no_system},
    {unrepeatable, "answers must be the same on every run"},
    {"call_with_time_limit", "answers must be the same on every run"},
}};

std::string not_supported(const TermStore& terms, Key key, std::string_view otherwise) {
  const auto* reason = std::ranges::find_if(
      reasons, [&](const Reason& known) { return has_word(known.names, terms.text(name_of(key))); });
  return fmt::format("{} is not supported: {}", write_indicator(terms, key),
                     reason == reasons.end() ? otherwise : reason->text);
}

std::optional<Gap> missing_function(const TermStore& terms, const Call& call) {
  std::optional<Gap> gap;
  if (!has_word("is < > =< >= =:= =\\=", terms.text(name_of(call.key)))) return gap;
  terms.walk(call.goal, [&](Term part) {
    if (!terms.callable(part) || gap) return false;
    if (const auto why = unsupported_function(terms.text(terms.name(part)), terms.arity(part)))
      gap = {*why, call.place};
    return terms.nodes(part) < TermStore::most_nodes;
  });
  return gap;
}

/// Why the call will be refused when a query makes it, as far as its text shows.
std::optional<Gap> gap_in(const Database& database, const Call& call) {
  const TermStore& terms = database.terms;
  if (call.in_library || !terms.callable(call.goal) || call.key == 0) return std::nullopt;
  if (call.procedure == nullptr) return missing_predicate(database, terms, call.key, call.place);
  if (call.procedure->gap) return gap_at(*call.procedure->gap, call.place);
  if (call.procedure->loading_only) return Gap{only_in_directives(terms, call.key), call.place};
  return call.procedure->library ? missing_function(terms, call) : std::nullopt;
}

}  // namespace

Gap gap_at(Gap gap, Place caller) {
  if (gap.place.file == 0) gap.place = caller;
  return gap;
}

std::optional<Gap> missing_predicate(const Database& database, const TermStore& terms, Key key,
                                     Place caller) {
  if (swi::predicate(terms.text(name_of(key)), arity_of(key)))
    return Gap{not_supported(terms, key, "it is not among the predicates that docs/prolog.md lists"), caller};
  if (!database.unknown_library) return std::nullopt;
  return Gap{fmt::format("{} is not defined, and may come from {}, which is not supported",
                         write_indicator(terms, key), database.unknown_library->what),
             caller};
}

std::string only_in_directives(const TermStore& terms, Key key) {
  return not_supported(terms, key, "only directives can call it");
}

bool has_uncallable_goal(const TermStore& terms, Term body) {
  bool found = false;
  terms.walk(body, [&](Term goal) {
    found = found || (!terms.callable(goal) && !terms.is_variable(goal));
    const Term name = terms.name(goal);
    return terms.arity(goal) == 2 && (name == atoms::comma || name == atoms::semicolon ||
                                      name == atoms::arrow || name == atoms::soft_arrow);
  });
  return found;
}

bool changes_nothing(const Database& database, Term goal, ModuleId module) {
  bool changes = false;
  for_each_call(database, {{atoms::truth, goal, 0, {}}}, module, [&](const Call& call) {
    if (call.in_library || changes) return;
    if (call.key == 0) {
      changes = true;
    } else if (call.procedure != nullptr) {
      changes = call.procedure->loading_only || call.procedure->gap;
    } else if (missing_predicate(database, database.terms, call.key, call.place)) {
      const std::string& name = database.terms.text(name_of(call.key));
      changes = !has_word(unrepeatable, name) &&
                !has_word("format_time stamp_date_time call_with_time_limit", name);
    }
  });
  return !changes;
}

bool may_be_refused(const Database& database, Key key) {
  const Procedure* procedure = database.find(key);
  if (procedure == nullptr) return missing_predicate(database, database.terms, key, {}).has_value();
  bool may = procedure->gap || procedure->loading_only || procedure->control != Control::none;
  for_each_call(database, procedure->clauses, procedure->module, [&](const Call& call) {
    may = may || (call.key == 0 ? !call.in_library
                                : gap_in(database, call) ||
                                      has_word("$refuse $wait $clause $read_text format write_term",
                                               database.terms.text(name_of(call.key))));
  });
  return may;
}

bool may_raise_errors(const Database& database, Key key) {
  const auto raises = [&](Key own, const Procedure* procedure) {
    return procedure == nullptr ||
           (procedure->builtin != nullptr &&
            !has_word(
                "true fail false = \\= == \\== @< @> @=< @>= var nonvar ground atom number integer float "
                "string atomic compound callable $skip_list",
                database.terms.text(name_of(own))));
  };
  const Procedure* procedure = database.find(key);
  if (procedure == nullptr) return false;
  bool may = raises(key, procedure);
  for_each_call(database, procedure->clauses, procedure->module, [&](const Call& call) {
    may = may || (call.key == 0 ? !call.in_library : raises(call.key, call.procedure));
  });
  return may;
}

std::string Suggester::suggest(Key key) {
  constexpr int most_requests = 20;
  if (++requests_ > most_requests) return "";
  if (defined_.empty()) {
    database_.for_each_defined(
        [&](Key own, const Procedure&) { defined_.push_back(database_.indicator(own)); });
    std::sort(defined_.begin(), defined_.end());
  }
  const std::optional<std::string> near = nearest_name(database_.indicator(key), defined_);
  return near ? fmt::format(" (did you mean {}?)", *near) : "";
}

void check_calls(const Database& database, const std::vector<Clause>& roots, Warnings& warnings) {
  Suggester suggester(database);
  std::unordered_set<Key> undefined;
  for_each_call(database, roots, user_module, [&](const Call& call) {
    if (const std::optional<Gap> gap = gap_in(database, call)) database.refuse(*gap);
    if (call.in_library || call.key == 0 || call.procedure != nullptr || !undefined.insert(call.key).second)
      return;
    warnings.push_back(fmt::format(
        "{}: {} is neither defined nor a predicate of SWI-Prolog, so calls to it fail{}",
        database.describe(call.place), database.indicator(call.key), suggester.suggest(call.key)));
  });
}

}  // namespace musper::prolog
