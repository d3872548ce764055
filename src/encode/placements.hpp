#pragma once

#include "encode/slot.hpp"
#include "logic/bitset.hpp"

namespace musper::encode {

/// Where a pattern's free variables may go. Distinct variables always stay distinct.
enum class Freedom : uint8_t {
  /// To the body-only variables that the pattern would use on its own.
  permute,
  /// The same, in a rule that has no further variable and no further call of the program's own predicates.
  tests_only,
  /// To any body-only variables.
  spread,
  /// Also to head variables that the pattern's body does not use.
  anywhere,
};

/// Which renamings of a pattern to try: `p(B,C)` may stand in a rule as `p(C,B)`, `p(B,D)` and so on.
struct Placing {
  Freedom freedom = Freedom::anywhere;
  /// Placements that give the same literals count as one, unless they put these variables elsewhere.
  VarSet marked = 0;
  size_t most = 720;
};

inline VarSet renamed_set(VarSet vars, const Renaming& renaming) {
  VarSet image = 0;
  for_each_bit(vars, [&](int v) { image |= bit(renaming[v]); });
  return image;
}

/// Called with a renaming and the clause "the slot lacks one of the renamed literals", which it may extend.
using VisitPlacement = std::function<void(const Renaming&, sat::Clause&)>;

/// Visits the ways in which a slot can contain a pattern, the pattern's own naming first. Those that the
/// types or their order rule out are left out. Past `most` it gives up and returns false: the search then
/// meets some of the rest and rules them out under their own naming.
bool for_each_placement(const Space& space, const SlotEncoding& slot, const Rule& pattern, Placing placing,
                        const VisitPlacement& visit);

}  // namespace musper::encode
