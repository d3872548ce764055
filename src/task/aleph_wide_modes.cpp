#include "task/aleph_wide_modes.hpp"

#include <fmt/format.h>

#include "musper/error.hpp"
#include "prolog/writer.hpp"

namespace musper {
namespace {

using Marker = AlephMode::Marker;

/// The ways to pick so many things in order.
double arrangements(int things, int picked) {
  double ways = 1;
  for (int at = 0; at < picked; ++at) ways *= std::max(0, things - at);
  return ways;
}

/// Those whose type stands somewhere else too. No other can be tested.
std::vector<uint32_t> joinable_outputs(const AlephMode& mode, const std::vector<AlephMode>& modes,
                                       const std::vector<TypeId>& head) {
  std::vector<uint32_t> outputs;
  for (uint32_t at = 0; at < mode.types.size(); ++at) {
    auto uses = std::ranges::count(head, mode.types[at]);
    for (const AlephMode& other : modes) uses += std::ranges::count(other.types, mode.types[at]);
    if (mode.markers[at] == Marker::output && uses > 1) outputs.push_back(at);
  }
  return outputs;
}

void add_projections(TermStore& terms, const AlephMode& mode, std::vector<uint32_t> kept,
                     std::span<const uint32_t> outputs, int more, std::vector<AlephMode>& out) {
  if (more == 0) {
    std::ranges::sort(kept);
    return out.push_back(mode.projected(terms, kept));
  }
  kept.push_back(0);
  for (size_t at = 0; at < outputs.size(); ++at) {
    kept.back() = outputs[at];
    add_projections(terms, mode, kept, outputs.subspan(at + 1), more - 1, out);
  }
}

}  // namespace

void narrow_wide_modes(TaskFiles& task, std::vector<AlephMode>& modes, const std::vector<TypeId>& head,
                       std::optional<int> max_vars, Warnings& warnings) {
  constexpr double most_literals = 50'000;
  prolog::Database& database = task.database;
  const auto variables = [&](int outputs) {
    return max_vars.value_or(variables_for(static_cast<int>(head.size()), task.bias.max_body, outputs));
  };
  std::vector<AlephMode> narrow;
  for (const AlephMode& mode : modes) {
    const int inputs = mode.count(Marker::input);
    const int all_outputs = mode.count(Marker::output);
    if (std::ssize(mode.types) <= limits::arity &&
        arrangements(variables(all_outputs), inputs + all_outputs) <= limits::literals &&
        !mode.with_repeats(database.terms).empty()) {
      narrow.push_back(mode);
      continue;
    }
    std::vector<uint32_t> kept;
    for (uint32_t at = 0; at < mode.types.size(); ++at) {
      if (mode.markers[at] != Marker::output) kept.push_back(at);
    }
    const std::vector<uint32_t> outputs = joinable_outputs(mode, modes, head);
    const auto count = static_cast<int>(outputs.size());
    // Each output that is used takes another literal, or a place in the head.
    int shown =
        std::min({count, std::max(2, task.bias.max_body - 1), limits::arity - static_cast<int>(kept.size())});
    const auto literals = [&] {
      return arrangements(count, shown) / arrangements(shown, shown) *
             arrangements(variables(shown), inputs + shown);
    };
    while (shown > 1 && literals() > most_literals) --shown;
    const size_t before = narrow.size();
    if (shown >= std::min(1, count)) add_projections(database.terms, mode, kept, outputs, shown, narrow);
    if (narrow.size() == before || narrow.back().with_repeats(database.terms).empty())
      throw InputError(database.files[mode.place.file], mode.place.line,
                       fmt::format("this mode has too many inputs and constants; the limit on a literal's "
                                   "places is {}, and fewer if they have one type",
                                   limits::arity));
    warnings.push_back(fmt::format(
        "{}: {} is wide, so a literal of it uses {} of its outputs at most, and only those whose type stands "
        "elsewhere too",
        database.describe(mode.place), prolog::write_indicator(database.terms, mode.goal), shown));
  }
  modes = std::move(narrow);
}

}  // namespace musper
