#pragma once

// What the launcher and the operating system allow this process.

#include <filesystem>
#include <iosfwd>
#include <string>
#include <vector>

namespace epiweave {

class World;

/// True if mpirun, or srun with an MPI plugin, started more than one rank.
bool launched_with_mpi();

/// The affinity mask of a process, by default this one: 1 for each core that it may use.
std::vector<int> allowed_cores(int process = 0);
/// A rank's `share` of the mask in whole cores, less what SLURM or a container's quota withholds.
std::size_t usable_cores(double share, std::size_t ranks_on_node);

/// The folders of a process's control group and its parents, for cgroup v1 and v2, from the text of
/// /proc/self/cgroup.
std::vector<std::filesystem::path> control_groups(std::istream& lines,
                                                  const std::string& controller);

/// Warnings about a launch that wastes cores, each naming the flag that mends it.
std::vector<std::string> launch_warnings(std::size_t threads, const World& world);

/// Throws an InputError if one rank's `bytes` cannot be had when every rank on the node needs as
/// many. `advice` says how to need less.
void require_memory(double bytes, std::size_t ranks_on_node, const std::string& advice);

}  // namespace epiweave
