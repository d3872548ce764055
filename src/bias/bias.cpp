#include "bias/bias.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "bias/constraints.hpp"
#include "bias/grounder.hpp"
#include "logic/text.hpp"
#include "musper/error.hpp"

namespace musper::bias {
namespace {

constexpr std::string_view declarations =
    "head_pred/2 body_pred/2 type/2 direction/2 max_vars/1 max_body/1 max_clauses/1 enable_recursion/0 "
    "enable_pi/0 non_datalog/0 allow_singletons/0 bad_body/2";

/// `bad_body` is a constraint like any other.
void add_bad_body_constraint(Text& text) {
  const std::vector<size_t> defining = Dependencies(text).defining({text.terms.atom("bad_body"), 2});
  if (defining.empty()) return;
  parse({text.file, ":- body_literal(_,P,_,Vars), bad_body(P,Vars)."}, text);
  text.statements.back().line = text.statements[defining[0]].line;
}

class DeclarationReader {
 public:
  DeclarationReader(Bias& bias, Warnings& warnings, const std::stop_token& stop)
      : bias_(bias),
        terms_(bias.text.terms),
        warnings_(warnings),
        grounder_(
            bias.text, terms_, circuit_, [](Signature) { return std::vector<Atom>(); }, stop) {}

  void run() {
    warn_of_stray_predicates();
    bias_.heads = predicates("head_pred");
    bias_.body = predicates("body_pred");
    if (bias_.heads.empty())
      fail(0, "there is no head_pred; declare the predicate to learn, as in head_pred(f,2).");
    for (std::vector<Declaration>* group : {&bias_.heads, &bias_.body}) {
      for (Declaration& declaration : *group) by_name_[declaration.name].push_back(&declaration);
    }
    for (const Atom& atom : atoms("type", 2)) declare_types(atom);
    for (const Atom& atom : atoms("direction", 2)) declare_direction(atom);
    read_bound("max_vars", limits::variables, bias_.max_vars);
    read_bound("max_body", limits::body, bias_.max_body);
    read_bound("max_clauses", limits::rules, bias_.max_clauses);
    bias_.recursion = !atoms("enable_recursion", 0).empty();
    bias_.invention = !atoms("enable_pi", 0).empty();
    bias_.non_datalog = !atoms("non_datalog", 0).empty();
    bias_.allow_singletons = !atoms("allow_singletons", 0).empty();
  }

 private:
  [[noreturn]] void fail(int line, const std::string& cause) const {
    throw InputError(bias_.text.file, line, cause);
  }
  void warn(int line, const std::string& cause) {
    warnings_.push_back(fmt::format("{}:{}: {}", bias_.text.file, line, cause));
  }
  [[nodiscard]] int line_of(size_t statement) const { return bias_.text.statements[statement].line; }

  const std::vector<Atom>& atoms(std::string_view name, uint32_t arity) {
    const Signature signature{terms_.atom(name), arity};
    for (const Signature& below : grounder_.dependencies().reachable(signature)) {
      if (!has_word(hypothesis_predicates, write_signature(terms_, below))) continue;
      fail(line_of(grounder_.dependencies().defining(signature)[0]),
           fmt::format("{} cannot depend on the hypothesis, as it does through {}", name,
                       write_signature(terms_, below)));
    }
    return grounder_.atoms(signature);
  }

  void warn_of_stray_predicates() {
    const Dependencies& dependencies = grounder_.dependencies();
    std::vector<std::string> known;
    for (const std::string_view name : words(declarations)) known.emplace_back(name);
    std::map<Signature, int> read;
    for (size_t i = 0; i < bias_.text.statements.size(); ++i) {
      for (const Dependencies::Use& use : dependencies.uses(i)) read.try_emplace(use.signature, line_of(i));
    }
    for (const auto& [signature, statements] : dependencies.definitions()) {
      const std::string name = write_signature(terms_, signature);
      if (read.contains(signature) || has_word(declarations, name)) continue;
      std::optional<std::string> near = nearest_name(name, known);
      if (name == "max_rules/1") near = "max_clauses/1";
      if (name == "recursion/0") near = "enable_recursion/0";
      if (has_word("enable_invention/0 enable_predicate_invention/0", name)) near = "enable_pi/0";
      if (near) {
        warn(line_of(statements[0]), fmt::format("nothing reads {}; did you mean {}?", name, *near));
      } else if (terms_.text(signature.first).starts_with("max_") ||
                 terms_.text(signature.first).starts_with("enable_")) {
        warn(line_of(statements[0]), fmt::format("nothing reads {}, so it has no effect", name));
      }
    }
    for (const std::string_view name : words(hypothesis_predicates)) known.emplace_back(name);
    for (const auto& [signature, line] : read) {
      const std::string name = write_signature(terms_, signature);
      if (dependencies.definitions().contains(signature) || std::count(known.begin(), known.end(), name) > 0)
        continue;
      const std::optional<std::string> near = nearest_name(name, known);
      warn(line, fmt::format("{} is never defined, so it is false{}", name,
                             near ? "; did you mean " + *near + "?" : ""));
    }
  }

