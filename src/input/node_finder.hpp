#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/options.hpp"
#include "input/unit_index.hpp"
#include "input/units.hpp"

namespace epiweave {

/// Turns the labels of a side file into positions among the data's `ids`, with the help of the
/// names in --units. Without ids, labels are numbered in order of appearance.
class NodeFinder {
 public:
  /// A unit that the data has lost to --where or --drop-units, or that only --units has.
  static constexpr int kLeftOut = -1;
  static constexpr int kUnknown = -2;

  NodeFinder(const std::vector<std::string>* ids, const Options& options);

  int find(std::string_view label);
  std::string explain(std::string_view label) const;
  const std::vector<std::string>* ids() const { return ids_; }
  const std::vector<std::string>& nodes() const { return ids_ != nullptr ? *ids_ : seen_.labels(); }
  /// The table of --units; empty without one.
  const UnitTable& listed();
  /// The labels that were left out only because the data is filtered, and so may be misspelt.
  const std::vector<std::string>& strangers() const { return strangers_; }

 private:
  int match(const UnitIndex& index, std::string_view label);

  const std::vector<std::string>* ids_;
  const Options& options_;
  std::optional<UnitIndex> index_;
  std::optional<UnitIndex> listed_index_;
  UnitTable listed_;
  LabelSet seen_;
  std::vector<int> nodes_;
  std::vector<std::string> strangers_;
};

}  // namespace epiweave
