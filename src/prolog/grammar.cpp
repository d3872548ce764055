#include "prolog/grammar.hpp"

#include "logic/limits.hpp"
#include "prolog/reader.hpp"

namespace musper::prolog {
namespace {

class Translator {
 public:
  Translator(TermStore& terms, Term rule) : terms_(terms), variables_(terms.variable_count(rule)) {}

  Term clause(Term head, Term body) {
    const Term before = fresh();
    const Term after = fresh();
    Term goals = no_term;
    if (terms_.is(head, atoms::comma, 2)) {  // a pushback list
      const Term middle = fresh();
      goals = both(goal(body, before, middle), terminals(terms_.arg(head, 1), after, middle));
      head = terms_.arg(head, 0);
    } else {
      goals = goal(body, before, after);
    }
    const Term result = terms_.compound(atoms::neck, {nonterminal(head, before, after), goals});
    return malformed_ ? no_term : result;
  }

 private:
  Term fresh() { return terms_.variable(variables_++); }
  Term both(Term a, Term b) { return terms_.compound(atoms::comma, {a, b}); }
  Term equal(Term a, Term b) { return terms_.compound(atoms::equals, {a, b}); }

  Term nonterminal(Term term, Term before, Term after) {
    if (terms_.is(term, atoms::colon, 2))
      return terms_.compound(atoms::colon, {terms_.arg(term, 0), goal(terms_.arg(term, 1), before, after)});
    malformed_ = malformed_ || !terms_.callable(term);
    std::vector<Term> args = terms_.args(term);
    args.insert(args.end(), {before, after});
    return terms_.compound(terms_.name(term), args);
  }

  Term terminals(Term list, Term before, Term after) {
    if (terms_.kind(list) == TermKind::string)
      list = character_list(terms_.text(list), DoubleQuotes::codes, terms_);
    std::vector<Term> items;
    for (; terms_.is(list, atoms::cons, 2); list = terms_.arg(list, 1)) items.push_back(terms_.arg(list, 0));
    malformed_ = malformed_ || list != atoms::nil;
    return equal(before, terms_.list(items, after));
  }

  Term goal(Term body, Term before, Term after) {
    malformed_ = malformed_ || ++depth_ > 2 * limits::nesting;
    const Term result = malformed_ ? body : translate(body, before, after);
    --depth_;
    return result;
  }

  Term translate(Term body, Term before, Term after) {
    if (terms_.is_variable(body)) return terms_.compound(terms_.atom("phrase"), {body, before, after});
    if (terms_.is(body, atoms::comma, 2) || terms_.is(body, atoms::arrow, 2) ||
        terms_.is(body, atoms::soft_arrow, 2)) {
      const Term middle = fresh();
      return terms_.compound(terms_.name(body), {goal(terms_.arg(body, 0), before, middle),
                                                 goal(terms_.arg(body, 1), middle, after)});
    }
    if (terms_.is(body, atoms::semicolon, 2) || terms_.is(body, atoms::bar, 2)) {
      return terms_.compound(atoms::semicolon, {goal(terms_.arg(body, 0), before, after),
                                                goal(terms_.arg(body, 1), before, after)});
    }
    if (terms_.is(body, "\\+", 1)) {
      return both(terms_.compound(terms_.name(body), {goal(terms_.arg(body, 0), before, fresh())}),
                  equal(before, after));
    }
    if (terms_.is(body, atoms::curly, 1)) return both(terms_.arg(body, 0), equal(before, after));
    if (body == atoms::curly) return equal(before, after);
    if (body == atoms::cut) return both(body, equal(before, after));
    if (body == atoms::nil || terms_.is(body, atoms::cons, 2) || terms_.kind(body) == TermKind::string) {
      return terminals(body, before, after);
    }
    return nonterminal(body, before, after);
  }

  TermStore& terms_;
  uint32_t variables_;
  int depth_ = 0;
  bool malformed_ = false;
};

}  // namespace

Term translate_grammar_rule(TermStore& terms, Term rule) {
  return Translator(terms, rule).clause(terms.arg(rule, 0), terms.arg(rule, 1));
}

}  // namespace musper::prolog