  std::vector<Declaration> predicates(std::string_view kind) {
    std::vector<Declaration> found;
    for (const Atom& atom : atoms(kind, 2)) {
      const Term name = terms_.arg(atom.term, 0);
      const Term arity = terms_.arg(atom.term, 1);
      if ((terms_.kind(name) != TermKind::atom && terms_.kind(name) != TermKind::string) ||
          terms_.kind(arity) != TermKind::integer || terms_.integer_value(arity) < 0) {
        fail(atom.line, fmt::format("expected a name and an arity, as in {}(p,2)", kind));
      }
      if (terms_.integer_value(arity) > limits::arity)
        fail(atom.line, fmt::format("the limit on arity is {}", limits::arity));
      if (found.size() == limits::predicates)
        fail(atom.line, fmt::format("the limit is {} predicates", limits::predicates));
      const auto count = static_cast<int>(terms_.integer_value(arity));
      found.push_back(
          {terms_.text(name), count, std::vector<TypeId>(count, any_type), std::nullopt, atom.line});
    }
    return found;
  }

  /// The names in the tuple of a `type` or `direction`, and the declarations that it is about.
  std::pair<std::vector<std::string>, std::vector<Declaration*>> annotation(const Atom& atom) {
    const Term subject = terms_.arg(atom.term, 0);
    const Term tuple = terms_.arg(atom.term, 1);
    const std::string& kind = terms_.text(terms_.name(atom.term));
    if (terms_.kind(subject) != TermKind::atom && terms_.kind(subject) != TermKind::string) {
      fail(atom.line, fmt::format("the first argument of {} must be a predicate's name", kind));
    }
    std::vector<std::string> names;
    for (const Term item : terms_.name(tuple) == terms_.atom("") ? terms_.args(tuple) : std::vector{tuple}) {
      if (terms_.kind(item) != TermKind::atom)
        fail(atom.line, fmt::format("the tuple of a {} must hold names", kind));
      names.push_back(terms_.text(item));
    }
    std::vector<Declaration*> subjects = by_name_[terms_.text(subject)];
    const int declared = subjects.empty() ? -1 : subjects[0]->arity;
    std::erase_if(subjects, [&](const Declaration* d) { return d->arity != std::ssize(names); });
    if (subjects.empty() && declared >= 0) {
      fail(atom.line, fmt::format("this {} has {} argument(s), but {} is declared with arity {}", kind,
                                  names.size(), terms_.text(subject), declared));
    }
    return {names, subjects};
  }

  void declare_types(const Atom& atom) {
    const auto [names, subjects] = annotation(atom);
    std::vector<std::string>& all = bias_.type_names;
    for (Declaration* subject : subjects) {
      for (size_t i = 0; i < names.size(); ++i) {
        const auto type = static_cast<TypeId>(std::find(all.begin(), all.end(), names[i]) - all.begin());
        if (type == std::ssize(all)) all.push_back(names[i]);
        if (subject->types[i] != any_type && subject->types[i] != type) {
          fail(atom.line, fmt::format("{} already has another type; keep one of them", subject->name));
        }
        subject->types[i] = type;
      }
    }
  }

  void declare_direction(const Atom& atom) {
    const auto [names, subjects] = annotation(atom);
    for (Declaration* subject : subjects) {
      ArgSet inputs = 0;
      for (int i = 0; i < subject->arity; ++i) {
        if (names[i] != "in" && names[i] != "out")
          fail(atom.line, fmt::format("a direction is in or out, not {}", names[i]));
        inputs |= names[i] == "in" ? bit(i) : 0;
      }
      if (subject->inputs.value_or(inputs) != inputs) {
        fail(atom.line, fmt::format("{} already has another direction; keep one of them", subject->name));
      }
      subject->inputs = inputs;
    }
  }

  void read_bound(std::string_view name, int limit, int& bound) {
    const std::vector<Atom>& found = atoms(name, 1);
    if (found.size() > 1)
      fail(found[1].line, fmt::format("{} already has another value, on line {}", name, found[0].line));
    if (found.empty()) return;
    const Term value = terms_.arg(found[0].term, 0);
    if (terms_.kind(value) != TermKind::integer || terms_.integer_value(value) < 1 ||
        terms_.integer_value(value) > limit) {
      fail(found[0].line, fmt::format("{} must be a number from 1 to the limit of {}", name, limit));
    }
    bound = static_cast<int>(terms_.integer_value(value));
  }

  Bias& bias_;
  TermStore& terms_;
  Warnings& warnings_;
  Circuit circuit_;
  Grounder grounder_;
  std::map<std::string, std::vector<Declaration*>> by_name_;
};

}  // namespace

Bias read_bias(const Source& source, Warnings& warnings, const std::stop_token& stop) {
  Bias bias;
  bias.text.file = source.name;
  parse(source, bias.text);
  add_bad_body_constraint(bias.text);
  for (size_t i = 0; i < bias.text.statements.size(); ++i) {
    if (!bias.text.statements[i].head) bias.constraints.push_back(i);
  }
  DeclarationReader(bias, warnings, stop).run();
  return bias;
}

}  // namespace musper::bias
