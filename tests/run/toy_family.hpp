#pragma once

// A model with a known posterior, whose faults can be switched on. `x` is Normal(0, 1), and so is
// the noise on its one observation. Each of 20 switches is on with a probability that all share,
// 0.2 or 0.8, and is seen through noise.

#include <atomic>
#include <chrono>
#include <cmath>
#include <thread>

#include "base/error.hpp"
#include "run/catalogue.hpp"

namespace epiweave {

inline constexpr std::uint32_t kToySwitches = 20;
/// Of all chains of this process.
inline std::atomic<std::size_t> toy_steps = 0;

struct ToyPosterior {
  std::string fault;
  double y = 0;
  std::vector<double> seen;

  double odds_from_data(std::size_t k) const {
    return std::exp((seen[k] - 0.5) * (fault == "sure-edges" ? 2.5 : 1));
  }
  double chance_of_dense() const {
    double odds = 1;
    for (std::size_t k = 0; k < seen.size(); ++k) {
      odds *= (0.2 + 0.8 * odds_from_data(k)) / (0.8 + 0.2 * odds_from_data(k));
    }
    return odds / (1 + odds);
  }
};

class ToyChain : public Chain {
 public:
  ToyChain(const ToyPosterior& posterior, Random random)
      : posterior_(posterior), random_(random), x_(random_.normal(0, 3)), id_(x_) {}

  void step(const Stage& stage) override {
    const std::string& fault = posterior_.fault;
    if (fault == "throws" && stage.step == 50) fail_input("the toy broke");
    // One chain's steps turn slow without warning, which cuts rounds short.
    if (fault == "stalls" && id_ > 0 && stage.step / 10 == 15) {
      std::this_thread::sleep_for(std::chrono::milliseconds(40));
    }
    ++toy_steps;
    double mean = posterior_.y / 2 + (fault == "biased" ? 0.3 : 0);
    if (fault.ends_with("slow")) std::this_thread::sleep_for(std::chrono::microseconds(200));
    if (fault.starts_with("late") && stage.step < 130) mean += 6;
    if (fault == "modes" && id_ > 0) mean += 6;
    const double sd = std::sqrt(0.5) * (fault == "narrow" ? 0.7 : 1);
    if (fault != "stuck") x_ = mean + 0.8 * (x_ - mean) + random_.normal(0, 0.6 * sd);
    const double prior_odds = random_.bernoulli(posterior_.chance_of_dense()) ? 4 : 0.25;
    on_.clear();
    for (std::uint32_t k = 0; k < kToySwitches; ++k) {
      const double odds = prior_odds * posterior_.odds_from_data(k);
      if (random_.bernoulli(odds / (1 + odds))) on_.push_back(k);
    }
  }
  Draw draw() const override { return {{x_, static_cast<double>(on_.size()), 7}, on_}; }
  std::vector<MoveTally> tallies() const override { return {}; }
  void archive(Archive& archive) override { archive(random_, x_, on_); }

 private:
  const ToyPosterior& posterior_;
  Random random_;
  double x_;
  double id_;
  std::vector<std::uint32_t> on_;
};

class ToyModel : public Model {
 public:
  explicit ToyModel(ToyPosterior posterior) : posterior_(std::move(posterior)) {}
  const Layout& layout() const override { return layout_; }
  RunLength default_length() const override { return {30, 300, 1}; }
  double bytes_per_chain() const override { return posterior_.fault == "huge" ? 1e15 : 0; }
  std::unique_ptr<Chain> start(Random random) const override {
    return std::make_unique<ToyChain>(posterior_, random);
  }
  Tree derive(const DrawSource& draws, Random /*random*/) const override {
    if (posterior_.fault == "underivable") fail_input("the toy has no fitted values");
    Tree tree;
    tree["graph"]["chain"] = Array::integers("chain", std::vector<double>(draws.chains()));
    for (double k = 0; double& chain : tree["graph"]["chain"].numbers) chain = k++;
    tree["graph"]["last_x"] = Array::scalar(draws.read(0, draws.draws() - 1).values[0]);
    return tree;
  }

 private:
  ToyPosterior posterior_;
  Layout layout_{{Variable::scalar("x"), Variable::scalar("count"), Variable::scalar("constant")},
                 "graph",
                 kToySwitches};
};

class ToyCatalogue : public Catalogue {
 public:
  std::unique_ptr<Model> bind(const Options& options, const Tree& data) const override {
    return std::make_unique<ToyModel>(ToyPosterior{options.text("fault"),
                                                   data.at("observed_data", "y").numbers[0],
                                                   data.at("observed_data", "seen").numbers});
  }
  Simulator simulator(const Options& /*options*/, const Tree& /*design*/) const override {
    return {simulate, "y is below 0"};
  }
  SamplingSettings sampling(const Options& options) const override {
    SamplingSettings settings;
    const auto read = [&](auto& field, const char* name) {
      if (options.has(name)) field = options.real(name);
    };
    read(settings.chains, "chains");
    read(settings.draws, "draws");
    read(settings.thin, "thin");
    read(settings.target_ess, "target-ess");
    read(settings.max_rhat, "max-rhat");
    read(settings.max_draws, "max-draws");
    return settings;
  }
  Trial trial(const Options& /*options*/, const Tree& /*design*/) const override { return {}; }

  static Simulation simulate(Random& random) {
    Simulation simulation;
    const double x = random.normal();
    const double y = random.normal(x);
    const double density = random.bernoulli(0.5) ? 0.8 : 0.2;
    std::vector<double> seen;
    for (std::uint32_t k = 0; k < kToySwitches; ++k) {
      const bool on = random.bernoulli(density);
      if (on) simulation.members.push_back(k);
      seen.push_back(random.normal(on ? 1 : 0));
    }
    simulation.data["observed_data"] = {{"y", Array::scalar(y)}, {"seen", Array::reals("k", seen)}};
    simulation.truth = {{"x", x}, {"count", simulation.members.size()}, {"constant", 7}};
    simulation.usable = y < 0;  // Half of all data, and it says much about x.
    return simulation;
  }
};

inline const ToyCatalogue kToys;

}  // namespace epiweave
