#include "eval/homomorphism.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "logic/tuning.hpp"

namespace musper::eval {

HomomorphismSearch::HomomorphismSearch(const Problem& problem, int64_t steps)
    : problem_(problem), steps_left_(steps), facts_(problem.space.target) {
  assert(problem.background.has_only_tables && !problem.files.has_open_examples);
  size_t count = 0;
  for (const Relation& relation : problem.background.relations) count += relation.table()->size();
  if (count > tuning::mapped_facts) {
    steps_left_ = 0;
    return;
  }
  for (PredicateId id = 0; id < facts_.size(); ++id) {
    const TupleSet& table = *problem.background.relations[id].table();
    for (size_t row = 0; row < table.size(); ++row) facts_[id].push_back(numbered(id, table[row]));
  }
  const auto sample = [&](const ExampleSet& examples, size_t most, std::vector<Atom>& atoms) {
    for (size_t at = 0; at < examples.size(); at += 1 + examples.size() / most)
      atoms.push_back(numbered(problem.space.target + examples.target(at), examples.args(at)));
  };
  sample(problem.positives, tuning::mapped_positives, positives_);
  sample(problem.negatives, tuning::mapped_facts, negatives_);
  holders_.resize(numbers_.size());
  for (const std::vector<Atom>& table : facts_) {
    for (const Atom& fact : table) {
      for (const uint32_t constant : fact.args) holders_[constant].push_back(&fact);
    }
  }
}

HomomorphismSearch::Atom HomomorphismSearch::numbered(PredicateId predicate, const Term* args) {
  Atom atom{predicate, {}};
  for (int at = 0; at < problem_.space.predicates[predicate].arity; ++at)
    atom.args.push_back(numbers_.try_emplace(args[at], numbers_.size()).first->second);
  return atom;
}

bool HomomorphismSearch::may_go_to(const Images& images, const Atom& from, const Atom& to) {
  for (size_t at = 0; at < from.args.size(); ++at) {
    if (!images[from.args[at]].test(to.args[at])) return false;
    for (size_t before = 0; before < at; ++before) {
      if (from.args[before] == from.args[at] && to.args[before] != to.args[at]) return false;
    }
  }
  return true;
}

/// Arc consistency: keeps the images that some image of each fact agrees with. False if a fact has none, or
/// the steps run out.
bool HomomorphismSearch::propagate(Images& images, std::vector<uint32_t> changed) {
  std::vector<Bitset> supported(limits::arity, Bitset(images.size()));
  Bitset is_queued(images.size());
  for (const uint32_t constant : changed) is_queued.set(constant);
  for (size_t next = 0; next < changed.size(); ++next) {
    is_queued.reset(changed[next]);
    for (const Atom* const fact : holders_[changed[next]]) {
      if (fact->predicate == left_out_) continue;
      if ((steps_left_ -= 8 + std::ssize(facts_[fact->predicate])) < 0) return false;
      for (const Atom& image : facts_[fact->predicate]) {
        if (!may_go_to(images, *fact, image)) continue;
        for (size_t at = 0; at < image.args.size(); ++at) supported[at].set(image.args[at]);
      }
      if (supported[0].none()) return false;
      for (size_t at = 0; at < fact->args.size(); supported[at++].clear()) {
        const uint32_t constant = fact->args[at];
        if (images[constant] == supported[at]) continue;
        images[constant] = supported[at];
        if (!is_queued.test(constant)) changed.push_back(constant);
        is_queued.set(constant);
      }
    }
  }
  return true;
}

/// The constants that a chain of facts leads to, nearest first. All others can stay where they are.
std::vector<uint32_t> HomomorphismSearch::linked_to(const Atom& example) const {
  std::vector<uint32_t> linked;
  Bitset is_linked(holders_.size());
  const auto link = [&](const Atom& atom) {
    for (const uint32_t constant : atom.args) {
      if (!is_linked.test(constant)) linked.push_back(constant);
      is_linked.set(constant);
    }
  };
  link(example);
  // The list grows while it is read.
  for (size_t next = 0; next < linked.size();) {
    for (const Atom* const fact : holders_[linked[next++]]) {
      if (fact->predicate != left_out_) link(*fact);
    }
  }
  return linked;
}

/// Chooses one image for each of the open constants.
bool HomomorphismSearch::complete(const Images& images, std::span<const uint32_t> open) {
  while (!open.empty() && images[open[0]].count() == 1) open = open.subspan(1);
  if (open.empty()) return true;
  bool found = false;
  images[open[0]].for_each([&](size_t image) {
    if (found || (steps_left_ -= std::ssize(images) * std::ssize(images[0].words())) < 0) return;
    Images chosen = images;
    chosen[open[0]].clear();
    chosen[open[0]].set(image);
    found = propagate(chosen, {open[0]}) && complete(chosen, open);
  });
  return found;
}

bool HomomorphismSearch::finds_one_without(PredicateId left_out) {
  left_out_ = left_out;
  const size_t count = holders_.size();
  Images images(count, Bitset(count, true));
  std::vector<uint32_t> all(count);
  std::iota(all.begin(), all.end(), 0);
  if (!propagate(images, std::move(all))) return false;
  for (const Atom& positive : positives_) {
    for (const Atom& negative : negatives_) {
      if (--steps_left_ < 0) return false;
      if (positive.predicate != negative.predicate || !may_go_to(images, positive, negative)) continue;
      steps_left_ -= std::ssize(images);
      Images chosen = images;
      for (size_t at = 0; at < positive.args.size(); ++at) {
        chosen[positive.args[at]].clear();
        chosen[positive.args[at]].set(negative.args[at]);
      }
      if (propagate(chosen, positive.args) && complete(chosen, linked_to(positive))) return true;
    }
  }
  return false;
}

}  // namespace musper::eval
