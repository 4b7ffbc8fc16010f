#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <fstream>

#include "base/error.hpp"
#include "families/families.hpp"
#include "families/option_words.hpp"
#include "models/common/smooth_model.hpp"

namespace epiweave {

inline Options with_defaults(const ModelFamily& family, Options options) {
  return options.add_defaults(family.data_options())
      .add_defaults(family.model_options())
      .add_defaults(family.simulation_options());
}

inline Simulation usable_simulation(const ModelFamily& family, const Options& options,
                                    Random& random) {
  for (;;) {
    Simulation simulation = family.simulate(options, {}, random);
    if (simulation.usable) return simulation;
  }
}

inline DrawsInMemory sample_chain(const Model& model, RunLength length, std::uint64_t seed = 1) {
  DrawsInMemory draws;
  draws.by_chain.resize(1);
  const auto chain = model.start(Random(seed, 99));
  for (std::size_t step = 0; step < length.warmup + length.draws * length.thin; ++step) {
    chain->step({step, length.warmup});
    if (step >= length.warmup && (step - length.warmup) % length.thin == 0) {
      draws.by_chain[0].push_back(chain->draw());
    }
  }
  return draws;
}

inline std::vector<double> series_of(const Model& model, const DrawsInMemory& draws,
                                     const std::string& name) {
  std::vector<double> series;
  series.reserve(draws.draws());
  const std::size_t place = model.layout().offset(name);
  for (const Draw& draw : draws.by_chain[0]) series.push_back(draw.values[place]);
  return series;
}

/// Compares the gradient by each free parameter with central differences.
inline void expect_gradient(const Model& bound, const ParameterValues& values,
                            double tolerance = 1e-5) {
  const auto& model = dynamic_cast<const SmoothModel&>(bound);
  std::vector<double> gradient(values.size());
  model.log_likelihood(values, gradient);
  for (const std::size_t k : model.parameters().free()) {
    ParameterValues above = values, below = values;
    above[k] *= 1 + 1e-5;
    below[k] *= 1 - 1e-5;
    const double by_log = (model.log_likelihood_at(above) - model.log_likelihood_at(below)) / 2e-5;
    EXPECT_NEAR(gradient[k] * values[k], by_log, tolerance * (1 + std::abs(by_log)))
        << model.parameters().name(k);
  }
}

/// A file that lasts as long as this object.
class DataFile {
 public:
  DataFile(const std::string& name, const std::string& text)
      : path_(testing::TempDir() + std::to_string(getpid()) + "-" + name) {
    std::ofstream(path_) << text;
  }
  ~DataFile() {
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
  }
  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

inline Tree read_text(const ModelFamily& family, const std::string& text, Options options = {}) {
  const DataFile file("data.csv", text);
  options.set("counts", file.path());
  std::vector<std::string> notes;
  return family.read(with_defaults(family, std::move(options)), notes);
}

/// The message of the InputError that reading `text` throws.
inline std::string complaint(const ModelFamily& family, const std::string& text,
                             const Options& options = {}) {
  try {
    family.bind(with_defaults(family, options), read_text(family, text, options));
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

inline auto names_both(const std::string& place, const std::string& cause) {
  return testing::AllOf(testing::HasSubstr(place), testing::HasSubstr(cause));
}

}  // namespace epiweave
