#include "anytime/composition_search.hpp"

#include <map>

#include "logic/tuning.hpp"

namespace musper::anytime {

/// Where there are programs, the predicates are few enough for the exact search to find any such rule.
bool CompositionSearch::suits(const eval::Problem& problem) {
  const Space& space = problem.space;
  return !space.has_programs() && problem.positives.size() > 0 && problem.directed != 0 &&
         space.target_inputs != 0 && std::has_single_bit(space.head().vars() & ~space.target_inputs);
}

CompositionSearch::CompositionSearch(const eval::Problem& problem, std::span<const size_t> positives,
                                     size_t most_bytes, std::stop_token stop, uint64_t& steps)
    : problem_(problem),
      most_bytes_(most_bytes),
      oracle_(problem.background, std::move(stop)),
      steps_(steps) {
  const size_t count = std::min(positives.size(), tuning::composed_examples);
  for (size_t at = 0; at < count; ++at)
    samples_.push_back(problem.positives.args(positives[at * positives.size() / count]));
  // Most calls are made on the first alone, and a long output is seldom given by chance.
  std::ranges::stable_sort(samples_, std::greater(),
                           [&](const Term* args) { return oracle_.terms().nodes(args[output_]); });
  std::swap(samples_[0], samples_[count / 3]);
  for (const Term* args : samples_) {
    uint64_t weight = 0;
    for (int at = 0; at < space_.head().arity(); ++at) weight += eval::term_weight(oracle_.terms(), args[at]);
    most_weights_.push_back(32 + 2 * weight);
  }
  rows_.reset(1 + count);
  for_each_bit(space_.target_inputs, [&](int input) {
    std::vector<Term> row;
    for (const Term* args : samples_) row.push_back(args[input]);
    // Each input is a value of its own, even if it equals another.
    row.insert(row.begin(), static_cast<Term>(space_.predicates[space_.target].types[input]));
    while (!rows_.insert(row.data()).second) row[0] += 1U << 16U;
    values_.push_back({space_.predicates[space_.target].types[input]});
  });
  for (const Operation& operation : operations_) {
    if (operation.inputs != first_bits(space_.predicates[operation.predicate].arity))
      for_each_bit(operation.inputs, [&](int place) { leads_.push_back({&operation, place}); });
  }
}

bool CompositionSearch::has_smaller_than(int size) const {
  const size_t bytes = sizeof(Term) * (oracle_.footprint() + values_.size() * (rows_.width() + 8)) +
                       sizeof(Call) * calls_.size();
  return 1 + level_ + (seeks_output_ ? 0 : 1) < size && level_ <= space_.max_body &&
         level_ < space_.max_literals && level_ <= space_.max_vars && !leads_.empty() && bytes < most_bytes_;
}

/// Of many it takes those that each output holds, and the least of the others, which may be places in a list.
void CompositionSearch::add_constants() {
  std::multimap<uint64_t, Call> by_weight;
  for (const Operation& operation : operations_) {
    Call call{&operation, Numbers(static_cast<size_t>(space_.predicates[operation.predicate].arity), none)};
    const Term* const constant =
        operation.inputs == 0 && call.values.size() == 1 ? first_answer(call, 0, 0) : nullptr;
    if (constant == nullptr) continue;
    const bool is_held = std::ranges::all_of(
        samples_, [&](const Term* args) { return oracle_.terms().contains(args[output_], *constant); });
    by_weight.emplace(is_held ? 0 : eval::term_weight(oracle_.terms(), *constant), std::move(call));
  }
  size_t others = 0;
  for (auto& [weight, call] : by_weight) {
    if (weight == 0 || ++others <= tuning::composed_constants) keep_outputs(std::move(call));
  }
}

/// None if its row is known.
uint32_t CompositionSearch::add_value(const Value& value, const std::vector<Term>& row) {
  const auto [number, is_new] = rows_.insert(row.data());
  if (is_new) values_.push_back(value);
  return is_new ? number : none;
}

/// Each after those that give its inputs.
void CompositionSearch::add_calls_of(uint32_t value, Numbers& calls) const {
  const uint32_t own = values_[value].call;
  if (own == none || std::ranges::count(calls, own) > 0) return;
  for_each_bit(calls_[own].operation->inputs, [&](int at) { add_calls_of(calls_[own].values[at], calls); });
  calls.push_back(own);
}

CompositionSearch::Numbers CompositionSearch::calls_before(const Call& call) const {
  Numbers calls;
  for_each_bit(call.operation->inputs, [&](int at) { add_calls_of(call.values[at], calls); });
  return calls;
}

/// Null if it has none. The given outputs get the sample's output.
const Term* CompositionSearch::first_answer(const Call& call, size_t sample, ArgSet given_outputs) {
  const ArgSet mode = call.operation->inputs | given_outputs;
  eval::Tuple key{};
  Term* next = key.data();
  for_each_bit(mode, [&](int at) {
    *next++ = has_bit(given_outputs, at) ? samples_[sample][output_] : rows_[call.values[at]][1 + sample];
  });
  const uint64_t inferences = oracle_.inferences();
  const size_t remembered = oracle_.footprint();
  const eval::CallResult result = oracle_.call_anyhow(call.operation->predicate, mode, key.data());
  steps_ += 10 + tuning::steps_per_inference * (oracle_.inferences() - inferences) + oracle_.footprint() -
            remembered;
  if (result.status != eval::CallStatus::complete || result.answers.count == 0) return nullptr;
  return result.answers.values != nullptr ? result.answers.values : samples_[sample];
}

void CompositionSearch::keep_outputs(Call call) {
  const Predicate& predicate = space_.predicates[call.operation->predicate];
  const ArgSet outputs = first_bits(predicate.arity) & ~call.operation->inputs;
  int variables = space_.head().arity() + std::popcount(outputs);
  uint64_t first_calls = level_ == 1 && calls_.size() < 64 ? uint64_t{1} << calls_.size() : 0;
  for_each_bit(call.operation->inputs, [&](int at) { first_calls |= values_[call.values[at]].first_calls; });
  for (const uint32_t earlier : calls_before(call))
    variables +=
        static_cast<int>(calls_[earlier].values.size()) - std::popcount(calls_[earlier].operation->inputs);
  if (variables > space_.max_vars) return;
  boost::container::small_vector<const Term*, tuning::composed_examples> answers;
  for (size_t sample = 0; sample < samples_.size(); ++sample) {
    const Term* const answer = answers.emplace_back(first_answer(call, sample, 0));
    const auto is_too_heavy = [&](Term term) {
      return eval::term_weight(oracle_.terms(), term) > most_weights_[sample];
    };
    if (answer == nullptr ||
        (call.operation->inputs != 0 && std::any_of(answer, answer + std::popcount(outputs), is_too_heavy)))
      return;
  }
  const size_t known = values_.size();
  for_each_bit(outputs, [&](int at) {
    std::vector<Term> row{static_cast<Term>(predicate.types[at])};
    for (const Term*& answer : answers) row.push_back(*answer++);
    // A sum of two constants is just one more.
    const bool is_constant = call.operation->inputs != 0 && samples_.size() > 2 &&
                             oracle_.terms().kind(row[1]) == TermKind::integer &&
                             std::count(row.begin() + 1, row.end(), row[1]) == std::ssize(samples_);
    call.values[at] =
        is_constant
            ? none
            : add_value({predicate.types[at], level_, static_cast<uint32_t>(calls_.size()), first_calls},
                        row);
  });
  if (values_.size() > known) calls_.push_back(std::move(call));
}

/// One that takes nothing else, if there is any.
const CompositionSearch::Call* CompositionSearch::call_on(uint32_t input) const {
  const auto found = std::ranges::find_if(calls_, [&](const Call& call) {
    const ArgSet inputs = call.operation->inputs;
    return std::has_single_bit(inputs) && call.values[std::countr_zero(inputs)] == input;
  });
  return found == calls_.end() ? nullptr : &*found;
}

/// Nothing if it has too many variables. An input that the output does not need gets an idle call, since each
/// variable of the head must be in the body.
std::optional<Rule> CompositionSearch::rule_of(const Call& last, int output) const {
  std::map<uint32_t, Var> variables;
  for_each_bit(space_.target_inputs, [&](int input) { variables.emplace(variables.size(), input); });
  Rule rule{space_.head(), {}};
  int fresh = rule.head.arity();
  const auto add = [&](const Call& call) {
    std::vector<Var> args;
    for (int at = 0; at < std::ssize(call.values); ++at) {
      const bool is_input = has_bit(call.operation->inputs, at);
      args.push_back(is_input ? variables.at(call.values[at])
                              : static_cast<Var>(&call == &last && at == output
                                                     ? output_
                                                     : std::min(fresh++, space_.max_vars - 1)));
      if (!is_input && &call != &last) variables[call.values[at]] = args.back();
    }
    rule.body.emplace_back(call.operation->predicate, args);
  };
  for (const uint32_t call : calls_before(last)) add(calls_[call]);
  add(last);
  for (uint32_t input = 0; input < values_.size() && values_[input].level == 0; ++input) {
    const bool is_lacking = has_bit(space_.lacking(rule), variables.at(input));
    if (const Call* const idle = is_lacking ? call_on(input) : nullptr) add(*idle);
  }
  return fresh <= space_.max_vars ? std::optional(rule) : std::nullopt;
}

/// The samples whose output it gives at that place. 0 if the first is not among them, or they are too few.
size_t CompositionSearch::count_outputs(const Call& call, int output) {
  size_t count = samples_.size();
  for (size_t sample = 0; sample < samples_.size(); ++sample) {
    if (first_answer(call, sample, bit(output)) == nullptr && (sample == 0 || --count < least_outputs_))
      return 0;
  }
  return count;
}

void CompositionSearch::offer_if_it_fits(const Call& call, const Offer& offer) {
  const Predicate& predicate = space_.predicates[call.operation->predicate];
  for (int at = 0; at < predicate.arity; ++at) {
    if (has_bit(call.operation->inputs, at) ||
        !are_compatible(predicate.types[at], space_.predicates[space_.target].types[output_]))
      continue;
    const size_t count = count_outputs(call, at);
    const std::optional<Rule> rule = count > 0 ? rule_of(call, at) : std::nullopt;
    if (!rule) continue;
    is_taken_ = offer(*rule) || is_taken_;
    if (std::exchange(least_outputs_, count) < count) ties_ = 0;
    if (count < samples_.size() && ++ties_ == tuning::composed_ties) {
      ++least_outputs_;
      ties_ = 0;
    }
  }
}

/// The inputs that are `left` share so many levels. Each is older than the leading one, and takes none if it
/// is `at_hand` from making that.
void CompositionSearch::choose_inputs(Call& call, ArgSet left, int levels, const Numbers& at_hand,
                                      const Offer& offer) {
  if (left == 0) {
    if (levels == 0) seeks_output_ ? offer_if_it_fits(call, offer) : keep_outputs(call);
    return;
  }
  throw_if_stopped(oracle_.stop());
  const int place = std::countr_zero(left);
  const TypeId type = space_.predicates[call.operation->predicate].types[place];
  const auto go_on_with = [&](uint32_t value, int own_levels) {
    ++steps_;
    if (!are_compatible(values_[value].type, type) || std::ranges::count(call.values, value) > 0) return;
    call.values[place] = value;
    choose_inputs(call, left & (left - 1), levels - own_levels, at_hand, offer);
    call.values[place] = none;
  };
  for (const uint32_t value : at_hand) go_on_with(value, 0);
  const int least = std::has_single_bit(left) ? std::max(1, levels) : 1;
  auto value =
      static_cast<uint32_t>(std::ranges::lower_bound(values_, least, {}, &Value::level) - values_.begin());
  for (; value < leading_value_ && values_[value].level <= levels + 1; ++value) {
    const int own = values_[value].level -
                    std::popcount(values_[value].first_calls & values_[leading_value_].first_calls);
    steps_ += value % 4 == 0 ? 1 : 0;
    if (own >= least && own <= levels && std::ranges::count(at_hand, value) == 0) go_on_with(value, own);
  }
}

void CompositionSearch::advance() {
  if (++leading_value_ < values_.size() && values_[leading_value_].level < level_) return;
  leading_value_ = 0;
  if (++lead_ < leads_.size()) return;
  lead_ = 0;
  seeks_output_ = !seeks_output_;
  level_ += seeks_output_ ? 1 : 0;
  if (level_ == 1) add_constants();
}

void CompositionSearch::run(uint64_t steps, const Offer& offer) {
  is_taken_ = false;
  for (const uint64_t end = steps_ + steps; steps_ < end && !is_taken_ && has_smaller_than(INT32_MAX);
       advance()) {
    throw_if_stopped(oracle_.stop());
    ++steps_;
    const auto [operation, place] = leads_[lead_];
    const Predicate& predicate = space_.predicates[operation->predicate];
    if (!are_compatible(values_[leading_value_].type, predicate.types[place])) continue;
    Numbers at_hand;
    for (uint32_t input = 0; input < leading_value_ && values_[input].level == 0; ++input)
      at_hand.push_back(input);
    Numbers calls;
    add_calls_of(leading_value_, calls);
    for (const uint32_t call : calls) {
      const Call& made = calls_[call];
      for (int at = 0; at < std::ssize(made.values); ++at) {
        if (!has_bit(made.operation->inputs, at) && made.values[at] < leading_value_)
          at_hand.push_back(made.values[at]);
      }
    }
    Call call{operation, Numbers(static_cast<size_t>(predicate.arity), none)};
    call.values[place] = leading_value_;
    steps_ += 10;
    choose_inputs(call, operation->inputs & ~bit(place), level_ - 1 - values_[leading_value_].level, at_hand,
                  offer);
  }
}

}  // namespace musper::anytime
