#include "combine/local_search.hpp"

namespace musper::combine {

Candidate LocalSearch::unite(const Parts& parts, size_t except) const {
  Candidate all = empty_;
  for (size_t at = 0; at < parts.size(); ++at) {
    if (at != except) all.add(*parts[at]);
  }
  return all;
}

int64_t LocalSearch::value(int tp, int fp, int size) const {
  if (size > max_size_) return INT64_MIN;
  return objective_.noisy ? objective_.saving(tp, fp, size) : int64_t{tp} * INT32_MAX - size;
}

int64_t LocalSearch::descend(Parts& parts, const Parts& rules, const std::stop_token& stop) const {
  const auto value_of = [&](const Candidate& all) {
    return all.rules() > objective_.most_rules ? INT64_MIN : value(all.tp, all.fp, all.size);
  };
  int64_t reached = value_of(unite(parts));
  // Position `size` stands for dropping nothing.
  for (size_t out = parts.size(), idle = 0; idle <= parts.size() && !stop.stop_requested();
       out = (out + 1) % (parts.size() + 1)) {
    const Candidate rest = unite(parts, out);
    int64_t top = value_of(rest);
    const Candidate* in = nullptr;
    for (const Candidate* rule : rules) {
      if (rest.rules() >= objective_.most_rules) break;
      const int size = rest.size + rule->size;
      const int64_t needed = std::max(top, reached);
      if (value(rest.tp + rule->tp, std::max(rest.fp, rule->fp), size) <= needed) continue;
      const int tp = rest.tp + rule->positives.count_outside(rest.positives);
      if (value(tp, std::max(rest.fp, rule->fp), size) <= needed) continue;
      if (const int64_t with = value(tp, rest.fp + rule->negatives.count_outside(rest.negatives), size);
          with > needed) {
        top = with;
        in = rule;
      }
    }
    idle = top > reached ? 0 : idle + 1;
    if (top <= reached) continue;
    reached = top;
    if (out < parts.size()) parts.erase(parts.begin() + static_cast<ptrdiff_t>(out));
    if (in != nullptr) parts.push_back(in);
  }
  return reached;
}

void LocalSearch::improve(const std::vector<const Candidate*>& rules, int restarts,
                          const std::stop_token& stop) {
  for (int round = 0; round <= restarts && !rules.empty() && !stop.stop_requested(); ++round) {
    Parts parts;
    for (const Candidate& rule : best_) {
      if (round == 0 || random_() % (best_.size() + 1) >= 2) parts.push_back(&rule);
    }
    // The product leans towards the front, where the strongest rules stand.
    if (round > 0) parts.insert(parts.begin(), rules[random_() % rules.size() * (random_() % 1024) / 1024]);
    const int64_t reached = descend(parts, rules, stop);
    if (reached < best_value_) continue;
    std::vector<Candidate> copies;
    for (const Candidate* part : parts) copies.push_back(*part);
    best_ = std::move(copies);
    best_value_ = reached;
  }
}

Candidate LocalSearch::best() const {
  Parts parts;
  for (const Candidate& rule : best_) parts.push_back(&rule);
  return unite(parts);
}

}  // namespace musper::combine
