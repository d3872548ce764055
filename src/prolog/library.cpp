#include "prolog/library.hpp"

#include <algorithm>

#include "prolog/embedded.hpp"
#include "prolog/reader.hpp"

namespace musper::prolog {

std::vector<LibraryClause> parse_library_file(std::string_view name, TermStore& terms,
                                              const Operators& syntax) {
  Reader reader(std::string(name), std::ranges::find(library_files(), name, &EmbeddedFile::name)->text, terms,
                syntax);
  std::vector<LibraryClause> clauses;
  while (const std::optional<Sentence> sentence = reader.next())
    clauses.push_back({make_clause(terms, sentence->term, {0, sentence->line}), name == "loading"});
  return clauses;
}

std::vector<LibraryClause> parse_autoloaded_files(TermStore& terms) {
  const Operators syntax(terms);
  std::vector<LibraryClause> clauses;
  for (const EmbeddedFile& file : library_files()) {
    if (!file.name.starts_with("module_"))
      std::ranges::copy(parse_library_file(file.name, terms, syntax), std::back_inserter(clauses));
  }
  return clauses;
}

}  // namespace musper::prolog
