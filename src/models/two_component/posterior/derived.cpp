#include "models/two_component/posterior/derived.hpp"

#include "models/two_component/sampler/tempered_chain.hpp"

namespace epiweave::two_component {

ShockRecord Posterior::shock_record(std::size_t chain) const {
  const Bytes saved = draws.saved_state(chain);
  Archive archive(saved);
  if (spec.temperatures > 1) TemperedChain::skip_to_replicas(archive);
  return Checkpoint::read_shock_record(archive);
}

void ShockMoments::add(const ShockRecord& record) {
  count += record.count();
  sums.resize(std::max(sums.size(), record.sums().size()));
  squares.resize(sums.size());
  for (std::size_t k = 0; k < record.sums().size(); ++k) {
    sums[k] += record.sums()[k];
    squares[k] += record.squares()[k];
  }
}

std::vector<State> Posterior::states(std::size_t most, ShockMoments* moments) const {
  std::vector<State> all;
  if (!spec.shocks) {
    for (const Draw& draw : draws.spread(most)) all.push_back(recorder.to_state(draw));
    return all;
  }
  const std::size_t chains = std::min(draws.chains(), kRecordingChains);
  for (std::size_t chain = 0; chain < chains; ++chain) {
    const std::size_t share = (chain + 1) * most / chains - chain * most / chains;
    if (share == 0 && moments == nullptr) continue;
    const ShockRecord record = shock_record(chain);
    if (moments != nullptr) moments->add(record);
    const std::size_t count = std::min(share, record.kept());
    for (std::size_t k = 1; k <= count; ++k)
      all.push_back(record.state(k * record.kept() / count - 1, recorder));
  }
  return all;
}

}  // namespace epiweave::two_component
