#include "anytime/screen.hpp"

#include "logic/tuning.hpp"

namespace musper::anytime {
namespace {

std::vector<size_t> some_numbers(const Bitset& all, size_t most, std::mt19937& random) {
  std::vector<size_t> numbers;
  all.for_each([&](size_t number) { numbers.push_back(number); });
  std::vector<size_t> some;
  std::ranges::sample(numbers, std::back_inserter(some), static_cast<ptrdiff_t>(most), random);
  return some;
}

}  // namespace

Screen::Screen(eval::Tester& tester, std::mt19937& random, uint64_t& steps)
    : tester_(&tester),
      steps_(steps),
      positives_(some_numbers(Bitset(problem_.positives.size(), true) - problem_.contradicted,
                              tuning::screened_positives, random)),
      negatives_(some_numbers(Bitset(problem_.negatives.size(), true), tuning::screened_negatives, random)) {}

void Screen::load(const Program& program) {
  tester_->load(program);
  steps_ += 70 * static_cast<uint64_t>(size_of(program));
}

/// Its tester has no other user, so what that remembers is the same on every run.
eval::Truth Screen::entails(const eval::ExampleSet& examples, size_t at) {
  const auto work = [&] {
    const eval::Oracle& oracle = tester_->oracle();
    return tester_->steps() + tester_->join().steps() + tuning::steps_per_inference * oracle.inferences() +
           tuning::beam_steps_per_word * oracle.footprint();
  };
  const uint64_t before = work();
  const eval::Truth truth = tester_->entails(examples, at);
  steps_ += (tester_->logical() ? 10 : 500) + work() - before;
  return truth;
}

bool Screen::entails_one_of(const Program& program, size_t negatives) {
  const uint64_t hash = ProgramHash{}(program);
  if (refuted_.size() > tuning::screened_programs) refuted_.clear();
  if (refuted_.contains(hash)) return true;
  load(program);
  for (size_t at = 0; at < negatives; ++at) {
    const eval::Truth truth = entails(problem_.negatives, negatives_[at]);
    if (truth == eval::Truth::no) continue;
    refuted_.insert(hash);
    if (truth == eval::Truth::unknown) return true;
    std::rotate(negatives_.begin(), negatives_.begin() + static_cast<ptrdiff_t>(at),
                negatives_.begin() + static_cast<ptrdiff_t>(at + 1));
    refuters_ = std::min(tuning::refuters, refuters_ + (at >= refuters_ ? 1 : 0));
    return true;
  }
  return false;
}

/// Resolution is slow, so under it a few misses in a row stand for the larger positives too.
std::optional<Bitset> Screen::cover(const Program& program, size_t most_missed, bool spares_inconsistent) {
  const uint64_t hash = ProgramHash{}(program);
  if (!spares_inconsistent && refuted_.contains(hash)) return std::nullopt;
  load(program);
  const bool is_slow = !tester_->logical();
  // Joins refute most programs sooner than they cover the positives.
  if (!is_slow && !spares_inconsistent && is_refuted(program)) return std::nullopt;
  Bitset covered(positives_.size());
  for (size_t at = 0, missed = 0, in_a_row = 0;
       at < positives_.size() && !(is_slow && in_a_row >= tuning::slow_examples); ++at) {
    const eval::Truth truth = entails(problem_.positives, positives_[at]);
    if (truth == eval::Truth::unknown) refuted_.insert(hash);
    if (truth == eval::Truth::unknown || (truth == eval::Truth::no && ++missed > most_missed))
      return std::nullopt;
    if (truth == eval::Truth::yes) covered.set(at);
    in_a_row = truth == eval::Truth::yes ? 0 : in_a_row + 1;
  }
  const auto count = static_cast<size_t>(covered.count());
  return count == 0 || positives_.size() - count > most_missed ? std::nullopt
                                                               : std::optional(std::move(covered));
}

std::optional<Bitset> Screen::test(const Program& program, size_t most_missed) {
  std::optional<Bitset> covered = cover(program, most_missed, false);
  return covered && seems_consistent(program, *covered) ? covered : std::nullopt;
}

bool Screen::seems_consistent(const Program& program, const Bitset& covered) {
  const bool is_rough = !tester_->logical() && 2 * covered.count() < std::ssize(covered);
  return !entails_one_of(program,
                         is_rough ? std::min(tuning::slow_examples, negatives_.size()) : negatives_.size());
}

size_t Screen::count_wrong(const Program& program) {
  load(program);
  size_t wrong = 0;
  for (const size_t negative : negatives_) {
    const eval::Truth truth = entails(problem_.negatives, negative);
    if (truth == eval::Truth::unknown) return SIZE_MAX;
    wrong += truth == eval::Truth::yes ? 1 : 0;
  }
  return wrong;
}

bool Screen::add_negative(size_t negative) {
  const bool is_new = std::erase(negatives_, negative) == 0;
  negatives_.insert(negatives_.begin(), negative);
  refuters_ = std::min({tuning::refuters, refuters_ + 1, negatives_.size()});
  return is_new;
}

void Screen::add_positive(size_t positive) { positives_.push_back(positive); }

void Screen::shorten(Program& program, size_t rule, std::mt19937& random) {
  if (entails_one_of(program, negatives_.size())) return;
  std::ranges::shuffle(program[rule].body, random);
  for (size_t at = program[rule].body.size(); at-- > 0;) {
    Program shorter = program;
    shorter[rule] = program[rule].without(at);
    if (shorter[rule].body.empty() || problem_.space.lacking(shorter[rule]) != 0 ||
        entails_one_of(shorter, negatives_.size()))
      continue;
    program = std::move(shorter);
    at = program[rule].body.size();
  }
}

bool Screen::entails(const Program& program, const GroundAtom& goal) {
  const auto defines_it = [&](const Rule& rule) { return rule.head.predicate() == goal.predicate; };
  if (std::ranges::none_of(program, defines_it)) return false;
  const uint64_t before = tester_->join().steps();
  const bool proved = tester_->proves(program, problem_.space.head_of(goal.predicate), goal.args.data());
  steps_ += 70 * static_cast<uint64_t>(size_of(program)) + 2 * (tester_->join().steps() - before);
  return proved;
}

}  // namespace musper::anytime
