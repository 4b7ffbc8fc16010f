#include "api/start_from.hpp"

#include <algorithm>
#include <array>

#include "api/differences.hpp"
#include "api/fitting.hpp"
#include "api/open_result.hpp"
#include "base/text.hpp"

namespace epiweave {
namespace {

/// How the data are read may change, since the model compares what was read.
void require_same_model(const Result& earlier, const Options& options, const ModelFamily& family) {
  // These change neither what a chain holds nor what it means.
  constexpr std::array<std::string_view, 4> kFree{"holdout", "kernels", "disable-move",
                                                  "future-lambda"};
  Options saved = earlier.provenance().options;
  std::vector<std::string> differences = option_differences(saved, options, {{"model"}}, false);
  if (differences.empty()) {
    family.migrate(saved);
    std::vector<OptionSpec> specs = family.model_options();
    std::erase_if(specs, [&](const OptionSpec& spec) {
      return std::ranges::count(kFree, spec.name) > 0 ||
             (names_file(spec) && spec.keywords.empty());
    });
    differences = option_differences(saved, options, specs, true);
  }
  if (!differences.empty()) fail_input("it is of another model: {}", join(differences, "; "));
}

}  // namespace

std::size_t start_from_fit(const Options& options, const ModelFamily& family, std::size_t chains,
                           FitJob& job, Progress& progress) {
  const Result earlier(options.text("start-from"));
  Handover handover;
  try {
    require_same_model(earlier, options, family);
    if (earlier.draws() == 0) fail_input("it has not finished its warm-up");
    handover = job.model->take_over(*bind_model(earlier), earlier.record().warmup);
  } catch (const InputError& error) {
    fail_input("cannot start from {}: {}. Leave out --start-from to start afresh.", earlier.path(),
               error.what());
  }
  job.starts.handover = std::move(handover.note);
  for (std::size_t chain = 0; chain < std::min(chains, earlier.chains()); ++chain)
    job.starts.saved.push_back({.draws = {}, .tallies = {}, .state = earlier.saved_state(chain)});
  progress.note(fmt::format("Starting from the chains of {}.", earlier.path()));
  if (earlier.chains() == 1 && chains > 1) {
    progress.warn(fmt::format(
        "{} has one chain, so all chains start at one point, and R-hat cannot show other modes.",
        earlier.path()));
  }
  return handover.warmup;
}

}  // namespace epiweave
