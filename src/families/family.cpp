#include "families/family.hpp"

#include "base/error.hpp"

namespace epiweave {

Tree ModelFamily::adopt(const CountTable& /*counts*/, const Options& /*options*/,
                        std::vector<std::string>& /*notes*/) const {
  fail_input("--model {} takes its data from files, not as counts in memory", name());
}

Tree ModelFamily::read_design(const Options& /*options*/,
                              std::vector<std::string>& /*notes*/) const {
  return {};
}

std::string ModelFamily::condition(const Options& /*options*/) const {
  return "none";
}

}  // namespace epiweave
