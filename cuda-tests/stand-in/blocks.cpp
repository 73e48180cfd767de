// Runs a grid with a fiber for each thread. A thread runs alone from one barrier to the next, which
// is the most lopsided schedule that CUDA allows. The order of the threads and of the blocks is a
// setting, so a race shows as a result that depends on it.

#include "blocks.h"

#include <sanitizer/asan_interface.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <random>
#include <vector>

#include "machine.h"

constexpr std::size_t SHARED_CAPACITY = 256 * 1024;
alignas(16) double shared_memory[SHARED_CAPACITY / sizeof(double)];

// Saves the registers that a call must keep, then continues on another stack. JCuda's libraries
// exist only for x86-64, and swapcontext would make a system call at every barrier.
extern "C" void switch_stack(void** save, void* resume);
asm(R"(
  .text
  .hidden switch_stack
  .globl switch_stack
switch_stack:
  push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
  mov %rsp, (%rdi)
  mov %rsi, %rsp
  pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
  ret
)");

namespace stand_in {

Index threadIdx, blockIdx, blockDim, gridDim;

namespace {

constexpr std::size_t STACK_BYTES = 256 * 1024;
constexpr int ENDED = -1;
enum Order { FORWARD, BACKWARD, SHUFFLED };

struct Fiber {
  void* stack_pointer;
  const void* bottom;
  std::size_t size;
  int line;  // of the barrier that it waits at, or ENDED
};

Fiber fibers[MAX_THREADS], scheduler;
const Launch* running;
long skipped_barrier;
std::minstd_rand generator;

void arrive([[maybe_unused]] Fiber& from) {
#ifdef __SANITIZE_ADDRESS__
  __sanitizer_finish_switch_fiber(nullptr, &from.bottom, &from.size);
#endif
}

void transfer(Fiber& from, Fiber& to) {
#ifdef __SANITIZE_ADDRESS__
  __sanitizer_start_switch_fiber(nullptr, to.bottom, to.size);
#endif
  switch_stack(&from.stack_pointer, to.stack_pointer);
  arrive(to);
}

void wait_at(int line) {
  fibers[threadIdx.x].line = line;
  transfer(fibers[threadIdx.x], scheduler);
}

void thread_main() {
  arrive(scheduler);
  running->kernel.run(running->arguments);
  wait_at(ENDED);
}

void start(unsigned thread) {
  static char* const stacks =
      static_cast<char*>(mmap(nullptr, MAX_THREADS * STACK_BYTES, PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0));
  char* bottom = stacks + thread * STACK_BYTES;
  // The stagger keeps the tops of the stacks out of each other's cache sets.
  void** top = reinterpret_cast<void**>(bottom + STACK_BYTES - thread % 61 * 320);
  top[-1] = nullptr;
  top[-2] = reinterpret_cast<void*>(thread_main);
  fibers[thread] = {top - 8, bottom, STACK_BYTES, 0};
}

std::vector<unsigned> ordered(unsigned count, long order) {
  std::vector<unsigned> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  if (order == BACKWARD) std::reverse(numbers.begin(), numbers.end());
  if (order == SHUFFLED) std::shuffle(numbers.begin(), numbers.end(), generator);
  return numbers;
}

CUresult run_block(const Launch& launch, long order) {
  std::vector<unsigned> threads = ordered(launch.threads, order);
  for (unsigned thread : threads) start(thread);
  for (int line = 0; line != ENDED;) {
    if (order == SHUFFLED) {
      std::rotate(threads.begin(), threads.begin() + generator() % threads.size(), threads.end());
    }
    for (unsigned thread : threads) {
      threadIdx.x = thread;
      transfer(scheduler, fibers[thread]);
    }
    line = fibers[0].line;
    if (std::any_of(fibers, fibers + launch.threads, [=](auto& f) { return f.line != line; })) {
      return violation(CUDA_ERROR_LAUNCH_FAILED,
                       "the threads of a block parted ways at line " + std::to_string(line));
    }
    if (line != ENDED) machine().barrier_lines.insert(line);
  }
  return CUDA_SUCCESS;
}

CUresult run_blocks(const Launch& launch) {
  const long order = number("thread_order");
  char* const shared = reinterpret_cast<char*>(shared_memory);
  char *const spare = shared + launch.shared_bytes, *const end = shared + SHARED_CAPACITY;
  std::memset(spare, 0xff, end - spare);
  ASAN_POISON_MEMORY_REGION(spare, end - spare);
  CUresult result = CUDA_SUCCESS;
  for (unsigned block : ordered(launch.blocks, order)) {
    blockIdx.x = block;
    std::memset(shared, 0xff, launch.shared_bytes);
    if (result == CUDA_SUCCESS) result = run_block(launch, order);
  }
  ASAN_UNPOISON_MEMORY_REGION(spare, end - spare);
  if (*spare != '\xff' || std::memcmp(spare, spare + 1, end - spare - 1) != 0) {
    return violation(CUDA_ERROR_ILLEGAL_ADDRESS, "a kernel wrote past its shared memory");
  }
  return result;
}

thread_local sigjmp_buf* on_fault;
struct sigaction jvm_handlers[NSIG];

// A fault in a kernel ends the launch. The JVM uses the same signals itself, and gets the rest.
void handle_fault(int signal, siginfo_t* info, void* context) {
  if (on_fault) siglongjmp(*on_fault, 1);
  jvm_handlers[signal].sa_sigaction(signal, info, context);
}

[[maybe_unused]] void catch_faults() {
  for (int signal : {SIGSEGV, SIGFPE}) {
    struct sigaction action;
    sigaction(signal, nullptr, &action);
    if (action.sa_sigaction == handle_fault) continue;
    jvm_handlers[signal] = action;
    action.sa_sigaction = handle_fault;
    sigaction(signal, &action, nullptr);
  }
}

}  // namespace

void barrier(int line) {
  if (line != skipped_barrier) wait_at(line);
}

CUresult run_grid(const Launch& launch) {
  running = &launch;
  gridDim.x = launch.blocks;
  blockDim.x = launch.threads;
  skipped_barrier = number("skipped_barrier");
  generator.seed(number("launches"));
#ifndef __SANITIZE_ADDRESS__
  catch_faults();
#endif
  sigjmp_buf jump;
  on_fault = &jump;
  const CUresult result = sigsetjmp(jump, 1) == 0
                              ? run_blocks(launch)
                              : violation(CUDA_ERROR_ILLEGAL_ADDRESS, "a kernel faulted");
  on_fault = nullptr;
  return result;
}

}  // namespace stand_in
