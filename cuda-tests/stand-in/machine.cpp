#include "machine.h"

#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <vector>

namespace stand_in {
namespace {

thread_local std::vector<CUcontext> context_stack;

const std::map<std::string, long> DEFAULTS = {{"devices", 1},
                                              {"capability", 80},
                                              {"multiprocessors", 2},
                                              {"shared_bytes", 163 * 1024},
                                              {"driver_version", 12060},
                                              {"memory_bytes", 1L << 31},
                                              {"hidden_bytes", 0},
                                              {"thread_order", 2},
                                              {"failing_call", 0},
                                              {"failing_launch", 0},
                                              {"wrong_from_download", 0},
                                              {"skipped_barrier", 0},
                                              {"swapped_launch", 0},
                                              {"swapped_argument", 0},
                                              {"calls", 0},
                                              {"launches", 0},
                                              {"downloads", 0},
                                              {"refused_allocations", 0},
                                              {"devices_used", 0},
                                              {"batched_factorisations", 0},
                                              {"products", 0},
                                              {"parameters", 0}};

#ifdef __SANITIZE_ADDRESS__

void* map(std::size_t bytes) { return std::malloc(bytes); }
void unmap(const char* address, std::size_t) { std::free(const_cast<char*>(address)); }

#else

// Each allocation ends at an unmapped gap, and its addresses are never used again. So an overrun or
// a use after free faults, as an illegal address, and cannot damage the JVM.
constexpr std::size_t PAGE = 4096, GAP = 1 << 24, ADDRESS_SPACE = 1UL << 44;
constexpr int FLAGS = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;

std::size_t round_up(std::size_t bytes, std::size_t unit) {
  return (bytes + unit - 1) / unit * unit;
}

void* map(std::size_t bytes) {
  static char* next =
      static_cast<char*>(mmap(nullptr, ADDRESS_SPACE, PROT_NONE, FLAGS, -1, 0)) + ADDRESS_SPACE / 4;
  const std::size_t length = round_up(bytes, PAGE);
  if (mprotect(next, length, PROT_READ | PROT_WRITE) != 0) std::abort();
  next += length + GAP;
  return next - GAP - round_up(bytes, sizeof(double));
}

void unmap(const char* address, std::size_t bytes) {
  char* first = const_cast<char*>(address) - reinterpret_cast<std::size_t>(address) % PAGE;
  mmap(first, round_up(bytes, PAGE), PROT_NONE, FLAGS | MAP_FIXED, -1, 0);
}

#endif

}  // namespace

Machine& machine() {
  static Machine* const instance = [] {
    auto* fresh = new Machine;
    fresh->numbers = DEFAULTS;
    return fresh;
  }();
  return *instance;
}

long& number(const std::string& name) { return machine().numbers.at(name); }

void reset() {
  machine().numbers = DEFAULTS;
  machine().barrier_lines.clear();
  machine().violations.clear();
}

CUresult violation(CUresult code, const std::string& what) {
  machine().violations += what + "\n";
  return code;
}

CUcontext current() { return context_stack.empty() ? nullptr : context_stack.back(); }

void push(CUcontext context) { context_stack.push_back(context); }

CUcontext pop() {
  CUcontext top = current();
  if (top != nullptr) context_stack.pop_back();
  return top;
}

bool injected_failure() { return ++number("calls") == number("failing_call"); }

CUresult context_error(const char* call) {
  if (current() == nullptr || current()->references == 0) {
    return violation(CUDA_ERROR_INVALID_CONTEXT, std::string(call) + " has no current context");
  }
  if (current()->sticky_error != CUDA_SUCCESS) return current()->sticky_error;
  return injected_failure() ? CUDA_ERROR_UNKNOWN : CUDA_SUCCESS;
}

bool holds(const void* address, std::size_t bytes, Kind kind) {
  const char* first = static_cast<const char*>(address);
  auto found = machine().resources.upper_bound(first);
  if (found == machine().resources.begin()) return false;
  const auto& [start, resource] = *--found;
  return resource.kind == kind && resource.owner == current() &&
         first + bytes <= start + resource.bytes;
}

std::size_t bytes_in_use(CUcontext context) {
  std::size_t total = 0;
  for (const auto& [address, resource] : machine().resources) {
    if (resource.owner == context && resource.kind == Kind::DEVICE_MEMORY) total += resource.bytes;
  }
  return total;
}

void* allocate(std::size_t bytes, Kind kind) {
  void* address = map(bytes);
  std::memset(address, 0xff, bytes);  // NaN as a double, and -1 as an integer
  machine().resources[static_cast<const char*>(address)] = {kind, current(), bytes};
  return address;
}

CUresult release(const void* address, Kind kind, const char* call) {
  const auto found = machine().resources.find(static_cast<const char*>(address));
  if (found == machine().resources.end() || !holds(address, 1, kind)) {
    return violation(CUDA_ERROR_INVALID_VALUE,
                     std::string(call) + " was given something that this context does not hold");
  }
  unmap(found->first, found->second.bytes);
  machine().resources.erase(found);
  return current()->sticky_error;
}

void destroy(CUcontext context) {
  auto& resources = machine().resources;
  for (auto item = resources.begin(); item != resources.end();) {
    if (item->second.owner != context) {
      ++item;
      continue;
    }
    violation(CUDA_SUCCESS, "leaked " + std::to_string(item->second.bytes) + " bytes of kind " +
                                std::to_string(static_cast<int>(item->second.kind)));
    unmap(item->first, item->second.bytes);
    item = resources.erase(item);
  }
  context->sticky_error = CUDA_SUCCESS;
}

}  // namespace stand_in
