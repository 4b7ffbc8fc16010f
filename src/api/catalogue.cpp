#include "api/catalogue.hpp"

#include "families/option_words.hpp"
#include "families/outbreak_family.hpp"
#include "run/plan.hpp"

namespace epiweave {
namespace {

class AllFamilies : public Catalogue {
 public:
  std::unique_ptr<Model> bind(const Options& options, const Tree& data) const override {
    return with_origins(options, [&] { return family(options).bind(options, data); });
  }

  Simulator simulator(const Options& options, const Tree& design) const override {
    const auto draw = [options, design](Random& random) {
      return with_origins(options,
                          [&] { return family(options).simulate(options, design, random); });
    };
    return {draw, family(options).condition(options)};
  }

  SamplingSettings sampling(const Options& options) const override {
    SamplingSettings settings;
    const auto count = [&](auto& field, const char* name, std::int64_t low,
                           std::int64_t high = FitPlan::kLongest) {
      if (options.has(name)) field = options.integer(name, low, high);
    };
    count(settings.seed, "seed", 0, INT64_MAX);
    count(settings.chains, "chains", 1, FitPlan::kMostChains);
    count(settings.warmup, "warmup", 0);
    count(settings.draws, "draws", 1);
    count(settings.thin, "thin", 1);
    count(settings.max_draws, "max-draws", 1);
    if (options.has("target-ess")) settings.target_ess = options.real("target-ess");
    if (options.has("max-rhat")) settings.max_rhat = options.real("max-rhat");
    if (options.has("start-from")) settings.start_from = options.text("start-from");
    with_origins(options, [&] { settings.validate(); });
    return settings;
  }

  Trial trial(const Options& options, const Tree& design) const override {
    const auto& outbreaks = dynamic_cast<const OutbreakFamily&>(family(options));
    return [process = outbreaks.process(options, design)](Random& random, Archive& outcomes) {
      OutbreakRun run = process.simulate(random);
      outcomes(run);
    };
  }

 private:
  static const ModelFamily& family(const Options& options) {
    return find_family(options.text("model"));
  }
};

}  // namespace

const Catalogue& catalogue() {
  static const AllFamilies all;
  return all;
}

void write_sampling(const SamplingSettings& settings, Options& options) {
  const auto write = [&](const char* name, const auto& field) {
    if (field) options.set(name, fmt::format("{}", *field));
  };
  write("seed", settings.seed);
  write("chains", settings.chains);
  write("warmup", settings.warmup);
  write("draws", settings.draws);
  write("thin", settings.thin);
  write("target-ess", settings.target_ess);
  write("max-rhat", settings.max_rhat);
  write("max-draws", settings.max_draws);
  if (!settings.start_from.empty()) options.set("start-from", settings.start_from);
}

}  // namespace epiweave
