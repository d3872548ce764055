#pragma once

#include <functional>
#include <map>
#include <set>
#include <stop_token>

#include "logic/source.hpp"
#include "prolog/machine.hpp"

namespace musper::prolog {

/// Loads files into a database as SWI-Prolog consults them, and runs their directives. Throws InputError.
class Consulter {
 public:
  /// Sees each clause for the module `user` first, and returns true to keep it out of the database.
  using Intercept = std::function<bool(const Clause&)>;

  Consulter(Database& database, Warnings& warnings, std::stop_token stop = {})
      : database_(database), terms_(database.terms), warnings_(warnings), stop_(std::move(stop)) {}

  void consult(const Source& source, const Intercept& intercept = {});

  /// Consults a front end's own text, before any of the user's. As with a library, what its clauses assert
  /// has the place of the user's directive.
  void consult_prelude(const std::string& name, std::string_view text);
  /// Runs a goal in the module `user` with the rights of a directive, for as long as `on_answer` returns
  /// true.
  Run solve(Term goal, Place place, const std::function<bool(Machine&)>& on_answer);
  /// While `consult` runs: the number of its own file.
  [[nodiscard]] uint32_t first_source() const { return loads_.front().source; }

  // The rest is for the built-ins that directives call.

  /// How a directive asks for a file or a library.
  struct Request {
    ModuleId into = user_module;
    bool even_if_loaded = false;
    bool reexport = false;
    /// The atom `all`, a list of indicators, or except(List).
    Term imports = no_term;
  };
  /// A file that a directive has opened for reading.
  struct Stream {
    Source source;
    TextPosition position = {};
    bool open = true;
  };

  Database& database() { return database_; }
  /// The file that a name stands for: beside the file being loaded, or else in the current folder.
  [[nodiscard]] std::optional<std::filesystem::path> find_source(const std::string& name) const;
  void load_file(const std::filesystem::path& path, const Request& request);
  /// `name` is as in library(Name).
  void load_library(const std::string& name, const Request& request);
  /// Reads a regular file. Text that is not itself from a file may not.
  Source read_file(const std::filesystem::path& path);
  std::vector<Stream>& streams() { return streams_; }

  /// The predicate to which a module's own clauses and declarations go; nullptr if it may not have one.
  Procedure* define(Key key, ModuleId module);
  ModuleId module_named(Term name);
  /// Whether the clause is kept out of the database.
  bool intercepted(const Clause& clause, ModuleId module);
  void export_predicate(Key key);
  /// For an operator that outlives the module whose file defines it.
  void define_global_operator(int priority, std::string_view type, Term name);
  void run_after_load(Term goal, ModuleId module);

  /// The directive being run.
  [[nodiscard]] Place place() const { return loads_.back().place; }
  /// The file being loaded, not counting those that it includes.
  [[nodiscard]] uint32_t source() const { return loads_.back().source; }
  [[nodiscard]] ModuleId module() const { return loads_.back().module; }
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  struct OperatorDefinition {
    int priority = 0;
    std::string type;
    Term name = no_term;
  };
  /// What a module offers to those that load it.
  struct Interface {
    ModuleId module = user_module;
    std::vector<Key> predicates = {};
    std::vector<OperatorDefinition> operators = {};
  };
  /// The state of one `:- if`.
  enum class Branch : uint8_t { taken, not_yet_taken, over };
  /// A file that is being loaded.
  struct Load {
    uint32_t source = 0;
    ModuleId module = user_module;
    Place place = {};
    /// Set by `:- module`, together with the operators to go back to at the end of the file.
    std::optional<Interface> interface = {};
    std::optional<Operators> outer_operators = {};
    std::set<const Procedure*> defined = {};
    std::vector<Query> initializations = {};
    std::vector<Branch> branches = {};
  };

  // consult.cpp
  void warn(const std::string& cause, Key about);
  void compact();
  uint32_t file_number(const Source& source);
  void load(const Source& source, ModuleId into);
  void read_sentences(const Source& source);
  bool is_skipped(Term sentence);
  std::vector<Term> expand(Term sentence);
  void handle(const Sentence& sentence);
  void handle_directive(Term goal);
  bool run(const Query& query, const std::function<void(Machine&)>& on_answer = {});
  [[nodiscard]] Query query_for(Term goal) const;
  void add(Term sentence, std::string_view unsupported);
  void check_head(Term head) const;
  void claim(Procedure& procedure, Key key);

  // modules.cpp
  void begin_module(Term name, Term exports);
  void import(const Interface& interface, const Request& request);
  void import_predicate(const Interface& interface, Key key, Term alias, bool strong, const Request& request);
  Interface library_interface(const std::string& name);

  Database& database_;
  TermStore& terms_;
  Warnings& warnings_;
  std::stop_token stop_;
  Intercept intercept_;
  bool on_disk_ = false;
  int depth_ = 0;
  Generation compacted_at_ = 0;
  std::deque<Load> loads_;
  std::map<std::filesystem::path, uint32_t> file_numbers_;
  std::set<uint32_t> loaded_;
  std::map<uint32_t, Interface> file_interfaces_;
  std::map<std::string, Interface> library_interfaces_;
  std::vector<Stream> streams_;
  std::set<Key> warned_;
};

/// `name/2` or `name//0` as a key; nothing if the term is neither.
std::optional<Key> read_indicator(const TermStore& terms, Term indicator);

/// The items of a list, or of a chain of commas.
std::vector<Term> elements(const TermStore& terms, Term term);

/// `a/b/c` as a path; nothing if a part is not a name.
std::optional<std::string> path_text(const TermStore& terms, Term spec);

}  // namespace musper::prolog
