#include "api/library_fit.hpp"

#include <algorithm>

#include "api/catalogue.hpp"
#include "api/fitting.hpp"
#include "api/memory_data.hpp"
#include "api/result_contents.hpp"
#include "families/option_words.hpp"
#include "families/two_component.hpp"
#include "input/table.hpp"
#include "models/two_component/model.hpp"
#include "run/threads.hpp"
#include "store/writer.hpp"

namespace epiweave {
namespace {

class CallbackProgress final : public Progress {
 public:
  explicit CallbackProgress(const FitControl& control) : control_(control) {}

  void update(const std::string& status, double fraction, double seconds_left) override {
    if (control_.on_progress)
      control_.on_progress({status, std::clamp(fraction, 0.0, 1.0), std::max(seconds_left, 0.0)});
  }
  void note(const std::string& text) override {
    if (control_.on_note) control_.on_note(text, false);
  }
  void warn(const std::string& text) override {
    if (control_.on_note) control_.on_note(text, true);
  }
  void remark(const std::string& text) override {
    constexpr std::string_view kWarning = "warning: ";
    text.starts_with(kWarning) ? warn(text.substr(kWarning.size())) : note(text);
  }

 private:
  const FitControl& control_;
};

/// False if it was interrupted.
bool run_controlled(FitRequest request, const FitControl& control,
                    const std::vector<std::string>& notes) {
  CallbackProgress progress(control);
  for (const std::string& note : notes) progress.remark(note);
  check_whole("threads", static_cast<double>(control.threads), 0, 1024);
  World world;
  request.limits.threads =
      startable_threads(control.threads > 0 ? control.threads : world.node().cores);
  request.limits.interrupted = control.interrupted;

  std::optional<OutputFile> file;

  if (!control.out.empty()) {
    refuse_input_as_output(control.out, request.options,
                           fit_specs(find_family(request.options.text("model"))));
    request.options.set("out", control.out);
    request.options.set("resume", control.resume ? "true" : "false");
    request.options.set("force", control.force ? "true" : "false");
    request.output.file = &file.emplace(control.out);
    request.resume = claim_output(*request.output.file, request.options, progress);
  } else if (control.resume) {
    reject_setting("resume", "it needs --out, the file to go on with");
  }

  std::vector<std::string> names;
  if (control.on_draw) {
    request.on_layout = [&](const Layout& layout) { names = element_names(layout); };
    request.output.sink = [&](std::size_t chain, std::size_t index, const Draw& draw) {
      std::vector<std::pair<std::size_t, std::size_t>> edges;
      edges.reserve(draw.members.size());
      for (const std::uint32_t pair : draw.members)
        edges.emplace_back(pair_at(pair).from, pair_at(pair).to);
      control.on_draw({chain, index, names, draw.values, edges});
    };
  }
  return perform_fit(world, std::move(request), progress);
}

FitResult run_to_result(FitRequest request, const FitControl& control,
                        const std::vector<std::string>& notes) {
  const auto image = control.out.empty() ? std::make_shared<Bytes>() : nullptr;
  request.output.image = image;
  run_controlled(std::move(request), control, notes);
  return FitResult(std::make_shared<const FitResult::Contents>(
      image ? Result(std::move(*image), kUnsavedName) : Result(control.out)));
}

FitRequest typed_request(const FitData& data, const TwoComponentSettings& model,
                         const SamplingSettings& sampling, std::vector<std::string>& notes) {
  model.validate();
  sampling.validate();
  const bool given = model.graph == TwoComponentSettings::Graph::kGiven;
  if (!given && !data.edges.empty())
    reject_setting("graph", "the data have edges, so it must be kGiven");
  FitRequest request;
  request.data = with_side_data(
      to_tree(two_component::data_of(count_table(data.counts, unit_table(data.units), notes))),
      data);
  request.bind = [&model](const Tree& tree) {
    return std::make_unique<two_component::TwoComponentModel>(model,
                                                              two_component::from_tree(tree));
  };
  // The words that the result stores. As on the command line, a default does not count as given.
  Options& options = request.options;
  options.set("model", two_component_family().name());
  write_settings(model, options);
  write_sampling(sampling, options);
  const std::vector<OptionSpec> specs = fit_specs(two_component_family());
  for (const OptionSpec& spec : specs) {
    if (options.has(spec.name) && options.text(spec.name) == spec.fallback)
      options.erase(spec.name);
  }
  options.add_defaults(specs);
  return request;
}

/// What is in memory takes the place of the files that the options name for it.
Tree adopt_data(const FitData& data, Options& options, std::vector<std::string>& notes) {
  const ModelFamily& family = find_family(options.text("model"));
  options.erase("counts");
  for (const OptionSpec& spec : count_options()) {
    const bool for_any_table =
        std::ranges::count(table_options(), spec.name, &OptionSpec::name) > 0;
    if (options.given(spec.name) && !for_any_table)
      options.reject(spec.name, "it says how to read a file, and these counts are in memory");
  }
  if (has_side_data(data) && &family != &two_component_family())
    fail_input("--model {} takes neither edges nor covariates", family.name());
  std::optional<UnitTable> units = unit_table(data.units);
  if (units) {
    options.erase("units");
  } else if (options.has("units")) {
    units = read_units(options.text("units"), options, notes);
  }
  if (!data.time_covariates.empty()) options.erase("time-covariates");
  if (!data.pair_covariates.empty()) options.erase("pair-covariates");
  Options for_files = options;
  if (!data.edges.empty()) {
    for_files.set("graph", "none");
    for_files.set("weights", "adjacency");
    options.set("graph", "FILE");
  }
  const Tree tree = family.adopt(count_table(data.counts, units, notes), for_files, notes);
  return has_side_data(data) ? with_side_data(tree, data) : tree;
}

}  // namespace

FitResult fit_options(Options options, const FitData* data, FitControl control) {
  if (options.has("max-time")) options.reject("max-time", "only the program has it");
  if (options.has("threads")) control.threads = options.integer("threads", 1, 1024);
  if (options.has("out")) control.out = options.text("out");
  control.resume = control.resume || options.flag("resume");
  control.force = control.force || options.flag("force");
  if (options.flag("quiet")) control.on_progress = nullptr;
  settle_length(options);
  FitRequest request;
  if (options.has("checkpoint-every"))
    request.limits.checkpoint_interval = options.positive("checkpoint-every");
  std::vector<std::string> notes;
  if (data != nullptr)
    request.data = with_origins(options, [&] { return adopt_data(*data, options, notes); });
  request.options = std::move(options);
  return run_to_result(std::move(request), control, notes);
}

FitResult v1::fit(const FitData& data, const TwoComponentSettings& model,
                  const SamplingSettings& sampling, const FitControl& control) {
  std::vector<std::string> notes;
  FitRequest request = typed_request(data, model, sampling, notes);
  return run_to_result(std::move(request), control, notes);
}

bool v1::sample(const FitData& data, const TwoComponentSettings& model,
                const SamplingSettings& sampling, const FitControl& control) {
  std::vector<std::string> notes;
  FitRequest request = typed_request(data, model, sampling, notes);
  if (!control.out.empty()) reject_setting("out", "`sample` keeps no draws; `fit` does");
  return run_controlled(std::move(request), control, notes);
}

}  // namespace epiweave
