#include "task/aleph_head.hpp"

#include <fmt/format.h>

#include "musper/error.hpp"

namespace musper {
namespace {

bool is_marker(const TermStore& terms, Term term) {
  return terms.is(term, "+", 1) || terms.is(term, "-", 1) || terms.is(term, "#", 1);
}

bool has_marker(const TermStore& terms, Term term, std::string_view sign) {
  bool found = false;
  terms.walk(term, [&](Term part) { return !(found = found || terms.is(part, sign, 1)); });
  return found;
}

/// Each + and - becomes `sign`.
Term with_markers(TermStore& terms, Term term, std::string_view sign) {
  if (is_marker(terms, term))
    return terms.is(term, "#", 1) ? term : terms.compound(terms.atom(sign), {terms.arg(term, 0)});
  std::vector<Term> args = terms.args(term);
  for (Term& arg : args) arg = with_markers(terms, arg, sign);
  return terms.compound(terms.name(term), args);
}

/// An argument that is a term in every modeh takes its type from a modeb, or else has one of its own.
Term plain_argument(TaskFiles& task, const std::vector<WrittenMode>& written,
                    const std::vector<WrittenMode>& recursive, uint32_t at) {
  TermStore& terms = task.database.terms;
  Term plain = no_term;
  for (const WrittenMode& mode : written) {
    const Term own = terms.arg(mode.atom, at);
    if (!is_marker(terms, own)) continue;

    if (plain != no_term && plain != own)
      throw InputError(
          task.database.files[mode.place.file], mode.place.line,
          "several modeh for one predicate are supported only if they differ in their terms alone");
    plain = own;
  }
  if (plain != no_term) return plain;
  const Term first = terms.arg(written[0].atom, at);
  Term type = terms.compound(terms.atom("argument"), {terms.integer(at + 1)});
  for (const WrittenMode& mode : recursive) {
    if (is_marker(terms, terms.arg(mode.atom, at))) type = terms.arg(terms.arg(mode.atom, at), 0);
  }
  return terms.compound(
      terms.atom(has_marker(terms, first, "-") && !has_marker(terms, first, "+") ? "-" : "+"), {type});
}

Term plain_head(TaskFiles& task, const std::vector<WrittenMode>& written,
                const std::vector<WrittenMode>& recursive) {
  TermStore& terms = task.database.terms;
  std::vector<Term> args(terms.arity(written[0].atom));
  if (std::ssize(args) > limits::arity)
    throw InputError(task.database.files[written[0].place.file], written[0].place.line,
                     fmt::format("the limit on a modeh's arguments is {}", limits::arity));
  for (uint32_t at = 0; at < args.size(); ++at) args[at] = plain_argument(task, written, recursive, at);
  return terms.compound(terms.name(written[0].atom), args);
}

}  // namespace

AlephHead::AlephHead(TaskFiles& task, const std::vector<WrittenMode>& written,
                     const std::vector<WrittenMode>& recursive)
    : plain_(plain_head(task, written, recursive)), mode_(task, plain_, written[0].place) {
  TermStore& terms = task.database.terms;
  for (const auto& [atom, place] : written) {
    int count = 0;
    for (uint32_t at = 0; at < terms.arity(atom); ++at) {
      const Term whole = terms.arg(plain_, at);
      if (is_marker(terms, terms.arg(atom, at)) || terms.is(whole, "#", 1)) continue;
      const Term parts = with_markers(terms, terms.arg(atom, at), terms.is(whole, "+", 1) ? "-" : "+");
      unifications_.emplace_back(task, terms.compound(atoms::equals, {whole, parts}), place);
      most_terms_ = std::max(most_terms_, ++count);
    }
  }
}

std::vector<AlephMode> AlephHead::equalities(TaskFiles& task, const std::vector<Example>& positives) const {
  TermStore& terms = task.database.terms;
  std::vector<AlephMode> all;
  for (uint32_t second = 1; second < mode_.types.size(); ++second) {
    for (uint32_t first = 0; first < second && mode_.markers[second] != AlephMode::Marker::constant;
         ++first) {
      const auto repeats = [&](const Example& example) {
        return terms.arg(example.atom, first) == terms.arg(example.atom, second);
      };
      if (mode_.types[first] != mode_.types[second] || std::ranges::none_of(positives, repeats)) continue;
      const bool both_inputs = mode_.markers[first] == AlephMode::Marker::input &&
                               mode_.markers[second] == AlephMode::Marker::input;
      const Term one = terms.arg(plain_, first);
      all.emplace_back(task,
                       terms.compound(atoms::equals, {with_markers(terms, one, "+"),
                                                      with_markers(terms, one, both_inputs ? "+" : "-")}),
                       mode_.place);
    }
  }
  return all;
}

}  // namespace musper
