// The state of the pretended machine, which both stand-in libraries and the tests' controls share.
#pragma once

#include <cuda.h>

#include <cstddef>
#include <map>
#include <mutex>
#include <set>
#include <string>

struct CUctx_st {
  int device = 0;
  int references = 0;
  CUresult sticky_error = CUDA_SUCCESS;  // after a failed kernel, every call returns it
};

namespace stand_in {

constexpr int MAX_DEVICES = 8;

enum class Kind { DEVICE_MEMORY, HOST_MEMORY, MODULE, CUBLAS_HANDLE };

struct Resource {
  Kind kind;
  CUcontext owner;
  std::size_t bytes;
};

struct Machine {
  std::recursive_mutex lock;
  std::map<std::string, long> numbers;  // settings and counters, as StandIn.java lists them
  std::map<const char*, Resource> resources;
  std::set<int> barrier_lines;
  std::string violations;
  CUctx_st contexts[MAX_DEVICES];
  bool initialised = false;
};

Machine& machine();

// Returns a setting or a counter. A name that does not exist ends the process.
long& number(const std::string& name);

// Restores the default settings and clears the counters.
void reset();

// Records a broken rule for the tests to fail on, and returns the code.
CUresult violation(CUresult code, const std::string& what);

// The calling thread's context stack.
CUcontext current();
void push(CUcontext context);
CUcontext pop();

// Counts a call that can fail, and says whether it is the one to fail.
bool injected_failure();

// Returns what stops a call that needs a working context, if anything does.
CUresult context_error(const char* call);

// Whether a range lies in one live allocation of the current context.
bool holds(const void* address, std::size_t bytes, Kind kind = Kind::DEVICE_MEMORY);

std::size_t bytes_in_use(CUcontext context);
void* allocate(std::size_t bytes, Kind kind);
CUresult release(const void* address, Kind kind, const char* call);

// Frees what a context still holds, and records each item as a leak.
void destroy(CUcontext context);

}  // namespace stand_in

#define STAND_IN_LOCK() std::lock_guard<std::recursive_mutex> guard(stand_in::machine().lock)
