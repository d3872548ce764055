// Adds a pruning rule from outside, and measures what it saves.
//
// A mother is a parent. So if a rule with `parent` covers too few positives, the same rule with `mother` does
// too. musper would have to test that; the observer tells it at once.
#include <iostream>
#include <musper/musper.hpp>
#include <random>
#include <string>
#include <vector>

namespace {

/// Each pair is a predicate and one that implies it.
std::vector<std::pair<std::string, std::string>> implications() {
  return {{"parent(", "mother("},   {"parent(", "father("},  {"partner(", "wife("},
          {"partner(", "husband("}, {"sibling(", "sister("}, {"sibling(", "brother("}};
}

std::vector<musper::Exclusion> stronger_failures(const musper::LoopStep& step) {
  std::vector<musper::Exclusion> exclusions;
  for (const musper::LearnedConstraint& learned : step.constraints) {
    if (!learned.musp) continue;
    for (std::vector<std::string> rules{learned.pattern[0]}; !rules.empty();) {
      const std::string rule = rules.back();
      rules.pop_back();
      for (const auto& [weak, strong] : implications()) {
        const size_t at = rule.find(weak);
        if (at == std::string::npos) continue;
        rules.push_back(std::string(rule).replace(at, weak.size(), strong));
        exclusions.push_back({{rules.back()}});
      }
    }
  }
  return exclusions;
}

std::string atom(const std::string& name, size_t first, size_t second) {
  return name + "(p" + std::to_string(first) + ",p" + std::to_string(second) + ")";
}

/// Even people are women, and 2n and 2n + 1 are a couple. The target is a cousin, with one positive example.
musper::Task kinship() {
  constexpr size_t people = 60;
  constexpr size_t generation = 12;
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same task on each run
  std::vector<size_t> mother(people);
  std::string facts;
  const auto add = [&](const char* name, size_t first, size_t second) {
    facts += atom(name, first, second) + ".\n";
  };
  for (size_t one = 0; one < people; ++one) {
    for (const char* name : {"partner", one % 2 == 0 ? "wife" : "husband"}) add(name, one, one ^ 1U);
    mother[one] = one < generation ? people + 2 * one
                                   : (one / generation - 1) * generation + random() % generation / 2 * 2;
    for (const char* name : {"parent", "mother"}) add(name, mother[one], one);
    for (const char* name : {"parent", "father"}) add(name, mother[one] + 1, one);
  }
  const auto are_siblings = [&](size_t one, size_t other) {
    return one != other && one < people && other < people && mother[one] == mother[other];
  };
  std::string examples;
  size_t positives = 0;
  for (size_t one = 0; one < people; ++one) {
    for (size_t other = 0; other < people; ++other) {
      if (are_siblings(one, other)) {
        for (const char* name : {"sibling", one % 2 == 0 ? "sister" : "brother"}) add(name, one, other);
      }
      bool holds = false;
      for (const size_t sides : {0U, 1U, 2U, 3U})
        holds = holds || are_siblings(mother[one] + sides / 2, mother[other] + sides % 2);
      if (!holds || positives++ == 0)
        examples += (holds ? "pos(" : "neg(") + atom("cousin", one, other) + ").\n";
    }
  }
  return musper::Task::from_text(
      facts, examples,
      "head_pred(cousin,2). max_vars(4). max_body(4).\n"
      "body_pred((parent;mother;father;partner;wife;husband;sibling;sister;brother),2).");
}

}  // namespace

int main() try {
  const musper::Task task = kinship();
  musper::LearnOptions options;
  options.threads = 1;
  options.timeout_seconds = 10;
  // Both runs prune by MUSPs alone, so that all that differs is the rule.
  options.pruning = musper::Pruning::parse("musp");
  options.anytime = false;
  // The last size is then searched to its end, so luck plays no part.
  options.all_optimal = true;
  std::vector<musper::Result> results;
  for (const bool with_rule : {false, true}) {
    if (with_rule) options.observer = stronger_failures;
    const musper::Result& result = results.emplace_back(musper::learn(task, options));
    std::cout << (with_rule ? "with the rule:    " : "without the rule: ") << to_string(result.status)
              << ", size " << result.score.size << ", " << result.statistics.programs_tested
              << " hypotheses, " << result.statistics.musps << " MUSPs, "
              << result.statistics.seconds.total - result.statistics.seconds.load << " s\n";
  }
  return results[0].score == results[1].score ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
