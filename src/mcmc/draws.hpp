#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "base/archive.hpp"

namespace epiweave {

/// A quantity that a chain records with each draw.
struct Variable {
  std::string name;
  /// Empty for a scalar.
  std::string dimension{};
  std::size_t size = 1;
  /// The elements that the summary lists and the stop rules watch, as `name` or `name[k]`.
  std::vector<std::size_t> monitored{0};
  /// `posterior`, or `sample_stats` for `lp` and its like.
  std::string group = "posterior";
  /// Added to k in `name[k]`: 1 for a variable that starts at time 1.
  std::size_t first_index = 0;
  /// The dimension's labels; if empty, its elements are numbered from `first_index`.
  std::vector<std::string> labels{};

  static Variable scalar(std::string name, std::string group = "posterior");
  /// A vector with every element monitored.
  static Variable vector(std::string name, std::string dimension, std::size_t size);
  std::string element_name(std::size_t element) const;
};

/// The order of values in a draw: each variable's elements, one variable after another.
struct Layout {
  std::vector<Variable> variables;
  /// If not empty, each draw also holds a set of numbers below `set_universe`, such as the pairs
  /// that a graph links. The result file keeps the sets in the group of this name.
  std::string set_group{};
  std::size_t set_universe = 0;

  std::size_t width() const;
  bool has(std::string_view name) const;
  /// The place of the variable's first element. Throws std::out_of_range if there is none.
  std::size_t offset(std::string_view name) const;
  /// Names and places of the monitored elements.
  std::vector<std::pair<std::string, std::size_t>> monitored() const;
};

struct Draw {
  std::vector<double> values;
  std::vector<std::uint32_t> members;  ///< The set, in increasing order.

  bool operator==(const Draw&) const = default;
  template <class Archive>
  void archive(Archive& archive) {
    archive(values, members);
  }
};

/// Kept draws, in memory or in a file. Not safe for threads. Reading in order is the fastest.
class DrawSource {
 public:
  virtual ~DrawSource() = default;
  virtual std::size_t chains() const = 0;
  virtual std::size_t draws() const = 0;  ///< Per chain.
  virtual Draw read(std::size_t chain, std::size_t draw) const = 0;

  /// These two go over all draws, and read no more than they pass on: `size` values of one
  /// variable, from `place` in Draw::values and chain by chain; or, in any order, a chain and its
  /// members.
  virtual void for_each_value(std::size_t place, std::size_t size,
                              const std::function<void(std::span<const double>)>& take) const;
  virtual void for_each_set(
      const std::function<void(std::size_t, const std::vector<std::uint32_t>&)>& take) const;

  /// What the chain's `archive` saved when these draws were stored; empty if that is not known.
  virtual Bytes saved_state(std::size_t /*chain*/) const { return {}; }

  /// At most `most` draws, evenly spread over all chains.
  std::vector<Draw> spread(std::size_t most) const;
};

class DrawsInMemory : public DrawSource {
 public:
  std::size_t chains() const override { return by_chain.size(); }
  std::size_t draws() const override { return by_chain.empty() ? 0 : by_chain[0].size(); }
  Draw read(std::size_t chain, std::size_t draw) const override { return by_chain[chain][draw]; }
  Bytes saved_state(std::size_t chain) const override {
    return chain < states.size() ? states[chain] : Bytes();
  }

  std::vector<std::vector<Draw>> by_chain;
  std::vector<Bytes> states;  ///< May be empty.
};

}  // namespace epiweave
