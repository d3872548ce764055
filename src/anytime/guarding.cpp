#include "anytime/guarding.hpp"

#include "logic/tuning.hpp"

namespace musper::anytime {
namespace {

/// The rule and its versions with one more test. If it ignores an input, its versions with a literal for
/// that.
std::vector<Rule> versions_of(const Space& space, std::span<const Operation> operations,
                              const Signature& signature, const Rule& rule) {
  const VarSet ignored = ~rule.body_vars() & space.needed_in_body(rule.head);
  VarTypes types = space.types_of(rule);
  std::ranges::copy(signature.types, types.begin());
  const auto fresh = std::span(identity_renaming).subspan(std::bit_width(rule.vars()));
  std::vector<Rule> versions(ignored == 0 ? 1 : 0, rule);
  for (const Operation& operation : operations) {
    const std::vector<TypeId>& own = space.predicates[operation.predicate].types;
    if (own.size() > fresh.size() ||
        (own.size() != 1 && (ignored == 0 || !std::has_single_bit(operation.inputs))))
      continue;
    const int place = own.size() == 1 ? 0 : std::countr_zero(operation.inputs);
    for_each_bit(ignored != 0 ? ignored : rule.vars(), [&](int variable) {
      std::vector<Var> args(fresh.begin(), fresh.begin() + std::ssize(own));
      args[place] = static_cast<Var>(variable);
      const Literal guard(operation.predicate, args);
      if (are_compatible(own[place], types[variable]) && std::ranges::count(rule.body, guard) == 0)
        versions.emplace_back(rule).body.push_back(guard);
    });
  }
  return versions;
}

}  // namespace

std::vector<Program> guarded_programs(const Space& space, Interpreter& interpreter,
                                      const Signatures& signatures, Function target, Function invention) {
  std::vector<Program> programs(1);
  for (Function* const function : {&target, &invention}) {
    for (const Rule*& place : *function) {
      const Rule* const plain = place;
      std::vector<Rule> versions =
          versions_of(space, interpreter.operations(), signatures.at(plain->head.predicate()), *plain);
      std::erase_if(versions, [&](const Rule& version) {
        place = &version;
        return !interpreter.fits(target, invention);
      });
      place = plain;
      for (const Program& before : std::exchange(programs, {})) {
        for (const Rule& version : versions) programs.emplace_back(before).push_back(version);
      }
      std::ranges::stable_sort(programs, {}, [](const Program& program) { return size_of(program); });
      programs.resize(std::min(programs.size(), tuning::guarded_programs));
    }
  }
  return programs;
}

}  // namespace musper::anytime
