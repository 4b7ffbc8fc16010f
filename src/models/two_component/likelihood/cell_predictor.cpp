#include "models/two_component/likelihood/cell_predictor.hpp"

namespace epiweave::two_component {

CellPredictor::CellPredictor(const Spec& spec)
    : spec_(spec), length_(padded_length(spec.steps)), rows_(spec.units), slopes_(spec.units) {}

CellPredictor CellPredictor::endemic(const Spec& spec) {
  CellPredictor predictor(spec);
  predictor.add_design(kCellCoefficient, spec.terms.cells);
  predictor.add_design(kBlocks, spec.terms.offsets);
  predictor.add_history(kBlocks, 0, spec.history ? 1 : 0);
  predictor.add_history(kHistoryCoefficient, 1, spec.blocks[kHistoryCoefficient].size);
  return predictor;
}

CellPredictor CellPredictor::epidemic(const Spec& spec) {
  CellPredictor predictor(spec);
  predictor.add_design(kEpidemicCoefficient, spec.terms.epidemic_cells);
  return predictor;
}

CellPredictor CellPredictor::dispersion(const Spec& spec) {
  CellPredictor predictor(spec);
  predictor.add_history(kDispersionHistory, 1, spec.blocks[kDispersionHistory].size);
  return predictor;
}

void CellPredictor::add_design(Block block, const Design& design) {
  for (std::size_t element = 0; element < design.columns.size(); ++element) {
    const std::vector<double>& column = design.columns[element];
    Grid& grid = owned_.emplace_back(spec_.precision, spec_.units, length_);
    for (std::size_t k = 0; k < column.size(); ++k)
      grid.set(k % spec_.units, k / spec_.units, column[k]);
    terms_.push_back({block, element});
    for (std::size_t i = 0; i < spec_.units; ++i) rows_[i].push_back(grid.row(i));
  }
}

void CellPredictor::add_history(Block block, std::size_t first, std::size_t count) {
  for (std::size_t element = 0; element < count; ++element) {
    terms_.push_back({block, element});
    for (std::size_t i = 0; i < spec_.units; ++i)
      rows_[i].push_back(spec_.history->row(i, first + element));
  }
}

void CellPredictor::set_coefficients(const Values& values) {
  coefficients_.clear();
  for (const auto [block, element] : terms_)
    coefficients_.push_back(block == kBlocks ? 1 : values[block][element]);
}

void CellPredictor::sum(std::size_t unit, Row out) const {
  spec_.kernels->combine(rows_[unit], coefficients_.data(), length_, out);
}

void CellPredictor::note_slopes(std::size_t unit, ConstRow by_predictor) {
  slopes_[unit].resize(terms_.size());
  for (std::size_t k = 0; k < terms_.size(); ++k) {
    if (terms_[k].block != kBlocks)
      slopes_[unit][k] = spec_.kernels->dot(by_predictor, rows_[unit][k], length_);
  }
}

void CellPredictor::add_slopes(double scale, Values& slopes) const {
  for (const std::vector<double>& unit : slopes_) {
    for (std::size_t k = 0; k < unit.size(); ++k) {
      if (terms_[k].block != kBlocks) slopes[terms_[k].block][terms_[k].element] += scale * unit[k];
    }
  }
}

}  // namespace epiweave::two_component
