#pragma once

// Reading result files. docs/results-file.md describes the format.

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "base/archive.hpp"
#include "base/error.hpp"
#include "base/options.hpp"
#include "base/tree.hpp"
#include "mcmc/draws.hpp"
#include "mcmc/stage.hpp"

namespace epiweave {

inline constexpr int kFormatVersion = 1;

/// What every result file says of itself.
struct Provenance {
  enum class Kind : std::uint8_t { kFit, kStudy, kBacktest };

  Kind kind = Kind::kFit;
  std::string program_version = EPIWEAVE_VERSION;
  std::string vector_target;
  std::string model;  ///< ModelFamily::name.
  std::uint64_t seed = 0;
  /// The whole resolved configuration. That of a fit has `chains`, `warmup` and `thin`. If a length
  /// was given, it has either `draws` or all of `target-ess`, `max-rhat` and `max-draws`.
  Options options;
  /// False if the run stopped early and `--resume` would go on with it.
  bool finished = false;
};

/// "a fit", "a calibration study" or "a backtest".
std::string kind_in_words(Provenance::Kind kind);

/// How a fit went. Times are wall time, summed over the run and its resumptions.
struct FitRecord {
  std::size_t warmup = 0;  ///< Steps per chain.
  std::size_t thin = 1;
  std::size_t steps = 0;  ///< Done by every chain; fewer than `warmup` if it stopped in warm-up.
  double warmup_seconds = 0;
  double sampling_seconds = 0;
  std::size_t ranks = 1;
  std::size_t threads = 1;
  std::vector<std::vector<MoveTally>> tallies;  ///< By chain.
  bool derived = false;                         ///< Whether the file holds Model::derive's groups.

  double target_ess = 400, max_rhat = 1.01;  ///< What the verdict asks of it.
  bool has_target = false;                   ///< Whether those also decide its length.
  std::size_t first_warmup = 0;              ///< `warmup`, before it was lengthened.
  std::size_t lengthenings = 0;
  bool may_lengthen = false;  ///< Whether it may yet drop its draws for a longer warm-up.
};

/// Where a chain stands, as a rank reports it and a checkpoint holds it.
struct ChainReport {
  std::size_t steps = 0;
  std::vector<Draw> draws;  ///< Made, and not yet stored.
  std::vector<MoveTally> tallies;
  Bytes state;

  void archive(Archive& archive) { archive(steps, draws, tallies, state); }
};

/// One element of the draws: `trace[chain][draw]`.
using ChainTraces = std::vector<std::vector<double>>;

/// A file that cannot be read as it was written.
class DamagedResult : public InputError {
 public:
  using InputError::InputError;
};

/// Like every reader here, throws an InputError if the file is absent, foreign or damaged.
Provenance read_provenance(const std::string& path);

/// The result of a fit. A run that stopped in warm-up has no draws.
class Result : public DrawSource {
 public:
  explicit Result(const std::string& path);
  /// From the bytes of a file. `name` stands for its path in messages.
  Result(Bytes image, const std::string& name);
  Result(Result&&) noexcept;
  Result& operator=(Result&&) noexcept;
  ~Result() override;

  const std::string& path() const;
  const Provenance& provenance() const;
  const FitRecord& record() const;
  const Layout& layout() const;
  /// As ModelFamily::read returned it.
  const Tree& data() const;
  /// The data and the groups of Model::derive.
  const Tree& tree() const;
  /// Adds to `tree`, in memory only.
  void add_derived(Tree groups);

  std::size_t chains() const override;
  std::size_t draws() const override;
  Draw read(std::size_t chain, std::size_t draw) const override;
  void for_each_value(std::size_t place, std::size_t size,
                      const std::function<void(std::span<const double>)>& take) const override;
  void for_each_set(const std::function<void(std::size_t, const std::vector<std::uint32_t>&)>& take)
      const override;
  Bytes saved_state(std::size_t chain) const override;
  /// The element at `place` in Draw::values, which is far quicker than reading whole draws.
  ChainTraces trace(std::size_t place) const;
  /// Several elements, in one pass over each variable.
  std::vector<ChainTraces> traces(const std::vector<std::size_t>& places) const;
  /// What a chain needs to go on, as it was published: the bytes of a ChainReport.
  Bytes chain_state(std::size_t chain) const;
  ChainReport chain_report(std::size_t chain) const;

  /// The bytes of the file as it was opened, whatever has been saved at its path since.
  Bytes image() const;

 private:
  void read_outline();

  struct Open;
  std::unique_ptr<Open> open_;
};

/// A result without draws: a study or a backtest, whose record gives the tree its meaning.
struct Document {
  Provenance provenance;
  Tree tree;
};

/// Throws an InputError if the file is of another kind.
Document read_document(const std::string& path, Provenance::Kind kind = Provenance::Kind::kStudy);

}  // namespace epiweave
