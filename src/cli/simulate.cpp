#include "cli/simulate.hpp"

#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <list>

#include "base/error.hpp"
#include "cli/run_options.hpp"
#include "cli/simulate_outbreaks.hpp"
#include "cli/study_cells.hpp"
#include "families/families.hpp"
#include "run/simulation.hpp"
#include "run/streams.hpp"

namespace epiweave {
namespace {

ExitStatus run_simulate_command(const Invocation& invocation) {
  const Options& options = invocation.options;
  const ModelFamily& family = find_family(options.text("model"));
  if (const auto* outbreaks = dynamic_cast<const OutbreakFamily*>(&family)) {
    return simulate_outbreaks(invocation, *outbreaks);
  }
  const std::string& path = options.text("out");
  if (path.ends_with(".h5")) options.reject("out", "simulate writes CSV, so name a .csv file");
  std::vector<std::string> notes;
  const Tree design = family.read_design(options, notes);
  for (const std::string& note : notes) std::cerr << note + '\n';
  Random random = simulation_stream(options.integer("seed", 0, INT64_MAX));
  std::size_t redrawn = 0;
  ConsoleProgress progress(false);
  const Simulation simulation = simulate_usable(catalogue().simulator(options, design), random,
                                                redrawn, showing_redraws(progress));
  progress.clear();
  if (redrawn > 0) {
    std::cerr << fmt::format("Redrew {} data set(s) that failed the condition: {}.\n", redrawn,
                             family.condition(options));
  }
  for (const auto& [suffix, file] : write_simulation(family, simulation, path, options)) {
    std::cout << file << '\n';
  }
  return kDone;
}

}  // namespace

std::function<bool()> showing_redraws(Progress& progress) {
  return [&progress, failed = 0.0]() mutable {
    ++failed;
    progress.update(
        fmt::format("{} of at most {} data sets failed the condition", failed, kMostSimulations),
        failed / kMostSimulations, NAN);
    return true;
  };
}

std::map<std::string, std::string> write_simulation(const ModelFamily& family,
                                                    const Simulation& simulation,
                                                    const std::string& path,
                                                    const Options& options) {
  std::map<std::string, CsvTable> tables = family.tables(simulation);
  CsvTable truth{{"name", "value"}, {}};
  for (const auto& [name, value] : simulation.truth)
    truth.rows.push_back({name, csv_number(value)});
  tables.try_emplace("-truth", std::move(truth));

  std::map<std::string, std::string> paths;
  std::list<OutputFile> files;
  for (const auto& [suffix, table] : tables) {
    std::filesystem::path name = path;
    paths[suffix] =
        name.replace_filename(name.stem().string() + suffix + name.extension().string());
    refuse_input_as_output(name, options, simulation_specs(family));
    refuse_overwrite(files.emplace_back(name), options);
  }
  auto table = tables.begin();
  for (const OutputFile& file : files) {
    file.replace([&] {
      std::ofstream stream(file.scratch());
      write_csv(stream, (table++)->second);
      stream.close();
      if (!stream) file.fail(std::strerror(errno));
    });
  }
  return paths;
}

Command simulate_command() {
  using enum OptionSpec::Kind;
  return {
      .name = "simulate",
      .summary = "Draw data, and the truth behind it, from given values or from the prior",
      .description =
          "Values that --fix leaves open are drawn from the prior. The data go to --out, as `fit` "
          "reads them, and the truth to files beside it: for sim.csv, sim-truth.csv and the "
          "model's "
          "other tables, such as sim-edges.csv. Their names are printed.",
      .examples = {"epiweave simulate --n-units 15 --steps 198 --fix migration=0.1 --out sim.csv"},
      .options = {{"out", kPath, "FILE.csv", "Where the data go"},
                  seed_option(),
                  {"force", kFlag, "", "Overwrite the files"}},
      .family_options = simulation_specs,
      .run = run_simulate_command,
  };
}

}  // namespace epiweave
