#include "anytime/function_plan.hpp"

#include <set>

#include "logic/tuning.hpp"

namespace musper::anytime {
namespace {

/// The inventions of one or two inputs. The first is the one that they take apart.
std::vector<Header> headers_of_inventions(const Space& space, std::span<const Operation> operations) {
  std::set<TypeId> drivers;
  std::set<TypeId> all;
  for (const Operation& operation : operations) {
    const std::vector<TypeId>& types = space.predicates[operation.predicate].types;
    all.insert(types.begin(), types.end());
    if (operation.smaller != 0 && space.invented_arity > 1)
      drivers.insert(types[std::countr_zero(operation.inputs)]);
  }
  std::vector<Header> headers;
  for (const TypeId driver : drivers) {
    for (const TypeId output : all) {
      headers.push_back({space.invented(0, 2), {driver, output}, first_bits(1)});
      for (const TypeId other : space.invented_arity > 2 ? all : std::set<TypeId>())
        headers.push_back({space.invented(0, 3), {driver, other, output}, first_bits(2)});
    }
  }
  return headers;
}

/// A base rule and a recursive one, of that size together.
std::vector<Forms> recursions(const Space& space, const Header& head, int driver, int size,
                              const std::optional<Header>& callee = {}) {
  std::vector<Forms> all;
  for (int base = 1; base <= space.max_body; ++base) {
    if (const int rest = size - 2 - base; rest >= (callee ? 3 : 2) && rest <= space.max_body)
      all.push_back({{head, RuleForm::Case::base, driver, base},
                     {head, RuleForm::Case::recursive, driver, rest, callee}});
  }
  return all;
}

class BatchLister {
 public:
  BatchLister(const Space& space, int size) : space_(space), size_(size) {}

  void add_without_invention(int driver) {
    for (Forms& forms : recursions(space_, target_, driver, size_)) add({std::move(forms)});
    for (int length = 3; length <= space_.max_body; ++length) {
      // The last rule will most often need a test too.
      for (Forms& forms : recursions(space_, target_, driver, size_ - length - 2)) {
        forms.insert(forms.begin() + 1, {target_, RuleForm::Case::conditional, driver, length});
        add({std::move(forms)});
      }
    }
  }

  void add_with(const Header& invention, int size) {
    // Under a target of one rule, the invention's rules are longer and so far more numerous.
    add_with_one_rule(invention, size_ - size - 1 - tuning::one_rule_handicap,
                      recursions(space_, invention, 0, size));
    if (space_.mutual_recursion && space_.max_recursive_calls > 1)
      add_with_one_rule(invention, size_ - size - 1, recursions(space_, invention, 0, size, target_));
    for_each_bit(target_.inputs, [&](int driver) {
      for (const Forms& target : recursions(space_, target_, driver, size_ - size, invention)) {
        for (Forms& forms : recursions(space_, invention, 0, size)) add({target, std::move(forms)});
      }
    });
  }

  std::vector<Batch> batches;

 private:
  void add_with_one_rule(const Header& invention, int length, const std::vector<Forms>& inventions) {
    if (length < 1 || length > space_.max_body) return;
    for (const Forms& forms : inventions)
      add({{{target_, RuleForm::Case::only, 0, length, invention}}, forms});
  }

  void add(Batch batch) {
    if (std::ssize(batch.target) + std::ssize(batch.invention) <= space_.max_rules)
      batches.push_back(std::move(batch));
  }

  const Space& space_;
  int size_;
  Header target_{space_.target, space_.predicates[space_.target].types, space_.target_inputs};
};

}  // namespace

std::vector<Batch> batches_of_size(const Space& space, std::span<const Operation> operations, int size) {
  BatchLister lister(space, size);
  for_each_bit(space.target_inputs, [&](int driver) { lister.add_without_invention(driver); });
  const std::vector<Header> inventions = headers_of_inventions(space, operations);
  for (int own = 1; own < size; ++own) {
    for (const Header& invention : inventions) lister.add_with(invention, own);
  }
  return std::move(lister.batches);
}

}  // namespace musper::anytime
