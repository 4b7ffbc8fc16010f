#include <algorithm>
#include <iostream>
#include <optional>

#include "base/csv.hpp"
#include "base/error.hpp"
#include "cli/command.hpp"
#include "cli/network_tools.hpp"
#include "cli/text_output.hpp"
#include "input/fasta.hpp"
#include "input/table.hpp"
#include "phylogeny/distances.hpp"
#include "phylogeny/upgma.hpp"

namespace epiweave {
namespace {

DistanceSettings distance_settings(const Sequences& read, const Options& options) {
  const bool uneven = std::ranges::any_of(
      read.bases, [&](const std::string& bases) { return bases.size() != read.bases[0].size(); });
  if (uneven && !options.flag("align")) {
    print_remarks({"The sequences differ in length, so each pair is aligned"});
  }
  const DistanceSettings settings{
      .align = uneven || options.flag("align") || options.text("what") == "alignments",
      .count_gaps = options.choice("gaps", {"count", "skip"}) == "count",
      .per_site = options.flag("per-site")};
  const auto poorly_read = std::ranges::count_if(read.bases, [](const std::string& bases) {
    return 10 * std::ranges::count(bases, 'N') > std::ssize(bases);
  });
  if (poorly_read > 0 && !settings.per_site) {
    print_remarks({fmt::format(
        "warning: over a tenth of the bases are unknown in {}, which will seem too close to all "
        "others. --per-site allows for that.",
        how_many(poorly_read, "sequence"))});
  }
  return settings;
}

void write_district_pairs(const TextOutput& file, const SampleDistricts& samples,
                          const std::vector<DistrictDistance>& pairs, bool all_units) {
  file.write([&](std::ostream& out) {
    out << "from,to,genetic_min,genetic_mean,sample_pairs\n";
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      const Edge pair = pair_at(k);
      write_csv_row(out, {samples.districts[pair.from], samples.districts[pair.to],
                          csv_number(pairs[k].least), csv_number(pairs[k].mean),
                          csv_number(pairs[k].sample_pairs)});
    }
  });
  print_remarks(
      {fmt::format("Wrote {} of districts to {}", how_many(pairs.size(), "pair"), file.path())});
  if (const auto blank = std::ranges::count(pairs, 0.0, &DistrictDistance::sample_pairs)) {
    print_remarks({fmt::format("{} of them lack sequences, and have the others' average", blank)});
  }
  if (!all_units) {
    print_remarks(
        {"If a district has no sequence, add --units: a fit takes an unlisted pair as 0"});
  }
}

void print_tree(const std::string& what, const Sequences& read, std::vector<double> distances) {
  if (what == "distances" || what == "alignments") {
    if (what == "distances") std::cout << "from,to,hamming\n";
    for (std::size_t k = 0; k < distances.size(); ++k) {
      const auto [a, b] = pair_at(k);
      if (what == "distances") {
        write_csv_row(std::cout, {read.names[a], read.names[b], csv_number(distances[k])});
        continue;
      }
      const Alignment pair = align_sequences(read.names, read.bases, a, b);
      std::cout << fmt::format(">{}\n{}\n>{}\n{}\n\n", read.names[a], pair.first, read.names[b],
                               pair.second);
    }
    return;
  }
  const std::vector<TreeJoin> joins =
      upgma(std::move(distances), static_cast<int>(read.names.size()));
  if (what == "newick") {
    std::cout << newick(joins, read.names) << '\n';
    return;
  }
  std::cout << "left,right,distance,leaves\n";
  for (const TreeJoin& row : joins) {
    std::cout << fmt::format("{},{},{},{}\n", row.left, row.right, row.distance, row.leaves);
  }
}

ExitStatus run_tree(const Invocation& call) {
  const Options& options = call.options;
  const std::string& path = call.arguments[0];
  const std::string what = options.choice("what", {"newick", "joins", "distances", "alignments"});
  if (options.has("samples") != options.has("pairs-out")) {
    fail_input("--samples FILE and --pairs-out FILE go together");
  }
  if (options.has("units") && !options.has("samples")) options.reject("units", "needs --samples");
  std::vector<std::string> notes;
  const Sequences read = read_fasta(path, notes);
  if (read.names.size() < 2) fail_input("{}: a tree takes at least two sequences", path);
  std::optional<TextOutput> pairs_file;
  SampleDistricts samples;
  if (options.has("samples")) {
    pairs_file.emplace(options.text("pairs-out"), options,
                       std::vector{path, options.text("samples")});
    samples = read_sample_districts(options.text("samples"), read.names, options, notes);
  }
  print_remarks(notes);

  const DistanceSettings settings = distance_settings(read, options);
  std::vector<double> distances;
  std::vector<DistrictDistance> pairs;
  try {
    distances = sequence_distances(read.names, read.bases, settings);
    if (pairs_file)
      pairs = district_distances(distances, samples.of_sample, samples.districts.size());
  } catch (const InputError& error) {
    fail_input("{}: {}", path, error.what());
  }
  if (pairs_file) write_district_pairs(*pairs_file, samples, pairs, options.has("units"));
  print_tree(what, read, std::move(distances));
  return kDone;
}

}  // namespace

Command tree_command() {
  using Kind = OptionSpec::Kind;
  Command command{
      .name = "tree",
      .summary = "A UPGMA tree of sequences, and genetic distances between districts",
      .arguments = {"SEQUENCES.fasta"},
      .description = fmt::format(
          "Equally long sequences are taken as aligned; otherwise each pair is aligned first. The "
          "limits are {} sequences, and {:g} for pairs times bases ({:g} if they need aligning).",
          sequence_limits::kSequences, sequence_limits::kSiteComparisons,
          sequence_limits::kSitesToAlign),
      .examples = {"epiweave tree genomes.fasta > tree.nwk",
                   "epiweave tree genomes.fasta --samples samples.csv --units districts.csv "
                   "--pairs-out genetic.csv"},
      .options = {{"what", Kind::kValue, "newick|joins|distances|alignments",
                   "What to print: Newick, two kinds of CSV, or FASTA pair by pair.", "newick"},
                  {"align", Kind::kFlag, "", "Align each pair even if all are equally long."},
                  {"gaps", Kind::kValue, "count|skip",
                   "Whether a gap against a base is a difference.", "count"},
                  {"per-site", Kind::kFlag, "", "Divide by the sites at which both are known."},
                  {"samples", Kind::kPath, "FILE", "A table with the columns sample and district."},
                  {"units", Kind::kPath, "FILE", "All the districts, with or without sequences."},
                  {"pairs-out", Kind::kPath, "FILE.csv",
                   "Genetic distances between districts, for --pair-covariates."},
                  {"force", Kind::kFlag, "", "Overwrite that file."}},
      .run = run_tree};
  for (const OptionSpec& spec : table_options()) command.options.push_back(spec);
  return command;
}

}  // namespace epiweave
