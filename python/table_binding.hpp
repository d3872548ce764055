// The part of musper._core that is for tables.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "musper/tables.hpp"

namespace musper {

namespace py = pybind11;
using WithoutGil = py::call_guard<py::gil_scoped_release>;

/// A message may quote a path, which need not be UTF-8.
inline py::object decoded(std::string_view text) {
  return py::bytes(text).attr("decode")("utf-8", "surrogateescape");
}

inline py::list decoded(const std::vector<std::string>& texts) {
  py::list all;
  for (const std::string& text : texts) all.append(decoded(text));
  return all;
}

/// From an array of doubles with no gaps between them.
inline TableColumn number_column(std::string name, const py::buffer& numbers) {
  const py::buffer_info view = numbers.request();
  if (view.format != "d" || view.ndim != 1 || (view.size > 1 && view.strides[0] != view.itemsize))
    throw py::type_error("expected a contiguous array of doubles");
  const auto* const first = static_cast<const double*>(view.ptr);
  return {std::move(name), std::vector(first, first + view.size)};
}

/// The function's result, and the warnings that it gave.
template <class Value>
auto with_warnings(Value (Classifier::*function)(const Tables&, const WarningHandler&, const std::stop_token&)
                       const) {
  return [function](const Classifier& classifier, const Tables& tables, const std::stop_token& stop) {
    std::vector<std::string> warnings;
    Value value = [&] {
      const py::gil_scoped_release released;
      return (classifier.*function)(
          tables, [&](const std::string& warning) { warnings.push_back(warning); }, stop);
    }();
    return std::pair(std::move(value), decoded(warnings));
  };
}

inline void bind_classifier(py::module_& module) {
  py::class_<ClassRule>(module, "ClassRule")
      .def_property_readonly("conditions", [](const ClassRule& rule) { return decoded(rule.conditions); })
      .def_property_readonly("label", [](const ClassRule& rule) { return decoded(rule.label); })
      .def_readonly("support", &ClassRule::support)
      .def_readonly("correct", &ClassRule::correct)
      .def_readonly("counts", &ClassRule::counts);
  py::class_<Confusion>(module, "Confusion")
      .def_property_readonly("classes", [](const Confusion& confusion) { return decoded(confusion.classes); })
      .def_readonly("counts", &Confusion::counts)
      .def("accuracy", &Confusion::accuracy)
      .def("balanced_accuracy", &Confusion::balanced_accuracy)
      .def("f1", &Confusion::f1)
      .def("precision", &Confusion::precision)
      .def("recall", &Confusion::recall);
  py::class_<Classifier>(module, "Classifier")
      .def_static("from_json", &Classifier::from_json)
      .def("to_json", &Classifier::to_json)
      .def("to_sql",
           [](const Classifier& classifier, const std::optional<std::string>& table) {
             return decoded(classifier.to_sql(table));
           })
      .def("to_prolog", [](const Classifier& classifier) { return decoded(classifier.to_prolog()); })
      .def("classes", [](const Classifier& classifier) { return decoded(classifier.classes()); })
      .def("links", [](const Classifier& classifier) { return decoded(classifier.links()); })
      .def("columns",
           [](const Classifier& classifier) {
             py::dict all;
             for (const ColumnReading& column : classifier.columns())
               all[decoded(column.table + '.' + column.column)] = column.read_as;
             return all;
           })
      .def("rules", &Classifier::rules)
      .def("conditions", &Classifier::conditions)
      .def("apply", with_warnings(&Classifier::apply))
      .def("test", with_warnings(&Classifier::test));
}

inline void bind_tables(py::module_& module) {
  bind_classifier(module);
  py::class_<TableColumn>(module, "TableColumn")
      .def_static("of_numbers", &number_column)
      .def_static("of_texts", [](std::string name, std::vector<std::string> cells, bool verbatim) {
        return TableColumn{std::move(name), std::move(cells), verbatim};
      });
  py::class_<Tables>(module, "Tables")
      .def_static("read", &Tables::read, WithoutGil())
      .def_static("from_columns", &Tables::from_columns, WithoutGil())
      .def("warnings", [](const Tables& tables) { return decoded(tables.warnings()); });
  py::class_<TableOptions>(module, "TableOptions")
      .def(py::init<std::string, std::vector<std::string>, std::map<std::string, std::string>, int>());
  py::class_<LearnedClassifier>(module, "LearnedClassifier")
      .def_readonly("classifier", &LearnedClassifier::classifier)
      .def_property_readonly("status",
                             [](const LearnedClassifier& learned) { return to_string(learned.status); })
      .def_property_readonly("warnings",
                             [](const LearnedClassifier& learned) { return decoded(learned.warnings); })
      .def_readonly("notes", &LearnedClassifier::notes)
      .def_readonly("statistics", &LearnedClassifier::statistics);
  py::class_<TableFold>(module, "TableFold")
      .def_readonly("learned", &TableFold::learned)
      .def_readonly("held_out", &TableFold::held_out);
  py::class_<TableCrossValidation>(module, "TableCrossValidation")
      .def_readonly("folds", &TableCrossValidation::folds)
      .def_readonly("interrupted", &TableCrossValidation::interrupted)
      .def_readonly("held_out", &TableCrossValidation::held_out)
      .def_property_readonly("estimates", [](const TableCrossValidation& all) {
        return std::vector{all.accuracy, all.balanced_accuracy, all.f1, all.conditions, all.seconds};
      });
  module.def("learn_classifier", &learn_classifier, WithoutGil());
  module.def(
      "cross_validate_classifier",
      [](const Tables& tables, const TableOptions& table_options, const LearnOptions& options, int folds) {
        return cross_validate_classifier(tables, table_options, options, folds);
      },
      WithoutGil());
}

}  // namespace musper
