#pragma once

#include "task/files.hpp"

namespace musper {

/// A mode declaration of Aleph's. `bond(+drug,-atom,#int)` is the goal `bond(A,B,C)`, where A is an input and
/// C a constant. Variables beyond its places stand for `_`.
struct AlephMode {
  enum class Marker : uint8_t { input, output, constant };

  /// Its types become the bias's. Throws InputError.
  AlephMode(TaskFiles& task, Term atom, prolog::Place written);

  /// The places with this marker. It must be within the limit on arity.
  [[nodiscard]] ArgSet places_of(Marker marker) const;
  [[nodiscard]] int count(Marker marker) const {
    return static_cast<int>(std::ranges::count(markers, marker));
  }
  /// It, and each mode in which some variables of one type are the same: Aleph's literals may repeat one.
  /// None if they are too many.
  [[nodiscard]] std::vector<AlephMode> with_repeats(TermStore& terms) const;
  /// With only these places, which are in order. The others are `_`.
  [[nodiscard]] AlephMode projected(TermStore& terms, const std::vector<uint32_t>& kept) const;

  Term goal = no_term;
  std::vector<TypeId> types;
  std::vector<Marker> markers;
  prolog::Place place;

 private:
  Term read(TaskFiles& task, Term term);
  [[nodiscard]] AlephMode merged(TermStore& terms, uint32_t kept, uint32_t gone) const;
};

/// Made if the bias has none of this name.
TypeId type_named(bias::Bias& bias, const std::string& name);

}  // namespace musper
