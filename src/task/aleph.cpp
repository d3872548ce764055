#include "task/aleph.hpp"

#include <fmt/format.h>

#include <set>

#include "prolog/reader.hpp"
#include "prolog/writer.hpp"
#include "task/aleph_modes.hpp"
#include "task/aleph_settings.hpp"
#include "task/derived.hpp"

namespace musper {
namespace {

/// Aleph's directives are goals like any other, so a file may call them from its own rules.
constexpr std::string_view prelude = R"(
:- op(500, fy, #), op(500, fy, *), dynamic('$aleph'/1).
modeh(_, Atom) :- assertz('$aleph'(modeh(Atom))).
modeb(_, Atom) :- assertz('$aleph'(modeb(Atom))).
mode(Recall, Atom) :- modeh(Recall, Atom), modeb(Recall, Atom).
determination(Target, Body) :- assertz('$aleph'(determination(Target, Body))).
set(Name, Value) :- assertz('$aleph'(set(Name, Value))).
aleph_set(Name, Value) :- assertz('$aleph'(set(Name, Value))).
lazy_evaluate(_) :- assertz('$aleph'(lazy_evaluate)).
)";

class AlephReader {
 public:
  AlephReader(TaskFiles& task, const LoadOptions& options, Warnings& warnings)
      : task_(task), options_(options), warnings_(warnings) {}

  void run(prolog::Consulter& consulter, const Source& source) {
    bias_.text.file = source.name;
    consulter.consult_prelude("Aleph's directives", prelude);
    consulter.consult(source, [&](const prolog::Clause& clause) { return refuse_hook(clause); });
    read_directives();
    apply_aleph_settings(task_, settings_, warnings_);
    declare_head();
    declare_body();
    settle_bounds();
  }

 private:
  [[noreturn]] void fail(prolog::Place place, const std::string& cause) const {
    throw InputError(database_.files[place.file], place.line, cause);
  }

  /// With these a file prunes clauses, or generates them.
  [[nodiscard]] bool refuse_hook(const prolog::Clause& clause) const {
    if (terms_.is(clause.head, "prune", 1) || terms_.is(clause.head, "false", 0) ||
        terms_.is(clause.head, "aleph_false", 0))
      fail(clause.place,
           fmt::format("Aleph's {} is not supported", prolog::write_indicator(terms_, clause.head)));
    return false;
  }

  void read_directives() {
    for (const prolog::Clause& clause : database_.user[prolog::key_of(terms_.atom("$aleph"), 1)].clauses) {
      const Term directive = terms_.arg(clause.head, 0);
      const std::vector<Term> args = terms_.args(directive);
      if (terms_.is(directive, "modeh", 1)) head_modes_.emplace_back(task_, args[0], clause.place);
      if (terms_.is(directive, "modeb", 1)) body_modes_.emplace_back(task_, args[0], clause.place);
      if (terms_.is(directive, "set", 2)) settings_.push_back({args[0], args[1], clause.place});
      if (terms_.is(directive, "lazy_evaluate", 0))
        fail(clause.place, "Aleph's lazy_evaluate/1 is not supported");
      if (!terms_.is(directive, "determination", 2)) continue;
      const std::optional<prolog::Key> target = prolog::read_indicator(terms_, args[0]);
      const std::optional<prolog::Key> body = prolog::read_indicator(terms_, args[1]);
      if (!target || !body)
        fail(clause.place, "expected two predicates, as in determination(grandparent/2,parent/2)");
      determinations_.emplace(*target, *body);
    }
  }

  [[nodiscard]] prolog::Key find_target() const {
    if (head_modes_.empty())
      throw InputError(bias_.text.file, 0,
                       "there is no modeh; declare the predicate to learn, as in :- modeh(1,active(+drug)).");
    for (const ExampleFile& file : options_.example_files) {
      prolog::Reader reader(file.source.name, file.source.text, terms_, database_.operators);
      const std::optional<prolog::Sentence> first = reader.next();
      if (!first) continue;
      const prolog::Key key = prolog::key_of(terms_, first->term);
      if (std::ranges::any_of(
              head_modes_, [&](const AlephMode& mode) { return prolog::key_of(terms_, mode.goal) == key; }))
        return key;
      throw InputError(file.source.name, first->line,
                       fmt::format("this example is of {}, which has no modeh", database_.indicator(key)));
    }
    return prolog::key_of(terms_, head_modes_[0].goal);
  }

