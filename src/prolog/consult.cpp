#include "prolog/consult.hpp"

#include <fmt/format.h>

#include "logic/stop.hpp"
#include "logic/text.hpp"
#include "prolog/grammar.hpp"
#include "prolog/support.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {

void Consulter::fail(Place place, const std::string& cause) const {
  throw InputError(database_.files[place.file], place.line, cause);
}

void Consulter::warn(Place place, const std::string& cause) {
  warnings_.push_back(database_.describe(place) + ": " + cause);
}

void Consulter::consult(const Source& source, const Intercept& intercept) {
  if (std::error_code error; source.on_disk)
    loaded_.insert(std::filesystem::weakly_canonical(source.name, error));
  const auto file = static_cast<uint32_t>(database_.files.size());
  database_.files.push_back(source.name);
  Reader reader(source.name, source.text, terms_, database_.operators);
  const Term query = terms_.atom("?-");
  const Term end = terms_.atom("end_of_file");
  while (const std::optional<Sentence> sentence = reader.next()) {
    throw_if_stopped(stop_);
    const Context context{source, intercept, reader, {file, sentence->line}};
    if (sentence->term == end) break;
    if (terms_.is(sentence->term, atoms::neck, 1) || terms_.is(sentence->term, query, 1)) {
      for (const Term goal : terms_.flatten(terms_.arg(sentence->term, 0), atoms::comma))
        run_directive(goal, context);
    } else {
      add(sentence->term, context);
    }
  }
}

void Consulter::add(Term sentence, const Context& context) {
  const Place place = context.place;
  if (terms_.is(sentence, "=>", 2))
    fail(place, "rules with => are not supported; write them with :- and a cut");
  if (terms_.is(sentence, "-->", 2)) {
    sentence = translate_grammar_rule(terms_, sentence);
    if (sentence == no_term) fail(place, "this grammar rule is malformed");
  }
  Clause clause = make_clause(terms_, sentence, place);
  if (terms_.is(clause.head, ":", 2)) clause.head = terms_.arg(clause.head, 1);
  if (!terms_.callable(clause.head)) fail(place, "a clause must start with a name, such as p(a) or p");
  if (terms_.is(clause.head, atoms::comma, 2))
    fail(place, "a comma stands between clauses where a full stop belongs");
  if (context.intercept && context.intercept(clause)) return;
  const Key key = key_of(terms_, clause.head);
  auto found = database_.user.find(key);
  if (found == database_.user.end()) {
    if (is_protected(database_, key)) {
      if (warned_.insert(key).second) {
        warn(place, database_.indicator(key) +
                        " is an ISO built-in, so its clauses here are ignored, as in SWI-Prolog");
      }
      return;
    }
    found = database_.user.try_emplace(key).first;
  }
  found->second.clauses.push_back(clause);
}

/// The items of a list, or of a chain of commas.
std::vector<Term> Consulter::elements(Term term) const {
  std::vector<Term> items;
  terms_.walk(term, [&](Term part) {
    if (terms_.is(part, atoms::cons, 2) || terms_.is(part, atoms::comma, 2)) return true;
    if (part != atoms::nil) items.push_back(part);
    return false;
  });
  return items;
}

void Consulter::run_directive(Term goal, const Context& context) {
  const Place place = context.place;
  if (!terms_.callable(goal)) fail(place, "a directive must be a goal");
  const auto is_one_of = [&](std::string_view names) {
    return terms_.arity(goal) > 0 && has_word(names, terms_.text(terms_.name(goal)));
  };
  if (is_one_of("dynamic table")) {
    declare(terms_.arg(goal, 0), terms_.is(goal, "table", 1), place);
  } else if (terms_.is(goal, "op", 3)) {
    define_operators(goal, place);
  } else if (terms_.is(goal, atoms::cons, 2) ||
             is_one_of("consult ensure_loaded include use_module load_files")) {
    for (const Term spec : elements(terms_.name(goal) == atoms::cons ? goal : terms_.arg(goal, 0)))
      load(spec, context);
  } else if (terms_.is(goal, "module", 2)) {
    for (const Term item : elements(terms_.arg(goal, 1))) {
      if (terms_.is(item, "op", 3)) define_operators(item, place);
    }
  } else if (terms_.is(goal, "set_prolog_flag", 2) && terms_.is(terms_.arg(goal, 0), "double_quotes", 0)) {
    const auto is = [&](std::string_view value) { return terms_.is(terms_.arg(goal, 1), value, 0); };
    using enum DoubleQuotes;
    context.reader.set_double_quotes(is("codes") ? codes : is("chars") ? chars : is("atom") ? atom : string);
  } else if (is_one_of("assert assertz") && terms_.arity(goal) == 1) {
    add(terms_.arg(goal, 0), context);
  } else if (is_one_of("if elif") || changes_clauses(database_, goal)) {
    fail(place, fmt::format("the directive {} changes which clauses exist, which is not supported; "
                            "write the clauses out",
                            write_indicator(terms_, goal)));
  } else if (!is_one_of("discontiguous style_check multifile meta_predicate encoding set_prolog_flag")) {
    warn(place, fmt::format("the directive {} is not run", write_indicator(terms_, goal)));
  }
}

