#include "tables/rule_list.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <numeric>

#include "logic/stop.hpp"
#include "logic/tuning.hpp"
#include "prune/context.hpp"
#include "tables/refine.hpp"
#include "tables/stage_search.hpp"

namespace musper::tables {
namespace {

class ListLearner {
 public:
  ListLearner(const Data& data, const Bitset& training, int max_body, const LearnOptions& options)
      : data_(data),
        training_(training),
        max_body_(max_body),
        options_(options),
        rows_of_(data.classes.size(), Bitset(training.size())) {
    training.for_each([&](size_t row) { rows_of_[data.labels[row]].set(row); });
    for (const Bitset& rows : rows_of_) counts_.push_back(rows.count());
    for (size_t label = 0; label < counts_.size(); ++label) {
      if (counts_[label] > 0) order_.push_back(label);
    }
    std::ranges::stable_sort(order_, std::greater(), [&](size_t label) { return counts_[label]; });
    default_ = order_[0];
  }

  LearnedList run() {
    try {
      scopes_ = scopes_of(data_, watchdog_.token());
      for (size_t at = 1; at < order_.size(); ++at) add_class(at);
    } catch (const Cancelled&) {
      finished_ = false;
    } catch (const std::bad_alloc&) {
      finished_ = false;
      learned_.status = Status::memory;
    }
    finish_list();
    explain_status();
    return std::move(learned_);
  }

 private:
  struct Entry {
    Draft rule;
    size_t label = 0;
    Bitset covered;
  };

  [[nodiscard]] double weight_of(size_t label) const {
    return options_.balanced ? 1.0 / counts_[label] * counts_[order_.back()] : 1;
  }

  [[nodiscard]] Stage stage_for(size_t label, Bitset right) const {
    double weight = 0;
    right.for_each([&](size_t row) { weight += weight_of(data_.labels[row]); });
    const int count = right.count();
    return {rows_of_[label], std::move(right), weight_of(label), count == 0 ? 1 : weight / count};
  }

