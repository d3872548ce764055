#include "task/files.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "logic/stop.hpp"
#include "prolog/call_graph.hpp"
#include "prolog/support.hpp"
#include "prolog/swi_prolog.hpp"
#include "task/aleph.hpp"
#include "task/derived.hpp"
#include "task/examples.hpp"
#include "task/folding.hpp"
#include "task/given.hpp"
#include "task/metagol.hpp"
#include "task/sampling.hpp"
#include "task/swipl_loading.hpp"

namespace musper {
namespace {

using prolog::Key;

/// Gives the body predicates as goals, and warns of those that are undefined.
std::vector<prolog::Clause> check_body_predicates(TaskFiles& task, Warnings& warnings,
                                                  const std::stop_token& stop) {
  prolog::Database& database = task.database;
  const auto file = static_cast<uint32_t>(database.files.size());
  database.files.push_back(task.bias.text.file);
  prolog::Suggester suggester(database);
  std::vector<prolog::Clause> roots;
  std::set<Key> seen;
  for (size_t i = 0; i < task.body_keys.size(); ++i) {
    throw_if_stopped(stop);
    const Key key = task.body_keys[i];
    if (!seen.insert(key).second) continue;
    const prolog::Place place{file, task.bias.body[i].line};
    const auto warn = [&](const std::string& cause) {
      warnings.push_back(fmt::format("{}: {} {}", database.describe(place), database.indicator(key), cause));
    };
    if (const auto ignored = database.ignored_clauses.find(key);
        ignored != database.ignored_clauses.end() && prolog::may_be_refused(database, key))
      throw InputError(database.files[ignored->second.file], ignored->second.line,
                       fmt::format("{} is a built-in that Prolog lets no file define, so these clauses are "
                                   "ignored; give the predicate another name",
                                   database.indicator(key)));
    if (std::ranges::count(task.head_keys, key) > 0) {
      if (!task.bias.recursion && task.head_keys.size() == 1)
        warn("is also a head_pred; to let rules call it, write enable_recursion.");
    } else if (database.find(key) == nullptr &&
               !prolog::missing_predicate(database, database.terms, key, place)) {
      warn("is not defined in the background knowledge, so it is never true" + suggester.suggest(key));
    } else {
      roots.push_back({atoms::truth, prolog::general_goal(database.terms, key), 0, place});
    }
  }
  return roots;
}

void check_declarations(TaskFiles& task, Warnings& warnings, const std::stop_token& stop) {
  const prolog::Database& database = task.database;
  const std::vector<prolog::Clause> roots = check_body_predicates(task, warnings, stop);
  prolog::for_each_call(database, roots, prolog::user_module, [&](const prolog::Call& call) {
    if (call.in_library || std::ranges::count(task.head_keys, call.key) == 0) return;
    if (call.procedure != nullptr && call.procedure != database.find(call.key)) return;
    throw InputError(database.files[call.place.file], call.place.line,
                     fmt::format("a body_pred leads to this call of {}, the predicate to learn, which is not "
                                 "supported; let the learned rules call it instead, with enable_recursion.",
                                 database.indicator(call.key)));
  });
  prolog::check_calls(database, roots, warnings);
  for (const bias::Declaration& head : task.bias.heads) {
    if (prolog::swi::predicate(head.name, static_cast<uint32_t>(head.arity))
            .value_or(prolog::swi::Predicate())
            .iso)
      warnings.push_back(
          fmt::format("{}:{}: {}/{} is an ISO built-in, so SWI-Prolog will not load the learned rules; give "
                      "it another name",
                      task.bias.text.file, head.line, head.name, head.arity));
  }
  for (const Key key : task.head_keys) {
    const prolog::Procedure* procedure = database.find_defined(key);
    if (procedure == nullptr || procedure->clauses.empty() ||
        (!task.given.empty() && !task.given[0].in_background.empty()))
      continue;
    warnings.push_back(
        fmt::format("{}: {} is the predicate to learn, so the learned rules take the place of these clauses",
                    database.describe(procedure->clauses[0].place), database.indicator(key)));
  }
}

/// A hook sees the rule as a term. It cannot run it, since it is asked about parts of a rule too.
void check_hooks(TaskFiles& task, Warnings& warnings) {
  prolog::Database& database = task.database;
  for (const std::string& name : {task.bias.prune_with, task.bias.reject_with}) {
    if (name.empty()) continue;
    const Key key = prolog::key_of(database.terms.atom(name), 1);
    const prolog::Procedure* hook = database.find_defined(key);
    if (hook == nullptr || hook->clauses.empty())
      throw InputError(task.bias.text.file, 0,
                       fmt::format("the background knowledge does not define {}", database.indicator(key)));
    const std::vector<prolog::Clause> roots = hook->clauses;
    database.user[prolog::key_of(database.terms.atom("hypothesis"), 3)].dynamic = true;
    prolog::for_each_call(database, roots, prolog::user_module, [&](const prolog::Call& call) {
      if (!call.in_library && std::ranges::count(task.head_keys, call.key) > 0)
        throw InputError(database.files[call.place.file], call.place.line,
                         fmt::format("a test of rules that calls {}, the predicate to learn, is not "
                                     "supported; it can read the rule with hypothesis/3",
                                     database.indicator(call.key)));
    });
    prolog::check_calls(database, roots, warnings);
  }
}

std::vector<Key> keys_of(const std::vector<bias::Declaration>& declarations, TermStore& terms) {
  std::vector<Key> keys;
  keys.reserve(declarations.size());
  for (const bias::Declaration& d : declarations)
    keys.push_back(prolog::key_of(terms.atom(d.name), static_cast<uint32_t>(d.arity)));
  return keys;
}

void consult_popper(TaskFiles& task, prolog::Consulter& consulter, const Source& background,
                    const Source& examples, Warnings& warnings, const std::stop_token& stop) {
  const bool swipl = task.database.swipl != nullptr;
  if (swipl) report_swipl_errors(task, warnings, stop);
  const size_t earlier_warnings = warnings.size();
  try {
    consulter.consult(background);
    read_examples(task, consult_examples(task, consulter, examples, warnings), consulter, warnings);
    if (swipl) delegate_to_swipl(task);
  } catch (const InputError&) {
    if (!swipl) throw;
    warnings.resize(earlier_warnings);
    task.examples.assign(task.head_keys.size(), {});
    task.has_open_examples = false;
    read_examples(task, load_through_swipl(task, stop), consulter, warnings);
  }
}

}  // namespace

TaskFiles::TaskFiles(const Source& background, const Source& example_source, const Source& bias_source,
                     Warnings& warnings, const std::stop_token& stop, const LoadOptions& options)
    : bias(options.format != LoadOptions::Format::popper
               ? bias::Bias()
               : bias::read_bias(bias_source, warnings, stop, options.bounds)),
      head_keys(keys_of(bias.heads, database.terms)),
      body_keys(keys_of(bias.body, database.terms)),
      examples(head_keys.size()),
      examples_file(example_source.name) {
  prolog::Consulter consulter(database, warnings, stop);
  database.swipl = options.swipl;
  database.disk = options.disk;
  if (options.format == LoadOptions::Format::metagol) {
    consult_metagol(*this, consulter, background, options, warnings);
  } else if (options.format == LoadOptions::Format::aleph) {
    consult_aleph(*this, consulter, background, options, warnings);
  } else {
    consult_popper(*this, consulter, background, example_source, warnings, stop);
  }
  if (!options.example_files.empty() && options.format != LoadOptions::Format::aleph)
    read_example_files(*this, options.example_files, warnings);
  if (options.select) options.select(examples);
  sample_unlabelled(*this, consulter, warnings);
  if (options.given) consult_given(*this, consulter, *options.given);
  check_hooks(*this, warnings);
  add_fork_predicates(*this);
  check_declarations(*this, warnings, stop);
  add_folded_predicates(*this);
}

}  // namespace musper
