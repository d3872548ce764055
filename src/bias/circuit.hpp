#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <vector>

namespace musper::bias {

/// A gate's number times two, plus one if negated.
using Signal = uint32_t;
inline constexpr Signal never = 0;
inline constexpr Signal always = 1;
constexpr Signal negate(Signal signal) { return signal ^ 1U; }

/// A Boolean circuit of threshold gates. Constants fold and equal gates are shared, so two signals that
/// were built alike are the same number. A gate's operands precede it.
class Circuit {
 public:
  struct Gate {
    /// How many operands must hold; for an input, which has none, its number.
    int threshold = 0;
    std::vector<Signal> operands;

    auto operator<=>(const Gate&) const = default;
  };

  Signal input(int number) { return intern({number, {}}); }
  Signal at_least(int threshold, std::vector<Signal> operands);
  Signal any(std::vector<Signal> operands) { return at_least(1, std::move(operands)); }
  Signal both(Signal a, Signal b) { return negate(any({negate(a), negate(b)})); }

  [[nodiscard]] size_t size() const { return gates_.size(); }
  [[nodiscard]] const Gate& gate(size_t number) const { return gates_[number]; }

  [[nodiscard]] bool evaluate(Signal root, const std::function<bool(int)>& input_value) const;
  /// The function that `root` is in `source`, which may be this circuit, of other inputs.
  Signal substitute(const Circuit& source, Signal root, const std::function<Signal(int)>& replacement);
  /// For each signal, whether `root` depends on it in that polarity.
  [[nodiscard]] std::vector<bool> support(Signal root) const;

 private:
  Signal intern(Gate gate);

  std::vector<Gate> gates_{Gate{}};
  std::map<Gate, Signal> known_;
};

}  // namespace musper::bias
