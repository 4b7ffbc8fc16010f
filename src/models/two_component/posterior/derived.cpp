#include "models/two_component/posterior/derived.hpp"

#include "models/two_component/sampler/tempered_chain.hpp"

namespace epiweave::two_component {

ShockRecord Posterior::shock_record(std::size_t chain) const {
  const Bytes saved = draws.saved_state(chain);
  Random random;
  if (spec.temperatures > 1) {
    TemperedChain restored(spec, random);
    from_bytes(saved, restored);
    return std::move(restored.coldest().workspace().shock_record);
  }
  TwoComponentChain restored(spec, dispersed_state(spec, random), schedule(spec), random);
  from_bytes(saved, restored);
  return std::move(restored.workspace().shock_record);
}

std::vector<State> Posterior::states(std::size_t most) const {
  std::vector<State> all;
  if (!spec.shocks) {
    for (const Draw& draw : draws.spread(most)) all.push_back(recorder.to_state(draw));
    return all;
  }
  for (std::size_t chain = 0; chain < draws.chains(); ++chain) {
    const std::size_t share = (chain + 1) * most / draws.chains() - chain * most / draws.chains();
    if (share == 0) continue;
    const ShockRecord record = shock_record(chain);
    const std::size_t count = std::min(share, record.kept());
    for (std::size_t k = 1; k <= count; ++k)
      all.push_back(record.state(k * record.kept() / count - 1, recorder));
  }
  return all;
}

}  // namespace epiweave::two_component
