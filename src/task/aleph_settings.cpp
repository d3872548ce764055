#include "task/aleph_settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "logic/text.hpp"
#include "musper/error.hpp"
#include "prolog/writer.hpp"

namespace musper {
namespace {

constexpr std::string_view steering =
    "nodes depth evalfn m search searchtime prooftime proof_strategy openlist explore best minscore "
    "samplesize "
    "gsamplesize resample subsample subsamplesize caching cache_clauselength check_redundant check_useless "
    "construct_bottom lazy_bottom nreduce_bottom permute_bottom store_bottom lazy_negs lazy_on_cost "
    "lazy_on_contradiction optimise_clauses rls_type tries moves temperature walk scs_percentile scs_prob "
    "scs_sample "
    "clauselength_distribution lookahead splitvars stage good goodfile record recordfile rulefile print "
    "verbose "
    "verbosity portray_examples portray_hypothesis portray_literals portray_search test_pos test_neg "
    "typeoverlap";

/// Values that leave the space as it is, of settings that can change it.
constexpr std::string_view harmless =
    "language=inf newvars=inf minposfrac=0 minposfrac=0.0 abduce=false interactive=false refine=false "
    "refine=auto "
    "condition=false skolemvars=10000";

}  // namespace

void apply_aleph_settings(TaskFiles& task, const std::vector<AlephSetting>& settings, Warnings& warnings) {
  const prolog::Database& database = task.database;
  const TermStore& terms = database.terms;
  bias::Bias& bias = task.bias;
  bias.max_body = 3;
  bias.max_layers = 2;
  std::vector<std::string> idle;
  prolog::Place first_idle;
  for (auto setting = settings.begin(); setting != settings.end(); ++setting) {
    if (std::ranges::count(setting, settings.end(), setting->name, &AlephSetting::name) > 1) continue;
    const std::string name = prolog::write_term(terms, setting->name);
    const std::string text = prolog::write_term(terms, setting->value);
    const auto fail = [&](const std::string& cause) {
      throw InputError(database.files[setting->place.file], setting->place.line,
                       fmt::format("set({},{}) {}", name, text, cause));
    };
    const bool is_integer = terms.kind(setting->value) == TermKind::integer;
    const auto number = [&](int least, int most) {
      const int64_t value = text == "inf" ? most
                            : is_integer  ? terms.integer_value(setting->value)
                                          : INT64_MIN;
      if (value < least || value > most) fail(fmt::format("needs a whole number from {} to {}", least, most));
      return static_cast<int>(value);
    };
    if (name == "clauselength") {
      bias.max_body = number(2, limits::body + 1) - 1;
    } else if (name == "i") {
      bias.max_layers = number(1, INT32_MAX);
    } else if (name == "minpos") {
      bias.least_positives = std::max(1, number(0, INT32_MAX));
    } else if (name == "noise") {
      bias.noisy = number(0, INT32_MAX) > 0 || bias.noisy;
    } else if (name == "minacc") {
      if (!is_integer && terms.kind(setting->value) != TermKind::real) fail("needs a number");
      bias.noisy = true;
    } else if (has_word(steering, name) && text != "posonly" && text != "ar" && text != "ic") {
      if (idle.empty()) first_idle = setting->place;
      idle.push_back(name);
    } else if (!has_word(harmless, fmt::format("{}={}", name, text))) {
      fail("is not supported");
    }
  }
  if (!idle.empty())
    warnings.push_back(fmt::format("{}: these settings steer only Aleph's own search, and have no effect: {}",
                                   database.describe(first_idle), fmt::join(idle, ", ")));
}

}  // namespace musper
