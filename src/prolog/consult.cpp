// Reading a file's sentences, running its directives and adding its clauses.
#include "prolog/consult.hpp"

#include <fmt/format.h>

#include <utility>

#include "logic/stop.hpp"
#include "logic/text.hpp"
#include "prolog/grammar.hpp"
#include "prolog/support.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {
namespace {

constexpr uint64_t directive_budget = 300'000'000;

/// Once library(yall) is loaded by name, SWI-Prolog compiles lambdas, and their variables are then no longer
/// those of the clause around them.
bool lambda_shares_variables(const TermStore& terms, Term sentence) {
  const std::vector<uint32_t> all = terms.variables(sentence);
  bool shares = false;
  terms.walk(sentence, [&](Term part) {
    if (!terms.is(part, ">>", 2) || terms.is_variable(terms.arg(part, 0))) return !terms.ground(part);
    Term parameters = terms.arg(part, 0);
    std::vector<uint32_t> declared;
    if (terms.is(parameters, atoms::slash, 2)) {
      declared = terms.variables(terms.arg(parameters, 0));
      parameters = terms.arg(parameters, 1);
    }
    if (parameters != atoms::nil && !terms.is(parameters, atoms::cons, 2)) return true;
    const std::vector<uint32_t> inside = terms.variables(part);
    for (const uint32_t variable : terms.variables(terms.arg(part, 1))) {
      const auto in = [&](const std::vector<uint32_t>& list) { return std::ranges::count(list, variable); };
      shares = shares || (in(declared) == 0 && in(terms.variables(parameters)) == 0 && in(all) > in(inside));
    }
    return true;
  });
  return shares;
}

}  // namespace

std::optional<Key> read_indicator(const TermStore& terms, Term indicator) {
  constexpr int64_t widest = 1'000'000;
  const bool grammar = terms.is(indicator, "//", 2);
  if (!grammar && !terms.is(indicator, atoms::slash, 2)) return std::nullopt;
  const Term name = terms.arg(indicator, 0);
  const Term arity = terms.arg(indicator, 1);
  if (terms.kind(name) != TermKind::atom || terms.kind(arity) != TermKind::integer ||
      terms.integer_value(arity) < 0 || terms.integer_value(arity) > widest)
    return std::nullopt;
  return key_of(name, static_cast<uint32_t>(terms.integer_value(arity)) + (grammar ? 2 : 0));
}

std::vector<Term> elements(const TermStore& terms, Term term) {
  std::vector<Term> items;
  terms.walk(term, [&](Term part) {
    if (terms.is(part, atoms::cons, 2) || terms.is(part, atoms::comma, 2)) return true;
    if (part != atoms::nil) items.push_back(part);
    return false;
  });
  return items;
}

std::optional<std::string> path_text(const TermStore& terms, Term spec) {
  std::string path;
  for (const Term part : terms.flatten(spec, atoms::slash)) {
    if (terms.kind(part) != TermKind::atom && terms.kind(part) != TermKind::string) return std::nullopt;
    path += (path.empty() ? "" : "/") + terms.text(part);
  }
  return path;
}

void Consulter::fail(const std::string& cause) const {
  throw InputError(database_.files[place().file], place().line, cause);
}

/// Warns once about each predicate.
void Consulter::warn(const std::string& cause, Key about) {
  if (warned_.insert(about).second) warnings_.push_back(database_.describe(place()) + ": " + cause);
}

void Consulter::consult(const Source& source, const Intercept& intercept) {
  intercept_ = intercept;
  on_disk_ = source.on_disk;
  loads_.clear();
  depth_ = 0;
  load(source, user_module);
  if (const auto found = file_interfaces_.find(file_number(source)); found != file_interfaces_.end())
    import(found->second, {});
  compact();
  intercept_ = {};
}

Run Consulter::solve(Term goal, Place place, const std::function<bool(Machine&)>& on_answer) {
  loads_.assign(1, Load{place.file, user_module, place});
  Machine machine(database_, terms_, stop_, this);
  Run outcome = machine.solve(query_for(goal), [&] { return on_answer(machine); });
  compact();
  return outcome;
}

void Consulter::compact() {
  if (std::exchange(compacted_at_, database_.generation) == database_.generation) return;
  for (Module& module : database_.modules) {
    for (auto& entry : module.procedures) entry.second.compact();
  }
}

