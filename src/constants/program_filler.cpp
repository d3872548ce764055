#include "constants/program_filler.hpp"

#include <utility>

#include "constants/resolved_values.hpp"
#include "eval/hooks.hpp"
#include "eval/threshold.hpp"
#include "logic/canonical.hpp"
#include "prolog/writer.hpp"

namespace musper::constants {
namespace {

/// What is filled in one step: the opening of a body literal, or else the rule's magic variables.
struct Place {
  size_t rule = 0;
  std::optional<size_t> literal;
};

/// The ways to fill a place, in order of first sight.
struct Ways {
  explicit Ways(size_t width) : values(width) {}

  /// The variables that become constants, or 0 for an opening, and then the values.
  TupleSet values;
  /// The positives that the program could entail with each.
  std::vector<Bitset> possible;
  /// No way that is first seen from now on could be of use.
  bool closed = false;
};

/// Makes a call in any mode, as Prolog would, and runs `visit` with each ground answer in `values`.
template <class Visit>
void for_each_answer(eval::Oracle& oracle, const eval::Step& step, eval::Bindings& values, Visit visit) {
  eval::Tuple key{};
  for (int i = 0; i < step.input_count; ++i) key[i] = values[step.vars[i]];
  const eval::Answers answers = oracle.call_anyhow(step.literal.predicate(), step.mode, key.data()).answers;
  const Term* next = answers.values;
  for (uint32_t answer = 0; answer < answers.count; ++answer) {
    for (int i = 0; i < step.output_count; ++i) values[step.vars[step.input_count + i]] = *next++;
    visit();
  }
}

/// Collects the values that one place takes on an example.
class Sightings {
 public:
  using Note = std::function<void(const eval::Tuple&)>;

  Sightings(eval::Tester& tester, const Program& program, const Skeleton& skeleton, Place place, Note note)
      : tester_(tester),
        skeleton_(skeleton),
        rule_(program[place.rule]),
        place_(place),
        note_(std::move(note)) {
    if (!place.literal) return;
    const Traits& traits = space_.predicates[rule_.body[*place.literal].predicate()].traits;
    opening_ = traits.opening.value_or(Opening());
    const VarSet before = rule_.vars();
    fits_ =
        space_.fill_opening(rule_, *place.literal, std::vector<std::string>(std::popcount(opening_.places)));
    places_ = rule_.vars() & ~before;
  }

  /// The tester must have the program. False if it could not see them all.
  bool observe(const eval::ExampleSet& examples, size_t example) {
    return !fits_ || tester_.observe(examples, example,
                                     [&](const eval::RulePlan& rule, VarSet bound, eval::Bindings values) {
                                       if (rule.number != place_.rule) return;
                                       for (const eval::Step& step : rule.steps) bound |= step.outputs;
                                       for (const Constant& constant : rule.constants)
                                         bound |= bit(constant.variable);
                                       run_residue(rule, 0, bound, values);
                                     });
  }

 private:
  void run_residue(const eval::RulePlan& rule, size_t at, VarSet bound, eval::Bindings& values) {
    if (at == rule.residue.size())
      return place_.literal ? note_opening(bound, values) : note_magic(bound, values);
    if (!space_.background(rule.residue[at].predicate())) return run_residue(rule, at + 1, bound, values);
    const eval::Step step(rule.residue[at], bound);
    bool answered = false;
    for_each_answer(tester_.oracle(), step, values, [&] {
      answered = true;
      run_residue(rule, at + 1, bound | step.outputs, values);
    });
    // With a constant in place the call might succeed, so the other places still get their values.
    if (!answered && step.outputs != 0) run_residue(rule, at + 1, bound, values);
  }

  void note(VarSet label, VarSet vars, const eval::Bindings& values) {
    eval::Tuple way{label};
    eval::project(values.data(), values.size(), vars, way.data() + 1);
    note_(way);
  }

  void note_magic(VarSet bound, const eval::Bindings& values) {
    const VarSet known = skeleton_.magic & bound;
    for (VarSet vars = known; vars != 0; vars = (vars - 1) & known) {
      if (is_subset(skeleton_.required, vars) && std::popcount(vars) <= space_.max_magic)
        note(vars, vars, values);
    }
  }

  void note_opening(VarSet bound, eval::Bindings& values) {
    const Literal full = rule_.body[place_.literal.value_or(0)];
    if (opening_.kind == Opening::Kind::value)
      return for_each_answer(tester_.oracle(), eval::Step(full, bound), values,
                             [&] { note(0, places_, values); });
    if (!has_bit(bound, full.arg(0))) return;
    if (const auto level = eval::level_of(tester_.oracle().terms(), opening_, values[full.arg(0)])) {
      values[full.arg(1)] = level->number;
      note(0, places_, values);
    }
  }

