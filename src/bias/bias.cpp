#include "bias/bias.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "bias/alternatives.hpp"
#include "bias/constraints.hpp"
#include "bias/forks.hpp"
#include "bias/grounder.hpp"
#include "bias/popper_helpers.hpp"
#include "logic/stop.hpp"
#include "logic/text.hpp"
#include "musper/error.hpp"

namespace musper::bias {
namespace {

constexpr std::string_view declarations =
    "head_pred/2 body_pred/2 type/2 direction/2 max_vars/1 max_body/1 max_clauses/1 enable_recursion/0 "
    "enable_mutual_recursion/0 max_recursive_calls/1 enable_pi/0 non_datalog/0 allow_singletons/0 bad_body/2 "
    "max_layers/1 min_rule_tp/1 max_rule_fp/1 min_rule_accuracy/1 prune_with/1 reject_with/1 "
    "sample_negatives/1";

/// `bad_body` is a constraint like any other.
void add_bad_body_constraint(Text& text) {
  const std::vector<size_t> defining = Dependencies(text).defining({text.terms.atom("bad_body"), 2});
  if (!defining.empty())
    add_statements(text, ":- body_literal(_,P,_,Vars), bad_body(P,Vars).", text.statements[defining[0]].line);
}

/// Makes the bound in force a fact: the flag's, or the default if the bias has none.
void settle_bound(Text& text, std::string_view name, std::optional<int> flag, int otherwise) {
  const std::vector<size_t> defining = Dependencies(text).defining({text.terms.atom(name), 1});
  if (!flag && !defining.empty()) return;
  for (size_t i = defining.size(); i-- > 0;)
    text.statements.erase(text.statements.begin() + static_cast<ptrdiff_t>(defining[i]));
  add_statements(text, fmt::format("{}({}).", name, flag.value_or(otherwise)), 0);
}

class DeclarationReader {
 public:
  DeclarationReader(Bias& bias, Warnings& warnings, const std::stop_token& stop)
      : bias_(bias),
        terms_(bias.text.terms),
        warnings_(warnings),
        stop_(stop),
        grounder_(
            bias.text, terms_, circuit_, [](Signature) { return std::vector<Atom>(); }, stop) {}

  void run() {
    refuse_unsupported();
    warn_of_stray_predicates();
    bias_.heads = predicates("head_pred");
    bias_.body = predicates("body_pred");
    for (Declaration& numerical : predicates("numerical_pred")) {
      numerical.traits.numerical = true;
      bias_.body.push_back(std::move(numerical));
    }
    if (bias_.heads.empty())
      fail(0, "there is no head_pred; declare the predicate to learn, as in head_pred(f,2).");
    for (std::vector<Declaration>* group : {&bias_.heads, &bias_.body}) {
      for (Declaration& declaration : *group) by_name_[declaration.name].push_back(&declaration);
    }
    for (const Atom& atom : atoms("type", 2)) declare_types(atom);
    for (const Atom& atom : atoms("direction", 2)) declare_direction(atom);
    settle_types();
    read_bound("max_vars", limits::variables, bias_.max_vars);
    read_bound("max_body", limits::body, bias_.max_body);
    read_bound("max_clauses", limits::rules, bias_.max_clauses);
    bias_.recursion = !atoms("enable_recursion", 0).empty();
    bias_.mutual_recursion = !atoms("enable_mutual_recursion", 0).empty();
    read_bound("max_recursive_calls", limits::body, bias_.max_recursive_calls);
    bias_.invention = !atoms("enable_pi", 0).empty();
    bias_.non_datalog = !atoms("non_datalog", 0).empty();
    bias_.allow_singletons = !atoms("allow_singletons", 0).empty();
    read_bound("max_magic", limits::variables, bias_.max_magic, 0);
    read_bound("max_numeric", limits::body, bias_.max_numeric, 0);
    read_rule_tests();
    read_fork_declarations(
        bias_,
        [this](std::string_view name, uint32_t arity) -> const std::vector<Atom>& {
          return atoms(name, arity);
        },
        warnings_);
  }

  /// The tuples of types that each head has to choose from.
  [[nodiscard]] const std::vector<TypeAlternatives>& head_types() const { return head_types_; }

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

