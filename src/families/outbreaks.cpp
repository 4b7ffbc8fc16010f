#include "families/option_words.hpp"
#include "families/outbreak_family.hpp"
#include "input/edges.hpp"
#include "input/table.hpp"
#include "input/unit_index.hpp"
#include "input/units.hpp"

namespace epiweave {
namespace {

using Kind = OptionSpec::Kind;

std::vector<OptionSpec> with_replicate_options(std::vector<OptionSpec> specs) {
  specs.push_back({"replicates", Kind::kValue, "N", "Outbreaks to simulate", "10000"});
  specs.push_back({"json", Kind::kFlag, "", "Print the summary as JSON"});
  return specs;
}

class BranchingFamily : public OutbreakFamily {
 public:
  std::string name() const override { return "branching"; }

  std::vector<OptionSpec> simulation_options() const override {
    return with_replicate_options(specs_of<BranchingSettings>());
  }

  OutbreakProcess process(const Options& options, const Tree& /*design*/) const override {
    return branching_process(settings_from<BranchingSettings>(options));
  }
};

class NetworkSirFamily : public OutbreakFamily {
 public:
  std::string name() const override { return "network-sir"; }

  std::vector<OptionSpec> simulation_options() const override {
    return concatenate(
        {with_replicate_options(specs_of<NetworkSirSettings>()),
         {{"start", Kind::kList, "ID", "A first case; repeatable. Default: random nodes"}},
         table_options()});
  }

  Tree read_design(const Options& options, std::vector<std::string>& notes) const override {
    if (!options.has("graph")) {
      fail_input("--model network-sir needs --graph FILE. `epiweave graph generate` makes one.");
    }
    const std::string& path = options.text("graph");
    NamedGraph network;
    if (options.has("units")) {
      network.ids = read_units(options.text("units"), options, notes).ids;
      network.graph = read_graph(path, network.ids, options, notes);
    } else {
      network = read_named_graph(path, options, notes);
    }
    if (network.graph.edge_count() == 0) fail_input("{} has no edges", path);

    std::vector<double> ends, starts;
    for (const Edge& edge : network.graph.edges())
      ends.insert(ends.end(), {1.0 * edge.from, 1.0 * edge.to});
    if (options.has("start")) {
      if (options.given("initial")) options.reject("initial", "cannot be combined with --start");
      const UnitIndex index(network.ids);
      for (const std::string& label : options.list("start")) {
        const auto node = index.find(label);
        if (!node) options.reject("start", index.explain(label, path));
        starts.push_back(static_cast<double>(node.value_or(0)));
      }
    }
    Tree design;
    design["network"] = {{"nodes", Array::scalar(network.graph.nodes())},
                         {"ends", Array::integers("end", std::move(ends))},
                         {"starts", Array::integers("start", std::move(starts))}};
    return design;
  }

  OutbreakProcess process(const Options& options, const Tree& design) const override {
    const auto nodes = static_cast<int>(design.at("network", "nodes").numbers[0]);
    const std::vector<double>& ends = design.at("network", "ends").numbers;
    const std::vector<double>& starts = design.at("network", "starts").numbers;
    Graph graph(nodes);
    for (std::size_t k = 0; k < ends.size(); k += 2)
      graph.add_edge(static_cast<int>(ends[k]), static_cast<int>(ends[k + 1]));
    return network_sir_process(settings_from<NetworkSirSettings>(options), std::move(graph),
                               {starts.begin(), starts.end()});
  }
};

}  // namespace

const ModelFamily& branching_family() {
  static const BranchingFamily family;
  return family;
}

const ModelFamily& network_sir_family() {
  static const NetworkSirFamily family;
  return family;
}

}  // namespace epiweave
