#include <fmt/format.h>

#include <utility>

#include "check/witness.hpp"
#include "prolog/reader.hpp"
#include "prolog/writer.hpp"

// weak([[piece(0,1),red(1)]]).   exact([[small(0)]]).   wrong([step(0,[game7,p3,_])]).
namespace musper::check {
namespace {

constexpr std::array<std::string_view, 3> kind_names = {"weak", "exact", "wrong"};

/// A predicate that is declared with several types has a ' more each time.
std::string unique_name(const Space& space, PredicateId id) {
  const Predicate& own = space.predicates[id];
  const auto is_namesake = [&](const Predicate& other) {
    return other.name == own.name && other.arity == own.arity;
  };
  return own.name + std::string(static_cast<size_t>(std::count_if(
                                    space.predicates.begin(), space.predicates.begin() + id, is_namesake)),
                                '\'');
}

class WitnessReader {
 public:
  WitnessReader(Theory& theory, const Shape& shape) : terms_(theory.terms), shape_(shape) {
    for (PredicateId id = 0; id < theory.space.predicates.size(); ++id)
      predicates_[prolog::key_of(theory.terms.atom(unique_name(theory.space, id)),
                                 static_cast<uint32_t>(theory.space.predicates[id].arity))] = id;
  }

  [[nodiscard]] Witness read(Term fact) const {
    const auto kind =
        std::ranges::find_if(kind_names, [&](std::string_view name) { return terms_.is(fact, name, 1); });
    expect(kind != kind_names.end());
    Witness witness{static_cast<Witness::Kind>(kind - kind_names.begin()), shape_};
    for (const Term item : items(terms_.arg(fact, 0), SIZE_MAX)) {
      if (witness.kind == Witness::Kind::wrong) {
        witness.steps.push_back(step(item));
        continue;
      }
      expect(witness.program.size() < shape_.size());
      Rule rule{shape_[witness.program.size()].head, {}};
      for (const Term goal : items(item, limits::body)) rule.body.push_back(literal(goal));
      witness.program.push_back(std::move(rule));
    }
    expect(witness.kind == Witness::Kind::wrong || witness.program.size() == shape_.size());
    return witness;
  }

 private:
  static void expect(bool holds) {
    if (!holds) throw Rejected("this is no witness for the shape");
  }

  [[nodiscard]] std::vector<Term> items(Term list, size_t most) const {
    std::vector<Term> all;
    for (; terms_.is(list, atoms::cons, 2); list = terms_.arg(list, 1)) all.push_back(terms_.arg(list, 0));
    expect(list == atoms::nil && all.size() <= most);
    return all;
  }

  [[nodiscard]] size_t number_below(Term term, size_t limit) const {
    expect(terms_.kind(term) == TermKind::integer && terms_.integer_value(term) >= 0 &&
           std::cmp_less(terms_.integer_value(term), limit));
    return static_cast<size_t>(terms_.integer_value(term));
  }

  [[nodiscard]] Literal literal(Term goal) const {
    const auto found = predicates_.find(prolog::key_of(terms_, goal));
    expect(found != predicates_.end());
    std::vector<Var> args;
    for (const Term arg : terms_.args(goal))
      args.push_back(static_cast<Var>(number_below(arg, limits::variables)));
    const Literal made(found->second, args);
    expect(std::popcount(made.vars()) == made.arity());
    return made;
  }

  [[nodiscard]] Step step(Term item) const {
    expect(terms_.is(item, "step", 2));
    Step made{number_below(terms_.arg(item, 0), shape_.size())};
    size_t at = 0;
    for (const Term value : items(terms_.arg(item, 1), limits::variables))
      made.values[at++] = terms_.ground(value) ? value : no_term;
    return made;
  }

  const TermStore& terms_;
  const Shape& shape_;
  std::map<prolog::Key, PredicateId> predicates_;
};

}  // namespace

std::string write_witness(const Theory& theory, const Witness& witness) {
  std::vector<std::string> items;
  for (const Rule& rule : witness.program) {
    std::vector<std::string> literals;
    for (const Literal literal : rule.body) {
      std::string& text =
          literals.emplace_back(prolog::quote_atom(unique_name(theory.space, literal.predicate())));
      for (int at = 0; at < literal.arity(); ++at)
        text +=
            fmt::format("{}{}{}", at == 0 ? '(' : ',', literal.arg(at), at + 1 == literal.arity() ? ")" : "");
    }
    items.push_back(fmt::format("[{}]", fmt::join(literals, ",")));
  }
  for (const Step& step : witness.steps) {
    std::vector<std::string> values;
    for (const Term value : std::span(step.values).first(static_cast<size_t>(theory.space.max_vars)))
      values.push_back(value == no_term ? "_" : prolog::write_constant(theory.terms, value));
    items.push_back(fmt::format("step({},[{}])", step.rule, fmt::join(values, ",")));
  }
  return fmt::format("{}([{}]).\n", kind_names.at(static_cast<size_t>(witness.kind)), fmt::join(items, ","));
}

std::vector<Witness> read_witnesses(Theory& theory, const Shape& shape, const Source& source) {
  const WitnessReader witnesses(theory, shape);
  std::vector<Witness> all;
  prolog::Reader reader(source.name, source.text, theory.terms, theory.files.database.operators);
  while (const std::optional<prolog::Sentence> sentence = reader.next()) {
    try {
      all.push_back(witnesses.read(sentence->term));
    } catch (const Rejected& rejected) {
      throw Rejected(fmt::format("line {}: {}", sentence->line, rejected.what()));
    }
  }
  return all;
}

}  // namespace musper::check
