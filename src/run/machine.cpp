#include "run/machine.hpp"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "base/error.hpp"
#include "base/text.hpp"

namespace epiweave {
namespace {

std::optional<double> environment_number(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? std::nullopt : parse_real(value);
}

/// The leading numbers of a file. "max", which means no limit, ends them.
std::vector<double> numbers_in_file(const std::filesystem::path& path) {
  std::ifstream file(path);
  std::vector<double> numbers;
  for (double number = 0; file >> number;) numbers.push_back(number);
  return numbers;
}

/// The folders of this process's control group and its parents, for cgroup v1 and v2.
std::vector<std::filesystem::path> control_groups(const std::string& controller) {
  std::vector<std::filesystem::path> folders;
  std::ifstream file("/proc/self/cgroup");
  for (std::string line; std::getline(file, line);) {
    const std::vector<std::string> fields = split(line, ':');
    if (fields.size() < 3) continue;
    const std::vector<std::string> controllers = split(fields[1], ',');
    if (!fields[1].empty() && std::ranges::count(controllers, controller) == 0) continue;
    folders.push_back(std::filesystem::path("/sys/fs/cgroup") / fields[1]);
    for (const auto& part : std::filesystem::path(fields[2]).relative_path()) {
      folders.push_back(folders.back() / part);
    }
  }
  return folders;
}

double core_quota() {
  double cores = HUGE_VAL;
  for (const std::filesystem::path& folder : control_groups("cpu")) {
    std::vector<double> limit = numbers_in_file(folder / "cpu.max");
    for (const char* name : {"cpu.cfs_quota_us", "cpu.cfs_period_us"}) {
      for (const double number : numbers_in_file(folder / name)) limit.push_back(number);
    }
    if (limit.size() == 2 && limit[0] > 0) cores = std::min(cores, limit[0] / limit[1]);
  }
  return cores;
}

double node_memory() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const std::filesystem::path& folder : control_groups("memory")) {
    for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
      for (const double limit : numbers_in_file(folder / name)) bytes = std::min(bytes, limit);
    }
  }
  const double megabytes = environment_number("SLURM_MEM_PER_NODE").value_or(0);
  return megabytes > 0 ? std::min(bytes, megabytes * 0x1p20) : bytes;
}

std::size_t count_cores(int process) {
  return static_cast<std::size_t>(std::ranges::count(allowed_cores(process), 1));
}

}  // namespace

bool launched_with_mpi() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const auto size = environment_number(name)) return *size > 1;
  }
  return std::getenv("PMIX_RANK") != nullptr &&
         environment_number("SLURM_STEP_NUM_TASKS").value_or(2) > 1;
}

std::vector<int> allowed_cores(int process) {
  std::vector<int> cores(CPU_SETSIZE);
  cpu_set_t mask;
  const bool known = sched_getaffinity(process, sizeof mask, &mask) == 0;
  const long online = sysconf(_SC_NPROCESSORS_ONLN);
  for (int core = 0; core < CPU_SETSIZE; ++core) {
    cores[core] = (known ? CPU_ISSET(core, &mask) : core < online) ? 1 : 0;
  }
  return cores;
}

std::size_t usable_cores(double share, std::size_t ranks_on_node) {
  const auto ranks = static_cast<double>(ranks_on_node);
  const double granted = environment_number("SLURM_CPUS_ON_NODE").value_or(HUGE_VAL);
  const double cores = std::min({share, core_quota() / ranks, granted / ranks});
  return static_cast<std::size_t>(std::max(1.0, cores + 1e-6));
}

std::vector<std::string> launch_warnings(std::size_t threads, std::size_t ranks_on_node) {
  std::vector<std::string> warnings;
  const std::size_t bound = count_cores(0);
  const bool mpirun = std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr;
  const double tasks = environment_number("SLURM_STEP_NUM_TASKS").value_or(0);
  const auto asked =
      static_cast<std::size_t>(environment_number("SLURM_CPUS_PER_TASK").value_or(1));
  const std::size_t launcher = count_cores(getppid());
  if (mpirun && bound < launcher && bound < std::max(threads, launcher / ranks_on_node)) {
    warnings.push_back(fmt::format(
        "mpirun bound each rank to {} of {} cores, which starves its threads. Use `mpirun "
        "--bind-to none`, or `--map-by slot:PE=N` for N cores per rank.",
        bound, launcher));
  } else if (!mpirun && tasks > 0 && bound < std::max(threads, asked)) {
    warnings.push_back(fmt::format(
        "srun gave each rank {} core(s), which starves its threads. Use `srun --cpus-per-task={}`: "
        "srun does not inherit it from sbatch.",
        bound, std::max(threads, asked)));
  } else if (bound < threads) {
    warnings.push_back(fmt::format("--threads {} is more than the {} core(s) that a rank may use.",
                                   threads, bound));
  }
  if (!mpirun && tasks > 1 && !launched_with_mpi()) {
    warnings.emplace_back(
        "srun started several tasks without MPI, so each runs alone. To join them, use `srun "
        "--mpi=pmix`.");
  }
  return warnings;
}

void require_memory(double bytes, std::size_t ranks_on_node, const std::string& advice) {
  double allowed = node_memory() / static_cast<double>(ranks_on_node);
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      allowed = std::min(allowed, static_cast<double>(limit.rlim_cur));
    }
  }
  if (bytes > allowed) {
    fail_input("this run needs about {:.2f} GB of memory per rank, and a rank has {:.2f} GB. {}",
               bytes / 1e9, allowed / 1e9, advice);
  }
}

}  // namespace epiweave
