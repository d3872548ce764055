#include "task/aleph.hpp"

#include <fmt/format.h>

#include <set>

#include "logic/text.hpp"
#include "prolog/writer.hpp"
#include "task/aleph_head.hpp"
#include "task/aleph_settings.hpp"
#include "task/aleph_wide_modes.hpp"
#include "task/derived.hpp"
#include "task/examples.hpp"
#include "task/given.hpp"

namespace musper {
namespace {

/// Aleph's directives are goals like any other, so a file may call them from its own rules.
constexpr std::string_view prelude = R"(
:- op(500, fy, #), op(500, fy, *), nb_setval('$provided', aleph), dynamic('$aleph'/1).
modeh(_, Atom) :- assertz('$aleph'(modeh(Atom))).
modeb(_, Atom) :- assertz('$aleph'(modeb(Atom))).
mode(Recall, Atom) :- modeh(Recall, Atom), modeb(Recall, Atom).
determination(Target, Body) :- assertz('$aleph'(determination(Target, Body))).
set(Name, Value) :- assertz('$aleph'(set(Name, Value))).
aleph_set(Name, Value) :- assertz('$aleph'(set(Name, Value))).
aleph_setting(Name, Value) :- findall(V, '$aleph'(set(Name, V)), Values), last(Values, Value).
lazy_evaluate(Predicate) :- assertz('$aleph'(lazy_evaluate(Predicate))).
begin_in_pos :- assertz('$aleph'(section(pos))).
begin_in_neg :- assertz('$aleph'(section(neg))).
end_in_pos :- assertz('$aleph'(section(none))).
end_in_neg :- assertz('$aleph'(section(none))).
aleph. begin_bg. end_bg. aleph_read_all.
induce. induce_max. induce_cover. induce_theory.
induce([]). induce_max([]). induce_cover([]). induce_theory([]).
:- forall(( member(Job, [induce_tree, induce_constraints, induce_modes, induce_features, induce_incremental]), member(Arguments, [[], [_]])
          ; Job = abducible, Arguments = [_] ),
          ( Head =.. [Job|Arguments], assertz((Head :- assertz('$aleph'(other_job(Job))))) )).
)";

using Marker = AlephMode::Marker;

class AlephReader {
 public:
  AlephReader(TaskFiles& task, prolog::Consulter& consulter, const LoadOptions& options, Warnings& warnings)
      : task_(task), consulter_(consulter), options_(options), warnings_(warnings) {}

  void run(const Source& source) {
    bias_.text.file = source.name;
    consulter_.consult_prelude("Aleph's directives", prelude);
    consulter_.consult(source, [&](const prolog::Clause& clause) { return intercept(clause); });
    const AlephChoices choices = apply_aleph_settings(task_, settings_, warnings_);
    read_directives();
    const std::vector<ExampleFile> files = example_files(choices);
    target_ = find_target(files);
    const AlephHead head(task_, modes_of_target(head_modes_), modes_of_target(body_modes_));
    declare_head(head.mode());
    files.empty() ? read_examples(task_, labelled_, consulter_, warnings_)
                  : read_example_files(task_, files, warnings_);
    settle_length(head);
    declare_body(head);
    settle_variables(choices);
    give_background_clauses(task_);
  }

 private:
  [[noreturn]] void fail(prolog::Place place, const std::string& cause) const {
    throw InputError(database_.files[place.file], place.line, cause);
  }

  /// Takes the examples in their sections, and the rules for `false`, which Prolog would not load.
  bool intercept(prolog::Clause clause) {
    if (terms_.is(clause.head, "$aleph", 1)) {
      const Term directive = terms_.arg(clause.head, 0);
      if (terms_.is(directive, "section", 1)) section_ = terms_.arg(directive, 0);
      if (terms_.is(directive, "set", 2))
        settings_.push_back({terms_.arg(directive, 0), terms_.arg(directive, 1), clause.place});
      return false;
    }
    if (section_ != terms_.atom("none")) {
      clause.head = terms_.compound(section_, {clause.head});
      labelled_.push_back(clause);
      return true;
    }
    if (terms_.is(clause.head, "prune", 1)) bias_.prune_with = "prune";
    if (!terms_.is(clause.head, "false", 0) && !terms_.is(clause.head, "aleph_false", 0)) return false;
    bias_.reject_with = "$false";
    clause.head = terms_.compound(terms_.atom(bias_.reject_with), {terms_.variable(clause.variables++)});
    constraints_.push_back(clause);
    return true;
  }

