#pragma once

#include <functional>
#include <set>
#include <stop_token>

#include "logic/source.hpp"
#include "prolog/database.hpp"
#include "prolog/reader.hpp"

namespace musper::prolog {

/// Loads files into a database as SWI-Prolog consults them. Throws InputError.
class Consulter {
 public:
  /// Sees each clause first, and returns true to keep it out of the database.
  using Intercept = std::function<bool(const Clause&)>;

  Consulter(Database& database, Warnings& warnings, std::stop_token stop = {})
      : database_(database), terms_(database.terms), warnings_(warnings), stop_(std::move(stop)) {}

  void consult(const Source& source, const Intercept& intercept = {});

 private:
  struct Context {
    const Source& source;
    const Intercept& intercept;
    Reader& reader;
    Place place;
  };

  [[noreturn]] void fail(Place place, const std::string& cause) const;
  void warn(Place place, const std::string& cause);
  void add(Term sentence, const Context& context);
  void run_directive(Term goal, const Context& context);
  void declare(Term indicators, bool tabled, Place place);
  void define_operators(Term goal, Place place);
  void load(Term spec, const Context& context);
  [[nodiscard]] std::vector<Term> elements(Term term) const;

  Database& database_;
  TermStore& terms_;
  Warnings& warnings_;
  std::stop_token stop_;
  std::set<std::filesystem::path> loaded_;
  std::set<Key> warned_;
  int depth_ = 0;
};

}  // namespace musper::prolog
