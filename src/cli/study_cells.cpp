#include "cli/study_cells.hpp"

#include <algorithm>
#include <iostream>
#include <set>

#include "api/differences.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/command_line.hpp"
#include "cli/run_options.hpp"
#include "families/families.hpp"

namespace epiweave {
namespace {

constexpr std::size_t kMostCells = 1000;
constexpr std::string_view kSimulationOnly = "simulate.";

/// KEY=VALUE, where KEY is an option, `fix.NAME` or `prior.NAME`. A bare NAME that is no option
/// means `fix.NAME`, and `fix=NAME=VALUE` is understood too.
struct Setting {
  std::string key;
  std::string value;
  std::string origin;  ///< For errors.
};

Setting parse_setting(const Options& options, const std::string& option, const std::string& item) {
  const std::size_t equals = item.find('=');
  if (equals == std::string::npos)
    options.reject(option, fmt::format("'{}' is not KEY=VALUE", item));
  const std::string key = lowercase(trim(std::string_view(item).substr(0, equals)));
  const std::string value(trim(std::string_view(item).substr(equals + 1)));
  const bool list =
      key == "fix" || key == "prior" || key.ends_with(".fix") || key.ends_with(".prior");
  if (list && value.find('=') != std::string::npos) {
    return parse_setting(options, option, key + "." + value);
  }
  return {key, value, fmt::format("--{} {}", option, item)};
}

/// An empty value takes the option, or the name in its list, away.
void apply_setting(Options& options, const Setting& setting, const std::vector<OptionSpec>& specs) {
  std::string key = setting.key;
  if (find_spec(specs, key) == nullptr && key.find('.') == std::string::npos) key = "fix." + key;
  const std::string name = key.substr(0, key.find('.'));
  const OptionSpec* spec = find_spec(specs, name);
  if (spec == nullptr || (name != key && spec->kind != OptionSpec::Kind::kList)) {
    fail_input("{}: '{}' is not an option that can vary here", setting.origin, setting.key);
  }
  Options::Entry entry{{}, setting.origin, true};
  std::string prefix;
  if (name != key) {
    const std::string item = key.substr(name.size() + 1);
    entry.values = options.list(name);
    std::erase_if(entry.values, [&](auto& old) { return lowercase(split(old, '=')[0]) == item; });
    prefix = item + "=";
  }
  if (!setting.value.empty()) entry.values.push_back(prefix + setting.value);
  options.set(name, entry);
}

Options chosen_options(const Options& options, const std::vector<OptionSpec>& specs) {
  Options chosen;
  chosen.set("model", options.text("model"));
  for (const OptionSpec& spec : specs) {
    if (options.given(spec.name)) chosen.set(spec.name, options.entries().at(spec.name));
  }
  return chosen;
}

void read_designs(StudyCell& cell, std::set<std::string>& notes_shown) {
  std::vector<std::string> notes;
  cell.design = find_family(cell.simulated.text("model")).read_design(cell.simulated, notes);
  const Tree own = find_family(cell.fitted.text("model")).read_design(cell.fitted, notes);
  for (const auto& [group, arrays] : own.groups) {
    for (const auto& [name, array] : arrays) {
      const Array* simulated = cell.design.find(group, name);
      if (simulated == nullptr || !(*simulated == array)) cell.assumed[group][name] = array;
    }
  }
  for (const std::string& note : notes) {
    if (notes_shown.insert(note).second) std::cerr << note + '\n';
  }
}

StudyCell make_cell(const Options& options, const std::vector<Setting>& swept) {
  const ModelFamily& family = find_family(options.text("model"));
  const std::vector<OptionSpec> specs = concatenate({simulation_specs(family), replicate_specs()});
  StudyCell cell{"", {}, chosen_options(options, specs), {}, {}};
  std::vector<Setting> simulated;
  for (const std::string& item : options.list("simulate-with")) {
    simulated.push_back(parse_setting(options, "simulate-with", item));
  }
  for (Setting setting : swept) {
    cell.label +=
        fmt::format("{}{}={}", cell.label.empty() ? "" : ", ", setting.key, setting.value);
    if (setting.key.starts_with(kSimulationOnly)) {
      setting.key.erase(0, kSimulationOnly.size());
      simulated.push_back(setting);
    } else {
      apply_setting(cell.fitted, setting, specs);
    }
  }
  const ModelFamily* simulator = &family;
  for (const Setting& setting : simulated) {
    if (setting.key == "model") simulator = &find_family(setting.value);
  }
  const std::vector<OptionSpec> simulator_specs = simulation_specs(*simulator);
  cell.simulated = chosen_options(cell.fitted, simulator_specs);
  cell.simulated.set("model", simulator->name());
  for (const Setting& setting : simulated) {
    if (setting.key != "model") apply_setting(cell.simulated, setting, simulator_specs);
  }
  cell.simulated.add_defaults(simulator_specs);
  cell.fitted.add_defaults(specs).add_defaults(family.data_options());
  add_replicate_defaults(cell.fitted);
  return cell;
}

}  // namespace

std::vector<OptionSpec> simulation_specs(const ModelFamily& family) {
  return concatenate({family.simulation_options(), family.model_options()});
}

std::vector<OptionSpec> replicate_specs() {
  return concatenate(
      {{{"chains", OptionSpec::Kind::kValue, "N", "Per replicate. Default: 2"}}, length_options()});
}

void add_replicate_defaults(Options& fitted) {
  if (!fitted.has("chains")) fitted.set("chains", "2");
  if (fitted.has("draws")) return;
  if (!fitted.has("target-ess")) fitted.set("target-ess", csv_number(kReplicateEss));
  if (!fitted.has("max-rhat")) fitted.set("max-rhat", csv_number(kReplicateRhat));
  if (!fitted.has("max-draws")) {
    const double most = std::max(2500.0, 25 * fitted.real("target-ess", 1, 1e7));
    fitted.set("max-draws", std::to_string(static_cast<std::size_t>(most)));
  }
}

std::vector<std::string> sweep_values(const std::string& text) {
  return split(text, text.find('|') == std::string::npos ? ',' : '|');
}

std::vector<StudyCell> make_cells(const Options& options) {
  std::vector<std::vector<Setting>> grid(1);
  for (const std::string& item : options.list("sweep")) {
    const Setting sweep = parse_setting(options, "sweep", item);
    if (std::ranges::count(grid[0], sweep.key, &Setting::key) > 0) {
      options.reject("sweep", sweep.key + " is swept twice");
    }
    std::vector<std::vector<Setting>> larger;
    for (const std::vector<Setting>& point : grid) {
      for (const std::string& value : sweep_values(sweep.value)) {
        larger.push_back(point);
        larger.back().push_back({sweep.key, value, sweep.origin});
      }
    }
    if (larger.size() > kMostCells) {
      options.reject("sweep", fmt::format("a grid may have {} settings at most", kMostCells));
    }
    grid = std::move(larger);
  }
  std::vector<StudyCell> cells;
  std::set<std::string> notes_shown;
  for (const std::vector<Setting>& point : grid) {
    read_designs(cells.emplace_back(make_cell(options, point)), notes_shown);
  }
  return cells;
}

std::vector<std::string> cell_differences(const std::vector<StudyCell>& saved,
                                          const std::vector<StudyCell>& now) {
  if (saved.size() != now.size()) {
    return {fmt::format("--sweep had {} setting(s) and now has {}", saved.size(), now.size())};
  }
  for (std::size_t k = 0; k < saved.size(); ++k) {
    const auto compare = [&](Options StudyCell::*part, const std::vector<OptionSpec>& more) {
      const ModelFamily& family = find_family((saved[k].*part).text("model"));
      const auto specs = concatenate({{{"model"}}, simulation_specs(family), more});
      return option_differences(saved[k].*part, now[k].*part, specs, true);
    };
    std::vector<std::string> found = compare(&StudyCell::fitted, replicate_specs());
    if (found.empty()) {
      found = compare(&StudyCell::simulated, {});
      for (std::string& difference : found) difference.insert(0, "in the simulation, ");
    }
    if (found.empty()) found = data_differences(saved[k].design, now[k].design);
    if (found.empty()) found = data_differences(saved[k].assumed, now[k].assumed);
    if (!found.empty()) return found;
  }
  return {};
}

}  // namespace epiweave
