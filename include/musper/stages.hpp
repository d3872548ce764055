#pragma once

#include <functional>
#include <map>
#include <span>

#include "musper/result.hpp"
#include "musper/task.hpp"

namespace musper {

struct TestReport {
  Score score;
  /// The positive examples that the program does not entail.
  std::vector<std::string> missed;
  /// The negative examples that it entails.
  std::vector<std::string> wrongly_covered;
  /// The examples on which it ran out of steps. They count as not entailed.
  std::vector<std::string> undecided;
  /// The predicates that had to be tabled for it to terminate.
  std::vector<std::string> tabled;
  /// Likely mistakes in the program, each as "file:line: cause".
  std::vector<std::string> warnings = {};
};

/// Runs any Prolog program on the task's examples. Throws InputError, or Cancelled if `stop` fires.
MUSPER_API TestReport test(const Task& task, const Text& program, const std::stop_token& stop = {});

/// Whether the program entails each of the `atoms`, such as "f(a). f(b).", under the task's background
/// knowledge. Nothing for one on which it ran out of steps. Throws InputError or Cancelled.
MUSPER_API std::vector<std::optional<bool>> predict(const Task& task, const Text& program, const Text& atoms,
                                                    const std::stop_token& stop = {});

/// The subset-minimal unsatisfiable subprograms, smallest first. The program's literals must be of the
/// bias's predicates or its own, with distinct variables as arguments. Throws InputError or Cancelled.
MUSPER_API std::vector<Musp> find_musps(const Task& task, const Text& program,
                                        const std::stop_token& stop = {});

/// Passes on each hypothesis of this size that is no union, once, for as long as `visit` returns true. A
/// place for a constant that is still open is written `_`. Throws InputError or Cancelled.
MUSPER_API void list_hypotheses(const Task& task, int size, const std::function<bool(const Rules&)>& visit,
                                const std::stop_token& stop = {});

/// The paper's three kinds of constraint.
enum class ConstraintKind : uint8_t {
  /// Rules out the program and its specialisations. For one headless rule: any program with such a body.
  specialisation,
  /// Rules out the program and those that add rules to it.
  generalisation,
  /// For one rule that entails no positive example: rules out the programs that it makes redundant.
  redundancy,
};

/// The hypotheses of one size for the first head predicate, as CNF. docs/encoding.md describes it.
class MUSPER_API Encoding {
 public:
  using Clause = std::vector<int>;

  /// Throws InputError.
  Encoding(const Task& task, int size);
  Encoding(Encoding&& other) noexcept;
  Encoding& operator=(Encoding&& other) noexcept;
  ~Encoding();

  [[nodiscard]] int variables() const;
  [[nodiscard]] const std::vector<Clause>& clauses() const;
  /// What the variables for shapes and for body literals mean. The others are auxiliary.
  [[nodiscard]] std::map<int, std::string> variable_names() const;

  /// The program of a model, given as literals. Throws InputError if they are no model of the clauses.
  [[nodiscard]] Rules decode(std::span<const int> model) const;

  /// Appends the clauses of a constraint and returns them. They may bring new variables.
  std::vector<Clause> constrain(ConstraintKind kind, const Text& program);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// The program written so that, in a ground call, any Prolog proves each part of a joined rule once. It means
/// the same, and does not backtrack through the parts' combinations when a late one fails. Throws InputError.
MUSPER_API Rules with_parts_proved_once(const Rules& program);

}  // namespace musper
