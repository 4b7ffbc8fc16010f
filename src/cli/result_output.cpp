#include "cli/result_output.hpp"

#include <cerrno>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "base/error.hpp"
#include "cli/open_result.hpp"
#include "summary/words.hpp"

namespace epiweave {

std::vector<OptionSpec> ResultOutput::with_options(std::vector<OptionSpec> specs,
                                                   std::string help) {
  specs.push_back({"out", OptionSpec::Kind::kPath, "FILE", std::move(help)});
  specs.push_back({"force", OptionSpec::Kind::kFlag, "", "Overwrite an existing --out."});
  return specs;
}

ResultOutput::ResultOutput(const Invocation& call) {
  if (!call.options.has("out")) return;
  const std::string& path = call.options.text("out");
  if (std::error_code ignored; std::filesystem::equivalent(path, call.arguments[0], ignored)) {
    call.options.reject("out", fmt::format("{} is the result that is being read", path));
  }
  file_.emplace(path);
  if (file_->exists() && !call.options.flag("force")) {
    fail_input("{} exists. Add --force to overwrite it.", path);
  }
}

void ResultOutput::write(const std::function<void(std::ostream&)>& print) const {
  if (!file_) return print(std::cout);
  file_->replace([&] {
    std::ofstream out(file_->scratch(), std::ios::binary);
    print(out);
    out.close();
    if (!out) file_->fail(std::strerror(errno));
  });
  std::cerr << "Wrote " << file_->path() << '\n';
}

Result open_draws(const std::string& path) {
  if (is_study(path)) {
    fail_input("{} is a calibration study, not a fit. `summary` and `report` read studies.", path);
  }
  Result result = open_result(path);
  if (result.draws() == 0) {
    fail_input("{} has no draws yet. Go on with `epiweave fit --resume --out {}`.", path,
               shell_word(path));
  }
  return result;
}

QuantileForecast forecast_fit(const Model& model, const Result& result, std::size_t horizon,
                              const Options& options) {
  // A stream that no chain has.
  constexpr std::uint64_t kForecastStream = 0xF0CA'0000'0000'0000;
  constexpr std::size_t kSurelySmallHorizon = 16;
  constexpr double kMostBytes = 2e9;
  const std::uint64_t seed =
      options.has("seed") ? options.integer("seed", 0, INT64_MAX) : result.provenance().seed;
  const Random random(seed, kForecastStream);
  if (horizon > kSurelySmallHorizon) {
    // Only the model knows how many paths it draws, so ask it for one step first.
    const Forecast step = model.forecast(result, 1, random);
    const auto step_bytes =
        static_cast<double>(sizeof(double) * step.paths.size() * step.locations.size());
    if (step_bytes * static_cast<double>(horizon) > kMostBytes) {
      options.reject(
          "horizon",
          fmt::format("the simulated paths would take over 2 GB; the limit for this fit is {:.0f}",
                      std::max<double>(kSurelySmallHorizon, std::floor(kMostBytes / step_bytes))));
    }
  }
  return forecast_quantiles(model.forecast(result, horizon, random));
}

}  // namespace epiweave
