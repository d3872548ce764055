#include "bias/circuit.hpp"

#include <algorithm>

namespace musper::bias {

Signal Circuit::intern(Gate gate) {
  const auto [entry, added] = known_.try_emplace(gate, static_cast<Signal>(2 * gates_.size()));
  if (added) gates_.push_back(std::move(gate));
  return entry->second;
}

Signal Circuit::at_least(int threshold, std::vector<Signal> operands) {
  threshold -= static_cast<int>(std::erase(operands, always));
  std::erase(operands, never);
  if (threshold <= 0) return always;
  std::sort(operands.begin(), operands.end());
  if (threshold == 1) operands.erase(std::unique(operands.begin(), operands.end()), operands.end());
  if (threshold > static_cast<int>(operands.size())) return never;
  return operands.size() == 1 ? operands[0] : intern({threshold, std::move(operands)});
}

bool Circuit::evaluate(Signal root, const std::function<bool(int)>& input_value) const {
  std::vector<bool> values(root / 2 + 1);
  const auto holds = [&](Signal signal) { return values[signal / 2] != (signal % 2 == 1); };
  for (size_t i = 1; i < values.size(); ++i) {
    const Gate& gate = gates_[i];
    values[i] = gate.operands.empty()
                    ? input_value(gate.threshold)
                    : std::count_if(gate.operands.begin(), gate.operands.end(), holds) >= gate.threshold;
  }
  return holds(root);
}

Signal Circuit::substitute(const Circuit& source, Signal root,
                           const std::function<Signal(int)>& replacement) {
  const std::vector<bool> needed = source.support(root);
  std::vector<Signal> image(root / 2 + 1, never);
  const auto mapped = [&](Signal signal) { return image[signal / 2] ^ (signal % 2); };
  for (size_t i = 1; i < image.size(); ++i) {
    if (!needed[2 * i] && !needed[2 * i + 1]) continue;
    Gate gate = source.gates_[i];
    std::transform(gate.operands.begin(), gate.operands.end(), gate.operands.begin(), mapped);
    image[i] = gate.operands.empty() ? replacement(gate.threshold)
                                     : at_least(gate.threshold, std::move(gate.operands));
  }
  return mapped(root);
}

std::vector<bool> Circuit::support(Signal root) const {
  std::vector<bool> needed(2 * gates_.size());
  needed[root] = true;
  for (Signal signal = root; signal > always; --signal) {
    if (!needed[signal]) continue;
    for (const Signal operand : gates_[signal / 2].operands) needed[operand ^ (signal % 2)] = true;
  }
  return needed;
}

}  // namespace musper::bias
