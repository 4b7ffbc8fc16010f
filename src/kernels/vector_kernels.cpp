// Compiles the vector kernels for each instruction set, and chooses among them at run time.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <numbers>
#include <stdexcept>
#include <tuple>

#include "kernels/field_kernels.hpp"
#include "kernels/force_kernels.hpp"
#include "kernels/kernels.hpp"
#include "kernels/local_kernels.hpp"
#include "kernels/rough_product.hpp"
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
#include "kernels/force_kernels-inl.hpp"
#include "kernels/local_kernels-inl.hpp"
#include "kernels/rough_product-inl.hpp"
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
                         Dispersion::dispersion_slopes,
                         Vector<double>::exponentiate};

using Tables = std::tuple<const Kernels*, const FieldKernels*, const LocalKernels*,
                          const RoughKernels*, ForceKernel>;

template <class Real>
constexpr Tables kTables{&kTable<Real>, &VectorField<Real>::kTable, &VectorLocal<Real>::kTable,
                         sizeof(Real) == 4 ? kRough : nullptr, VectorForces<Real>::any_forces};

inline Tables tables(Precision precision) {
  return precision == Precision::kSingle ? kTables<float> : kTables<double>;
}

}  // namespace epiweave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace epiweave {
namespace {

HWY_EXPORT(tables);

using Tables = std::tuple<const Kernels*, const FieldKernels*, const LocalKernels*,
                          const RoughKernels*, ForceKernel>;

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
  if (target == "plain") {
    return {&plain_kernels(precision), &plain_field_kernels(precision),
            &plain_local_kernels(precision), nullptr, nullptr};
  }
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
  return *std::get<const Kernels*>(tables_of(precision, target));
}

const FieldKernels& field_kernels(Precision precision, const std::string& target) {
  return *std::get<const FieldKernels*>(tables_of(precision, target));
}

const LocalKernels& local_kernels(Precision precision, const std::string& target) {
  return *std::get<const LocalKernels*>(tables_of(precision, target));
}

const RoughKernels* rough_kernels(Precision precision, const std::string& target) {
  return std::get<const RoughKernels*>(tables_of(precision, target));
}

ForceKernel force_kernel(Precision precision, const std::string& target) {
  return std::get<ForceKernel>(tables_of(precision, target));
}

}  // namespace epiweave
#endif
