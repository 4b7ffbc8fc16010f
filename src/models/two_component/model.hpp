#pragma once

#include "models/model.hpp"
#include "models/two_component/model/record.hpp"

namespace epiweave::two_component {

class TwoComponentModel : public Model {
 public:
  TwoComponentModel(const Settings& settings, Data data);
  TwoComponentModel(const TwoComponentModel&) = delete;
  TwoComponentModel& operator=(const TwoComponentModel&) = delete;

  const Spec& spec() const { return spec_; }
  const Layout& layout() const override { return recorder_.layout(); }
  RunLength default_length() const override;
  double bytes_per_chain() const override;
  std::unique_ptr<Chain> start(Random random) const override;
  Handover take_over(const Model& earlier, std::size_t warmup) const override;
  std::unique_ptr<Chain> start_from(const Bytes& note, const Bytes& state,
                                    Random random) const override;
  NamedValues scored(const Draw& draw) const override;
  Tree derive(const DrawSource& draws, Random random) const override;
  Forecast forecast(const DrawSource& draws, std::size_t horizon, Random random) const override;

 private:
  Spec spec_;
  Recorder recorder_;
};

}  // namespace epiweave::two_component