uint32_t Consulter::file_number(const Source& source) {
  const auto [entry, added] = file_numbers_.try_emplace(
      source.on_disk ? database_.disk.identity(source.name) : std::filesystem::path(source.name),
      database_.files.size());
  if (added) database_.files.push_back(source.name);
  return entry->second;
}

std::optional<std::filesystem::path> Consulter::find_source(const std::string& name) const {
  if (!on_disk_) fail("text that was not read from a file cannot load other files");
  const std::filesystem::path folder = std::filesystem::path(database_.files[place().file]).parent_path();
  for (const std::filesystem::path& stem : {folder / name, std::filesystem::path(name)}) {
    for (const char* extension : {".pl", ".prolog", ""}) {
      if (database_.disk.has_file(std::filesystem::path(stem) += extension)) return stem.string() + extension;
    }
  }
  return std::nullopt;
}

Source Consulter::read_file(const std::filesystem::path& path) {
  if (!on_disk_) fail("text that was not read from a file cannot read other files");
  return database_.disk.read(path, warnings_);
}

void Consulter::load_file(const std::filesystem::path& path, const Request& request) {
  const uint32_t file = file_number({path.string(), {}, true});
  const auto current = std::ranges::find(loads_, file, &Load::source);
  if (current != loads_.end()) {  // files that load each other
    if (current->interface) import(Interface(*current->interface), request);
    return;
  }
  if (request.even_if_loaded || !loaded_.contains(file)) load(read_file(path), request.into);
  if (const auto found = file_interfaces_.find(file); found != file_interfaces_.end())
    import(found->second, request);
}

void Consulter::load(const Source& source, ModuleId into) {
  const uint32_t file = file_number(source);
  if (!loaded_.insert(file).second) {  // loading a file again replaces its clauses
    ++database_.generation;
    for (Module& module : database_.modules) {
      for (auto& [key, procedure] : module.procedures) {
        for (uint32_t at = 0; at < procedure.clauses.size(); ++at) {
          if (procedure.clauses[at].source == file) procedure.erase(at, database_.generation);
        }
      }
    }
  }
  Load& load = loads_.emplace_back(Load{file, into, {file, 1}});
  read_sentences(source);
  for (const Term sentence : expand(terms_.atom("end_of_file"))) {
    if (!terms_.is(sentence, "end_of_file", 0)) handle({sentence, place().line});
  }
  if (!load.branches.empty()) fail("an :- if has no :- endif");
  for (size_t at = 0; at < load.initializations.size(); ++at) {
    const Query query = load.initializations[at];
    load.place = query.place;
    run(query);
  }
  if (load.interface && load.outer_operators) {
    database_.operators = *load.outer_operators;
    file_interfaces_[file] = *load.interface;
  }
  loads_.pop_back();
}

void Consulter::read_sentences(const Source& source) {
  constexpr int deepest = 100;
  if (++depth_ > deepest) fail(fmt::format("files load each other more than {} deep", deepest));
  const uint32_t file = file_number(source);
  const Term end = terms_.atom("end_of_file");
  const Key expansion = key_of(terms_.atom("term_expansion"), 2);
  Reader reader(source.name, source.text, terms_, database_.operators);
  for (;;) {
    throw_if_stopped(stop_);
    reader.set_double_quotes(database_.modules[module()].double_quotes);
    const std::optional<Sentence> sentence = reader.next();
    if (!sentence || sentence->term == end) break;
    loads_.back().place = {file, sentence->line};
    if (is_skipped(sentence->term)) continue;
    if (!database_.user.contains(expansion) && module() == user_module) {
      handle(*sentence);
      continue;
    }
    for (const Term term : expand(sentence->term)) handle({term, sentence->line, sentence->unsupported});
  }
  --depth_;
}

/// Follows `:- if`, `:- elif`, `:- else` and `:- endif`, which count as skipped themselves.
bool Consulter::is_skipped(Term sentence) {
  std::vector<Branch>& branches = loads_.back().branches;
  const bool skipping = !branches.empty() && branches.back() != Branch::taken;
  if (!terms_.is(sentence, atoms::neck, 1)) return skipping;
  const Term goal = terms_.arg(sentence, 0);
  const auto test = [&] {
    const bool holds = terms_.arity(goal) == 0 || run(query_for(terms_.arg(goal, 0)), [](Machine&) {});
    return holds ? Branch::taken : Branch::not_yet_taken;
  };
  if (terms_.is(goal, "if", 1)) {
    branches.push_back(skipping ? Branch::over : test());
    return true;
  }
  if (!terms_.is(goal, "elif", 1) && !terms_.is(goal, "else", 0) && !terms_.is(goal, "endif", 0))
    return skipping;
  if (branches.empty()) fail(fmt::format("this :- {} has no :- if", terms_.text(terms_.name(goal))));
  if (terms_.is(goal, "endif", 0)) {
    branches.pop_back();
  } else {
    branches.back() = branches.back() == Branch::not_yet_taken ? test() : Branch::over;
  }
  return true;
}

