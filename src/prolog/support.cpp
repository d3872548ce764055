#include "prolog/support.hpp"

#include <fmt/format.h>

#include <unordered_set>

#include "logic/text.hpp"
#include "musper/error.hpp"

namespace musper::prolog {
namespace {

constexpr std::string_view iso_builtins =
    "=/2 \\=/2 ==/2 \\==/2 @</2 @>/2 @=</2 @>=/2 =../2 is/2 </2 >/2 =</2 >=/2 =:=/2 =\\=/2 true/0 fail/0 "
    "false/0 "
    "repeat/0 once/1 throw/1 var/1 nonvar/1 atom/1 number/1 integer/1 float/1 atomic/1 compound/1 callable/1 "
    "ground/1 compare/3 functor/3 arg/3 copy_term/2 term_variables/2 subsumes_term/2 "
    "unify_with_occurs_check/2 "
    "findall/3 bagof/3 setof/3 length/2 sort/2 keysort/2 phrase/2 phrase/3 atom_length/2 atom_codes/2 "
    "atom_chars/2 char_code/2 number_codes/2 number_chars/2 atom_concat/3 sub_atom/5 write/1 writeq/1 nl/0";

constexpr std::string_view database_changes =
    "assert asserta assertz retract retractall abolish recorda recordz";

struct Unsupported {
  std::string_view names;
  std::string_view reason;
};
constexpr std::array<Unsupported, 6> unsupported = {{
    {database_changes, "background knowledge cannot change while it is queried; write the facts out"},
    {"nb_setval b_setval nb_getval b_getval flag setarg nb_setarg gensym",
     "there is no mutable state; pass the value as an argument"},
    {"in ins label labeling all_different all_distinct tuples_in global_cardinality scalar_product fd_dom "
     "#<==> #==> #<== #\\/ #/\\ #\\ {} freeze when put_attr get_attr",
     "constraint solving (CLP(FD), coroutines) is not available; use is/2, comparisons and between/3"},
    {"shell process_create open close see seen tell told read read_term consult halt delete_file "
     "tcp_connect http_open http_get getenv setenv py_call",
     "a task has no access to the shell, files or the network"},
    {"random random_between random_member random_permutation get_time call_with_time_limit",
     "answers must be the same on every run"},
    {"clause current_predicate current_op predicate_property term_to_atom term_string call_with_depth_limit "
     "call_with_inference_limit setup_call_cleanup tnot list_to_assoc empty_assoc put_assoc get_assoc",
     "it is not among the built-ins and libraries listed in docs/prolog.md"},
}};

/// Which arguments of a built-in are goals: a digit is the number of arguments added to that goal.
std::string_view meta_arguments(std::string_view name, uint32_t arity) {
  if (has_word(", ; -> *-> forall", name) && arity == 2) return "00";
  if (has_word("\\+ not once ignore initialization", name)) return "0";
  if (has_word("findall bagof setof aggregate_all aggregate ^ : >>", name)) return "-0";
  if (name == "catch") return "0-0";
  if (name == "phrase" || name == "convlist") return "2";
  if (name == "predsort") return "3";
  if (has_word("include exclude partition", name)) return "1";
  if (has_word("call maplist foldl", name) && arity >= 1 && arity <= 8) {
    return std::string_view("01234567").substr(arity - 1, 1);
  }
  return "";
}

/// Visits every call reachable from the roots through the user's clauses, with the place of its caller.
template <class Visit>
void for_each_call(const Database& database, const std::vector<Clause>& roots, Visit visit) {
  struct Call {
    Term goal;
    uint32_t extra;
    Place place;
  };
  const TermStore& terms = database.terms;
  std::vector<Call> calls;
  calls.reserve(roots.size());
  for (const Clause& root : roots) calls.push_back({root.body, 0, root.place});
  std::unordered_set<Key> seen;
  for (size_t at = 0; at < calls.size(); ++at) {
    const Call call = calls[at];
    if (!terms.callable(call.goal) || terms.name(call.goal) == atoms::cons || call.goal == atoms::nil)
      continue;
    const uint32_t arity = terms.arity(call.goal);
    const Key key = key_of(terms.name(call.goal), arity + call.extra);
    const bool first = seen.insert(key).second;
    if (const auto found = database.user.find(key); found != database.user.end()) {
      if (!first) continue;
      for (const Clause& clause : found->second.clauses) {
        if (clause.body != atoms::truth) calls.push_back({clause.body, 0, clause.place});
      }
      continue;
    }
    if (first) visit(key, call.place);
    const std::string_view goals = meta_arguments(terms.text(name_of(key)), arity_of(key));
    for (uint32_t i = 0; i < goals.size() && i < arity; ++i) {
      if (goals[i] != '-')
        calls.push_back({terms.arg(call.goal, i), static_cast<uint32_t>(goals[i] - '0'), call.place});
    }
  }
}

}  // namespace

bool is_protected(const Database& database, Key key) {
  const auto found = database.system.find(key);
  return found != database.system.end() &&
         (found->second.control != Control::none || has_word(iso_builtins, database.indicator(key)));
}

bool changes_clauses(const Database& database, Term goal) {
  bool changes = false;
  for_each_call(database, {{atoms::truth, goal, 0, {}}}, [&](Key key, Place) {
    changes = changes || has_word(database_changes, database.terms.text(name_of(key)));
  });
  return changes;
}

std::string why_unsupported(const Database& database, Key key) {
  for (const Unsupported& group : unsupported) {
    if (has_word(group.names, database.terms.text(name_of(key)))) {
      return fmt::format("{} is not supported: {}", database.indicator(key), group.reason);
    }
  }
  return {};
}

std::string suggest_predicate(const Database& database, Key key) {
  std::vector<std::string> defined;
  defined.reserve(database.user.size());
  for (const auto& entry : database.user) defined.push_back(database.indicator(entry.first));
  std::sort(defined.begin(), defined.end());
  const std::optional<std::string> near = nearest_name(database.indicator(key), defined);
  return near ? fmt::format(" (did you mean {}?)", *near) : "";
}

void check_calls(const Database& database, const std::vector<Clause>& roots, Warnings& warnings) {
  for_each_call(database, roots, [&](Key key, Place place) {
    if (database.system.contains(key)) return;
    if (const std::string why = why_unsupported(database, key); !why.empty()) {
      throw InputError(database.files[place.file], place.line, why);
    }
    warnings.push_back(
        fmt::format("{}: {} is neither defined nor a supported built-in, so calls to it fail{}",
                    database.describe(place), database.indicator(key), suggest_predicate(database, key)));
  });
}

}  // namespace musper::prolog