  void read_directives() {
    for (const prolog::Clause& clause : constraints_)
      database_.user[prolog::key_of(terms_, clause.head)].clauses.push_back(clause);
    for (const prolog::Clause& clause : database_.user[prolog::key_of(terms_.atom("$aleph"), 1)].clauses) {
      const Term directive = terms_.arg(clause.head, 0);
      const std::vector<Term> args = terms_.args(directive);
      const auto predicate = [&](size_t at) {
        const std::optional<prolog::Key> key = prolog::read_indicator(terms_, args[at]);
        if (!key)
          fail(clause.place, args.size() == 1
                                 ? "expected a predicate, as in lazy_evaluate(over/2)"
                                 : "expected two predicates, as in determination(grandparent/2,parent/2)");
        return *key;
      };
      if (terms_.is(directive, "modeh", 1) || terms_.is(directive, "modeb", 1)) {
        const AlephMode checked(task_, args[0], clause.place);
        (terms_.is(directive, "modeh", 1) ? head_modes_ : body_modes_).push_back({args[0], checked.place});
      }
      if (terms_.is(directive, "lazy_evaluate", 1)) lazy_.insert(predicate(0));
      if (terms_.is(directive, "determination", 2)) determinations_.emplace(predicate(0), predicate(1));
      if (terms_.is(directive, "other_job", 1))
        fail(clause.place, fmt::format("Aleph's {} is not supported; musper learns rules, as induce does",
                                       terms_.text(args[0])));
    }
  }

  /// None if the examples stand in the task's own file.
  std::vector<ExampleFile> example_files(const AlephChoices& choices) {
    if (!options_.example_files.empty()) return options_.example_files;
    if (!labelled_.empty()) return {};
    const Disk& disk = options_.disk;
    std::vector<ExampleFile> files;
    const auto add = [&](const std::optional<AlephSetting>& setting, ExampleFile::Holds holds,
                         const char* extension) {
      const std::filesystem::path beside =
          std::filesystem::path(bias_.text.file).replace_extension(extension);
      if (!setting && (holds == ExampleFile::Holds::positives || disk.has(beside)))
        files.push_back({disk.read(beside, warnings_), holds});
      for (const Term item : setting ? prolog::elements(terms_, setting->value) : std::vector<Term>()) {
        const std::filesystem::path name = prolog::path_text(terms_, item).value_or("");
        const std::filesystem::path near = beside.parent_path() / name;
        if (!disk.has_file(near) && !disk.has_file(name))
          fail(setting->place, "cannot find the file " + prolog::write_term(terms_, item));
        files.push_back({disk.read(disk.has_file(near) ? near : name, warnings_), holds});
      }
    };
    add(choices.positives, ExampleFile::Holds::positives, ".f");
    add(choices.negatives, ExampleFile::Holds::negatives, ".n");
    return files;
  }

  [[nodiscard]] prolog::Key find_target(const std::vector<ExampleFile>& files) const {
    if (head_modes_.empty())
      throw InputError(bias_.text.file, 0,
                       "there is no modeh; declare the predicate to learn, as in :- modeh(1,active(+drug)).");
    const auto key_of = [&](Term example, const std::string& file, int line) {
      const prolog::Key key = prolog::key_of(terms_, example);
      if (std::ranges::none_of(
              head_modes_, [&](const WrittenMode& mode) { return prolog::key_of(terms_, mode.atom) == key; }))
        throw InputError(file, line,
                         fmt::format("this example is of {}, which has no modeh", database_.indicator(key)));
      return key;
    };
    for (const ExampleFile& file : files) {
      prolog::Reader reader(file.source.name, file.source.text, terms_, database_.operators);
      if (const std::optional<prolog::Sentence> first = reader.next())
        return key_of(first->term, file.source.name, first->line);
    }
    if (!files.empty() || labelled_.empty()) return prolog::key_of(terms_, head_modes_[0].atom);
    return key_of(terms_.arg(labelled_[0].head, 0), database_.files[labelled_[0].place.file],
                  labelled_[0].place.line);
  }

  [[nodiscard]] std::vector<WrittenMode> modes_of_target(std::vector<WrittenMode> modes) const {
    std::erase_if(modes,
                  [&](const WrittenMode& mode) { return prolog::key_of(terms_, mode.atom) != target_; });
    return modes;
  }

  void declare_head(const AlephMode& head) {
    bias_.constant_head = head.places_of(Marker::constant);
    bias_.head_outputs = head.places_of(Marker::output);
    bias_.heads.push_back({terms_.text(prolog::name_of(target_)),
                           static_cast<int>(head.types.size()),
                           head.types,
                           {head.places_of(Marker::input) | bias_.constant_head},
                           head.place.line,
                           {.magic = bias_.constant_head}});
    task_.head_keys.push_back(target_);
    task_.examples.resize(1);
  }