void Consulter::declare(Term indicators, bool tabled, Place place) {
  for (const Term item : elements(indicators)) {
    if (terms_.is(item, "as", 2)) {
      declare(terms_.arg(item, 0), tabled, place);
      continue;
    }
    const bool grammar = terms_.is(item, "//", 2);
    if (!(grammar || terms_.is(item, atoms::slash, 2)) ||
        terms_.kind(terms_.arg(item, 0)) != TermKind::atom ||
        terms_.kind(terms_.arg(item, 1)) != TermKind::integer) {
      fail(place, fmt::format("expected name/arity, but found {}{}", write_term(terms_, item),
                              tabled ? " (mode-directed tabling is not supported)" : ""));
    }
    const auto arity = static_cast<uint32_t>(terms_.integer_value(terms_.arg(item, 1))) + (grammar ? 2 : 0);
    const Key key = key_of(terms_.arg(item, 0), arity);
    if (!is_protected(database_, key)) database_.user[key].tabled |= tabled;
  }
}

void Consulter::define_operators(Term goal, Place place) {
  const Term priority = terms_.arg(goal, 0);
  const Term type = terms_.arg(goal, 1);
  for (const Term name : elements(terms_.arg(goal, 2))) {
    if (terms_.kind(priority) != TermKind::integer || terms_.integer_value(priority) < 0 ||
        terms_.integer_value(priority) > 1200 || terms_.kind(type) != TermKind::atom ||
        terms_.kind(name) != TermKind::atom || name == atoms::comma ||
        !database_.operators.define(static_cast<int>(terms_.integer_value(priority)), terms_.text(type),
                                    name)) {
      fail(place, "expected op(Priority, Type, Name) with a priority from 0 to 1200 and a type such as xfx");
    }
  }
}

void Consulter::load(Term spec, const Context& context) {
  constexpr int deepest = 100;
  if (terms_.is(spec, "library", 1)) {
    const Term library = terms_.arg(spec, 0);
    if (terms_.is(library, "clpfd", 0) || terms_.is(library, atoms::slash, 2))
      database_.operators.define_clpfd(terms_);
    return;
  }
  const std::filesystem::path folder = std::filesystem::path(context.source.name).parent_path();
  std::filesystem::path path = folder;
  for (const Term part : terms_.flatten(spec, atoms::slash)) {
    if (terms_.kind(part) != TermKind::atom && terms_.kind(part) != TermKind::string) {
      fail(context.place, "expected a file name, but found " + write_term(terms_, spec));
    }
    path /= terms_.text(part);
  }
  if (!context.source.on_disk)
    fail(context.place, "text that was not read from a file cannot load other files");
  std::error_code error;
  if (std::filesystem::is_regular_file(path.string() + ".pl", error)) path += ".pl";
  if (!std::filesystem::is_regular_file(path, error))
    fail(context.place, "cannot find the file " + path.string());
  if (loaded_.contains(std::filesystem::weakly_canonical(path, error))) return;
  if (++depth_ > deepest)
    fail(context.place, fmt::format("files load each other more than {} deep", deepest));
  consult(read_source(path, warnings_), context.intercept);
  --depth_;
}

}  // namespace musper::prolog
