#include "input/edges.hpp"
#include "input/table.hpp"
#include "input/unit_index.hpp"
#include "input/units.hpp"
#include "models/outbreak/branching.hpp"
#include "models/outbreak/network_sir.hpp"
#include "models/outbreak/outbreak_family.hpp"

namespace epiweave {
namespace {

using Kind = OptionSpec::Kind;

std::vector<OptionSpec> with_replicate_options(std::vector<OptionSpec> specs) {
  specs.push_back({"initial", Kind::kValue, "N", "The number of first cases", "1"});
  specs.push_back({"replicates", Kind::kValue, "N", "Outbreaks to simulate", "10000"});
  specs.push_back({"json", Kind::kFlag, "", "Print the summary as JSON"});
  return specs;
}

class BranchingFamily : public OutbreakFamily {
 public:
  std::string name() const override { return "branching"; }

  std::vector<OptionSpec> simulation_options() const override {
    return with_replicate_options(
        {{"r0", Kind::kValue, "X", "The mean number that a case infects", "2"},
         {"offspring", Kind::kValue, "poisson|negbin",
          "Their distribution. Default: negbin if --dispersion is set, else poisson"},
         {"dispersion", Kind::kValue, "K", "Of negbin, whose variance is r0 + r0^2 / K"},
         {"generations", Kind::kValue, "N", "Stop after this many. Default: no limit"},
         {"max-size", Kind::kValue, "N", "Stop an outbreak of this size, as not extinct", "1e9"}});
  }

  OutbreakProcess process(const Options& options, const Tree& /*design*/) const override {
    const bool dispersed = options.has("dispersion");
    if (options.has("offspring") &&
        (options.choice("offspring", {"poisson", "negbin"}) == "negbin") != dispersed) {
      options.reject("offspring",
                     dispersed ? "poisson has no --dispersion" : "negbin needs --dispersion");
    }
    BranchingProcess branching{
        .r0 = options.real("r0", 0, 1e6),
        .overdispersion = dispersed ? 1 / options.real("dispersion", 1e-6) : 0,
        .initial = static_cast<double>(options.integer("initial", 1, 1e8))};
    branching.max_size = options.real("max-size", branching.initial + 1, 1e12);
    if (options.has("generations")) branching.generations = options.integer("generations", 1, 1e7);
    return {[=](Random& random) { return branching.simulate(random); },
            [=] { return branching.theory(); },
            fmt::format("Extinct means that it ended before {:g} cases{}. Time is in generations.",
                        branching.max_size,
                        branching.generations
                            ? fmt::format(", by generation {}", *branching.generations)
                            : "")};
  }
};

class NetworkSirFamily : public OutbreakFamily {
 public:
  std::string name() const override { return "network-sir"; }

  std::vector<OptionSpec> simulation_options() const override {
    std::vector<OptionSpec> specs = with_replicate_options(
        {{"graph", Kind::kPath, "FILE", "The contact network, as an edge list"},
         {"units", Kind::kPath, "FILE", "Its nodes, so that isolated ones count"},
         {"beta", Kind::kValue, "X", "The rate of infection along an edge", "1"},
         {"gamma", Kind::kValue, "X", "The rate of recovery", "1"},
         {"time-step", Kind::kValue, "X", "0 for continuous time", "0.1"},
         {"end-time", Kind::kValue, "X", "Stop then. Default: when nobody is infectious"},
         {"start", Kind::kList, "ID", "A first case; repeatable. Default: random nodes"},
         {"major-share", Kind::kValue, "X",
          "An outbreak that ends with fewer new cases than this share of the nodes is extinct",
          "0.1"}});
    for (const OptionSpec& spec : table_options()) specs.push_back(spec);
    return specs;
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
    const auto sir = std::make_shared<NetworkSir>(
        NetworkSir{.graph = Graph(nodes),
                   .beta = options.real("beta", 0, 1e9),
                   .gamma = options.real("gamma", 1e-9, 1e9),
                   .time_step = options.real("time-step", 0, 1e9),
                   .starts = {starts.begin(), starts.end()},
                   .initial = static_cast<int>(options.integer("initial", 1, nodes)),
                   .major_share = options.real("major-share", 0, 1)});
    if (sir->time_step > 0) options.real("time-step", 1e-9);
    if (options.has("end-time")) sir->end_time = options.positive("end-time");
    for (std::size_t k = 0; k < ends.size(); k += 2) {
      sir->graph.add_edge(static_cast<int>(ends[k]), static_cast<int>(ends[k + 1]));
    }
    return {[=](Random& random) { return sir->simulate(random); }, [=] { return sir->theory(); },
            fmt::format(
                "Extinct means that it ended with fewer than {:g} new cases among the {} nodes. "
                "The theory is for a large random graph with the same degrees.",
                sir->major_share * nodes, nodes)};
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
