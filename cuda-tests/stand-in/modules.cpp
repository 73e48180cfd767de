// Loading and launching. The image that NVRTC made is checked against the device; then its source,
// which the product's kernel cache keeps beside it, is compiled for the host and run in its place.

#include <dlfcn.h>
#include <elf.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "blocks.h"
#include "machine.h"

using namespace stand_in;
namespace fs = std::filesystem;

constexpr int DEFAULT_SHARED_BYTES = 48 * 1024;

struct CUfunc_st {
  const KernelEntry* entry;
  CUmodule module;
  int shared_limit;
};

namespace {

// What a CUmodule points to. Its library stays loaded, for the next test to use.
struct Module {
  void* library;
  int functions;
  CUfunc_st function[16];
};

std::string read(const fs::path& file) {
  std::stringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

// Returns the bytes of a cubin or of PTX, or none if this device cannot load them.
std::string loadable(const char* image) {
  const long device = number("capability");
  if (std::memcmp(image, ELFMAG, SELFMAG) != 0) {
    const char* target = std::strstr(image, ".target sm_");
    return target && std::atoi(target + std::strlen(".target sm_")) <= device ? image : "";
  }
  Elf64_Ehdr elf;
  std::memcpy(&elf, image, sizeof elf);
  const long built = elf.e_flags & 0xff;
  if (elf.e_machine != EM_CUDA || built / 10 != device / 10 || built > device) return "";
  return {image, std::max(elf.e_shoff + elf.e_shnum * elf.e_shentsize,
                          elf.e_phoff + elf.e_phnum * elf.e_phentsize)};
}

std::string source_of(const std::string& image) {
  const char* cache = std::getenv("XDG_CACHE_HOME");
  std::error_code ignored;
  for (fs::path file :
       fs::directory_iterator(fs::path(cache ? cache : "") / "mortensen/kernels", ignored)) {
    const std::size_t digest_bytes = 32, size = fs::file_size(file, ignored) - digest_bytes;
    // PTX is stored with its terminating zero.
    if (file.extension() == ".bin" && size - image.size() <= 1 && read(file).rfind(image, 0) == 0) {
      return read(file.replace_extension(".cu"));
    }
  }
  return "";
}

// Returns a STAND_IN_KERNEL line for each "__launch_bounds__(bounds) name(" in a source.
std::string entries(const std::string& source) {
  const std::string marker = "__launch_bounds__(";
  std::string lines;
  for (std::size_t at = 0; (at = source.find(marker, at)) != std::string::npos;) {
    at += marker.size();
    const std::size_t close = source.find(')', at), open = source.find('(', close);
    lines += "STAND_IN_KERNEL(" + source.substr(close + 1, open - close - 1) + ", " +
             source.substr(at, close - at) + ")\n";
  }
  return lines;
}

void* compile_for_host(const std::string& source) {
  const std::string stem =
      STAND_IN_BUILD "/kernels-" + std::to_string(std::hash<std::string>()(source));
  if (!fs::exists(stem + ".so")) {
    const std::string draft = stem + "-" + std::to_string(getpid()) + ".so";
    std::ofstream(stem + ".cpp") << source << entries(source);
    const std::string command = "env -u LD_PRELOAD " STAND_IN_COMPILER " '" + stem +
                                ".cpp' '" STAND_IN_BUILD "/libcuda.so.1' -o '" + draft + "'";
    if (std::system(command.c_str()) != 0) return nullptr;
    fs::rename(draft, stem + ".so");
  }
  return dlopen((stem + ".so").c_str(), RTLD_NOW);
}

CUresult refuse(const std::string& why) { return violation(CUDA_ERROR_INVALID_VALUE, why); }

}  // namespace

CUresult cuModuleLoadData(CUmodule* module, const void* image) {
  STAND_IN_LOCK();
  if (CUresult error = context_error("cuModuleLoadData")) return error;
  const std::string bytes = loadable(static_cast<const char*>(image));
  if (bytes.empty()) return violation(CUDA_ERROR_NO_BINARY_FOR_GPU, "an image for another device");
  const std::string source = source_of(bytes);
  void* library = source.empty() ? nullptr : compile_for_host(source);
  if (!library) return violation(CUDA_ERROR_INVALID_IMAGE, "no source, or it failed to compile");
  *module = reinterpret_cast<CUmodule>(new (allocate(sizeof(Module), Kind::MODULE))
                                           Module{library, 0, {}});
  return CUDA_SUCCESS;
}

CUresult cuModuleUnload(CUmodule module) {
  STAND_IN_LOCK();
  return release(module, Kind::MODULE, "cuModuleUnload");
}

CUresult cuModuleGetFunction(CUfunction* function, CUmodule handle, const char* name) {
  STAND_IN_LOCK();
  if (CUresult error = context_error("cuModuleGetFunction")) return error;
  if (!holds(handle, 1, Kind::MODULE)) return refuse("a module of another context");
  Module& module = *reinterpret_cast<Module*>(handle);
  const auto* entry =
      static_cast<KernelEntry*>(dlsym(module.library, (std::string("entry_") + name).c_str()));
  if (!entry || !dlsym(module.library, name)) {
    return violation(CUDA_ERROR_NOT_FOUND, std::string("no extern \"C\" kernel ") + name);
  }
  CUfunction end = module.function + module.functions;
  *function = std::find_if(module.function, end, [=](auto& f) { return f.entry == entry; });
  if (*function == end) module.function[module.functions++] = {entry, handle, DEFAULT_SHARED_BYTES};
  return CUDA_SUCCESS;
}

CUresult cuFuncSetAttribute(CUfunction function, CUfunction_attribute attribute, int value) {
  STAND_IN_LOCK();
  if (CUresult error = context_error("cuFuncSetAttribute")) return error;
  if (attribute != CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES) return refuse("an attribute");
  if (value > number("shared_bytes")) return refuse("more shared memory than the device has");
  function->shared_limit = value;
  return CUDA_SUCCESS;
}

CUresult cuLaunchKernel(CUfunction function, unsigned blocks, unsigned blocks_y, unsigned blocks_z,
                        unsigned threads, unsigned threads_y, unsigned threads_z,
                        unsigned shared_bytes, CUstream stream, void** arguments, void** extra) {
  STAND_IN_LOCK();
  if (CUresult error = context_error("cuLaunchKernel")) return error;
  if (!holds(function, 1, Kind::MODULE)) return refuse("a kernel of another context");
  const KernelEntry& entry = *function->entry;
  if (blocks_y * blocks_z * threads_y * threads_z != 1 || stream || extra) {
    return refuse("only one-dimensional launches on the default stream are modelled");
  }
  if (blocks == 0 || blocks > 0x7fffffff) return refuse("a grid of " + std::to_string(blocks));
  if (threads == 0 || threads > unsigned(std::min(entry.max_threads, MAX_THREADS))) {
    return refuse("a block of " + std::to_string(threads) + " threads");
  }
  if (shared_bytes > unsigned(function->shared_limit)) return refuse("unreserved shared memory");

  long long values[MAX_PARAMETERS] = {};
  void* addresses[MAX_PARAMETERS];
  for (int i = 0; i < entry.parameters; i++) {
    addresses[i] = std::memcpy(&values[i], arguments[i], entry.sizes[i]);
  }
  static const KernelEntry* swapped;
  if (++number("launches") <= number("swapped_launch")) swapped = &entry;
  if (number("swapped_launch") > 0 && number("launches") >= number("swapped_launch") &&
      swapped == &entry) {
    const long first = number("swapped_argument");
    number("parameters") = entry.parameters;
    if (first + 1 < entry.parameters) std::swap(values[first], values[first + 1]);
  }
  for (int i = 0; i < entry.parameters; i++) {
    if (entry.is_pointer[i] && !holds(reinterpret_cast<void*>(values[i]), 1)) {
      return refuse("argument " + std::to_string(i) + " does not point into this context's memory");
    }
  }
  number("devices_used") |= 1 << current()->device;
  // As on a device, the launch itself succeeds and a later call reports how the kernel ended.
  current()->sticky_error = number("launches") == number("failing_launch")
                                ? CUDA_ERROR_LAUNCH_FAILED
                                : run_grid({entry, addresses, blocks, threads, shared_bytes});
  return CUDA_SUCCESS;
}
