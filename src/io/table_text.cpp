#include "io/table_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/solution_block.hpp"
#include "logic/text.hpp"

namespace musper::io {
namespace {

std::string counted(size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace

std::string rules_text(const std::vector<ClassRule>& rules) {
  std::string text = fmt::format("{:>7} {:>8} {:>9}\n", "rule", "support", "precision");
  for (size_t at = 0; at < rules.size(); ++at) {
    const ClassRule& rule = rules[at];
    const bool is_default = at + 1 == rules.size();
    text +=
        fmt::format("{:>7} {:>8} {:>9}  {} {}\n", is_default ? "default" : std::to_string(at + 1),
                    rule.support, figure(rule.precision(), 2),
                    is_default ? "else" : fmt::format("if {} then", rule.conditions), printable(rule.label));
  }
  return text;
}

std::string rules_text(const LearnedClassifier& learned) {
  const std::vector<ClassRule> rules = learned.classifier.rules();
  const Confusion confusion = learned.classifier.training_confusion();
  return rules_text(rules) +
         fmt::format("{} with {}; accuracy {} on the {} learned from; {}\n",
                     counted(rules.size() - 1, "rule"),
                     counted(static_cast<size_t>(learned.classifier.conditions()), "condition"),
                     figure(confusion.accuracy()), counted(static_cast<size_t>(confusion.rows()), "row"),
                     to_string(learned.status));
}

std::string reading_text(const Classifier& classifier) {
  constexpr size_t most_shown = 40;
  const std::vector<ColumnReading> columns = classifier.columns();
  std::string text;
  for (auto first = columns.begin(); first != columns.end();) {
    std::map<std::string, std::vector<std::string>> by_reading;
    const std::string& table = first->table;
    for (; first != columns.end() && first->table == table; ++first)
      by_reading[first->read_as].push_back(
          printable(first->column) +
          (first->missing > 0 ? fmt::format(" ({} missing)", first->missing) : ""));
    text += fmt::format("read {}:\n", printable(table));
    for (auto& [reading, names] : by_reading) {
      if (names.size() > most_shown + 1) {
        names[most_shown] = fmt::format("and {} more", names.size() - most_shown);
        names.resize(most_shown + 1);
      }
      text += fmt::format("  {}: {}\n", reading, fmt::join(names, ", "));
    }
  }
  for (const std::string& link : classifier.links())
    text += fmt::format("{}link: {}\n", classifier.links_are_inferred() ? "inferred " : "", link);
  return text;
}

std::string scores_text(const Confusion& confusion) {
  std::string text = fmt::format("{:>9} {:>9} {:>9}  class\n", "rows", "precision", "recall");
  for (size_t label = 0; label < confusion.classes.size(); ++label) {
    text +=
        fmt::format("{:>9} {:>9} {:>9}  {}\n", confusion.rows_of(label), figure(confusion.precision(label)),
                    figure(confusion.recall(label)), printable(confusion.classes[label]));
  }
  return text + fmt::format("Accuracy:{}\nBalanced:{}\nF1:{}\n", figure(confusion.accuracy()),
                            figure(confusion.balanced_accuracy()), figure(confusion.f1()));
}

}  // namespace musper::io
