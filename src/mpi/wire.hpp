#pragma once

// How the search's data becomes bytes, with cereal. All ranks run the same program on the same kind of
// processor.

#include <cereal/archives/binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/memory.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/tuple.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/variant.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>

#include "search/round.hpp"

namespace musper::mpi {

template <class T, class... Some>
concept OneOf = (std::is_same_v<T, Some> || ...);

/// The types that go as they lie in memory.
template <class T>
concept Flat = std::is_trivially_copyable_v<T> &&
    OneOf<T, Literal, Slot, Budget, RuleBounds, Opening, Folding, Statistics, Pruning, Weights, prolog::Place,
          encode::Question, eval::Rows::Twin, combine::Objective, family::Rank, search::Ticket, search::Turn>;

}  // namespace musper::mpi

namespace cereal {

template <class Archive, musper::mpi::Flat T>
void serialize(Archive& archive, T& value) {
  archive(binary_data(&value, sizeof(T)));
}

template <class Archive>
void serialize(Archive& archive, musper::Bitset& set) {
  size_t size = set.size();
  archive(size);
  if constexpr (Archive::is_loading::value) set = musper::Bitset(size);
  archive(binary_data(set.words().data(), set.words().size_bytes()));
}

template <class Archive>
void serialize(Archive& archive, musper::Body& body) {
  size_t size = body.size();
  archive(size);
  if constexpr (Archive::is_loading::value) body.resize(size);
  archive(binary_data(body.data(), size * sizeof(musper::Literal)));
}

/// cereal's own needs `emplace`, which Clang refuses for a nested struct whose members have initialisers.
template <class Archive, class T>
void serialize(Archive& archive, std::optional<T>& value) {
  bool is_set = value.has_value();
  archive(is_set);
  if constexpr (Archive::is_loading::value) value = is_set ? std::optional<T>(T()) : std::nullopt;
  if (value) archive(*value);
}

/// Names all the members of a struct. It stops compiling when the struct gains one.
#define MUSPER_MEMBERS(Type, ...)                         \
  template <class Archive>                                \
  void serialize(Archive& archive, musper::Type& whole) { \
    auto& [__VA_ARGS__] = whole;                          \
    archive(__VA_ARGS__);                                 \
  }

// The task
MUSPER_MEMBERS(Source, name, text, on_disk)
MUSPER_MEMBERS(Text, content, name)
MUSPER_MEMBERS(TaskOptions, max_vars, max_body, max_rules, max_literals, no_singletons, evaluation_scale,
               swipl, memory_limit_bytes, goal, given, keeps_copy)
MUSPER_MEMBERS(ExampleFile, source, holds)
MUSPER_MEMBERS(LoadOptions::Stage, number, earlier_rules)
MUSPER_MEMBERS(Disk::Record, texts, types, absolute_paths, identities)
MUSPER_MEMBERS(TaskCopy, background, examples, bias, options, format, example_files, stage, disk)

// The space
MUSPER_MEMBERS(Constant, variable, text)
MUSPER_MEMBERS(Rule, head, body, constants)
MUSPER_MEMBERS(ExcludedPattern, pattern, with_extensions)
MUSPER_MEMBERS(Spelling, texts, arguments)
MUSPER_MEMBERS(Traits, spelling, magic, opening, full, numerical, inexact, folding, folded_places, dormant,
               hidden, passes)
MUSPER_MEMBERS(Predicate, name, arity, types, modes, traits)
MUSPER_MEMBERS(Metarule::Atom, literal, choices, same_as)
MUSPER_MEMBERS(Metarule, head, body, constants, first_learned)
MUSPER_MEMBERS(Space, predicates, type_names, target, target_inputs, inputs_of_other_targets,
               callable_targets, max_vars, max_body, max_rules, max_literals, recursion, mutual_recursion,
               max_recursive_calls, has_own_positives, metarules, given, invented_arity, datalog, singletons,
               parts, unsplit, negates_inventions, max_magic, max_numeric, constant_head, max_layers,
               head_outputs, rule_bounds, skeletons)

// What is known
MUSPER_MEMBERS(encode::Constraint, kind, pattern, marked)
MUSPER_MEMBERS(prune::Constraint, excluded, scope, role, size, musp)
MUSPER_MEMBERS(prune::Bounds::Sample, positives, telling, each_may_suffice)
MUSPER_MEMBERS(combine::Candidate, program, joined, positives, negatives, size, tp, fp)
MUSPER_MEMBERS(combine::CoverIndex, supersets, sizes, positives)
MUSPER_MEMBERS(family::KnownStems::List, number, tests)
MUSPER_MEMBERS(family::KnownStems::News, stems, lists)
MUSPER_MEMBERS(search::ConstraintStore::Entry, constraint, source, hash)
MUSPER_MEMBERS(search::Setup, batch, first_positives)

// Work, and what comes of it
MUSPER_MEMBERS(prune::Job, shape, role, size, region, cube)
MUSPER_MEMBERS(family::Family, stem, needs, split_at, rank, stems_known, open, positives, negatives, unseen,
               yield, large, skeleton)
MUSPER_MEMBERS(family::KnownStems::Survivors, stem, tests)
MUSPER_MEMBERS(prune::TracedStep, hypothesis, fate, constraints, tp, fp)
MUSPER_MEMBERS(prune::Findings, candidates, constraints, statistics, steps, dropped_candidates, trace)
MUSPER_MEMBERS(search::LoopState, examined, steps_per_hypothesis, exhausted, final, longest, outgrown, repaid,
               questions)
MUSPER_MEMBERS(prolog::Gap, what, place)
MUSPER_MEMBERS(prolog::Run, ending, steps, trouble, waiting)

template <class Archive>
void serialize(Archive& archive, musper::family::Findings& findings) {
  archive(static_cast<musper::prune::Findings&>(findings), findings.opened, findings.unfinished,
          findings.survivors);
}

/// What was known goes apart, once for the round.
template <class Archive>
void serialize(Archive& archive, musper::search::Piece& piece) {
  auto& [job, work, ticket, known] = piece;
  archive(job, work, ticket);
}

/// So does a failure.
template <class Archive>
void serialize(Archive& archive, musper::search::Report& report) {
  auto& [ticket, job, loop, state, findings, hashes, has_answer, failure] = report;
  archive(ticket, job, loop, state, findings, hashes, has_answer);
}

}  // namespace cereal

namespace musper::mpi {

template <class... Values>
std::string pack(const Values&... values) {
  std::ostringstream out;
  cereal::BinaryOutputArchive archive(out);
  archive(values...);
  return std::move(out).str();
}

template <class... Values>
void unpack_into(std::string bytes, Values&... values) {
  std::istringstream in(std::move(bytes));
  cereal::BinaryInputArchive archive(in);
  archive(values...);
}

template <class Value>
Value unpack(std::string bytes) {
  Value value{};
  unpack_into(std::move(bytes), value);
  return value;
}

}  // namespace musper::mpi