/// What the task's term_expansion/2 makes of a sentence: the module's own first, and then the user's.
std::vector<Term> Consulter::expand(Term sentence) {
  const Term name = terms_.atom("term_expansion");
  std::vector<Term> sentences{sentence};
  for (const ModuleId owner : std::set<ModuleId, std::greater<>>{module(), user_module}) {
    if (!database_.modules[owner].procedures.contains(key_of(name, 2))) continue;
    std::vector<Term> expanded;
    for (Term term : sentences) {
      const Term result = terms_.variable(terms_.variable_count(term));
      Query query = query_for(terms_.compound(name, {term, result}));
      query.module = owner;
      run(query, [&](Machine& machine) { term = machine.instance(result); });
      for (; terms_.is(term, atoms::cons, 2); term = terms_.arg(term, 1))
        expanded.push_back(terms_.arg(term, 0));
      if (term != atoms::nil) expanded.push_back(term);
    }
    sentences = std::move(expanded);
  }
  return sentences;
}

void Consulter::handle(const Sentence& sentence) {
  if (terms_.arity(sentence.term) != 1 ||
      (terms_.name(sentence.term) != atoms::neck && !terms_.is(sentence.term, "?-", 1)))
    return add(sentence.term, sentence.unsupported);
  if (!sentence.unsupported.empty()) database_.refuse({std::string(sentence.unsupported), place()});
  handle_directive(terms_.arg(sentence.term, 0));
}

void Consulter::consult_prelude(const std::string& name, std::string_view text) {
  consult({name, std::string(text)});
  for (auto& [key, procedure] : database_.user) {
    for (Clause& clause : procedure.clauses) clause.place = {};
  }
}

void Consulter::handle_directive(Term goal) {
  if (!terms_.callable(goal)) fail("a directive must be a goal");
  if (terms_.is(goal, "module", 2)) return begin_module(terms_.arg(goal, 0), terms_.arg(goal, 1));
  if (terms_.is(goal, "encoding", 1)) return;
  if (!terms_.is(goal, "include", 1)) {
    run(query_for(goal));
    return;
  }
  const std::optional<std::string> name = path_text(terms_, terms_.arg(goal, 0));
  if (!name) database_.refuse({"include/1 needs a plain file name", place()});
  const std::optional<std::filesystem::path> path = find_source(*name);
  if (!path) fail("cannot find the file " + *name);
  read_sentences(read_file(*path));
}

Query Consulter::query_for(Term goal) const {
  return {.goal = goal, .budget = directive_budget, .module = module(), .place = place()};
}

void Consulter::run_after_load(Term goal, ModuleId module) {
  loads_.back().initializations.push_back(query_for(goal));
  loads_.back().initializations.back().module = module;
}

/// Proves a goal once. Without `on_answer` it is a directive, whose failure is worth a warning.
bool Consulter::run(const Query& query, const std::function<void(Machine&)>& on_answer) {
  const Key key = key_of(terms_, query.goal);
  const std::string directive = "the directive " + database_.indicator(key);
  Machine machine(database_, terms_, stop_, this);
  Run outcome;
  try {
    outcome = machine.solve(query, [&] {
      if (on_answer) on_answer(machine);
      return false;
    });
  } catch (const Unsupported&) {
    if (on_answer || !changes_nothing(database_, query.goal, query.module)) throw;
    warn(directive + " is not run; it could change nothing", key);
    return true;
  }
  if (outcome.waiting) database_.refuse(*outcome.waiting);
  if (outcome.ending == Ending::undecided) {
    if (on_answer || !changes_nothing(database_, query.goal, query.module))
      database_.refuse({directive + " does not finish within the limits", query.place});
    warn(directive + " does not finish; it could change nothing", key);
  }
  if (outcome.ending == Ending::error) {
    constexpr std::string_view no_file = "existence_error(source_sink,";
    if (const std::string& error = outcome.trouble; error.starts_with(no_file))
      fail("cannot find the file " + error.substr(no_file.size(), error.size() - no_file.size() - 1));
    warn(fmt::format("{} stops with {}", directive, outcome.trouble), key);
  }
  if (outcome.ending == Ending::exhausted && !on_answer) warn(directive + " fails", key);
  return outcome.ending == Ending::satisfied;
}

