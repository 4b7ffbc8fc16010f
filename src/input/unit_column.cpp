#include "input/unit_column.hpp"

#include "input/unit_index.hpp"
#include "input/units.hpp"

namespace epiweave {

UnitColumn read_unit_column(const Table& table, std::size_t column,
                            const std::vector<std::size_t>& rows, const Options& options,
                            std::vector<std::string>& notes) {
  const UnitTable units =
      options.has("units") ? read_units(options.text("units"), options, notes) : UnitTable();
  const UnitIndex index(units.ids, units.names);
  LabelSet labels;
  std::vector<std::size_t> of_row;
  for (const std::size_t row : rows) {
    if (table.missing(row, column)) table.reject(row, column, "the unit is missing");
    const std::string_view label = table.text(row, column);
    const std::optional<std::size_t> unit =
        units.ids.empty() ? labels.add(label) : index.find(label);
    if (!unit) table.reject(row, column, index.explain(label, units.file));
    of_row.push_back(*unit);
  }
  warn_of_lookalikes(labels.labels(), table.file(), notes);
  return {units.ids.empty() ? labels.labels() : units.ids, std::move(of_row)};
}

}  // namespace epiweave
