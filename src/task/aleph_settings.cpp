#include "task/aleph_settings.hpp"

#include <fmt/format.h>

#include "logic/text.hpp"
#include "musper/error.hpp"
#include "prolog/writer.hpp"

namespace musper {
namespace {

constexpr std::string_view effective =
    "clauselength i minpos noise minacc newvars gsamplesize train_pos train_neg";

/// These steer Aleph's own search and output, or only its other commands read them.
constexpr std::string_view steering =
    "nodes depth evalfn m search searchtime prooftime proof_strategy openlist explore best minscore "
    "samplesize "
    "resample subsample subsamplesize caching cache_clauselength check_redundant check_useless check_good "
    "construct_bottom lazy_bottom nreduce_bottom permute_bottom store_bottom lazy_negs lazy_on_cost "
    "lazy_on_contradiction optimise_clauses rls_type tries moves temperature walk scs_percentile scs_prob "
    "scs_sample "
    "clauselength_distribution lookahead splitvars stage good goodfile record recordfile rulefile print "
    "verbose "
    "verbosity portray_examples portray_hypothesis portray_literals portray_search test_pos test_neg "
    "typeoverlap "
    "skolemvars max_features max_abducibles mingain confidence prune_tree prune_defs classes dependent";

/// These change the space or ask for another job, unless they have a harmless value.
constexpr std::string_view unsupported =
    "language minposfrac abduce interactive refine condition tree_type search=ar search=ic";
constexpr std::string_view harmless =
    "language=inf newvars=inf minposfrac=0 minposfrac=0.0 abduce=false interactive=false refine=false "
    "refine=auto condition=false";

class SettingReader {
 public:
  SettingReader(TaskFiles& task, Warnings& warnings)
      : database_(task.database), bias_(task.bias), warnings_(warnings) {
    bias_.max_body = 3;
    bias_.max_layers = 2;
  }

  void read(const AlephSetting& setting) {
    setting_ = setting;
    const std::string name = prolog::write_term(terms_, setting.name);
    const std::string both = name + "=" + prolog::write_term(terms_, setting.value);
    if (has_word(harmless, both)) return;
    if (has_word(unsupported, name) || has_word(unsupported, both)) fail("is not supported");
    if (has_word(effective, name)) return apply(name);
    if (both == "evalfn=posonly") {
      is_positive_only_ = true;
    } else if (has_word(steering, name)) {
      if (idle_.empty()) first_idle_ = setting.place;
      idle_.push_back(name);
    } else {
      const std::vector<std::string_view> known = words(effective);
      const std::optional<std::string> near = nearest_name(name, {known.begin(), known.end()});
      warnings_.push_back(fmt::format("{}: the setting {} is not known, and has no effect{}",
                                      database_.describe(setting.place), name,
                                      near ? "; did you mean " + *near + "?" : ""));
    }
  }

  AlephChoices finish() {
    // Without noise no rule covers a negative, so each is accurate enough.
    if (noise_ > 0) bias_.rule_bounds.most_negatives = noise_;
    if (noise_ > 0) bias_.rule_bounds.least_accuracy = accuracy_;
    bias_.noisy = noise_ > 0;
    if (is_positive_only_) bias_.sampled_negatives = sample_;
    if (!idle_.empty())
      warnings_.push_back(
          fmt::format("{}: these settings steer only Aleph's own search, and have no effect: {}",
                      database_.describe(first_idle_), fmt::join(idle_, ", ")));
    return choices_;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(database_.files[setting_.place.file], setting_.place.line,
                     fmt::format("set({},{}) {}", prolog::write_term(terms_, setting_.name),
                                 prolog::write_term(terms_, setting_.value), cause));
  }

  [[nodiscard]] int number(int least, int most) const {
    const int64_t value = terms_.is(setting_.value, "inf", 0) ? most
                          : terms_.kind(setting_.value) == TermKind::integer
                              ? terms_.integer_value(setting_.value)
                              : INT64_MIN;
    if (value < least || value > most) fail(fmt::format("needs a whole number from {} to {}", least, most));
    return static_cast<int>(value);
  }

  [[nodiscard]] double fraction() const {
    const TermKind kind = terms_.kind(setting_.value);
    if (kind != TermKind::integer && kind != TermKind::real) fail("needs a number");
    return kind == TermKind::real ? terms_.real_value(setting_.value)
                                  : static_cast<double>(terms_.integer_value(setting_.value));
  }

  void apply(const std::string& name) {
    if (name == "clauselength") bias_.max_body = number(2, limits::body + 1) - 1;
    if (name == "i") bias_.max_layers = number(1, INT32_MAX);
    if (name == "minpos") bias_.rule_bounds.least_positives = std::max(1, number(0, INT32_MAX));
    if (name == "noise") noise_ = number(0, INT32_MAX);
    if (name == "minacc") accuracy_ = fraction();
    if (name == "newvars") choices_.new_variables = std::min(number(0, INT32_MAX), limits::variables);
    if (name == "gsamplesize") sample_ = number(1, limits::derived_examples);
    if (name == "train_pos") choices_.positives = setting_;
    if (name == "train_neg") choices_.negatives = setting_;
  }

  const prolog::Database& database_;
  const TermStore& terms_ = database_.terms;
  bias::Bias& bias_;
  Warnings& warnings_;
  AlephSetting setting_;
  AlephChoices choices_;
  int noise_ = 0;
  double accuracy_ = 0;
  bool is_positive_only_ = false;
  int sample_ = 100;
  std::vector<std::string> idle_;
  prolog::Place first_idle_;
};

}  // namespace

AlephChoices apply_aleph_settings(TaskFiles& task, const std::vector<AlephSetting>& settings,
                                  Warnings& warnings) {
  SettingReader reader(task, warnings);
  for (auto setting = settings.begin(); setting != settings.end(); ++setting) {
    if (std::ranges::count(setting, settings.end(), setting->name, &AlephSetting::name) == 1)
      reader.read(*setting);
  }
  return reader.finish();
}

}  // namespace musper
