#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "logic/text.hpp"
#include "musper/musper.hpp"

namespace musper {

std::string_view version() { return MUSPER_VERSION; }

std::string_view to_string(Status status) {
  constexpr std::array<std::string_view, 6> names = {"optimal",     "incomplete", "timeout",
                                                     "interrupted", "memory",     "unproved"};
  return names.at(static_cast<size_t>(status));
}

std::string_view to_string(Fate fate) {
  constexpr std::array<std::string_view, 6> names = {"too_specific", "too_general", "pruned",
                                                     "opened",       "rejected",    "candidate"};
  return names.at(static_cast<size_t>(fate));
}

Pruning Pruning::parse(std::string_view list) {
  using Kind = std::pair<std::string_view, bool Pruning::*>;
  constexpr std::array<Kind, 6> kinds = {{{"musp", &Pruning::musp},
                                          {"bk", &Pruning::bk},
                                          {"dominance", &Pruning::dominance},
                                          {"bound", &Pruning::bound},
                                          {"reducible", &Pruning::reducible},
                                          {"batch", &Pruning::batch}}};
  const std::vector<std::string_view> asked = words(list, ',');
  const auto unknown = [&](std::string_view name) {
    return name != "none" && name != "all" &&
           std::none_of(kinds.begin(), kinds.end(), [&](const Kind& kind) { return kind.first == name; });
  };
  if (asked.empty() || std::any_of(asked.begin(), asked.end(), unknown)) {
    throw InputError(fmt::format(
        "the pruning '{}' is not none, all, or a list of musp, bk, dominance, bound, reducible and batch",
        list));
  }
  Pruning pruning;
  for (const Kind& kind : kinds) {
    pruning.*kind.second = std::any_of(asked.begin(), asked.end(), [&](std::string_view name) {
      return name == "all" || name == kind.first;
    });
  }
  return pruning;
}

}  // namespace musper