  void refuse_unsupported() {
    const Dependencies& dependencies = grounder_.dependencies();
    for (const auto& [signature, statements] : dependencies.definitions()) {
      if (const std::string name = write_signature(terms_, signature);
          has_word("body_literal/4 head_literal/4", name))
        fail(line_of(statements[0]),
             name + " describes the hypothesis, so a bias can read it but not define it");
    }
    for (const Atom& atom : atoms("body_pred", 3)) {
      if (terms_.is(terms_.arg(atom.term, 2), "ho", 0))
        fail(atom.line,
             "a body_pred marked ho is for Hopper, Popper's higher-order fork, and is not supported; "
             "Metagol's ibk/2 can pass a predicate as an argument");
    }
  }

  void warn_of_stray_predicates() {
    const Dependencies& dependencies = grounder_.dependencies();
    std::vector<std::string> known;
    for (const std::string_view name : words(declarations)) known.emplace_back(name);
    for (const std::string_view name : words(fork_declarations)) known.emplace_back(name);
    std::map<Signature, int> read;
    for (size_t i = 0; i < bias_.text.statements.size(); ++i) {
      for (const Dependencies::Use& use : dependencies.uses(i)) read.try_emplace(use.signature, line_of(i));
    }
    for (const auto& [signature, statements] : dependencies.definitions()) {
      const std::string name = write_signature(terms_, signature);
      throw_if_stopped(stop_);
      if (read.contains(signature) || has_word(declarations, name) || has_word(fork_declarations, name))
        continue;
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
      throw_if_stopped(stop_);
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
      found.push_back({terms_.text(name), count, std::vector<TypeId>(count, any_type), {}, atom.line});
    }
    return found;
  }

  /// The items in the tuple of a `type` or `direction`, and the declarations that it is about.
  std::pair<std::vector<Term>, std::vector<Declaration*>> annotation(const Atom& atom) {
    const Term subject = terms_.arg(atom.term, 0);
    const Term tuple = terms_.arg(atom.term, 1);
    const std::string& kind = terms_.text(terms_.name(atom.term));
    if (terms_.kind(subject) != TermKind::atom && terms_.kind(subject) != TermKind::string) {
      fail(atom.line, fmt::format("the first argument of {} must be a predicate's name", kind));
    }
    std::vector<Term> names = terms_.name(tuple) == terms_.atom("") ? terms_.args(tuple) : std::vector{tuple};
    std::vector<Declaration*> subjects = by_name_[terms_.text(subject)];
    if (!subjects.empty() && std::ranges::count(subjects, std::ssize(names), &Declaration::arity) == 0) {
      const int declared = subjects[0]->arity;
      const std::string slip = fmt::format("this {} has {} argument(s), but {} is declared with arity {}",
                                           kind, names.size(), terms_.text(subject), declared);
      if (kind != "type") fail(atom.line, slip);
      warn(atom.line, slip + (declared < std::ssize(names) ? "; as in Popper, the surplus is ignored"
                                                           : "; as in Popper, the rest have no type"));
      names.resize(static_cast<size_t>(declared), no_term);
    }
    std::erase_if(subjects, [&](const Declaration* d) { return d->arity != std::ssize(names); });
    return {names, subjects};
  }

  void declare_types(const Atom& atom) {
    const auto [items, subjects] = annotation(atom);
    if (subjects.empty()) return;
    std::vector<Term>& all = bias_.type_terms;
    std::vector<TypeId> types;
    for (const Term item : items) {
      types.push_back(item == no_term ? any_type
                                      : static_cast<TypeId>(std::ranges::find(all, item) - all.begin()));
      if (types.back() < std::ssize(all)) continue;
      all.push_back(item);
      bias_.type_names.push_back(terms_.kind(item) == TermKind::atom ? terms_.text(item)
                                                                     : write_term(terms_, item));
    }
    for (const Declaration* subject : subjects) {
      if (std::ranges::count(types_[subject], types) == 0) types_[subject].push_back(types);
    }
  }

  /// A body_pred is repeated for each of its types. A head keeps the types on which all of its own agree.
  void settle_types() {
    std::vector<Declaration> body;
    for (const Declaration& declaration : bias_.body) {
      if (!types_.contains(&declaration)) body.push_back(declaration);
      for (const std::vector<TypeId>& types : types_[&declaration])
        body.emplace_back(declaration).types = types;
    }
    for (Declaration& head : bias_.heads) {
      const TypeAlternatives& all = head_types_.emplace_back(types_[&head]);
      for (int i = 0; i < head.arity && !all.empty(); ++i) {
        const bool agreed =
            std::ranges::all_of(all, [&](const auto& types) { return types[i] == all[0][i]; });
        head.types[i] = agreed ? all[0][i] : any_type;
      }
    }
    bias_.body = std::move(body);
  }

