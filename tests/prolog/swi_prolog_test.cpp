// The engine against the installed SWI-Prolog.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>

#include "logic/text.hpp"
#include "prolog/arithmetic.hpp"
#include "prolog/consult.hpp"
#include "prolog/embedded.hpp"
#include "prolog/swi_prolog.hpp"
#include "prolog/term_text.hpp"
#include "support/product.hpp"
#include "support/shell.hpp"

namespace musper::prolog {
namespace {

using testing_support::source_folder;

class SwiProlog : public testing::Test, public testing_support::Scratch {
 protected:
  void SetUp() override {
    if (!has_program("swipl")) GTEST_SKIP() << "swipl is not installed";
  }

  /// Runs each case(Indicator, Goal, Outcome), and gives those that end otherwise here.
  std::vector<std::string> disagreements(const std::string& cases) {
    Warnings warnings;
    Consulter(database_, warnings)
        .consult(read_source(source_folder() / "tests/prolog/outcome.pl", warnings));
    TermStore& terms = database_.terms;
    Reader reader("cases", cases, terms, database_.operators);
    Machine machine(database_, terms);
    const auto text = [&](Term term) {
      return term_text(terms, database_.operators, term, {.quoted = true});
    };
    std::vector<std::string> found;
    while (const std::optional<Sentence> sentence = reader.next()) {
      if (!sentence->unsupported.empty()) continue;
      const Term goal = terms.arg(sentence->term, 1);
      const Term result = terms.variable(terms.variable_count(sentence->term));
      Term outcome = no_term;
      try {
        machine.solve({terms.compound(terms.atom("outcome"), {goal, result}), 1'000'000}, [&] {
          outcome = machine.instance(result);
          return false;
        });
      } catch (const Unsupported&) {
        outcome = no_term;
      }
      Tally& tally = tallies_[text(terms.arg(sentence->term, 0))];
      ++(outcome == no_term ? tally.declined : tally.answered);
      const Term expected = renumbered(terms, terms.arg(sentence->term, 2));
      if (outcome != no_term && outcome != expected)
        found.push_back(text(goal) + "  SWI-Prolog: " + text(expected) + "  here: " + text(outcome));
    }
    return found;
  }

  /// A refusal is no disagreement, but a predicate that is mostly refused is not supported.
  struct Tally {
    int answered = 0;
    int declined = 0;
  };
  Database database_;
  std::map<std::string, Tally> tallies_;
};

/// The predicates that random goals cannot show: they print, look at the program, or only pass a goal on.
constexpr std::string_view shown_elsewhere =
    "write writeq writeln print write_canonical write_term nl tab put_char format flush_output ttyflush "
    "current_output "
    "portray_clause print_message debug nodebug trace notrace style_check garbage_collect "
    "set_prolog_stack "
    "abolish_all_tables clause current_predicate predicate_property current_op current_prolog_flag nb_getval "
    "b_getval "
    "nb_current call call_dcg dcg_translate_rule catch_with_backtrace time assertion ^ >>";

TEST_F(SwiProlog, GivesTheSameOutcomesOfRandomGoals) {
  const Scratch::Run cases = run(fmt::format("LC_ALL=C.UTF-8 swipl -q -g 'write_cases(1,{})' -t halt '{}'",
                                             std::max(25U, reference::seeds(25)),
                                             (source_folder() / "tests/prolog/goals.pl").string()));
  ASSERT_EQ(cases.status, 0) << cases.err;
  for (const std::string& disagreement : disagreements(cases.out)) ADD_FAILURE() << disagreement;
  for (const auto& [key, procedure] : database_.system) {
    const std::string& name = database_.terms.text(name_of(key));
    if (name.starts_with('$') || procedure.loading_only || has_word(shown_elsewhere, name)) continue;
    const Term indicator =
        database_.terms.compound(atoms::slash, {name_of(key), database_.terms.integer(arity_of(key))});
    const Tally tally =
        tallies_[term_text(database_.terms, database_.operators, indicator, {.quoted = true})];
    EXPECT_GT(tally.answered, tally.declined / 2) << database_.indicator(key);
  }
}

TEST_F(SwiProlog, KnowsWhatTheListingSays) {
  if (run("swipl --version").out.find(" 9.0.4 ") == std::string::npos)
    GTEST_SKIP() << "the listing is of version 9.0.4";
  const std::string now =
      run("swipl '" + (source_folder() / "packaging/list-swi-prolog.pl").string() + "'").out;
  // Which libraries are installed varies; the language does not.
  for (const std::string_view line : words(now, '\n')) {
    if (line.starts_with('l') || line.find(" autoload") != std::string_view::npos) continue;
    EXPECT_NE(swi_prolog_listing().find(std::string(line) + '\n'), std::string_view::npos) << line;
  }
}

TEST(Library, EvaluatesOrRefusesEveryArithmeticFunction) {
  Database database;
  TermStore& terms = database.terms;
  for (const std::string_view line : words(swi_prolog_listing(), '\n')) {
    if (!line.starts_with("f ")) continue;
    const std::string_view name = line.substr(2, line.rfind('/') - 2);
    const std::vector<Term> ones(static_cast<size_t>(line.back() - '0'), terms.integer(1));
    if (unsupported_function(name, static_cast<uint32_t>(ones.size()))) continue;
    const Term goal =
        terms.compound(terms.atom("is"), {terms.variable(0), terms.compound(terms.atom(name), ones)});
    EXPECT_THAT(Machine(database, terms).prove({goal, 100}).trouble,
                testing::Not(testing::HasSubstr("evaluable")))
        << line;
  }
}

TEST(Library, HasNoPredicateThatSwiPrologLacks) {
  const Database database;
  for (const auto& [key, procedure] : database.system) {
    const std::string& name = database.terms.text(name_of(key));
    if (name.starts_with('$') || procedure.control != Control::none || name == "^") continue;
    EXPECT_TRUE(swi::predicate(name, arity_of(key))) << database.indicator(key);
  }
}

}  // namespace
}  // namespace musper::prolog
