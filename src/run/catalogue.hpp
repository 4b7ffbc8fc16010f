#pragma once

#include <functional>

#include "base/options.hpp"
#include "epiweave/sampling.hpp"
#include "models/model.hpp"

namespace epiweave {

/// A model with its settings, ready to draw parameters and data. Safe to share between threads.
struct Simulator {
  std::function<Simulation(Random&)> draw;
  std::string condition;  ///< In words, what usable data meet.
};

/// One random experiment, which appends its outcome to the archive.
using Trial = std::function<void(Random&, Archive&)>;

/// The front end's knowledge of models. A run stores the options that describe one, and sends them
/// to other ranks, but only this reads them. It opens no file, and lasts as long as the process.
class Catalogue {
 public:
  virtual ~Catalogue() = default;
  virtual std::unique_ptr<Model> bind(const Options& options, const Tree& data) const = 0;
  virtual Simulator simulator(const Options& options, const Tree& design) const = 0;
  virtual SamplingSettings sampling(const Options& options) const = 0;
  virtual Trial trial(const Options& options, const Tree& design) const = 0;
};

}  // namespace epiweave
