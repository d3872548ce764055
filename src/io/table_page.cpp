#include "io/table_page.hpp"

#include <fmt/format.h>

#include "logic/text.hpp"

namespace musper::io {
namespace {

constexpr std::string_view style = R"(
:root { color-scheme: light dark; --bar: #3b78c4; --right: 59 120 196; --wrong: 214 96 40; --faint: #8883; }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; overflow-wrap: anywhere; } h2 { font-size: 1.15rem; margin-top: 2.2rem; }
section { overflow-x: auto; } table { border-collapse: collapse; } .rules { width: 100%; }
th, td { text-align: left; padding: .35rem .7rem; border-bottom: 1px solid var(--faint); vertical-align: top; }
.n { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
code { font: 13.5px/1.5 ui-monospace, monospace; overflow-wrap: anywhere; }
.bar { width: 6rem; min-width: 3rem; padding-left: 0; }
.bar div { height: .7rem; margin-top: .35rem; background: var(--faint); }
.bar span { display: block; height: 100%; background: var(--bar); }
)";

std::string as_html(std::string_view text) {
  std::string html;
  for (const char c : printable(text))
    html += c == '&'   ? "&amp;"
            : c == '<' ? "&lt;"
            : c == '>' ? "&gt;"
            : c == '"' ? "&quot;"
                       : std::string(1, c);
  return html;
}

std::string percent(std::optional<double> share) {
  return share ? fmt::format("{:.1f}%", 100 * *share) : "–";
}

std::string bar_cells(const std::string& figure, double share) {
  return fmt::format(R"(<td class="n">{}<td class="bar"><div><span style="width:{:.1f}%"></span></div>)",
                     figure, 100 * share);
}

std::string rules_section(const Classifier& classifier, int rows) {
  std::string html =
      R"(<h2>Rules</h2><p>The first rule that fits a row gives its class. Support is the rows that it is the first to fit,
and precision the share of those that it gets right.</p>
<section><table class="rules"><tr><th class="n">Rule<th>If<th>Then<th colspan="2">Support<th colspan="2">Precision)";
  const std::vector<ClassRule> rules = classifier.rules();
  for (size_t at = 0; at < rules.size(); ++at) {
    const ClassRule& rule = rules[at];
    const bool is_default = at + 1 == rules.size();
    html += fmt::format(
        "\n<tr><td class=\"n\">{}<td>{}<td><b>{}</b>{}{}", is_default ? "default" : std::to_string(at + 1),
        is_default ? "none of the above" : "<code>" + as_html(rule.conditions) + "</code>",
        as_html(rule.label),
        bar_cells(std::to_string(rule.support), static_cast<double>(rule.support) / std::max(1, rows)),
        bar_cells(percent(rule.precision()), rule.precision().value_or(0)));
  }
  return html + "\n</table></section>\n";
}

/// Of very many classes, it shows only the totals.
std::string confusion_section(const Confusion& confusion) {
  constexpr size_t most_columns = 40;
  const size_t columns = confusion.classes.size() <= most_columns ? confusion.classes.size() : 0;
  std::string html =
      R"(<h2>Confusion matrix</h2><p>On the rows learned from, so new rows will do somewhat worse. <code>musper cv</code> estimates by how much.</p>
<section><table><tr><th>True class, and predicted as)";
  for (size_t label = 0; label < columns; ++label)
    html += fmt::format(R"(<th class="n">{})", as_html(confusion.classes[label]));
  html += R"(<th class="n">Rows<th class="n">Recall<th class="n">Precision)";
  for (size_t actual = 0; actual < confusion.classes.size(); ++actual) {
    const int rows = confusion.rows_of(actual);
    html += "\n<tr><th>" + as_html(confusion.classes[actual]);
    for (size_t label = 0; label < columns; ++label) {
      const int count = confusion.counts[actual][label];
      html +=
          fmt::format(R"(<td class="n" style="background:rgb(var(--{}) / {:.2f}) ">{})",
                      label == actual ? "right" : "wrong", count == 0 ? 0 : 0.08 + 0.4 * count / rows, count);
    }
    html += fmt::format(R"(<td class="n">{}<td class="n">{}<td class="n">{})", rows,
                        percent(confusion.recall(actual)), percent(confusion.precision(actual)));
  }
  return html + "\n</table></section>\n";
}

std::string list_section(std::string_view title, const std::vector<std::string>& items) {
  std::string html;
  for (const std::string& item : items) html += "\n<li>" + as_html(item);
  return items.empty() ? "" : fmt::format("<h2>{}</h2><ul>{}\n</ul>\n", title, html);
}

std::string columns_section(const Classifier& classifier) {
  std::string html =
      R"(<h2>How the columns were read</h2><section><table><tr><th>Table<th>Column<th>Read as<th class="n">Categories<th class="n">Missing)";
  const auto count = [](size_t number) { return number == 0 ? "" : std::to_string(number); };
  for (const ColumnReading& column : classifier.columns()) {
    html +=
        fmt::format("\n<tr><td>{}<td>{}<td>{}<td class=\"n\">{}<td class=\"n\">{}", as_html(column.table),
                    as_html(column.column), column.read_as, count(column.categories), count(column.missing));
  }
  return html + "\n</table></section>\n" +
         list_section(classifier.links_are_inferred() ? "Links, inferred from names and values" : "Links",
                      classifier.links());
}

}  // namespace

std::string table_page(const LearnedClassifier& learned) {
  const Classifier& classifier = learned.classifier;
  const Confusion confusion = classifier.training_confusion();
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Rules for {0}</title><style>{1}</style>
<h1>Rules for {0}</h1>
<p>Rules: {2}. Conditions: {3}. Accuracy on the {4} rows learned from: {5}. Status: {6}.</p>
)",
                     as_html(classifier.target()), style, classifier.rules().size() - 1,
                     classifier.conditions(), confusion.rows(), percent(confusion.accuracy()),
                     to_string(learned.status)) +
         rules_section(classifier, confusion.rows()) + confusion_section(confusion) +
         columns_section(classifier) + list_section("Warnings", learned.warnings) +
         list_section("Notes", learned.notes) + "</html>\n";
}

}  // namespace musper::io