  eval::Tester& tester_;
  const Space& space_ = tester_.problem().space;
  const Skeleton& skeleton_;
  /// With new variables at the places of the opening.
  Rule rule_;
  Place place_;
  Note note_;
  Opening opening_;
  VarSet places_ = 0;
  bool fits_ = true;
};

class ProgramFiller {
 public:
  ProgramFiller(const prune::Context& context, const std::vector<Skeleton>& skeletons,
                prune::Findings& findings)
      : context_(context), skeletons_(skeletons), findings_(findings) {
    for (const Skeleton& skeleton : skeletons) {
      if (skeleton.magic != 0 || skeleton.needs_constant) places_.push_back({program_.size(), std::nullopt});
      // A lazy constant depends on the other literals, so it comes after theirs.
      for (const bool lazy : {false, true}) {
        for (size_t literal = 0; literal < skeleton.open.body.size(); ++literal) {
          const std::optional<Opening>& opening =
              space_.predicates[skeleton.open.body[literal].predicate()].traits.opening;
          if (opening && opening->lazy == lazy) places_.push_back({program_.size(), literal});
        }
      }
      program_.push_back(skeleton.open);
    }
    negates_ = space_.is_negated(program_.back().head.predicate());
  }

  /// Fills the places from number `at` on, given that the program entails no more than the `possible`
  /// positives.
  void fill(size_t at, const Bitset& possible) {
    throw_if_stopped(context_.options.stop);
    if (complete_) return;
    if (at == places_.size()) return test(possible);
    const Place place = places_[at];
    const Skeleton& skeleton = skeletons_[place.rule];
    if ((at == 0 || places_[at - 1].rule != place.rule) && are_inconsistent(place.rule)) return;
    if (!place.literal && skeleton.required == 0 && !skeleton.needs_constant) fill(at + 1, possible);
    const Ways ways = ways_to_fill(place, possible);
    const Rule open = program_[place.rule];
    for (size_t way = 0; way < ways.possible.size() && !complete_; ++way) {
      if (context_.bounds.fails(ways.possible[way])) continue;
      if (put(place, {ways.values[way], ways.values.width()})) fill(at + 1, ways.possible[way]);
      program_[place.rule] = open;
    }
  }

 private:
  /// Whether the first so many rules, which are filled, entail too many negatives. Further rules only add
  /// more.
  bool are_inconsistent(size_t count) {
    const int tolerance = context_.bounds.tolerance();
    if (count == 0 || negates_ || tolerance >= std::ssize(problem_.negatives)) return false;
    tester_.load({program_.begin(), program_.begin() + static_cast<ptrdiff_t>(count)});
    return tester_.cover(problem_.negatives, tolerance + 1).covered.count() > tolerance && tester_.monotone();
  }

  /// Of the `possible` positives, those that the other rules could entail.
  Bitset possible_without(size_t rule, Bitset possible) {
    Program others = program_;
    others.erase(others.begin() + static_cast<ptrdiff_t>(rule));
    const auto is_base = [&](const Rule& other) {
      return space_.is_target(other.head.predicate()) && !other.recursive();
    };
    if (std::ranges::none_of(others, is_base) && space_.given.empty()) return Bitset(possible.size());
    if (others.empty()) return possible;
    tester_.load(others);
    Bitset(possible).for_each([&](size_t example) {
      if (tester_.could_entail(problem_.positives, example) == eval::Truth::no) possible.reset(example);
    });
    return possible;
  }

  Ways ways_to_fill(Place place, const Bitset& possible) {
    constexpr ptrdiff_t few_ways = 2;
    const Skeleton& skeleton = skeletons_[place.rule];
    const Traits* traits =
        place.literal ? &space_.predicates[skeleton.open.body[*place.literal].predicate()].traits : nullptr;
    const VarSet places = traits != nullptr ? traits->opening.value_or(Opening()).places : skeleton.magic;
    Ways ways(1 + static_cast<size_t>(std::popcount(places)));
    if (problem_.files.has_open_examples || (traits != nullptr && traits->opening.value_or(Opening()).lazy)) {
      add_resolved_ways(place, possible, ways);
      return ways;
    }
    // A threshold is passed by other values than its own.
    bool by_example = !negates_ && (traits == nullptr ||
                                    (!traits->numerical && is_table(skeleton.open.body[*place.literal])));
    const Bitset anyway = by_example ? possible_without(place.rule, possible) : possible;
    tester_.load(program_);
    size_t example = 0;
    Sightings sightings(tester_, program_, skeleton, place, [&](const eval::Tuple& values) {
      const uint32_t way =
          ways.closed ? ways.values.find(values.data()) : ways.values.insert(values.data()).first;
      if (way == ways.possible.size()) ways.possible.push_back(anyway);
      if (way != IdTable::none && by_example) ways.possible[way].set(example);
    });
    Bitset unseen = negates_ ? Bitset(possible.size(), true) : possible;
    const auto is_alive = [&](const Bitset& own) { return !context_.bounds.fails(own | unseen); };
    bool seen_all = true;
    for (size_t seen = 0; example < unseen.size(); ++example) {
      if (!unseen.test(example)) continue;
      unseen.reset(example);
      seen_all = sightings.observe(problem_.positives, example) && seen_all;
      by_example = by_example && seen_all && tester_.logical();
      if (!by_example || !std::has_single_bit(++seen)) continue;
      ways.closed = ways.closed || !is_alive(anyway);
      if (ways.closed && std::ranges::count_if(ways.possible, is_alive) <= few_ways) break;
    }
    for (size_t negative = 0; negates_ && negative < problem_.negatives.size(); ++negative)
      seen_all = sightings.observe(problem_.negatives, negative) && seen_all;
    findings_.statistics.cut_off += seen_all ? 0 : 1;
    for (Bitset& own : ways.possible) own |= by_example ? unseen : possible;
    return ways;
  }