  /// To Aleph a term in the head is no literal, and its parts are there from the start.
  void settle_length(const AlephHead& head) {
    bias_.max_body =
        options_.bounds.max_body.value_or(std::min(limits::body, bias_.max_body + head.most_terms()));
    if (head.most_terms() > 0) bias_.max_layers = std::min(bias_.max_layers, limits::body) + 1;
    bias_.max_clauses = options_.bounds.max_clauses.value_or(bias_.max_clauses);
  }

  std::vector<AlephMode> usable_modes(const AlephHead& head) {
    std::vector<AlephMode> modes = head.unifications();
    for (const auto& [atom, place] : body_modes_) {
      const prolog::Key key = prolog::key_of(terms_, atom);
      if (!determinations_.contains({target_, key})) continue;
      if (key == target_) {
        allow_recursion(head.mode(), {task_, atom, place});
      } else {
        modes.emplace_back(task_, atom, place);
      }
    }
    narrow_wide_modes(task_, modes, head.mode().types, options_.bounds.max_vars, warnings_);
    std::vector<AlephMode> all;
    for (const AlephMode& mode : modes) std::ranges::move(mode.with_repeats(terms_), std::back_inserter(all));
    std::ranges::move(head.equalities(task_, task_.examples[0].positive), std::back_inserter(all));
    return all;
  }

  /// Modes that differ only in their inputs are one predicate with several directions.
  void declare_body(const AlephHead& head) {
    std::vector<std::pair<AlephMode, std::vector<ArgSet>>> predicates;
    for (const AlephMode& mode : usable_modes(head)) {
      auto same = std::ranges::find_if(predicates, [&](const auto& other) {
        return other.first.goal == mode.goal && other.first.types == mode.types;
      });
      if (same == predicates.end()) same = predicates.emplace(same, mode, std::vector<ArgSet>());
      const ArgSet inputs = mode.places_of(Marker::input);
      if (std::ranges::count(same->second, inputs) == 0) same->second.push_back(inputs);
      most_outputs_ = std::max(most_outputs_, mode.count(Marker::output));
    }
    for (const auto& [mode, directions] : predicates) {
      const bias::Declaration declaration{"", static_cast<int>(mode.types.size()), mode.types, directions,
                                          mode.place.line};
      const Opening opening{.places = mode.places_of(Marker::constant),
                            .lazy = lazy_.contains(prolog::key_of(terms_, mode.goal))};
      opening.places == 0 ? add_body_goal(task_, declaration, mode.goal)
                          : add_open_body_goal(task_, declaration, mode.goal, opening);
    }
  }

  void allow_recursion(const AlephMode& head, const AlephMode& mode) {
    if (mode.goal != head.goal || mode.types != head.types || mode.count(Marker::constant) != 0)
      fail(mode.place,
           "a modeb for the predicate to learn is supported only with the types of its modeh, and no #");
    bias_.recursion = true;
    most_outputs_ = std::max(most_outputs_, mode.count(Marker::output));
  }

  void settle_variables(const AlephChoices& choices) {
    const int arity = bias_.heads[0].arity;
    const int needed = variables_for(arity, bias_.max_body, most_outputs_);
    bias_.max_vars = options_.bounds.max_vars.value_or(
        std::clamp(arity + choices.new_variables.value_or(needed), 1, needed));
    bias_.max_magic = limits::variables;
    bias_.non_datalog = true;
  }

  TaskFiles& task_;
  prolog::Consulter& consulter_;
  prolog::Database& database_ = task_.database;
  TermStore& terms_ = database_.terms;
  bias::Bias& bias_ = task_.bias;
  const LoadOptions& options_;
  Warnings& warnings_;
  Term section_ = terms_.atom("none");
  std::vector<prolog::Clause> labelled_;
  std::vector<prolog::Clause> constraints_;
  std::vector<WrittenMode> head_modes_;
  std::vector<WrittenMode> body_modes_;
  std::vector<AlephSetting> settings_;
  std::set<std::pair<prolog::Key, prolog::Key>> determinations_;
  std::set<prolog::Key> lazy_;
  prolog::Key target_ = 0;
  int most_outputs_ = 0;
};

}  // namespace

bool is_aleph_text(std::string_view text) {
  return std::ranges::any_of(words(text, '\n'), [](std::string_view line) {
    const auto skip_blanks = [&] {
      line.remove_prefix(std::min(line.size(), line.find_first_not_of(" \t")));
    };
    skip_blanks();
    if (!line.starts_with(":-")) return false;
    line.remove_prefix(2);
    skip_blanks();
    return line.starts_with("aleph.") || line.starts_with("begin_in_pos") || line.starts_with("modeh(");
  });
}

void consult_aleph(TaskFiles& task, prolog::Consulter& consulter, const Source& source,
                   const LoadOptions& options, Warnings& warnings) {
  AlephReader(task, consulter, options, warnings).run(source);
}

}  // namespace musper
