// The installed library as the module epiweave._core, which epiweave/_core.pyi describes.

#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <epiweave/fit.hpp>
#include <mutex>

namespace {

namespace nb = nanobind;
using epiweave::FitResult;
using Path = std::filesystem::path;

/// The library takes one thread at a time. Nobody waits for this while holding the GIL.
std::recursive_mutex library_mutex;

/// For its lifetime this thread may use the library, and Python's other threads run.
struct InLibrary {
  nb::gil_scoped_release released;
  std::lock_guard<std::recursive_mutex> lock{library_mutex};
};

/// Closing a result uses the library too, but the garbage collector must not wait for another
/// thread's fit. If the library is busy, the result is closed along with the next.
class Handle {
 public:
  explicit Handle(FitResult opened) : result(std::move(opened)) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    static auto& unclosed = *new std::vector<FitResult>;  // Guarded by the GIL.
    unclosed.push_back(std::move(result));
    if (const std::unique_lock lock(library_mutex, std::try_to_lock); lock) unclosed.clear();
  }

  FitResult result;
};

/// A message may quote bytes of a file that are not UTF-8.
nb::object lenient_text(std::string_view text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

/// Returns the result, and the exception that stopped the fit or None. An exception, be it from a
/// signal or a callback, stops the fit between steps, so that its draws and checkpoint are kept.
nb::tuple fit(const epiweave::Keywords& keywords, const nb::callable& on_progress,
              const nb::callable& on_note) {
  using Clock = std::chrono::steady_clock;
  // Taking the GIL from a busy thread takes 5 ms, which is more than many a step.
  constexpr std::chrono::milliseconds kSignalInterval(100);

  nb::object raised = nb::none();
  bool stop = false;
  const auto in_python = [&](const auto& call) {
    if (stop) return;
    const nb::gil_scoped_acquire acquired;
    try {
      call();
    } catch (const nb::python_error& error) {
      raised = nb::borrow(error.value());
      stop = true;
    }
  };

  epiweave::FitControl control;
  control.on_progress = [&](const epiweave::FitProgress& progress) {
    in_python([&] { on_progress(progress.status, progress.fraction, progress.seconds_left); });
  };
  control.on_note = [&](const std::string& text, bool warning) {
    in_python([&] { on_note(lenient_text(text), warning); });
  };
  Clock::time_point next_check;
  control.interrupted = [&] {
    if (Clock::now() < next_check) return stop;
    next_check = Clock::now() + kSignalInterval;
    in_python([] {
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
    });
    return stop;
  };

  std::unique_ptr<Handle> handle;
  {
    const InLibrary guard;
    handle = std::make_unique<Handle>(epiweave::fit_keywords(keywords, control));
  }
  return nb::make_tuple(nb::cast(handle.release(), nb::rv_policy::take_ownership), raised);
}

auto forecast_rows(const Handle& self, std::size_t horizon, std::optional<std::uint64_t> seed) {
  std::vector<std::tuple<std::string, std::size_t, std::string, double, double>> rows;
  for (const epiweave::ForecastQuantile& row : self.result.forecast(horizon, seed))
    rows.emplace_back(row.location, row.horizon, row.time, row.level, row.value);
  return rows;
}

/// A const member of FitResult, as a method of Handle.
template <typename Value, typename... Arguments>
auto method(Value (FitResult::*member)(Arguments...) const) {
  return [member](const Handle& self, Arguments... arguments) {
    const InLibrary guard;
    return (self.result.*member)(arguments...);
  };
}

}  // namespace

// NOLINTNEXTLINE(performance-unnecessary-value-param): the macro takes the module by value.
NB_MODULE(_core, module) {
  using namespace nb::literals;
  const nb::call_guard<InLibrary> in_library;

  PyObject* error_type = PyErr_NewExceptionWithDoc(
      "epiweave.Error", "Bad input or usage, with the command line's message.", PyExc_ValueError,
      nullptr);
  module.attr("Error") = nb::handle(error_type);
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* type) {
        try {
          std::rethrow_exception(thrown);
        } catch (const epiweave::Error& error) {
          PyErr_SetObject(static_cast<PyObject*>(type), lenient_text(error.what()).ptr());
        }
      },
      error_type);

  nb::class_<Handle>(module, "Result")
      .def("converged", method(&FitResult::converged))
      .def("finished", method(&FitResult::finished))
      .def("chains", method(&FitResult::chains))
      .def("draws_per_chain", method(&FitResult::draws_per_chain))
      .def("names", method(&FitResult::names))
      .def("units", method(&FitResult::units))
      .def("draws", method(&FitResult::draws))
      .def("summary_text", method(&FitResult::summary_text))
      .def("summary_json", method(&FitResult::summary_json))
      .def("tables", method(&FitResult::tables))
      .def("csv", method(&FitResult::csv))
      .def("report", method(&FitResult::report), "title"_a, "horizon"_a.none())
      .def("forecast", forecast_rows, "horizon"_a, "seed"_a.none(), in_library)
      .def(
          "save",
          [](const Handle& self, const Path& path, bool force) { self.result.save(path, force); },
          in_library);

  module.def("version", epiweave::version);
  module.def("fit", fit);
  module.def(
      "open", [](const Path& path) { return new Handle(FitResult(path.string())); },
      nb::rv_policy::take_ownership, in_library);
}
