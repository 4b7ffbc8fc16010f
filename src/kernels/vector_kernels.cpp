// Compiles the vector kernels for each instruction set, and chooses among them at run time.

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>
#include <numbers>
#include <stdexcept>

#include "kernels/field_kernels.hpp"
#include "kernels/kernels.hpp"
#include "kernels/target.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/vector_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
#include "kernels/vector_kernels-inl.hpp"
#include "kernels/dispersion_kernels-inl.hpp"
#include "kernels/field_kernels-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace epiweave::HWY_NAMESPACE {

template <class Real, class Counts = Vector<Real>, class Dispersion = VectorDispersion<Real>>
constexpr Kernels kTable{Counts::any_fit,
                         Counts::any_slopes,
                         Counts::any_gain_by_time,
                         Counts::shape_by_time,
                         Counts::means,
                         Counts::combine,
                         Counts::dot,
                         Counts::moments,
                         Counts::logistic,
                         Dispersion::disperse,
                         Dispersion::dispersion_slopes};

inline std::pair<const Kernels*, const FieldKernels*> tables(Precision precision) {
  if (precision == Precision::kSingle) return {&kTable<float>, &VectorField<float>::kTable};
  return {&kTable<double>, &VectorField<double>::kTable};
}

}  // namespace epiweave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace epiweave {
namespace {

HWY_EXPORT(tables);

using Tables = std::pair<const Kernels*, const FieldKernels*>;

struct Target {
  std::string name;
  Tables single, twofold;
};

const std::vector<Target>& available_targets() {
  static const std::vector<Target> targets = [] {
    std::vector<Target> found;
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::GetChosenTarget().Update(target);
      found.push_back({target == HWY_AVX3 ? "AVX-512" : hwy::TargetName(target),
                       HWY_DYNAMIC_DISPATCH(tables)(Precision::kSingle),
                       HWY_DYNAMIC_DISPATCH(tables)(Precision::kDouble)});
    }
    hwy::GetChosenTarget().Update(hwy::SupportedTargets());
    return found;
  }();
  return targets;
}

Tables tables_of(Precision precision, const std::string& target) {
  if (target == "plain") return {&plain_kernels(precision), &plain_field_kernels(precision)};
  for (const Target& candidate : available_targets()) {
    if (target == "auto" || target == candidate.name) {
      return precision == Precision::kSingle ? candidate.single : candidate.twofold;
    }
  }
  throw std::invalid_argument("this CPU has no vector target " + target);
}

}  // namespace

std::string vector_target() {
  return available_targets().front().name;
}

std::vector<std::string> vector_targets() {
  std::vector<std::string> names;
  for (const Target& target : available_targets()) names.push_back(target.name);
  return names;
}

const Kernels& kernels(Precision precision, const std::string& target) {
  return *tables_of(precision, target).first;
}

const FieldKernels& field_kernels(Precision precision, const std::string& target) {
  return *tables_of(precision, target).second;
}

}  // namespace epiweave
#endif
