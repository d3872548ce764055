#include "task/examples.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "logic/limits.hpp"
#include "prolog/reader.hpp"
#include "prolog/writer.hpp"

namespace musper {
namespace {

[[noreturn]] void fail(const TaskFiles& task, prolog::Place place, const std::string& cause) {
  throw InputError(task.database.files[place.file], place.line, cause);
}

void add_example(TaskFiles& task, Term labelled, prolog::Place place, Warnings& warnings) {
  const TermStore& terms = task.database.terms;
  const Term atom = terms.arg(labelled, 0);
  const auto head = std::ranges::find(task.head_keys, prolog::key_of(terms, atom));
  if (head == task.head_keys.end() && task.bias.text.statements.empty()) {
    fail(task, place,
         fmt::format("this example is of {}, but the first is of {}", prolog::write_indicator(terms, atom),
                     task.database.indicator(task.head_keys[0])));
  }
  if (head == task.head_keys.end()) {
    fail(
        task, place,
        fmt::format("this example is of {}, but the bias declares head_pred({},{})",
                    prolog::write_indicator(terms, atom), task.bias.heads[0].name, task.bias.heads[0].arity));
  }
  if (!terms.ground(atom) && !std::exchange(task.has_open_examples, true)) {
    warnings.push_back(
        task.database.describe(place) +
        ": this example holds a variable (a name that starts with a capital or _), so any value "
        "covers it; if a name is meant, put it in quotes");
  }
  Examples& examples = task.examples[static_cast<size_t>(head - task.head_keys.begin())];
  (terms.is(labelled, "pos", 1) ? examples.positive : examples.negative).push_back({atom, place});
}

void derive_examples(TaskFiles& task, const prolog::Clause& rule, prolog::Consulter& consulter,
                     Warnings& warnings) {
  TermStore& terms = task.database.terms;
  // The head goes into the query so that the query knows all of its variables.
  const Term same = terms.compound(atoms::equals, {rule.head, rule.head});
  size_t count = 0;
  const prolog::Run run = consulter.solve(
      terms.compound(atoms::comma, {same, rule.body}), rule.place, [&](prolog::Machine& machine) {
        add_example(task, machine.instance(rule.head), rule.place, warnings);
        return ++count <= limits::derived_examples;
      });
  if (run.ending == prolog::Ending::exhausted) return;
  if (run.waiting) task.database.refuse(*run.waiting);
  fail(task, rule.place,
       run.trouble.empty() ? "this rule for examples does not finish within the limits"
                           : "this rule for examples stops with " + run.trouble);
}

}  // namespace

std::vector<prolog::Clause> consult_examples(TaskFiles& task, prolog::Consulter& consulter,
                                             const Source& source, Warnings& warnings) {
  prolog::Database& database = task.database;
  const TermStore& terms = database.terms;
  std::set<prolog::Key> in_background;
  for (const auto& [key, procedure] : database.user) {
    if (!procedure.clauses.empty() && !procedure.multifile) in_background.insert(key);
  }
  std::vector<prolog::Clause> labelled;
  std::set<prolog::Key> warned;
  const auto warn = [&](const prolog::Clause& clause, std::string_view cause) {
    if (const prolog::Key key = prolog::key_of(terms, clause.head); warned.insert(key).second)
      warnings.push_back(
          fmt::format("{}: {} {}", database.describe(clause.place), database.indicator(key), cause));
  };
  const auto is_target = [&](Term goal) {
    return std::ranges::count(task.head_keys, prolog::key_of(terms, goal)) > 0;
  };
  consulter.consult(source, [&](const prolog::Clause& clause) {
    const bool taken = in_background.contains(prolog::key_of(terms, clause.head));
    // The background may have a pos/1 or neg/1 of its own, which the examples must not disturb.
    if (terms.is(clause.head, "pos", 1) || terms.is(clause.head, "neg", 1)) {
      if (taken) labelled.push_back(clause);
      return taken;
    }
    if (is_target(clause.head)) fail(task, clause.place, "write an example as pos(Atom). or neg(Atom).");
    if (terms.arity(clause.head) > 0 && is_target(terms.arg(clause.head, 0)))
      warn(clause, "is not pos/1 or neg/1, so this is no example");
    const bool overruled = taken && clause.source != 0 && clause.source == consulter.first_source();
    if (overruled)
      warn(clause, "is defined by the background knowledge, which replaces these clauses, as in Popper");
    return overruled;
  });
  for (const std::string_view label : {"pos", "neg"}) {
    const prolog::Key key = prolog::key_of(database.terms.atom(label), 1);
    const prolog::Procedure* procedure = database.find_defined(key);
    if (procedure == nullptr || in_background.contains(key)) continue;
    if (procedure->gap) database.refuse(*procedure->gap);
    labelled.insert(labelled.end(), procedure->clauses.begin(), procedure->clauses.end());
    task.label_keys.push_back(key);
  }
  return labelled;
}

void read_examples(TaskFiles& task, const std::vector<prolog::Clause>& labelled, prolog::Consulter& consulter,
                   Warnings& warnings) {
  for (const prolog::Clause& clause : labelled) {
    clause.body == atoms::truth ? add_example(task, clause.head, clause.place, warnings)
                                : derive_examples(task, clause, consulter, warnings);
  }
}

std::vector<ExampleFile> example_files_at(const std::filesystem::path& path, bool aleph, Warnings& warnings) {
  using enum ExampleFile::Holds;
  std::vector<ExampleFile> files{{read_source(path, warnings), aleph ? positives : labelled}};
  const std::filesystem::path beside = std::filesystem::path(path).replace_extension(".n");
  if (std::error_code ignored; aleph && exists(beside, ignored))
    files.push_back({read_source(beside, warnings), negatives});
  return files;
}

void read_example_files(TaskFiles& task, const std::vector<ExampleFile>& files, Warnings& warnings) {
  prolog::Database& database = task.database;
  TermStore& terms = database.terms;
  task.examples.assign(task.head_keys.size(), {});
  for (const auto& [source, holds] : files) {
    const auto file = static_cast<uint32_t>(database.files.size());
    database.files.push_back(source.name);
    prolog::Reader reader(source.name, source.text, terms, database.operators);
    while (const std::optional<prolog::Sentence> sentence = reader.next()) {
      const prolog::Place place{file, sentence->line};
      if (!sentence->unsupported.empty()) fail(task, place, std::string(sentence->unsupported));
      Term labelled = sentence->term;
      if (holds != ExampleFile::Holds::labelled)
        labelled =
            terms.compound(terms.atom(holds == ExampleFile::Holds::positives ? "pos" : "neg"), {labelled});
      if (!terms.is(labelled, "pos", 1) && !terms.is(labelled, "neg", 1))
        fail(task, place, "expected pos(Atom). or neg(Atom).");
      add_example(task, labelled, place, warnings);
    }
  }
}

}  // namespace musper
