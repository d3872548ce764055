#include "prolog/image.hpp"

#include <gtest/gtest.h>

#include "prolog/library.hpp"
#include "prolog/reader.hpp"

namespace musper::prolog {
namespace {

void expect_same_clauses(const std::vector<LibraryClause>& read, const std::vector<LibraryClause>& parsed) {
  const auto members = [](const LibraryClause& own) {
    return std::tuple(own.clause.head, own.clause.body, own.clause.variables, own.clause.place.line,
                      own.loading_only);
  };
  ASSERT_EQ(read.size(), parsed.size());
  for (size_t at = 0; at < read.size(); ++at) EXPECT_EQ(members(read[at]), members(parsed[at])) << at;
}

TEST(Image, TheBuiltOneHoldsTheLibraryAsItIsWritten) {
  TermStore terms;
  const std::vector<LibraryClause> read = read_image(library_image(), terms);
  expect_same_clauses(read, parse_autoloaded_files(terms));
}

TEST(Image, KeepsEachKindOfTermInAStoreThatHasOthers) {
  const auto parse = [](TermStore& terms) {
    const Operators syntax(terms);
    Reader reader("image", R"(p(X,[],'[]','',"a\0\b",-7,-2.5,123456789012345678901234567890) :- q(X,_).)",
                  terms, syntax);
    return std::vector<LibraryClause>{{make_clause(terms, reader.next().value().term, {0, 3}), true}};
  };
  TermStore first;
  const std::vector<LibraryClause> written = parse(first);
  const Image image = write_image(first, written);
  TermStore second;
  second.compound(second.atom("q"), {second.integer(1)});
  const std::vector<LibraryClause> read = read_image({image.words, image.texts}, second);
  expect_same_clauses(read, parse(second));
}

}  // namespace
}  // namespace musper::prolog