  void add_resolved_ways(Place place, const Bitset& possible, Ways& ways) {
    const VarSet magic = place.literal ? 0 : skeletons_[place.rule].magic;
    const auto note = [&](std::span<const Term> values) {
      eval::Tuple way{magic};
      std::ranges::copy(values, way.begin() + 1);
      if (ways.values.insert(way.data()).second) ways.possible.push_back(possible);
    };
    bool seen_all =
        !place.literal || for_each_lazy_value(tester_, program_[place.rule], *place.literal, note);
    if (!place.literal) {
      assert(magic == skeletons_[place.rule].required && "a metarule says which variables are constants");
      possible.for_each([&](size_t at) {
        seen_all =
            for_each_proved_value(tester_, program_, place.rule, magic, problem_.positives[at].atom, note) &&
            seen_all;
      });
    }
    findings_.statistics.cut_off += seen_all ? 0 : 1;
  }

  /// Whether the open call of an opening gives every value that a closed one accepts.
  [[nodiscard]] bool is_table(Literal open) const {
    const Opening opening = space_.predicates[open.predicate()].traits.opening.value_or(Opening());
    return problem_.background.relations[opening.full].table() != nullptr;
  }

  /// False if the rule cannot take that many.
  bool put(Place place, std::span<const Term> way) {
    Rule& rule = program_[place.rule];
    std::vector<std::string> texts;
    for (const Term value :
         way.subspan(1, place.literal ? way.size() - 1 : static_cast<size_t>(std::popcount(way[0]))))
      texts.push_back(prolog::write_constant(tester_.oracle().terms(), value));
    if (place.literal) return space_.fill_opening(rule, *place.literal, texts);
    auto text = texts.begin();
    for_each_bit(way[0], [&](int v) { rule.constants.push_back({static_cast<Var>(v), std::move(*text++)}); });
    return !space_.metarules.empty() || !space_.exceeds_limits(rule);
  }

  void test(Bitset possible) {
    ++findings_.statistics.programs_tested;
    tester_.load(program_);
    for (size_t i = 0; i < possible.size(); ++i) {
      if (!possible.test(i)) continue;
      const eval::Truth truth = tester_.entails(problem_.positives, i);
      findings_.statistics.cut_off += truth == eval::Truth::unknown ? 1 : 0;
      if (truth == eval::Truth::no) possible.reset(i);
      if (truth == eval::Truth::unknown || (truth == eval::Truth::no && context_.bounds.fails(possible)))
        return;
    }
    eval::Coverage negatives = tester_.cover(problem_.negatives, context_.bounds.tolerance() + 1);
    findings_.statistics.cut_off += negatives.cut_off ? 1 : 0;
    if (negatives.cut_off || negatives.covered.count() > context_.bounds.tolerance() || possible.none())
      return;
    if (context_.options.functional_test && !tester_.functional()) return;
    if (!eval::passes_hooks(problem_, tester_.oracle(), program_, possible.count(),
                            negatives.covered.count()))
      return;
    complete_ = std::cmp_equal(possible.count(), possible.size()) && negatives.covered.none() &&
                !context_.options.all_optimal && !space_.parts;
    findings_.candidates.emplace_back(canonical(program_), std::move(possible), std::move(negatives.covered));
  }

  const prune::Context& context_;
  const eval::Problem& problem_ = context_.problem;
  const Space& space_ = context_.space;
  eval::Tester& tester_ = context_.checker.tester();
  const std::vector<Skeleton>& skeletons_;
  prune::Findings& findings_;
  std::vector<Place> places_;
  bool negates_ = false;
  /// A program without errors has been found, which no other of this size can beat.
  bool complete_ = false;
  /// As filled so far.
  Program program_;
};

}  // namespace

void try_values(const prune::Context& context, const std::vector<Skeleton>& skeletons,
                prune::Findings& findings) {
  ProgramFiller(context, skeletons, findings).fill(0, Bitset(context.problem.positives.size(), true));
}

}  // namespace musper::constants
