#pragma once

#include <vector>

#include "models/two_component/model/spec.hpp"

namespace epiweave::two_component {

/// A linear predictor whose columns vary by unit and time. Threads may call it for distinct units.
class CellPredictor {
 public:
  /// Whose coefficient a column has. That of an offset is 1, and its block kBlocks.
  struct Term {
    Block block;
    std::size_t element;
  };

  /// Each takes what the model has for that part.
  static CellPredictor endemic(const Spec& spec);
  static CellPredictor epidemic(const Spec& spec);
  static CellPredictor dispersion(const Spec& spec);

  const std::vector<Term>& terms() const { return terms_; }
  ConstRow column(std::size_t unit, std::size_t term) const { return rows_[unit][term]; }

  void set_coefficients(const Values& values);
  void sum(std::size_t unit, Row out) const;
  /// Notes a unit's derivatives by the predictor.
  void note_slopes(std::size_t unit, ConstRow by_predictor);
  /// Adds `scale` times the derivatives by the coefficients, from all that were noted.
  void add_slopes(double scale, Values& slopes) const;

 private:
  explicit CellPredictor(const Spec& spec);
  void add_design(Block block, const Design& design);
  /// Elements [first, first + count) of History::terms.
  void add_history(Block block, std::size_t first, std::size_t count);

  const Spec& spec_;
  std::size_t length_;
  std::vector<Term> terms_;
  std::vector<double> coefficients_;
  std::vector<Grid> owned_;
  /// By unit, and then by term.
  std::vector<std::vector<ConstRow>> rows_;
  std::vector<std::vector<double>> slopes_;
};

}  // namespace epiweave::two_component