  void declare_direction(const Atom& atom) {
    const auto [items, subjects] = annotation(atom);
    for (Declaration* subject : subjects) {
      ArgSet inputs = 0;
      for (int i = 0; i < subject->arity; ++i) {
        if (!terms_.is(items[i], "in", 0) && !terms_.is(items[i], "out", 0))
          fail(atom.line, fmt::format("a direction is in or out, not {}", write_term(terms_, items[i])));
        inputs |= terms_.is(items[i], "in", 0) ? bit(i) : 0;
      }
      if (std::ranges::count(subject->directions, inputs) == 0) subject->directions.push_back(inputs);
    }
  }

  /// What Aleph says through its settings and hooks.
  void read_rule_tests() {
    constexpr int most = 10'000'000;
    RuleBounds& bounds = bias_.rule_bounds;
    int percent = 0;
    read_bound("max_layers", limits::body, bias_.max_layers);
    read_bound("min_rule_tp", most, bounds.least_positives);
    read_bound("max_rule_fp", most, bounds.most_negatives, 0);
    read_bound("min_rule_accuracy", 100, percent, 0);
    read_bound("sample_negatives", most, bias_.sampled_negatives);
    bounds.least_accuracy = percent / 100.0;
    bias_.noisy = bounds.most_negatives > 0 && bounds.limits_errors();
    for (const auto& [kind, hook] :
         {std::pair("prune_with", &bias_.prune_with), {"reject_with", &bias_.reject_with}}) {
      for (const Atom& atom : atoms(kind, 1)) {
        if (terms_.kind(terms_.arg(atom.term, 0)) != TermKind::atom || !hook->empty())
          fail(atom.line, fmt::format("{} takes the name of one predicate", kind));
        *hook = terms_.text(terms_.arg(atom.term, 0));
      }
    }
  }

  void read_bound(std::string_view name, int limit, int& bound, int least = 1) {
    const std::vector<Atom>& found = atoms(name, 1);
    if (found.empty()) return;
    const Atom& last = *std::max_element(found.rbegin(), found.rend(),
                                         [](const Atom& a, const Atom& b) { return a.line < b.line; });
    if (found.size() > 1)
      warn(last.line, fmt::format("{} has several values; as in Popper, this last one counts", name));
    const Term value = terms_.arg(last.term, 0);
    if (terms_.kind(value) != TermKind::integer || terms_.integer_value(value) < least ||
        terms_.integer_value(value) > limit) {
      fail(last.line, fmt::format("{} must be a number from {} to the limit of {}", name, least, limit));
    }
    bound = static_cast<int>(terms_.integer_value(value));
  }

  Bias& bias_;
  TermStore& terms_;
  Warnings& warnings_;
  const std::stop_token& stop_;
  Circuit circuit_;
  Grounder grounder_;
  std::map<std::string, std::vector<Declaration*>> by_name_;
  std::map<const Declaration*, TypeAlternatives> types_;
  std::vector<TypeAlternatives> head_types_;
};

}  // namespace

Bias read_bias(const Source& source, Warnings& warnings, const std::stop_token& stop, const Bounds& bounds) {
  Bias bias;
  bias.text.file = source.name;
  parse(source, bias.text);
  add_bad_body_constraint(bias.text);
  settle_bound(bias.text, "max_vars", bounds.max_vars, bias.max_vars);
  settle_bound(bias.text, "max_body", bounds.max_body, bias.max_body);
  settle_bound(bias.text, "max_clauses", bounds.max_clauses, bias.max_clauses);
  define_popper_helpers(bias.text);
  DeclarationReader reader(bias, warnings, stop);
  reader.run();
  for (size_t head = 0; head < bias.heads.size(); ++head)
    constrain_alternatives(bias, head, reader.head_types()[head]);
  for (size_t i = 0; i < bias.text.statements.size(); ++i) {
    if (!bias.text.statements[i].head) bias.constraints.push_back(i);
  }
  return bias;
}

}  // namespace musper::bias
