#include "check/refutation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <charconv>
#include <fstream>
#include <unordered_map>

#include "check/claim.hpp"
#include "logic/stop.hpp"

namespace musper::check {
namespace {

using sat::Clause;
using sat::Lit;

Clause as_set(Clause clause) {
  std::ranges::sort(clause);
  clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
  return clause;
}

/// Reads a file that has one clause a line.
class ClauseFile {
 public:
  ClauseFile(const std::filesystem::path& path, int variables)
      : name_(path.filename().string()), in_(path), variables_(variables) {
    if (!in_) throw Rejected(name_ + " is missing");
  }

  /// Sorted. Nothing at the end of the file.
  std::optional<Clause> next() {
    do {
      if (!std::getline(in_, line_)) return std::nullopt;
      ++number_;
    } while (line_.empty() || line_[0] == 'c' || line_[0] == 'p');
    Clause clause;
    const char* const end = line_.data() + line_.size();
    for (const char* at = line_.data() + (is_deletion() ? 1 : 0);;) {
      Lit literal = 0;
      const auto [after, error] =
          std::from_chars(std::find_if(at, end, [](char c) { return c != ' '; }), end, literal);
      if (error != std::errc() || literal < -variables_ || literal > variables_)
        fail("this is no clause over the formula's variables");
      if (literal == 0) return as_set(std::move(clause));
      clause.push_back(literal);
      at = after;
    }
  }

  [[nodiscard]] bool is_deletion() const { return line_[0] == 'd'; }
  [[noreturn]] void fail(std::string_view cause) const {
    throw Rejected(fmt::format("{}:{}: {}", name_, number_, cause));
  }

 private:
  std::string name_;
  std::ifstream in_;
  int variables_;
  std::string line_;
  size_t number_ = 0;
};

/// Unit propagation, with the first two literals of each clause watched.
class Propagator {
 public:
  explicit Propagator(int variables)
      : is_true_(2 * static_cast<size_t>(variables) + 2), watches_(is_true_.size()) {}

  void add(Clause clause) {
    const size_t hash = boost::hash<Clause>()(clause);
    if (is_refuted_ || std::ranges::any_of(clause, [&](Lit literal) { return holds(literal); })) return;
    std::erase_if(clause, [&](Lit literal) { return holds(-literal); });
    if (clause.size() < 2) {
      is_refuted_ = clause.empty() || !assume(clause[0]);
      return;
    }
    const auto number = static_cast<uint32_t>(clauses_.size());
    for (const size_t at : {0U, 1U}) watches_[index(clause[at])].push_back({number, clause[1 - at]});
    by_hash_.emplace(hash, number);
    clauses_.push_back(std::move(clause));
  }

  /// Dropping a clause can never make a false proof pass, so its hash is enough to find it.
  void remove(const Clause& clause) {
    const auto found = by_hash_.find(boost::hash<Clause>()(clause));
    if (found == by_hash_.end()) return;
    clauses_[found->second] = Clause();
    by_hash_.erase(found);
  }

  /// Whether making all its literals false leads to a conflict.
  bool implies(const Clause& clause) {
    const size_t settled = trail_.size();
    const bool conflict =
        is_refuted_ || !std::ranges::all_of(clause, [&](Lit literal) { return assume(-literal); });
    for (; trail_.size() > settled; trail_.pop_back()) is_true_[index(trail_.back())] = 0;
    return conflict;
  }

 private:
  struct Watch {
    uint32_t clause = 0;
    /// Another of its literals. While that is true, the clause need not be read.
    Lit blocker = 0;
  };

  static size_t index(Lit literal) {
    return 2 * static_cast<size_t>(std::abs(literal)) + (literal < 0 ? 1 : 0);
  }
  [[nodiscard]] bool holds(Lit literal) const { return is_true_[index(literal)] != 0; }

  void set(Lit literal) {
    is_true_[index(literal)] = 1;
    trail_.push_back(literal);
  }

  /// False on a conflict.
  bool assume(Lit literal) {
    if (holds(literal) || holds(-literal)) return holds(literal);
    size_t next = trail_.size();
    for (set(literal); next < trail_.size(); ++next) {
      if (!visit_watches(-trail_[next])) return false;
    }
    return true;
  }

  bool visit_watches(Lit falsified) {
    bool consistent = true;
    std::vector<Watch>& watches = watches_[index(falsified)];
    size_t kept = 0;
    for (Watch watch : watches) {
      if (consistent && !holds(watch.blocker)) {
        Clause& clause = clauses_[watch.clause];
        if (clause.empty()) continue;
        if (clause[0] == falsified) std::swap(clause[0], clause[1]);
        watch.blocker = clause[0];
        const auto other = holds(clause[0]) ? clause.end()
                                            : std::find_if(clause.begin() + 2, clause.end(),
                                                           [&](Lit literal) { return !holds(-literal); });
        if (other != clause.end()) {
          std::swap(clause[1], *other);
          watches_[index(clause[1])].push_back(watch);
          continue;
        }
        consistent = !holds(-clause[0]);
        if (consistent && !holds(clause[0])) set(clause[0]);
      }
      watches[kept++] = watch;
    }
    watches.resize(kept);
    return consistent;
  }

  std::vector<Clause> clauses_;
  std::unordered_multimap<size_t, uint32_t> by_hash_;
  std::vector<uint8_t> is_true_;
  std::vector<std::vector<Watch>> watches_;
  std::vector<Lit> trail_;
  bool is_refuted_ = false;
};

}  // namespace

void check_refutation(const sat::StoredFormula& expected, const std::filesystem::path& dimacs,
                      const std::filesystem::path& drat, const std::stop_token& stop) {
  Propagator propagator(expected.variables());
  ClauseFile formula(dimacs, expected.variables());
  for (const Clause& justified : expected.clauses) {
    throw_if_stopped(stop);
    std::optional<Clause> clause = formula.next();
    if (!clause || formula.is_deletion() || !std::ranges::includes(*clause, as_set(justified)))
      formula.fail("this is not the clause that the space and the witnesses give");
    propagator.add(std::move(*clause));
  }
  if (formula.next()) formula.fail("this clause has no witness");
  ClauseFile lemmas(drat, expected.variables());
  while (std::optional<Clause> clause = lemmas.next()) {
    throw_if_stopped(stop);
    if (lemmas.is_deletion()) {
      propagator.remove(*clause);
      continue;
    }
    if (!propagator.implies(*clause)) lemmas.fail("this lemma does not follow by unit propagation");
    if (clause->empty()) return;
    propagator.add(std::move(*clause));
  }
  lemmas.fail("the refutation ends before the empty clause");
}

}  // namespace musper::check
