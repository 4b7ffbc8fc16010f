#include "cli/network_source.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "cli/network_tools.hpp"
#include "input/visits.hpp"
#include "summary/groups.hpp"

namespace epiweave {
namespace {

NetworkSource sampled_networks(const std::string& path, const Options& options) {
  const Result result = open_checked_fit(path);
  NetworkSource source{"fit", {}, sampled_graph_units(result)};
  for (const Draw& draw : result.spread(options.integer("draws", 1, 1'000'000))) {
    source.graphs.emplace_back(static_cast<int>(source.sites.size()), draw.members);
  }
  source.population = unit_numbers(result.data(), source.sites, "population");
  return source;
}

NetworkSource contact_network(const std::string& path, const Options& options) {
  std::vector<std::string> notes;
  Visits visits = read_visits(path, options, notes);
  print_remarks(notes);
  double meetings = 0;
  for (const auto& people : visits.visitors) meetings += pair_count(people.size());
  if (meetings > 2e8) {
    const auto busiest = std::ranges::max_element(visits.visitors, {}, std::ranges::size);
    fail_input("{}: {:.3g} pairs of people meet, and the limit is 2e8. '{}' alone has {} visitors",
               path, meetings, visits.locations[busiest - visits.visitors.begin()],
               busiest->size());
  }
  NetworkSource source{
      "people-location", {}, std::move(visits.locations), std::move(visits.visitors)};
  source.graphs.push_back(contact_graph(source.visitors, visits.people));
  return source;
}

}  // namespace

NetworkSource read_network_source(const std::string& path, const Options& options) {
  const bool fit = looks_like_result(path);
  if (fit || options.flag("people-location") || names_visits(path, options)) {
    if (options.has("units")) options.reject("units", "goes with an edge list only");
    return fit ? sampled_networks(path, options) : contact_network(path, options);
  }
  ListedNetwork listed = read_network(path, options);
  NetworkSource source{"edges", {}, std::move(listed.ids), {}, std::move(listed.population)};
  source.graphs.push_back(std::move(listed.graph));
  return source;
}

}  // namespace epiweave
