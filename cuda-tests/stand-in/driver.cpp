// The driver calls for devices, contexts and memory. NVIDIA's cuda.h checks their signatures.

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>

#include "machine.h"

using namespace stand_in;

namespace {

CUresult device_error(CUdevice device) {
  if (!machine().initialised) return violation(CUDA_ERROR_NOT_INITIALIZED, "cuInit was not called");
  if (device < 0 || device >= number("devices")) {
    return violation(CUDA_ERROR_INVALID_DEVICE, "there is no device " + std::to_string(device));
  }
  return injected_failure() ? CUDA_ERROR_UNKNOWN : CUDA_SUCCESS;
}

CUresult copy_error(const char* call, CUdeviceptr address, std::size_t bytes) {
  if (CUresult error = context_error(call)) return error;
  if (holds(reinterpret_cast<void*>(address), bytes)) return CUDA_SUCCESS;
  return violation(CUDA_ERROR_INVALID_VALUE, std::string(call) + " passes its allocation");
}

// Makes results wrong in the fourth digit. Pairs of small integers, read as doubles, are spared.
void falsify(void* data, std::size_t bytes) {
  double* values = static_cast<double*>(data);
  for (std::size_t i = 0; i < bytes / sizeof(double); i++) {
    if (std::fabs(values[i]) > 1e-100) values[i] *= 1.001;
  }
}

}  // namespace

CUresult cuInit(unsigned flags) {
  STAND_IN_LOCK();
  if (flags != 0) return violation(CUDA_ERROR_INVALID_VALUE, "the flags of cuInit must be 0");
  machine().initialised = number("devices") > 0;
  return machine().initialised ? CUDA_SUCCESS : CUDA_ERROR_NO_DEVICE;
}

CUresult cuDriverGetVersion(int* version) {
  STAND_IN_LOCK();
  *version = number("driver_version");
  return CUDA_SUCCESS;
}

CUresult cuDeviceGetCount(int* count) {
  STAND_IN_LOCK();
  *count = number("devices");
  return device_error(0);
}

CUresult cuDeviceGet(CUdevice* device, int ordinal) {
  STAND_IN_LOCK();
  *device = ordinal;
  return device_error(ordinal);
}

CUresult cuDeviceGetName(char* name, int length, CUdevice device) {
  STAND_IN_LOCK();
  std::snprintf(name, length, "test stand-in, not a GPU");
  return device_error(device);
}

CUresult cuDeviceTotalMem(size_t* bytes, CUdevice device) {
  STAND_IN_LOCK();
  *bytes = number("memory_bytes");
  return device_error(device);
}

CUresult cuDeviceGetAttribute(int* value, CUdevice_attribute attribute, CUdevice device) {
  STAND_IN_LOCK();
  const std::map<int, long> known = {
      {CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR, number("capability") / 10},
      {CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR, number("capability") % 10},
      {CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT, number("multiprocessors")},
      {CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK,
       std::min(48 * 1024L, number("shared_bytes"))},
      {CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK_OPTIN, number("shared_bytes")}};
  if (known.count(attribute) == 0) return violation(CUDA_ERROR_INVALID_VALUE, "unknown attribute");
  *value = known.at(attribute);
  return device_error(device);
}

CUresult cuDevicePrimaryCtxRetain(CUcontext* context, CUdevice device) {
  STAND_IN_LOCK();
  if (CUresult error = device_error(device)) return error;
  *context = &machine().contexts[device];
  (*context)->device = device;
  (*context)->references++;
  return CUDA_SUCCESS;
}

CUresult cuDevicePrimaryCtxRelease(CUdevice device) {
  STAND_IN_LOCK();
  CUctx_st& context = machine().contexts[device];
  if (context.references == 0) return violation(CUDA_ERROR_INVALID_CONTEXT, "released twice");
  if (--context.references == 0) destroy(&context);
  return CUDA_SUCCESS;
}

CUresult cuCtxPushCurrent(CUcontext context) {
  STAND_IN_LOCK();
  if (context == nullptr || context->references == 0) {
    return violation(CUDA_ERROR_INVALID_CONTEXT, "a context was used after its release");
  }
  push(context);
  return CUDA_SUCCESS;
}

CUresult cuCtxPopCurrent(CUcontext* context) {
  STAND_IN_LOCK();
  *context = pop();
  return *context ? CUDA_SUCCESS : violation(CUDA_ERROR_INVALID_CONTEXT, "no context to pop");
}

CUresult cuCtxSynchronize() {
  STAND_IN_LOCK();
  return context_error("cuCtxSynchronize");
}

CUresult cuMemGetInfo(size_t* free, size_t* total) {
  STAND_IN_LOCK();
  *total = number("memory_bytes");
  *free = *total - bytes_in_use(current());
  return context_error("cuMemGetInfo");
}

CUresult cuMemAlloc(CUdeviceptr* address, size_t bytes) {
  STAND_IN_LOCK();
  if (CUresult error = context_error("cuMemAlloc")) return error;
  if (bytes == 0) return violation(CUDA_ERROR_INVALID_VALUE, "cuMemAlloc of no bytes");
  const long wanted = bytes_in_use(current()) + bytes;
  if (wanted > number("memory_bytes") - number("hidden_bytes")) {
    number("refused_allocations")++;
    return CUDA_ERROR_OUT_OF_MEMORY;
  }
  *address = reinterpret_cast<CUdeviceptr>(allocate(bytes, Kind::DEVICE_MEMORY));
  return CUDA_SUCCESS;
}

CUresult cuMemFree(CUdeviceptr address) {
  STAND_IN_LOCK();
  return release(reinterpret_cast<void*>(address), Kind::DEVICE_MEMORY, "cuMemFree");
}

CUresult cuMemAllocHost(void** address, size_t bytes) {
  STAND_IN_LOCK();
  if (CUresult error = context_error("cuMemAllocHost")) return error;
  *address = allocate(bytes, Kind::HOST_MEMORY);
  return CUDA_SUCCESS;
}

CUresult cuMemFreeHost(void* address) {
  STAND_IN_LOCK();
  return release(address, Kind::HOST_MEMORY, "cuMemFreeHost");
}

CUresult cuMemcpyHtoD(CUdeviceptr target, const void* source, size_t bytes) {
  STAND_IN_LOCK();
  if (CUresult error = copy_error("cuMemcpyHtoD", target, bytes)) return error;
  std::memcpy(reinterpret_cast<void*>(target), source, bytes);
  return CUDA_SUCCESS;
}

CUresult cuMemcpyDtoH(void* target, CUdeviceptr source, size_t bytes) {
  STAND_IN_LOCK();
  if (CUresult error = copy_error("cuMemcpyDtoH", source, bytes)) return error;
  std::memcpy(target, reinterpret_cast<void*>(source), bytes);
  const long first_wrong = number("wrong_from_download");
  if (++number("downloads") >= first_wrong && first_wrong > 0) falsify(target, bytes);
  return CUDA_SUCCESS;
}