  /// By the time limit and not by the clock, so that a run repeats.
  [[nodiscard]] size_t most_rows() const {
    const double seconds = std::min(options_.timeout_seconds, 1e6) / static_cast<double>(order_.size() - 1);
    const double width = std::max(1.0, static_cast<double>(scopes_[0].attributes.size()) / 20);
    return static_cast<size_t>(std::clamp(tuning::rows_per_second * seconds / width, 2000.0, 200'000.0));
  }

  /// Some time is kept back for all the rows that a sample leaves out.
  [[nodiscard]] double seconds_left() const { return 0.85 * options_.timeout_seconds - watch_.seconds(); }

  void add_class(size_t position) {
    throw_if_stopped(watchdog_.token());
    const double seconds = seconds_left() / static_cast<double>(order_.size() - position);
    const Stopwatch watch;
    // A first attempt may well take longer than its share.
    const search::Watchdog overdue(
        std::max(std::min(4 * seconds, seconds_left()), seconds_left() / 2 + 0.07 * options_.timeout_seconds),
        UINT64_MAX, watchdog_.token());
    LearnOptions options = options_;
    options.stop = overdue.token();
    std::vector<size_t> labels{order_[position]};
    if (position == 1) labels.push_back(order_[0]);
    std::vector<std::unique_ptr<StageSearch>> searches(labels.size());
    std::array<bool, 2> settled{true, true};
    const double each =
        tbb::this_task_arena::max_concurrency() > 1 ? seconds : seconds / static_cast<double>(labels.size());
    tbb::parallel_for(size_t{0}, labels.size(), [&](size_t at) {
      tbb::this_task_arena::isolate([&] {
        const Stopwatch own;
        searches[at] = std::make_unique<StageSearch>(
            data_, scopes_, stage_for(labels[at], position == 1 ? rows_of_[labels[1 - at]] : right_),
            most_rows(), max_body_, options);
        settled[at] = searches[at]->improve(each - own.seconds());
      });
    });
    const size_t chosen = labels.size() == 2 && is_cheaper(*searches[1], *searches[0]) ? 1 : 0;
    if (position == 1) right_ = rows_of_[default_ = labels[1 - chosen]];
    StageSearch& search = *searches[chosen];
    finished_ = finished_ && settled[0] && settled[1];
    sampled_ = sampled_ || search.is_sample();
    proved_ = proved_ && finished_ && !sampled_ && prove(search, seconds - watch.seconds());
    for (const std::unique_ptr<StageSearch>& one : searches)
      prune::accumulate(learned_.statistics, one->statistics());
    put_in_front(search, labels[chosen]);
  }

  /// At a price between theirs, and by more than rounding.
  [[nodiscard]] bool is_cheaper(const StageSearch& one, const StageSearch& other) const {
    const double errors = errors_of(data_, one.stage(), one.rules());
    const double other_errors = errors_of(data_, other.stage(), other.rules());
    int longer_by = 0;
    for (const Draft& rule : one.rules()) longer_by += size_of(rule);
    for (const Draft& rule : other.rules()) longer_by -= size_of(rule);
    return errors + longer_by * std::sqrt(one.price_for(errors) * other.price_for(other_errors)) <
           other_errors - 1e-6;
  }

  /// The exact search finds rules whose conditions look useless one by one, so the anytime search goes on
  /// from those.
  bool prove(StageSearch& search, double seconds) {
    const Stopwatch watch;
    const double price = search.price();
    if (search.prove(seconds / 4)) return true;
    if (search.price() == price) return false;
    finished_ = search.improve(seconds - watch.seconds());
    return finished_ && search.prove((seconds - watch.seconds()) / 4);
  }

  void put_in_front(const StageSearch& search, size_t label) {
    std::vector<Draft> rules = search.rules();
    const double errors = search.is_sample() ? errors_of(data_, search.stage(), rules) : 0;
    refine(data_, search.stage(), search.price_for(errors), rules, watchdog_.token());
    std::vector<Entry> entries;
    for (Draft& rule : rules) {
      Bitset covered = covered_by(data_, rule, training_);
      right_ = (right_ - covered) | (covered & rows_of_[label]);
      entries.push_back({std::move(rule), label, std::move(covered)});
    }
    std::ranges::stable_sort(entries, std::greater(),
                             [&](const Entry& entry) { return entry.covered.count_common(rows_of_[label]); });
    list_.insert(list_.begin(), entries.begin(), entries.end());
  }

  /// For each rule, the weight of the rows that would be wrong without it, less those that would be right.
  [[nodiscard]] std::vector<double> worths() const {
    std::vector<double> worth(list_.size());
    Bitset reached(training_.size());
    for (size_t at = 0; at < list_.size(); ++at) {
      const auto count = [&](const Bitset& rows, size_t label) {
        return weight_of(label) * rows.count_common(rows_of_[label]);
      };
      Bitset own = list_[at].covered - reached;
      reached |= own;
      worth[at] = count(own, list_[at].label);
      for (size_t later = at + 1; later < list_.size() && !own.none(); ++later) {
        worth[at] -= count(own & list_[later].covered, list_[later].label);
        own -= list_[later].covered;
      }
      worth[at] -= count(own, default_);
    }
    return worth;
  }

  /// A limit on rules is shared among the classes by dropping those that are worth the least. A rule that the
  /// rules in front have made worthless goes too.
  void drop_rules() {
    const auto most = static_cast<size_t>(options_.rule_limit.value_or(INT32_MAX));
    while (!list_.empty() &&
           (list_.size() > most || (order_.size() > 2 && !watchdog_.token().stop_requested()))) {
      const std::vector<double> worth = worths();
      const auto least = std::ranges::min_element(worth);
      if (list_.size() <= most && *least > 0) return;
      proved_ = proved_ && *least <= 0;
      list_.erase(list_.begin() + (least - worth.begin()));
      // Out of time, the rarest classes go first.
      if (watchdog_.token().stop_requested() && list_.size() > most)
        list_.erase(list_.begin(), list_.end() - static_cast<ptrdiff_t>(most));
    }
  }

  void finish_list() {
    drop_rules();
    Model& model = learned_.model;
    Bitset left = training_;
    const auto add = [&](Pattern pattern, size_t label, const Bitset& covered) {
      ListedRule& rule = model.rules.emplace_back(ListedRule{std::move(pattern), label});
      (covered & left).for_each([&](size_t row) { ++rule.counts[data_.labels[row]]; });
      left -= covered;
    };
    for (const Entry& entry : list_) add(pattern_of(entry.rule), entry.label, entry.covered);
    add({}, default_, training_);
  }

  void explain_status() {
    if (learned_.status == Status::optimal && !finished_)
      learned_.status = watchdog_.token().stop_requested() ? watchdog_.reason() : Status::timeout;
    if (options_.stop.stop_requested()) learned_.status = Status::interrupted;
    if (learned_.status == Status::optimal && !proved_) learned_.status = Status::unproved;
    if (sampled_)
      learned_.notes.push_back(
          fmt::format("rules were searched for on samples of {} rows, and then fitted to all; a longer "
                      "--timeout takes more",
                      most_rows()));
    if (learned_.status == Status::timeout)
      learned_.notes.emplace_back(
          "the search had not settled when its time was up, so a longer --timeout may find better rules");
    if (order_.size() == 1) {
      learned_.notes.emplace_back("all rows are of one class");
    } else if (list_.empty() && finished_) {
      learned_.notes.push_back(
          fmt::format("no rule mends enough rows to pay for its conditions{}",
                      options_.balanced ? "" : "; if a rare class matters, try --balanced"));
    }
  }

  const Data& data_;
  const Bitset& training_;
  int max_body_;
  const LearnOptions& options_;
  Stopwatch watch_;
  search::Watchdog watchdog_{options_.timeout_seconds, options_.memory_limit_bytes, options_.stop};
  std::vector<Scope> scopes_;
  /// By class.
  std::vector<Bitset> rows_of_;
  std::vector<int> counts_;
  /// The classes that have rows, the commonest first.
  std::vector<size_t> order_;
  std::vector<Entry> list_;
  size_t default_ = 0;
  /// The rows that the list gets right.
  Bitset right_;
  bool finished_ = true;
  bool proved_ = true;
  bool sampled_ = false;
  LearnedList learned_{{data_.schema, data_.classes, {}}};
};

}  // namespace

LearnedList learn_rule_list(const Data& data, const Bitset& training, int max_body,
                            const LearnOptions& options) {
  return ListLearner(data, training, max_body, options).run();
}

}  // namespace musper::tables
