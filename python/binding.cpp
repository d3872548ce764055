// musper._core: the public C++ API as it is, for python/musper to wrap. Each slow call releases the GIL.
#include <pybind11/functional.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>
#include <tbb/global_control.h>

#include <future>

#include "musper/musper.hpp"
#include "table_binding.hpp"

namespace musper {
namespace {

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature
void raise_in_python(std::exception_ptr thrown) {
  const auto raise = [](const char* name, const auto&... arguments) {
    const py::object type = py::module_::import("musper.errors").attr(name);
    PyErr_SetObject(type.ptr(), type(arguments...).ptr());
  };
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise("InputError", decoded(error.what()), decoded(error.file()), error.line());
  } catch (const OutOfMemory& error) {
    PyErr_SetString(PyExc_MemoryError, error.what());
  } catch (const Cancelled&) {
    raise("Cancelled");
  }
}

void bind_task(py::module_& module) {
  py::class_<Text>(module, "Text").def(py::init<std::string, std::string>());
  module.def("read_text", &read_text);
  py::class_<TaskPaths>(module, "TaskPaths")
      .def(py::init<std::filesystem::path, std::filesystem::path, std::filesystem::path>())
      .def_static("of", &TaskPaths::in)
      .def_static("held_out", &TaskPaths::held_out)
      .def_readonly("background", &TaskPaths::background)
      .def_readonly("examples", &TaskPaths::examples)
      .def_readonly("bias", &TaskPaths::bias)
      .def("is_aleph", &TaskPaths::is_aleph)
      .def("is_metagol", &TaskPaths::is_metagol);
  py::class_<TaskOptions>(module, "TaskOptions")
      .def(py::init<>())
      .def_readwrite("max_vars", &TaskOptions::max_vars)
      .def_readwrite("max_body", &TaskOptions::max_body)
      .def_readwrite("max_rules", &TaskOptions::max_rules)
      .def_readwrite("max_literals", &TaskOptions::max_literals)
      .def_readwrite("no_singletons", &TaskOptions::no_singletons)
      .def_readwrite("evaluation_scale", &TaskOptions::evaluation_scale)
      .def_readwrite("swipl", &TaskOptions::swipl)
      .def_readwrite("goal", &TaskOptions::goal)
      .def_readwrite("given", &TaskOptions::given)
      .def_readwrite("memory_limit_bytes", &TaskOptions::memory_limit_bytes);
  py::class_<Task>(module, "Task")
      .def_static("load", &Task::load, WithoutGil())
      .def_static("from_inputs", &Task::from_inputs, WithoutGil())
      .def("noisy", &Task::noisy)
      .def("warnings", [](const Task& task) { return decoded(task.warnings()); });
}

void bind_options(py::module_& module) {
  using Settings = std::map<std::string, int>;
  py::class_<LearnOptions>(module, "LearnOptions")
      .def(py::init<>())
      .def_readwrite("timeout_seconds", &LearnOptions::timeout_seconds)
      .def_readwrite("noisy", &LearnOptions::noisy)
      .def_readwrite("balanced", &LearnOptions::balanced)
      .def_readwrite("rule_limit", &LearnOptions::rule_limit)
      .def_readwrite("join", &LearnOptions::join)
      .def_readwrite("grow", &LearnOptions::grow)
      .def_readwrite("anytime", &LearnOptions::anytime)
      .def_readwrite("all_optimal", &LearnOptions::all_optimal)
      .def_readwrite("functional_test", &LearnOptions::functional_test)
      .def_readwrite("threads", &LearnOptions::threads)
      .def_readwrite("seed", &LearnOptions::seed)
      .def_readwrite("memory_limit_bytes", &LearnOptions::memory_limit_bytes)
      .def_readwrite("stop", &LearnOptions::stop)
      .def_readwrite("start", &LearnOptions::start)
      .def_readwrite("proof", &LearnOptions::proof)
      .def("set_weights",
           [](LearnOptions& options, double literal, double fn, double fp) {
             options.weights = {literal, fn, fp};
           })
      .def("set_pruning",
           [](LearnOptions& options, std::string_view list) { options.pruning = Pruning::parse(list); })
      .def("use_cadical",
           [](LearnOptions& options, const Settings& own) { options.solver = cadical_solver(own); })
      .def("use_ipasir", [](LearnOptions& options, const std::filesystem::path& library) {
        options.solver = ipasir_solver(library);
      });
}

void bind_results(py::module_& module) {
  py::class_<Score>(module, "Score")
      .def_readonly("size", &Score::size)
      .def_readonly("tp", &Score::tp)
      .def_readonly("fn", &Score::fn)
      .def_readonly("tn", &Score::tn)
      .def_readonly("fp", &Score::fp);
  py::class_<Seconds>(module, "Seconds")
      .def_readonly("total", &Seconds::total)
      .def_readonly("load", &Seconds::load)
      .def_readonly("generate", &Seconds::generate)
      .def_readonly("test", &Seconds::test)
      .def_readonly("musp", &Seconds::musp)
      .def_readonly("constrain", &Seconds::constrain)
      .def_readonly("combine", &Seconds::combine);
  py::class_<Statistics>(module, "Statistics")
      .def_readonly("programs_tested", &Statistics::programs_tested)
      .def_readonly("musps", &Statistics::musps)
      .def_readonly("sat_calls", &Statistics::sat_calls)
      .def_readonly("cut_off", &Statistics::cut_off)
      .def_readonly("seconds", &Statistics::seconds);
  py::class_<Result>(module, "Result")
      .def_property_readonly("status", [](const Result& result) { return to_string(result.status); })
      .def_property_readonly("notes", [](const Result& result) { return decoded(result.notes); })
      .def_readonly("program", &Result::program)
      .def_readonly("score", &Result::score)
      .def_readonly("tabled", &Result::tabled)
      .def_readonly("alternatives", &Result::alternatives)
      .def_readonly("statistics", &Result::statistics)
      .def_readonly("cost", &Result::cost)
      .def_property_readonly("proof", [](const Result& result) { return decoded(result.proof); })
      .def_readonly("lower_bound", &Result::lower_bound)
      .def_readonly("max_vars", &Result::max_vars)
      .def_readonly("max_body", &Result::max_body);
  py::class_<TestReport>(module, "TestReport")
      .def_readonly("score", &TestReport::score)
      .def_readonly("missed", &TestReport::missed)
      .def_readonly("wrongly_covered", &TestReport::wrongly_covered)
      .def_readonly("undecided", &TestReport::undecided)
      .def_property_readonly("warnings", [](const TestReport& report) { return decoded(report.warnings); })
      .def_readonly("tabled", &TestReport::tabled);
  py::class_<Musp>(module, "Musp")
      .def_readonly("rules", &Musp::rules)
      .def_readonly("size", &Musp::size)
      .def_readonly("refuted_by_background", &Musp::refuted_by_background);
}

void bind_explanations(py::module_& module) {
  py::class_<RuleCounts>(module, "RuleCounts")
      .def_readonly("rule", &RuleCounts::rule)
      .def_readonly("is_for_target", &RuleCounts::is_for_target)
      .def_readonly("tp", &RuleCounts::tp)
      .def_readonly("fp", &RuleCounts::fp);
  py::class_<Outside>(module, "Outside")
      .def_readonly("rule", &Outside::rule)
      .def_readonly("line", &Outside::line)
      .def_property_readonly("cause", [](const Outside& outside) { return decoded(outside.cause); });
  py::class_<Explanation>(module, "Explanation")
      .def_readonly("report", &Explanation::report)
      .def_readonly("rules", &Explanation::rules)
      .def_readonly("outside", &Explanation::outside)
      .def_readonly("musps", &Explanation::musps);
  py::class_<Reason>(module, "Reason")
      .def_readonly("holds", &Reason::holds)
      .def_readonly("lines", &Reason::lines);
  module.def("explain", &explain, WithoutGil());
  module.def("why", &why, WithoutGil());
  module.def(
      "list_hypotheses",
      [](const Task& task, int size, size_t most, const std::stop_token& stop) {
        std::vector<Rules> all;
        list_hypotheses(
            task, size,
            [&](const Rules& program) {
              all.push_back(program);
              return all.size() < most;
            },
            stop);
        return all;
      },
      WithoutGil());
}

void bind_steps(py::module_& module) {
  py::class_<LearnedConstraint>(module, "LearnedConstraint")
      .def_readonly("kind", &LearnedConstraint::kind)
      .def_readonly("pattern", &LearnedConstraint::pattern)
      .def_readonly("musp", &LearnedConstraint::musp);
  py::class_<LoopStep>(module, "LoopStep")
      .def_readonly("size", &LoopStep::size)
      .def_readonly("role", &LoopStep::role)
      .def_readonly("hypothesis", &LoopStep::hypothesis)
      .def_property_readonly("outcome", [](const LoopStep& step) { return to_string(step.outcome); })
      .def_readonly("score", &LoopStep::score)
      .def_readonly("constraints", &LoopStep::constraints);
  py::class_<Exclusion>(module, "Exclusion").def(py::init<Text, bool>());
}

void bind_cross_validation(py::module_& module) {
  py::class_<Estimate>(module, "Estimate")
      .def_readonly("mean", &Estimate::mean)
      .def_readonly("standard_error", &Estimate::standard_error);
  py::class_<Fold>(module, "Fold")
      .def_property_readonly("name", [](const Fold& fold) { return decoded(fold.name); })
      .def_readonly("learned", &Fold::learned)
      .def_readonly("held_out", &Fold::held_out);
  py::class_<CrossValidation>(module, "CrossValidation")
      .def_readonly("folds", &CrossValidation::folds)
      .def_readonly("interrupted", &CrossValidation::interrupted)
      .def_property_readonly("estimates", [](const CrossValidation& all) {
        return std::vector{all.accuracy, all.balanced_accuracy, all.f1, all.size, all.seconds};
      });
  module.def("cross_validate",
             [](const TaskInput& background, const TaskInput& examples, const TaskInput& bias,
                const TaskOptions& task_options, const LearnOptions& options, std::optional<int> folds) {
               std::vector<std::string> warnings;
               CrossValidation all = [&] {
                 const py::gil_scoped_release released;
                 return cross_validate_inputs(
                     background, examples, bias, task_options, options,
                     {folds, [&](const std::vector<std::string>& found) { warnings = found; }, {}});
               }();
               return std::pair(std::move(all), decoded(warnings));
             });
}

/// The search reports after every round, but the GIL is taken only for a new program.
Result learn_reporting(const Task& task, LearnOptions options,
                       const std::function<void(Rules, Score, double)>& on_best,
                       const std::optional<LoopObserver>& observer) {
  options.observer = observer.value_or(nullptr);
  Rules shown;
  options.on_progress = [&](const Progress& progress) {
    if (progress.program != shown) on_best(shown = progress.program, progress.score, progress.lower_bound);
  };
  return learn(task, options);
}

/// For forking.py, which says why.
void bind_threads(py::module_& module) {
  using Scheduler = tbb::task_scheduler_handle;
  py::class_<Scheduler>(module, "Scheduler", py::module_local()).def(py::init([] {
    return std::make_unique<Scheduler>(tbb::attach{});
  }));
  module.def(
      "end_idle_workers", [](Scheduler& scheduler) { return tbb::finalize(scheduler, std::nothrow); },
      WithoutGil());
  module.def(
      "call_on_own_thread",
      [](const std::function<void()>& call) { std::async(std::launch::async, std::cref(call)).get(); },
      WithoutGil());
}

}  // namespace
}  // namespace musper

PYBIND11_MODULE(_core, module) {
  using namespace musper;
  py::register_local_exception_translator(raise_in_python);
  py::class_<std::stop_token>(module, "StopToken", py::module_local())
      .def("stop_requested", &std::stop_token::stop_requested);
  py::class_<std::stop_source>(module, "StopSource", py::module_local())
      .def(py::init<>())
      .def("get_token", &std::stop_source::get_token)
      .def("request_stop", &std::stop_source::request_stop);
  bind_task(module);
  bind_options(module);
  bind_results(module);
  bind_explanations(module);
  bind_steps(module);
  bind_cross_validation(module);
  bind_tables(module);
  bind_threads(module);
  module.def("version", &version);
  module.def("learn", &learn_reporting, WithoutGil());
  module.def("test", &test, WithoutGil());
  module.def("predict", &predict, WithoutGil());
  module.def("find_musps", &find_musps, WithoutGil());
}