  void declare_head() {
    target_ = find_target();
    std::erase_if(head_modes_,
                  [&](const AlephMode& mode) { return prolog::key_of(terms_, mode.goal) != target_; });
    const AlephMode& head = head_modes_[0];
    for (const AlephMode& mode : head_modes_) {
      if (mode.goal != prolog::general_goal(terms_, target_))
        fail(mode.place, "a modeh is supported only with +type, -type or #type for each whole argument");
      if (mode.types != head.types || mode.inputs != head.inputs)
        fail(mode.place, "several different modeh for one predicate are not supported");
    }
    bias_.heads.push_back({terms_.text(prolog::name_of(target_)),
                           static_cast<int>(head.types.size()),
                           head.types,
                           {head.inputs | head.constants},
                           head.place.line,
                           {.magic = head.constants}});
    bias_.constant_head = head.constants;
    task_.head_keys.push_back(target_);
  }

  /// Modes that differ only in their inputs are one predicate with several directions.
  void declare_body() {
    std::vector<std::pair<AlephMode, std::vector<ArgSet>>> predicates;
    for (const AlephMode& written : body_modes_) {
      const prolog::Key key = prolog::key_of(terms_, written.goal);
      if (!determinations_.contains({target_, key})) continue;
      if (key == target_) {
        allow_recursion(written);
        continue;
      }
      for (const AlephMode& mode : written.with_repeats(task_)) {
        auto same = std::ranges::find_if(predicates, [&](const auto& other) {
          return other.first.goal == mode.goal && other.first.types == mode.types;
        });
        if (same == predicates.end()) same = predicates.emplace(same, mode, std::vector<ArgSet>());
        if (std::ranges::count(same->second, mode.inputs) == 0) same->second.push_back(mode.inputs);
        most_outputs_ = std::max(
            most_outputs_, static_cast<int>(mode.types.size()) - std::popcount(mode.inputs | mode.constants));
      }
    }
    for (const auto& [mode, directions] : predicates) {
      const bias::Declaration declaration{"", static_cast<int>(mode.types.size()), mode.types, directions,
                                          mode.place.line};
      mode.constants == 0
          ? add_body_goal(task_, declaration, mode.goal)
          : add_open_body_goal(task_, declaration, mode.goal, {Opening::Kind::value, 0, mode.constants});
    }
  }

  void allow_recursion(const AlephMode& mode) {
    const AlephMode& head = head_modes_[0];
    if (mode.goal != head.goal || mode.types != head.types || mode.constants != 0)
      fail(mode.place,
           "a modeb for the predicate to learn is supported only with the types of its modeh, and no #");
    bias_.recursion = true;
    most_outputs_ = std::max(most_outputs_, static_cast<int>(mode.types.size()) - std::popcount(mode.inputs));
  }

  void settle_bounds() {
    const bias::Bounds& flags = options_.bounds;
    bias_.max_body = flags.max_body.value_or(bias_.max_body);
    bias_.max_clauses = flags.max_clauses.value_or(bias_.max_clauses);
    // Aleph has no bound on variables, so this is as many as a body could bring.
    bias_.max_vars = flags.max_vars.value_or(
        std::clamp(bias_.heads[0].arity + bias_.max_body * most_outputs_, 1, limits::variables));
    bias_.max_magic = limits::variables;
    bias_.non_datalog = true;
  }

  TaskFiles& task_;
  prolog::Database& database_ = task_.database;
  TermStore& terms_ = database_.terms;
  bias::Bias& bias_ = task_.bias;
  const LoadOptions& options_;
  Warnings& warnings_;
  std::vector<AlephMode> head_modes_;
  std::vector<AlephMode> body_modes_;
  std::vector<AlephSetting> settings_;
  std::set<std::pair<prolog::Key, prolog::Key>> determinations_;
  prolog::Key target_ = 0;
  int most_outputs_ = 0;
};

}  // namespace

void consult_aleph(TaskFiles& task, prolog::Consulter& consulter, const Source& source,
                   const LoadOptions& options, Warnings& warnings) {
  AlephReader(task, options, warnings).run(consulter, source);
}

}  // namespace musper