void Consulter::check_head(Term head) const {
  if (!terms_.callable(head)) fail("a clause must start with a name, such as p(a) or p");
  if (terms_.is(head, atoms::comma, 2)) fail("a comma stands between clauses where a full stop belongs");
  if (terms_.is(head, "goal_expansion", 2) || terms_.is(head, "goal_expansion", 4) ||
      terms_.is(head, "term_expansion", 4))
    database_.refuse({write_indicator(terms_, head) + " is not supported", place()});
}

void Consulter::add(Term sentence, std::string_view unsupported) {
  ModuleId body_module = module();
  const auto is_qualified = [&](Term term) {
    return terms_.is(term, atoms::colon, 2) && terms_.kind(terms_.arg(term, 0)) == TermKind::atom;
  };
  for (; is_qualified(sentence); sentence = terms_.arg(sentence, 1))
    body_module = module_named(terms_.arg(sentence, 0));
  if (terms_.is(sentence, "=>", 2)) {
    unsupported = "rules with => are not supported; write them with :- and a cut";
    sentence = terms_.flatten(terms_.arg(sentence, 0), atoms::comma)[0];
  } else if (terms_.is(sentence, "-->", 2)) {
    sentence = translate_grammar_rule(terms_, sentence);
    if (sentence == no_term) fail("this grammar rule is malformed");
  }
  Clause clause = make_clause(terms_, sentence, place());
  clause.source = source();
  ModuleId owner = body_module;
  for (; is_qualified(clause.head); clause.head = terms_.arg(clause.head, 1))
    owner = module_named(terms_.arg(clause.head, 0));
  check_head(clause.head);
  if (clause.body != atoms::truth) {
    if (has_uncallable_goal(terms_, clause.body))
      unsupported = "SWI-Prolog skips this clause, because a number or a string stands where a goal belongs";
    if (library_interfaces_.contains("yall") && lambda_shares_variables(terms_, sentence))
      unsupported =
          "with library(yall) loaded by name, a lambda must list the variables that it shares, as in "
          "{X}/[Y]>>Goal";
    if (owner != body_module)
      clause.body = terms_.compound(atoms::colon, {database_.modules[body_module].name, clause.body});
  }
  if (intercepted(clause, owner)) {
    if (!unsupported.empty()) database_.refuse({std::string(unsupported), place()});
    return;
  }
  const Key key = key_of(terms_, clause.head);
  Procedure* procedure = define(key, owner);
  if (procedure == nullptr) {
    database_.ignored_clauses.try_emplace(key, place());
    return warn(
        database_.indicator(key) +
            " is an ISO built-in or is imported by name, so its clauses here are ignored, as in SWI-Prolog",
        key);
  }
  claim(*procedure, key);
  procedure->clauses.push_back(clause);
  if (!unsupported.empty() && !procedure->gap) procedure->gap = Gap{std::string(unsupported), place()};
}

bool Consulter::intercepted(const Clause& clause, ModuleId module) {
  return module == user_module && intercept_ && intercept_(clause);
}

/// A file's first clause for a predicate takes the place of what other files gave it.
void Consulter::claim(Procedure& procedure, Key key) {
  if (procedure.source == source() || procedure.multifile) {
    if (procedure.clauses.size() == procedure.first_left() || procedure.clauses.back().source != source())
      loads_.back().defined.insert(&procedure);
    return;
  }
  if (!loads_.back().defined.insert(&procedure).second) return;
  if (procedure.first_left() < procedure.clauses.size()) {
    warn(fmt::format("these clauses for {} take the place of those from {}, as in SWI-Prolog; to keep both, "
                     "declare it multifile",
                     database_.indicator(key), database_.files[procedure.clauses.back().place.file]),
         key);
    ++database_.generation;
    for (uint32_t at = 0; at < procedure.clauses.size(); ++at) procedure.erase(at, database_.generation);
    procedure.gap.reset();
  }
  procedure.source = source();
}

}  // namespace musper::prolog
