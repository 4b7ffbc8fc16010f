#include "cli/result_output.hpp"

#include <cerrno>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "api/open_result.hpp"
#include "base/error.hpp"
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
  const std::size_t samples = options.has("samples") ? options.integer("samples", 1, INT64_MAX) : 0;
  std::optional<std::uint64_t> seed;
  if (options.has("seed")) seed = options.integer("seed", 0, INT64_MAX);
  return forecast_result(model, result, horizon, seed, samples);
}

}  // namespace epiweave
